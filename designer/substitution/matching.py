"""Finds, by induction, the bits of two logics that are always equal, and joins the logics on them.

Bits start in one class, since all are 0. A class is split whenever one step, from any state in which each class is
uniform, can make its members differ. Time is abstract: a timer may run out at any step, but timers with the same
delays whose bits and coils have always been equal run out together.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Hashable
from graphlib import CycleError, TopologicalSorter

from designer.interlocking.logic.equations import bits
from designer.proving.model_checker.circuit import FALSE, Circuit
from designer.proving.model_checker.scans import coil, scan, timers
from designer.proving.model_checker.solver import Limit, Unrolling
from designer.substitution.histories import Pair, inputs_of, outputs_of

Bit = tuple[int, str]
"""A side, 0 for old and 1 for new, and a name."""
_ZERO: Bit = (-1, "")
_PATTERNS = 512


def outputs_differ(circuit: Circuit, pair: Pair, after: list[dict[str, int]]) -> int:
    old, new = (
        [values.get(name, FALSE) if name in logic.outputs else FALSE for name in outputs_of(pair)]
        for logic, values in zip(pair, after, strict=True)
    )
    return circuit.any(*map(circuit.differ, old, new))


class Joined:
    """One latch for each class. A step changes the inputs, runs timers out, and scans `scans` times."""

    def __init__(self, pair: Pair, classes: list[list[Bit]], scans: int) -> None:
        self.pair, self.classes, self.circuit = pair, classes, Circuit()
        circuit = self.circuit
        inputs = {name: circuit.input() for name in inputs_of(pair)}
        latches = [FALSE if _ZERO in members else circuit.latch() for members in classes]
        before = {bit: latch for members, latch in zip(classes, latches, strict=True) for bit in members}
        expiries: dict[Hashable, int] = defaultdict(circuit.input)
        self.after: list[dict[str, int]] = []
        for side, logic in enumerate(pair):
            values = {name: inputs[name] for name in logic.inputs}
            values |= {name: latch for (owner, name), latch in before.items() if owner == side}
            for name in timers(logic):
                bit, driven = values[name], values[coil(name)]
                values[name] = circuit.choose(expiries[logic.timers[name], bit, driven], driven, bit)
            for _ in range(scans):
                values = scan(circuit, logic, values)
            self.after.append(values)
        for members, latch in zip(classes, latches, strict=True):
            if latch:
                circuit.latches[latch] = self.next(members[0])

    def next(self, bit: Bit) -> int:
        return FALSE if bit == _ZERO else self.after[bit[0]][bit[1]]

    def differing(self) -> int:
        return outputs_differ(self.circuit, self.pair, self.after)

    def unsettled(self) -> int:
        changing = []
        for logic, values in zip(self.pair, self.after, strict=True):
            again = scan(self.circuit, logic, values)
            changing += [self.circuit.differ(values[name], again[name]) for name in values]
        return self.circuit.any(*changing)

    def settle_together(self) -> bool:
        """Whether every loop in either logic passes through a bit that has its equal in the other, or is always 0."""
        alone = {bit for members in self.classes if len({side for side, _ in members}) == 1 for bit in members}
        reads = {
            (side, name): [(side, each) for each in bits(expression)]
            for side, logic in enumerate(self.pair)
            for name, expression in logic.equations.items()
            if (side, name) in alone
        }
        try:
            TopologicalSorter(reads).prepare()
        except CycleError:
            return False
        return True

    def split(self, free: Callable[[int], int]) -> list[list[Bit]]:
        """By many steps at once: `free` gives each input and latch one binary digit for each."""
        circuit, ones = self.circuit, (1 << _PATTERNS) - 1
        values = {0: 0, 1: ones}
        for node in (*circuit.inputs, *circuit.latches):
            values[node] = free(node) & ones
            values[node + 1] = values[node] ^ ones
        for node, (low, high) in circuit.gates.items():
            values[node] = values[low] & values[high]
            values[node + 1] = values[node] ^ ones
        parts: dict[tuple[int, int], list[Bit]] = defaultdict(list)
        for number, members in enumerate(self.classes):
            for bit in members:
                parts[number, values[self.next(bit)]].append(bit)
        return list(parts.values())

    def refined(self, chance: random.Random, limit: Limit) -> list[list[Bit]] | None:
        """None if no step can split a class."""
        parts = self.split(lambda _: chance.getrandbits(_PATTERNS))
        if len(parts) > len(self.classes):
            return parts
        sat = Unrolling(self.circuit, limit, from_start=False)
        for members in self.classes:
            first, *others = dict.fromkeys(map(self.next, members))
            for other in others:
                if any(sat.solve([sign * sat.at(first), -sign * sat.at(other)]) for sign in (1, -1)):
                    return self.split(lambda node: -sat.value(node) ^ _rarely(chance))
        return None


def _rarely(chance: random.Random) -> int:
    """Digits to flip, so as to try a solution's neighbours too. The first stays."""
    digits = -2
    for _ in range(4):
        digits &= chance.getrandbits(_PATTERNS)
    return digits


def joined(pair: Pair, scans: int, limit: Limit) -> Joined:
    """Raises Stopped at the limit."""
    every = [(side, name) for side, logic in enumerate(pair) for name in (*logic.equations, *map(coil, timers(logic)))]
    chance, both = random.Random(0), Joined(pair, [[_ZERO, *every]], scans)
    while classes := both.refined(chance, limit):
        limit.check()
        both = Joined(pair, classes, scans)
    return both
