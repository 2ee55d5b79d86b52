"""Drops each term of the examples' logic in turn, and proves the rest: python -m benchmarks.mutation [EXAMPLE...].

Random traffic runs on every mutant too. If it shows a hazard or harm in one that is called proved, the proof was false.
"""

import gc
import random
import sys
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial
from math import inf
from typing import NamedTuple

from benchmarks.traffic import Traffic
from designer.errors import InputError
from designer.interlocking.logic.equations import All, Any, Expression, Logic, Not, notation
from designer.proving.model_checker.solver import Limit
from designer.proving.proof import Prover
from designer.proving.scenarios.replay import Watch
from designer.proving.scenarios.search import Search
from designer.railway.design import Design
from drawings.examples import EXAMPLES, example

_UNDONE_BY = {"occupy": "clear", "key-out": "key-in", "fail": "repair", "door-open": "door-close"}


def _dropped(expression: Expression) -> Iterator[tuple[Expression, Expression]]:
    """Each term, and the expression without it."""
    if isinstance(expression, Not):
        yield from ((term, Not(rest)) for term, rest in _dropped(expression.term))
    elif isinstance(expression, All | Any):
        for number, term in enumerate(terms := expression.terms):
            yield term, type(expression)(terms[:number] + terms[number + 1 :])
            for inner, rest in _dropped(term):
                yield inner, type(expression)((*terms[:number], rest, *terms[number + 1 :]))


def mutants(logic: Logic) -> Iterator[tuple[str, Logic]]:
    for name, expression in logic.equations.items():
        for term, rest in _dropped(expression):
            yield f"{name} without {notation(term)}", replace(logic, equations=logic.equations | {name: rest})


def _random_steps(choices: list[str], chance: random.Random, count: int) -> Iterator[str]:
    """Each kind of step is as likely as any other. Most upsets are soon undone, or no signal would ever clear."""
    kinds: dict[str, list[str]] = {}
    for step in choices:
        kinds.setdefault(step.split()[0], []).append(step)
    verbs = [*kinds, *(verb for verb in ("route", "route", "wait", "wait", "occupy") if verb in kinds)]
    owed: list[str] = []
    for _ in range(count):
        if owed and chance.random() < 0.4:
            yield owed.pop(0)
        else:
            yield (step := chance.choice(kinds[verb := chance.choice(verbs)]))
            owed += [step.replace(verb, _UNDONE_BY[verb], 1)] if verb in _UNDONE_BY else []


def harm(prover: Prover, steps: int = 300) -> list[str]:
    """What random traffic, and then runs of random scenario steps, show to be wrong with the logic."""
    tables, claims, chance = prover.tables, prover.claims, random.Random(1)
    watch = Watch(claims, list(claims.all.values()))
    traffic, choices = Traffic(watch.simulation, seed=1), list(Search(claims, 1, Limit(0), bool).steps)
    try:
        for _ in range(steps if tables.routes and tables.layout.points else 0):
            traffic.step()
        found = [*watch.broken, *watch.simulation.incidents]
        for _ in range(0 if found else 5):
            watch.restart()
            watch.play(list(_random_steps(choices, chance, steps)))
            if found := list(watch.broken):
                break
    except InputError as error:
        return [error.cause]
    return found


class Outcome(NamedTuple):
    """`result` is caught, unknown or proved. `unsafe` is what random running showed."""

    result: str
    unsafe: bool


def outcome(design: Design, logic: Logic, seconds: float = 20.0) -> Outcome:
    """The limit is on processor time, so that other work on the machine does not change the result."""
    try:
        prover, end = Prover(design, logic), time.process_time() + seconds
    except InputError:
        return Outcome("caught", True)

    def caught() -> bool:
        return any(each.result == "violated" for each in prover.results.values())

    proved = prover.prove(inf, cancelled=lambda: caught() or time.process_time() > end).proved
    return Outcome("proved" if proved else "caught" if caught() else "unknown", bool(harm(prover)))


@cache
def _mutants_of(name: str) -> tuple[Design, list[tuple[str, Logic]]]:
    design = Design(example(name))
    return design, list(mutants(Prover(design).claims.logic))


def _judge(name: str, number: int) -> Outcome:
    design, every = _mutants_of(name)
    title, logic = every[number]
    result = outcome(design, logic)
    print(f"{name} {number}: {title}: {result.result}{', and shown unsafe' * result.unsafe}", file=sys.stderr)
    return result


def main(names: list[str]) -> int:
    false = 0
    print("| Example | Mutants | Caught | Unknown | Proved | Shown unsafe at random | Of those, proved |")
    with ProcessPoolExecutor(initializer=gc.set_threshold, initargs=(100_000,)) as pool:
        for name in names or EXAMPLES:
            outcomes = list(pool.map(partial(_judge, name), range(len(_mutants_of(name)[1]))))
            results, unsafe = Counter(each.result for each in outcomes), [o.result for o in outcomes if o.unsafe]
            counts = (len(outcomes), *(results[word] for word in ("caught", "unknown", "proved")), len(unsafe))
            print("|", " | ".join(map(str, (name, *counts, unsafe.count("proved")))), "|", flush=True)
            false += unsafe.count("proved")
    return int(bool(false))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
