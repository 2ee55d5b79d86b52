"""For what the lemmas leave open: each property on only the logic that it depends on, with invariants found afresh."""

from collections.abc import Callable, Sequence

from designer.interlocking.logic.equations import bits
from designer.proving.invariants.guesses import guesses
from designer.proving.invariants.histories import Histories
from designer.proving.model import OpenModel
from designer.proving.model_checker.circuit import inverse
from designer.proving.model_checker.ic3 import Ic3
from designer.proving.model_checker.induction import Induction
from designer.proving.model_checker.scans import coil, literal_of
from designer.proving.model_checker.solver import Limit, Unrolling
from designer.proving.properties.claims import Claim, Claims
from designer.proving.results import SETTLES, Results, scenario_of
from designer.proving.scan_model import MOST_SCANS, Lemma
from designer.proving.scenarios.replay import restless, shown
from designer.proving.scenarios.search import Search

DEEPEST = 30
_SPARE_SCANS = (0, 1, 3, 8)
"""Beyond the most that random histories took."""


class Cone:
    """`part` is some of the whole `claims`. `facts` are proved already. `never` is told of each claim or goal whose
    hazards are shown never to be true."""

    def __init__(
        self,
        claims: Claims,
        part: Claims,
        facts: Sequence[Lemma],
        results: Results,
        never: Callable[[Claim], None],
        limit: Limit,
    ) -> None:
        self.claims, self.part, self.facts, self.results, self.never, self.limit = (
            claims,
            part,
            facts,
            results,
            never,
            limit,
        )
        self.scans, self.settles = 6, False

    def induct(self) -> None:
        """With enough scans that the part is proved to settle, if there are such."""
        histories = Histories(self.part, self.limit)
        guessed = guesses(histories) if histories.scans <= MOST_SCANS else []
        for spare in _SPARE_SCANS if histories.scans <= MOST_SCANS else ():
            self.scans = histories.scans + spare
            self.model = model = OpenModel(self.part, self.scans)
            self.rest = model.at_rest()
            circuit, latches = model.circuit, model.latches
            known = (lemma.fact for lemma in self.facts if all(bit in latches for bit in bits(lemma.fact)))
            self.known = [circuit.any(inverse(model.started), literal_of(circuit, fact, latches)) for fact in known]
            circuit.constraints += [*(fact for facts in self.rest.values() for fact in facts), *self.known]
            clauses = (tuple(latches[name] + value for name, value in states) for states in guessed)
            self.induction = Induction(circuit, model.started, clauses, self.limit)
            if all(map(self.induction.never, model.settling.changing.values())):
                self.settles = True
                break
        for claim in self._waiting() if self.settles else ():
            if all(self.induction.never(self.model.literal(hazard)) for hazard in claim.hazards):
                self.never(claim)

    def _waiting(self) -> list[Claim]:
        return [claim for claim in self.part.all.values() if self.results.is_open(claim.name)]

    def _ic3(self, claim: Claim) -> Ic3:
        """On only what the claim depends on, with the invariants of that."""
        model, behind = self.model, self.part.behind(*claim.hazards)
        names = [name for bit in behind for name in (bit, coil(bit)) if name in model.latches]
        latches = {model.latches[name] for name in names}
        self.induction.settle_guesses(latches)
        facts = [*self.known, *(fact for name in names for fact in self.rest[name])]
        known = (clause for clause in self.induction.proved if all(each & ~1 in latches for each in clause))
        facts += [model.circuit.any(inverse(model.started), *clause) for clause in known]
        return Ic3(Unrolling(model.circuit, self.limit, from_start=False, constraints=facts), model.broken(claim))

    def deepen(self, start: Callable[[str], bool], progress: Callable[[str], None]) -> None:
        """Search and IC3 in turn, for whatever induction left open."""
        search, provers = Search(self.part, self.scans, self.limit, start), dict[str, Ic3 | None]()
        for depth in range(DEEPEST):
            if self.settles and not self._waiting():
                return
            progress(f"Searching scenarios of {depth} steps")
            for steps in () if self.settles else search.find(search.model.settling.unsettled, depth):
                if lines := restless(self.claims, steps):
                    self.results.decide(SETTLES, "violated", scenario_of(SETTLES, lines))
                    return
            for claim in self._waiting():
                tries = (shown(self.claims, claim, steps) for steps in search.find(search.model.broken(claim), depth))
                if scenario := next(filter(None, tries), ""):
                    self.results.shown(claim, scenario)
                elif self.settles and depth > 5:
                    if claim.name not in provers:
                        provers[claim.name] = self._ic3(claim)
                    if (outcome := prover.deepen() if (prover := provers[claim.name]) else False) is False:
                        provers[claim.name] = None
                    elif outcome:
                        self.never(claim)
