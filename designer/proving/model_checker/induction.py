"""Induction in one step, helped by guesses at invariants.

A question is put with every surviving guess assumed. The solver says which it used, and only those have to be proved in
their turn. One that a step can break is dropped, and whatever used it is asked again.
"""

from collections import defaultdict
from collections.abc import Iterable

from designer.proving.model_checker.circuit import FALSE, Circuit, inverse
from designer.proving.model_checker.solver import Limit, Unrolling

Clause = tuple[int, ...]
"""Literals of latches, of which at least one is true after every step."""
_Question = tuple[int, ...]
"""Can these literals of the solver be true together?"""


def _covers(clauses: list[Clause]) -> dict[Clause, list[Clause]]:
    """For each clause that follows from others, one or two that it follows from."""
    units = {clause[0] for clause in clauses if len(clause) == 1}
    found: dict[Clause, list[Clause]] = {
        c: [(min(units.intersection(c)),)] for c in clauses if len(c) > 1 and not units.isdisjoint(c)
    }
    pairs = [clause for clause in clauses if len(clause) == 2 and clause not in found]
    partners: dict[int, dict[int, Clause]] = defaultdict(dict)
    for one, other in pairs:
        partners[one][other] = partners[other][one] = (one, other)
    for one, other in pairs:
        for link, first in partners[one].items():
            # Literals that are equal would cover each other in a ring.
            second = partners[other].get(link ^ 1)
            if second and link ^ 1 not in partners[one ^ 1] and link not in partners[other ^ 1]:
                found[one, other] = [first, second]
                break
    return found


class Induction:
    """`started` is a latch that is 0 only at the first step. Guesses are not assumed there, so it is the base case."""

    def __init__(self, circuit: Circuit, started: int, guesses: Iterable[Clause], limit: Limit) -> None:
        self._sat = sat = Unrolling(circuit, limit, from_start=False)
        self._first = -sat.at(started)
        self.proved: list[Clause] = []
        self._open: dict[Clause, _Question] = {
            clause: tuple(sat.at(circuit.latches[each & ~1] ^ inverse(each) & 1) for each in clause)
            for clause in guesses
        }
        """Each with the question whether a step can break it."""
        self._dropped: set[Clause] = set()
        self._used: dict[_Question, list[Clause]] = {}
        self._switches: dict[Clause, int] = {}
        self._assumed: dict[int, Clause] = {}
        """By the solver's literal that makes each hold."""
        self._reserves: dict[Clause, list[Clause]] = defaultdict(list)
        """Guesses that add nothing until this one is dropped."""
        covers = _covers(list(self._open))
        for clause in self._open:
            for cover in covers.get(clause, ()):
                self._reserves[cover].append(clause)
            if clause not in covers:
                self._assume(clause)

    def _assume(self, clause: Clause) -> None:
        if clause in self._open and clause not in self._switches:
            switch = self._switches[clause] = self._sat.fresh()
            self._assumed[switch] = clause
            self._sat.add([-switch, self._first, *map(self._sat.at, clause)])

    def _decide(self, clauses: list[Clause], hold: bool) -> None:
        for clause in clauses:
            del self._open[clause]
            if switch := self._switches.pop(clause, 0):
                self._sat.add([switch if hold else -switch])
                del self._assumed[switch]
        if hold:
            self.proved += clauses
        else:
            self._dropped.update(clauses)
            for reserve in (reserve for clause in clauses for reserve in self._reserves.pop(clause, ())):
                self._assume(reserve)

    def _ruled_out_by(self, question: _Question) -> list[Clause] | None:
        """Guesses that make the answer no. If it is yes, each guess that the solution breaks is dropped."""
        if question in self._used and self._dropped.isdisjoint(self._used[question]):
            return self._used[question]
        if self._sat.solve([*self._assumed, *question]):
            true = set(self._sat.model())
            self._decide([clause for clause, breaks in self._open.items() if true.issuperset(breaks)], hold=False)
            return None
        self._used[question] = [self._assumed[each] for each in sorted(self._sat.core()) if each in self._assumed]
        return self._used[question]

    def _close(self, clauses: list[Clause]) -> bool:
        """Proves these guesses together with all that they use, unless one of those is dropped."""
        needed, known = list(clauses), set(clauses)
        for clause in needed:
            if clause in self._open:
                if (used := self._ruled_out_by(self._open[clause])) is None:
                    return False
                needed += [each for each in used if each not in known]
                known.update(used)
        if whole := self._dropped.isdisjoint(needed):
            self._decide([clause for clause in needed if clause in self._open], hold=True)
        return whole

    def never(self, literal: int) -> bool:
        """Whether it is shown false at every step of every history. Raises Stopped at the limit."""
        if literal == FALSE:
            return True
        own = self._sat.at(literal)
        while (used := self._ruled_out_by((own,))) is not None:
            if self._close(used):
                self._sat.add([-own])
                return True
        return False

    def settle_guesses(self, latches: set[int]) -> None:
        """Proves or drops every guess that is about these latches alone."""
        while own := [c for c in self._assumed.values() if all(literal & ~1 in latches for literal in c)]:
            for clause in own:
                self._close([clause])
