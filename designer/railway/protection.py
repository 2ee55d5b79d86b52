"""Every way by which a loose wagon could come out onto a line that trains use, and what would stop it."""

from dataclasses import dataclass
from typing import NamedTuple

from designer.geometry.network import Leg, Turnout
from designer.model.equipment import Item
from designer.model.track import DOWN, UP, Course
from designer.railway.design import Design
from designer.railway.lines import line_at
from designer.railway.point_sets import TRAP_REACH, TRAPS, PointSet, point_sets
from designer.railway.reads import derived, shared
from designer.railway.set_names import set_name

LONGEST_ROAD = 10_000.0
_OWN_LEAD = 150.0


@dataclass(frozen=True)
class Connection:
    """`inward` leads from a line that trains use, named `onto`, into a siding.

    `turnout` is the one that it is a leg of. There is none where the siding carries that line on, or crosses it.
    """

    inward: Course
    onto: str
    turnout: Turnout | None


class Guard(NamedTuple):
    """A trap, or points whose normal lie turns a vehicle away. `leg` is the one that ends at it."""

    item: Item
    leg: Leg

    @property
    def distance(self) -> float:
        return self.leg.total


class Protection(NamedTuple):
    """`exposed` are the legs from which a vehicle could come with no guard in its way, in the order walked."""

    guards: list[Guard]
    exposed: list[Leg]

    @property
    def complete(self) -> bool:
        return not self.exposed and all(guard.distance <= TRAP_REACH + 0.001 for guard in self.guards)

    @property
    def traps(self) -> list[Item]:
        return [guard.item for guard in self.guards if guard.item.type in TRAPS]


@derived
def connections(design: Design) -> tuple[Connection, ...]:
    network, found = design.network, []
    for port, onward in network.exits.items():
        if line_at(design, port).holds_wagons and (used := [p for p in onward if not line_at(design, p).holds_wagons]):
            turnout = network.branching.get(port) or network.passing.get(port)
            found.append(Connection(port, line_at(design, used[0]).name, turnout))
    mouths = {connection.inward for connection in found}
    for diamond in network.diamonds:
        for own, other in ((diamond.first, diamond.second), (diamond.second, diamond.first)):
            if line_at(design, own).holds_wagons and not line_at(design, other).holds_wagons:
                for inward in (Course(*own, DOWN), Course(*own, UP)):
                    if not any(leg.arrival in mouths for leg in network.line(inward, _OWN_LEAD)):
                        found.append(Connection(inward, line_at(design, other).name, None))
    return tuple(found)


def protection(design: Design, inward: Course, turnout: Turnout | None, past_traps: bool = False) -> Protection:
    """Of a connection, over all the sidings that lead to it. Of another leg of a turnout, as far as a trap could be.

    With `past_traps`, it is what would be exposed on this line and those sidings if they had no guards.
    """
    own = line_at(design, inward)
    whole_road = own.holds_wagons or past_traps
    legs, guards, unguarded = list[Leg](), list[Guard](), list[Leg]()

    def ends(leg: Leg) -> bool:
        line = line_at(design, leg.start)
        if whole_road and leg.before and line is not own and not line.holds_wagons:
            unguarded.append(leg.before)
            return True
        for seen in design.on(leg, "buffer-stop", "baulk", *TRAPS):
            is_trap = seen.item.type in TRAPS
            if not is_trap or (seen.backing and not past_traps):
                legs.append(leg._replace(end=seen.item.distance))
                guards.extend([Guard(seen.item, legs[-1])] if is_trap else [])
                return True
        legs.append(leg)
        if not past_traps and (points := _turning_away(design, leg, turnout)):
            guards.append(Guard(points, leg))
            return True
        return False

    for _ in design.network.walk(inward, LONGEST_ROAD if whole_road else TRAP_REACH, ends, leaving=True):
        pass
    guarded = {leg.start for guard in guards for leg in guard.leg.path()}
    unguarded += [leg for leg in legs if leg.start not in guarded]
    exposed = {leg.start for last in unguarded for leg in last.path()}
    return Protection(guards, [leg for leg in legs if leg.start in exposed])


def _turning_away(design: Design, leg: Leg, protected: Turnout | None) -> Item | None:
    """The points at the end of a leg, if they lie away from it whenever the protected ones are normal (ESS-06-02 §2.2).

    So they must be of one set with those, which must be reached by their reverse leg.
    """
    turnout = design.network.branching.get(leg.arrival)
    if turnout is None or protected is None or protected == turnout or leg.path()[0].start != protected.branch:
        return None
    points, other = design.points_of.get(turnout), design.points_of.get(protected)
    if points is None or other is None or set_name(points.id) != set_name(other.id):
        return None
    sets = point_sets(design)
    return points if sets.moves_as_one(sets.all[set_name(points.id)]) else None


@shared
def own_traps(design: Design, leg: Course, turnout: Turnout) -> list[Guard]:
    """The first on each road from a leg that would derail a vehicle coming toward the toe, if near enough."""
    guards = protection(design, leg, turnout).guards
    return [guard for guard in guards if guard.item.type in TRAPS and guard.distance <= TRAP_REACH + 0.001]


def worked_traps(design: Design, leg: Course, turnout: Turnout) -> list[Guard]:
    """Those that name the turnout's set, and those that name none and lie on the leg's own road."""

    def is_worked(trap: Guard) -> bool:
        if trap.item.points:
            return set_name(trap.item.points) == set_name(design.turnout_ids[turnout])
        return not any(part.start in design.network.branching for part in trap.leg.path()[1:])

    return list(filter(is_worked, own_traps(design, leg, turnout)))


def traps_of_set(design: Design, points: PointSet) -> list[Item]:
    """Those that name the set, and those that guard one of its ends and name none."""
    found = {trap.id: trap for trap in _traps_naming(design).get(points.name, ())}
    for end in points.ends:
        turnout = design.turnout_of[end.id]
        for leg in turnout.legs if end.both_ways_lock and not end.emergency else (turnout.branch,):
            for guard in worked_traps(design, leg, turnout):
                found |= {trap.id: trap for trap in (guard.item, *_behind(design, guard))}
    return list(found.values())


def _behind(design: Design, guard: Guard) -> list[Item]:
    """Further traps on the same road that face the same way and name no points. Nothing else could work them."""
    onward = Course(*guard.item.position, guard.leg.start.direction)
    plain = design.network.leg(onward, 0.0, TRAP_REACH - guard.distance, None, True)
    return [seen.item for seen in design.on(plain, *TRAPS) if seen.backing and not seen.item.points]


@derived
def _traps_naming(design: Design) -> dict[str, list[Item]]:
    found: dict[str, list[Item]] = {}
    for trap in design.all(*TRAPS):
        found.setdefault(set_name(trap.points), []).append(trap)
    return found
