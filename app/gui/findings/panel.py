"""The findings, with the chosen one's clause and its cure."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QHBoxLayout, QPlainTextEdit, QTreeView, QVBoxLayout, QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.findings.waivers import waive
from app.gui.qt.background import Worker
from app.gui.qt.widgets import ROOT, Index, button, label, named, tip
from designer.editing.confirming import confirmed
from designer.editing.cures import cured
from designer.editing.decisions import unwaived
from designer.model.project import Project
from designer.rules.checking.finding import Finding
from designer.rules.checking.registry import RULES
from designer.rules.checking.waivers import waivable

WORDS = {
    "error": "✖ Error",
    "warning": "▲ Warning",
    "not-checked": "? Not checked",
    "info": "• Note",
    "pass": "✔ Passed",
}
_LAYERS = {"error": "error", "warning": "query", "not-checked": "query"}


class _Model(QAbstractTableModel):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.canvas = canvas
        self.findings: tuple[Finding, ...] = ()

    def show(self, findings: tuple[Finding, ...]) -> None:
        """A reset makes the view ask about every row, so it is avoided where it can be."""
        if findings and len(findings) == len(self.findings):
            self.findings = findings
            self.dataChanged.emit(self.index(0, 0), self.index(len(findings) - 1, 2))
        else:
            self.beginResetModel()
            self.findings = findings
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.findings)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 3

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return ("Result", "Rule", "Finding")[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        finding = self.findings[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            return ("◆ Waived" if finding.waiver else WORDS[finding.severity], finding.rule, finding.message)[
                index.column()
            ]
        if role == Qt.ItemDataRole.ForegroundRole and index.column() == 0 and finding.severity in _LAYERS:
            return self.canvas.theme.colour(_LAYERS[finding.severity])
        return tip(finding.message) if role == Qt.ItemDataRole.ToolTipRole else None


class FindingsPanel(QWidget):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas, self.analyst, self.document = canvas, canvas.analyst, canvas.document
        self.model = _Model(canvas)
        self.current: Finding | None = None
        self._cure: Project | None = None
        self._refreshing = False
        self._worker = Worker(self, superseding=True)
        self._worker.done.connect(self._offer_cure)

        self.view = named(QTreeView(rootIsDecorated=False, uniformRowHeights=True), "Findings")
        self.view.setModel(self.model)
        self.view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.view.setColumnWidth(0, 110)
        self.view.setColumnWidth(1, 160)
        self.view.selectionModel().selectionChanged.connect(self._chosen)
        self.view.clicked.connect(self._chosen)
        self.summary, self.detail = (
            label(wrap=False),
            named(QPlainTextEdit(readOnly=True), "The chosen finding"),
        )
        self.passes = QCheckBox("Show passes")
        self.passes.toggled.connect(self._refresh)
        self.fix = button("Move it", self._apply_cure, "Make the one move that cures this finding")
        self.waive = button("Waive…", self._waive, "Confirm an assumption, or give or withdraw a waiver")

        buttons, side, columns = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        buttons.addWidget(self.fix)
        buttons.addWidget(self.waive)
        buttons.addStretch()
        buttons.addWidget(self.passes)
        side.addWidget(self.detail)
        side.addLayout(buttons)
        columns.setContentsMargins(2, 2, 2, 2)
        columns.addWidget(self.view, 3)
        columns.addLayout(side, 2)
        self.analyst.started.connect(self._await)
        self.analyst.checked.connect(self._refresh)
        self._refresh()

    def _await(self) -> None:
        self.summary.setText("Checking…")
        self._cure = None
        self.fix.setEnabled(False)
        self.waive.setEnabled(False)

    def _refresh(self) -> None:
        report, last = self.analyst.report, self.current
        self._refreshing, scrolled = True, self.view.verticalScrollBar().value()
        self.view.selectionModel().clear()
        self.model.show(report.findings + (report.passed if self.passes.isChecked() else ()))
        listed = enumerate(self.model.findings)
        rows = [row for row, each in listed if each.items == last.items and each.key == last.key] if last else []
        if rows:
            self.view.setCurrentIndex(self.model.index(rows[0], 0))
        self.view.verticalScrollBar().setValue(scrolled)
        self._refreshing = False
        self.summary.setText("Checking…" if self.analyst.checking else report.summary)
        self._describe(self.model.findings[rows[0]] if rows else None, go=False)

    def _chosen(self) -> None:
        rows = self.view.selectionModel().selectedRows()
        if rows and not self._refreshing:
            finding = self.model.findings[rows[0].row()]
            self._describe(finding, go=True)
            self.document.select(finding.items[:1])

    def _describe(self, finding: Finding | None, go: bool) -> None:
        self.current, self._cure = finding, None
        self.canvas.show_finding(finding, go)
        self.fix.setEnabled(False)
        assumed = finding is not None and finding.assumption is not None
        self.waive.setText("Confirm" if assumed else "Withdraw waiver" if self._waiver_key() else "Waive…")
        self.waive.setEnabled(finding is not None and (assumed or waivable(finding) or bool(self._waiver_key())))
        if finding is None:
            self.detail.setPlainText("Choose a finding to see its place and its clause." if self.model.findings else "")
            return
        summary = RULES[finding.rule].summary if finding.rule in RULES else ""
        self.detail.setPlainText(f"{finding.message}\n{finding.clause}: {summary}")
        design, report = self.analyst.design, self.analyst.report
        if finding.move and not self.analyst.checking and self.document.draft is None:
            self._worker.submit(lambda: (finding, design, cured(design, report, finding)))

    def _offer_cure(self, _: int, result: Any) -> None:
        if isinstance(result, Exception):
            raise result
        finding, design, project = result
        if finding is self.current and design.project is self.document.project:
            self._cure = project
            self.fix.setEnabled(project is not None)
            if project is None:
                self.detail.appendPlainText("That move alone would not cure it, or would break another rule.")

    def _waiver_key(self) -> str:
        finding = self.current
        return (
            ""
            if finding is None
            else finding.subject
            if finding.rule == "waiver"
            else finding.key
            if finding.waiver
            else ""
        )

    def _waive(self) -> None:
        if key := self._waiver_key():
            self.document.edit("Withdraw waiver", lambda: unwaived(self.document.project, key))
        elif self.current and (assumption := self.current.assumption):
            self.document.edit("Confirm assumption", lambda: confirmed(self.document.project, assumption))
        elif self.current:
            waive(self, self.document, self.current)

    def _apply_cure(self) -> None:
        if (project := self._cure) and self.current and self.current.move:
            self.document.edit(f"Move {self.current.move.item}", lambda: project)
