"""The part of a large plan that one view can show, so that composing it costs no more than a small plan does."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from designer.geometry.curves import Indices, Points, Reals
from drawings.plans.composing.compose import BLEED, SMOOTHNESS
from drawings.plans.composing.plan import ALL_LAYERS, DETAIL_FROM, Marker, Plan, Stroke
from drawings.plans.composing.view import View

_CODES = {name: code for code, name in enumerate(ALL_LAYERS)}
_SPECK = 0.5
"""Millimetres. Strokes smaller than this cannot be told from another of their layer in the same place."""
CROWD, ELBOW_ROOM = 200, 2.0
"""Of more symbols than this, only one of each layer is tried in each square of so many millimetres."""
_LONG = 40
"""A stroke of more points is cut to the view before it is flattened."""


def _codes(primitives: Iterable[Stroke | Marker]) -> Indices:
    return np.array([_CODES[each.layer] for each in primitives], np.intp)


def _reach(chords: Reals, turns: Reals) -> Reals:
    """How far each arc strays from its chord."""
    return chords / 2 * np.tan(np.abs(turns) / 4)


def _circles(strokes: list[Stroke]) -> tuple[Points, Reals]:
    """The centre and radius of a circle around each."""
    if not strokes:
        return np.empty(0, complex), np.empty(0)
    counts = np.array([len(stroke.points) for stroke in strokes])
    starts, points = np.cumsum(counts) - counts, np.concatenate([stroke.points for stroke in strokes])
    curved = np.repeat([stroke.turns is not None for stroke in strokes], counts)
    curved[starts + counts - 1] = False
    turns = np.zeros(len(points))
    turns[curved] = np.concatenate([[], *(stroke.turns for stroke in strokes if stroke.turns is not None)])
    bulges = np.maximum.reduceat(_reach(np.abs(np.diff(points, append=0)), turns), starts)
    low, high = (
        f.reduceat(points.real, starts) + 1j * f.reduceat(points.imag, starts) for f in (np.minimum, np.maximum)
    )
    return (low + high) / 2, np.abs(high - low) / 2 + bulges


def firsts(paper: Points, size: float, codes: Indices | int = 0) -> Indices:
    """Which points, on or near the paper, are the first of their code in their square of this size."""
    across, up = (np.floor(axis / size).astype(np.int64) for axis in (paper.real, paper.imag))
    return np.sort(np.unique((across * 2**20 + up) * len(_CODES) + codes, return_index=True)[1])


def pieces(stroke: Stroke, view: View) -> Iterator[Stroke]:
    """The parts that may be on the paper, flattened for it."""
    points, turns, spans = stroke.points, stroke.turns, [[0, len(stroke.points)]]
    if len(points) > _LONG and not stroke.filled:
        chords = np.abs(np.diff(points))
        radii = chords / 2 + (0 if turns is None else _reach(chords, turns))
        near = view.shows((points[:-1] + points[1:]) / 2, BLEED + radii * view.scale)
        spans = np.flatnonzero(np.diff(near, prepend=False, append=False)).reshape(-1, 2).tolist()
    for first, last in spans:
        part = Stroke(stroke.layer, points[first : last + 1], None if turns is None else turns[first:last])
        yield Stroke(stroke.layer, part.flattened(SMOOTHNESS / view.scale), filled=stroke.filled)


class Indexed(NamedTuple):
    """A finished plan, with arrays that have a row for each of its strokes, markers, labels or dimensions."""

    plan: Plan
    centres: Points
    radii: Reals
    stroke_codes: Indices
    greatest_scales: Reals
    stroke_scales: Reals
    marker_scales: Reals
    label_scales: Reals
    marker_codes: Indices
    marker_points: Points
    label_points: Points
    middles: Points
    lengths: Reals

    @staticmethod
    def of(plan: Plan) -> "Indexed":
        return Indexed(
            plan,
            *_circles(plan.strokes),
            _codes(plan.strokes),
            *plan.scales,
            _codes(plan.markers),
            plan.marker_points,
            plan.label_points,
            np.array([dimension.middle for dimension in plan.dimensions], complex),
            np.array([abs(dimension.end - dimension.start) for dimension in plan.dimensions]),
        )

    def points_of(self, layer: str) -> Points:
        """Where the markers of a layer are."""
        return np.compress(self.marker_codes == _CODES[layer], self.marker_points)

    def excerpt(self, view: View, hidden: Collection[str] = ()) -> Plan:
        plan, shown = self.plan, np.array([layer not in hidden for layer in _CODES])
        chosen = np.flatnonzero((self.marker_scales <= view.scale) & shown[self.marker_codes])
        chosen = chosen[view.shows(self.marker_points[chosen], BLEED)]
        if view.scale < DETAIL_FROM and len(chosen) > CROWD:
            chosen = chosen[firsts(view.paper(self.marker_points[chosen]), ELBOW_ROOM, self.marker_codes[chosen])]
        markers = [plan.markers[n] for n in chosen.tolist()]
        items = {"", *(marker.item for marker in markers)}
        chosen = np.flatnonzero((self.label_scales <= view.scale) & view.shows(self.label_points))
        labels = [label for n in chosen.tolist() if (label := plan.labels[n]).item in items]
        legible = (view.scale >= DETAIL_FROM) | (self.lengths * view.scale > _SPECK)
        dimensions = [plan.dimensions[n] for n in np.flatnonzero(legible & view.shows(self.middles, BLEED))]
        return Plan(list(self._strokes(view, shown)), markers, labels, dimensions, plan.annotations)

    def _strokes(self, view: View, shown: np.ndarray) -> Iterator[Stroke]:
        radii = self.radii * view.scale
        wanted = (self.stroke_scales <= view.scale) & (view.scale < self.greatest_scales) & shown[self.stroke_codes]
        wanted &= view.shows(self.centres, radii + 1)
        small = 2 * radii < _SPECK
        specks = np.flatnonzero(wanted & small)
        specks = specks[firsts(view.paper(self.centres[specks]), _SPECK, self.stroke_codes[specks])]
        for number in np.flatnonzero(wanted & ~small).tolist():
            yield from pieces(self.plan.strokes[number], view)
        for stroke in (self.plan.strokes[number] for number in specks.tolist()):
            yield Stroke(stroke.layer, stroke.points)


EMPTY = Indexed.of(Plan())
