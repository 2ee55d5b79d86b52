"""The parts of strokes that the other drawing does not draw, however either is cut up."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from designer.cancellation import cancellable
from drawings.comparing.vector.drawing import VectorDrawing
from drawings.comparing.vector.marks import Mark
from drawings.readers.dxf.limits import near_pairs

_STROKES = ("line", "arc", "circle")

Stretch = tuple[float, float]


def covers(marks: Sequence[Mark], other: VectorDrawing, tolerance: float) -> dict[Mark, list[Mark]]:
    """The strokes of the other drawing that run along some part of each of these, where there are any."""
    strokes = [mark for mark in marks if mark.kind in _STROKES]
    if not strokes:
        return {}
    # An arc's outline is cut into chords.
    reach = np.array([tolerance + mark.size / 100 * (mark.kind != "line") for mark in strokes])
    outlines = [mark.outline for mark in strokes]
    boxes = shapely.bounds(outlines) + reach[:, None] * (-1, -1, 1, 1)
    abreast = _overlapping(other.boxes[:, ::2], boxes[:, ::2]) & _overlapping(other.boxes[:, 1::2], boxes[:, 1::2])
    near = [mark for index in np.flatnonzero(abreast).tolist() if (mark := other.marks[index]).kind in _STROKES]
    found: dict[Mark, list[Mark]] = {}
    for i, j in cancellable(near_pairs(shapely.STRtree([mark.outline for mark in near]), outlines, reach).T.tolist()):
        if _covered(strokes[i], near[j], tolerance):
            found.setdefault(strokes[i], []).append(near[j])
    return found


def _overlapping(ranges: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Whether each row, from low to high, overlaps any of the others."""
    others = others[np.argsort(others[:, 0])]
    begun = np.searchsorted(others[:, 0], ranges[:, 1], "right")
    return np.asarray(np.r_[-np.inf, np.maximum.accumulate(others[:, 1])][begun] >= ranges[:, 0])


def uncovered(mark: Mark, others: Sequence[Mark], tolerance: float) -> list[Mark]:
    """What is left of a mark: the pieces of a line, or all of an arc of which any part is left."""
    if not others:
        return [mark]
    gaps = list(_gaps(mark, others, tolerance))
    if mark.kind != "line":
        return [mark] if gaps else []
    origin, heading = mark.points[0], (mark.points[1] - mark.points[0]) / mark.size
    return [replace(mark, points=(origin + heading * a, origin + heading * b), size=b - a) for a, b in gaps]


def bare_length(mark: Mark, others: Sequence[Mark], tolerance: float) -> float:
    return sum(end - start for start, end in _gaps(mark, others, tolerance))


def _length(stroke: Mark) -> float:
    return stroke.size * math.pi if stroke.kind == "circle" else stroke.size


def _gaps(mark: Mark, others: Sequence[Mark], tolerance: float) -> Iterator[Stretch]:
    reached, length = 0.0, _length(mark)
    for start, end in [
        *sorted(each for other in others for each in _covered(mark, other, tolerance)),
        (length, length),
    ]:
        if start - reached > tolerance:
            yield reached, start
        reached = max(reached, end)


def _covered(mark: Mark, other: Mark, tolerance: float) -> list[Stretch]:
    """The stretches along a stroke that the other draws too."""
    if (mark.kind == "line") != (other.kind == "line"):
        return []
    stretches = (_along_line if mark.kind == "line" else _along_arc)(mark, other, tolerance)
    return [(max(start, 0), min(end, _length(mark))) for start, end in stretches if end > 0 and start < _length(mark)]


def _along_line(line: Mark, other: Mark, tolerance: float) -> list[Stretch]:
    origin, backward = line.points[0], (line.points[1] - line.points[0]).conjugate() / line.size
    a, b = sorted(((point - origin) * backward for point in other.points), key=lambda point: point.real)
    start, end = max(a.real, 0), min(b.real, line.size)
    if end <= start:
        return []
    slope = (b.imag - a.imag) / (b.real - a.real)
    return [(start, end)] if all(abs(a.imag + slope * (x - a.real)) <= tolerance for x in (start, end)) else []


def _along_arc(arc: Mark, other: Mark, tolerance: float) -> list[Stretch]:
    (centre, radius, start), (other_centre, other_radius, other_start) = _circle_of(arc), _circle_of(other)
    if not abs(other_centre - centre) + abs(other_radius - radius) <= tolerance:
        return []
    offset = (other_start - start) % math.tau
    return [(turn * radius, turn * radius + _length(other)) for turn in (offset, offset - math.tau)]


def _circle_of(mark: Mark) -> tuple[complex, float, float]:
    """Centre, radius, and the angle from which it runs anticlockwise."""
    if mark.kind == "circle":
        return mark.centre, mark.size / 2, 0.0
    a, b, turn = mark.points[0], mark.points[2], mark.turn
    if not turn:
        return a, math.nan, 0.0
    centre = (a + b) / 2 + (b - a) / 2 * 1j / math.tan(turn / 4)
    return centre, abs(a - centre), cmath.phase(mark.points[0 if turn > 0 else -1] - centre)
