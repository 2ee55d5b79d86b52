"""The running lines by which a train can come to a place without passing the sign that warns of it."""

from collections.abc import Callable
from typing import NamedTuple

from designer.geometry.network import SAME_PLACE, Leg
from designer.model.catalogue import TypeName
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import line_at


class Bypass(NamedTuple):
    """`legs` are walked back from the place. `fork` is the first of them that leads to no warning.

    `loop` names the loop or siding by which trains leave a line before its warning and rejoin it after, if they do.
    """

    fork: Leg
    legs: list[Leg]
    by_crossover: bool
    loop: str = ""


def bypasses(
    design: Design, outward: Course, reach: float, *types: TypeName, where: Callable[[Sighting], bool]
) -> list[Bypass]:
    """One for each way from a running line that passes no warning, over any track. With no warning at all, none.

    A train that starts in a loop or a siding needs none.
    """
    warnings: set[Course] = set()

    def stops(leg: Leg) -> bool:
        if any(map(where, design.on(leg, *types))):
            warnings.add(leg.start)
        return leg.start in warnings

    walked = list(design.network.walk(outward, reach, stops))
    if not warnings:
        return []
    warned, signed = _leading_to(design, walked, warnings), {line_at(design, each).name for each in warnings}
    ends = [leg for leg in walked if leg.start not in warned and _brings_trains(design, leg, reach)]
    found: dict[Course, Bypass] = {}
    for legs in (end.path() for end in sorted(ends, key=lambda leg: -leg.total)):
        fork = next(leg for leg in legs if leg.start not in warned)
        lines = [line_at(design, leg.start) for leg in legs]
        loops = [line.name for line in lines if not line.running and line.use != "crossover"]
        goes_round = loops and (lines[-1].name in signed or not lines[-1].running)
        crosses = any(line.use == "crossover" for line in lines)
        found.setdefault(fork.start, Bypass(fork, legs, crosses, loops[-1] if goes_round else ""))
    return list(found.values())


def _leading_to(design: Design, walked: list[Leg], goals: set[Course]) -> set[Course]:
    """The start of each leg from which any path, not only the shortest, comes to one of the goals."""
    before: dict[Course, list[Course]] = {}
    for leg in walked:
        for port in design.network.exits.get(leg.arrival, ()):
            before.setdefault(port, []).append(leg.start)
    found, waiting = set(goals), list(goals)
    while waiting:
        waiting += (fresh := [each for each in before.get(waiting.pop(), ()) if each not in found])
        found.update(fresh)
    return found


def _brings_trains(design: Design, leg: Leg, reach: float) -> bool:
    """A loop that runs on beyond the search is taken to come from a running line."""
    line = line_at(design, leg.start)
    return line.running or (line.use == "loop" and leg.total >= reach - SAME_PLACE)
