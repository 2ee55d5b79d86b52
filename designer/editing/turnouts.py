"""Turnouts, crossovers and diamonds, dropped onto straight or curved track.

Each is drawn against a straight axis and then bent to its through track, as a real turnout is.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

import numpy as np

from designer.editing.items import free_id
from designer.editing.shapes import parallel
from designer.editing.tracks import extended, trimmed, with_new_track
from designer.errors import InputError
from designer.geometry.centreline import Centreline, centreline
from designer.geometry.curves import Points, Pose, Reals, element_from, end_of, reversed_element
from designer.geometry.fitting import fitted_arcs
from designer.geometry.junctions import ends_of
from designer.geometry.track_index import Foot
from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.model.project import Project
from designer.model.track import DOWN, UP, Course, Element, Position, Track
from designer.model.turnout_sizes import TurnoutSize
from designer.railway.design import Design
from designer.railway.ownership import nearest_location

CENTRES = 4.5
_NEIGHBOUR = 20.0
_JOIN_REACH = 250.0


def _shape(size: TurnoutSize, centres: float, returning: bool) -> list[Element]:
    """From the toe, to the left, until `centres` from the axis. With `returning` it ends parallel to the axis."""
    arcs = 2 if returning else 1
    angle = min(size.angle, math.acos(1 - centres / (arcs * size.radius)))
    straight = (centres - arcs * size.radius * (1 - math.cos(angle))) / math.sin(angle)
    pieces = [(size.radius * angle, 1 / size.radius), (straight, 0.0), (size.radius * angle, -1 / size.radius)]
    pose, elements = Pose(0, 0.0), []
    for length, curvature in pieces[: arcs + 1]:
        if length > 0.001:
            elements.append(element_from(pose, length, curvature))
            pose = end_of(elements[-1])
    return elements


def lead_length(size: TurnoutSize, centres: float) -> float:
    """Along the through track, from the toe to where the branch is parallel again."""
    return end_of(_shape(size, centres, True)[-1]).point.real


def _bent(
    shape: Sequence[Element], host: Track, toe: Course, stretch: Callable[[Reals], Reals | float]
) -> list[Element]:
    """`stretch` multiplies the shape's offsets, by distance along the host. A negative one puts it to the right."""
    local, line = Centreline(shape), centreline(host)
    reach = end_of(shape[-1]).point.real
    if not 0 <= toe.distance + toe.direction * reach <= host.length:
        raise InputError(f"it needs {metres(reach)} of {host.name} ahead of the toe")

    def curve(along: Reals) -> Points:
        flat = local.at(along)[0]
        distances = toe.distance + toe.direction * flat.real
        points, tangents = line.at(distances)
        return points + 1j * toe.direction * tangents * flat.imag * stretch(distances)

    ends = [0.0, *accumulate(element.length for element in shape)]
    table = np.linspace(0, local.length, 2000)
    changes = [toe.direction * (end - toe.distance) for end in accumulate(e.length for e in host.elements)]
    crossings = np.interp(changes, local.at(table)[0].real, table).tolist()
    knots = sorted([*ends, *(crossing for crossing in crossings if min(abs(crossing - end) for end in ends) > 0.5)])
    return [arc for first, last in pairwise(knots) for arc in fitted_arcs(curve, first, last, depth=6)]


def _with_branch(design: Design, name: str, toe: Course, elements: list[Element]) -> Project:
    """The branch's chainage runs the same way as its through track's, and agrees with it at the toe."""
    if toe.direction == DOWN:
        return with_new_track(design.project, name, elements, toe.position)
    like = Position(toe.track, toe.distance - sum(element.length for element in elements))
    return with_new_track(design.project, name, [reversed_element(element) for element in elements[::-1]], like)


def _points(design: Design, toe: Position, size_name: str, end: str = "") -> Item:
    item = Item(free_id(design.items, "") + end, "points", location=nearest_location(design, toe))
    return item.at(toe).with_details(size=size_name)


def _neighbour(design: Design, toe: Course, hand: int, square: bool) -> list[Foot]:
    """Tracks alongside on that hand, nearest first. Unless `square`, one that ends short of here counts too."""
    pose, found = design.index.pose(toe), []
    for foot in design.index.near(pose.point, _NEIGHBOUR if square else _JOIN_REACH, apart_from=toe.position):
        other = design.index.pose(foot.position)
        along, local = design.index.centrelines[toe.track].foot(other.point)
        skew = math.remainder(other.heading - design.index.pose(Position(toe.track, along)).heading, math.pi)
        if 2 < local.imag * toe.direction * hand < _NEIGHBOUR and abs(skew) < 0.1:
            found.append(foot)
    return [foot for foot in found if not square or abs(foot.offset.real) < 0.01]


def _reaching(design: Design, toe: Course, hand: int, size: TurnoutSize, other: str) -> list[Element]:
    """A lead that ends on `other`, and tangential to it. Past that track's ends, its offset is taken to hold."""
    host, line = design.index.centrelines[toe.track], design.index.centrelines[other]

    def offset(distance: float) -> float:
        pose, along = host.pose(distance), 0.0
        point = pose.point
        for _ in range(4):
            along = line.foot(point)[0]
            there = line.pose(along)
            across = ((there.point - pose.point) / there.tangent).imag / (pose.tangent / there.tangent).real
            point = pose.beside(across)
        return across if 0 < along < line.length else host.foot(there.point)[1].imag

    centres = abs(offset(toe.distance + toe.direction * lead_length(size, CENTRES)))
    if not 2 < centres < _NEIGHBOUR:
        raise InputError(f"{other} does not stay alongside for long enough")

    def stretch(distances: Reals) -> Reals:
        return np.array([offset(distance) * toe.direction / centres for distance in distances.tolist()])

    return _bent(_shape(size, centres, True), design.index.tracks[toe.track], toe, stretch)


def with_turnout(
    design: Design, toe: Course, hand: int, size: TurnoutSize, size_name: str, centres: float | None = CENTRES
) -> Project:
    """A turnout with its points item. `hand` is 1 for left and -1 for right, seen from the toe.

    If a parallel track on that hand has a free end nearby, it is cut back or run on to become the branch. Otherwise
    the branch is a new track, which comes parallel at `centres` or, without them, carries on at the crossing angle.
    """
    points = _points(design, toe.position, size_name)
    for foot in _neighbour(design, toe, hand, square=False):
        if project := _joined(design, toe, hand, size, foot.position.track):
            return project.with_items([points])
    shape = _shape(size, centres or 2 * CENTRES, returning=centres is not None)
    elements = _bent(shape, design.index.tracks[toe.track], toe, lambda _: hand)
    return _with_branch(design, "Branch", toe, elements).with_items([points])


def _joined(design: Design, toe: Course, hand: int, size: TurnoutSize, other: str) -> Project | None:
    host, pose = design.index.centrelines[toe.track], design.index.pose(toe)
    for end in ends_of(design.index, other):
        there = design.index.pose(end)
        facing_toe = (there.tangent / pose.tangent).real > 0
        if end in design.network.exits or not facing_toe or abs(there.point - pose.point) > _JOIN_REACH:
            continue
        lead = _reaching(design, toe, hand, size, other)
        heel = end_of(lead[-1]).point
        (heel_at, _), (end_at, beside) = host.foot(heel), host.foot(there.point)
        project = design.project
        if (end_at - heel_at) * toe.direction > 0.1:
            filler = parallel(design.index.tracks[toe.track], heel_at, end_at, beside.imag)
            lead += filler if toe.direction == DOWN else [reversed_element(element) for element in filler[::-1]]
        elif (end_at - heel_at) * toe.direction < 0:
            project = trimmed(project, Course(other, design.index.centrelines[other].foot(heel)[0], -end.direction))
        else:
            lead += [element_from(end_of(lead[-1]), abs(there.point - heel))] if abs(there.point - heel) > 1e-4 else []
        outward = Course(other, 0.0, UP) if end.direction == DOWN else Course(other, project.track(other).length, DOWN)
        return extended(project, outward, [reversed_element(element) for element in lead[::-1]])
    return None


def with_crossover(design: Design, toe: Course, hand: int, size: TurnoutSize, size_name: str) -> Project:
    """From `toe` to the next track on that hand, with points items for both ends."""
    beside = _neighbour(design, toe, hand, square=True)
    if not beside:
        raise InputError(f"a crossover needs a track alongside, within {_NEIGHBOUR:.0f} m on that side")
    other = beside[0].position.track
    link = _reaching(design, toe, hand, size, other)
    along, miss = design.index.centrelines[other].foot(end_of(link[-1]).point)
    if abs(miss) > 0.001:
        raise InputError(f"{other} ends before the crossover would reach it")
    ends = _points(design, toe.position, size_name, "A"), _points(design, Position(other, along), size_name, "B")
    return _with_branch(design, "Crossover", toe, link).with_items(ends)


def with_diamond(design: Design, at: Position, hand: int, rate: float) -> Project:
    """A straight track across this one at 1 in `rate`, long enough to get clear both ways."""
    pose, angle = design.index.pose(at), hand * math.atan(1 / rate)
    half = 2 * CENTRES / abs(math.sin(angle))
    start = Pose(pose.point - cmath.rect(half, pose.heading + angle), pose.heading + angle)
    return with_new_track(
        design.project, "Diamond", [element_from(start, 2 * half)], Position(at.track, at.distance - half)
    )
