"""The drawing as an interlocking sees it: sets of points with their machines, and paths over them."""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from designer.geometry.network import Leg, Turnout
from designer.interlocking.tables.worked_traps import traps_worked
from designer.model.catalogue import TypeName, Types
from designer.model.columns import Operation
from designer.model.equipment import Item
from designer.model.track import Course, Position
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.point_sets import HELD_KEYS, TRAPS, point_sets
from designer.railway.set_names import set_name
from designer.railway.sites import POWERED, operation, sites

MOST_PATHS = 200
Working = Operation | Literal["hand", "orders", "atms", "icaps"]


@dataclass(frozen=True)
class PointEnd:
    """`machines` are the ids of all that moves there: the switches, and any swing nose or trap. `proved` are those
    whose detection is read. A trap that is worked by itself has no turnout, and is normal when it is open."""

    name: str
    points: str
    turnout: Turnout | None
    machines: tuple[str, ...]
    section: str
    place: Position
    proved: tuple[str, ...]


class Trap(NamedTuple):
    """Catch points or a derailer. Trains can pass while `end` lies `closed`. Its `section` is the trap's own."""

    item: Item
    end: PointEnd
    closed: str


@dataclass(frozen=True)
class Points:
    """`working` is how it is worked: power, hand, orders, atms, icaps, or a self-restoring operation."""

    name: str
    ends: tuple[PointEnd, ...]
    working: Working
    row: Item
    split: bool
    frame: Item | None
    fixed: bool = False
    """They are out of service, and secured normal."""
    undetected: bool = False

    @property
    def interlocked(self) -> bool:
        """They are worked by hand, from a frame that the interlocking must release. The key of an emergency crossover
        is not held: taking it puts the signals back (ESS-06-02 §4.1)."""
        if self.frame is None or self.working != "hand":
            return False
        has_held_key = self.frame.release in HELD_KEYS and not self.row.emergency
        return self.frame.frame_type == "electric" or self.frame.release == "releasing-switch" or has_held_key


class Run(NamedTuple):
    """Part of a path, on one track, in the order travelled."""

    track: str
    start: float
    end: float
    direction: int

    def shared(self, track: str, low: float, high: float) -> tuple[float, float] | None:
        own, start, end, _ = self
        if track != own or (start > high and end > high) or (start < low and end < low):
            return None
        first, last = max(min(start, end), low), min(max(start, end), high)
        return (first, last) if last - first > 0.01 else None


class Passage(NamedTuple):
    end: PointEnd
    lie: str
    facing: bool


@dataclass(frozen=True)
class Path:
    """`stop` is the item at which it ends, if it does."""

    runs: tuple[Run, ...] = ()
    passages: tuple[Passage, ...] = ()
    stop: Item | None = None
    lies: Mapping[str, str] = field(default_factory=dict)
    traps: tuple[Sighting, ...] = ()
    """Each is among the passages too."""

    @property
    def length(self) -> float:
        return sum(abs(run.end - run.start) for run in self.runs)

    def distance_to(self, place: Position) -> float | None:
        """From its start, if it passes there."""
        travelled = 0.0
        for track, start, end, _ in self.runs:
            if track == place.track and min(start, end) - 0.001 <= place.distance <= max(start, end) + 0.001:
                return travelled + abs(place.distance - start)
            travelled += abs(end - start)
        return None


class Layout:
    def __init__(self, design: Design, with_sections: bool = True) -> None:
        """Without sections, and traps, it is quicker to make, and serves only to find where paths go."""
        self.design, self.network, self._with_sections = design, design.network, with_sections
        self.end_at: dict[Turnout, PointEnd] = {}
        grouped: dict[str, list[Turnout]] = {}
        for turnout, name in design.turnout_ids.items():
            grouped.setdefault(set_name(name), []).append(turnout)
        self._worked = traps_worked(design) if with_sections else {}
        self.points = {name: self._points(name, turnouts) for name, turnouts in grouped.items()}
        self.traps = {trap.id: self._trap(trap) for trap in design.all(*TRAPS)} if with_sections else {}
        self.ends = {end.name: end for points in self.points.values() for end in points.ends}
        self.end_of = {machine: end for end in self.ends.values() for machine in end.machines}
        """By the id of any machine."""

    def _points(self, name: str, turnouts: list[Turnout]) -> Points:
        design, sets = self.design, point_sets(self.design)
        named = sets.all.get(name)
        row = named.ends[0] if named else Item(name, "points").at(turnouts[0].toe)
        for turnout in turnouts:
            end, traps = design.turnout_ids[turnout], [trap for trap, _ in self._worked.get(turnout, ())]
            machines = (
                [motor.id for motor in sets.motors(named, design.items[end])]
                if named and end in design.items
                else [end]
            )
            own = design.points_of.get(turnout)
            proved = [] if own and own.out_of_service and own.detected is False else list(machines)
            proved += [trap.id for trap in traps if trap.detected is not False]
            machines += [trap.id for trap in traps]
            self.end_at[turnout] = PointEnd(
                end, name, turnout, tuple(machines), self._section(turnout.through), turnout.toe, tuple(proved)
            )
        location = sites(design).location_of.get(turnouts[0])
        how: Working = operation(row)
        site = sites(design).named(location.id) if location else None
        frames = sets.frames(named) if named else []
        emergency = any(end.emergency for end in named.ends) if named else False
        fixed = any(end.out_of_service for end in named.ends) if named else False
        undetected = not fixed and any(end.detected is False for end in named.ends) if named else False
        if how not in POWERED or (emergency and frames) or fixed:
            how = "hand"
        elif how == "power" and site and site.train_order and not site.location.all("signal", "shunt-signal"):
            how = "atms" if site.atms else "icaps" if site.light_indicators else "orders"
        ends = tuple(sorted((self.end_at[turnout] for turnout in turnouts), key=lambda end: end.name))
        split = named is not None and named.split and sets.is_crossover(named) and how == "power"
        # An emergency crossover's lock holds it both ways, but its key comes out only with it normal (ESS-06-02 §3.1).
        row = row.with_details(
            emergency=(emergency and not fixed) or None, **({"both_ways_lock": None} if emergency else {})
        )
        return Points(name, ends, how, row, split, frames[0] if frames and not fixed else None, fixed, undetected)

    def _section(self, place: Course | Position) -> str:
        return self.design.sections.at(place).name if self._with_sections else ""

    @cached_property
    def _turnout_of_trap(self) -> dict[str, tuple[Turnout, str]]:
        return {trap.id: (turnout, closed) for turnout, traps in self._worked.items() for trap, closed in traps}

    def _trap(self, item: Item) -> Trap:
        """One that no turnout works is a set of points of its own. It has a motor only among signals."""
        section = self._section(item.position)
        if worked := self._turnout_of_trap.get(item.id):
            return Trap(item, replace(self.end_at[worked[0]], section=section), worked[1])
        name = item.id if item.id not in self.points else f"{item.id} trap"
        end = PointEnd(name, name, None, (item.id,), section, item.position, (item.id,))
        padlocked = item.type == "derailer" and item.padlock
        powered = self.design.all("signal", "shunt-signal") and not sites(self.design).of(item).train_order
        how: Working = "power" if powered and not padlocked else "hand"
        row = Item(name, "points").at(item.position)
        self.points[name] = Points(name, (end,), how, row, False, None, undetected=item.detected is False)
        return Trap(item, end, "R")

    def passages(self, arrival: Course, departure: Course) -> list[Passage]:
        """The points that a train passes over when it enters a junction by one port and leaves by another."""
        found = []
        for port, other, facing in ((arrival, departure, False), (departure, arrival, True)):
            for branch in self.network.exits[other]:
                turnout = self.network.branching.get(branch)
                if turnout and port in (turnout.through, turnout.branch):
                    found.append(Passage(self.end_at[turnout], "R" if port == turnout.branch else "N", facing))
        return found

    def paths(
        self,
        start: Course,
        reach: float,
        stops: Callable[[Sighting], bool] = lambda _: False,
        types: Types = (),
        only: Container[Course] | None = None,
    ) -> Iterator[Path]:
        """Every way ahead, normal lies first, each to its first stop, the end of the track or `reach`. With `types`,
        only those can be stops. With `only`, it leaves a junction by no other ports."""
        stack, count = [(self.network.leg(start, 0.0, reach, None, leaving=False), Path())], 0
        while stack and count < MOST_PATHS:
            leg, before = stack.pop()
            stop = next((seen.item for seen in self.design.on(leg, *types) if stops(seen)), None)
            if (path := self._along(before, leg._replace(end=stop.distance) if stop else leg, stop)) is None:
                continue
            onward = [] if stop else [s for s in self._onward(leg, reach, path) if only is None or s[0].start in only]
            stack += reversed(onward)
            if not onward:
                count += 1
                yield path

    def _along(self, path: Path, leg: Leg, stop: Item | None) -> Path | None:
        """With one more leg, and the traps on it. None if points that it already needs would hold one of those open."""
        met = [seen for seen in self.design.on(leg, *TRAPS) if seen.item is not stop] if self.traps else []
        passed = [Passage(trap.end, trap.closed, False) for trap in (self.traps[seen.item.id] for seen in met)]
        lies = dict(path.lies)
        if any(lies.setdefault(each.end.points, each.lie) != each.lie for each in passed):
            return None
        run = Run(leg.start.track, leg.start.distance, leg.end, leg.start.direction)
        return Path((*path.runs, run), (*path.passages, *passed), stop, lies, (*path.traps, *met))

    def leading_to(self, start: Course, reach: float, stops: Callable[[Sighting], bool], types: Types) -> set[Course]:
        """The start of each leg ahead from which a stop can be reached."""
        found: set[Course] = set()

        def has_stop(leg: Leg) -> bool:
            if any(map(stops, self.design.on(leg, *types))):
                found.add(leg.start)
            return leg.start in found

        exits, legs = self.network.exits, list(self.network.walk(start, reach, has_stop))
        while more := {
            g.start for g in legs if g.start not in found and not found.isdisjoint(exits.get(g.arrival, ()))
        }:
            found |= more
        return found

    def _onward(self, leg: Leg, reach: float, path: Path) -> Iterator[tuple[Leg, Path]]:
        for port in self.network.exits.get(leg.arrival, ()) if leg.total < reach else ():
            passed = self.passages(leg.arrival, port)
            again = any((run.track, run.start, run.direction) == port and run.end != run.start for run in path.runs)
            if not again and all(path.lies.get(each.end.points, each.lie) == each.lie for each in passed):
                lies = {**path.lies, **{each.end.points: each.lie for each in passed}}
                yield (
                    self.network.leg(port, leg.total, reach, leg, leaving=True),
                    Path(path.runs, (*path.passages, *passed), None, lies, path.traps),
                )

    def standing_on(self, path: Path, *types: TypeName) -> list[Sighting]:
        """The items of these types along a path, in the order met."""
        found, travelled = {}, 0.0
        for track, start, end, direction in path.runs:
            for seen in self.design.on(Leg(Course(track, start, direction), end, travelled, None), *types):
                found[seen.item.id] = seen
            travelled += abs(end - start)
        return list(found.values())

    def sections(self, runs: tuple[Run, ...]) -> list[str]:
        """In the order met."""
        return list(
            dict.fromkeys(s.name for run in runs for s in self.design.sections.over(run.track, run.start, run.end))
        )

    def approaches(self, end: PointEnd) -> tuple[list[str], list[str], list[str]]:
        """The next section, if there is one, beyond the toe, the through leg and the branch."""
        if (turnout := end.turnout) is None:
            return [], [], []
        toe = [name for back in self.network.exits[turnout.through][:1] for name in self.beyond(back, end.section)[:1]]
        return toe, self.beyond(turnout.through, end.section)[:1], self.beyond(turnout.branch, end.section)[:1]

    def beyond(self, course: Course, section: str, reach: float = 3000.0) -> list[str]:
        """The sections on the line ahead, other than `section`."""
        runs = tuple(
            Run(leg.start.track, leg.start.distance, leg.end, leg.start.direction)
            for leg in self.network.line(course, reach, leaving=True)
        )
        return [name for name in self.sections(runs) if name != section]
