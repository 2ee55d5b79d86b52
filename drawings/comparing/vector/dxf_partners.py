"""Which marks of an old and a new DXF sheet lie on one another."""

from drawings.comparing.vector.differences import Differences
from drawings.comparing.vector.drawing import VectorDrawing
from drawings.comparing.vector.marks import Mark
from drawings.comparing.vector.overlap import bare_length, covers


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


def overlap(a: Mark, b: Mark, tolerance: float) -> bool:
    """Whether two lines or arcs run along one another, and do not merely meet. Other marks are taken to."""
    if {a.kind, b.kind} - {"line", "arc", "circle"}:
        return True
    return bare_length(a, [b], tolerance) < bare_length(a, [], tolerance) - 5 * tolerance
