"""The row of tools, and the row below it with the current tool's options and its typed position."""

from typing import TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSizePolicy, QStackedWidget, QVBoxLayout, QWidget

from app.gui.canvas import Canvas
from app.gui.document import sentence
from app.gui.tools.aligning import AlignTool
from app.gui.tools.connecting import CrossoverTool, DiamondTool, TurnoutTool
from app.gui.tools.cutting import ParallelTool, SplitTool, TrimTool
from app.gui.tools.drawing import DrawTool
from app.gui.tools.measuring import MeasureTool
from app.gui.tools.placing import PlaceTool
from app.gui.tools.selecting import SelectTool
from app.gui.tools.simulating import SimulateTool
from app.gui.tools.tool import Tool
from app.gui.viewport import Aim
from app.gui.widgets import label
from designer.editing.search import known_point
from designer.errors import InputError

_Kind = TypeVar("_Kind", bound=Tool)
_KINDS = (SelectTool, DrawTool, ParallelTool, TurnoutTool, CrossoverTool, DiamondTool, SplitTool, TrimTool, PlaceTool)


class Toolbox(QWidget):
    chosen = Signal(object)

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas = canvas
        self.tools: dict[type[Tool], Tool] = {
            kind: kind(canvas) for kind in (*_KINDS, MeasureTool, SimulateTool, AlignTool)
        }
        self.choices: dict[type[Tool], QAction] = {}
        self._group, self._pages = QActionGroup(self), QStackedWidget()
        for kind, tool in self.tools.items():
            action = self.choices[kind] = QAction(tool.title, self._group, checkable=True)
            action.setShortcut(tool.shortcut)
            action.setToolTip(f"{tool.title} ({tool.shortcut}). {tool.prompt}")
            action.triggered.connect(lambda _=False, kind=kind: self.use(kind))
            self._pages.addWidget(_options(tool))

        self.prompt = label()
        self.prompt.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.prompt.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.at = QLineEdit(placeholderText="Type a place")
        self.at.setToolTip("Enter clicks there: Main 412+350, an id, or easting and northing")
        self.at.setFixedWidth(130)
        self.at.returnPressed.connect(self._click_typed)
        self._pages.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self._pages, 1)
        row.addWidget(self.at)
        column.setContentsMargins(6, 3, 6, 0)
        column.setSpacing(2)
        column.addLayout(row)
        column.addWidget(self.prompt)

        canvas.finished.connect(self._finish)
        canvas.typed.connect(self._start_typing)
        canvas.document.changed.connect(lambda: canvas.tool.project_changed())
        canvas.document.opened.connect(lambda: self.use(SelectTool))
        self.use(SelectTool)

    def use(self, kind: type[_Kind]) -> _Kind:
        tool = self.tools[kind]
        assert isinstance(tool, kind)
        self.choices[kind].setChecked(True)
        self._pages.setCurrentIndex(list(self.tools).index(kind))
        self.prompt.setText(tool.prompt)
        self.at.setEnabled(kind not in (SelectTool, SimulateTool))
        self.canvas.set_tool(tool)
        self.chosen.emit(tool)
        return tool

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.canvas.setFocus()
            self.canvas.escape()

    def _finish(self) -> None:
        if isinstance(self.canvas.tool, SelectTool):
            self.canvas.document.select()
        self.use(SelectTool)

    def _start_typing(self, digit: str) -> None:
        edit = self.canvas.tool.length if isinstance(self.canvas.tool, DrawTool) else self.at
        if edit.isEnabled():
            edit.setFocus()
            edit.setText(digit)

    def _click_typed(self) -> None:
        canvas, design = self.canvas, self.canvas.document.design
        try:
            point, position = known_point(design, self.at.text())
        except InputError as error:
            canvas.document.refused.emit(sentence(error))
            return
        here = (snap for snap in canvas.analysis.drawn.snaps if position and snap.position.track == position.track)
        snap = next(
            (snap for snap in here if position and abs(snap.position.distance - position.distance) < 0.001), None
        )
        self.at.clear()
        canvas.setFocus()
        canvas.tool.pressed(Aim(point, point, canvas.port.pixel(point), position, snap))
        canvas.redraw_pointer()


def _options(tool: Tool) -> QWidget:
    page = QWidget()
    row = QHBoxLayout(page)
    row.setContentsMargins(0, 0, 0, 0)
    title = label(tool.title, wrap=False)
    title.setStyleSheet("font-weight: bold")
    row.addWidget(title)
    for name, widget in tool.options:
        if name:
            row.addWidget(label(name, wrap=False))
        row.addWidget(widget)
    row.addStretch()
    return page
