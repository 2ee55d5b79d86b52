"""Runs a proof with progress and cancel, lists its results, and replays a violation on the panel."""

import threading
from collections.abc import Callable

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPlainTextEdit, QProgressBar, QTreeWidgetItem, QVBoxLayout, QWidget

from app.gui.document.open_project import Document
from app.gui.qt.background import Worker
from app.gui.qt.prompts import choose_file, reporting, sentence
from app.gui.qt.widgets import button, label, listing
from designer.errors import InputError
from designer.proving.kept import kept_proof
from designer.proving.proof import Proof, prove
from designer.storage.files import write_atomically
from forms.proof_report import all_assumptions, proof_report


class ProofDialog(QDialog):
    """It closes when the project changes, since its results are then of another design."""

    def __init__(self, window: QWidget, document: Document, replay: Callable[[list[str]], None]) -> None:
        super().__init__(window)
        self.setWindowTitle("Prove")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(860, 600)
        self.design = document.design
        self.proof: Proof | None = None
        self.status, self.bar = label("Making the interlocking"), QProgressBar(minimum=0, maximum=0)
        self.results = listing("Properties", "Result", "Property", "Clause")
        self._assumptions = "\n".join(f"Assumed: {each}" for each in all_assumptions(self.design))
        self.detail = QPlainTextEdit(self._assumptions, readOnly=True)
        self.detail.setAccessibleName("Scenario or assumptions")
        self._cancelled, self._stages = threading.Event(), [self.status.text()]
        self.cancel = button("Cancel", self._cancelled.set, "Stop, and leave the rest unknown")
        self.replay = button("Replay", lambda: replay(self._scenario().splitlines()), "Run this scenario on the panel")
        self.save = button("Save report…", self._save, "As a PDF")
        column, row = QVBoxLayout(self), QHBoxLayout()
        for widget, stretch in ((self.status, 0), (self.bar, 0), (self.results, 3), (self.detail, 1)):
            column.addWidget(widget, stretch)
        for each in (self.cancel, self.replay, self.save, button("Close", self.reject)):
            row.addWidget(each)
        column.addLayout(row)
        self.replay.setEnabled(False)
        self.save.setEnabled(False)
        self.results.currentItemChanged.connect(self._chosen)
        document.changed.connect(self.reject)
        cancelled, stages, design = self._cancelled, self._stages, self.design
        self._ticker = QTimer(self, interval=100)
        self._ticker.timeout.connect(lambda: self.status.setText(stages[-1]))
        self._ticker.start()
        worker = Worker(self)
        worker.done.connect(self._show)
        worker.submit(
            lambda: kept_proof(design, None, lambda: prove(design, cancelled=cancelled.is_set, progress=stages.append))
        )

    def _show(self, _: int, proof: Proof | Exception) -> None:
        self._ticker.stop()
        self.bar.hide()
        self.cancel.setEnabled(False)
        if isinstance(proof, InputError):
            self.status.setText(sentence(proof))
            return
        if isinstance(proof, Exception):
            raise proof
        self.proof = proof
        self.status.setText("\n".join([("Cancelled. " * self._cancelled.is_set()) + proof.summary, *proof.notes[:4]]))
        self.save.setEnabled(True)
        for each in sorted(proof.properties, key=lambda each: each.result, reverse=True):
            item = QTreeWidgetItem(self.results, [each.result, each.name, each.clause])
            item.setData(0, Qt.ItemDataRole.UserRole, each.scenario)
            item.setData(1, Qt.ItemDataRole.UserRole, each.reason)
        for column in range(3):
            self.results.resizeColumnToContents(column)

    def _scenario(self) -> str:
        item = self.results.currentItem()
        return str(item.data(0, Qt.ItemDataRole.UserRole)) if item else ""

    def _chosen(self) -> None:
        item = self.results.currentItem()
        reason = item.data(1, Qt.ItemDataRole.UserRole) if item else ""
        self.detail.setPlainText(self._scenario() or reason or self._assumptions)
        self.replay.setEnabled(bool(self._scenario()))

    def _save(self) -> None:
        if path := choose_file(self, "Save report", "PDF (*.pdf)", "proof.pdf"):
            with reporting(self):
                write_atomically(path, proof_report(self.design, self.proof))
