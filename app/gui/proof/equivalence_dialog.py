"""Compares two logics with progress and cancel, shows how they differ, and saves the substitution report."""

import threading

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QPlainTextEdit,
    QProgressBar,
    QTabWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from app.gui.document.open_project import Document
from app.gui.proof.logic_choice import LogicChoice
from app.gui.qt.background import Worker
from app.gui.qt.prompts import choose_file, reporting, sentence
from app.gui.qt.widgets import NumberEdit, button, label, listing, named, tip
from designer.errors import InputError
from designer.storage.files import write_atomically
from designer.substitution.conditions import Condition, changed_conditions
from designer.substitution.equivalence import Comparison, compare_logic
from forms.substitution_report import HISTORY_HEADINGS, history_rows, substitution_report

_Outcome = tuple[Comparison, list[Condition]]
_WIDEST = 300


class EquivalenceDialog(QDialog):
    """A result is withdrawn as soon as either logic or its names change."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self.setWindowTitle("Compare two logics")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1000, 720)
        self.outcome: _Outcome | None = None
        self.old, self.new = LogicChoice("Old", document), LogicChoice("New", document)
        self.seconds = NumberEdit("time allowed", 60, "After this the result is unknown", low=0.001)
        self.run = button("Compare", self._run)
        self.cancel = button("Cancel", self._cancel, "Stop, and leave the result unknown")
        self.save = button("Save report…", self._save, "As a PDF")
        self.status, self.bar = label(), QProgressBar(minimum=0, maximum=0)
        self.history = listing("History", *HISTORY_HEADINGS)
        self.conditions = listing("Conditions lost or gained", "Bit", "Change", "Condition", "Old", "New")
        self.notes = named(QPlainTextEdit(readOnly=True), "Notes")
        self.tabs = named(QTabWidget(), "Result")
        for widget in (self.history, self.conditions, self.notes):
            self.tabs.addTab(widget, widget.accessibleName())
        column, sides, row = QVBoxLayout(self), QHBoxLayout(), QHBoxLayout()
        for side in (self.old, self.new):
            sides.addWidget(side, 1)
            side.changed.connect(self._withdraw)
        for part in (label("Seconds allowed", wrap=False), self.seconds):
            row.addWidget(part)
        row.addStretch()
        for each in (self.run, self.cancel, self.save, button("Close", self.reject)):
            each.setAutoDefault(False)
            row.addWidget(each)
        column.addLayout(sides, 1)
        for shown, stretch in ((self.status, 0), (self.bar, 0), (self.tabs, 1)):
            column.addWidget(shown, stretch)
        column.addLayout(row)
        self._cancelled, self._stages = threading.Event(), [""]
        self._ticker = QTimer(self, interval=100)
        self._ticker.timeout.connect(lambda: self.status.setText(self._stages[-1]))
        self._worker = Worker(self, superseding=True)
        self._worker.done.connect(self._show)
        self.finished.connect(self._withdraw)
        self._withdraw()

    def _set_running(self, running: bool) -> None:
        self._ticker.start() if running else self._ticker.stop()
        self.bar.setVisible(running)
        self.cancel.setEnabled(running)
        self.run.setEnabled(not running and None not in (self.old.logic, self.new.logic))
        self.save.setEnabled(self.outcome is not None)

    def _cancel(self) -> None:
        self._cancelled.set()

    def _withdraw(self) -> None:
        self._cancel()
        self._worker.cancel()
        self.outcome = None
        for view in (self.history, self.conditions, self.notes):
            view.clear()
        self.old.mark(self.new)
        self.new.mark(self.old)
        self._set_running(False)
        if self.run.isEnabled():
            alone = len(self.old.ends() ^ self.new.ends())
            self.status.setText(f"Not compared yet. Inputs and outputs that only one logic has: {alone}.")
        else:
            self.status.setText("Choose the logic that is being replaced, and its substitute.")

    def _run(self) -> None:
        self._withdraw()
        with reporting(self.status.setText):
            old, new, seconds = self.old.renamed(), self.new.renamed(), self.seconds.value()
            cancelled, stages = self._cancelled, self._stages = threading.Event(), ["Comparing"]
            self._set_running(True)
            self._worker.submit(
                lambda: (
                    compare_logic(old, new, seconds, cancelled.is_set, stages.append),
                    changed_conditions(old, new),
                )
            )

    def _show(self, _: int, outcome: _Outcome | Exception) -> None:
        self.outcome = None if isinstance(outcome, Exception) else outcome
        self._set_running(False)
        if isinstance(outcome, InputError):
            self.status.setText(sentence(outcome))
            return
        if isinstance(outcome, Exception):
            raise outcome
        comparison, conditions = outcome
        self.status.setText(f"Result: {comparison.result}. {comparison.reason}")
        steps = history_rows(comparison.parting) if comparison.parting else []
        for view, rows in ((self.history, steps), (self.conditions, [list(each) for each in conditions])):
            for texts in rows:
                item = QTreeWidgetItem(view, texts)
                for column, text in enumerate(texts):
                    item.setToolTip(column, tip(text) if text else "")
            for column in range(view.columnCount() - 1):
                view.resizeColumnToContents(column)
                view.setColumnWidth(column, min(view.columnWidth(column) + 12, _WIDEST))
        self.notes.setPlainText("\n".join(self._notes()))
        self.tabs.setCurrentWidget(self.history if steps else self.conditions if conditions else self.notes)

    def _notes(self) -> list[str]:
        return [*self.old.notes(), *self.new.notes()]

    def _save(self) -> None:
        path = choose_file(self, "Save report", "PDF (*.pdf)", "substitution.pdf", exact=True)
        if path and self.outcome:
            with reporting(self):
                sides = self.old, self.new
                if path.resolve() in {
                    file.resolve() for each in sides for file in (each.path, each.names_path) if file
                }:
                    raise InputError("this is one of the files being compared; choose another name", path)
                files = [*self.old.sources(), *self.new.sources()]
                write_atomically(path, substitution_report(files, *self.outcome, self._notes()))
