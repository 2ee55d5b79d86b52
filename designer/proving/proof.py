"""Proves an interlocking's logic against its layout."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from designer.errors import InputError
from designer.interlocking.logic.equations import Logic
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import run_scenario
from designer.interlocking.tables.control_tables import control_tables
from designer.proving.invariants.guesses import guesses
from designer.proving.invariants.histories import MOST_SCANS, Histories
from designer.proving.model import OpenModel
from designer.proving.model_checker.circuit import inverse
from designer.proving.model_checker.engine import Result
from designer.proving.model_checker.ic3 import Ic3
from designer.proving.model_checker.induction import Induction
from designer.proving.model_checker.scans import coil
from designer.proving.model_checker.solver import Limit, Stopped, Unrolling
from designer.proving.properties.claims import Claim, Claims
from designer.proving.properties.indicator_claims import IndicatorClaims
from designer.proving.properties.locking_claims import LockingClaims
from designer.proving.properties.points_claims import points_claims
from designer.proving.properties.signal_claims import SignalClaims
from designer.proving.scenarios.goals import Goals
from designer.proving.scenarios.replay import restless, shown
from designer.proving.scenarios.search import Search
from designer.railway.design import Design

SETTLES = "The logic always settles"
ASSUMPTIONS = (
    "Sections, detection, keys and doors may change in any order and any number at once. No machine is detected "
    "normal and reverse together.",
    "One request is made at a time, and the logic settles before its inputs change again. Outputs are read only once "
    "it has settled.",
    "A timer never runs out early, and otherwise may do so at any moment. A period is proved by a timer of at least "
    "that length running wholly within it, so only least times are proved, never that something happens in time. "
    "Approach locking is proved to hold until some timer of at least its length runs out.",
    "Train detection and points detection tell the truth, and trains obey signals. A train is followed only while it "
    "occupies each section before it clears the last.",
    "The drawing is right. Paths, sections and fouling come from the same geometry as the control tables do.",
    "This checks a model of the design. It does not certify an interlocking, or show it fit to control trains.",
)
_SPARE_SCANS = (0, 1, 3, 8)
"""Beyond the most that random histories took."""
_DEEPEST = 30


@dataclass(frozen=True)
class Property:
    """A violation's `scenario` has been replayed in the simulation."""

    name: str
    clause: str
    result: Result = "unknown"
    scenario: str = ""


@dataclass(frozen=True)
class Proof:
    properties: tuple[Property, ...]
    notes: tuple[str, ...]

    @property
    def proved(self) -> bool:
        return all(each.result == "proved" for each in self.properties)

    @property
    def summary(self) -> str:
        results = [each.result for each in self.properties]
        return " ".join(f"{word.title()}: {results.count(word)}." for word in ("proved", "violated", "unknown"))


class _Settled(NamedTuple):
    """A model that is proved to settle, so that `rest` holds."""

    model: OpenModel
    rest: dict[str, list[int]]
    induction: Induction

    def ic3(self, claim: Claim, limit: Limit) -> Ic3:
        """On only what the claim depends on, with the invariants of that."""
        model, behind = self.model, self.model.claims.behind(*claim.hazards)
        names = [name for bit in behind for name in (bit, coil(bit)) if name in model.latches]
        latches = {model.latches[name] for name in names}
        self.induction.settle_guesses(latches)
        facts = [fact for name in names for fact in self.rest[name]]
        known = (clause for clause in self.induction.proved if all(each & ~1 in latches for each in clause))
        facts += [model.circuit.any(inverse(model.started), *clause) for clause in known]
        return Ic3(Unrolling(model.circuit, limit, from_start=False, constraints=facts), model.broken(claim))


class Prover:
    """Proofs use the open model. Scenarios come from the search, and count only once they replay."""

    def __init__(self, design: Design, logic: Logic | None = None) -> None:
        self.tables = tables = control_tables(design)
        simulation = Simulation(tables, logic)
        self.claims = Claims(tables, simulation.wiring, simulation.bits.logic)
        signals = SignalClaims(self.claims, tables.routes)
        LockingClaims(signals, tables.routes)
        indicators = IndicatorClaims(self.claims)
        points_claims(self.claims, indicators.showing)
        self.goals = Goals(tables, signals, indicators.proceeds)
        every = (Claim(SETTLES, ""), *self.claims.all.values(), *self.goals.all.values())
        self.results = {claim.name: Property(claim.name, claim.clause) for claim in every}
        self.scans = 4

    def _decide(self, name: str, result: Result, scenario: str = "") -> None:
        self.results[name] = replace(self.results[name], result=result, scenario=scenario)

    def _open(self, name: str) -> bool:
        return self.results[name].result == "unknown"

    def _settled(self, limit: Limit, progress: Callable[[str], None]) -> _Settled | None:
        """With enough scans that the logic is proved to settle."""
        progress("Running random histories")
        histories = Histories(self.claims, limit)
        if histories.scans > MOST_SCANS:
            return None
        guessed = guesses(histories)
        for spare in _SPARE_SCANS:
            self.scans = histories.scans + spare
            model = OpenModel(self.claims, self.scans)
            rest = model.at_rest()
            model.circuit.constraints += [fact for facts in rest.values() for fact in facts]
            clauses = (tuple(model.latches[name] + value for name, value in states) for states in guessed)
            induction, changing = Induction(model.circuit, model.started, clauses, limit), model.settling.changing
            for number, literal in enumerate(changing.values(), 1):
                progress(f"Proving that the logic settles: bit {number} of {len(changing)}")
                if not induction.never(literal):
                    break
            else:
                self._decide(SETTLES, "proved")
                return _Settled(model, rest, induction)
        return None

    def _set_each(self, limit: Limit) -> None:
        """One run that sets and cancels each route in turn. The search tries any that this leaves."""
        simulation = Simulation(self.tables, self.claims.logic)
        for name, route in self.goals.routes.items():
            limit.check()
            run_scenario(simulation, "\n".join(self.goals.attempt(route)))
            if simulation.proceeds(route.entry) and all(
                simulation.lie(p.end.name) == p.lie for p in route.way.path.passages
            ):
                self._decide(name, "proved")
            simulation.cancel(route.entry)
            if simulation.occupied:
                simulation.switch(simulation.occupied, set(simulation.occupied), False)
                simulation.wait(route.approach_time)

    def run(self, limit: Limit, progress: Callable[[str], None]) -> None:
        progress("Setting each route")
        with suppress(InputError):
            self._set_each(limit)
        if settled := self._settled(limit, progress):
            model, _, induction = settled
            for number, claim in enumerate(self.claims.all.values(), 1):
                progress(f"Proving {number} of {len(self.claims.all)}")
                if all(induction.never(model.literal(hazard)) for hazard in claim.hazards):
                    self._decide(claim.name, "proved")
            for name, goal in self.goals.all.items():
                if self._open(name) and induction.never(model.broken(goal)):
                    self._dead(name, limit)
        if any(map(self._open, self.results)):
            self._deepen(settled, limit, progress)

    def _meeting(self, name: str, limit: Limit) -> list[str]:
        """A scenario that should meet the goal. Other than for a route, it is one that Lineside's own logic meets."""
        if route := self.goals.routes.get(name):
            return [*self.goals.attempt(route), *self.goals.expected(route)]
        own = Prover(self.tables.design)
        search, goal = Search(own.claims, own.tables.routes, MOST_SCANS // 2, limit), own.goals.all[name]
        tries = (steps for depth in range(_DEEPEST // 2) for steps in search.find(goal, depth))
        return next(filter(None, (own.goals.met_by(goal, steps) for steps in tries)), [])

    def _dead(self, name: str, limit: Limit) -> None:
        """For a goal that is proved never to be met."""
        scenario = "\n".join([f"# Violated: {name}", *self._meeting(name, limit), ""])
        with suppress(InputError):
            if run_scenario(Simulation(self.tables, self.claims.logic), scenario).failures:
                self._decide(name, "violated", scenario)

    def _deepen(self, settled: _Settled | None, limit: Limit, progress: Callable[[str], None]) -> None:
        """Search and IC3 in turn, for whatever induction left open."""
        search = Search(self.claims, self.tables.routes, self.scans, limit)
        goals = self.goals.all
        waiting = [claim for claim in (*self.claims.all.values(), *goals.values()) if self._open(claim.name)]
        provers: dict[str, Ic3 | None] = {}
        for depth in range(_DEEPEST):
            progress(f"Searching scenarios of {depth} steps")
            for steps in () if settled else search.find(None, depth):
                if lines := restless(self.tables, self.claims, steps):
                    self._decide(SETTLES, "violated", "\n".join([f"# Violated: {SETTLES}", *lines, ""]))
                    return
            for claim in waiting:
                tries = (shown(self.tables, self.claims, claim, steps) for steps in search.find(claim, depth))
                if scenario := next(filter(None, tries), ""):
                    self._decide(claim.name, *(("proved", "") if claim.name in goals else ("violated", scenario)))
                elif settled and depth > 5:
                    if claim.name not in provers:
                        provers[claim.name] = settled.ic3(claim, limit)
                    outcome = prover.deepen() if (prover := provers[claim.name]) else False
                    if outcome is False:
                        provers[claim.name] = None
                    elif outcome and claim.name in goals:
                        self._dead(claim.name, limit)
                    elif outcome:
                        self._decide(claim.name, "proved")
            if not (waiting := [claim for claim in waiting if self._open(claim.name)]) and settled:
                return

    def aiger(self) -> bytes:
        """The open model with no invariants. Output 0 is that it fails to settle, and the rest are the hazards."""
        model = OpenModel(self.claims, self.scans)
        hazards = [(name, model.broken(claim)) for name, claim in self.claims.all.items()]
        return model.circuit.aiger([(SETTLES, model.settling.unsettled), *hazards])

    def prove(
        self,
        seconds: float = 120.0,
        cancelled: Callable[[], bool] = lambda: False,
        progress: Callable[[str], None] = lambda _: None,
    ) -> Proof:
        with suppress(Stopped):
            self.run(Limit(seconds, cancelled), progress)
        nothing = [] if self.claims.all else ["This layout has no signals, worked points or indicators to prove."]
        absent = [f"The logic has no route {route.name}, onto open line." for route in self.goals.absent]
        return Proof(tuple(self.results.values()), (*self.tables.notes, *absent, *nothing))


def prove(
    design: Design,
    logic: Logic | None = None,
    seconds: float = 120.0,
    cancelled: Callable[[], bool] = lambda: False,
    progress: Callable[[str], None] = lambda _: None,
) -> Proof:
    """Whatever is undecided when time runs out, or at a cancel, is unknown."""
    return Prover(design, logic).prove(seconds, cancelled, progress)
