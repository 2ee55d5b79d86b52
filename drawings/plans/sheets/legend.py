"""The legend and key plan of an issued sheet."""

import math
from collections.abc import Iterator, Sequence

from designer.model.catalogue import TYPES
from drawings.plans.composing.marks import Mark, Path, box, path
from drawings.plans.composing.plan import ALL_LAYERS, Plan
from drawings.plans.composing.symbols import MIRRORED, extent, stamped
from drawings.plans.composing.view import View, framing, levelling
from drawings.plans.sheets.title_block import cell, fitted

_COLUMN = 46.0
_ROW = 6.2
_LINES = ("positive", "new", "removed", "foul", "overhang")
_TITLES = {kind.symbol: kind.title for kind in TYPES.values()} | {
    "toe": "Toe of a turnout",
    "clearance-point": "Clearance point, toward clear",
    "indicative-point": "Indicative point, on cant",
}


def legend(plan: Plan, low: complex, width: float) -> tuple[list[Mark], float]:
    """A band that explains every symbol and special line on the plan, and its height."""
    symbols = {marker.symbol.removesuffix(MIRRORED): marker.layer for marker in plan.markers}
    layers = {stroke.layer for stroke in plan.strokes} | {marker.layer for marker in plan.markers}
    entries = [(True, name, ALL_LAYERS[name].title) for name in _LINES if name in layers]
    entries += [(False, name, title) for name, title in _TITLES.items() if name in symbols]
    columns = max(int(width / _COLUMN), 1)
    height = math.ceil(len(entries) / columns) * _ROW + 5
    marks = cell("Legend", low, complex(width, height))
    for number, (line, name, title) in enumerate(entries):
        spot = low + complex(7 + width / columns * (number % columns), height - 6.6 - _ROW * (number // columns))
        if not line:
            layer = "equipment" if symbols[name] in _LINES else symbols[name]
            size = min(1.0, 5.6 / float(extent(name).imag.max() - extent(name).imag.min()))
            marks += stamped(name, layer, spot - extent(name).mean() * size, size)
        elif name in ("foul", "overhang"):
            marks.append(Path(name, box(name, spot - 4 - 1j, spot + 4 + 1j).points, name == "foul"))
        else:
            marks.append(path(name, spot - 5, spot + 5))
        marks += fitted(title, spot + 6.5 - 3.9j, complex(width / columns - 14.5, 4.9), 2.2)
    return marks, height


class KeyPlan:
    """All the track, small."""

    def __init__(self, plan: Plan, size: complex) -> None:
        self._size = size
        lines = [stroke for stroke in plan.strokes if stroke.layer in ("centreline", "removed")]
        outline = Plan(lines).outline
        self._view = framing(outline, size - 3j, levelling(outline), 4)
        self._lines = [self._view.paper(stroke.flattened(0.05 / self._view.scale)) for stroke in lines]

    def marks(self, low: complex, shown: Sequence[View]) -> Iterator[Mark]:
        yield from cell("Key plan: this sheet is boxed", low, self._size)
        yield from (Path("chainage", low + line) for line in self._lines)
        for view in shown:
            corners = self._view.paper(view.corners)
            inside = corners.real.clip(0, self._size.real) + 1j * corners.imag.clip(0, self._size.imag - 3)
            yield Path("detection", low + inside)
