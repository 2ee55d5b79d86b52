"""The running lines by which a train can come to a place without passing the sign that warns of it."""

from collections.abc import Callable
from typing import NamedTuple

from designer.geometry.network import Leg
from designer.model.catalogue import TypeName
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import line_at


class Bypass(NamedTuple):
    """`legs` are walked back from the place. `fork` is the first of them that leads to no warning."""

    fork: Leg
    legs: list[Leg]
    by_crossover: bool


def bypasses(
    design: Design, outward: Course, reach: float, *types: TypeName, where: Callable[[Sighting], bool]
) -> list[Bypass]:
    """One for each line that joins between the place and a warning, and has none. With no warning at all, none.

    A train that comes out of a loop or a siding is on no running line until it has passed the points.
    """
    warned: set[Course] = set()
    ends: list[Leg] = []

    def stops(leg: Leg) -> bool:
        line = line_at(design, leg.start)
        if any(map(where, design.on(leg, *types))):
            warned.update(each.start for each in leg.path())
            return True
        if leg.before and not line.running and line.use != "crossover":
            return True
        if line.running and leg.arrival not in design.network.exits:
            ends.append(leg)
        return False

    for _ in design.network.walk(outward, reach, stops):
        pass
    found: dict[Course, Bypass] = {}
    for legs in (end.path() for end in sorted(ends, key=lambda leg: -leg.total)) if warned else ():
        if fork := next((leg for leg in legs if leg.start not in warned), None):
            crosses = any(line_at(design, leg.start).use == "crossover" for leg in legs)
            found.setdefault(fork.start, Bypass(fork, legs, crosses))
    return list(found.values())
