"""The lead of a nominal turnout, bent to follow the track that it leaves."""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

import numpy as np

from designer.editing.tracks import portion, seams
from designer.errors import InputError
from designer.geometry.centreline import Centreline, centreline
from designer.geometry.curves import Points, Pose, Reals, element_from, end_of, pose_at, sharpest_curvature, wrapped
from designer.geometry.fitting import biarc, fitted_arcs
from designer.model.limits import LIMITS
from designer.model.numbers import metres
from designer.model.track import Element, Toe, Track
from designer.model.turnout_sizes import TurnoutSize

CENTRES = 4.5
_CORNER = 0.0002
_TIGHTEST_LEAD = 100.0
"""No curve of the track that it leaves may bend a lead to a radius under this."""
STUB = 20.0
"""How far a new branch runs on parallel, until it is lengthened or joined."""
CLOSEST, FURTHEST = 2.0, 20.0
"""The track centres that a lead can reach."""


def size_of(toe: Toe) -> TurnoutSize:
    return TurnoutSize(toe.radius, toe.rate)


def shape(size: TurnoutSize, centres: float, returning: bool = True) -> list[Element]:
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
    return end_of(shape(size, centres)[-1]).point.real


def bent(flat: Sequence[Element], host: Track, toe: Toe, stretch: Callable[[Reals], Reals | float]) -> list[Element]:
    """`stretch` multiplies the shape's offsets, by distance along the host. A negative one puts it to the right."""
    local, line = Centreline(flat), centreline(host)
    reach = end_of(flat[-1]).point.real
    if not 0 <= toe.distance <= line.length:
        raise InputError(f"the toe would lie off the end of {host.name}")
    if not 0 <= toe.distance + toe.direction * reach <= line.length:
        raise InputError(f"it needs {metres(reach)} of {host.name} ahead of the toe")

    def curve(along: Reals) -> Points:
        seen = local.at(along)[0]
        distances = toe.distance + toe.direction * seen.real
        points, tangents = line.at(distances)
        return points + 1j * toe.direction * tangents * seen.imag * stretch(distances)

    ends = [0.0, *accumulate(element.length for element in flat)]
    changes = toe.direction * (np.array(seams(host)) - toe.distance)
    table = np.linspace(0, local.length, 200)
    knots = list(ends)
    for crossing in np.interp(changes[(changes > 0) & (changes < reach)], local.at(table)[0].real, table).tolist():
        if min(abs(crossing - knot) for knot in knots) > 0.5:
            knots.append(crossing)
    lead = _smoothed([arc for ends in pairwise(sorted(knots)) for arc in fitted_arcs(curve, *ends, depth=6)])
    _require_easy(lead, flat, portion(host, *sorted((toe.distance, toe.distance + toe.direction * reach))))
    return lead


def _require_easy(lead: Sequence[Element], flat: Sequence[Element], under: Track) -> None:
    """A lead takes on the curve of the track `under` it. Over a corner, that would make it no turnout of its size."""
    own, hosts = (max(map(sharpest_curvature, each)) for each in (flat, under.elements))
    allowed = 2 * own + min(hosts, max(1 / _TIGHTEST_LEAD - 2 * own, 0.0))
    sharp = [each for each in lead if sharpest_curvature(each) > allowed]
    if math.degrees(sum(sharpest_curvature(each) * each.length for each in sharp)) > LIMITS["true_corner"].value:
        radius = 1 / max(map(sharpest_curvature, sharp))
        raise InputError(
            f"its turnout, of radius {1 / own:.0f} m, would need a curve of {radius:.0f} m, "
            "since the track has a corner or too tight a curve there"
        )


def require_reach(centres: float) -> None:
    if not CLOSEST <= centres <= FURTHEST:
        raise InputError(f"a turnout reaches track centres of {CLOSEST:g} to {FURTHEST:g} m")


def _smoothed(arcs: list[Element]) -> list[Element]:
    """Where the host's radius changes at once, a lead that is bent to it has a slight corner."""
    done = arcs[:1]
    for arc in arcs[1:]:
        if (
            abs(wrapped(done[-1].heading + done[-1].length * getattr(done[-1], "curvature", 0.0) - arc.heading))
            > _CORNER
        ):
            done += biarc(pose_at(done.pop(), 0.0), end_of(arc))
        else:
            done.append(arc)
    return done


def reaching(host: Track, toe: Toe, line: Centreline, name: str) -> list[Element]:
    """A lead that ends on `line`, and tangential to it. Past that line's ends, its offset is taken to hold."""
    own = centreline(host)

    def offset(distance: float) -> float:
        pose, along = own.pose(distance), 0.0
        point = pose.point
        for _ in range(4):
            along = line.foot(point)[0]
            there = line.pose(along)
            if abs(cosine := (pose.tangent / there.tangent).real) < 0.9:
                raise InputError(f"{name} does not run alongside {host.name} there")
            across = ((there.point - pose.point) / there.tangent).imag / cosine
            point, last = pose.beside(across), point
            if abs(point - last) < 1e-6:
                break
        return across if 0 < along < line.length else own.foot(there.point)[1].imag

    centres = abs(offset(toe.distance + toe.direction * lead_length(size_of(toe), CENTRES)))
    if not CLOSEST < centres < FURTHEST:
        raise InputError(f"{name} does not stay alongside {host.name} for long enough")

    def stretch(distances: Reals) -> Reals:
        return np.array([offset(distance) * toe.direction / centres for distance in distances.tolist()])

    return bent(shape(size_of(toe), centres), host, toe, stretch)
