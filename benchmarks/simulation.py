"""Random traffic on every layout that we have: python -m benchmarks.simulation [SEEDS [LAYOUT...]].

It prints each wreck as a short scenario, and fails if there is one, or if any route does not carry its train.
"""

import sys
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.traffic import Traffic, signalled_loops
from benchmarks.trial_trains import stopped_short
from benchmarks.wrecks import shortened
from benchmarks.yards import yard
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.tables.control_tables import control_tables
from designer.model.project import Project
from designer.railway.design import Design
from drawings.examples import EXAMPLES, example
from drawings.readers.project_import import import_project

CASES = ("yard-48-routes", "yard-72-routes")
SEEDS = 3
STEPS = 1000
GENERATED = 12


def layout(name: str) -> Project:
    """An example, a case, `loops-COUNT` or `generated-SEED`."""
    if name in CASES:
        folder = Path(__file__).parents[1] / "tests" / "cases" / "interlocking" / name
        return import_project(folder / "alignment.xml", folder / "equipment.csv")[0]
    kind, _, number = name.rpartition("-")
    return {"loops": signalled_loops, "generated": yard}[kind](int(number)) if number.isdigit() else example(name)


class Result(NamedTuple):
    """`seconds` are the railway's, and `taken` the processor's."""

    routes: int
    seconds: float
    taken: float
    tally: Counter[str]
    faults: list[str]


def judged(name: str, seeds: int) -> Result:
    tables = control_tables(Design(layout(name)))
    faults, tally, seconds, taken = list(stopped_short(tables)), Counter[str](), 0.0, 0.0
    for seed in range(seeds):
        traffic, began = Traffic(Simulation(tables), seed), time.process_time()
        incidents = traffic.run(STEPS)
        seconds, taken = seconds + traffic.simulation.seconds, taken + time.process_time() - began
        tally += traffic.tally
        if incidents:
            faults.append(
                "\n    ".join([f"seed {seed}: {incidents[0]}", *shortened(tables, traffic.steps, incidents[0])])
            )
    return Result(len(tables.routes), seconds, taken, tally, faults)


def main(seeds: int, names: Sequence[str]) -> int:
    names = names or (*EXAMPLES, *CASES, "loops-7", *(f"generated-{seed}" for seed in range(GENERATED)))
    counted, failed = ("trains", "signals passed", "drops", "overruns"), False
    print("| Layout | Routes | Hours | Times real time |", " | ".join(map(str.capitalize, counted)), "| Faults |")
    with ProcessPoolExecutor() as pool:
        for name, result in zip(names, pool.map(partial(judged, seeds=seeds), names), strict=True):
            speed = (round(result.seconds / 3600), round(result.seconds / result.taken))
            row = (name, result.routes, *speed, *(result.tally[each] for each in counted), len(result.faults))
            print("|", " | ".join(map(str, row)), "|", *(f"\n  {fault}" for fault in result.faults), flush=True)
            failed |= bool(result.faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else SEEDS, sys.argv[2:]))
