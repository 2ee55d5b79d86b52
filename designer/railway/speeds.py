"""Line speeds, in km/h, and the distances that follow from a speed and a time.

A `speed` item holds from where a train passes it until the next, through every turnout and join. Where lines meet,
the higher speed carries on. A train that has passed none takes the speed of a both-ways item that it is coming to, or
else the `line_speed` that the project's settings give.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from designer.geometry.network import SAME_PLACE, Leg, Network
from designer.model.equipment import Item
from designer.model.track import DOWN, UP, Course
from designer.railway.design import Design
from designer.railway.reads import derived
from designer.railway.settings import settings

_BLANK = math.inf
"""The speed of an item that gives none. It outranks any that it meets, since it might be higher."""
_Steps = dict[tuple[str, int], tuple[list[float], list[float | None]]]
"""By track and direction: the places where the speed may change, in the order passed, and the speed from each."""


class _Speeds(NamedTuple):
    passed: _Steps
    both_ways: _Steps
    otherwise: float | None


class Stretch(NamedTuple):
    """Part of a walk back from a place, in metres from there, with the speed of trains that come toward it."""

    near: float
    far: float
    speed: float | None


def has_speeds(design: Design) -> bool:
    return _speeds(design) is not None


def line_speed(design: Design, course: Course) -> float | None:
    """For a train travelling on that course. At a `speed` item itself, it is that item's."""
    speeds = _speeds(design)
    return _speed_at(speeds, course) if speeds else None


def approach_speed(design: Design, course: Course, reach: float) -> float | None:
    """The highest on any path within `reach` in rear."""
    return max((each.speed for each in _in_rear(design, course, reach) if each.speed), default=None)


def speed_bound(design: Design, course: Course, reach: float) -> float | None:
    """As `approach_speed`, with the project's highest speed for any stretch that has none."""
    return max((each.speed or highest_speed(design) for each in _in_rear(design, course, reach)), default=None)


def crossing_approach(design: Design, crossing: Item, direction: int) -> float | None:
    """The length that the approach for trains running in `direction` needs, to give the warning time."""
    return _run_in(design, Course(*crossing.position, direction), "warning_time")


def sighting_needed(design: Design, course: Course) -> float | None:
    """How far off a train on that course must see what stands there, to have it in view for the sighting time."""
    return _run_in(design, course, "sighting_time")


def _run_in(design: Design, course: Course, setting: str) -> float | None:
    """The distance run in that time, at the highest speed that is allowed anywhere in that distance.

    It is None if part of that distance, on the course's own line, has no speed.
    """
    if not has_speeds(design):
        return None
    per_speed = settings(design)[setting] / 3.6
    behind = _in_rear(design, course, highest_speed(design) * per_speed)
    speeds = [each.speed for each in behind if each.speed and each.near < each.speed * per_speed]
    if not (speed := max(speeds, default=line_speed(design, course))):
        return None
    own = design.laid.lines.line(course.turned(), speed * per_speed)
    return speed * per_speed if all(each.speed for leg in own for each in stretches(design, leg)) else None


def stretches(design: Design, behind: Leg) -> list[Stretch]:
    """Along a leg that is walked against the trains, nearest first."""
    (track, start, way), speeds = behind.start, _speeds(design)
    if not speeds:
        return [Stretch(behind.travelled, behind.total, None)]
    cuts = {behind.travelled, behind.total}
    for steps, direction in ((speeds.passed, -way), (speeds.both_ways, way)):
        places = steps.get((track, direction), ([], []))[0]
        low, high = sorted((start * direction, behind.end * direction))
        cuts.update(behind.to(at * direction) for at in places[bisect_right(places, low) : bisect_left(places, high)])
    return [
        Stretch(near, far, _speed_at(speeds, Course(track, behind.at((near + far) / 2), -way)))
        for near, far in pairwise(sorted(cuts))
        if far - near > 2 * SAME_PLACE
    ]


def _in_rear(design: Design, course: Course, reach: float) -> Iterator[Stretch]:
    if has_speeds(design):
        for leg in design.network.walk(course.turned(), max(reach, 10 * SAME_PLACE)):
            yield from stretches(design, leg)


def _speed_at(speeds: _Speeds, course: Course) -> float | None:
    speed = _step_at(speeds.passed, course) or _step_at(speeds.both_ways, course.turned()) or speeds.otherwise
    return None if speed == _BLANK else speed


def _step_at(steps: _Steps, course: Course) -> float | None:
    places, speeds = steps.get((course.track, course.direction), ([], []))
    place = bisect_right(places, course.distance * course.direction + SAME_PLACE / 2)
    return speeds[place - 1] if place else None


@derived
def highest_speed(design: Design) -> float:
    """Anywhere in the project."""
    given = [item.speed for item in design.all("speed")] + [row.line_speed for row in design.all("settings")]
    return max(filter(None, given), default=0.0)


@derived
def _speeds(design: Design) -> _Speeds | None:
    items, otherwise = design.all("speed"), next((row.line_speed for row in design.all("settings")), None)
    if not items and otherwise is None:
        return None
    lines = design.laid.unswitched
    return _Speeds(_carried(lines, items), _carried(lines, [i for i in items if i.course is None]), otherwise)


def _marks(network: Network, items: Sequence[Item]) -> dict[Course, float]:
    """Where each speed starts. One at a toe is for both legs, unless it stands on the branch or that has its own."""
    own, shared = dict[Course, float](), dict[Course, float]()
    for item in items:
        for course in [item.course] if item.course else [Course(*item.position, way) for way in (DOWN, UP)]:
            leaving, arriving = (
                network.leg(c, 0.0, 2 * SAME_PLACE, None, False).arrival for c in (course.turned(), course)
            )
            start, onward = course, network.exits.get(arriving, ())
            if leaving in network.exits:
                start, onward = leaving, onward or next((network.exits[port] for port in network.exits[leaving]), ())
            own[start] = max(own.get(start, 0.0), item.speed or _BLANK)
            for port in () if {leaving, arriving} & network.branching.keys() else onward:
                shared[port] = max(shared.get(port, 0.0), item.speed or _BLANK)
    return shared | own


def _carried(network: Network, items: Sequence[Item]) -> _Steps:
    if not items:
        return {}
    marks = _marks(network, items)
    legs = {port: network.leg(port, 0.0, math.inf, None, True) for port in (*network.exits, *network.loose_ends)}
    marked = _steps(dict(marks))
    last: dict[Course, float] = {}
    for port, leg in legs.items():
        places, speeds = marked.get((port.track, port.direction), ([], []))
        place = bisect_right(places, leg.end * port.direction + SAME_PLACE)
        if place and places[place - 1] >= port.distance * port.direction - SAME_PLACE:
            last[port] = speeds[place - 1] or _BLANK

    # A speed on a side road says nothing of the line that it joins, if that has none of its own.
    known, waiting = set[Course](), list(last)
    while waiting:
        arrival = legs[waiting.pop()].arrival
        for port in network.exits.get(arrival, ()):
            if port not in known and network.exits[port][0] == arrival:
                known.add(port)
                waiting += [] if port in last else [port]

    entering: dict[Course, float | None] = dict.fromkeys(legs)
    for source in sorted(last, key=lambda port: -last[port]):
        waiting = [source]
        while waiting:
            for port in network.exits.get(legs[waiting.pop()].arrival, ()):
                if port in known and entering[port] is None:
                    entering[port] = last[source]
                    waiting += [] if port in last else [port]
    return _steps(entering | marks)


def _steps(starts: dict[Course, float | None]) -> _Steps:
    steps: _Steps = {}
    for course in sorted(starts, key=lambda course: course.distance * course.direction):
        places, speeds = steps.setdefault((course.track, course.direction), ([], []))
        places.append(course.distance * course.direction)
        speeds.append(starts[course])
    return steps
