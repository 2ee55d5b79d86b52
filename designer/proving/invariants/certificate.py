"""Proves the lemmas by induction over single scans, and then each claim from those, at rest.

A lemma that some step can break is dropped, and the rest are tried again. What breaks is a suspect for the search.
"""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from typing import NamedTuple

from designer.interlocking.logic.equations import Expression, bits
from designer.proving.model import field_inputs
from designer.proving.model_checker.circuit import FALSE, TRUE, Circuit, inverse
from designer.proving.model_checker.scans import literal_of
from designer.proving.model_checker.settling import Restlessness
from designer.proving.model_checker.solver import Limit, Unrolling
from designer.proving.properties.claims import Claim, Claims
from designer.proving.scan_model import Lemma, ScanModel, State


class Step(NamedTuple):
    """One kind of step, between the `states` given. By lemma, `before` says that it holds and `after` that it still
    does."""

    given: list[int]
    states: tuple[State, State]
    before: list[int]
    after: list[int]


class Suspect(NamedTuple):
    """Something that may be false, with the solver in which `terms` make it so in those `states`."""

    about: Expression
    sat: Unrolling
    terms: list[int]
    states: tuple[State, ...]
    claim: Claim | None = None


class Certificate:
    """`start` gives each input and bit as the simulation begins. `kept` are the numbers of the lemmas not yet
    broken."""

    def __init__(
        self,
        claims: Claims,
        wanted: Sequence[Claim],
        lemmas: Sequence[Lemma],
        start: Callable[[str], bool],
        limit: Limit,
    ) -> None:
        self.claims, self.limit = claims, limit
        self.model = model = ScanModel(claims, lemmas, [hazard for claim in wanted for hazard in claim.hazards])
        self.first = model.noted(model.start(start))
        self.kept = [number for number, held in enumerate(model.holding(self.first, self.first)) if held == TRUE]
        self.at_rest = model.noted(model.any_state())
        self._resting: Step | None = None
        self._moving: Step | None = None
        self._hazards: dict[str, list[int]] = {}

    def _scans(self, state: State, count: int) -> Iterator[State]:
        for _ in range(count):
            self.limit.check()
            yield (state := self.model.noted(self.model.scanned(state)))

    @property
    def resting(self) -> Step:
        """The field changes while the logic is at rest."""
        if not self._resting:
            model, rest = self.model, self.at_rest
            first, second = self._scans(model.stirred(rest), 2)
            given = list(model.at_rest(rest))
            self._resting = Step(given, (rest, first), model.holding(rest, rest), model.holding(first, second))
        return self._resting

    @property
    def moving(self) -> Step:
        """The logic has been scanned, and is scanned again."""
        if not self._moving:
            first, second, third = self._scans(self.at_rest, 3)
            self._moving = Step(
                [], (first, second), self.model.holding(first, second), self.model.holding(second, third)
            )
        return self._moving

    @property
    def facts(self) -> list[Lemma]:
        return [self.model.lemmas[number] for number in self.kept]

    def assuming(self, step: Step) -> Unrolling:
        sat = Unrolling(self.model.circuit, self.limit, from_start=False, constraints=[])
        for literal in (*step.given, *(step.before[number] for number in self.kept)):
            sat.require(literal)
        return sat

    def broken(self, step: Step, sat: Unrolling, numbers: Sequence[int]) -> Iterator[tuple[int, Suspect]]:
        """Each of those lemmas that the step can break."""
        for number in numbers:
            if step.after[number] != step.before[number] and (terms := _possible(sat, inverse(step.after[number]))):
                yield number, Suspect(self.model.lemmas[number].fact, sat, terms, step.states)

    def drop(self, numbers: Container[int]) -> None:
        self.kept = [number for number in self.kept if number not in numbers]

    def prepare(self, claims: Sequence[Claim]) -> None:
        """The circuit may not grow while another thread reads it."""
        for claim in (claim for claim in claims if claim.name not in self._hazards):
            self._hazards[claim.name] = [self.model.literal(hazard, self.at_rest) for hazard in claim.hazards]

    def doubted(self, sat: Unrolling, claims: Sequence[Claim]) -> Iterator[Suspect]:
        """For each claim, the first hazard that the lemmas do not rule out at rest."""
        for claim in claims:
            for hazard, literal in zip(claim.hazards, self._hazards[claim.name], strict=True):
                if terms := _possible(sat, literal):
                    yield Suspect(hazard, sat, terms, (self.at_rest,), claim)
                    break

    def restless(self) -> list[str]:
        """The bits that are not shown to settle, if the lemmas hold."""
        circuit, known = Circuit(), {*self.claims.field, *self.claims.logic.equations}
        plain = [lemma for lemma in self.facts if known.issuperset(bits(lemma.fact))]

        def facts(now: Mapping[str, int], later: Mapping[str, int]) -> Iterator[int]:
            for fact, late in plain:
                yield circuit.any(literal_of(circuit, fact, now), literal_of(circuit, fact, later) if late else FALSE)

        return Restlessness(circuit, self.claims.logic, field_inputs(circuit, self.claims), self.limit).restless(facts)


def _possible(sat: Unrolling, literal: int) -> list[int]:
    """The solver's literals that make it true, or none if it cannot be. The solver then remembers that."""
    if literal == FALSE:
        return []
    if sat.solve(terms := sat.terms(literal)):
        return terms
    sat.add(-term for term in terms)
    return []
