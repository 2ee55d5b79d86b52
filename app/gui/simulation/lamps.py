"""The panel's colours, its lamps, and the small signs that say what state points are in."""

import cmath
from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygonF

import resources
from app.gui.qt.theme import plan_family

_MARKS: dict[str, tuple[tuple[complex, ...], ...]] = {
    "level": ((-1, 1),),
    "sloping": ((-0.7 + 0.7j, 0.7 - 0.7j),),
    "double": ((-0.85 + 0.15j, 0.15 - 0.85j), (-0.15 + 0.85j, 0.85 - 0.15j)),
    "upright": ((-1j, 1j),),
    "dot": ((-0.15, 0.15), (-0.15j, 0.15j)),
    "dots": ((-0.7, -0.55), (0.55, 0.7)),
    "none": (),
    "arrow": ((-0.4 - 0.8j, 0.6, -0.4 + 0.8j),),
    "cross": ((-0.7 - 0.7j, 0.7 + 0.7j), (-0.7 + 0.7j, 0.7 - 0.7j)),
}
"""Lines on a lamp of radius 1."""
_FISHTAIL = (-1.1 - 0.95j, 1.35 - 0.95j, 0.8, 1.35 + 0.95j, -1.1 + 0.95j)


@cache
def colour(name: str) -> QColor:
    return QColor(resources.table("panel")["colours"][name])


def pen(name: str, width: float, dashed: bool = False) -> QPen:
    made = QPen(colour(name), width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
    if dashed:
        made.setDashPattern([1.2, 0.8])
    return made


def through(*pixels: complex) -> QPolygonF:
    return QPolygonF([QPointF(pixel.real, pixel.imag) for pixel in pixels])


def paint_lamp(painter: QPainter, box: QRectF, kind: str, aspect: str | int, way: int = 1, dim: bool = False) -> None:
    """`kind` is a key of the heads, and a number stands for an aspect that an office names.

    A lamp that flashes has rays, so that it can be told in a still picture. `dim` is its moment of darkness.
    """
    table = resources.table("panel")
    look, head = table["aspects"]["numbered" if isinstance(aspect, int) else aspect], table["heads"].get(kind, "square")
    centre, radius, flashing = complex(box.center().x(), box.center().y()), box.width() / 2, look.get("flashing")
    light = QColor(look["colour"])
    if flashing:
        painter.setPen(QPen(light, 1.4))
        for ray in (cmath.rect(radius, cmath.pi * step / 4) for step in range(8)):
            painter.drawPolyline(through(centre + ray * 0.9, centre + ray * 1.45))
    painter.setPen(pen("post", 1.2))
    painter.setBrush(light.darker(260) if flashing and dim else light)
    if head == "round":
        painter.drawEllipse(box)
    elif head == "diamond":
        painter.drawPolygon(through(*(centre + 1.2 * radius * 1j**turn for turn in range(4))))
    elif head == "fishtail":
        centre -= 0.12 * radius * way
        painter.drawPolygon(through(*(centre + 0.9 * radius * complex(way * at.real, at.imag) for at in _FISHTAIL)))
    elif head == "quadrant":
        corner = centre + radius * complex(-way, 1)
        arc = (cmath.rect(2 * radius, -cmath.pi * step / 16) for step in range(9))
        painter.drawPolygon(through(corner, *(corner + complex(way * at.real, at.imag) for at in arc)))
        centre, radius = centre + 0.15 * radius * complex(-way, 1), 0.85 * radius
    else:
        painter.drawRoundedRect(box.adjusted(1, 1, -1, -1), 2, 2)
    painter.setPen(QPen(colour("background"), radius / 3.2, c=Qt.PenCapStyle.RoundCap))
    for line in _MARKS[look["mark"]]:
        painter.drawPolyline(through(*(centre + 0.58 * radius * at for at in line)))
    if isinstance(aspect, int):
        _write(painter, box, str(aspect), round(1.6 * radius))


def _write(painter: QPainter, box: QRectF, text: str, pixels: int) -> None:
    painter.setFont(plate_font(pixels))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)


@cache
def plate_font(pixels: int = 10) -> QFont:
    face = QFont(plan_family())
    face.setPixelSize(pixels)
    face.setBold(True)
    return face


def paint_automatic(painter: QPainter, box: QRectF) -> None:
    """A plate with a black A."""
    painter.fillRect(box, colour("post"))
    painter.setPen(colour("background"))
    _write(painter, box, "A", 10)


def paint_indication(painter: QPainter, box: QRectF, shown: str, way: int) -> None:
    """A band of light that leans the way that the train will go, or the name of its exit. Otherwise it is dark."""
    painter.setPen(pen("track", 1))
    painter.setBrush(colour("plate"))
    painter.drawRect(box)
    painter.setPen(pen("indication", 2.5))
    if shown in ("left", "right"):
        centre = complex(box.center().x(), box.center().y())
        lean = 0.35 * way * complex(box.width(), box.height() * (-1 if shown == "left" else 1))
        painter.drawPolyline(through(centre - lean, centre + lean))
    elif shown != "none":
        _write(painter, box, shown, 10)


def paint_sign(painter: QPainter, centre: complex, state: str) -> None:
    """A padlock for locked, a key for key out, a cross for failed, two arrows for moving, and a barred ring for out
    of service."""
    x, y = centre.real, centre.imag
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(pen(state if state in ("locked", "moving") else "failed", 1.5))
    if state == "locked":
        painter.drawRoundedRect(QRectF(x - 2.5, y - 5, 5, 8), 2.5, 2.5)
        painter.fillRect(QRectF(x - 4, y - 1, 8, 6), colour("locked"))
    elif state == "key out":
        painter.drawEllipse(QPointF(x, y - 3), 2.5, 2.5)
        painter.drawPolyline(through(centre - 0.5j, centre + 5j, centre + 3 + 5j))
        painter.drawPolyline(through(centre + 2j, centre + 3 + 2j))
    elif state == "out of service":
        painter.drawEllipse(QPointF(x, y), 4.5, 4.5)
        painter.drawPolyline(through(centre - 3 + 3j, centre + 3 - 3j))
    elif state == "moving":
        for way in (1, -1):
            painter.drawPolyline(through(centre - 3 + 2j * way, centre + 5j * way, centre + 3 + 2j * way))
    else:
        painter.setPen(pen("failed", 2.2))
        for line in _MARKS["cross"]:
            painter.drawPolyline(through(*(centre + 6 * at for at in line)))
