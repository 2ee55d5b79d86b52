"""Dropping parallel tracks, turnouts, crossovers and diamonds onto track."""

import cmath
import math

from msgspec.structs import replace

from designer.editing.drawn.change import surroundings
from designer.editing.drawn.fit import require_room
from designer.editing.drawn.laying_out import backward, elements_of
from designer.editing.drawn.leads import CENTRES, FURTHEST, STUB, lead_length, reaching, shape
from designer.editing.drawn.locks import require_drawn
from designer.editing.drawn.recognising import recognised
from designer.editing.drawn.relaid import onto
from designer.editing.items import free_id
from designer.editing.neighbourhood import circle_of, circle_round
from designer.editing.shapes import parallel
from designer.editing.tracks import extended, trimmed, with_new_track
from designer.errors import InputError
from designer.geometry.centreline import centreline
from designer.geometry.curves import Pose, element_from, end_of
from designer.geometry.junctions import ends_of
from designer.geometry.track_index import Foot
from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.model.project import Project
from designer.model.track import DOWN, UP, Beside, Course, Derived, Link, Open, Position, Spur, Toe
from designer.model.turnout_sizes import TurnoutSize
from designer.railway.design import Design
from designer.railway.ownership import nearest_location

_JOIN_REACH = 250.0


def _toe(course: Course, size: TurnoutSize) -> Toe:
    return Toe(*course.position, 1 if course.direction == DOWN else -1, float(size.radius), float(size.rate))


def with_drawn_track(project: Project, name: str, intent: Derived, host: str) -> Project:
    """It comes last. Its chainage agrees with its host's at its toe, or else at its start."""
    elements = elements_of(intent, {track.name: track for track in project.tracks})
    length, along = sum(element.length for element in elements), onto(project.track(host))
    toe_is_last = (
        isinstance(intent.up, Open) and isinstance(intent.down, Toe) if isinstance(intent, Beside) else intent.turned
    )
    start = along(end_of(elements[-1]).point) - length if toe_is_last else along(elements[0].start)
    return with_new_track(project, name, elements, Position(host, start), intent)


def with_parallel(project: Project, name: str, host: str, first: float, last: float, offset: float) -> Project:
    """`offset` is to the left of Down."""
    return with_drawn_track(project, name, Beside(host, offset, Open(first), Open(last)), host)


def _points(design: Design, toe: Position, size_name: str, end: str = "") -> Item:
    item = Item(free_id(design.items, "") + end, "points", location=nearest_location(design, toe))
    return item.at(toe).with_details(size=size_name)


def _fitting(before: Project, after: Project) -> Project:
    """`after`, unless its new turnout would cut through other track or lie in another turnout."""
    new_turnouts = len(after.items) - len(before.items)
    circle = circle_round(circle_of(new) for new in after.tracks if all(new is not old for old in before.tracks))
    require_room(surroundings(before, circle).design, surroundings(after, circle).design, new_turnouts)
    return after


def _neighbour(design: Design, toe: Course, hand: int, square: bool) -> list[Foot]:
    """Tracks alongside on that hand, nearest first. Unless `square`, one that ends short of here counts too."""
    pose, found = design.index.pose(toe), []
    for foot in design.index.near(pose.point, FURTHEST if square else _JOIN_REACH, apart_from=toe.position):
        other = design.index.pose(foot.position)
        along, local = design.index.centrelines[toe.track].foot(other.point)
        skew = math.remainder(other.heading - design.index.pose(Position(toe.track, along)).heading, math.pi)
        if 2 < local.imag * toe.direction * hand < FURTHEST and abs(skew) < 0.1:
            found.append(foot)
    return [foot for foot in found if not square or abs(foot.offset.real) < 0.01]


def with_turnout(
    design: Design, toe: Course, hand: int, size: TurnoutSize, size_name: str, centres: float | None = CENTRES
) -> Project:
    """A turnout with its points item. `hand` is 1 for left and -1 for right, seen from the toe.

    If a parallel track on that hand has a free end nearby, it is cut back or run on to become the branch. Otherwise
    the branch is a new track, which comes parallel at `centres` or, without them, carries on at the crossing angle.
    """
    points, drawn = _points(design, toe.position, size_name), _toe(toe, size)
    for foot in _neighbour(design, toe, hand, square=False):
        if project := _joined(design, drawn, size, foot.position.track):
            return _fitting(design.project, project.with_items([points]))
    intent: Derived
    if centres is None:
        tail = tuple(shape(size, 2 * CENTRES, returning=False)[1:])
        intent = Spur(drawn, 1 if hand > 0 else -1, tail, turned=toe.direction == UP)
    else:
        room = design.index.length(toe.track) - toe.distance if toe.direction == DOWN else toe.distance
        lead = lead_length(size, centres)
        if room < lead + 1:
            raise InputError(f"it needs {metres(lead + 1)} of {toe.track} ahead of the toe")
        end = Open(toe.distance + toe.direction * min(lead + STUB, room))
        up, down = (drawn, end) if toe.direction == DOWN else (end, drawn)
        intent = Beside(toe.track, hand * toe.direction * centres, up, down)
    return _fitting(design.project, with_drawn_track(design.project, "Branch", intent, toe.track).with_items([points]))


def _joined(design: Design, toe: Toe, size: TurnoutSize, other: str) -> Project | None:
    host, line = design.index.centrelines[toe.track], design.index.centrelines[other]
    pose = design.index.pose(Course(toe.track, toe.distance, toe.direction))
    for end in ends_of(design.index, other):
        there = design.index.pose(end)
        facing_toe = (there.tangent / pose.tangent).real > 0
        if end in design.network.exits or not facing_toe or abs(there.point - pose.point) > _JOIN_REACH:
            continue
        require_drawn(design.index.tracks[other])
        lead = reaching(design.index.tracks[toe.track], toe, line, other)
        heel = end_of(lead[-1]).point
        (heel_at, _), (end_at, beside) = host.foot(heel), host.foot(there.point)
        project = design.project
        if (end_at - heel_at) * toe.direction > 0.1:
            filler = parallel(design.index.tracks[toe.track], heel_at, end_at, beside.imag)
            lead += filler if toe.direction == DOWN else backward(filler)
        elif (end_at - heel_at) * toe.direction < 0:
            project = trimmed(project, Course(other, line.foot(heel)[0], -end.direction))
        else:
            lead += [element_from(end_of(lead[-1]), abs(there.point - heel))] if abs(there.point - heel) > 1e-4 else []
        outward = Course(other, 0.0, UP) if end.direction == DOWN else Course(other, project.track(other).length, DOWN)
        project = extended(project, outward, backward(lead))
        return project.with_tracks([replace(project.track(other), intent=recognised(project, other, [size])[0])])
    return None


def with_crossover(design: Design, toe: Course, hand: int, size: TurnoutSize, size_name: str) -> Project:
    """From `toe` to the next track on that hand, with points items for both ends."""
    beside = _neighbour(design, toe, hand, square=True)
    if not beside:
        raise InputError(f"a crossover needs a track alongside, within {FURTHEST:.0f} m on that side")
    link = Link(_toe(toe, size), beside[0].position.track, turned=toe.direction == UP)
    project = with_drawn_track(design.project, "Crossover", link, toe.track)
    drawn = centreline(project.tracks[-1])
    along = design.index.centrelines[link.other].foot(drawn.pose(0.0 if link.turned else drawn.length).point)[0]
    ends = _points(design, toe.position, size_name, "A"), _points(design, Position(link.other, along), size_name, "B")
    return _fitting(design.project, project.with_items(ends))


def with_diamond(design: Design, at: Position, hand: int, rate: float) -> Project:
    """A straight track across this one at 1 in `rate`, long enough to get clear both ways."""
    pose, angle = design.index.pose(at), hand * math.atan(1 / rate)
    half = 2 * CENTRES / abs(math.sin(angle))
    start = Pose(pose.point - cmath.rect(half, pose.heading + angle), pose.heading + angle)
    return with_new_track(
        design.project, "Diamond", [element_from(start, 2 * half)], Position(at.track, at.distance - half)
    )
