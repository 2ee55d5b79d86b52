"""A picture to zoom and pan, with clouds and pins on it."""

import math
from typing import NamedTuple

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
from designer.correlation.changes import Box
from drawings.comparing.plates.plate import Pixels
from drawings.plans.composing.scheme import Style
from forms.markup_clouds import cloud, curves, hatching, tag_place

_PIN, _PLATE = QColor("#b000b0"), QColor("#30353b")
_FURTHEST, _CLOSEST = 0.01, 500.0
_DARKER = (np.linspace(0, 1, 256) ** 1.5 * 255).astype(np.uint8)
_GRIP = 8
_TAG = 24.0
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -1j, Qt.Key.Key_Down: 1j}


def _qt(point: complex) -> QPointF:
    return QPointF(point.real, point.imag)


def _at(event: QMouseEvent | QWheelEvent) -> complex:
    return complex(event.position().x(), event.position().y())


def _image(pixels: Pixels) -> QImage:
    rows = np.ascontiguousarray(pixels)
    form = QImage.Format.Format_RGB888 if rows.ndim == 3 else QImage.Format.Format_Grayscale8
    return QImage(rows.data, rows.shape[1], rows.shape[0], rows.strides[0], form).copy()


class Layer:
    """A picture at halving sizes, so that thin lines survive from far off. It covers `box`, or else its own pixels."""

    def __init__(self, pixels: Pixels, title: str, box: Box | None = None) -> None:
        self.title, self.box = title, box or (0, 0, pixels.shape[1], pixels.shape[0])
        self.fineness = pixels.shape[1] / (self.box[2] - self.box[0])
        self.sharp: tuple[Box, QImage] | None = None
        self._levels = [_image(pixels)]
        while min(pixels.shape[:2]) > 64:
            half = cv2.resize(pixels, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
            pixels = np.asarray(cv2.LUT(half, _DARKER), np.uint8)
            self._levels.append(_image(pixels))

    def sharpen(self, box: Box, pixels: Pixels) -> None:
        """This part is shown over the rest, until another takes its place."""
        self.sharp = box, _image(pixels)

    def pictures(self, scale: float) -> list[tuple[Box, QImage]]:
        level = min(max(int(-math.log2(scale / self.fineness)), 0), len(self._levels) - 1)
        return [(self.box, self._levels[level]), *([self.sharp] if self.sharp and scale > self.fineness else [])]


class Cloud(NamedTuple):
    box: Box
    tag: str
    style: Style


class Camera(QObject):
    """Panes that share one move together. Until it is moved by hand, it keeps `target` in view."""

    moved = Signal()
    redrawn = Signal()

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
        self.clouds: dict[int, Cloud] = {}
        self.pins: list[complex] = []
        self._tags: dict[int, complex] = {}
        self._pressed = self._last = self._tag_size = 0j
        self._swiping = False
        self.setMinimumSize(240, 240)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        camera.moved.connect(self.update)
        camera.redrawn.connect(self.update)

    @property
    def _middle(self) -> complex:
        return complex(self.width(), self.height()) / 2

    def on_screen(self, pixel: complex) -> complex:
        return (pixel - self.camera.centre) * self.camera.scale + self._middle

    def in_picture(self, point: complex) -> complex:
        return (point - self._middle) / self.camera.scale + self.camera.centre

    @property
    def seen(self) -> Box:
        low, high = self.in_picture(0j), self.in_picture(2 * self._middle)
        return low.real, low.imag, high.real, high.imag

    def look_at(self, box: Box) -> None:
        camera = self.camera
        camera.target, camera.centre = box, complex(box[0] + box[2], box[1] + box[3]) / 2
        across, down = (max(side - 2 * _TAG, _TAG) for side in (self.width(), self.height()))
        camera.scale = min(across / max(box[2] - box[0], 1), down / max(box[3] - box[1], 1))
        camera.moved.emit()

    def fit(self) -> None:
        if self.layers:
            self.look_at(self.layers[0].box)

    def zoom(self, factor: float, about: complex | None = None) -> None:
        point = self._middle if about is None else about
        held = self.in_picture(point)
        self.camera.scale = min(max(self.camera.scale * factor, _FURTHEST), _CLOSEST)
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
        else:
            self.camera.moved.emit()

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
        plate = QRectF(_qt(point - self._tag_size / 2), _qt(point + self._tag_size / 2))
        if numbers := [number for number, tag in self._tags.items() if plate.contains(_qt(tag))]:
            self.chosen.emit(numbers[0])

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("#dfe2e6"))
            painter.setRenderHints(QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing)
            split = self.divider * self.width()
            for side, layer in enumerate(self.layers):
                painter.setClipRect(QRectF(split * side, 0, self.width(), self.height()))
                for box, image in layer.pictures(self.camera.scale * self.devicePixelRatioF()):
                    self._draw_picture(painter, box, image)
            painter.setClipping(False)
            self._draw_clouds(painter)
            for number, pin in enumerate(map(self.on_screen, self.pins), 1):
                painter.setPen(QPen(_PIN, 1.5))
                for arm in (12, 12j):
                    painter.drawLine(_qt(pin - arm), _qt(pin + arm))
                self._draw_tag(painter, pin + 18 - 18j, str(number))
            if len(self.layers) == 2:
                painter.setPen(QPen(_PLATE, 2))
                painter.drawLine(QPointF(split, 0), QPointF(split, self.height()))
                self._draw_tag(painter, complex(split, self.height() - 30), "↔")
            for side, layer in enumerate(self.layers):
                width = painter.fontMetrics().horizontalAdvance(layer.title) + 12
                plate = QRectF(side * (self.width() - width), 0, width, painter.fontMetrics().height() + 6)
                painter.fillRect(plate, _PLATE)
                painter.setPen(QColor("white"))
                painter.drawText(plate, Qt.AlignmentFlag.AlignCenter, layer.title)

    def _area(self, box: Box) -> QRectF:
        return QRectF(_qt(self.on_screen(complex(*box[:2]))), _qt(self.on_screen(complex(*box[2:]))))

    def _draw_picture(self, painter: QPainter, box: Box, image: QImage) -> None:
        """Only what is in view, since Qt cannot enlarge a whole picture without limit."""
        place = self._area(box)
        if not (seen := place.intersected(QRectF(self.rect()))).isEmpty():
            x, y = image.width() / place.width(), image.height() / place.height()
            part = QRectF((seen.x() - place.x()) * x, (seen.y() - place.y()) * y, seen.width() * x, seen.height() * y)
            painter.drawImage(seen, image, part)

    def _draw_clouds(self, painter: QPainter) -> None:
        taken: list[complex] = []
        self._tags = {}
        longest = max((each.tag for each in self.clouds.values()), key=len, default="")
        self._tag_size = size = complex(painter.fontMetrics().horizontalAdvance(longest) + 14, _TAG - 4)
        near, within = QRectF(self.rect()).adjusted(-50, -50, 50, 50), (0, _TAG, self.width(), self.height())
        for number, (box, _, style) in self.clouds.items():
            area = self._area(box).adjusted(-1, -1, 1, 1).intersected(near)
            if area.isEmpty():
                continue
            box = area.left(), area.top(), area.right(), area.bottom()
            painter.setPen(QPen(QColor(*style.rgb, 90), 1))
            for start, end in hatching(box, 16) if style.hatched else ():
                painter.drawLine(_qt(start), _qt(end))
            points = cloud(box, 14)
            outline = QPainterPath(_qt(points[0]))
            for first, second, end in curves(points):
                outline.cubicTo(_qt(first), _qt(second), _qt(end))
            corner = complex(min(points[0].real, self.width()), min(points[0].imag, self.height()))
            self._tags[number] = tag_place(corner, size, taken, within)
            outline.lineTo(_qt(self._tags[number]))
            pen = self._pen(number)
            pen.setStyle(Qt.PenStyle.DashLine if style.dashed else Qt.PenStyle.SolidLine)
            painter.strokePath(outline, pen)
        for number, tag in self._tags.items():
            painter.setPen(self._pen(number))
            self._draw_tag(painter, tag, self.clouds[number].tag, size, number == self.current)

    def _pen(self, number: int) -> QPen:
        return QPen(QColor(self.clouds[number].style.colour), 2.6 if number == self.current else 1.2)

    def _draw_tag(
        self, painter: QPainter, at: complex, text: str, size: complex = _TAG + _TAG * 1j, lit: bool = False
    ) -> None:
        place = QRectF(_qt(at - size / 2), _qt(at + size / 2))
        painter.setBrush(_PLATE if lit else QColor("white"))
        painter.drawRoundedRect(place, 8, 8)
        painter.setPen(QColor("white") if lit else _PLATE)
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
