"""A PDF's page as a sheet to mark up, in the pixels of its picture."""

import numpy as np
import shapely

from drawings.circuits.drawn import Drawn, Leg, Lettering, Ring
from drawings.comparing.pdf.content import Content, Strokes, box_of

_THIN = 0.8
"""Millimetres. Some plotters draw a line as a filled bar."""
_LARGE_PICTURE = 0.02
"""Of the page. A smaller one is taken for a logo."""


def pdf_drawn(content: Content, pixels: float, faults: list[str]) -> Drawn:
    """`pixels` make a millimetre."""
    hidden = np.array([ink.hidden or min(ink.colour[:3]) > 250 for ink in content.inks], bool)
    shown = content.strokes[~hidden[content.strokes.ink]]
    lines = shown[~content.filled[shown.ink] & ~shown.curved]
    legs: list[Leg] = list(zip(lines.points[0].tolist(), lines.points[3].tolist(), strict=True))
    legs += _bars(shown[content.filled[shown.ink] & ~shown.curved])
    drawn = Drawn([(a.conjugate() * pixels, b.conjugate() * pixels) for a, b in legs])
    for word in content.words:
        if word.text.strip() and word.height > 0 and not content.inks[word.ink].hidden:
            corners = (0, word.length, word.length + 1j * word.height, 1j * word.height)
            placed = np.conj(word.at + word.direction * np.array(corners)) * pixels
            outline = shapely.polygons(np.column_stack([placed.real, placed.imag]))
            drawn.lettering.append(Lettering(word.text, outline, word.height * pixels, word.unseen))
    for left, low, right, high in _ring_boxes(shown[shown.curved]):
        if abs((right - left) - (high - low)) <= 0.1 * (right - left):
            drawn.rings.append(Ring(complex(left + right, -low - high) / 2 * pixels, (right - left) * pixels))
    boxes = (box_of(picture.corners) for picture in content.pictures)
    if (
        sum((box[2] - box[0]) * (box[3] - box[1]) for box in boxes)
        > _LARGE_PICTURE * content.size.real * content.size.imag
    ):
        drawn.doubts.append("It holds a scan or picture, in which nothing can be found.")
    drawn.doubts += [f"{fault[0].upper()}{fault[1:]}." for fault in faults]
    return drawn


def _ring_boxes(strokes: Strokes) -> list[list[float]]:
    """Of each run of four strokes, which is how both a circle and a bar are drawn."""
    return [box_of(strokes.points[0, rows].tolist()).tolist() for rows in strokes.rings() if len(rows) == 4]


def _bars(fills: Strokes) -> list[Leg]:
    legs = []
    for left, low, right, high in _ring_boxes(fills):
        if high - low <= _THIN < right - left:
            legs.append((complex(left, (low + high) / 2), complex(right, (low + high) / 2)))
        elif right - left <= _THIN < high - low:
            legs.append((complex((left + right) / 2, low), complex((left + right) / 2, high)))
    return legs
