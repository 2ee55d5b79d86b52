"""What is to be proved, as expressions over the field's inputs and the logic's outputs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from designer.interlocking.compiler.points_logic import OTHER
from designer.interlocking.compiler.wiring import BUTTON, CANCEL, CLEAR, FLEET, KEY, RELEASE, REQUEST, Wiring
from designer.interlocking.logic.equations import Expression, all_, any_, bits, not_
from designer.interlocking.logic.evaluator import Evaluator
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.layout import PointEnd
from designer.proving.model_checker.scans import timers

WAS = "was "
FOULING = "ESI-05-14 §6"
_NEAR = 3
"""A timer belongs to a bit that is no more than this many equations behind it."""
REQUESTS = (REQUEST, FLEET, CANCEL, BUTTON, "_CALLN", "_CALLR")


def was(bit: str) -> str:
    """Its value at the settling before."""
    return WAS + bit


def ran_out(timer: str) -> str:
    return f"{timer} ran out"


def running(timer: str) -> str:
    return f"{timer} running"


@dataclass
class Claim:
    """It holds if no hazard is true after any settling. With `doubts`, that shows nothing until they are settled."""

    name: str
    clause: str
    hazards: list[Expression] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


class Clock(NamedTuple):
    """A name that a replay makes true once `event` has been false for `seconds`. A model has only the `timers`, each
    with a note that it began to run too soon."""

    event: Expression
    seconds: float
    timers: dict[str, str]


class Claims:
    """`notes` are bits that watch the logic and remember what it did. Each is worked out once a settling, in order."""

    def __init__(self, tables: ControlTables, wiring: Wiring, evaluator: Evaluator) -> None:
        self.tables, self.layout, self.design, self.settings = tables, tables.layout, tables.design, tables.settings
        self.wiring, self.evaluator, self.logic = wiring, evaluator, (logic := evaluator.logic)
        self.all: dict[str, Claim] = {}
        self.notes: dict[str, Expression] = {}
        inputs = {*wiring.logic.inputs, *wiring.spare.intersection(logic.inputs)}
        self.field = {bit: key for key, bit in wiring.names.items() if bit in inputs}
        """The owner and function of everything that the field drives."""
        self.related: list[tuple[list[str], list[str]]] = []
        """Notes, each lot with bits of the logic that it is likely to follow. It only guides the guesses."""
        self.trains: list[tuple[str, str]] = []
        """Notes, each with a section that a train would then stand in or go on to. It only guides random histories."""
        self.of_route: dict[str, list[str]] = {}
        """By route, the notes of its trains. It only guides the search."""
        self.clocks: dict[str, Clock] = {}
        self.timers = {name: logic.timers[name] for name in timers(logic)}

    def never(self, name: str, clause: str, *hazard: Expression) -> None:
        if (both := all_(*hazard)) is not False:
            self.all.setdefault(name, Claim(name, clause)).hazards.append(both)

    def note(self, name: str, expression: Expression) -> str:
        self.notes[name] = expression
        return name

    def stick(self, name: str, pick: Expression, hold: Expression) -> str:
        return self.note(name, all_(any_(pick, was(name)), hold))

    # What depends on what.

    def reads(self, expression: Expression) -> list[str]:
        """The bits, timers and notes in it."""
        return list(dict.fromkeys(self._subjects.get(bit) or bit.removeprefix(WAS) for bit in bits(expression)))

    @cached_property
    def _subjects(self) -> dict[str, str]:
        return {state(name): name for name in self.timers for state in (ran_out, running)}

    @cached_property
    def _logic_sources(self) -> dict[str, list[str]]:
        return {name: list(dict.fromkeys(bits(expression))) for name, expression in self.logic.equations.items()}

    @cached_property
    def sources(self) -> dict[str, list[str]]:
        """What each bit and note reads. Ask only once every note has been made."""
        return self._logic_sources | {name: self.reads(expression) for name, expression in self.notes.items()}

    @cached_property
    def _logic_readers(self) -> dict[str, list[str]]:
        return _turned_round(self._logic_sources)

    @cached_property
    def readers(self) -> dict[str, list[str]]:
        return _turned_round(self.sources)

    def forget(self) -> None:
        """For a copy whose logic and notes have been changed."""
        for name in ("_logic_sources", "sources", "_logic_readers", "readers"):
            vars(self).pop(name, None)

    def behind(self, *expressions: Expression) -> list[str]:
        """All that they depend on, nearest first."""
        found = [bit for expression in expressions for bit in self.reads(expression)]
        known = set(found)
        for bit in found:
            new = [b for b in self._read_by(bit) if b not in known]
            found += new
            known.update(new)
        return found

    def notes_behind(self, *expressions: Expression) -> set[str]:
        """The notes that they depend on, and all that those read."""
        found = {name for expression in expressions for name in self.reads(expression)}
        waiting = [name for name in found if name in self.notes]
        for name in waiting:
            new = [each for each in self.sources[name] if each not in found]
            found.update(new)
            waiting += [each for each in new if each in self.notes]
        return found

    def _read_by(self, name: str) -> list[str]:
        return self.reads(self.notes[name]) if name in self.notes else self._logic_sources.get(name, [])

    # Time.

    def _long(self, timer: str, seconds: float, bit: str) -> Expression:
        """Whether the timer, when it runs from that value of its bit, takes at least this long."""
        delays = self.timers[timer]
        return any_(all_(delays.set >= seconds, not_(bit)), all_(delays.clear >= seconds, bit))

    def timers_for(self, own: Iterable[tuple[str, str]], cause: str) -> list[str]:
        """The timers of those owners and functions, or in logic that has none, those that closely follow `cause`."""
        if named := [bit for each in own if (bit := self.bit(*each)) in self.timers]:
            return named
        found = {cause}
        for _ in range(_NEAR):
            found |= {reader for bit in found for reader in self._logic_readers.get(bit, ())}
        return sorted(found & self.timers.keys())

    def long_after(self, name: str, event: Expression, seconds: float, timers: list[str]) -> Expression:
        """It is at least this long since the event was last true: one of the timers began after that, and has run
        out."""
        if not seconds:
            return True
        clock, done = Clock(event, seconds, {}), []
        for timer in timers:
            if (long := self._long(timer, seconds, was(timer))) is not False:
                clock.timers[timer] = self.stick(f"{name} within {timer}", event, running(timer))
                done.append(all_(ran_out(timer), long, not_(was(clock.timers[timer]))))
        self.clocks[name] = clock
        return any_(name, *done)

    def lasted(self, name: str, condition: Expression, seconds: float, timers: list[str]) -> Expression:
        """The condition has held for this long, up to this settling: one of the timers ran wholly within it."""
        if not seconds:
            return condition
        holds, done = self.note(name, condition), list[Expression]([was(f"{name} long enough")])
        for timer in timers:
            if (long := self._long(timer, seconds, timer)) is not False:
                counting = self.note(f"{timer} counting {seconds}", all_(running(timer), long))
                covered = f"{name} throughout {timer}"
                self.note(covered, all_(counting, holds, any_(not_(was(counting)), was(covered))))
                done.append(all_(was(covered), ran_out(timer)))
        self.note(f"{name} long enough", all_(any_(*done), holds))
        return any_(*done)

    # The field.

    def bit(self, owner: str, function: str) -> str:
        return self.wiring.names.get((owner, function), f"no {owner} {function}")

    def clear(self, *sections: str) -> Expression:
        return all_(*(self.bit(name, CLEAR) for name in sections))

    def made(self, end: PointEnd, lie: str) -> Expression:
        return all_(*(self.bit(machine, f"{lie}KR") for machine in end.proved), bool(end.proved) or lie == "N")

    def key_in(self, end: PointEnd) -> str:
        return self.bit(end.points if self.layout.points[end.points].working == "hand" else end.name, KEY)

    def motor(self, end: PointEnd, lies: str = "NR") -> Expression:
        by_hand = self.layout.points[end.points].working == "hand"
        return not by_hand and any_(*(self.bit(end.name, f"{lie}WR") for lie in lies))

    def starts(self, end: PointEnd, lie: str) -> Expression:
        """A new throw. A motor that was held up by its key or its section only finishes an earlier one."""
        free = (self.key_in(end), self.bit(end.section, CLEAR))
        return all_(self.motor(end, lie), not_(was(self.bit(end.name, f"{lie}WR"))), *map(was, free))

    def disturbed(self, end: PointEnd, lie: str) -> Expression:
        """It is driven from that lie, or its frame is released although the interlocking holds the key."""
        points = self.layout.points[end.points]
        return any_(self.motor(end, OTHER[lie]), points.interlocked and self.bit(points.name, RELEASE))

    def lit(self, kind: str, owner: str, *aspects: str) -> Expression:
        display = self.wiring.displays.get((kind, owner))
        return any_(*(bit for aspect, bit in (display.aspects if display else ()) if aspect in aspects))


def _turned_round(sources: dict[str, list[str]]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name, read in sources.items():
        for bit in read:
            found.setdefault(bit, []).append(name)
    return found
