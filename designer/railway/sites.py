"""Locations on the ground: their turnouts, and where trains arrive."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from designer.geometry.network import Turnout
from designer.model.columns import LocationKind, Operation
from designer.model.equipment import Item
from designer.model.location import Location
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.lines import carrying_on, diverging, line_at
from designer.railway.ownership import LOCATION_REACH, nearest_location, owners
from designer.railway.reads import EVERYTHING, derived, note

TRAIN_ORDER_KINDS: tuple[LocationKind, ...] = ("block", "siding", "loop", "junction", "terminus", "boundary")
SELF_RESTORING: tuple[Operation, ...] = ("self-restoring-colour", "self-restoring-white")
POWERED: tuple[Operation, ...] = ("power", *SELF_RESTORING)


def operation(points: Item) -> Operation:
    return points.operation or "power"


@dataclass(frozen=True)
class End:
    """Where a running line leaves a location's outermost turnout. `course` leads away from the toe."""

    course: Course
    turnout: Turnout

    @property
    def facing(self) -> bool:
        """Whether arriving trains meet the points at the toe."""
        return self.course not in (self.turnout.through, self.turnout.branch)


@dataclass(frozen=True)
class Site:
    location: Location
    turnouts: tuple[Turnout, ...]
    ends: tuple[End, ...]

    @property
    def id(self) -> str:
        return self.location.id

    @property
    def train_order(self) -> bool:
        return self.location.kind in TRAIN_ORDER_KINDS

    @property
    def atms(self) -> bool:
        return self.location.system == "ATMS"

    @property
    def light_indicators(self) -> bool:
        """Whether its points are shown by Light Indicators, rather than by the indicators of ESD-08-01 §3."""
        return self.train_order and (self.atms or bool(self.location.row.icaps))


class Sites:
    def __init__(self, design: Design) -> None:
        self.design, self.network = design, design.network

    def id_of(self, item: Item) -> str:
        """Points that name no location are where their turnout is. Any other such item is at the nearest."""
        if not self.design.location_id(item) and (turnout := self.design.turnout_of.get(item.id)):
            return owners(self.design)[turnout]
        return self.design.location_id(item) or (nearest_location(self.design, item.position) if item.track else "")

    @cached_property
    def _location_of(self) -> dict[Turnout, Location]:
        known = self.design.locations
        return {turnout: known[name] for turnout, name in owners(self.design).items() if name in known}

    @property
    def location_of(self) -> dict[Turnout, Location]:
        note(EVERYTHING)
        return self._location_of

    @property
    def all(self) -> dict[str, Site]:
        """By location id."""
        return {name: self.named(name) for name in self.design.locations}

    def named(self, name: str) -> Site:
        return Site(self.design.location(name), *_extents(self.design).get(name, ((), ())))

    def of(self, item: Item) -> Site:
        return self.named(self.id_of(item))

    def at(self, turnout: Turnout) -> Site:
        return self.named(owners(self.design)[turnout])

    def approaches(self, turnout: Turnout) -> list[Course]:
        """The courses away from the toe: back from it first, if there is track there, then along each leg."""
        return [*self.network.exits[turnout.through][:1], turnout.through, turnout.branch]


@lru_cache(maxsize=4)
def sites(design: Design) -> Sites:
    return Sites(design)


@derived
def _extents(design: Design) -> dict[str, tuple[tuple[Turnout, ...], tuple[End, ...]]]:
    """Each location's turnouts and ends."""
    owned: dict[str, list[Turnout]] = {}
    for turnout, name in owners(design).items():
        owned.setdefault(name, []).append(turnout)
    return {name: (tuple(own), _ends(design, own)) for name, own in owned.items()}


def _ends(design: Design, turnouts: list[Turnout]) -> tuple[End, ...]:
    found = sites(design)
    ports = {port for turnout in turnouts for port in found.approaches(turnout)}
    ends = {
        port: End(port, turnout)
        for turnout in turnouts
        for port in found.approaches(turnout)
        if line_at(design, port).running
        and not any(leg.arrival in ports for leg in design.laid.lines.line(port, 4 * LOCATION_REACH, leaving=True))
    }
    return tuple(ends.values())


def loop_turnouts(design: Design, site: Site) -> list[Turnout]:
    """Those at which a crossing loop parts from a running line or another loop, directly or by a crossover."""

    def leads_to_loop(turnout: Turnout) -> bool:
        kept, left = (line_at(design, leg(design, turnout)) for leg in (carrying_on, diverging))
        if left.use == "crossover":
            return kept.running and "loop" in left.linked
        return "loop" in (kept.use, left.use) and not (kept.holds_wagons or left.holds_wagons)

    return list(filter(leads_to_loop, site.turnouts))


def has_loop(design: Design, location: Location) -> bool:
    if location.kind in ("junction", "terminus", "boundary"):
        return bool(loop_turnouts(design, sites(design).named(location.id)))
    return location.kind == "loop"
