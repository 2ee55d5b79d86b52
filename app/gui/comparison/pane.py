"""A picture to zoom and pan, with clouds and pins on it."""

import math

import cv2
import numpy as np
from PySide6.QtCore import QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QWidget

from app.gui.qt.widgets import named
from drawings.comparing.overlay import Box, Pixels
from forms.markup_clouds import cloud, curves, tag_place

_CLOUD, _CURRENT = QColor("#9a5b00"), QColor("#b000b0")
_DARKER = (np.linspace(0, 1, 256) ** 1.5 * 255).astype(np.uint8)
_GRIP = 8
_TAG = 24.0
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -1j, Qt.Key.Key_Down: 1j}


def _qt(point: complex) -> QPointF:
    return QPointF(point.real, point.imag)


def _at(event: QMouseEvent | QWheelEvent) -> complex:
    return complex(event.position().x(), event.position().y())


class Layer:
    """A picture at halving sizes, so that thin lines survive from far off."""

    def __init__(self, pixels: Pixels, title: str) -> None:
        rows = np.ascontiguousarray(pixels)
        form = QImage.Format.Format_RGB888 if rows.ndim == 3 else QImage.Format.Format_Grayscale8
        self.title, self.width, self.height = title, rows.shape[1], rows.shape[0]
        self._levels = [QImage(rows.data, self.width, self.height, rows.strides[0], form).copy()]
        while min(rows.shape[:2]) > 64:
            half = cv2.resize(rows, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
            rows = np.asarray(cv2.LUT(half, _DARKER), np.uint8)
            self._levels.append(QImage(rows.data, rows.shape[1], rows.shape[0], rows.strides[0], form).copy())

    def image(self, scale: float) -> QImage:
        return self._levels[min(max(int(-math.log2(scale)), 0), len(self._levels) - 1)]


class Camera(QObject):
    """Panes that share one move together. Until it is moved by hand, it keeps `target` in view."""

    moved = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.centre, self.scale = 0j, 1.0
        self.target: Box | None = None


class Pane(QWidget):
    """With two layers it is a swipe: the first lies left of a divider that can be dragged."""

    clicked = Signal(float, float)
    chosen = Signal(int)

    def __init__(self, name: str, camera: Camera) -> None:
        super().__init__()
        named(self, name)
        self.camera, self.divider, self.current = camera, 0.5, 0
        self.layers: list[Layer] = []
        self.clouds: dict[int, Box] = {}
        self.pins: list[complex] = []
        self._tags: dict[int, complex] = {}
        self._pressed = self._last = 0j
        self._swiping = False
        self.setMinimumSize(240, 240)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        camera.moved.connect(self.update)

    @property
    def _middle(self) -> complex:
        return complex(self.width(), self.height()) / 2

    def on_screen(self, pixel: complex) -> complex:
        return (pixel - self.camera.centre) * self.camera.scale + self._middle

    def in_picture(self, point: complex) -> complex:
        return (point - self._middle) / self.camera.scale + self.camera.centre

    def look_at(self, box: Box) -> None:
        camera = self.camera
        camera.target, camera.centre = box, complex(box[0] + box[2], box[1] + box[3]) / 2
        across, down = (max(side - 4 * _TAG, _TAG) for side in (self.width(), self.height()))
        camera.scale = min(across / max(box[2] - box[0], 1), down / max(box[3] - box[1], 1))
        camera.moved.emit()

    def fit(self) -> None:
        if self.layers:
            self.look_at((0, 0, self.layers[0].width, self.layers[0].height))

    def zoom(self, factor: float, about: complex | None = None) -> None:
        point = self._middle if about is None else about
        held = self.in_picture(point)
        self.camera.scale = min(max(self.camera.scale * factor, 0.01), 16.0)
        self._pan((held - self.in_picture(point)) * self.camera.scale)

    def _pan(self, step: complex) -> None:
        self.camera.centre += step / self.camera.scale
        self.camera.target = None
        self.camera.moved.emit()

    def _on_divider(self, point: complex) -> bool:
        return len(self.layers) == 2 and abs(point.real - self.divider * self.width()) <= _GRIP

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.camera.target and not self.isHidden():
            self.look_at(self.camera.target)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), _at(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _STEPS:
            self._pan(60 * _STEPS[key])
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom(0.8 if key == Qt.Key.Key_Minus else 1.25)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._last = _at(event)
        self._swiping = self._on_divider(self._pressed)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = _at(event)
        if not event.buttons():
            self.setCursor(Qt.CursorShape.SplitHCursor if self._on_divider(point) else Qt.CursorShape.CrossCursor)
        elif self._swiping:
            self.divider = min(max(point.real / self.width(), 0.01), 0.99)
            self.update()
        else:
            self._pan(self._last - point)
        self._last = point

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        point = _at(event)
        if abs(point - self._pressed) > 4 or event.button() != Qt.MouseButton.LeftButton:
            return
        pixel = self.in_picture(point)
        self.clicked.emit(pixel.real, pixel.imag)
        if numbers := [number for number, tag in self._tags.items() if abs(tag - point) <= _TAG / 2]:
            self.chosen.emit(numbers[0])

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("#dfe2e6"))
            painter.setRenderHints(QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing)
            split = self.divider * self.width()
            for side, layer in enumerate(self.layers):
                painter.setClipRect(QRectF(split * side, 0, self.width(), self.height()))
                place = QRectF(_qt(self.on_screen(0j)), _qt(self.on_screen(complex(layer.width, layer.height))))
                painter.drawImage(place, layer.image(self.camera.scale))
            painter.setClipping(False)
            self._draw_clouds(painter)
            for number, pin in enumerate(map(self.on_screen, self.pins), 1):
                painter.setPen(QPen(_CURRENT, 1.5))
                for arm in (12, 12j):
                    painter.drawLine(_qt(pin - arm), _qt(pin + arm))
                self._draw_tag(painter, pin + 18 - 18j, number)
            if len(self.layers) == 2:
                painter.setPen(QPen(QColor("#30353b"), 2))
                painter.drawLine(QPointF(split, 0), QPointF(split, self.height()))
                self._draw_tag(painter, complex(split, self.height() - 30), "↔")
            for side, layer in enumerate(self.layers):
                width = painter.fontMetrics().horizontalAdvance(layer.title) + 12
                plate = QRectF(side * (self.width() - width), 0, width, painter.fontMetrics().height() + 6)
                painter.fillRect(plate, QColor("#30353b"))
                painter.setPen(QColor("white"))
                painter.drawText(plate, Qt.AlignmentFlag.AlignCenter, layer.title)

    def _draw_clouds(self, painter: QPainter) -> None:
        taken: list[complex] = []
        self._tags = {}
        near = QRectF(self.rect()).adjusted(-50, -50, 50, 50)
        for number, box in self.clouds.items():
            low, high = self.on_screen(complex(*box[:2])), self.on_screen(complex(*box[2:]))
            area = QRectF(_qt(low - 1 - 1j), _qt(high + 1 + 1j)).intersected(near)
            if area.isEmpty():
                continue
            points = cloud((area.left(), area.top(), area.right(), area.bottom()), 14)
            outline = QPainterPath(_qt(points[0]))
            for first, second, end in curves(points):
                outline.cubicTo(_qt(first), _qt(second), _qt(end))
            self._tags[number] = tag_place(points[0], _TAG, taken)
            outline.lineTo(_qt(self._tags[number]))
            painter.strokePath(outline, self._pen(number))
        for number, tag in self._tags.items():
            painter.setPen(self._pen(number))
            self._draw_tag(painter, tag, number)

    def _pen(self, number: int) -> QPen:
        return QPen(_CURRENT, 2.5) if number == self.current else QPen(_CLOUD, 1.2)

    def _draw_tag(self, painter: QPainter, at: complex, text: int | str) -> None:
        place = QRectF(at.real - _TAG / 2, at.imag - _TAG / 2, _TAG, _TAG)
        painter.setBrush(QColor("white"))
        painter.drawEllipse(place)
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, str(text))
