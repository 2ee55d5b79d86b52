"""Shows from the equations' structure that logic comes to rest, however many scans that takes.

Were it to go on changing while its inputs stood still, each bit would in the end stay 0, stay 1, or keep doing both. A
bit keeps changing only if its equation can both raise and lower it, given what the bits that it reads do. If no
consistent set of such bits exists, there is no such run. A loop that this leaves in doubt is run for a few scans.
"""

from collections.abc import Callable, Iterable, Mapping

from designer.interlocking.logic.equations import All, Expression, Logic, Not, bits
from designer.proving.model_checker.circuit import FALSE, TRUE, Circuit, inverse
from designer.proving.model_checker.scans import assignments, literal_of
from designer.proving.model_checker.solver import Limit, Unrolling

Facts = Callable[[Mapping[str, int], Mapping[str, int]], Iterable[int]]
"""Literals that are true of the bits' values before and after any scan."""
_Can = tuple[int, int]
"""Literals that a value is at times 0, and that it is at times 1."""
_CONSTANT: dict[bool, _Can] = {False: (TRUE, FALSE), True: (FALSE, TRUE)}
_SCANS = 12


def _can(circuit: Circuit, expression: Expression, values: Mapping[str, _Can]) -> _Can:
    if isinstance(expression, bool):
        return _CONSTANT[expression]
    if isinstance(expression, str):
        return values.get(expression, _CONSTANT[False])
    if isinstance(expression, Not):
        return _can(circuit, expression.term, values)[::-1]
    terms = [_can(circuit, term, values) for term in expression.terms]
    lows, highs = [low for low, _ in terms], [high for _, high in terms]
    if isinstance(expression, All):
        return circuit.any(*lows), circuit.all(*highs)
    return circuit.all(*lows), circuit.any(*highs)


class Restlessness:
    """`inputs` are the circuit's literals for the logic's inputs."""

    def __init__(self, circuit: Circuit, logic: Logic, inputs: Mapping[str, int], limit: Limit) -> None:
        self.circuit, self.inputs, self.limit = circuit, inputs, limit
        self.equations = dict(assignments(logic))
        values = {name: (inverse(literal), literal) for name, literal in inputs.items()}
        values |= {name: (circuit.input(), circuit.input()) for name in self.equations}
        self._sat = sat = Unrolling(circuit, limit, from_start=False, constraints=[])
        self._changing = {name: circuit.all(*values[name]) for name in self.equations}
        for name, expression in self.equations.items():
            low, high = own = values[name]
            sat.require(circuit.any(low, high))
            for value in (False, True):
                values[name] = _CONSTANT[value]
                can = _can(circuit, expression, values)
                sat.require(circuit.any(inverse(self._changing[name]), can[not value]))
                sat.require(circuit.any(own[not value], can[value]))
            values[name] = own

    def restless(self, facts: Facts) -> list[str]:
        """The bits that are not shown to settle."""
        reads = {name: self.equations.keys() & bits(expression) for name, expression in self.equations.items()}
        memory = _breaking_every_loop(reads)
        suspects = self._suspects(memory)
        steady = set(memory).difference(suspects)
        return self._still_changing(suspects, steady, facts) if suspects else []

    def _suspects(self, names: list[str]) -> list[str]:
        """Those of them that could keep changing."""
        sat, found = self._sat, set[str]()
        for name in names:
            if name in found:
                continue
            if sat.solve([changing := sat.at(self._changing[name])]):
                found.update(each for each in names if sat.value(self._changing[each]))
            else:
                sat.add([-changing])
        return [name for name in names if name in found]

    def _still_changing(self, suspects: list[str], steady: set[str], facts: Facts) -> list[str]:
        """Once the steady bits have come to rest, the logic is run. What cannot change in a scan cannot in a later
        one."""
        circuit, values = self.circuit, dict(self.inputs)
        values |= {name: circuit.input() for name in self.equations}
        sat = Unrolling(circuit, self.limit, from_start=False, constraints=[])
        for _ in range(_SCANS):
            before = dict(values)
            for name, expression in self.equations.items():
                value = literal_of(circuit, expression, values)
                if name in steady:
                    sat.require(inverse(circuit.differ(value, values[name])))
                else:
                    values[name] = value
            for fact in facts(before, values):
                sat.require(fact)
            for name in suspects:
                if not sat.solve([change := sat.at(circuit.differ(before[name], values[name]))]):
                    sat.add([-change])
                    steady.add(name)
                    values[name] = before[name]
            if not (suspects := [name for name in suspects if name not in steady]):
                break
        return suspects


def _breaking_every_loop(reads: Mapping[str, set[str]]) -> list[str]:
    """Bits, in their order, such that each of the others follows from them: those that read themselves, and a few
    more."""
    found, done = {name for name in reads if name in reads[name]}, set[str]()
    for first in reads:
        path = {} if first in done or first in found else {first: iter(sorted(reads[first]))}
        while path:
            name = next(reversed(path))
            if (read := next(path[name], None)) is None:
                done.add(path.popitem()[0])
            elif read in path:
                found.add(read)
            elif read not in done and read not in found:
                path[read] = iter(sorted(reads[read]))
    return [name for name in reads if name in found]
