"""The plan on screen. It pans and zooms, and passes every other input to the current tool."""

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent

from app.gui.canvas.layers import PlanLayer, PointerLayer
from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.tool import Tool
from app.gui.canvas.viewport import Aim, as_complex
from app.gui.document.analysis import Analyst

_ARROWS = {Qt.Key.Key_Left: 1, Qt.Key.Key_Right: -1, Qt.Key.Key_Up: 1j, Qt.Key.Key_Down: -1j}


class Canvas(PlanView):
    def __init__(self, analyst: Analyst) -> None:
        super().__init__(analyst)
        self.tool = Tool(self)
        self._panning: complex | None = None
        self._pan_start = 0j
        self._layers = PlanLayer(self), PointerLayer(self, lambda: self.tool)
        for layer, changed in zip(self._layers, (self.plan_changed, self.pointer_changed), strict=True):
            self.scene().addItem(layer)
            changed.connect(layer.update)

    def set_tool(self, tool: Tool) -> None:
        self.tool.in_use = False
        self.tool.reset()
        self.tool, tool.in_use = tool, True
        tool.reset()
        self.viewport().setCursor(tool.cursor)
        self.setFocus()
        self.redraw_pointer()

    def resizeEvent(self, event: QResizeEvent) -> None:
        for layer in self._layers:
            layer.resize(QRectF(self.viewport().rect()))
        super().resizeEvent(event)

    def _aim(self, event: QMouseEvent) -> Aim:
        pixel, tool = as_complex(event.position()), self.tool
        self.aim = self.aim_at(pixel, event.modifiers(), tool.reach, tool.snapping)
        self.aimed.emit()
        self.redraw_pointer()
        return self.aim

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus()
        if event.button() == Qt.MouseButton.LeftButton:
            self.tool.pressed(self._aim(event))
        else:
            self._panning = self._pan_start = as_complex(event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.MiddleButton:
            self.fit()
        elif event.button() == Qt.MouseButton.LeftButton:
            self.tool.double_clicked(self._aim(event))
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panning is not None:
            self.pan(as_complex(event.position()) - self._panning)
            self._panning = as_complex(event.position())
        elif event.buttons() or not self.analyst.surveying:
            self.tool.moved(self._aim(event))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.tool.released(self._aim(event))
        elif self._panning is not None:
            if event.button() == Qt.MouseButton.RightButton and abs(self._panning - self._pan_start) < 3:
                self._right_click(self._panning)
            self._panning = None

    def _right_click(self, pixel: complex) -> None:
        if self.tool.begun:
            self.escape()
        else:
            self.menu_asked.emit(pixel)

    def leaveEvent(self, event: QEvent) -> None:
        self.aim = None
        self.redraw_pointer()

    def escape(self) -> None:
        """Abandons what the tool has begun, or else leaves the tool."""
        if self.tool.begun:
            self.tool.reset()
        else:
            self.finished.emit()
        self.redraw_pointer()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.escape()
        elif step := _ARROWS.get(Qt.Key(event.key())):
            self.pan(step * 80)
        elif event.text().isdigit() or event.key() == Qt.Key.Key_Space:
            self.typed.emit(event.text().strip())
        else:
            event.ignore()
