"""Plan marks on a Qt painter."""

import cmath
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from math import degrees, inf

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QIcon, QPainter, QPen, QPixmap, QPolygonF

from app.gui.qt.theme import Theme, plan_family
from designer.geometry.curves import Points
from drawings.plans.composing.fonts import text_width
from drawings.plans.composing.marks import Circle, Mark, Path, Text
from drawings.plans.composing.plan import LAYERS
from drawings.plans.composing.symbols import extent, stamped

PIXELS = 4.4
"""To the millimetre of paper."""
ACCENT = "accent"
"""The layer of whatever is selected or being drawn."""
_MASTER = 48
"""Pixels. Turned text is set at this size and then scaled, since it can be of any size at all."""


@dataclass(frozen=True)
class TurnedText(Text):
    """Text of an underlay, whose baseline goes from `at` along `run`. Only the screen draws it."""

    run: complex = 1


@cache
def _font(size: int, bold: bool) -> tuple[QFont, QFontMetricsF]:
    font = QFont(plan_family())
    font.setPixelSize(size)
    font.setBold(bold)
    font.setStretch(QFont.Stretch.SemiCondensed)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font, QFontMetricsF(font)


def blank(width: float, height: float, ratio: float, colour: str = "transparent") -> QPixmap:
    """An image of so many pixels, on a screen with `ratio` dots to the pixel."""
    image = QPixmap(round(width * ratio), round(height * ratio))
    image.setDevicePixelRatio(ratio)
    image.fill(QColor(colour))
    return image


def polygon(pixels: Points) -> QPolygonF:
    return QPolygonF(list(map(QPointF, pixels.real.tolist(), pixels.imag.tolist())))


def paint_marks(painter: QPainter, marks: Iterable[Mark], height: float, theme: Theme, pixels: float = PIXELS) -> None:
    """`height` is that of the device, whose y runs down."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    current, colour = None, QColor()
    for mark in marks:
        if (style := (mark.layer, isinstance(mark, Text))) != current:
            current, colour, layer = style, theme.colour(mark.layer), LAYERS.get(mark.layer)
            if layer and layer.wash and not isinstance(mark, Text):
                colour.setAlphaF(layer.wash)
            # Pens over a pixel wide are much slower, so only those that need it are.
            pen = QPen(colour, 2.0 if layer is None else layer.width * pixels if layer.width > 0.26 else 1.0)
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
            if layer and layer.dashed:
                pen.setDashPattern([2, 2] if layer.live else [10, 5])
            painter.setPen(pen)
        if isinstance(mark, TurnedText):
            _paint_turned_text(painter, mark, height, pixels)
            continue
        if isinstance(mark, Text):
            _paint_text(painter, mark, height, pixels)
            continue
        painter.setBrush(colour if mark.filled else Qt.BrushStyle.NoBrush)
        if isinstance(mark, Circle):
            centre = QPointF(mark.centre.real * pixels, height - mark.centre.imag * pixels)
            painter.drawEllipse(centre, mark.radius * pixels, mark.radius * pixels)
        elif isinstance(mark, Path):
            shape = polygon(mark.points.conj() * pixels + 1j * height)
            (painter.drawPolygon if mark.filled else painter.drawPolyline)(shape)


def _paint_text(painter: QPainter, text: Text, height: float, pixels: float) -> None:
    font, metrics = _font(max(round(text.size * pixels), 1), text.bold)
    # Labels were given room by the printed width, so the screen's text is held to that.
    width = text_width(text.text, text.size, text.bold) * pixels
    painter.save()
    painter.setFont(font)
    painter.translate(
        text.at.real * pixels - width * {"left": 0, "centre": 0.5, "right": 1}[text.align],
        height - text.at.imag * pixels,
    )
    painter.scale(width / max(metrics.horizontalAdvance(text.text), 1.0), 1)
    painter.drawText(QPointF(0, 0), text.text)
    painter.restore()


def _paint_turned_text(painter: QPainter, text: TurnedText, height: float, pixels: float) -> None:
    font, metrics = _font(_MASTER, False)
    painter.save()
    painter.setFont(font)
    painter.translate(text.at.real * pixels, height - text.at.imag * pixels)
    painter.rotate(-degrees(cmath.phase(text.run)))
    painter.scale(abs(text.run) * pixels / max(metrics.horizontalAdvance(text.text), 1.0), text.size * pixels / _MASTER)
    painter.drawText(QPointF(0, 0), text.text)
    painter.restore()


def paint_note(painter: QPainter, text: str, at: QPointF, bounds: QRectF, theme: Theme, widest: float = inf) -> None:
    """Text on a plate, with its top left at `at` or as near as `bounds` allow."""
    flags = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
    box = painter.boundingRect(QRectF(0, 0, min(bounds.width() - 30, widest), 0), flags, text).adjusted(-5, -3, 5, 3)
    box.moveTo(max(min(at.x(), bounds.right() - box.width()), 0), max(min(at.y(), bounds.bottom() - box.height()), 0))
    painter.setPen(QColor(theme.accent))
    painter.setBrush(QColor(theme.paper))
    painter.drawRoundedRect(box, 3, 3)
    painter.setPen(QColor(theme.text))
    painter.drawText(box.adjusted(5, 3, 0, 0), flags, text)


def symbol_icon(name: str, theme: Theme) -> QIcon:
    size, corners = 64, extent(name)
    pixels = min(
        10.0, (size - 4) / max(corners.real.max() - corners.real.min(), corners.imag.max() - corners.imag.min())
    )
    image = blank(size, size, 1)
    with QPainter(image) as painter:
        marks = stamped(name, "detection", size / pixels * (0.5 + 0.5j) - complex(corners.mean()), 1)
        paint_marks(painter, marks, size, theme, pixels)
    return QIcon(image)
