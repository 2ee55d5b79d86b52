"""Two logics as one circuit whose timers count real milliseconds."""

from collections.abc import Sequence

from designer.proving.model_checker.circuit import FALSE, TRUE, Circuit, inverse
from designer.proving.model_checker.scans import Settling, coil, timers
from designer.substitution.histories import Pair, Step, inputs_of
from designer.substitution.matching import outputs_differ


def _minus(circuit: Circuit, left: Sequence[int], right: Sequence[int]) -> tuple[list[int], int]:
    """The difference, lowest digit first, and whether it is negative. `right` may be the longer."""
    digits, borrow = [], FALSE
    for one, other in zip(left, right, strict=False):
        unlike = circuit.differ(one, other)
        digits.append(circuit.differ(unlike, borrow))
        borrow = circuit.choose(unlike, other, borrow)
    return digits, circuit.any(borrow, *right[len(left) :])


class Timed:
    """A step waits, no longer than until a timer runs out, and then changes the inputs and settles.

    `bad` is true when outputs differ, or when `scans` scans were too few to settle.
    """

    def __init__(self, pair: Pair, scans: int) -> None:
        self.circuit = circuit = Circuit()
        self._inputs = {name: circuit.input() for name in inputs_of(pair)}
        delays = [{name: [round(s * 1000) for s in logic.timers[name]] for name in timers(logic)} for logic in pair]
        longest = max((max(both) for side in delays for both in side.values()), default=0)
        self._wait = [circuit.input() for _ in range(longest.bit_length())]
        sides = []
        for logic, own in zip(pair, delays, strict=True):
            counters, expiries = {}, {}
            for name, both in own.items():
                running, left = circuit.latch(), [circuit.latch() for _ in range(max(both).bit_length())]
                rest, overshot = _minus(circuit, left, self._wait)
                circuit.constraints.append(inverse(circuit.all(running, overshot)))
                expiries[name] = circuit.all(running, inverse(circuit.any(*rest)))
                counters[name] = running, left, rest
            side = Settling(circuit, logic, {name: self._inputs[name] for name in logic.inputs}, expiries, scans)
            for name, (running, left, rest) in counters.items():
                driven, going_on = side.after[coil(name)], circuit.all(running, inverse(expiries[name]))
                circuit.latches[running] = runs = circuit.differ(side.after[name], driven)
                for place, (latch, digit) in enumerate(zip(left, rest, strict=True)):
                    full = circuit.choose(driven, *(TRUE if delay >> place & 1 else FALSE for delay in own[name]))
                    circuit.latches[latch] = circuit.all(runs, circuit.choose(going_on, digit, full))
            sides.append(side)
        self.differing = outputs_differ(circuit, pair, [side.after for side in sides])
        self.unsettled = circuit.any(*(side.unsettled for side in sides))
        self.bad = circuit.any(self.differing, self.unsettled)

    def history(self, trace: Sequence[set[int]]) -> list[Step]:
        return [
            Step(
                sum(1 << place for place, node in enumerate(self._wait) if node in true),
                frozenset(name for name, node in self._inputs.items() if node in true),
            )
            for true in trace
        ]
