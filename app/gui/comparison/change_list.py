"""The list of changes, doubts and gaps, with the decision on the current one."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from app.gui.qt.prompts import sentence
from app.gui.qt.widgets import button, label, listing, named, tip
from designer.errors import InputError
from drawings.comparing.overlay import Overlay
from drawings.comparing.review import DECISIONS, Found
from drawings.comparing.sidecar import Decision


class ChangeList(QWidget):
    stepped = Signal()
    decided = Signal()

    def __init__(self, overlay: Overlay) -> None:
        super().__init__()
        self.overlay, self.review, self.status = overlay, overlay.review, label()
        self.rows = listing("Changes", "No.", "What", "Decision")
        self.rows.setUniformRowHeights(True)
        self.rows.setAlternatingRowColors(True)
        self.rows.header().setStretchLastSection(False)
        self.rows.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.rows.header().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        for each in self.review.found:
            row = QTreeWidgetItem(self.rows, [overlay.tag(each), _line(each), self.review.decision(each).decision])
            row.setToolTip(1, tip(_line(each)))
        self.detail = named(QPlainTextEdit(readOnly=True), "Details")
        self.previous = button("Previous", lambda: self.step(-1), "The one before (Shift+F3)")
        self.next = button("Next", lambda: self.step(1), "The one after (F3)")
        self.next_unsure = button("Next unsure", self.step_to_unsure, "The next gap or doubt that is not settled (F4)")
        self.decisions = [
            button(text, partial(self._choose, index), f"Record this, or take it back (Alt+{index + 1})")
            for index, text in enumerate(DECISIONS)
        ]
        self.note = named(QLineEdit(), "Note")
        self._lay_out()
        self.rows.currentItemChanged.connect(self._show)
        self.note.textEdited.connect(lambda: self._decide())
        self._show()

    def _lay_out(self) -> None:
        steps, grid, form, column = QHBoxLayout(), QGridLayout(), QFormLayout(), QVBoxLayout(self)
        for step in (self.previous, self.next, self.next_unsure):
            steps.addWidget(step)
        for index, each in enumerate(self.decisions):
            each.setCheckable(True)
            grid.addWidget(each, *divmod(index, 2))
        form.addRow("&Note", self.note)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.rows, 3)
        column.addLayout(steps)
        column.addWidget(self.detail, 2)
        column.addLayout(grid)
        column.addLayout(form)
        column.addWidget(self.status)

    @property
    def _row(self) -> int:
        return self.rows.currentIndex().row()

    @property
    def current(self) -> Found | None:
        return self.review.found[self._row] if self._row >= 0 else None

    def select(self, number: int) -> None:
        self._go(next(row for row, each in enumerate(self.review.found) if each.number == number))

    def step(self, by: int) -> None:
        self._go(self._row + by)

    def step_to_unsure(self) -> None:
        if rows := self._unsure_rows():
            self._go(next((row for row in rows if row > self._row), rows[0]))

    def show_notes(self) -> None:
        """A book has too many for a message box."""
        self.detail.setPlainText("\n\n".join(self.review.notes))

    def _unsure_rows(self) -> list[int]:
        return [row for row, each in enumerate(self.review.found) if each.unsure and not self.review.is_settled(each)]

    def _go(self, row: int) -> None:
        if row == self._row:
            self.stepped.emit()
        elif item := self.rows.topLevelItem(row):
            self.rows.setCurrentItem(item)

    def _show(self) -> None:
        found, lines = self.current, self.review.notes
        if found:
            lines = [f"{self.overlay.tag(found)}. {_line(found)}", *(f"{side}: {text}" for side, text in found.sides)]
            lines += [self.review.titles[found.sheet]] * (len(self.review.titles) > 1)
            lines += ["This is too faint to call. Look at both, and decide."] * (found.kind == "doubtful")
        self.detail.setPlainText("\n\n".join(lines))
        self.note.setText(self.review.decision(found).note if found else "")
        self.note.setEnabled(bool(found))
        self.previous.setEnabled(self._row > 0)
        self.next.setEnabled(self._row + 1 < len(self.review.found))
        self.status.clear()
        self._show_decision()
        self.stepped.emit()

    def _show_decision(self) -> None:
        found = self.current
        choices, made = (found.choices, self.review.decision(found).decision) if found else (DECISIONS, "")
        for index, (each, text) in enumerate(zip(self.decisions, choices, strict=True)):
            each.setText(text)
            each.setShortcut(f"Alt+{index + 1}")
            each.setEnabled(bool(found))
            each.setChecked(text == made)
        self.next_unsure.setEnabled(bool(self._unsure_rows()))

    def _choose(self, index: int) -> None:
        self._decide(self.decisions[index].text() if self.decisions[index].isChecked() else "")

    def _decide(self, choice: str | None = None) -> None:
        """With no choice, only the note has changed."""
        found, row = self.current, self.rows.currentItem()
        if found is None or row is None:
            return
        made = Decision(self.review.decision(found).decision if choice is None else choice, self.note.text().strip())
        try:
            self.review.decide(found, made)
        except InputError as error:
            self.status.setText(f"NOT SAVED. {sentence(error)}")
        else:
            row.setText(2, made.decision)
            self.status.setText("Saved.")
            self.status.setToolTip(tip(str(self.review.sidecar.path)))
            self.decided.emit()
        self._show_decision()


def _line(found: Found) -> str:
    """A change's own words say its kind."""
    return f"{found.kind.capitalize()}: {found.words}" if found.unsure else found.words
