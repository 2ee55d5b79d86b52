"""The control tables. A row lights its route on the plan, and the designer's changes start here."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QTableView, QVBoxLayout, QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.control_tables.route_dialogs import change_route, change_settings
from app.gui.qt.background import Worker
from app.gui.qt.context_menus import offer_on_rows, offers
from app.gui.qt.prompts import sentence
from app.gui.qt.widgets import ROOT, Index, button, choice, label, named, tip
from designer.editing.routes import with_route_changed
from designer.errors import InputError
from designer.interlocking.tables.control_tables import ControlTables, control_tables
from designer.interlocking.tables.routes import Route
from drawings.plans.composing.live_marks import route_plan
from forms import control_tables as printed

_Parts = dict[str, tuple[Sequence[str], list[list[str]]]]
_PARTS = ("Routes", "Signals", "Points", "Clearance points", "Notes and assumptions")


class _Model(QAbstractTableModel):
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()

    def show(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.beginResetModel()
        self.headings, self.rows = headings, rows
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        wanted = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self.headings[section] if wanted else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        text = self.rows[index.row()][index.column()].replace("\n", " ")
        if role == Qt.ItemDataRole.DisplayRole:
            return text
        return tip(text) if text and role == Qt.ItemDataRole.ToolTipRole else None


class ControlTablesPanel(QWidget):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas, self.document = canvas, canvas.document
        self.tables: ControlTables | None = None
        self._parts: _Parts = {}
        self.model, self.view = _Model(self), named(QTableView(wordWrap=False), "Control tables")
        self.view.setModel(self.model)
        self.view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setDefaultSectionSize(22)
        self.view.horizontalHeader().setStretchLastSection(True)
        self.view.horizontalHeader().setResizeContentsPrecision(50)
        self.view.selectionModel().selectionChanged.connect(self._light)
        self.part = choice(_PARTS)
        self.part.currentIndexChanged.connect(self._fill)
        self.add = button(
            "Add route…",
            lambda: change_route(self, self.document, None),
            "One that is not found by itself, or one that was removed",
        )
        self.change = button(
            "Change…",
            lambda: change_route(self, self.document, self.route),
            "Rename it, or add special locking and Remarks",
        )
        self.remove = button("Remove", self._remove)
        self.settings = button(
            "Settings…", lambda: change_settings(self, self.document), "Aspect sequence, overlap, speeds and times"
        )
        self.fault = label()
        self.fault.setStyleSheet("font-weight: bold")
        self.fault.hide()
        column, row = QVBoxLayout(self), QHBoxLayout()
        for widget in (self.part, self.add, self.change, self.remove, self.settings):
            row.addWidget(widget)
        row.addStretch()
        offer_on_rows(self.view, lambda: [offers(self.change, self.remove), offers(self.add, self.settings)])
        column.setContentsMargins(2, 2, 2, 2)
        column.setSpacing(2)
        column.addLayout(row)
        column.addWidget(self.fault)
        column.addWidget(self.view)
        self._worker, self._in_front = Worker(self, superseding=True), False
        self._worker.done.connect(self._accept)
        self.document.changed.connect(self._refresh)

    @property
    def route(self) -> Route | None:
        rows = self.view.selectionModel().selectedRows()
        return self.tables.routes[rows[0].row()] if self.tables and rows and self.part.currentIndex() == 0 else None

    def set_in_front(self, in_front: bool) -> None:
        """The tables are worked out only while they can be seen."""
        self._in_front = in_front
        self._refresh()

    def _refresh(self) -> None:
        design, self.tables, self._parts = self.document.design, None, {}
        self.fault.hide()
        self._fill()

        def work() -> tuple[ControlTables, _Parts]:
            tables = control_tables(design)
            parts = (
                (printed.ROUTE_HEADINGS, [printed.route_row(tables, route) for route in tables.routes]),
                (printed.SIGNAL_HEADINGS, printed.signal_rows(tables)),
                (printed.POINT_HEADINGS, printed.point_rows(tables)),
                (printed.CLEARANCE_HEADINGS, printed.clearance_rows(tables)),
                (("Note",), [[note] for note in printed.notes(tables)]),
            )
            return tables, dict(zip(_PARTS, parts, strict=True))

        if self._in_front:
            self._worker.submit(work)

    def _accept(self, _: int, result: tuple[ControlTables, _Parts] | Exception) -> None:
        if isinstance(result, InputError):
            self.fault.setText(f"There are no control tables. {sentence(result)}")
            self.fault.show()
        elif isinstance(result, Exception):
            raise result
        elif result[0].design is self.document.design:
            self.tables, self._parts = result
            self._fill()

    def _fill(self) -> None:
        headings, rows = self._parts.get(self.part.currentText(), ((), []))
        self.model.show(headings, rows)
        self.view.horizontalHeader().setStretchLastSection(False)
        self.view.resizeColumnsToContents()
        for column in range(len(headings) - 1):
            self.view.setColumnWidth(column, min(self.view.columnWidth(column), 260))
        self.view.horizontalHeader().setStretchLastSection(True)
        self._light()

    def _light(self) -> None:
        route = self.route
        plan = route_plan(self.document.design, route) if route else None
        self.canvas.show_over("route", plan)
        if plan:
            self.canvas.frame(np.concatenate([stroke.points for stroke in plan.strokes if stroke.layer != "occupied"]))
        for action in (self.change, self.remove):
            action.setEnabled(route is not None)

    def _remove(self) -> None:
        if route := self.route:
            self.document.edit(
                f"Remove route {route.name}",
                lambda: with_route_changed(self.document.design, route, {"removed": "yes"}),
            )
