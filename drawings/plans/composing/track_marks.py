"""A track as a plan shows it: rails, centreline, chainage and name."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from designer.geometry.centreline import centreline
from designer.geometry.curves import sharpest_curvature, states
from designer.geometry.track_index import TrackIndex
from designer.model.chainage import format_chainage, runs
from designer.model.track import Arc, Course, Element, Line, Position, Track
from designer.railway.design import Design
from drawings.plans.composing.plan import DETAIL_FROM, Label, Marker, Plan, Stroke

RAILS_FROM = 0.25
"""Below this scale two rails would print as one blot, so a single line stands for them."""
_TRANSITION_ERROR = 0.00002
_NAME_EVERY = 400.0


def element_stroke(layer: str, element: Element, offset: float = 0.0, least_scale: float = 0.0) -> Stroke:
    """A line or an arc exactly, and a transition as short arcs."""
    count = max(math.ceil(sharpest_curvature(element) * element.length / math.pi), 1)
    if not isinstance(element, Line | Arc):
        # An arc strays from a transition of length l and curvature rate c by c·l³ / (72·√3).
        rate = 2 * sharpest_curvature(element) / element.length
        count = max(math.ceil(element.length * (rate / (125 * _TRANSITION_ERROR)) ** (1 / 3)), 1)
    points, headings, _ = states(element, np.linspace(0, element.length, count + 1))
    return Stroke(layer, points + 1j * offset * np.exp(1j * headings), np.diff(headings), least_scale=least_scale)


def track_stroke(layer: str, elements: Iterable[Element], least_scale: float = 0.0) -> Stroke:
    parts = [element_stroke(layer, element) for element in elements]
    points = np.concatenate([*(part.points[:-1] for part in parts), parts[-1].points[-1:]])
    turns = np.concatenate([part.turns for part in parts if part.turns is not None])
    return Stroke(layer, points, turns, least_scale=least_scale)


@lru_cache(maxsize=4096)
def track_line(track: Track) -> Stroke:
    return track_stroke("centreline", track.elements, DETAIL_FROM)


@lru_cache(maxsize=4096)
def track_plan(track: Track) -> Plan:
    line, whole = centreline(track), track_line(track)
    plan = Plan([whole, Stroke("rail", whole.points, whole.turns, greatest_scale=RAILS_FROM)])
    for element in track.elements:
        plan.strokes += [element_stroke("rail", element, side * track.gauge / 2, RAILS_FROM) for side in (1, -1)]

    for number, run in enumerate(runs(track)):
        for hundreds in range(math.ceil(run.chainage / 100), math.floor(run.end_chainage / 100) + 1):
            pose = line.pose(run.start + hundreds * 100 - run.chainage)
            every = next(step for step in (100_000, 10_000, 1000, 500, 100) if hundreds * 100 % step == 0)
            least = max(18 / every, 25 / line.length)
            plan.markers.append(Marker("chainage", "tick", pose.point, pose.tangent, least_scale=least))
            text = (format_chainage(hundreds * 100, 0),)
            plan.labels.append(Label("chainage", text, pose.point, -1j * pose.tangent, 7, least_scale=least))
        if number:
            pose, back = line.pose(run.start), runs(track)[number - 1].end_chainage
            plan.markers.append(Marker("chainage", "tick", pose.point, pose.tangent))
            words = (f"{format_chainage(back)} = {format_chainage(run.chainage)}",)
            plan.labels.append(Label("chainage", words, pose.point, -1j * pose.tangent, 5))

    count = max(round(line.length / _NAME_EVERY), 1)
    for number in range(count):
        pose = line.pose(line.length * (number + 0.45) / count)
        least = 12 / line.length if number == count // 2 else 150 / _NAME_EVERY
        name = Label("track-name", (track.name,), pose.point, 1j * pose.tangent, 5, bold=True, least_scale=least)
        plan.labels.append(name)
    return plan


def band(
    layer: str, index: TrackIndex, track: str, ends: tuple[float, float], half_width: float, filled: bool
) -> Stroke:
    """The outline of part of a track."""
    line = index.centrelines[track]
    points, tangents = line.at(line.stations(*sorted(ends)))
    left, right = points + 1j * half_width * tangents, points - 1j * half_width * tangents
    return Stroke(layer, np.concatenate([left, right[::-1], left[:1]]), filled=filled, least_scale=RAILS_FROM)


def crowded(design: Design, own: Position | Course, point: complex) -> bool:
    """Whether another track passes close to `point`."""
    return any(foot.position.track != own.track for foot in design.index.near(point, 2.6))
