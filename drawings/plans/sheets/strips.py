"""A plan cut into strips that fit a sheet, with match lines between them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from designer.geometry.curves import Points
from designer.geometry.track_index import TrackIndex
from designer.model.chainage import chainage_at, format_chainage
from designer.model.track import Position
from drawings.plans.arrangement import Diagram
from drawings.plans.composing.compose import compose
from drawings.plans.composing.marks import Mark, Text, path
from drawings.plans.composing.plan import Label, Plan, Stroke
from drawings.plans.composing.view import View, framing
from drawings.plans.sheets.unplaced import essential, listed, places, unplaced
from drawings.plans.sheets.working_sheets import DETAIL_SCALES, covering, nearest_place

SCALES = (500, 1000, 2000, 5000, 10_000, 20_000, 50_000)
SLACK = 70.0
"""Millimetres of a schematic's strip that are kept for its ends and for choosing where to cut."""
_MOST_SHEETS = 6
_OVERLAP = 14.0
_HEADROOM = 26.0


@dataclass(frozen=True)
class Strip:
    """`true` says that its view is of the ground, to scale."""

    caption: str
    view: View
    marks: list[Mark]
    true: bool


def schematic_strips(diagrams: list[Diagram], room: complex) -> tuple[list[Strip], list[str]]:
    """The strips, and in words each label that they have no room for."""
    strips, crowded_out, matches = [], [], 0
    for schematic, plan in diagrams:
        columns = schematic.columns
        drawn = np.concatenate([plan.marker_points, *(stroke.flattened(1, 4) for stroke in plan.strokes)])
        count = max(math.ceil(columns[-1] / (room.real - SLACK) - 1e-6), 1)
        busy = np.concatenate([columns, plan.marker_points.real])
        cuts = [min(-18.0, busy.min() - 8)]
        for number in range(1, count):
            near = columns[-1] * number / count + np.arange(-16, 17)
            cuts.append(float(near[np.abs(near[:, None] - busy).min(axis=1).argmax()]))
        cuts.append(max(columns[-1] + 18, busy.max() + 8))
        compositions = []
        for number, (left, right) in enumerate(pairwise(cuts)):
            heights = drawn.imag[(left <= drawn.real) & (drawn.real <= right)]
            low, high = heights.min() - _HEADROOM, heights.max() + _HEADROOM
            fit = min(1.0, room.imag / (high - low), room.real / (right - left))
            view = View(complex(left + right, low + high) / 2, fit, complex(right - left, high - low) * fit)
            inner = replace(view, size=view.size - 6j)
            compositions.append(compose(plan, inner, insist=True))
            marks, top = compositions[-1].marks, inner.size.imag
            if number:
                marks += [path("match", 0, 1j * top), Text("match", 0.5 + 1j * (top + 2), f"Match line {matches}", 2.6)]
            if number < count - 1:
                matches += 1
                words = Text("match", inner.size - 0.5 + 2j, f"Match line {matches}", 2.6, "right")
                marks += [path("match", inner.size.real, inner.size), words]
            part = f", part {number + 1} of {count}" * (count > 1)
            strips.append(Strip(schematic.tracks[0] + part, replace(view, size=view.size - 1j), marks, False))
        wanted = [label for label in plan.labels if label.layer not in ("chainage", "track-name")]
        wanted += [Label(each.layer, (each.text,), each.middle, 1j, 0) for each in plan.dimensions]
        crowded_out += listed(plan, unplaced(wanted, compositions))
    return strips, crowded_out


def scale_strips(
    index: TrackIndex, plan: Plan, size: complex, scale: int | None, a_sheet: int
) -> tuple[list[Strip], list[str]]:
    """Strips along all the track, then enlargements of whatever they have no room to name, then words for the rest."""
    for ratio in [scale] if scale else SCALES:
        runs = list(_following(index, size, 1000 / ratio))
        if len(runs) <= _MOST_SHEETS * a_sheet:
            break
    views = [view for view, _, _ in runs]
    ends = [end for _, *pair in runs for end in pair if 0 < end.distance < index.length(end.track)]
    matches = Plan()
    for number, end in enumerate(dict.fromkeys(ends), 1):
        pose, reach = index.pose(end), 0.02 * ratio
        showing = [n for n, view in enumerate(views) if view.shows(np.array([pose.point]))[0]]
        sheets = sorted({n // a_sheet + 1 for n in showing})
        words = (f"Match line {number}", f"sheet{'s' * (len(sheets) > 1)} {', '.join(map(str, sheets))}")
        matches.strokes.append(Stroke("match", np.array([pose.beside(reach), pose.beside(-reach)])))
        cut_off = any(views[n].shows(np.array([pose.point, pose.beside(reach)])).sum() == 1 for n in showing)
        for side in (1, -1) if cut_off else (1,):
            matches.labels.append(Label("match", words, pose.beside(side * reach), 1j * side * pose.tangent, 0))
    matched = plan + matches
    drawn = [compose(matched, view) for view in views]
    strips = [
        Strip(f"{first.track} {_chainage(index, first)} to {_chainage(index, last)}", view, composition.marks, True)
        for (view, first, last), composition in zip(runs, drawn, strict=True)
    ]
    unnamed = unplaced(essential(plan), drawn)
    for closer in (each for each in DETAIL_SCALES if each < ratio and index.names):
        views = list(covering(index, places(plan, unnamed), size, 1000 / closer))
        drawn = [compose(plan, view, insist=closer == DETAIL_SCALES[-1]) for view in views]
        for view, composition in zip(views, drawn, strict=True):
            place = nearest_place(index, view.centre)
            caption = f"Enlargement near {place.track} {_chainage(index, place)}"
            strips.append(Strip(caption, view, composition.marks, True))
        unnamed = unplaced(unnamed, drawn)
    return strips, listed(plan, unnamed)


def _chainage(index: TrackIndex, place: Position) -> str:
    return format_chainage(chainage_at(index.tracks[place.track], place.distance), 0)


def _following(index: TrackIndex, size: complex, scale: float) -> Iterator[tuple[View, Position, Position]]:
    """Views that between them hold every track, each turned so that its chainage rises to the right."""
    views: list[View] = []
    for track in sorted(index.names, key=lambda name: -index.length(name)):
        length = index.length(track)
        distances = np.append(np.arange(0, length - 1e-6, 5 / scale), length)
        points = index.centrelines[track].at(distances)[0]
        covered = np.zeros(len(points), bool)
        for view in views:
            covered |= view.shows(points, -_OVERLAP / 2)
        while not covered.all():
            first = max(int(covered.argmin()) - 1, 0)
            last = min(first + 1, len(points) - 1)
            while last + 1 < len(points) and not covered[last] and _fitted(points[first : last + 2], size, scale):
                last += 1
            view = _fitted(points[first : last + 1], size, scale) or View(points[first], scale, size)
            covered[first : last + 1] = True
            views.append(view)
            yield view, Position(track, float(distances[first])), Position(track, float(distances[last]))


def _fitted(points: Points, size: complex, scale: float) -> View | None:
    view = framing(points, size - 20j, complex(np.exp(-1j * np.angle(points[-1] - points[0]))), _OVERLAP, scale)
    return replace(view, size=size) if view.scale >= scale else None
