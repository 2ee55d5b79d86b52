"""Decides whether a literal of a circuit can ever be true."""

from collections.abc import Callable
from contextlib import suppress
from typing import Literal, NamedTuple

from designer.proving.model_checker.circuit import Circuit
from designer.proving.model_checker.ic3 import Ic3
from designer.proving.model_checker.solver import Limit, Stopped, Unrolling

Result = Literal["proved", "violated", "unknown"]


class Verdict(NamedTuple):
    """A violation's `trace` is a shortest one: the inputs that are true at each step. `Circuit.run` replays it."""

    result: Result
    trace: tuple[set[int], ...] = ()


def check(circuit: Circuit, bad: int, seconds: float = 60.0, cancelled: Callable[[], bool] = lambda: False) -> Verdict:
    """Proved if `bad` is false at every step of every history. Bounded search and IC3 deepen in turn."""
    limit = Limit(seconds, cancelled)
    with suppress(Stopped):
        search = Unrolling(circuit, limit, from_start=True)
        prover = Ic3(Unrolling(circuit, limit, from_start=False), bad)
        step, outcome = 0, None
        while not outcome:
            for _ in range(2):
                if search.solve([search.at(bad, step)]):
                    return Verdict("violated", tuple(search.trace(step + 1)))
                step += 1
            if outcome is None:
                outcome = prover.deepen()
        return Verdict("proved")
    return Verdict("unknown")
