"""Watches a real simulation for hazards, and turns a search's steps into a scenario that shows one."""

from contextlib import suppress

from designer.errors import InputError
from designer.interlocking.logic.equations import Expression, any_, bits
from designer.interlocking.logic.evaluator import NeverSettlesError, value_of
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import Director, line_of, words_of
from designer.interlocking.tables.control_tables import ControlTables
from designer.proving.model_checker.lanes import Lanes
from designer.proving.properties.claims import WAS, Claim, Claims, ran_out, running
from designer.proving.scenarios.search import EXPIRE

_ANY_HAZARD = "any hazard"


class Watch:
    """Checks `watched` after every settling. `broken` has the first hazard that each of them showed."""

    def __init__(self, tables: ControlTables, claims: Claims, watched: list[Claim]) -> None:
        self.tables, self.claims, self.watched = tables, claims, watched
        self._lanes = lanes = Lanes(1)
        hazards = (hazard for claim in watched for hazard in claim.hazards)
        self._note = lanes.compiled([*claims.notes.items(), (_ANY_HAZARD, any_(*hazards))])
        self._remembered = lanes.prefixed(WAS)
        self._timers = [(name, lanes.place(ran_out(name)), lanes.place(running(name))) for name in claims.timers]
        self.restart()

    def restart(self) -> None:
        self.broken: dict[str, Expression] = {}
        self.played: list[str] = []
        self._due: dict[str, int] = {}
        self._lanes.values[:] = [0] * len(self._lanes.values)
        self.simulation = Simulation(self.tables, self.claims.logic)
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
        self._note()
        for claim in self.watched if lanes[_ANY_HAZARD] else ():
            for hazard in filter(self.value, claim.hazards):
                self.broken.setdefault(claim.name, hazard)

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

    def objections(self, hazard: Expression) -> list[str]:
        """Expectations that fail now: that what the hazard names is at stop, or not being driven."""
        notes, named = self.claims.notes, list(bits(hazard))
        motors = {self.claims.bit(end, f"{lie}WR") for end in self.claims.layout.ends for lie in "NR"}
        if driven := [bit for bit in named if bit in motors and self.value(bit)]:
            return [line_of("expect", "bit", driven[0], 0)]
        named += [bit for name in named if self.value(name) for bit in bits(notes.get(name, False))]
        for bit in sorted(filter(self.value, named), key=lambda bit: not bit.endswith("DR")):
            for (kind, owner), display in self.claims.wiring.displays.items():
                for aspect in (aspect for aspect, own in display.aspects if own == bit):
                    rest = "caution" if aspect == "clear" else display.rest
                    return [line_of("expect", kind, owner, rest)]
        return []


def shown(tables: ControlTables, claims: Claims, claim: Claim, steps: list[str]) -> str:
    """A scenario in which the simulation breaks the claim, or nothing if these steps do not make it."""
    lines: list[str] = []
    # A motor that is turned back at once stops at once, so a pause may be needed for an expectation to see it.
    paused = [line for step in steps for line in ("wait 1", step)][1:]
    for attempt in (steps, [*steps[:-1], "wait 1", *steps[-1:]], paused):
        with suppress(InputError):
            watch = Watch(tables, claims, [claim])
            played = watch.play(attempt)
            if claim.name in watch.broken:
                objections = watch.objections(watch.broken[claim.name])
                if objections or not lines:
                    lines = [f"# Violated: {claim.name}", *played, *objections, ""]
                if objections:
                    break
    return "\n".join(lines)


def restless(tables: ControlTables, claims: Claims, steps: list[str]) -> list[str]:
    """A scenario whose last step the logic never settles after, or nothing if these steps do not make one."""
    watch = Watch(tables, claims, [])
    try:
        watch.play(steps)
    except NeverSettlesError as error:
        return [*watch.played, f"# Now {error.cause}"]
    except InputError:
        return []
    return []
