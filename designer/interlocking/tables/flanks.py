"""Points and traps beside a path that can turn a vehicle away from it."""

from collections.abc import Iterator
from typing import NamedTuple

from designer.geometry.network import Leg
from designer.interlocking.tables.layout import Layout, Path
from designer.interlocking.tables.ways import BUFFERS, SIGNALS, is_distant
from designer.model.track import DOWN, UP, Course, Position
from designer.railway.point_sets import TRAPS

_REACH = 500.0


class Flank(NamedTuple):
    """A set of points, the lie in which it protects, and the place on the path that it protects."""

    points: str
    lie: str
    place: Position


def crossover_flanks(layout: Layout, path: Path) -> Iterator[Flank]:
    """The far end of each crossover that it passes, where that is a set of its own."""
    for crossover in layout.network.crossovers:
        ends = [layout.end_at[turnout] for turnout in crossover.ends]
        for near, far in (ends, ends[::-1]):
            if far.points not in path.lies and any(p.end is near and p.lie == "N" for p in path.passages):
                yield Flank(far.points, "N", near.place)


def flanks(layout: Layout, path: Path) -> Iterator[Flank]:
    """The first on each way toward the path, unless a signal or a buffer stop stands nearer."""
    for place, outward, leaving in _side_ways(layout, path):
        for name, lie in _first_guards(layout, outward, leaving):
            points = layout.points[name]
            can_be_held = points.working == "power" or (lie == "N" and points.interlocked)
            if name not in path.lies and can_be_held and not points.undetected:
                yield Flank(name, lie, place)


def _side_ways(layout: Layout, path: Path) -> Iterator[tuple[Position, Course, bool]]:
    for end, lie, _ in path.passages:
        if (turnout := end.turnout) and end is layout.end_at[turnout]:
            own, other = turnout.legs if lie == "N" else turnout.legs[::-1]
            yield own.position, other, True
    for diamond in layout.network.diamonds:
        for place, across in ((diamond.first, diamond.second), (diamond.second, diamond.first)):
            if path.distance_to(place) is not None:
                yield from ((place, Course(*across, way), False) for way in (DOWN, UP))


def _first_guards(layout: Layout, outward: Course, leaving: bool) -> list[tuple[str, str]]:
    network, found = layout.network, []

    def ends(leg: Leg) -> bool:
        for seen in layout.design.on(leg, *SIGNALS, *BUFFERS, *TRAPS):
            if trap := layout.traps.get(seen.item.id):
                if seen.backing:
                    found.append((trap.end.points, "N" if trap.closed == "R" else "R"))
                    return True
            elif not is_distant(seen.item):
                return True
        if turnout := network.branching.get(leg.arrival) or network.passing.get(leg.arrival):
            found.append((layout.end_at[turnout].points, "N" if leg.arrival == turnout.branch else "R"))
        return turnout is not None

    for _ in network.walk(outward, _REACH, ends, leaving=leaving):
        pass
    return found
