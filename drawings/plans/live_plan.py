"""The to-scale plan of a project that is being edited. Only what an edit touches is drawn again."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from designer.cancellation import cancellable
from designer.editing.snaps import Snap, snaps
from designer.geometry.curves import Points
from designer.model.equipment import Item
from designer.model.notes import anchors_of
from designer.model.track import Track
from designer.railway.design import Design
from designer.railway.note_places import spot_of
from designer.rules.checking.finding import Finding
from designer.rules.checking.report import Report
from drawings.plans.composing.excerpt import EMPTY, Indexed
from drawings.plans.composing.finding_marks import dimensioned, finding_dimension, finding_flags, flagged
from drawings.plans.composing.note_marks import annotation
from drawings.plans.composing.plan import Annotation, Dimension, Label, Marker, Plan
from drawings.plans.composing.straightening import Straightening
from drawings.plans.composing.track_marks import track_line, track_plan
from drawings.plans.scale_plan import clearance_plan, item_marks

_Source = TypeVar("_Source")
_BLOCK = 256
_INFLUENCE = 1200.0
"""Metres within which a track can change how an item is drawn: by crowding it, or by giving its turnout a hand."""


@dataclass(frozen=True)
class Drawn:
    """`parts` together are the plan. `errors` is where its errors are.

    `snap_points` is where `snaps` are, and `finding_points` where `findings` are, each of which has a flag.
    """

    parts: tuple[Indexed, ...]
    errors: Points
    snaps: list[Snap]
    snap_points: Points
    findings: list[Finding]
    finding_points: Points

    def places(self, items: Collection[str]) -> Points:
        """Where the symbols of these items are."""
        return np.array([m.at for part in self.parts for m in part.plan.markers if m.item in items], complex)


NOTHING = Drawn((), np.empty(0, complex), [], np.empty(0, complex), [], np.empty(0, complex))


class _Row(NamedTuple):
    """`at` is on the grid, whereas the marker and label may be straightened."""

    item: Item
    at: complex
    marker: Marker
    label: Label


class _Blocks(Generic[_Source]):
    """The plan of a long list. A block of it that is as it was is not looked at again."""

    def __init__(self) -> None:
        self._blocks: dict[int, tuple[Sequence[_Source], Indexed]] = {}

    def drawn(self, sources: Sequence[_Source], draw: Callable[[Sequence[_Source]], Plan]) -> Indexed:
        starts = range(0, len(sources), _BLOCK)
        for start in cancellable(starts):
            block = sources[start : start + _BLOCK]
            if start not in self._blocks or self._blocks[start][0] != block:
                self._blocks[start] = block, Indexed.of(draw(block))
        return Indexed.joined(self._blocks[start][1] for start in starts)


class Planner:
    """For one thread at a time. What it returns is never changed."""

    def __init__(self, straightening: Straightening | None = None) -> None:
        self.straightening = straightening
        self._tracks: tuple[Track, ...] = ()
        self._track_plans: dict[Track, Plan] = {}
        self._ground = self._clearances = EMPTY
        self._clearances_of: object = None
        self._snaps, self._snap_points = NOTHING.snaps, NOTHING.snap_points
        self._rows: dict[str, _Row] = {}
        self._dimensions: dict[object, Dimension | None] = {}
        self._annotations: dict[object, Annotation] = {}
        self._items, self._offsets = _Blocks[Item](), _Blocks[Finding]()

    def draw(self, design: Design, report: Report) -> Drawn:
        if design.project.tracks != self._tracks:
            self._draw_tracks(design.project.tracks)
        self._draw_clearances(design)
        findings = flagged(report)
        points = np.array([design.index.point(finding.place) for finding in findings if finding.place], complex)
        points = self.straightening.forward(points) if self.straightening else points
        flags = Indexed.of(finding_flags(findings, points))
        items = self._items.drawn(design.project.items, partial(self._draw_items, design))
        offsets = self._offsets.drawn(dimensioned(report), partial(self._draw_offsets, design))
        parts = (self._ground, self._clearances, items, offsets, flags, self._draw_notes(design))
        return Drawn(parts, flags.points_of("error"), self._snaps, self._snap_points, findings, points)

    def _draw_notes(self, design: Design) -> Indexed:
        known, self._annotations = self._annotations, {}
        for note in cancellable(design.project.notes):
            key = note, design.network, *(spot_of(design, anchor) for anchor in anchors_of(note).values())
            if key not in known:
                known[key] = self._shown(Plan(annotations=[annotation(design, note)])).annotations[0]
            self._annotations[key] = known[key]
        return Indexed.of(Plan(annotations=list(self._annotations.values())))

    def _shown(self, plan: Plan) -> Plan:
        return self.straightening.of(plan) if self.straightening else plan

    def _draw_tracks(self, tracks: tuple[Track, ...]) -> None:
        self._forget_near(set(tracks).symmetric_difference(self._tracks))
        plans = {track: self._track_plans.get(track) or self._shown(track_plan(track)) for track in tracks}
        self._tracks, self._track_plans, self._dimensions = tracks, plans, {}
        self._items, self._offsets = _Blocks(), _Blocks()
        self._ground, self._clearances_of = Indexed.of(Plan.joined(plans.values())), None

    def _forget_near(self, tracks: Iterable[Track]) -> None:
        rows = list(self._rows.values())
        places, near = np.array([row.at for row in rows], complex), np.zeros(len(rows), bool)
        for points in (track_line(track).flattened(10.0) for track in tracks if rows):
            middle = points.mean()
            near |= np.abs(places - middle) < np.abs(points - middle).max() + _INFLUENCE
        self._rows = {row.item.id: row for row, lost in zip(rows, near.tolist(), strict=True) if not lost}

    def _draw_clearances(self, design: Design) -> None:
        sources = (design.clearances, design.limits, design.turnout_ids, design.turnout_of)
        if sources != self._clearances_of:
            self._clearances, self._snaps = Indexed.of(self._shown(clearance_plan(design))), snaps(design)
            points = np.array([design.index.point(snap.position) for snap in self._snaps], complex)
            self._snap_points = self.straightening.forward(points) if self.straightening else points
        self._clearances_of = sources

    def _draw_items(self, design: Design, block: Sequence[Item]) -> Plan:
        items, rows = [item for item in block if item.track], self._rows
        fresh = [item for item in items if item.id not in rows or rows[item.id].item is not item]
        marks = [item_marks(design, item) for item in fresh]
        shown = self._shown(Plan([], [marker for marker, _ in marks], [label for _, label in marks]))
        for item, (true, _), marker, label in zip(fresh, marks, shown.markers, shown.labels, strict=True):
            rows[item.id] = _Row(item, true.at, marker, label)
        wanted = [rows[item.id] for item in items]
        return Plan([], [row.marker for row in wanted], [row.label for row in wanted])

    def _draw_offsets(self, design: Design, block: Sequence[Finding]) -> Plan:
        findings, known = [((f.place, f.datum, f.measured, f.severity), f) for f in block], self._dimensions
        fresh = {key: finding_dimension(design, finding) for key, finding in findings if key not in known}
        shown = iter(self._shown(Plan(dimensions=list(filter(None, fresh.values())))).dimensions)
        known.update({key: dimension and next(shown) for key, dimension in fresh.items()})
        return Plan(dimensions=list(filter(None, (known[key] for key, _ in findings))))
