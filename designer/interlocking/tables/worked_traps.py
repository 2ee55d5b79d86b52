"""Which turnout works each trap, and in which of its lies the trap is closed."""

from collections.abc import Iterator

from designer.geometry.network import Turnout
from designer.model.equipment import Item
from designer.railway.design import Design
from designer.railway.point_sets import TRAPS
from designer.railway.protection import LONGEST_ROAD, worked_traps
from designer.railway.set_names import set_name


def traps_worked(design: Design) -> dict[Turnout, list[tuple[Item, str]]]:
    """By turnout, each trap with the lie that closes it. A trap that is left out is worked by itself."""
    found: dict[Turnout, list[tuple[Item, str]]] = {}
    taken: set[str] = set()
    for turnout, trap, closed in _claims(design) if design.all(*TRAPS) else ():
        if trap.id not in taken:
            taken.add(trap.id)
            found.setdefault(turnout, []).append((trap, closed))
    return found


def _claims(design: Design) -> Iterator[tuple[Turnout, Item, str]]:
    """The strongest first: those that guard a reverse leg, then a normal one, then any that name the set."""
    for lie in "RN":
        for turnout in design.network.turnouts:
            leg = turnout.branch if lie == "R" else turnout.through
            yield from ((turnout, guard.item, lie) for guard in worked_traps(design, leg, turnout))
    ends: dict[str, list[Turnout]] = {}
    for turnout, name in design.turnout_ids.items():
        ends.setdefault(set_name(name), []).append(turnout)
    for trap in design.all(*TRAPS):
        if own := ends.get(set_name(trap.points)):
            _, lie, turnout = min((_way_to(design, each, trap) for each in own), key=lambda way: way[0])
            yield turnout, trap, lie


def _way_to(design: Design, turnout: Turnout, trap: Item) -> tuple[float, str, Turnout]:
    """How far off the trap is, and the lie that leads to it. One that lies beyond neither leg closes in reverse."""
    ways = [(LONGEST_ROAD + 1, "R", turnout)]
    for lie, start in (("R", turnout.branch), ("N", turnout.through)):
        legs = design.network.walk(start, LONGEST_ROAD, leaving=True)
        if leg := next((leg for leg in legs if leg.holds(trap.position)), None):
            ways.append((leg.to(trap.distance), lie, turnout))
    return min(ways, key=lambda way: way[0])
