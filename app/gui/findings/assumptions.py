"""What Lineside has assumed, each with its guess filled in, to confirm or correct."""

from functools import partial, reduce

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QHBoxLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from app.gui.canvas.canvas import Canvas
from app.gui.qt.context_menus import Groups, Offer, offer_on_rows, offers
from app.gui.qt.widgets import button, choice, label, named, tip
from designer.editing.confirming import confirmed
from designer.model.project import Project
from designer.railway.assumptions import Assumption

_HEADINGS = ("What is assumed", "Place", "Taken as", "")
_ANSWER, _BUTTON = 2, 3
_MOST_ROWS = 200


class AssumptionsPanel(QWidget):
    """`wanted` asks for it to be brought forward, once an import has left something to confirm."""

    wanted = Signal()

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas, self.analyst, self.document = canvas, canvas.analyst, canvas.document
        self.listed: list[Assumption] = []
        self._after_import = self._in_front = False
        self.table = named(QTableWidget(0, len(_HEADINGS)), "Assumptions")
        self.table.setHorizontalHeaderLabels(_HEADINGS)
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setDefaultSectionSize(130)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.setColumnWidth(_BUTTON, 80)
        self.table.cellClicked.connect(self._show_place)
        self.table.currentCellChanged.connect(lambda row, *_: self._show_place(row) if self.table.hasFocus() else None)
        self.count = label()
        self.confirm_all = button("Confirm all", self._confirm_all, "Accept every row as it now reads")
        side, row = QVBoxLayout(), QHBoxLayout(self)
        side.addWidget(self.confirm_all)
        side.addWidget(self.count, 1, Qt.AlignmentFlag.AlignTop)
        self.count.setFixedWidth(110)
        row.setContentsMargins(2, 2, 2, 2)
        row.addWidget(self.table, 1)
        row.addLayout(side)
        offer_on_rows(self.table, self._offers)
        self.document.imported.connect(self._await_import)
        self.analyst.checked.connect(self._refresh)
        self._refresh()

    def set_in_front(self, in_front: bool) -> None:
        """Its rows are made only while it can be seen."""
        self._in_front = in_front
        self._refresh()

    def _offers(self) -> Groups:
        rows = [index.row() for index in self.table.selectionModel().selectedRows()]
        return [[Offer("Confirm", partial(self._confirm, rows))] if rows else [], offers(self.confirm_all)]

    def _await_import(self) -> None:
        self._after_import = True

    def _refresh(self) -> None:
        found = self.analyst.report.assumptions
        if self._in_front and found[:_MOST_ROWS] != self.listed:
            self._fill(found[:_MOST_ROWS])
        self.confirm_all.setEnabled(bool(found))
        self.count.setText(f"Not checked until confirmed: {len(found)}." if found else "Nothing is assumed.")
        if self._after_import and self.analyst.design.project is self.document.project:
            self._after_import = False
            if found:
                self.wanted.emit()

    def _fill(self, found: list[Assumption]) -> None:
        typed = {each.key: self._answer(row) for row, each in enumerate(self.listed) if self._answer(row) != each.guess}
        self.listed = found
        self.table.setRowCount(0)
        self.table.setRowCount(len(found))
        for row, each in enumerate(found):
            place = self.analyst.design.where(each.place) if each.place else "Whole project"
            for column, text in enumerate((each.statement, place, "" if each.choices else each.guess)):
                cell = QTableWidgetItem(text)
                cell.setToolTip(tip(f"{each.statement} {each.cure}"))
                self.table.setItem(row, column, cell)
            if each.choices:
                answers = named(
                    choice(dict.fromkeys((each.guess, *each.choices))), f"Answer for {each.topic} {each.subject}"
                )
                answers.setEditable(each.topic == "gauge")
                answers.setCurrentText(typed.get(each.key, each.guess))
                self.table.setCellWidget(row, _ANSWER, answers)
            self.table.setCellWidget(row, _BUTTON, button("Confirm", partial(self._confirm, [row]), tip(each.cure)))

    def _answer(self, row: int) -> str:
        widget = self.table.cellWidget(row, _ANSWER)
        return widget.currentText() if isinstance(widget, QComboBox) else self.listed[row].guess

    def _show_place(self, row: int) -> None:
        wanted = self.listed[row] if 0 <= row < len(self.listed) else None
        self.canvas.show_finding(
            next((f for f in self.analyst.report.findings if wanted and f.assumption == wanted), None)
        )

    def _confirm_all(self) -> None:
        self._confirm(list(range(len(self.listed))))

    def _confirm(self, rows: list[int]) -> None:
        def settled(project: Project, row: int) -> Project:
            return confirmed(project, self.listed[row], self._answer(row))

        # While a check is running, the list may be of an earlier design.
        if self.analyst.whole and self.analyst.design.project is self.document.project:
            self.document.edit("Confirm assumption", lambda: reduce(settled, rows, self.document.project))
