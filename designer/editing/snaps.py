"""The places that a pointer snaps to."""

import math
from typing import NamedTuple

from designer.geometry.junctions import ends_of
from designer.model.track import Course, Position
from designer.railway.design import Design
from designer.rules.checking.verdicts import whole_millimetre


class Snap(NamedTuple):
    """`end` faces out of the track, where the snap is a free end. `points` are those at a toe."""

    kind: str
    position: Position
    end: Course | None = None
    points: str = ""


def snaps(design: Design) -> list[Snap]:
    """Where two coincide, the earlier one wins."""
    named = design.points_of
    found = [Snap("Toe", t.toe, points=named[t].id if t in named else "") for t in design.network.turnouts]
    for track in design.index.names:
        for end in ends_of(design.index, track):
            found.append(Snap("End", end.position, None if end in design.network.exits else end.turned()))
    overhang = design.limits["joint_offset"].value
    for point in design.clearances.governing:
        if point.status != "never-clear":
            found.append(Snap("Clearance point", whole_millimetre(design, point.course)))
            for leg in design.network.walk(point.course, overhang):
                if leg.total > overhang - 1e-6:
                    found.append(Snap(f"{overhang:g} m mark", whole_millimetre(design, leg.arrival.turned())))
    return found


def rounded(design: Design, position: Position, precision: float) -> Position:
    """At a round chainage, as fine as `precision` warrants."""
    step = min(max(10.0 ** math.floor(math.log10(precision)), 0.001), 10.0)
    chainage = design.chainage(position)
    distance = position.distance + round(chainage / step) * step - chainage
    return Position(position.track, min(max(distance, 0.0), design.index.length(position.track)))
