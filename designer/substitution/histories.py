"""Histories of inputs, run on both logics by the evaluator that the panel uses."""

import copy
import random
from collections.abc import Sequence
from typing import NamedTuple

from designer.errors import InputError
from designer.interlocking.logic.equations import Logic
from designer.interlocking.logic.evaluator import Evaluator

Pair = tuple[Logic, Logic]
SIDES = ("old", "new")


class Step(NamedTuple):
    """After `wait` milliseconds the inputs in `high` are 1 and the rest 0, and the logic settles."""

    wait: int
    high: frozenset[str]


class Parting(NamedTuple):
    """Where a history ends: with `outputs` that differ, as their old and new values, or with a `fault`."""

    history: tuple[Step, ...]
    outputs: dict[str, tuple[bool, bool]]
    fault: str = ""


def inputs_of(pair: Pair) -> list[str]:
    return list(dict.fromkeys(name for logic in pair for name in logic.inputs))


def outputs_of(pair: Pair) -> list[str]:
    return list(dict.fromkeys(name for logic in pair for name in logic.outputs))


class _Run:
    """A logic ignores an input that it does not list, and gives 0 for an output that it does not list."""

    def __init__(self, pair: Pair) -> None:
        self.sides, self.outputs = [Evaluator(logic) for logic in pair], outputs_of(pair)
        self.listed = [set(logic.outputs) for logic in pair]
        self.history: list[Step] = []

    def fork(self) -> "_Run":
        """Quicker than compiling the logic again."""
        fixed = [part for side in self.sides for part in (side.logic, side.index)]
        return copy.deepcopy(self, {id(part): part for part in fixed})

    def follow(self, history: Sequence[Step]) -> Parting | None:
        return next(filter(None, map(self.take, history)), None)

    @property
    def until_due(self) -> int | None:
        return min((due - side.now for side in self.sides if (due := side.next_due) is not None), default=None)

    def take(self, step: Step) -> Parting | None:
        """The wait ends early if a timer runs out."""
        step = step._replace(wait=min(step.wait, self.until_due or 0))
        self.history.append(step)
        for title, side in zip(SIDES, self.sides, strict=True):
            side.advance(side.now + step.wait)
            for name in side.logic.inputs:
                side.put(name, name in step.high)
            try:
                side.settle()
            except InputError as error:
                return Parting(tuple(self.history), {}, f"In the {title} file, {error.cause}.")
        old, new = (
            {name for name in listed if side[name]} for side, listed in zip(self.sides, self.listed, strict=True)
        )
        differing = {name: (name in old, name in new) for name in self.outputs if (name in old) != (name in new)}
        return Parting(tuple(self.history), differing) if differing else None


def replay(pair: Pair, history: Sequence[Step]) -> Parting | None:
    return _Run(pair).follow(history)


def wander(pair: Pair, runs: int = 12, steps: int = 40) -> Parting | None:
    """Tries seeded random histories."""
    chance, names, start = random.Random(0), inputs_of(pair), _Run(pair)
    for _ in range(runs):
        run, high, rate = start.fork(), frozenset[str](), chance.choice((0.05, 0.2, 0.5))
        for _ in range(steps):
            high ^= {name for name in names if chance.random() < rate}
            due = run.until_due or 0
            if parting := run.take(Step(chance.choice((0, due // 2, due)), high)):
                return parting
    return None


def _simpler(history: tuple[Step, ...], at: int, name: str) -> list[list[Step]]:
    """Without the wait, or without one input's change: put off by a step, or never made."""
    if not name:
        return [[*history[:at], history[at]._replace(wait=0), *history[at + 1 :]]] if history[at].wait else []
    was = history[at - 1].high & {name} if at else frozenset()
    if history[at].high & {name} == was:
        return []
    return [
        [step._replace(high=step.high - {name} | was) if at <= n < end else step for n, step in enumerate(history)]
        for end in dict.fromkeys((len(history), at + 1))
    ]


def tidied(pair: Pair, parting: Parting, tries: int = 600) -> Parting:
    """Drops the waits and changes of input that the difference does not need."""
    start = _Run(pair)
    for at in range(len(parting.history)):
        for name in ("", *inputs_of(pair)):
            for history in _simpler(parting.history, at, name) if at < len(parting.history) and tries > 0 else ():
                tries -= 1
                if (found := start.fork().follow(history)) and bool(found.fault) == bool(parting.fault):
                    parting = found
                    break
    return parting


def changes(history: Sequence[Step]) -> list[tuple[float, dict[str, int]]]:
    """For each step, the seconds since the start and the inputs that change."""
    rows, now, before = [], 0, frozenset[str]()
    for wait, high in history:
        now += wait
        rows.append((now / 1000, {name: int(name in high) for name in sorted(high ^ before)}))
        before = high
    return rows
