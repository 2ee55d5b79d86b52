"""The tools, and the row over the plan with the current tool's options, its prompt and its typed place."""

from typing import TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QActionGroup, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QStackedWidget, QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.canvas.tool import Tool
from app.gui.canvas.viewport import Aim
from app.gui.qt.prompts import sentence
from app.gui.qt.widgets import label
from designer.editing.search import known_point
from designer.errors import InputError

_Kind = TypeVar("_Kind", bound=Tool)
_MARGIN = 6


class Toolbox(QWidget):
    """Features add their tools. The first is the one that the others return to."""

    chosen = Signal(object)

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas = canvas
        self.tools: dict[type[Tool], Tool] = {}
        self.choices: dict[type[Tool], QAction] = {}
        self._group, self._pages = QActionGroup(self), QStackedWidget()
        self.prompt = label()
        font = self.prompt.font()
        font.setPointSizeF(0.9 * font.pointSizeF())
        self.prompt.setFont(font)
        self.at = QLineEdit(placeholderText="Space: type a place")
        self.at.setToolTip("Enter clicks there: Main 412+350, an id, or easting and northing")
        self.at.setFixedWidth(self.fontMetrics().horizontalAdvance(self.at.placeholderText()) + 16)
        self.at.returnPressed.connect(self._click_typed)
        for part in (self._pages, self.prompt, self.at):
            part.setParent(self)

        canvas.finished.connect(self._finish)
        canvas.typed.connect(self._start_typing)
        canvas.document.changed.connect(lambda: canvas.tool.project_changed())
        canvas.document.opened.connect(self._use_first)

    def add(self, tool: _Kind) -> _Kind:
        kind = type(tool)
        self.tools[kind] = tool
        action = self.choices[kind] = QAction(tool.title, self._group, checkable=True)
        action.setShortcut(tool.shortcut)
        action.setToolTip(f"{tool.title} ({tool.shortcut}). {tool.prompt}")
        action.triggered.connect(lambda: self.use(kind))
        self._pages.addWidget(_options(tool))
        if len(self.tools) == 1:
            self.use(kind)
        return tool

    def use(self, kind: type[_Kind]) -> _Kind:
        tool = self.tools[kind]
        assert isinstance(tool, kind)
        self.choices[kind].setChecked(True)
        self._pages.setCurrentIndex(list(self.tools).index(kind))
        self.prompt.setText(tool.prompt)
        self.at.setEnabled(tool.takes_places)
        self._arrange()
        self.canvas.set_tool(tool)
        self.chosen.emit(tool)
        return tool

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """One row, with the prompt on up to two lines beside the options. If it needs more it goes below, uncut."""
        if not (page := self._pages.currentWidget()):
            return
        row = max(self.at.sizeHint().height(), 2 * self.prompt.fontMetrics().lineSpacing()) + 2
        right = self.width() - _MARGIN - self.at.width() - _MARGIN if self.at.isEnabled() else self.width() - _MARGIN
        options = min(page.sizeHint().width(), right - _MARGIN)
        self._pages.setGeometry(_MARGIN, 0, options, row)
        self.at.setVisible(self.at.isEnabled())
        self.at.setGeometry(right + _MARGIN, 2, self.at.width(), row - 4)
        left, whole = options + 3 * _MARGIN, self.width() - 2 * _MARGIN
        if right > left and self.prompt.heightForWidth(right - left) <= row:
            self.prompt.setGeometry(left, 0, right - left, row)
        else:
            self.prompt.setGeometry(_MARGIN, row, whole, self.prompt.heightForWidth(whole))
        self.setFixedHeight(self.prompt.geometry().bottom() + 1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.canvas.setFocus()
            self.canvas.escape()

    def _finish(self) -> None:
        if self.canvas.tool is next(iter(self.tools.values())):
            self.canvas.document.select()
        self._use_first()

    def _use_first(self) -> None:
        self.use(next(iter(self.tools)))

    def _start_typing(self, digit: str) -> None:
        """Letters choose tools, so a place that starts with one is begun with the space bar, which gives no digit."""
        edit = (digit and self.canvas.tool.digits) or self.at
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
        aim = Aim(point, point, canvas.port.pixel(point), position, snap, typed=self.at.text().strip())
        self.at.clear()
        canvas.setFocus()
        canvas.tool.pressed(aim)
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
    return page
