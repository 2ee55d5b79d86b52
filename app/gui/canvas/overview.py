"""The overview strip: the whole line, straightened and squeezed, with the view and the errors marked on it."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.canvas.painting import blank, polygon
from app.gui.qt.theme import Theme
from designer.geometry.curves import Points
from drawings.plans.composing.excerpt import firsts
from drawings.plans.composing.outline import Outline

_MARGIN, _HEIGHT = 12.0, 44


class _Strip:
    """The tracks at one width. `start` is where it starts along the line, and `step` its metres to the pixel."""

    def __init__(self, outline: Outline, width: int, ratio: float, theme: Theme) -> None:
        along = np.concatenate(outline.strip_lines).real
        self.start, self.step = float(along.min()), float(max(np.ptp(along), 1)) / (width - 2 * _MARGIN)
        straight, columns = outline.strip, (self.start + (x - _MARGIN) * self.step for x in range(width))
        assert straight
        self.columns = np.array([straight.back(along) for along in columns])
        """The point on the line that each column of pixels stands for."""
        self.theme, self.tracks = theme, blank(width, _HEIGHT, ratio)
        self._marked = b"", self.tracks
        with QPainter(self.tracks) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.colour("rail"))
            for line in map(self.pixels, outline.strip_lines):
                moves = np.diff(line.round(), prepend=np.inf) != 0
                moves[-1] = True
                painter.drawPolyline(polygon(line[moves]))

    def pixels(self, points: Points) -> Points:
        across = np.tanh(points.imag / 14) * (_HEIGHT / 2 - 3)
        return _MARGIN + (points.real - self.start) / self.step + 1j * (_HEIGHT / 2 - across)

    def with_errors(self, errors: Points) -> QPixmap:
        if errors.tobytes() != self._marked[0]:
            self._marked, places = (errors.tobytes(), self.tracks.copy()), self.pixels(errors)
            with QPainter(self._marked[1]) as painter:
                cross = _cross(self.theme, self.tracks.devicePixelRatio())
                for at in places[firsts(places, 1)].tolist():
                    painter.drawPixmap(round(at.real) - 6, round(at.imag) - 6, cross)
        return self._marked[1]


def _cross(theme: Theme, ratio: float) -> QPixmap:
    image = blank(12, 12, ratio)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.colour("error"), 2))
        painter.drawLines([QLineF(2, 2, 10, 10), QLineF(2, 10, 10, 2)])
    return image


class Overview(QWidget):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas = canvas
        self._made = lru_cache(maxsize=1)(_Strip)
        self.setFixedHeight(_HEIGHT)
        self.setToolTip("The whole line, not to scale across. Click or drag to go there.")
        self.setAccessibleName("Overview")
        canvas.moved.connect(self.update)
        canvas.analyst.ready.connect(self.update)

    @property
    def _strip(self) -> _Strip:
        return self._made(self.canvas.analysis.outline, self.width(), self.devicePixelRatioF(), self.canvas.theme)

    def paintEvent(self, event: QPaintEvent) -> None:
        analysis, theme, port = self.canvas.analysis, self.canvas.theme, self.canvas.port
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.window))
            if analysis.outline.strip is None:
                return
            strip, centre = self._strip, port.view.centre
            if analysis.straightening:
                middle = _MARGIN + (centre.real - strip.start) / strip.step
            else:
                middle = float(np.abs(strip.columns - centre).argmin())
            half = max(self.canvas.width() * port.metres_a_pixel / strip.step / 2, 3)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(theme.accent), 1.5))
            painter.setBrush(QColor(theme.paper))
            painter.drawRect(QRectF(middle - half, 2, 2 * half, _HEIGHT - 4).intersected(QRectF(self.rect())))
            painter.drawPixmap(0, 0, strip.with_errors(analysis.strip_errors))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (straight := self.canvas.analysis.outline.strip) and event.buttons() & Qt.MouseButton.LeftButton:
            strip = self._strip
            self.canvas.centre_on(straight.back(strip.start + (event.position().x() - _MARGIN) * strip.step))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
