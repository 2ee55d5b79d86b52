"""Where the lettering is: small marks that stand in a row."""

from dataclasses import dataclass

import cv2
import numpy as np
import shapely

from drawings.comparing.raster.ink import Floats, Ink, points_of

TALLEST = 90
"""Pixels. Taller lettering is compared only as ink, where no change of character is faint."""
_PALEST = 25
_RUN = 37


@dataclass(frozen=True, eq=False)
class Word:
    """`along` is a unit step along it, in either sense. `marks` is how many marks it has, apart from dots."""

    centre: complex
    along: complex
    length: float
    height: float
    marks: int

    @property
    def in_a_row(self) -> bool:
        """A single mark may as well be a symbol, unless it is as long as letters that have run together."""
        return self.length > (1.1 if self.marks > 1 else 4) * self.height

    @property
    def size(self) -> float:
        """The height of its letters. One that stands alone is taller than it is wide."""
        return self.height if self.in_a_row else self.length

    def corners(self, margin: float = 2) -> Floats:
        half = complex(self.length / 2 + margin, self.height / 2 + margin)
        points = self.centre + self.along * np.array([-half, half.conjugate(), half, -half.conjugate()])
        return np.column_stack([points.real, points.imag])

    def extent(self, along: complex) -> tuple[float, float]:
        """Its length and height, if it reads in that direction."""
        return (self.length, self.height) if abs((along / self.along).real) > 0.7 else (self.height, self.length)

    def pixel(self, along: complex, rows: int) -> float:
        """The size on the canvas of one pixel of a cut."""
        return 1.5 * self.extent(along)[1] / rows

    def cut(self, ink: Ink, along: complex, rows: int) -> Ink:
        """Turned so that `along` runs to the right, with a margin, and scaled to so many rows."""
        (length, height), pixel = self.extent(along), self.pixel(along, rows)
        columns = round((length + 0.7 * height) / pixel)
        step = along * pixel
        start = self.centre - step * complex(columns - 1, rows - 1) / 2
        matrix = np.array([[step.real, -step.imag, start.real], [step.imag, step.real, start.imag]])
        return cv2.warpAffine(ink, matrix, (columns, rows), flags=cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP)


def _inked(ink: Ink) -> Ink:
    """Judged against the darkest ink nearby, since small or blurred lettering is pale."""
    cut = cv2.convertScaleAbs(cv2.dilate(ink, np.ones((11, 11), np.uint8)), alpha=0.42)
    return np.asarray(ink > np.maximum(cut, _PALEST)).view(np.uint8)


def _without_lines(inked: Ink) -> Ink:
    """Wipes the straight runs of wires, boxes and frames, so that letters that touch them stand free."""
    runs = np.zeros_like(inked)
    for run, width in (((1, _RUN), (3, 1)), ((_RUN, 1), (1, 3))):
        thick = cv2.dilate(inked, np.ones(width, np.uint8))
        runs |= np.asarray(cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones(run, np.uint8)), np.uint8)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(runs)
    x, y = points_of(runs).T
    long = (stats[:, 2:4].max(axis=1) > TALLEST)[np.asarray(labels, np.int32)[y, x]]
    free = inked.copy()
    free[y[long], x[long]] = 0
    return free


def words_in(ink: Ink) -> list[Word]:
    inked = _without_lines(_inked(ink))
    _, labels, stats, _ = cv2.connectedComponentsWithStats(inked)
    sides = np.sort(stats[:, 2:4], axis=1)
    small = (sides[:, 1] >= 4) & (sides[:, 0] <= TALLEST) & (sides[:, 1] <= np.maximum(12 * sides[:, 0], TALLEST / 2))
    small[0] = False
    points = points_of(inked)
    owners = np.asarray(labels, np.int32)[points[:, 1], points[:, 0]]
    points, owners = points[small[owners]], owners[small[owners]]
    if not len(points):
        return []
    order = np.argsort(owners, kind="stable")
    parts = np.split(points[order].astype(np.int32), np.flatnonzero(np.diff(owners[order])) + 1)
    hulls = [cv2.convexHull(part).reshape(-1, 2) for part in parts]
    rows = [(_word([hulls[each] for each in row]), row) for row in _rows(stats[small, :4], hulls)]
    sized = [(word, row) for word, row in rows if 3 < word.height <= TALLEST]
    return [word for word, row in sized if _has_body(word, np.vstack([parts[each] for each in row]))]


def _has_body(word: Word, points: Floats) -> bool:
    """Letters stand the height of their row, as a bent or slanting line does not."""
    if not word.in_a_row and len(points) > 0.45 * word.length * word.height:
        return True
    places = (points[:, 0] + 1j * points[:, 1] - word.centre) / word.along
    columns = (places.real - places.real.min()).astype(int)
    top, low = np.full(columns.max() + 1, np.inf), np.full(columns.max() + 1, -np.inf)
    np.minimum.at(top, columns, places.imag)
    np.maximum.at(low, columns, places.imag)
    return bool((low - top >= 0.65 * (word.height - 1)).mean() >= 0.2)


def _rows(boxes: Floats, hulls: list[Floats]) -> list[list[int]]:
    """Joins like marks, nearest first, so long as the row stays about one mark high."""
    sizes = boxes[:, 2:].max(axis=1).astype(float)
    heights = np.minimum(sizes, 2.5 * boxes[:, 2:].min(axis=1) + 0.6 * sizes)
    shapes = shapely.box(*boxes[:, :2].T, *(boxes[:, :2] + boxes[:, 2:]).T)
    first, second = shapely.STRtree(shapes).query(shapes, "dwithin", distance=0.6 * heights)
    gaps = shapely.distance(shapes[first], shapes[second])
    near = (first < second) & (gaps <= 0.7 * np.minimum(heights[first], heights[second]))
    first, second, gaps = first[near], second[near], gaps[near]
    rows = {index: [index] for index in range(len(hulls))}
    row_of = list(rows)
    outlines = dict(enumerate(hulls))
    for pair in np.argsort(gaps, kind="stable"):
        one, two = row_of[first[pair]], row_of[second[pair]]
        if one == two:
            continue
        joined = cv2.convexHull(np.vstack([outlines[one], outlines[two]])).reshape(-1, 2)
        members = rows[one] + rows[two]
        short, long = sorted(cv2.minAreaRect(joined)[1])
        if short + 1 > 1.4 * _tallest([hulls[each] for each in members], joined) or long > 30 * (short + 1):
            continue
        for member in rows.pop(two):
            row_of[member] = one
        rows[one], outlines[one] = members, joined
    return list(rows.values())


def _tallest(hulls: list[Floats], outline: Floats) -> float:
    """The height of the tallest mark, measured across the row."""
    across = _word([outline]).along * 1j
    return max(float(np.ptp(hull @ (across.real, across.imag))) for hull in hulls) + 1


def _word(hulls: list[Floats]) -> Word:
    (x, y), (width, height), angle = cv2.minAreaRect(np.vstack(hulls))
    along = complex(np.exp(1j * np.radians(angle + (0 if width >= height else 90))))
    sizes = np.array([np.ptp(hull, axis=0).max() + 1 for hull in hulls])
    marks = int((sizes > min(sizes.max() / 2, 1.5 * min(width, height))).sum())
    return Word(complex(x, y), along, max(width, height) + 1, min(width, height) + 1, marks)
