"""A circuit's steps as clauses in a SAT solver, within a limit of time."""

import math
import time
from collections.abc import Callable, Iterable

from pysat.solvers import Minisat22

from designer.cancellation import stop_if_cancelled
from designer.proving.model_checker.circuit import Circuit

_CONFLICTS = 1000


class Stopped(Exception):
    """Time ran out, or the work was cancelled."""


class Limit:
    def __init__(self, seconds: float, cancelled: Callable[[], bool] = lambda: False) -> None:
        self.began, self.cancelled = time.monotonic(), cancelled
        self.end = self.began + seconds

    @property
    def used(self) -> float:
        return time.monotonic() - self.began

    def shorten(self, seconds: float) -> None:
        """To no more than this long from now."""
        self.end = min(self.end, time.monotonic() + seconds)

    def part(self, seconds: float) -> "Limit":
        """Of this thread's own work, so that a busy machine gets as far with it."""
        end = time.thread_time() + seconds
        return Limit(math.inf, lambda: not self.left or time.thread_time() > end)

    @property
    def left(self) -> float:
        return 0.0 if self.cancelled() else max(self.end - time.monotonic(), 0.0)

    def check(self) -> None:
        stop_if_cancelled()
        if not self.left:
            raise Stopped


class Unrolling:
    """Step 0 is the first of all if `from_start`, and otherwise has any state. Gates are loaded when first needed.

    `constraints` stand in for the circuit's own.
    """

    def __init__(self, circuit: Circuit, limit: Limit, from_start: bool, constraints: list[int] | None = None) -> None:
        self.circuit, self.limit, self.from_start = circuit, limit, from_start
        self.constraints = circuit.constraints if constraints is None else constraints
        self._solver = Minisat22()
        self._solver.add_clause([1])
        self._count = 1
        self._steps: list[dict[int, int]] = []
        self._gates: dict[frozenset[int], int] = {}
        self._model: list[int] = []

    def fresh(self) -> int:
        self._count += 1
        return self._count

    def add(self, clause: Iterable[int]) -> None:
        self._solver.add_clause(list(clause))

    def require(self, literal: int) -> None:
        """Makes one of the circuit's literals true at step 0. Gates at its top become clauses."""
        terms = self.circuit.terms.get(literal & ~1)
        if terms is None:
            self.add([self.at(literal)])
        elif literal & 1:
            self.add([-self.at(term) for term in terms])
        else:
            for term in terms:
                self.require(term)

    def terms(self, literal: int) -> list[int]:
        """The solver's literals that are all true when one of the circuit's is, at step 0."""
        if literal & 1 or literal not in self.circuit.terms:
            return [self.at(literal)]
        return [each for term in self.circuit.terms[literal] for each in self.terms(term)]

    def at(self, literal: int, step: int = 0) -> int:
        """The solver's literal for one of the circuit's. The constraints hold up to this step from now on."""
        while len(self._steps) <= step:
            self._steps.append({0: -1, 1: 1})
            for constraint in self.constraints:
                self.add([self.at(constraint, len(self._steps) - 1)])
        if literal not in self._steps[step]:
            self._load(literal & ~1, step)
        return self._steps[step][literal]

    def _load(self, root: int, last: int) -> None:
        self.limit.check()
        gates, latches, waiting = self.circuit.terms, self.circuit.latches, [(root, last)]
        while waiting:
            node, step = waiting[-1]
            known = self._steps[step]
            if node in known:
                waiting.pop()
                continue
            if node in gates:
                if missing := [(term & ~1, step) for term in gates[node] if term not in known]:
                    waiting += missing
                    continue
                value = self._all(frozenset([known[term] for term in gates[node]]) - {1})
            elif node in latches and step:
                if latches[node] not in self._steps[step - 1]:
                    waiting.append((latches[node] & ~1, step - 1))
                    continue
                value = self._steps[step - 1][latches[node]]
            else:
                value = -1 if node in latches and self.from_start else self.fresh()
            known[node], known[node + 1] = value, -value

    def _all(self, terms: frozenset[int]) -> int:
        if len(terms) < 2:
            return next(iter(terms), 1)
        if terms not in self._gates:
            opposites = [-term for term in terms]
            if -1 in terms or not terms.isdisjoint(opposites):
                return -1
            gate = self._gates[terms] = self.fresh()
            add = self._solver.add_clause
            for term in terms:
                add((-gate, term))
            add((gate, *opposites))
        return self._gates[terms]

    def solve(self, assumptions: list[int]) -> bool:
        """Raises Stopped at the limit."""
        self._model = []
        while True:
            self.limit.check()
            self._solver.conf_budget(_CONFLICTS)
            # Told to expect an interrupt, it lets other threads run meanwhile.
            if (result := self._solver.solve_limited(assumptions, expect_interrupt=True)) is not None:
                return bool(result)

    def core(self) -> set[int]:
        """Assumptions that were enough to make the last call fail."""
        return set(self._solver.get_core() or ())

    def model(self) -> list[int]:
        """The last solution: each of the solver's variables in order, negative if false."""
        self._model = self._model or self._solver.get_model()
        return self._model

    def value(self, literal: int, step: int = 0) -> bool:
        """In the last solution. A node that the solver does not know is false."""
        self.model()
        own = self._steps[step].get(literal, 0)
        if not 0 < abs(own) <= len(self._model):
            return own < 0 if own else bool(literal & 1)
        return self._model[abs(own) - 1] == own

    def loaded(self, nodes: Iterable[int], step: int = 0) -> list[int]:
        return [node for node in nodes if node in self._steps[step]]

    def trace(self, steps: int) -> list[set[int]]:
        """The inputs that are true at each step of the last solution."""
        return [{node for node in self.circuit.inputs if self.value(node, step)} for step in range(steps)]
