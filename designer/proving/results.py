"""What a proof has decided so far, and the report that comes of it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from designer.proving.model_checker.engine import Result
from designer.proving.model_checker.solver import Limit
from designer.proving.properties.claims import Claim

SETTLES = "The logic always settles"
_NEITHER = "It could not be proved, and no scenario that was found broke it in the simulation."
_PATIENCE, _MOST_PATIENCE = 0.5, 5.0
"""Seconds. After a violation a proof goes on for the first, or until it has run for the second."""


def scenario_of(violated: str, steps: Iterable[str]) -> str:
    return "\n".join([f"# Violated: {violated}", *steps, ""])


@dataclass(frozen=True)
class Property:
    """A violation's `scenario` has been replayed in the simulation. `reason` says why one is unknown."""

    name: str
    clause: str
    result: Result = "unknown"
    scenario: str = ""
    reason: str = ""


@dataclass(frozen=True)
class Proof:
    """It is `finished` if more time would decide nothing more."""

    properties: tuple[Property, ...]
    notes: tuple[str, ...]
    finished: bool = False

    @property
    def proved(self) -> bool:
        return all(each.result == "proved" for each in self.properties)

    @property
    def summary(self) -> str:
        results = [each.result for each in self.properties]
        return " ".join(f"{word.title()}: {results.count(word)}." for word in ("proved", "violated", "unknown"))

    @property
    def reasons(self) -> list[str]:
        """Why properties are unknown, each once."""
        return list(dict.fromkeys(line for each in self.properties for line in each.reason.splitlines()))


class Results:
    """`goals` are claims turned round: each is met by making its hazard true."""

    def __init__(self, claims: Iterable[Claim], goals: Iterable[Claim]) -> None:
        self.goals = {goal.name: goal for goal in goals}
        self.claims = {SETTLES: Claim(SETTLES, ""), **{claim.name: claim for claim in claims}, **self.goals}
        self.all = {name: Property(name, claim.clause) for name, claim in self.claims.items()}
        self.is_violated = False
        """Whether a safety property is."""
        self.stops_early: Limit | None = None
        """A limit that the first violation cuts short."""

    def decide(self, name: str, result: Result, scenario: str = "") -> None:
        self.all[name] = replace(self.all[name], result=result, scenario=scenario)
        self.is_violated |= result == "violated" and name not in self.goals
        if result == "violated" and name not in self.goals and (limit := self.stops_early):
            limit.shorten(max(_PATIENCE, _MOST_PATIENCE - limit.used))

    def shown(self, claim: Claim, scenario: str) -> None:
        """A hazard of it has been made true."""
        self.decide(claim.name, "proved") if claim.name in self.goals else self.decide(claim.name, "violated", scenario)

    def is_open(self, name: str) -> bool:
        return self.all[name].result == "unknown"

    @property
    def open(self) -> list[Claim]:
        return [claim for name, claim in self.claims.items() if claim.hazards and self.is_open(name)]

    def proof(self, notes: Iterable[str], was_stopped: bool) -> Proof:
        finished = not self.open and not self.is_open(SETTLES)
        undecided = "It was not decided in the time given." if was_stopped else _NEITHER
        undecided = "Mend what is violated, and prove again." if self.is_violated else undecided
        return Proof(tuple(self._reported(each, undecided) for each in self.all.values()), tuple(notes), finished)

    def _reported(self, found: Property, undecided: str) -> Property:
        claim = self.claims[found.name]
        if found.result != "violated" and claim.doubts:
            return replace(found, result="unknown", reason="\n".join(claim.doubts))
        if found.result == "proved" and self.all[SETTLES].result != "proved" and found.name not in self.goals:
            return replace(found, result="unknown", reason="The logic is not shown to settle.")
        return replace(found, reason=undecided) if found.result == "unknown" else found
