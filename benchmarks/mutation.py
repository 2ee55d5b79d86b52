"""Judges the proof by real trains: python -m benchmarks.mutation [MUTANTS [LAYOUT...]].

Each layout's own logic is given that many seeded slips, one at a time. Trains are steered into each, and the proof is
run on those that they wreck. If it proves one, the proof was false.
"""

import gc
import random
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from math import inf

from benchmarks.ambushes import wreck
from benchmarks.mutants import Mutant, Slips
from benchmarks.yards import yard
from designer.errors import InputError
from designer.interlocking.compiler.assembly import compiled
from designer.interlocking.logic.equations import Logic
from designer.interlocking.tables.control_tables import ControlTables, control_tables
from designer.proving.proof import Prover
from designer.railway.design import Design
from drawings.examples import example

YARDS = {"diamond": 0, "single-slip": 1, "double-slip": 2}
"""Each has a single line and traps too."""
LAYOUTS = ("junction", "foul-joints", "double-line", "station", *YARDS)
TRIES, SECONDS, LEAST_SHARE = 16, 60.0, 0.99


def verdict(design: Design, logic: Logic, seconds: float = SECONDS) -> str:
    """It is violated only by a safety property. The limit is on processor time, so that a busy machine gives the
    same."""
    try:
        prover, end = Prover(design, logic), time.process_time() + seconds
    except InputError:
        return "violated"

    def is_caught() -> bool:
        return any(
            each.result == "violated" and name not in prover.goals.all for name, each in prover.ledger.all.items()
        )

    prover.prove(inf, cancelled=lambda: is_caught() or time.process_time() > end, every=True)
    safety = (each for name, each in prover.ledger.all.items() if name not in prover.goals.all)
    return "violated" if is_caught() else "proved" if all(each.result == "proved" for each in safety) else "unknown"


@cache
def layout(name: str) -> tuple[ControlTables, Slips]:
    tables = control_tables(Design(yard(YARDS[name]) if name in YARDS else example(name)))
    return tables, Slips(compiled(tables))


def mutant(name: str, seed: int) -> Mutant:
    return layout(name)[1].mutant(random.Random(seed))


def judged(name: str, seed: int) -> str:
    """The proof's verdict, or blank if no train was wrecked."""
    tables = layout(name)[0]
    title, logic, about = mutant(name, seed)
    if not (steps := wreck(tables, logic, about, TRIES, seed)):
        return ""
    began, result = time.process_time(), verdict(tables.design, logic)
    print(f"{name} {seed}: {title}: {steps[-1]} {result} in {time.process_time() - began:.1f} s", file=sys.stderr)
    return result


def _control(name: str, seed: int) -> bool:
    """Whether the same steering wrecks Lineside's own logic."""
    tables, slips = layout(name)
    if steps := wreck(tables, slips.logic, mutant(name, seed).about, TRIES, seed):
        print(f"{name} {seed}: its own logic: {steps[-1]}", file=sys.stderr)
    return bool(steps)


def main(count: int, names: list[str]) -> int:
    total = Counter[str]()
    print("| Layout | Mutants | Wrecked | Violated | Unknown | Proved | Wrecks of its own logic |")
    with ProcessPoolExecutor(initializer=gc.set_threshold, initargs=(100_000,)) as pool:
        for name in names or LAYOUTS:
            results = Counter(filter(None, pool.map(partial(judged, name), range(count))))
            own = sum(pool.map(partial(_control, name), range(count // 10)))
            counts = (count, results.total(), *(results[word] for word in ("violated", "unknown", "proved")), own)
            print("|", " | ".join(map(str, (name, *counts))), "|", flush=True)
            total += results + Counter({"own": own})
    return int(
        bool(total["proved"] or total["own"])
        or total["violated"] < LEAST_SHARE * (total["violated"] + total["unknown"])
    )


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 300, sys.argv[2:]))
