"""Locations on the ground: which turnouts are theirs, what each line is for, and where trains arrive."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from designer.geometry.curves import Points
from designer.geometry.network import Turnout
from designer.model.columns import LocationKind, Operation, Use
from designer.model.equipment import Item
from designer.model.location import Location
from designer.model.track import DOWN, UP, Course, Position
from designer.railway.design import Design
from designer.railway.reads import EVERYTHING, derived, note

LineUse = Use | Literal["crossover"]
TRAIN_ORDER_KINDS: tuple[LocationKind, ...] = ("block", "siding", "loop", "junction", "terminus")
RUNNING: tuple[LineUse, ...] = ("main", "branch")
SELF_RESTORING: tuple[Operation, ...] = ("self-restoring-colour", "self-restoring-white")
POWERED: tuple[Operation, ...] = ("power", *SELF_RESTORING)
LOCATION_REACH = 6000.0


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

    @cached_property
    def _members(self) -> tuple[list[str], Points]:
        index = self.design.index
        placed = [
            (location.id, item.position)
            for location in self.design.locations.values()
            if location.declared
            for item in (location.row, *location.members)
            if item.track
        ]
        return [name for name, _ in placed], index.points([position for _, position in placed])

    def nearest(self, position: Position) -> str:
        """The id of the declared location that has an item nearest to `position`, or of the only one."""
        if len(declared := self.design.all("location")) < 2:
            return declared[0].id if declared else ""
        note(EVERYTHING)
        names, points = self._members
        gaps = np.abs(points - self.design.index.point(position))
        return names[gaps.argmin()] if names and gaps.min() < LOCATION_REACH else ""

    def id_of(self, item: Item) -> str:
        """An item that names no location is taken to be at the nearest."""
        return self.design.location_id(item) or (self.nearest(item.position) if item.track else "")

    @cached_property
    def _location_of(self) -> dict[Turnout, Location]:
        known = self.design.locations
        return {turnout: known[name] for turnout, name in _owners(self.design).items() if name in known}

    @property
    def location_of(self) -> dict[Turnout, Location]:
        note(EVERYTHING)
        return self._location_of

    @property
    def use(self) -> dict[str, LineUse]:
        """By track: main, branch, loop, siding, crossover, or blank where nothing tells."""
        return _uses(self.design)

    @property
    def all(self) -> dict[str, Site]:
        """By location id."""
        return {name: self.named(name) for name in self.design.locations}

    def named(self, name: str) -> Site:
        return Site(self.design.location(name), *_extents(self.design).get(name, ((), ())))

    def of(self, item: Item) -> Site:
        return self.named(self.id_of(item))

    def approaches(self, turnout: Turnout) -> list[Course]:
        """The courses away from the toe: back from it first, if there is track there, then along each leg."""
        return [*self.network.exits[turnout.through][:1], turnout.through, turnout.branch]

    def on_running_line(self, turnout: Turnout) -> bool:
        return self.use[turnout.through.track] in RUNNING


@lru_cache(maxsize=4)
def sites(design: Design) -> Sites:
    return Sites(design)


def nearest_location(design: Design, position: Position) -> str:
    return sites(design).nearest(position)


@derived
def _owners(design: Design) -> dict[Turnout, str]:
    """The id of each turnout's location, which may be blank."""
    named = {turnout: design.location_id(points) for turnout, points in design.points_of.items()}
    return {turnout: named.get(turnout) or nearest_location(design, turnout.toe) for turnout in design.network.turnouts}


@derived
def _uses(design: Design) -> dict[str, LineUse]:
    """A `line` item says so. Otherwise a line that is nobody's branch is a main line, and for the others the kind of
    location and any buffer stop decide."""
    network, owners = design.network, _owners(design)
    kind_of = {row.id: row.location_kind for row in design.all("location")}
    declared = {item.track: item.use for item in design.all("line") if item.use}
    stopped = {item.track for item in design.all("buffer-stop", "baulk")}
    links = {leg.start.track for crossover in network.crossovers for leg in crossover.link}
    uses: dict[str, LineUse] = {}
    for name in design.index.names:
        if name in uses:
            continue
        middle = design.index.length(name) / 2
        ways = [list(network.line(Course(name, middle, way), math.inf)) for way in (DOWN, UP)]
        tracks = list(dict.fromkeys(leg.start.track for legs in ways for leg in legs))
        parents = [t for legs in ways if (t := network.branching.get(legs[-1].arrival)) and t.toe.track not in tracks]
        kinds = {kind_of.get(owners[turnout], "") for turnout in parents}
        if said := [declared[track] for track in tracks if track in declared]:
            use: LineUse = said[0]
        elif not parents:
            use = "main"
        elif name in links:
            use = "crossover"
        elif stopped.intersection(tracks) or "siding" in kinds:
            use = "siding"
        elif len(parents) == 2:
            use = "loop"
        else:
            use = "branch" if "junction" in kinds else "siding" if kinds.intersection(TRAIN_ORDER_KINDS) else ""
        uses |= {track: declared.get(track, use) for track in tracks}
    return uses


@derived
def _extents(design: Design) -> dict[str, tuple[tuple[Turnout, ...], tuple[End, ...]]]:
    """Each location's turnouts and ends."""
    owned: dict[str, list[Turnout]] = {}
    for turnout, name in _owners(design).items():
        owned.setdefault(name, []).append(turnout)
    return {name: (tuple(own), _ends(design, own)) for name, own in owned.items()}


def _ends(design: Design, turnouts: list[Turnout]) -> tuple[End, ...]:
    found = sites(design)
    ports = {port for turnout in turnouts for port in found.approaches(turnout)}
    ends = {
        port: End(port, turnout)
        for turnout in turnouts
        for port in found.approaches(turnout)
        if found.use[port.track] in RUNNING
        and not any(leg.arrival in ports for leg in design.network.line(port, 4 * LOCATION_REACH, leaving=True))
    }
    return tuple(ends.values())
