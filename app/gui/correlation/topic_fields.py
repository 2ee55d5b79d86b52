"""One topic of the job record, as fields that go to disk when they are left."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from app.gui.correlation.date_edit import DateEdit, iso_date
from app.gui.qt.prompts import ask, sentence
from app.gui.qt.widgets import button, label, named, tip
from designer.correlation.job import CONFLICT, Job
from designer.correlation.topics import Question, Topic
from designer.errors import InputError

_FITS = 30
"""Characters that a field can be trusted to show."""


class _Answer(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling the form must never change an answer.


class TopicFields(QObject):
    """A signature, and the settling of a conflict, wait for the button instead. `entered` is told of each entry."""

    def __init__(self, parent: QWidget, job: Job, topic: Topic, entered: Callable[[], object]) -> None:
        super().__init__(parent)
        self.job, self.topic, self._entered = job, topic, entered
        self.fields = {question.name: self._field(question) for question in topic.questions}
        self.state, self.remark, self.in_full = label(), label(), label()
        self.remark.setStyleSheet("font-weight: bold")
        self.button = button("", self._press)
        self.button.setAutoDefault(False)
        self._shown: dict[str, str] = {}
        self._refusal = ""
        self._load()

    def _field(self, question: Question) -> QComboBox | QLineEdit:
        field: QComboBox | QLineEdit
        if question.choices:
            field = _Answer()
            field.addItems(["", *question.choices])
            field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            field.activated.connect(self.leave)
        else:
            field = DateEdit() if question.dated else QLineEdit()
            field.editingFinished.connect(self.leave)
            field.textEdited.connect(self._name_button)
            if isinstance(field, DateEdit):
                field.picked.connect(self.leave)
        named(field, question.title).setAccessibleDescription(self.topic.title)
        return field

    def _typed(self) -> dict[str, str]:
        return {n: f.currentText() if isinstance(f, QComboBox) else f.text().strip() for n, f in self.fields.items()}

    def _on_record(self) -> dict[str, str]:
        """Of a conflict, what both sides say. A signature that is not good is never offered to be given again."""
        lapsed = self.topic.signs and self.job.fault(self.topic)
        entries = [] if lapsed else self.job.journal.current(self.topic.subject)
        said = {name: {entry.values.get(name, "") for entry in entries} for name in self.fields}
        return {name: texts.pop() if len(texts) == 1 else "" for name, texts in said.items()}

    @property
    def unrecorded(self) -> bool:
        return self._typed() != self._shown

    @property
    def _conflicting(self) -> bool:
        return len(self.job.journal.current(self.topic.subject)) > 1

    @property
    def _signed(self) -> bool:
        return bool(self.topic.signs) and any(entry.values for entry in self.job.journal.current(self.topic.subject))

    def _load(self) -> None:
        self._shown = self._on_record()
        if isinstance(author := self.fields.get("author"), QLineEdit):
            author.setReadOnly(bool(self.job.finders(self.topic)))
        for name, field in self.fields.items():
            text = self._shown[name]
            if isinstance(field, QComboBox):
                field.setCurrentIndex(max(field.findText(text), 0))
            elif field.text() != text:
                field.setText(text)
                field.setCursorPosition(0)
            field.setToolTip(tip(text) if len(text) > _FITS else "")
        self._shown = self._typed()

    def refresh(self) -> None:
        """What is being typed is left alone."""
        if not self.unrecorded:
            self._refusal = ""
            self._load()
        fault, entries = self.job.fault(self.topic), self.job.journal.current(self.topic.subject)
        self.state.setText("still blank" if fault.startswith("still blank") else fault or "✓ complete")
        self.state.setToolTip(tip(fault) if fault else "")
        self.in_full.setText(description := self._shown.get("description", ""))
        self.in_full.setVisible(len(description) > _FITS)
        lines = [self._refusal] * bool(self._refusal)
        if fault == CONFLICT or (fault and self._signed):
            titles = {question.name: question.title.rstrip("?") for question in self.topic.questions}
            lines.append(
                "These conflict. Your answer settles it." if fault == CONFLICT else "This must be signed again."
            )
            for entry in entries:
                said = "; ".join(f"{titles.get(name, name)}: {text}" for name, text in entry.values.items())
                lines.append(f"{entry.time[:10]}: {said or 'blank'}")
        self.remark.setText("\n".join(lines))
        self.remark.setVisible(bool(lines))
        self._name_button()
        self.button.setVisible(bool(self.topic.signs) or fault == CONFLICT)

    def _name_button(self) -> None:
        withdrawing = self._signed and not self.unrecorded
        self.button.setText("Withdraw" if withdrawing else "Sign" if self.topic.signs else "Settle")

    def leave(self) -> None:
        if self.unrecorded and not self.topic.signs and not self._conflicting:
            self._enter(self._typed())
        else:
            self.refresh()

    def _press(self) -> None:
        if self.unrecorded or not self._signed:
            self._enter(self._typed())
        elif (
            ask(self.button, f"Withdraw this sign-off: {self.topic.title}?", "Keep it", "Withdraw", "Cancel")
            == "Withdraw"
        ):
            self._enter({})

    def _enter(self, values: dict[str, str]) -> None:
        try:
            if self.topic.signs and values and not any(values.values()):
                raise InputError("a sign-off needs a name, a competency and a date")
            for name in (question.name for question in self.topic.questions if question.dated):
                # Version 1 took any words for a date, and those stay as they are.
                if values.get(name) and values[name] != self._shown[name]:
                    values[name] = iso_date(values[name])
            self.job.enter(self.topic, values)
        except InputError as error:
            self._refusal = f"Not recorded. {sentence(error)}"
            self.refresh()
        else:
            self._load()
            self._entered()
