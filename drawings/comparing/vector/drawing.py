"""All of a drawing's marks, as arrays that can be searched by place."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np
import shapely
from numpy.typing import NDArray

from drawings.comparing.vector.marks import Mark, same
from drawings.readers.dxf.limits import near_pairs

_OVERHANG = {"circle": 0.5, "arc": 0.05, "text": 1.0}
"""Of its size: how far a mark reaches beyond its points. A text's width is left out."""


def as_points(places: NDArray[np.complex128]) -> NDArray[np.object_]:
    return np.asarray(shapely.points(places.real, places.imag))


def key_of(mark: Mark) -> int:
    """Equal for marks of one kind and wording."""
    return hash((mark.kind, mark.text))


class VectorDrawing:
    """One that is `on_paper` is in millimetres, and its coordinates would mean nothing to its reader."""

    def __init__(self, marks: Sequence[Mark], on_paper: bool = False) -> None:
        self.marks, self.on_paper = marks, on_paper
        self.kinds = np.array([mark.kind for mark in marks], object)
        self.sizes = np.array([mark.size for mark in marks], float)
        self.keys = np.array(list(map(key_of, marks)))
        counts = np.array([len(mark.points) for mark in marks], int)
        self._starts = np.cumsum(counts) - counts
        self._points = np.fromiter(chain.from_iterable([mark.points for mark in marks]), complex)
        self.centres = np.add.reduceat(self._points, self._starts) / counts
        for index in np.flatnonzero(self.kinds == "fill").tolist():
            self.centres[index] = marks[index].centre

    @cached_property
    def boxes(self) -> NDArray[np.float64]:
        """A row for each mark: left, bottom, right and top."""
        points = self._points.view(float).reshape(-1, 2)
        beyond = (self.sizes * [_OVERHANG.get(mark.kind, 0.0) for mark in self.marks])[:, None]
        low, high = np.minimum.reduceat(points, self._starts), np.maximum.reduceat(points, self._starts)
        return np.hstack([low - beyond, high + beyond])

    def span_of(self, part: slice) -> float:
        return math.hypot(*(self.boxes[part, 2:].max(0) - self.boxes[part, :2].min(0)))

    @cached_property
    def span(self) -> float:
        return self.span_of(slice(None))

    @cached_property
    def detail(self) -> float:
        """The usual size of a small mark."""
        sized = self.sizes > 0
        heights = self.sizes[sized & (self.kinds == "text")]
        sizes = heights if len(heights) else self.sizes[sized] / 2
        return min(float(np.median(sizes)) if len(sizes) else math.inf, self.span / 30)

    @cached_property
    def tolerance(self) -> float:
        return max(min(2e-3 * self.detail, 2e-5 * self.span), 1e-9)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(as_points(self.centres))

    @cached_property
    def blocks(self) -> dict[int, list[Mark]]:
        found: dict[int, list[Mark]] = {}
        for mark in self.marks:
            if mark.block is not None:
                found.setdefault(mark.block, []).append(mark)
        return found

    def pairs(self, other: "VectorDrawing") -> list[tuple[Mark, Mark]]:
        """Each mark of the other, with each mark here that draws the same thing."""
        tolerance, ours, theirs = self.tolerance, self.marks, other.marks
        slack = [1.4 * m.width + m.size if m.text else 1e-3 * m.size if m.kind == "fill" else 0.0 for m in theirs]
        i, j = near_pairs(self.tree, as_points(other.centres), tolerance + np.array(slack))
        alike = other.keys[i] == self.keys[j]
        near = zip(map(theirs.__getitem__, i[alike].tolist()), map(ours.__getitem__, j[alike].tolist()), strict=True)
        return [pair for pair in near if same(*pair, tolerance)]

    def twins(self, marks: Sequence[Mark]) -> list[list[Mark]]:
        """For each mark, those here that draw the same thing."""
        found: dict[Mark, list[Mark]] = {mark: [] for mark in marks}
        for mark, twin in self.pairs(VectorDrawing(marks)):
            found[mark].append(twin)
        return list(found.values())
