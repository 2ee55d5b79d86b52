"""Lines: runs of track with one use. A `line` item gives the use; otherwise it is worked out, or guessed."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Literal

from designer.geometry.network import LONGEST_CROSSOVER, Leg, Network, Turnout
from designer.geometry.runs import Run, runs
from designer.model.catalogue import TypeName
from designer.model.columns import LocationKind, Use
from designer.model.equipment import Item
from designer.model.track import Course, Position
from designer.railway.design import Design
from designer.railway.laying import LONGEST_SIDING, RANK
from designer.railway.ownership import owners
from designer.railway.reads import derived

LineUse = Use | Literal["crossover"]
Standing = Literal["given", "measured", "assumed"]
RUNNING: tuple[LineUse, ...] = ("main", "branch")
_Guess = tuple[LineUse, Standing]


@dataclass(frozen=True)
class Line:
    """Usually a whole run. `linked` is what a crossover leads between."""

    name: str
    use: LineUse
    standing: Standing
    run: Run
    legs: tuple[Leg, ...]
    linked: tuple[LineUse, ...] = ()

    @property
    def running(self) -> bool:
        return self.use in RUNNING

    @property
    def title(self) -> str:
        return f"{self.use} line" if self.running else self.use

    @property
    def holds_wagons(self) -> bool:
        """Whether loose wagons may stand on it, or roll onto it from where they do."""
        return self.use == "siding" or "siding" in self.linked

    @property
    def middle(self) -> Position:
        leg = max(self.legs, key=lambda leg: leg.total - leg.travelled)
        return Position(leg.start.track, round((leg.start.distance + leg.end) / 2, 3))


def line_at(design: Design, place: Position | Course) -> Line:
    """The line that holds a position, or that a course leads along."""
    lines = _by_leg(design)
    return (isinstance(place, Course) and lines.get(place)) or lines[runs(design.laid.lines).piece(place)[0].start]


def use_at(design: Design, place: Position | Course) -> LineUse:
    return line_at(design, place).use


def all_lines(design: Design) -> list[Line]:
    return list({id(line): line for line in _by_leg(design).values()}.values())


def carrying_on(design: Design, turnout: Turnout) -> Course:
    """The leg by which the line through the toe carries on. It is the normal lie, unless the designer says not."""
    return turnout.branch if turnout.branch in design.laid.lines.passing else turnout.through


def diverging(design: Design, turnout: Turnout) -> Course:
    return turnout.through if turnout.branch in design.laid.lines.passing else turnout.branch


def in_running_line(design: Design, turnout: Turnout) -> bool:
    return any(line_at(design, port).running for port in (*turnout.legs, *design.network.exits[turnout.through][:1]))


@lru_cache(maxsize=4)
def neighbours(network: Network) -> dict[Run, list[Run]]:
    """For each run, the runs that it meets at a turnout, once for each turnout."""
    found: dict[Run, list[Run]] = {run: [] for run in runs(network).all}
    for turnout in network.turnouts:
        one, other = map(runs(network).at, turnout.legs)
        found[one].append(other)
        found[other].append(one)
    return found


@derived
def _by_leg(design: Design) -> dict[Course, Line]:
    return {end: line for line in _Uses(design).lines() for leg in line.legs for end in (leg.start, leg.arrival)}


class _Uses:
    def __init__(self, design: Design) -> None:
        self.design, self.runs, self.met = design, runs(design.laid.lines), neighbours(design.laid.lines)
        self.said: dict[Run, list[tuple[Leg, Item]]] = {}
        for item in design.all("line"):
            if item.use:
                leg, run = self.runs.piece(item.position)
                self.said.setdefault(run, []).append((leg, item))
        kinds = {row.id: row.location_kind for row in design.all("location")}
        self.owner = {leg: name for turnout, name in owners(design).items() for leg in turnout.legs}
        self.kind = {leg: kinds.get(name, "") for leg, name in self.owner.items()}
        self.known: dict[Course, _Guess] = {}
        """By the start of each leg."""
        self.links = {run for run in self.runs.all if self._is_link(run)}

    def _is_link(self, run: Run) -> bool:
        if len(run.parents) < 2 or run.length > LONGEST_CROSSOVER or run in self.said:
            return False
        one, other = (self.runs.at(turnout.through) for turnout in run.parents)
        hands = {self.design.laid.lines.hand(turnout) for turnout in run.parents}
        crossing = any(run in (self.runs.at(d.first), self.runs.at(d.second)) for d in self.design.network.diamonds)
        # A slip joins the two lines of a diamond, and leaves them to opposite hands as a loop does.
        return one is not other and (len(hands) == 1 or crossing or run.length < LONGEST_CROSSOVER / 3)

    def lines(self) -> list[Line]:
        for run in self._outward():
            if run in self.said:
                self._as_said(run)
            else:
                guess: _Guess = ("crossover", "measured") if run in self.links else self._guess(run)
                self.known |= dict.fromkeys((leg.start for leg in run.legs), guess)
        found = []
        for run in self.runs.all:
            linked = tuple(self._use(turnout.through) for turnout in run.parents) if run in self.links else ()
            for number, ((use, standing), legs) in enumerate(groupby(run.legs, lambda leg: self.known[leg.start])):
                name = f"{run.name} (part {number + 1})" if number else run.name
                found.append(Line(name, use, standing, run, tuple(legs), linked))
        return found

    def _use(self, port: Course) -> LineUse:
        return self.known.get(self.runs.piece(port)[0].start, ("", ""))[0]

    def _outward(self) -> list[Run]:
        """What was said comes first. Then each run comes after those by which the main line is reached from it."""
        trunks = sorted(self.runs.all, key=lambda run: (bool(run.parents), -round(run.length, 3)))
        order = dict.fromkeys(self.said)
        self.trunk: dict[Run, Run] = {}
        for trunk in trunks:
            queue = [] if trunk in self.trunk else [trunk]
            self.trunk.setdefault(trunk, trunk)
            for run in queue:
                order.setdefault(run)
                queue += (fresh := list(dict.fromkeys(other for other in self.met[run] if other not in self.trunk)))
                self.trunk |= dict.fromkeys(fresh, trunk)
        self.longest = trunks[0] if trunks else None
        return list(order)

    def _as_said(self, run: Run) -> None:
        """Each leg takes the use that is said on it, or else the use that is said on both sides, or on the one."""
        on_leg = {leg.start: item.use for leg, item in sorted(self.said[run], key=lambda said: RANK[said[1].use])}
        marks = [(place, on_leg[leg.start]) for place, leg in enumerate(run.legs) if leg.start in on_leg]
        # A main line may end as a siding. One item there must not take the whole line out of the rules.
        is_trunk = run is self.longest and run.length > LONGEST_SIDING and all(use not in RUNNING for _, use in marks)
        for place, leg in enumerate(run.legs):
            before, after = [m for m in marks if m[0] <= place][-1:], [m for m in marks if m[0] >= place][:1]
            plain = [use for at, use in before + after if self._is_plain(run.legs[min(at, place) : max(at, place)])]
            uses = sorted(set(plain or [use for _, use in before + after]), key=RANK.__getitem__)
            if is_trunk and not plain:
                self.known[leg.start] = "main", "assumed"
            else:
                self.known[leg.start] = uses[-1], "given" if len(uses) == 1 else "assumed"

    def _is_plain(self, legs: tuple[Leg, ...]) -> bool:
        """Whether no turnout lies at the end of any of these."""
        network = self.design.network
        return not any(network.trailed_by(leg) or len(network.exits.get(leg.arrival, ())) > 1 for leg in legs)

    def _has(self, run: Run, *types: TypeName) -> bool:
        return any(self.design.on(leg, *types) for leg in run.legs)

    def _connections(self, run: Run) -> list[tuple[Course, LineUse]]:
        """Where it is joined to the lines that are already known: a leg of the turnout, and that line's use."""
        found = [(turnout.through, self._use(turnout.through)) for turnout in run.parents]
        for link in (other for other in dict.fromkeys(self.met[run]) if other in self.links):
            far = (turnout.through for turnout in link.parents if self.runs.at(turnout.through) is not run)
            found += [(leg, self._use(leg)) for leg in far]
        return [(leg, use) for leg, use in found if use]

    def _guess(self, run: Run) -> _Guess:
        joined, trunk = self._connections(run), self.trunk[run]
        if run is self.longest:
            return "main", "measured"
        stopped = self._has(run, "buffer-stop", "baulk")
        if not run.parents and not stopped and self.longest and run.length >= 0.8 * self.longest.length:
            return "main", "assumed"
        if not joined:
            return ("main" if run is trunk and run.length > LONGEST_SIDING else "siding"), "assumed"
        if all(use == "siding" for _, use in joined):
            return "siding", "measured"
        kinds = {self.kind[leg] for leg, _ in joined}
        if len(joined) > 1 and len(run.parents) != 1:
            return self._double_ended(run, joined, kinds)
        if run.length <= LONGEST_SIDING and (stopped or kinds == {"siding"}) and "junction" not in kinds:
            return "siding", "measured"
        if not stopped and self._has(run, "yard-limit"):
            return "branch", "measured"
        if stopped and run.length <= LONGEST_SIDING:
            return "siding", "assumed"
        is_line = run.length > LONGEST_SIDING or "junction" in kinds or self._has(run, "signal")
        return ("branch" if is_line and any(use in RUNNING for _, use in joined) else "siding"), "assumed"

    def _double_ended(self, run: Run, joined: list[tuple[Course, LineUse]], kinds: set[LocationKind]) -> _Guess:
        if kinds == {"siding"} and run.length <= LONGEST_SIDING:
            return "siding", "measured"
        # Clearance posts and Control Points are what make a loop a crossing loop (ESD-08-01 §3.2, §4.4).
        if self._has(run, "clearance-post", "control-point") and kinds != {"signalled"}:
            return "loop", "measured"
        if not any(use in RUNNING for _, use in joined):
            return "siding", "assumed"
        if kinds == {"signalled"} and self._has(run, "signal"):
            return "loop", "measured"
        name = self.owner[joined[0][0]]
        rivals = [
            other
            for other in self.runs.all
            if other is not run and other not in self.links and len(other.parents) == 2
            if all(self.owner[t.through] == name and self._use(t.through) in RUNNING for t in other.parents)
        ]
        return "loop", "measured" if kinds == {"loop"} and not rivals else "assumed"
