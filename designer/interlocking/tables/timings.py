"""How far off a train must be warned, and how long it may take to stop, from the speeds and the brakes."""

import math
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from designer.geometry.network import Leg
from designer.interlocking.tables.layout import Layout, Path, PointEnd
from designer.interlocking.tables.ways import BUFFERS, LONGEST, REPLACEMENT, SIGNALS, is_distant, is_stop_signal
from designer.model.equipment import DETECTION_LIMITS, Item
from designer.model.location import Location
from designer.model.track import Course
from designer.railway.braking import braking_before, trains
from designer.railway.braking_locations import braking_locations
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.settings import settings
from designer.railway.speeds import approach_speed, crossing_approach

_SPEED_REACH = _LEAST_APPROACH = 3000.0
_LONGEST_SECTION = 10_000.0
_STEP = 5.0
"""Seconds. A derived time is rounded up to this."""


class Stopping(NamedTuple):
    """The worst of each figure, in metres and seconds. `lowest_speed` is less than `speed` only if it is not known
    which trains come. `given` is false if no line speed is, so that one is assumed. `doubt` says why the brake table
    could not be used."""

    speed: float
    lowest_speed: float
    distance: float
    seconds: float
    given: bool
    doubt: str = ""


def stopping(design: Design, target: Course, item: Item | None = None) -> Stopping:
    """For a train that travels on `target` and must stop there, at `item` if one is given."""
    locations = braking_locations(design, item or target.position)
    unlike = {tuple((t.name, t.length) for t in trains(design, each)): each for each in locations}
    return _worst([_stopping_at(design, target, location) for location in unlike.values()])


def _stopping_at(design: Design, target: Course, location: Location) -> Stopping:
    figures, given = settings(design), approach_speed(design, target, _SPEED_REACH)
    speed = (given or figures["line_speed"]) / 3.6
    even = _from(speed, speed**2 / (2 * figures["deceleration"]), given is not None)
    if not trains(design, location):
        return even
    braking = braking_before(design, target, location)
    worst = braking.worst_known
    known = [_from(worst.speed / 3.6, worst.distance, True)] if worst and worst.speed and worst.distance else []
    return known[0] if known and braking.distance else _worst([even._replace(doubt=braking.reason), *known])


def _from(speed: float, distance: float, given: bool) -> Stopping:
    return Stopping(speed, speed, distance, 2 * distance / speed, given)


def _worst(every: list[Stopping]) -> Stopping:
    speeds, lowest, distances, seconds, given, doubts = zip(*every, strict=True)
    return Stopping(max(speeds), min(lowest), max(distances), max(seconds), all(given), max(doubts))


def _rounded_up(seconds: float) -> float:
    return math.ceil(round(seconds, 3) / _STEP) * _STEP


def sighted_from(design: Design, signal: Item) -> float:
    """A train that is nearer than this to a signal may be counting on its proceed aspect."""
    assert signal.course
    worst = stopping(design, signal.course, signal)
    return worst.distance + worst.speed * settings(design)["sighting_time"]


def _last_warning(layout: Layout, signal: Item) -> float:
    """How far back the furthest stop signal in rear is, or the furthest distant short of one."""
    assert signal.course
    reached = [0.0]

    def ends(leg: Leg) -> bool:
        for seen in layout.design.on(leg, "signal"):
            if seen.backing and seen.distance > 1:
                reached.append(seen.distance)
                if is_stop_signal(seen.item):
                    return True
        return False

    for _ in layout.network.walk(signal.course.turned(), LONGEST, ends):
        pass
    return max(reached)


def approaches_of(layout: Layout, signal: Item) -> list[Path]:
    """Each way back from a signal to the stop signal in rear. With none, it goes to where any distant is first seen,
    and at least as far as a train needs to stop."""
    assert signal.course
    design = layout.design
    seen_for = stopping(design, signal.course, signal).speed * settings(design)["sighting_time"]
    reach = max(_LEAST_APPROACH, sighted_from(design, signal), _last_warning(layout, signal) + seen_for)
    return list(
        layout.paths(signal.course.turned(), reach, lambda s: s.backing and is_stop_signal(s.item) and s.distance > 1)
    )


def approach_time(layout: Layout, signal: Item, shunt: bool) -> float:
    """Until a train at line speed that had a proceed aspect taken from it has stopped, or has run from the last signal
    that it saw into the route.

    A train comes slowly to a shunt signal if another signal has sent it there.
    """
    design = layout.design
    least = settings(design)["shunt_approach_locking" if shunt else "approach_locking"]
    if signal.course is None:
        return least
    least = max(least, _time_to_its_joint(design, signal.course))
    if shunt and not _is_met_at_speed(design, signal.course):
        return least
    worst = stopping(design, signal.course, signal)
    running = 0.0 if shunt else _last_warning(layout, signal) / worst.lowest_speed
    return max(least, _rounded_up(max(worst.seconds, running)) if worst.given else 0.0)


def _time_to_its_joint(design: Design, course: Course) -> float:
    """A slow train that could not stop at a signal is not seen to have passed it until it reaches the joint beyond."""
    figures = settings(design)
    gap = max((seen.distance for seen in design.first(course, REPLACEMENT, *DETECTION_LIMITS)), default=0.0)
    creep, unseen = figures["creep_speed"] / 3.6, gap + design.limits["joint_offset"].value
    return _rounded_up(creep / figures["deceleration"] + unseen / creep)


def _is_met_at_speed(design: Design, target: Course) -> bool:
    """Whether some line leads there from beyond the drawing, or from afar, with no signal on the way."""
    closed = set[Course]()

    def ends(leg: Leg) -> bool:
        for seen in design.on(leg, *SIGNALS, *BUFFERS):
            if seen.item.type in BUFFERS or (seen.backing and seen.distance > 1 and not is_distant(seen.item)):
                closed.add(leg.start)
        return leg.start in closed

    legs = list(design.network.walk(target.turned(), _LONGEST_SECTION, ends))
    return any(leg.start not in closed and leg.arrival not in design.network.exits for leg in legs)


def time_to_stand(design: Design, length: float, speed: float, target: Course, item: Item | None = None) -> float:
    """A train that is this long in `length` metres before `target` has stopped, or is slower than `speed` km/h."""
    worst, slowest = stopping(design, target, item), speed / 3.6
    return _rounded_up(length / slowest + slowest * worst.seconds / worst.lowest_speed)


def length_in(layout: Layout, path: Path, section: str) -> float:
    """How much of a path lies in one section."""
    named = next((each for each in layout.design.sections.all if each.name == section), None)
    parts = (
        run.shared(piece.track, *sorted((piece.start, piece.end)))
        for piece in (named.pieces if named else ())
        for run in path.runs
    )
    return sum(part[1] - part[0] for part in parts if part)


def derived_release(layout: Layout, path: Path, stop: Item) -> float:
    """Until a train that is wholly in the last section before a signal needs its overlap no more."""
    assert stop.course
    design, figures = layout.design, settings(layout.design)
    length = length_in(layout, path, layout.sections(path.runs)[-1])
    slowest = min(stop.train_speed or math.inf, figures["slowest_speed"])
    return max(figures["approach_locking"], time_to_stand(design, length, slowest, stop.course, stop))


def release_time(layout: Layout, path: Path, shunt: bool, has_overlap: bool) -> float:
    """How long a train must be in the last section of a route before the route lets go of all that it holds."""
    figures, last = settings(layout.design), layout.sections(path.runs)[-1:]
    if has_overlap and path.stop:
        usual = path.stop.overlap_release or derived_release(layout, path, path.stop)
    elif shunt:
        usual = figures["shunt_approach_locking"]
    else:
        usual = max(figures["approach_locking"], _stands_after(layout, path, figures["slowest_speed"]))
    # No section locks a frame, so only this keeps its key from someone ahead of a slow train.
    has_frame = any(layout.points[each.end.points].interlocked and each.end.section in last for each in path.passages)
    return max(usual, _stands_after(layout, path, figures["creep_speed"])) if has_frame else usual


def _stands_after(layout: Layout, path: Path, speed: float) -> float:
    """A train that is this long in the last section of a path has stopped, or is slower than `speed` km/h."""
    if not (sections := layout.sections(path.runs)):
        return 0.0
    end = Course(path.runs[-1].track, path.runs[-1].end, path.runs[-1].direction)
    return time_to_stand(layout.design, length_in(layout, path, sections[-1]), speed, end, path.stop)


def standing_time(layout: Layout, start: Course, section: str, speed: float) -> float:
    """For a train that is anywhere in a section, and is coming the other way from `start`."""
    return time_to_stand(layout.design, length_along(layout, start, section), speed, start.turned())


def length_along(layout: Layout, start: Course, section: str) -> float:
    """Of the longest way through a section that lies ahead."""
    ways = layout.paths(start, _LONGEST_SECTION, lambda seen: _has_left(layout, seen, section), DETECTION_LIMITS)
    return max((length_in(layout, way, section) for way in ways), default=0.0)


def approaches_to(layout: Layout, end: PointEnd) -> Iterator[tuple[Course, str]]:
    """The section next to the points on each side, with the course that leads out to it."""
    assert end.turnout
    starts = (layout.network.exits[end.turnout.through][:1], (end.turnout.through,), (end.turnout.branch,))
    for side, sections in zip(starts, layout.approaches(end), strict=True):
        yield from product(side, sections)


def _has_left(layout: Layout, seen: Sighting, section: str) -> bool:
    behind = layout.design.sections.at(Course(*seen.item.position, -seen.direction)).name
    return behind == section and seen.distance > REPLACEMENT


def standing_at_points(layout: Layout, end: PointEnd) -> float:
    """Until a train on any approach to self-restoring points must be at a stand (Arc 9022 §3.2.1)."""
    figures = settings(layout.design)
    times = (standing_time(layout, *approach, figures["creep_speed"]) for approach in approaches_to(layout, end))
    return max([figures["standing_time"], *times])


def warned_from(design: Design, crossing: Item, way: int) -> float:
    """How far out a level crossing's approach goes on that side: as typed, or else as its trains' speed needs."""
    return crossing.approach or crossing_approach(design, crossing, -way) or 0.0


def call_on_time(layout: Layout, signal: str, berth: str | None) -> float:
    """Until a train in the berth has been brought to a stand at the signal."""
    course = layout.design.items[signal].course
    assert course and berth
    return standing_time(layout, course.turned(), berth, settings(layout.design)["slowest_speed"])


def creeping_time(layout: Layout, path: Path, has_overlap: bool) -> float:
    """How much longer a train may go on creeping through the last section of a main route, once that is released."""
    to_stand = _stands_after(layout, path, settings(layout.design)["creep_speed"])
    return max(to_stand - release_time(layout, path, False, has_overlap), 0.0)
