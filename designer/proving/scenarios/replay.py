"""Watches a real simulation for hazards, and turns a search's steps into a scenario that shows one."""

from collections.abc import Iterator
from contextlib import suppress

from designer.errors import InputError
from designer.interlocking.logic.equations import Expression, any_, bits
from designer.interlocking.logic.evaluator import NeverSettlesError, holding, value_of
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import Director, line_of, words_of
from designer.proving.model_checker.lanes import Lanes
from designer.proving.properties.claims import WAS, Claim, Claims, ran_out, running
from designer.proving.results import scenario_of
from designer.proving.scenarios.search import EXPIRE

_ANY_HAZARD = "any hazard"
_FLEETING = "# It is broken only for a moment during the last step, so no expectation can show it."


class Watch:
    """Checks `watched` after every settling. `broken` has the first hazard that each of them showed."""

    def __init__(self, claims: Claims, watched: list[Claim]) -> None:
        self.claims, self.watched = claims, watched
        self._lanes = lanes = Lanes(1)
        hazards = [hazard for claim in watched for hazard in claim.hazards]
        needed = claims.notes_behind(*hazards)
        self._clocks = {name: clock for name, clock in claims.clocks.items() if name in needed}
        needed |= claims.notes_behind(*(clock.event for clock in self._clocks.values()))
        notes = [note for note in claims.notes.items() if note[0] in needed]
        self._note = lanes.compiled([*notes, (_ANY_HAZARD, any_(*hazards))])
        self._remembered = lanes.prefixed(WAS)
        self._timers = [(name, lanes.place(ran_out(name)), lanes.place(running(name))) for name in claims.timers]
        self.restart()

    def restart(self) -> None:
        self.broken: dict[str, Expression] = {}
        self._causes: dict[str, dict[str, bool]] = {}
        """By claim, the bits that made its hazard true, as they then were."""
        self.played: list[str] = []
        self._due: dict[str, int] = {}
        self._ended: dict[str, int | None] = {}
        """By clock, when its event last stopped being true. It is None while that still is."""
        self._changed: dict[str, int] = {}
        """By output, the number of the step at which it last changed."""
        self._outputs: list[bool] = [False] * len(self.claims.logic.outputs)
        self._lanes.values[:] = [0] * len(self._lanes.values)
        self.simulation = Simulation(self.claims.tables, self.claims.evaluator)
        self._bits = [self._lanes.place(name) for name in self.simulation.bits.index]
        self.simulation.on_settled = self._look
        self._look()

    def value(self, expression: Expression) -> bool:
        return value_of(expression, self._lanes.__getitem__)

    def _look(self) -> None:
        logic, lanes, values = self.simulation.bits, self._lanes, self._lanes.values
        for then, now in self._remembered:
            values[then] = values[now]
        for place, value in zip(self._bits, logic.state, strict=True):
            values[place] = value
        for name, value in self.simulation.fed.items():
            lanes[name] = value
        before, self._due = self._due, logic.running()
        for name, expired, runs in self._timers:
            values[expired], values[runs] = name in before and before[name] <= logic.now, name in self._due
        for name, clock in self._clocks.items():
            ended = self._ended.get(name, 0)
            lanes[name] = ended is not None and logic.now - ended >= round(clock.seconds * 1000)
        self._note()
        for name, clock in self._clocks.items():
            ended = self._ended.get(name, 0)
            self._ended[name] = None if self.value(clock.event) else logic.now if ended is None else ended
        outputs, self._outputs = self._outputs, [logic[bit] for bit in self.claims.logic.outputs]
        changed = (bit for bit, old in zip(self.claims.logic.outputs, outputs, strict=True) if logic[bit] != old)
        self._changed |= dict.fromkeys(changed, len(self.played))
        for claim in self.watched if lanes[_ANY_HAZARD] else ():
            for hazard in filter(self.value, claim.hazards):
                if self.broken.setdefault(claim.name, hazard) is hazard and claim.name not in self._causes:
                    self._causes[claim.name] = {bit: bool(lanes[bit]) for bit in self._because(hazard, set())}

    def play(self, steps: list[str]) -> list[str]:
        """The steps as a scenario has them, as far as the first hazard."""
        director, logic = Director(self.simulation), self.simulation.bits
        for step in steps:
            if self.broken:
                break
            if step.startswith(EXPIRE):
                due = logic.running().get(step.removeprefix(EXPIRE), logic.now)
                step = f"wait {(due - logic.now) / 1000:.3f}".rstrip("0").rstrip(".")
            self.played.append(step)
            director.perform(words_of(step))
        return self.played

    def _because(self, expression: Expression, seen: set[str]) -> Iterator[str]:
        """The inputs and bits that give it its value, through any notes."""
        for name in holding(expression, self._lanes.__getitem__):
            if name not in seen:
                seen.add(name)
                yield from self._because(self.claims.notes[name], seen) if name in self.claims.notes else [name]

    def objections(self, claim: Claim) -> list[str]:
        """An expectation that fails now: that the output which brought the hazard about is otherwise."""
        claims, now = self.claims, self.simulation.bits
        causes = {bit: value for bit, value in self._causes[claim.name].items() if bit in claims.logic.equations}
        outputs = [bit for bit in causes if bit in claims.logic.outputs]
        outputs = [bit for bit in outputs if causes[bit]] or outputs
        motors = {bit for end in claims.layout.ends.values() for bit in bits(claims.motor(end))}
        ranked = sorted(
            outputs or causes, key=lambda bit: (bit not in motors, -self._changed.get(bit, 0), not bit.endswith("DR"))
        )
        return [self._objection(bit) for bit in ranked[:1] if now[bit] == causes[bit]]

    def _objection(self, bit: str) -> str:
        """In the words of the panel, if that shows it."""
        for (kind, owner), display in self.claims.wiring.displays.items() if self.simulation.bits[bit] else ():
            lit = self.simulation.shows(kind, owner)
            if kind == "signal" and bit == display.aspects[-1][1] and display.rest == "stop":
                return line_of("expect", kind, owner, "stop")
            if (lit, bit) in display.aspects and kind != "indication":
                return line_of("expect", kind, owner, "caution" if kind == "signal" else display.rest)
        return line_of("expect", "bit", bit, int(not self.simulation.bits[bit]))


def shown(claims: Claims, claim: Claim, steps: list[str]) -> str:
    """A scenario in which the simulation breaks the claim, or nothing if these steps do not make it."""
    scenario, watch = "", Watch(claims, [claim])
    # A motor that is turned back at once stops at once, so a pause may be needed for an expectation to see it.
    paused = [line for step in steps for line in ("wait 1", step)][1:]
    for attempt in (steps, [*steps[:-1], "wait 1", *steps[-1:]], paused):
        with suppress(InputError):
            watch.restart()
            played = watch.play(attempt)
            if claim.name in watch.broken:
                objections = watch.objections(claim)
                if objections or not scenario:
                    scenario = scenario_of(claim.name, [*played, *(objections or [_FLEETING])])
                if objections:
                    break
    return scenario


def restless(claims: Claims, steps: list[str]) -> list[str]:
    """A scenario whose last step the logic never settles after, or nothing if these steps do not make one."""
    watch = Watch(claims, [])
    try:
        watch.play(steps)
    except NeverSettlesError as error:
        return [*watch.played, f"# Now {error.cause}"]
    except InputError:
        return []
    return []
