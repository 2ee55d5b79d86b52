"""The list of findings. It is refreshed after every edit, so it never asks about a row that is out of sight."""

from bisect import bisect_left
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from app.gui.canvas.canvas import Canvas
from app.gui.qt.widgets import ROOT, Index, named, tip
from designer.rules.checking.finding import Finding

WORDS = {
    "error": "✖ Error",
    "warning": "▲ Warning",
    "not-checked": "? Not checked",
    "info": "• Note",
    "pass": "✔ Passed",
}
_LAYERS = {"error": "error", "warning": "query", "not-checked": "query"}
_HEADINGS = ("Result", "Rule", "Finding")
_WIDE = 640
"""In a list narrower than this, a row is only the result's mark and two lines of the finding."""


class FindingsModel(QAbstractTableModel):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.canvas = canvas
        self.findings: tuple[Finding, ...] = ()
        self.narrow = True

    def show(self, findings: tuple[Finding, ...]) -> None:
        if findings and len(findings) == len(self.findings):
            self.findings = findings
            self.dataChanged.emit(self.index(0, 0), self.index(len(findings) - 1, 2))
        else:
            self.beginResetModel()
            self.findings = findings
            self.endResetModel()

    def row_of(self, wanted: Finding) -> int | None:
        """Of the finding that has its key."""
        items, key = wanted.items, wanted.key
        return next((row for row, each in enumerate(self.findings) if each.items == items and each.key == key), None)

    @property
    def errors(self) -> tuple[Finding, ...]:
        """They are listed first."""
        return self.findings[: bisect_left(self.findings, True, key=lambda each: each.severity != "error")]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.findings)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return _HEADINGS[section] if wanted else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        finding = self.findings[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            result = result_words(finding)
            return (result[0] if self.narrow else result, finding.rule, finding.message)[index.column()]
        if role == Qt.ItemDataRole.ForegroundRole and index.column() == 0 and finding.severity in _LAYERS:
            return self.canvas.theme.colour(_LAYERS[finding.severity])
        return tip(f"{result_words(finding)}: {finding.message}") if role == Qt.ItemDataRole.ToolTipRole else None


def result_words(finding: Finding) -> str:
    return "◆ Waived" if finding.waiver else WORDS[finding.severity]


class FindingsView(QTableView):
    def __init__(self, model: FindingsModel) -> None:
        super().__init__(showGrid=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        named(self, "Findings")
        self._model = model
        self.pressed_at = 0
        """How far down the list a mouse button is held, or 0."""
        self.setModel(model)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().lineSpacing() + 6)
        self.horizontalHeader().setMinimumSectionSize(16)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.setColumnWidth(1, 170)
        self._set_narrow(True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pressed_at = self.viewport().y() + round(event.position().y())
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self.pressed_at = 0

    def resizeEvent(self, event: QResizeEvent) -> None:
        if (narrow := self.width() < _WIDE) != self._model.narrow:
            self._set_narrow(narrow)
        super().resizeEvent(event)

    def _set_narrow(self, narrow: bool) -> None:
        self._model.narrow = narrow
        self.horizontalHeader().setVisible(not narrow)
        self.setColumnHidden(1, narrow)
        self.setColumnWidth(0, 22 if narrow else 115)
