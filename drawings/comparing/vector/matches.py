"""Which marks of two drawings lie on one another, and which of those were given another look."""

from collections.abc import Iterator
from functools import cached_property

from designer.cancellation import cancellable
from drawings.comparing.vector.drawing import VectorDrawing
from drawings.comparing.vector.marks import Mark
from drawings.comparing.vector.overlap import bare_length, covers, uncovered


class Matching:
    """`twins` draw the same thing. `left` is, for each drawing, what remains of the marks that the other lacks.

    Where two marks of different looks lie on one spot and only one stays, the other has gone: it has no twin.
    """

    def __init__(self, old: VectorDrawing, new: VectorDrawing) -> None:
        self._new, self._tolerance = new, new.tolerance
        self.twins: dict[Mark, list[Mark]] = {}
        self._covers: dict[Mark, list[Mark]] = {}
        self._unlike: list[tuple[Mark, Mark]] = []
        doubtful = []
        for before, after in cancellable(new.pairs(old)):
            if before.pen.look != after.pen.look and self.is_deliberate(before, after):
                doubtful.append((before, after))
            else:
                self._link(before, after)
        self._settled = set(self.twins)
        for before, after in doubtful:
            if before not in self._settled and after not in self._settled:
                self._link(before, after)
        self.left = self._left(old, new, is_old=True), self._left(new, old, is_old=False)

    def _link(self, before: Mark, after: Mark) -> None:
        self.twins.setdefault(before, []).append(after)
        self.twins.setdefault(after, []).append(before)
        if before.pen.look != after.pen.look:
            self._unlike.append((before, after))

    def _left(self, picture: VectorDrawing, other: VectorDrawing, is_old: bool) -> dict[Mark, list[Mark]]:
        single = [mark for mark in picture.marks if mark not in self.twins]
        for mark, found in covers(single, other, self._tolerance).items():
            for cover in found:
                pair = (mark, cover) if is_old else (cover, mark)
                if mark.pen.look != cover.pen.look:
                    if cover in self._settled and self.is_deliberate(*pair):
                        continue
                    self._unlike.append(pair)
                self._covers.setdefault(mark, []).append(cover)
        return {m: left for m in single if (left := uncovered(m, self._covers.get(m, ()), self._tolerance))}

    @cached_property
    def _layers(self) -> set[str]:
        return {mark.pen.layer for mark in self._new.marks}

    def is_deliberate(self, before: Mark, after: Mark) -> bool:
        """Of another look: the entity was given it, was hidden or shown, or was taken off a layer still in use."""
        old, new = before.pen, after.pen
        relayered = old.layer != new.layer and old.layer in self._layers
        return old.own != new.own or {old.hidden, new.hidden} == {True, False} or relayered

    def restyled(self) -> Iterator[tuple[Mark, Mark]]:
        """Old and new marks, where a look has come or gone."""
        return (pair for pair in self._unlike if not all(map(self._keeps_its_look, pair)))

    def _keeps_its_look(self, mark: Mark) -> bool:
        """Whether the other drawing has it in the same look, wherever it has it at all."""
        if mark in self.twins:
            return any(twin.pen.look == mark.pen.look for twin in self.twins[mark])
        over = self._covers.get(mark, [])
        alike = [other for other in over if other.pen.look == mark.pen.look]
        return bare_length(mark, alike, self._tolerance) <= bare_length(mark, over, self._tolerance) + self._tolerance
