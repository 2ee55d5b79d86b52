"""A picture that is panned and zoomed, in the same way wherever it appears."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

_STEP = 1.3
_SLIP = 4
"""Pixels that the pointer may move during a click."""
_ARROWS: dict[int, complex] = {Qt.Key.Key_Left: 80, Qt.Key.Key_Right: -80, Qt.Key.Key_Up: 80j, Qt.Key.Key_Down: -80j}
_ZOOM_KEYS: dict[int, str] = {Qt.Key.Key_Plus: "+", Qt.Key.Key_Equal: "+", Qt.Key.Key_Minus: "−", Qt.Key.Key_F: "Fit"}


def pixel_of(event: QMouseEvent | QWheelEvent) -> complex:
    return complex(event.position().x(), event.position().y())


class ZoomView(QWidget):
    """The wheel zooms and a drag pans. So do the keys, and the buttons in its corner. Pixels run right and down."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._held: complex | None = None
        self._dragged = False
        self.zoom_buttons: dict[str, QToolButton] = {}
        self.corner = QWidget(self)
        self.corner.setCursor(Qt.CursorShape.ArrowCursor)
        row = QHBoxLayout(self.corner)
        row.setContentsMargins(4, 4, 4, 4)
        row.setSpacing(2)
        for text, name, act in (
            ("−", "Zoom out (-)", lambda: self.zoom(1 / _STEP, self.middle())),
            ("+", "Zoom in (+)", lambda: self.zoom(_STEP, self.middle())),
            ("Fit", "Show it all (F)", lambda: self.fit()),
        ):
            each = self.zoom_buttons[text] = QToolButton()
            each.setText(text)
            each.setToolTip(name)
            each.setAccessibleName(name)
            each.setMinimumWidth(26)
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            each.clicked.connect(act)
            row.addWidget(each)

    @property
    def extent(self) -> complex:
        return complex(self.width(), self.height())

    def middle(self) -> complex:
        """The pixel about which the keys and buttons zoom."""
        return self.extent / 2

    def zoom(self, factor: float, pixel: complex) -> None:
        """What is at `pixel` stays there."""
        raise NotImplementedError

    def pan(self, pixels: complex) -> None:
        raise NotImplementedError

    def fit(self) -> None:
        raise NotImplementedError

    def click(self, pixel: complex, button: Qt.MouseButton) -> None:
        """A press and release that was not a drag."""

    def hover(self, pixel: complex) -> None:
        """The pointer has moved, with no button down."""

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.corner.adjustSize()
        self.corner.move(self.width() - self.corner.width(), 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()):
            self.pan(turn.x())
        else:
            self.zoom(_STEP ** (turn.y() / 120), pixel_of(event))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held, self._dragged = pixel_of(event), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = pixel_of(event)
        if self._held is None:
            self.hover(pixel)
        elif self._dragged or abs(pixel - self._held) > _SLIP:
            self.pan(pixel - self._held)
            self._held, self._dragged = pixel, True

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked, self._held = self._held is not None and not self._dragged, None
        if clicked:
            self.click(pixel_of(event), event.button())

    def event(self, event: QEvent) -> bool:
        # The window has the same keys as shortcuts, for the plan.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and _zoom_key(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if name := _zoom_key(event):
            self.zoom_buttons[name].click()
        elif event.key() in _ARROWS:
            self.pan(_ARROWS[event.key()])
        else:
            event.ignore()


def _zoom_key(event: QKeyEvent) -> str:
    commanding = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
    return "" if commanding and event.key() == Qt.Key.Key_F else _ZOOM_KEYS.get(event.key(), "")
