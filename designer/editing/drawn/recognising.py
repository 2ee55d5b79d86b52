"""Working out what was meant by a track from how it lies: a loop, a siding, a crossover or a spur."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Literal

import numpy as np

from designer.editing.drawn.ends import end_poses, resting_on, room_ahead
from designer.editing.drawn.laying_out import Tracks, backward, elements_of, spur_arc
from designer.editing.drawn.leads import CLOSEST, size_of
from designer.editing.tracks import FREEHAND, portion, seams
from designer.errors import InputError
from designer.geometry.centreline import Centreline, centreline
from designer.geometry.network import LONGEST_CROSSOVER
from designer.model.intent import hosts_of, toes_of
from designer.model.project import Project
from designer.model.track import DOWN, Beside, Course, Derived, Intent, Link, Open, Spur, Toe, Track
from designer.model.turnout_sizes import NOMINAL, TurnoutSize, catalogue_name

LIKENESS = 0.25
"""A track that lies within this many metres of a nominal layout is taken for it."""
_PARALLEL = 0.005
_SAME_FIT = 0.02
_LEAD = 150.0


def recognised(
    project: Project, name: str, sizes: Sequence[TurnoutSize] = (), beside: str = ""
) -> tuple[Intent, float]:
    """Its intent, and how far the track lies from what that would lay. `sizes` and `beside` are worth trying."""
    track = project.track(name)
    tracks = {each.name: each for each in project.tracks}
    guests = dependants(project, name)
    others = [each for each in project.tracks if each.name not in guests]
    rests = [
        max(resting_on(end, others), key=lambda c: room_ahead(tracks[c.track], c), default=None)
        for end in end_poses(track)
    ]
    # An end that only carries another track on is no toe, and no derived track can keep to it.
    if any(rest and room_ahead(tracks[rest.track], rest) < 1 for rest in rests) and not isinstance(
        track.intent, Beside
    ):
        return FREEHAND, 0.0
    rests = [rest if rest and room_ahead(tracks[rest.track], rest) >= 1 else None for rest in rests]
    known = [*sizes, *map(size_of, toes_of(track.intent)), *_labelled(project)]
    toes = [rest and _toe(track, number, rest, tracks, known) for number, rest in enumerate(rests)]
    hosts = [track.intent.host] if isinstance(track.intent, Beside) else []
    hosts += [*(toe.track for toe in toes if toe), beside]
    for intent in _readings(track, toes, [n for n in dict.fromkeys(hosts) if n in tracks and n not in guests], tracks):
        try:
            if (gap := _gap(track, Centreline(elements_of(intent, tracks)))) <= LIKENESS:
                return intent, gap
        except InputError:
            continue
    return FREEHAND, 0.0


def dependants(project: Project, name: str) -> set[str]:
    """The track, and all that are drawn from it or from those."""
    found = {name}
    while more := {track.name for track in project.tracks if hosts_of(track.intent) & found} - found:
        found |= more
    return found


def _labelled(project: Project) -> list[TurnoutSize]:
    names = {item.size for item in project.items if item.type == "points"}
    return [NOMINAL[size] for name in sorted(names) if (size := catalogue_name(name))]


def _gap(track: Track, laid: Centreline) -> float:
    own = centreline(track)
    points = laid.at(np.union1d(laid.stations(0, laid.length), np.linspace(0, laid.length, 60)))[0].tolist()
    ends = (abs(laid.pose(one).point - own.pose(other).point) for one, other in ((0, 0), (laid.length, own.length)))
    return max(*(abs(own.foot(point)[1]) for point in points), *ends)


def _toe(track: Track, end: int, rest: Course, tracks: Tracks, known: list[TurnoutSize]) -> Toe:
    """Of the size whose arc and angle are nearest to those that are drawn."""
    own, host = centreline(track), centreline(tracks[rest.track])
    steps = np.arange(0, min(_LEAD, own.length), 1.0)
    angles = []
    for step in steps.tolist():
        pose = own.pose(own.length - step if end else step)
        angles.append(abs(math.remainder(pose.heading - host.pose(host.foot(pose.point)[0]).heading, math.pi)))
    # The arc ends where the angle first stops growing.
    last = next((n for n, (a, b) in enumerate(pairwise(angles)) if n > 3 and b - a < 1e-4), len(angles) - 1)
    radius = (last - 1) / max(angles[last - 1] - angles[0], 1e-9) if last > 1 else 0.0
    measured = TurnoutSize(
        round(min(max(radius, 30.0), 20_000.0), 1),
        round(min(max(1 / math.tan(max(angles[last], 1e-9)), 3.0), 100.0), 3),
    )

    def misfit(size: TurnoutSize) -> float:
        nominal = np.minimum(steps[: last + 1] / size.radius, size.angle)
        too_steep = (
            max(size.angle - angles[last], 0.0) if angles[min(last + 2, len(angles) - 1)] > angles[last] - 1e-4 else 0.0
        )
        return float(abs(np.cumsum(nominal - angles[: last + 1])).max()) + 20 * too_steep

    size = min((*known, measured), key=lambda each: max(misfit(each), _SAME_FIT))
    return Toe(rest.track, rest.distance, 1 if rest.direction == DOWN else -1, float(size.radius), float(size.rate))


def _readings(track: Track, toes: list[Toe | None], hosts: list[str], tracks: Tracks) -> Iterator[Derived]:
    first, last = toes
    if first and last and first.track != last.track and track.length <= LONGEST_CROSSOVER:
        yield Link(first, last.track)
    for host in hosts:
        if beside := _beside(track, toes, tracks[host]):
            yield beside
    if (toe := first or last) and not (first and last):
        outward = track if first else Track(track.name, tuple(backward(track.elements)))
        far = centreline(outward).pose(toe.radius / toe.rate).point
        hand: Literal[1, -1] = 1 if centreline(tracks[toe.track]).foot(far)[1].imag * toe.direction > 0 else -1
        try:
            arc = sum(element.length for element in spur_arc(toe, hand, tracks[toe.track]))
            yield Spur(toe, hand, portion(outward, arc, outward.length).elements, turned=not first)
        except InputError:
            return


def _beside(track: Track, toes: list[Toe | None], host: Track) -> Beside | None:
    """By its longest run of elements that keep one distance from the host."""
    own, line, edges = centreline(track), centreline(host), seams(track)

    def offset(start: float, end: float) -> float | None:
        feet = [line.foot(own.pose(each).point)[1] for each in np.linspace(start, end, 5).tolist()]
        even = all(abs(foot - 1j * feet[0].imag) < _PARALLEL for foot in feet)
        return round(feet[2].imag, 3) if even and abs(feet[2]) >= CLOSEST - _PARALLEL and end - start > 0 else None

    parts = [(start, end, offset(start, end)) for start, end in pairwise(edges)]
    bodies = [list(run) for is_even, run in groupby(parts, lambda part: part[2] is not None) if is_even]
    body = max(bodies, key=lambda run: run[-1][1] - run[0][0], default=None)
    if body is None:
        return None
    start, end, across = body[0][0], body[-1][1], max(body, key=lambda part: part[1] - part[0])[2] or 0.0
    first, last = (line.foot(own.pose(each).point)[0] for each in (start, end))
    before = tuple(backward(portion(track, 0.0, start).elements)) if start > 0.1 else ()
    after = portion(track, end, own.length).elements if own.length - end > 0.1 else ()
    ends = toes[0] or Open(first, before), toes[1] or Open(last, after)
    return Beside(host.name, across, *ends) if first < last else Beside(host.name, across, *ends[::-1], turned=True)
