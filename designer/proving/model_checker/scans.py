"""Logic as a circuit, scan for scan as the evaluator runs it.

Values are literals by the name of the bit. A timer's equation drives its coil, which is a value too.
"""

from collections.abc import Iterator, Mapping

from designer.interlocking.logic.equations import All, Expression, Logic, Not, all_, any_
from designer.proving.model_checker.circuit import FALSE, TRUE, Circuit, inverse


def coil(timer: str) -> str:
    return f"{timer} coil"


def timers(logic: Logic) -> list[str]:
    return [name for name in logic.equations if name in logic.timers]


def literal_of(circuit: Circuit, expression: Expression, values: Mapping[str, int]) -> int:
    """A bit that has no value is 0."""
    if isinstance(expression, str):
        return values.get(expression, FALSE)
    if isinstance(expression, bool):
        return TRUE if expression else FALSE
    if isinstance(expression, Not):
        return inverse(literal_of(circuit, expression.term, values))
    terms = [values.get(t, FALSE) if isinstance(t, str) else literal_of(circuit, t, values) for t in expression.terms]
    return circuit.all(*terms) if isinstance(expression, All) else circuit.any(*terms)


def _assigned(circuit: Circuit, logic: Logic, name: str, values: Mapping[str, int]) -> dict[str, int]:
    """A timer bit follows its coil at once in a direction that has no delay."""
    value = literal_of(circuit, logic.equations[name], values)
    if name not in logic.timers:
        return {name: value}
    timer, bit = logic.timers[name], values.get(name, FALSE)
    bit = bit if round(timer.set * 1000) else circuit.any(bit, value)
    return {coil(name): value, name: bit if round(timer.clear * 1000) else circuit.all(bit, value)}


def scan(circuit: Circuit, logic: Logic, before: Mapping[str, int]) -> dict[str, int]:
    """Every equation once, in order."""
    values = dict(before)
    for name in logic.equations:
        values.update(_assigned(circuit, logic, name, values))
    return values


def unmet(circuit: Circuit, logic: Logic, values: Mapping[str, int]) -> dict[str, int]:
    """By bit, whether it differs from its equation. A scan changes something only if one does."""
    return {
        bit: circuit.differ(values[bit], value)
        for name in logic.equations
        for bit, value in _assigned(circuit, logic, name, values).items()
    }


class Settling:
    """One step of the circuit is one settling: inputs change, timers run out, and the logic is scanned `scans` times.

    `inputs` gives this step's inputs by name. Time is abstracted: a running timer runs out in a step in which its
    literal in `expiries` is true, and one that is not listed there gets a free input. That covers every real timing,
    and some that cannot happen, so replay a counterexample.

    `before` holds the latches, which are all 0 at the first step, and `after` the values that the step ends with.
    Those are the evaluator's only while `unsettled` has never been true, so a proof must cover that literal too.
    """

    def __init__(
        self,
        circuit: Circuit,
        logic: Logic,
        inputs: Mapping[str, int],
        expiries: Mapping[str, int] | None = None,
        scans: int = 4,
    ) -> None:
        self.before = {name: circuit.latch() for name in (*logic.equations, *map(coil, timers(logic)))}
        self.running = {name: circuit.differ(self.before[name], self.before[coil(name)]) for name in timers(logic)}
        self.expiries = {
            name: expiries[name] if expiries and name in expiries else circuit.input() for name in self.running
        }
        values = {**inputs, **self.before}
        for name, expiry in self.expiries.items():
            values[name] = circuit.choose(expiry, self.before[coil(name)], self.before[name])
        for _ in range(scans):
            values = scan(circuit, logic, values)
        self.after, self.changing = values, unmet(circuit, logic, values)
        self.unsettled = circuit.any(*self.changing.values())
        for name, latch in self.before.items():
            circuit.latches[latch] = values[name]


def assignments(logic: Logic) -> Iterator[tuple[str, Expression]]:
    """One scan as plain assignments, with each timer's coil before its bit."""
    for name, expression in logic.equations.items():
        if timer := logic.timers.get(name):
            yield coil(name), expression
            expression = name if round(timer.set * 1000) else any_(name, coil(name))
            expression = expression if round(timer.clear * 1000) else all_(expression, coil(name))
        yield name, expression
