"""Which marks of an old and a new DXF sheet lie on one another."""

from functools import cached_property

from drawings.comparing.vector.differences import Differences
from drawings.comparing.vector.drawing import VectorDrawing
from drawings.comparing.vector.dxf_traits import pen_of
from drawings.comparing.vector.marks import Mark
from drawings.comparing.vector.overlap import covers


class Partners:
    """`twins` draw the same thing, and `over` holds the strokes that run along one that has no twin. `left` is what the
    other sheet lacks, wholly or in part."""

    def __init__(self, old: VectorDrawing, new: VectorDrawing, differences: Differences) -> None:
        self.old, self.new, self.matching = old, new, differences.matching
        self.twins = self.matching.twins
        self.left = [*differences.old.left, *differences.new.left]
        self.over: dict[Mark, list[Mark]] = {}
        for ours, theirs in (old, new), (new, old):
            self.over |= covers([mark for mark in ours.marks if mark not in self.twins], theirs, new.tolerance)

    def of(self, mark: Mark) -> list[Mark]:
        return self.twins.get(mark) or self.over.get(mark, [])

    @cached_property
    def layers(self) -> list[set[tuple[frozenset[str], frozenset[frozenset[str]]]]]:
        """For each sheet: the layers that a mark needs, with those that each of its partners needs."""
        return [
            {(pen_of(m).needs, frozenset(pen_of(p).needs for p in found)) for m in side.marks if (found := self.of(m))}
            for side in (self.old, self.new)
        ]
