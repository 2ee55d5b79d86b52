"""Times proofs on yards, from the project to the verdict: python -m benchmarks.proving [--abc].

Each yard is proved, and then has a few terms dropped in turn, each of which must be found and replayed.
"""

import gc
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.mutants import Mutant, dropped_terms
from benchmarks.second_opinion import Abc
from benchmarks.throats import shared_throats
from designer.interlocking.compiler.assembly import compiled
from designer.interlocking.logic.microlok_reader import read_logic
from designer.interlocking.tables.control_tables import ControlTables, control_tables
from designer.model.project import Project
from designer.proving.proof import Prover
from designer.railway.design import Design
from drawings.readers.project_import import import_project

_CASES = Path(__file__).parents[1] / "tests" / "cases" / "interlocking"
TARGETS = {"yard-48-routes": 20.0, "yard-72-routes": 45.0, "shared throats": 90.0}
TO_FIND, _FOR_ABC = 20.0, 100.0


def yard(name: str) -> Project:
    if name == "shared throats":
        return shared_throats(6)
    return import_project(_CASES / name / "alignment.xml", _CASES / name / "equipment.csv")[0]


def slips(tables: ControlTables) -> Iterator[Mutant]:
    """On the route with the most points: in its aspect, its route holding, its approach locking and a points lock."""
    wiring, route = compiled(tables), max(tables.routes, key=lambda each: len(each.way.path.passages))
    bit, name, (*_, before, last), (end, lie, _) = (
        wiring.bit,
        route.name,
        route.way.sections,
        route.way.path.passages[-1],
    )
    for equation, term in (
        (bit(name, "HR"), bit(last, "")),
        (bit(f"{name}_{before}", "_USR"), bit(f"{name}_{route.way.sections[-3]}", "_USR")),
        (bit(name, "ALSR"), bit(route.approach[-1], "")),
        (bit(end.points, "NWAR" if lie == "R" else "RWAR"), bit(f"{name}_{end.section}", "_USR")),
    ):
        yield next(each for each in dropped_terms(wiring.logic, equation) if each.title == f"{equation} without {term}")


def _to_find(project: Project, text: str) -> float:
    """Seconds, with the reading of the logic."""
    began = time.perf_counter()
    prover = Prover(Design(project), read_logic(text))
    prover.prove(3 * TO_FIND)
    return time.perf_counter() - began if prover.ledger.is_violated else float("inf")


def _by_abc(prover: Prover) -> list[str]:
    """Processor time for checking the lemmas and the claims by induction, and then finding its own proof of the
    claims."""
    abc, times = Abc(prover), []
    for ask in (
        lambda: abc.holds_by_induction(abc.outputs[1:], _FOR_ABC),
        lambda: abc.failing(abc.outputs[1:-1], _FOR_ABC) == set(),
    ):
        began = os.times().children_user
        agrees = ask()
        times.append(
            f"{os.times().children_user - began:.0f} s"
            if agrees
            else f"none in {os.times().children_user - began:.0f} s"
        )
    return times


def main(with_abc: bool) -> int:
    gc.set_threshold(100_000)
    missed = False
    print("| Yard | Routes | Properties | Proved in | Slowest slip found in |")
    for name, target in TARGETS.items():
        project, began = yard(name), time.perf_counter()
        prover = Prover(Design(project))
        proof, took = prover.prove(3 * target), time.perf_counter() - began
        found = max(_to_find(project, each.logic.text()) for each in list(slips(control_tables(Design(project)))))
        cells = [
            name,
            len(prover.tables.routes),
            len(proof.properties),
            f"{took:.0f} s" if proof.proved else proof.summary,
        ]
        print(
            "|",
            " | ".join(map(str, [*cells, f"{found:.0f} s", *(_by_abc(prover) if with_abc else ())])),
            "|",
            flush=True,
        )
        missed |= not proof.proved or took > target or found > TO_FIND
    return int(missed)


if __name__ == "__main__":
    sys.exit(main("--abc" in sys.argv))
