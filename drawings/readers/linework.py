"""What a DXF underlay draws, in its own coordinates, and where that lies once the underlay is placed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import shapely
from msgspec.structs import replace

from designer.cancellation import cancellable
from designer.geometry.curves import Points, Reals
from designer.model.assumed import Assumed
from designer.model.project import Underlay
from designer.model.track import Element
from drawings.plans.composing.plan import Stroke
from drawings.plans.composing.view import View

_SAG = 0.05
_LEGIBLE = 0.9
"""Millimetres of paper. Smaller text is only a smudge."""
_MOST_TEXTS = 300


@dataclass(frozen=True, eq=False, slots=True)
class Curve:
    """One entity. It shows while every layer that it `needs` does: its own, and those of the blocks that hold it.

    `turns` are as a stroke's. Without them the points only follow the curve, and are no vertices of the drawing.
    `elements` works it out exactly, as track. A circle has none. An arc is not `directed`: it is always anticlockwise.
    """

    layer: str
    needs: frozenset[str]
    points: Points
    turns: Reals | None
    elements: Callable[[], list[Element]] | None
    directed: bool


class Writing(NamedTuple):
    """A line of text. `at` is the left end of its baseline, and `run` goes from there to the right end."""

    needs: frozenset[str]
    text: str
    at: complex
    run: complex
    height: float


@dataclass(frozen=True, eq=False)
class Linework:
    """Its own coordinates are the drawing's, in metres. `layers` says of each whether the file shows it.

    `units` is what had to be guessed about them, if anything.
    """

    curves: list[Curve]
    writings: list[Writing]
    layers: dict[str, bool]
    units: Assumed | None

    def shown_layers(self, underlay: Underlay) -> set[str]:
        on = {name for name, shown in self.layers.items() if shown or name in underlay.layers_on}
        return on.difference(underlay.layers_off)

    def showing(self, underlay: Underlay, wanted: set[str]) -> Underlay:
        """With just these layers on. It keeps only how that differs from the file."""
        off = tuple(name for name, shown in self.layers.items() if shown and name not in wanted)
        on = tuple(name for name, shown in self.layers.items() if not shown and name in wanted)
        return replace(underlay, layers_off=off, layers_on=on)


class LineSnap(NamedTuple):
    """A point of the `number`th curve that `linework` shows."""

    kind: Literal["end", "vertex", "line"]
    point: complex
    linework: "PlacedLinework"
    number: int

    @property
    def words(self) -> str:
        return f"Underlay {self.kind}, layer {self.linework.curves[self.number].layer}"


class PlacedLinework:
    """The layers that are on, in grid coordinates. There is a stroke for each curve."""

    def __init__(self, underlay: Underlay, source: Linework) -> None:
        self.underlay, self.source = underlay, source
        shown, origin, unit = source.shown_layers(underlay), underlay.origin, underlay.unit
        self.curves = [curve for curve in source.curves if curve.needs <= shown]
        self.strokes = [Stroke("underlay", origin + curve.points * unit, curve.turns) for curve in self.curves]
        self._sag = _SAG * underlay.scale
        flat = [
            stroke.flattened(self._sag) if stroke.turns is not None and stroke.turns.any() else stroke.points
            for stroke in cancellable(self.strokes)
        ]
        self.outline: Points = np.concatenate([np.empty(0, complex), *flat])
        owners = np.repeat(np.arange(len(flat)), [len(points) for points in flat])
        lines = shapely.linestrings(self.outline.real, self.outline.imag, indices=owners) if flat else []
        self._tree = shapely.STRtree(lines)
        self._writings = [
            each._replace(at=origin + each.at * unit, run=each.run * unit, height=each.height * underlay.scale)
            for each in source.writings
            if each.needs <= shown
        ]
        self._middles = np.array([each.at + each.run / 2 for each in self._writings], complex)
        self._widths = np.array([abs(each.run) for each in self._writings])
        self._heights = np.array([each.height for each in self._writings])

    def writings(self, view: View) -> list[Writing]:
        """Those that can be read in this view. Of a great many, the largest."""
        seen = view.shows(self._middles, (self._widths / 2 + self._heights) * view.scale)
        chosen = np.flatnonzero(seen & (self._heights * view.scale >= _LEGIBLE))
        return [self._writings[n] for n in chosen[np.argsort(-self._heights[chosen])[:_MOST_TEXTS]].tolist()]

    def near(self, point: complex, reach: float) -> list[int]:
        """The numbers of the curves that may come within `reach`."""
        return sorted(self._tree.query(shapely.Point(point.real, point.imag), "dwithin", reach + self._sag).tolist())

    def snaps(self, point: complex, reach: float, most: int = 12) -> Iterator[LineSnap]:
        """The nearest end or vertex, and the nearest point, of each of the closest curves, if within `reach`."""
        numbers = np.array(self.near(point, reach), np.intp)
        gaps = shapely.distance(self._tree.geometries[numbers], shapely.Point(point.real, point.imag))
        for number in numbers[np.argsort(gaps, kind="stable")[:most]].tolist():
            stroke, found = self.strokes[number], []
            if self.curves[number].elements:
                corners = stroke.points if stroke.turns is not None else stroke.points[[0, -1]]
                corner = complex(corners[np.abs(corners - point).argmin()])
                open_end = corner in (corners[0], corners[-1]) and corners[0] != corners[-1]
                found.append(LineSnap("end" if open_end else "vertex", corner, self, number))
            found.append(LineSnap("line", _nearest_on(stroke, point), self, number))
            yield from (snap for snap in found if abs(snap.point - point) <= reach)


def _nearest_on(stroke: Stroke, point: complex) -> complex:
    """On its true arcs."""
    starts, chords = stroke.points[:-1], np.diff(stroke.points)
    shares = ((point - starts) * chords.conj()).real / np.maximum(np.abs(chords) ** 2, 1e-18)
    feet = starts + chords * shares.clip(0, 1)
    if stroke.turns is not None and (bent := np.abs(stroke.turns) > 1e-7).any():
        halves = stroke.turns[bent] / 2
        centres = starts[bent] + chords[bent] * (0.5 + 0.5j / np.tan(halves))
        to_middles = (starts[bent] - centres) * np.exp(1j * halves)
        swings = np.angle((point - centres) * to_middles.conj()).clip(-np.abs(halves), np.abs(halves))
        feet[bent] = centres + to_middles * np.exp(1j * swings)
    return complex(feet[np.abs(feet - point).argmin()])
