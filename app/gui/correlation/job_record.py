"""The job record as one form, with what keeps ESI0514F-01 a draft."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QGridLayout,
    QGroupBox,
    QPlainTextEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from app.gui.correlation.nominating import nominate
from app.gui.correlation.screen import fill_screen
from app.gui.correlation.topic_fields import TopicFields
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.prompts import JOBS, SCHEDULES, ask, choose_file, reporting, sentence, tell
from app.gui.qt.widgets import button, label, named, tip
from designer.correlation import topics
from designer.correlation.job import Job
from designer.correlation.merge import AnotherProjectError, merge
from designer.correlation.readiness import not_ready
from designer.correlation.site_checks import KINDS, terminals
from designer.correlation.topics import Topic
from drawings.readers.tables.terminals import read_terminals

_STATE_WIDTH = 130
_ONE_ROW_OF_BUTTONS = 1000
"""The least width of screen that has room for it."""
_LEAST_LETTERS = 16
"""That a field for words shows, however small the screen."""
_WIDE = ("description", "resolution", "details", "evidence", "reason", "title", "name")


class _Part(QGroupBox):
    """Topics that ask the same questions, a row for each."""

    def __init__(self, title: str, about: str = "") -> None:
        super().__init__(title)
        self.setStyleSheet("QGroupBox { font-weight: bold }")
        self.grid, self.rows = QGridLayout(), list[TopicFields]()
        self.grid.setVerticalSpacing(3)
        self.about = label(about)
        column = QVBoxLayout(self)
        column.addWidget(self.about)
        column.addLayout(self.grid)
        self.about.setVisible(bool(about))

    def add(self, row: TopicFields, words: str) -> None:
        questions, line = row.topic.questions, 2 + 3 * len(self.rows)
        is_record = questions == topics.RECORD  # It has so many fields that its name goes above them.
        if not self.rows:
            self.grid.setColumnStretch(0, 4 * bool(words and not is_record))
            for place, question in enumerate(questions, 1):
                self.grid.addWidget(label(question.title), 0, place, Qt.AlignmentFlag.AlignBottom)
                narrow = question.choices or question.dated or question.name == "revision"
                self.grid.setColumnStretch(place, 0 if narrow and words else 3 if question.name in _WIDE else 1)
        if words:
            self.grid.addWidget(name := label(words), line - is_record, 0, 1, -1 if is_record else 1)
            name.setToolTip(tip(row.topic.about or words))
            name.setMinimumWidth(160)  # Or else a long file name would widen the form.
        letter = self.fontMetrics().averageCharWidth()
        for key, field in row.fields.items():
            if key in _WIDE:
                field.setMinimumWidth(_LEAST_LETTERS * letter)
            elif key == "revision":
                field.setFixedWidth(10 * letter)
        row.state.setFixedWidth(_STATE_WIDTH)
        for place, widget in enumerate((*row.fields.values(), row.button, row.state), 1):
            self.grid.addWidget(widget, line, place)
        self.grid.addWidget(row.in_full, line - 1, 0, 1, -1)
        self.grid.addWidget(row.remark, line + 1, 0, 1, -1)
        self.rows.append(row)


class JobRecord(QDialog):
    def __init__(self, parent: QWidget, job: Job, print_form: Callable[[str], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Job record")
        self.job, self.rows = job, dict[str, TopicFields]()
        self.parts = {
            "job": _Part("Job", "Each answer goes to disk as you leave its field."),
            "record": _Part("Master records", "Nominate each as-built record that the work needs."),
            "desktop": _Part("Desk top correlation"),
            "level": _Part(topics.LEVEL.title, topics.LEVEL.about),
            "unseen": _Part("Incomplete sheets", "Nominate a whole copy, or say how the missing part was settled."),
            "uncounted": _Part(KINDS["wires"], "What is left uncounted needs a reason, and an independent verifier."),
            "discrepancy": _Part("Discrepancies", "Each needs a resolution, and a verifier who did not mark it up."),
            "sign": _Part("Sign-off", topics.CONFIRMED.about),
            topics.RECEIVED.subject: _Part("Start of design", topics.RECEIVED.about),
            "readiness": _Part("Readiness review"),
            "signed review": _Part("Readiness sign-off"),
            "booking": _Part(topics.BOOKING.title, topics.BOOKING.about),
        }
        self.page = QScrollArea(widgetResizable=True)
        self.page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.page.setWidget(sheet := QWidget())
        stack = QVBoxLayout(sheet)
        for part in self.parts.values():
            stack.addWidget(part)
        self.status, self.open_items = label(), named(QPlainTextEdit(readOnly=True), "Open items")
        self.status.setStyleSheet("font-weight: bold")
        self.open_items.setFixedHeight(5 * self.fontMetrics().lineSpacing())
        acts: dict[str, Callable[[], object]] = {
            "Nominate record…": self._nominate,
            "Terminal list…": self._terminals,
            "Add discrepancy…": self._add_discrepancy,
            "Attach copy…": self._attach,
            "Merge…": self._merge,
            "Print form…": partial(print_form, "ESI0514F-01"),
            "Print copy…": partial(print_form, "correlation-copy"),
            "Close": self.reject,
        }
        self.buttons = {text: button(text, partial(self._do, act)) for text, act in acts.items()}
        column, row = QVBoxLayout(self), QGridLayout()
        across = len(acts) // (2 if self.screen().availableGeometry().width() < _ONE_ROW_OF_BUTTONS else 1)
        for number, each in enumerate(self.buttons.values()):
            each.setAutoDefault(False)
            row.addWidget(each, *divmod(number, across))
        column.addWidget(self.page, 1)
        column.addWidget(self.status)
        column.addWidget(self.open_items)
        column.addLayout(row)
        fill_screen(self, 1180, 900)
        self._refresh()
        self._go_to(topics.JOB.subject)

    def _do(self, act: Callable[[], object]) -> None:
        self._leave_fields()
        with reporting(self):
            act()
        self._refresh()

    def _leave_fields(self) -> None:
        for row in [row for row in self.rows.values() if row.unrecorded]:
            row.leave()

    def reject(self) -> None:
        self._leave_fields()
        if left := [row.topic for row in self.rows.values() if row.unrecorded]:
            question = f"What you typed is not recorded: {', '.join(topic.title for topic in left)}."
            if ask(self, question, "Go back", "Discard it", "Cancel") != "Discard it":
                self._go_to(left[0].subject)
                return
        super().reject()

    def _go_to(self, subject: str, name: str = "") -> None:
        fields = self.rows[subject].fields
        field = fields.get(name) or next(iter(fields.values()))
        if self.isVisible():
            QApplication.sendPostedEvents()  # A new row is shown and laid out by these.
        field.setFocus()
        self.page.ensureWidgetVisible(field)

    def _add(self, topic: Topic) -> None:
        kind = topic.subject if topic.subject in self.parts else topic.subject.partition("/")[0]
        kind = "signed review" if kind == "readiness" and topic.signs else kind
        words = topic.about if kind in ("desktop", "readiness") else topic.title
        row = self.rows[topic.subject] = TopicFields(self, self.job, topic, self._refresh)
        self.parts[kind].add(row, "" if kind in ("job", "level", "discrepancy", "booking") else words)

    def _refresh(self) -> None:
        if new := [topic for topic in self.job.topics() if topic.subject not in self.rows]:
            for topic in new:
                self._add(topic)
            rows = (row for part in self.parts.values() for row in part.rows)
            order = [each for row in rows for each in (*row.fields.values(), row.button)]
            for before, after in pairwise([*order, self.open_items, *self.buttons.values()]):
                self.setTabOrder(before, after)
        for row in self.rows.values():
            row.refresh()
        self.parts["uncounted"].setVisible(bool(self.job.wire_count.topics()))
        self.parts["unseen"].setVisible(bool(self.job.book.unseen()))
        still_open = self.job.open_items()
        self.status.setText(f"DRAFT. Open items: {len(still_open)}" if still_open else "Complete and signed.")
        reasons = [] if still_open else not_ready(self.job)
        self.open_items.setPlainText("\n".join(still_open or [f"Not ready to commission. {each}" for each in reasons]))

    def _nominate(self) -> None:
        path = choose_file(self, "Nominate a master record", "All files (*)")
        if path and (subject := nominate(self, self.job, path)):
            self._refresh()
            self._go_to(subject, "revision")

    def _terminals(self) -> None:
        if path := choose_file(self, "Terminal list, with columns rack, terminal and wires", SCHEDULES):
            notes: list[str] = []
            listed, answer = read_terminals(path, notes), "Add to the list"
            before = {row[:2]: row[2] for row in terminals(self.job.journal)}
            if again := [row for row in listed if row[:2] in before]:
                changed = sum(before[row[:2]] != row[2] for row in again)
                notes.append(
                    f"Terminals that were listed already: {len(again)}. Counts changed, which the form names: "
                    f"{changed}. If these are other terminals, give each list a location column and replace the list."
                )
            if lacking := before.keys() - {row[:2] for row in listed}:
                question = (
                    f"Terminals that are listed already, and are not in this file: {len(lacking)}. "
                    "If you replace the list, they need no count, and the form names them."
                )
                answer = ask(self, question, answer, "Replace the list", "Cancel")
            if answer in ("Add to the list", "Replace the list"):
                self.job.set_terminals(listed, replacing=answer == "Replace the list")
                tell(self, "\n\n".join([f"Terminals on the list: {len(terminals(self.job.journal))}.", *notes]))

    def _add_discrepancy(self) -> None:
        dialog, raised = FormDialog(self, "Add discrepancy", accept="Record"), list[str]()
        description = dialog.text("Discrepancy")
        if dialog.ask(lambda: raised.extend(self.job.raise_discrepancies([(description.text(), "")]))):
            self._refresh()
            self._go_to(raised[0], "resolution")

    def _attach(self) -> None:
        if path := choose_file(self, "The marked-up correlation copy", "PDF (*.pdf)"):
            self.job.attach_copy(path)
            tell(self, f"{path.name} will go into the commissioning package.")

    def _merge(self) -> None:
        if not (path := choose_file(self, "The other laptop's copy of the job", JOBS)):
            return
        try:
            tell(self, str(merge(self.job, path)))
        except AnotherProjectError as error:
            question = f"{sentence(error)} Merging its record would give this job its checks and sign-offs."
            if ask(self, question, "Leave it", "It is this job", "Cancel") == "It is this job":
                tell(self, str(merge(self.job, path, same_job=True)))
