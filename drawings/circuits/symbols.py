"""How each mark is drawn, for the screen and for paper alike. Each has a shape of its own, and not only a colour."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from designer.correlation.sheets.marks import Mark
from designer.correlation.sheets.sheet import Sheet
from designer.correlation.sheets.wiring import Box, Target, Wiring, box_of
from drawings.plans.composing.scheme import scheme

Placing = Callable[[complex], complex]
"""From a sheet's own units to a surface whose y runs down."""
_TICKED, _UNTICKED, _SKIPPED, _NOTED, _CONFLICT = "#0046c8", "#ffd666", "#5a5f66", "#000000", "#b000b0"


@dataclass(frozen=True)
class Stroke:
    """A `wash` darkens only the paper, as a highlighter does."""

    colour: str
    points: Sequence[complex]
    width: float
    dashed: bool = False
    wash: bool = False


@dataclass(frozen=True)
class Badge:
    """Lettering of height `size`, centred `at`, on a white plate. The plate is square unless it is `round`."""

    colour: str
    at: complex
    text: str
    size: float
    round: bool = False

    @property
    def half(self) -> complex:
        return self.size * complex(max(0.7, 0.25 + 0.33 * len(self.text)), 0.7)


Symbol = Stroke | Badge


def numbered(sheet: Sheet) -> dict[str, int]:
    """By their ids, the marks that the drawing cannot show whole, and that a table goes on to describe."""
    clashing = {mark.id for marks in sheet.conflicts for mark in marks}
    told = (mark for mark in sheet.marks if mark.kind == "note" or mark.note or mark.differs or mark.id in clashing)
    return {mark.id: number for number, mark in enumerate(told, 1)}


class Symbols:
    """`size` is that of a tick on the surface. Differences are in the colours of the office's scheme."""

    def __init__(self, place: Placing, size: float) -> None:
        colours = scheme()
        self.place, self.size, self.changed, self.removed = place, size, colours.changed.colour, colours.removed.colour

    def of(self, sheet: Sheet, wiring: Wiring) -> Iterator[Symbol]:
        targets, numbers = {each.id: each for each in wiring.targets}, numbered(sheet)
        for target in (each for each in wiring.targets if each.id not in sheet.spots):
            yield self.unticked(target)
        for mark in sheet.marks:
            if mark.area:
                yield from self.area(mark.area, mark.kind == "tick", not mark.targets)
        for key, marks in sheet.spots.items():
            spot = targets.get(key, marks[0].at)
            for place, mark in enumerate({(mark.kind, mark.count): mark for mark in marks}.values()):
                yield from self._verdict(mark, spot, place)
        for marks in sheet.conflicts:
            yield from self.conflict(next(mark.at for mark in marks if not mark.area))
        taken: list[complex] = []
        for mark in (mark for mark in sheet.marks if mark.id in numbers):
            yield from self.flag(mark.at, numbers[mark.id], taken.count(mark.at))
            taken.append(mark.at)

    def _verdict(self, mark: Mark, spot: Target | complex, place: int) -> Iterator[Symbol]:
        if mark.kind == "strike":
            yield from self.strike(spot)
        elif mark.kind == "count":
            yield self.count(spot, mark.count or 0, mark.differs, place)
        elif mark.kind == "tick":
            yield self.tick(spot)
        elif not mark.area:
            yield self.skipped(spot)

    def _outline(self, box: Box, beyond: float = 0.0) -> list[complex]:
        left, top, right, bottom = box_of((self.place(complex(*box[:2])), self.place(complex(*box[2:]))))
        left, top, right, bottom = left - beyond, top - beyond, right + beyond, bottom + beyond
        return [
            complex(left, top),
            complex(right, top),
            complex(right, bottom),
            complex(left, bottom),
            complex(left, top),
        ]

    def _beside(self, spot: Target | complex) -> complex:
        """On a wire, but clear of lettering."""
        if not isinstance(spot, Target) or spot.kind == "wire":
            return self.place(spot.at if isinstance(spot, Target) else spot)
        corners = self._outline(spot.box)
        return (corners[1] + corners[2]) / 2 + 0.5 * self.size

    def unticked(self, target: Target) -> Stroke:
        if target.kind == "wire":
            return Stroke(_UNTICKED, list(map(self.place, target.path)), 0.6 * self.size, wash=True)
        top_left, top_right, bottom_right, bottom_left, _ = self._outline(target.box)
        ends = [(top_left + bottom_left) / 2, (top_right + bottom_right) / 2]
        return Stroke(_UNTICKED, ends, abs(bottom_left - top_left) + 0.3 * self.size, wash=True)

    def tick(self, spot: Target | complex) -> Stroke:
        at = self._beside(spot)
        return Stroke(_TICKED, [at + self.size * step for step in (-0.4, -0.1 + 0.4j, 0.55 - 0.7j)], 0.18 * self.size)

    def skipped(self, spot: Target | complex) -> Badge:
        return Badge(_SKIPPED, self._beside(spot), "–", 0.8 * self.size)

    def count(self, spot: Target | complex, count: int, differs: bool, place: int = 0) -> Badge:
        at = self._beside(spot) + self.size * (0.3 + 0.4 * differs + 2.0 * place)
        return Badge(self.changed if differs else _TICKED, at, "≠" * differs + str(count), self.size, not differs)

    def strike(self, spot: Target | complex) -> Iterator[Stroke]:
        at, width = self.place(spot.at if isinstance(spot, Target) else spot), 0.18 * self.size
        if isinstance(spot, Target) and spot.kind == "wire":
            yield Stroke(self.removed, list(map(self.place, spot.path)), 1.5 * width, dashed=True)
        for arm in (0.8 + 0.8j, 0.8 - 0.8j):
            yield Stroke(self.removed, [at - arm * self.size, at + arm * self.size], width)

    def area(self, box: Box, ticked: bool, bare: bool = True) -> Iterator[Symbol]:
        corners = self._outline(box)
        yield Stroke(_TICKED if ticked else _SKIPPED, corners, 0.12 * self.size, dashed=not ticked)
        if bare or not ticked:
            yield Badge(_TICKED if ticked else _SKIPPED, corners[0], "✓" if ticked else "–", self.size)

    def conflict(self, at: complex) -> Iterator[Symbol]:
        middle = self.place(at)
        yield Stroke(_CONFLICT, [middle + 2.2 * self.size * 1j**turn for turn in range(5)], 0.2 * self.size)
        yield Badge(_CONFLICT, middle - 2.2 * self.size, "?", self.size, True)

    def flag(self, at: complex, number: int, place: int = 0) -> Iterator[Symbol]:
        top = self.place(at) + self.size * (1.2 - 2.4j + 2.6 * place)
        yield Stroke(_NOTED, [self.place(at), top], 0.08 * self.size)
        yield Badge(_NOTED, top, f"N{number}", self.size)

    def legend(self) -> list[tuple[str, list[Symbol]]]:
        """Each about the origin."""
        reach = 1.6 * self.size
        wire, box = Target("wire", "", ((-reach, 0), (reach, 0))), (-reach, -reach / 3, reach, reach / 2)
        return [
            ("Ticked: it is as drawn", [self.tick(0j)]),
            ("Count of wires, which agrees", [self.count(-0.3 * self.size, 1, False)]),
            ("Count differs: a discrepancy", [self.count(-0.7 * self.size, 2, True)]),
            ("Struck out: a discrepancy", [*self.strike(wire)]),
            ("An area ticked as a whole", [*self.area(box, True)]),
            ("Said not to be wiring", [*self.area(box, False)]),
            ("Not yet ticked", [self.unticked(wire)]),
            ("See this number in the sheet's table", [*self.flag(self.size * (-0.6 + 1.5j), 1)]),
            ("Marks from two laptops conflict", [*Symbols(self.place, 0.55 * self.size).conflict(0j)]),
        ]
