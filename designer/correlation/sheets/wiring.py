"""What a sheet has to tick. Places are in the sheet's own units: a DXF's, or pixels from a page's top left corner."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

Box = tuple[float, float, float, float]
"""The least x and y, and then the greatest."""
_UNSEEN = re.compile("is not shown|cannot be (read|followed)|(are|or) damaged")


def box_of(points: Iterable[complex]) -> Box:
    xs, ys = zip(*((point.real, point.imag) for point in points), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def gap_to_box(point: complex, box: Box) -> float:
    return abs(point - complex(min(max(point.real, box[0]), box[2]), min(max(point.imag, box[1]), box[3])))


@dataclass(frozen=True)
class Target:
    """A wire's `points` are its path, and those of any other are two corners of its lettering.

    `drawn` is how many wires the drawing shows at a terminal, where its lines tell.
    """

    kind: Literal["wire", "terminal", "label"]
    name: str
    points: tuple[tuple[float, float], ...]
    drawn: int | None = None

    @cached_property
    def id(self) -> str:
        return hashlib.sha256(f"{self.kind} {self.points}".encode()).hexdigest()[:10]

    @cached_property
    def path(self) -> list[complex]:
        return [complex(*point) for point in self.points]

    @cached_property
    def box(self) -> Box:
        return box_of(self.path)

    @cached_property
    def at(self) -> complex:
        """The middle of its lettering, or of a wire's longest leg."""
        start, end = max(pairwise(self.path), key=lambda leg: abs(leg[1] - leg[0]))
        return (start + end) / 2

    @property
    def title(self) -> str:
        return f"{self.kind} {self.name}".strip()

    def gap(self, point: complex) -> float:
        if self.kind != "wire":
            return gap_to_box(point, self.box)
        legs = ((start, end - start) for start, end in pairwise(self.path) if start != end)
        return min(abs(point - start - step * min(max(((point - start) / step).real, 0), 1)) for start, step in legs)


@dataclass(frozen=True)
class Wiring:
    """`size` is that of the sheet's small lettering. `doubt` says why there may be more to tick than `targets`."""

    size: float
    targets: tuple[Target, ...] = ()
    doubt: str = ""

    @property
    def lacking(self) -> str:
        """The sentences of `doubt` that tell of a part which the person marking may not have seen."""
        return " ".join(each for each in re.split(r"(?<=\.) (?=[A-Z])", self.doubt) if _UNSEEN.search(each))

    def nearest(self, point: complex, reach: float) -> Target | None:
        near = [each for each in self.targets if gap_to_box(point, each.box) <= reach and each.gap(point) <= reach]
        return min(near, key=lambda each: (each.gap(point), abs(each.at - point)), default=None)

    def within(self, area: Box) -> list[Target]:
        """Those that lie wholly in it."""
        return [each for each in self.targets if not any(gap_to_box(point, area) for point in each.path)]
