"""The list of changes, with the decision on the current one."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from app.gui.qt.prompts import sentence
from app.gui.qt.widgets import button, choice, label, named, tip
from designer.errors import InputError
from drawings.comparing.review import DECISIONS, Decision, Entry, Review
from forms.markup_clouds import tally

_UNDECIDED = "Undecided"


class ChangeList(QWidget):
    stepped = Signal()

    def __init__(self, review: Review) -> None:
        super().__init__()
        self.review, self.status = review, label()
        self.rows = named(QTreeWidget(), "Changes")
        self.rows.setHeaderLabels(["No.", "Change", "Decision"])
        self.rows.setRootIsDecorated(False)
        self.rows.header().setStretchLastSection(False)
        self.rows.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.rows.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        for entry in review.entries:
            change = entry.change
            text = change.label if change.kind in change.label.lower() else f"{change.kind.title()}: {change.label}"
            row = QTreeWidgetItem(self.rows, [str(entry.number), text, review.decision(entry).decision])
            row.setToolTip(1, tip(text))
        self.detail = named(QPlainTextEdit(readOnly=True), "Details")
        self.previous = button("Previous", lambda: self.step(-1), "The change before (Shift+F3)")
        self.next = button("Next", lambda: self.step(1), "The change after (F3)")
        self.decision = named(choice((_UNDECIDED, *DECISIONS)), "Decision")
        self.note = named(QLineEdit(), "Note")
        steps, form, column = QHBoxLayout(), QFormLayout(), QVBoxLayout(self)
        steps.addWidget(self.previous)
        steps.addWidget(self.next)
        form.addRow("&Decision", self.decision)
        form.addRow("&Note", self.note)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.rows, 3)
        column.addLayout(steps)
        column.addWidget(self.detail, 2)
        column.addLayout(form)
        column.addWidget(self.status)
        self.rows.currentItemChanged.connect(self._show)
        self.decision.activated.connect(self._decide)
        self.note.textEdited.connect(self._decide)
        self._show()

    @property
    def entry(self) -> Entry | None:
        row = self.rows.currentIndex().row()
        return self.review.entries[row] if row >= 0 else None

    def select(self, number: int) -> None:
        if item := self.rows.topLevelItem(number - 1):
            self.rows.setCurrentItem(item)

    def step(self, by: int) -> None:
        self.select((self.entry.number if self.entry else 0) + by)

    def _show(self) -> None:
        entry = self.entry
        number, made = (entry.number, self.review.decision(entry)) if entry else (0, Decision())
        lines = self.review.notes
        if entry:
            sides = (("Old", entry.change.old), ("New", entry.change.new))
            lines = [f"{number}. {entry.change.label}", *(f"{side}: {text}" for side, text in sides if text)]
        self.detail.setPlainText("\n\n".join(lines))
        self.decision.setCurrentText(made.decision or _UNDECIDED)
        self.note.setText(made.note)
        self.decision.setEnabled(bool(entry))
        self.note.setEnabled(bool(entry))
        self.previous.setEnabled(number > 1)
        self.next.setEnabled(number < len(self.review.entries))
        self.status.setText(tally(self.review))
        self.stepped.emit()

    def _decide(self) -> None:
        entry, row = self.entry, self.rows.currentItem()
        if entry is None or row is None:
            return
        made = Decision(self.decision.currentText() if self.decision.currentIndex() else "", self.note.text().strip())
        try:
            self.review.decide(entry, made)
        except InputError as error:
            self.status.setText(f"NOT SAVED. {sentence(error)}")
        else:
            row.setText(2, made.decision)
            self.status.setText(f"{tally(self.review)} Saved.")
            self.status.setToolTip(tip(str(self.review.sidecar.path)))
