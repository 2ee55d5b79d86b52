"""Cuts a run that ends in an incident down to a short scenario."""

import re
from collections.abc import Iterator
from contextlib import suppress

from benchmarks.staff import Staff
from designer.errors import InputError
from designer.interlocking.logic.equations import Logic
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import Director, words_of
from designer.interlocking.tables.control_tables import ControlTables


def first_incident(tables: ControlTables, steps: list[str], logic: Logic | None = None) -> str:
    """Blank if there is none before the end, or before a step that people would not take."""
    simulation = Simulation(tables, logic)
    director, staff = Director(simulation), Staff(simulation)
    for words in map(words_of, steps):
        if simulation.incidents or not staff.allows(words):
            break
        with suppress(InputError):
            director.perform(words)
    return next(iter(simulation.incidents), "")


def shortened(tables: ControlTables, steps: list[str], incident: str, logic: Logic | None = None) -> list[str]:
    """It gives the same incident, and still keeps to what people answer for."""

    def wrecks(trial: list[str]) -> bool:
        return first_incident(tables, trial, logic) == incident

    steps = next(filter(wrecks, _first_guesses(steps, set(re.findall(r"\bT\d+\b", incident)))), steps)
    size = len(steps) // 2
    while size:
        start = 0
        while start < len(steps):
            shorter = next(filter(wrecks, _without(steps, start, size)), None)
            start += size if shorter is None else len(shorter) - len(steps) + len(steps[start : start + size])
            steps = shorter or steps
        steps, size = _merged(steps), size // 2
    return steps


def _first_guesses(steps: list[str], trains: set[str]) -> Iterator[list[str]]:
    """From a little before the wrecked trains came, with no others and then with them."""
    alone = [step for step in steps if (words := words_of(step))[0] not in ("train", "remove") or words[1] in trains]
    for before in (0, 50, 200, 800):
        for each in (alone, steps):
            placed = (n for n, step in enumerate(each) if step.startswith("train ") and step.split()[1] in trains)
            yield each[max(next(placed, 0) - before, 0) :]


def _without(steps: list[str], start: int, size: int) -> Iterator[list[str]]:
    """Without those steps, and failing that with only the time that they took."""
    part = steps[start : start + size]
    yield steps[:start] + steps[start + size :]
    if 0 < len(waits := _merged([step for step in part if step.startswith("wait ")])) < len(part):
        yield steps[:start] + waits + steps[start + size :]


def _merged(steps: list[str]) -> list[str]:
    merged: list[str] = []
    for step in steps:
        if merged and step.startswith("wait ") and merged[-1].startswith("wait "):
            step = f"wait {round(float(merged.pop()[5:]) + float(step[5:]), 3)}"
        merged.append(step)
    return merged
