"""Generates its inputs, and prints each figure of speed beside its target. Exits 1 if one is missed."""

import argparse
import compileall
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.memory import apart

_RUNS = 5
_LOCATIONS = 250


class Row(NamedTuple):
    work: str
    target: str
    measured: str
    megabytes: float
    met: bool


def _call(name: str, *arguments: object) -> object:
    module, function = name.split(".")
    return getattr(import_module(f"benchmarks.{module}"), function)(*arguments)


def _once(name: str, *arguments: object) -> tuple[Any, float]:
    """By name, since whatever this process imported would count towards the memory of those that it starts."""
    return apart(_call, name, *arguments)


def _median(name: str, *arguments: object) -> tuple[Any, float]:
    return sorted(_once(name, *arguments) for _ in range(_RUNS))[_RUNS // 2]


def _lineside(status: int, *words: str) -> float:
    command, times = [sys.executable, "-c", "from app.cli.main import main; main()", *words], []
    for _ in range(_RUNS):
        start = time.perf_counter()
        if subprocess.run(command, stdout=subprocess.DEVNULL).returncode != status:
            raise RuntimeError(f"lineside {words[0]} did not exit {status}")
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def _checking(folder: Path) -> Iterator[Row]:
    small, large = (_once("checking.inputs", folder, count)[0] for count in (_LOCATIONS // 10, _LOCATIONS))
    (before, _), (after, peak) = (_median("checking.import_and_check", *files[:2]) for files in (small, large))
    longer, larger = (a / b for a, b in zip(after, before, strict=True))
    measured = f"{longer:.1f} times ({after[0]:.1f} s); {larger:.1f} times"
    work = "Import and check at ten times the size: time; memory"
    yield Row(work, "12 times", measured, peak, max(longer, larger) <= 12)

    seconds, peak = apart(_lineside, 1, "check", str(large[2]))
    work = "`lineside check` of 2,000 km, 1,000 turnouts and 20,000 items"
    yield Row(work, "5 s, under 1 GB", f"{seconds:.1f} s", peak, seconds <= 5 and peak < 1000)

    (full, _), ((median, p95), peak) = _median("checking.full_check", large[2]), _once("checking.joint_moves", large[2])
    measured, met = f"1/{full / median:.0f}; {p95 * 1000:.0f} ms", median <= full / 50 and p95 <= 0.05
    yield Row("Findings after moving one joint: median; 95th percentile", "1/50 of a check; 50 ms", measured, peak, met)


def _station(path: Path | None) -> Iterator[Row]:
    result, peak = _once("station.beside_sampling", path)
    faster, millimetres = result["sampled"] / result["found"], result["apart"] * 1000
    work = f"The {result['points']} clearance points of a {'real' if path else 'made-up'} {result['m'] / 1000:.0f} km"
    measured = f"{faster:.0f} times ({result['found']:.2f} s); {millimetres:.2f} mm"
    met = faster >= 50 and millimetres <= 1
    yield Row(f"{work} station, beside sampling", "50 times faster; within 1 mm", measured, peak, met)


def _window(folder: Path) -> Iterator[Row]:
    result, peak = _once("window.frames", folder, _LOCATIONS)
    ms = {name: seconds * 1000 for name, seconds in result.items()}
    for name, what in (("joint", "a joint"), ("points", "points")):
        work = f"In the window, from dropping {what} to repainted findings: 95th percentile"
        yield Row(work, "100 ms", f"{ms[f'{name}_p95']:.0f} ms", peak, ms[f"{name}_p95"] <= 100)
    measured = f"{result['joint_whole']:.2f} s; {result['points_whole']:.1f} s"
    yield Row(
        "From those drops until the whole project is checked again: a joint; points", "None", measured, peak, True
    )
    measured = f"{ms['median']:.1f} ms; {ms['p95']:.1f} ms; {ms['worst']:.0f} ms"
    yield Row("A frame of pan or zoom: median; 95th percentile; worst", "16 ms", measured, peak, ms["p95"] <= 16)
    yield Row("From opening to the checked plan", "5 s", f"{result['open']:.1f} s", peak, result["open"] <= 5)
    measured = f"{result['open_tracks']:.1f} s; {result['refined']:.1f} s"
    yield Row("From opening to bare tracks. Longest wait for detail after a gesture", "None", measured, peak, True)


def _comparing(folder: Path) -> Iterator[Row]:
    for displaced, work in enumerate(("Compare two DXFs of 100,000 entities", "The same, with one turned and shifted")):
        (read, compared), peak = _once("comparing.measure", folder, 100_000, bool(displaced))
        measured = f"{compared / read:.2f} times ({compared:.0f} s)"
        yield Row(work, "1.5 times ezdxf's reading", measured, peak, compared <= 1.5 * read)


def _books(folder: Path) -> Iterator[Row]:
    for every, share in (2, "half"), (1, "all"):
        (seconds, _, megabytes), _ = _once("books.measure", folder, 200, every)
        work, met = f"Compare two vector books of 200 dense sheets, {share} revised", seconds < 60 and megabytes < 1000
        yield Row(work, "60 s, under 1 GB", f"{seconds:.0f} s", megabytes, met)


def _cancelling(folder: Path) -> Iterator[Row]:
    waits, peak = _once("cancelling.longest_waits", folder)
    slowest = max(waits, key=waits.get)
    work = f"The longest that cancelled work can go on, of {len(waits)} kinds"
    yield Row(work, "3 s", f"{waits[slowest]:.1f} s ({slowest})", peak, waits[slowest] <= 3)


def _starting(folder: Path) -> Iterator[Row]:
    seconds, peak = apart(_lineside, 0, "--help")
    yield Row("`lineside --help`", "0.3 s", f"{seconds:.2f} s", peak, seconds <= 0.3)
    seconds, peak = _median("window.first_window", folder)
    yield Row("The first window", "2 s", f"{seconds:.1f} s", peak, seconds <= 2)


def _pace() -> float:
    """A yardstick, for comparing one machine with another."""
    times = []
    for _ in range(_RUNS):
        start, total = time.perf_counter(), 0
        for number in range(10_000_000):
            total += number
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("--station", type=Path, metavar="TRACKS", help="a real station, in place of the made-up one")
    parser.add_argument(
        "parts", nargs="*", help="any of checking, window, station, comparing, books, cancelling, starting"
    )
    arguments, missed = parser.parse_args(), False
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        parts = {
            "checking": _checking(folder),
            "window": _window(folder),
            "station": _station(arguments.station),
            "comparing": _comparing(folder),
            "books": _books(folder),
            "cancelling": _cancelling(folder),
            "starting": _starting(folder),
        }
        if unknown := set(arguments.parts) - set(parts):
            parser.error(f"there is no part called {min(unknown)}")
        # An installed copy has its bytecode, and a checkout may not.
        for package in ("app", "designer", "drawings", "forms", "resources"):
            compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)
        print(f"Python {platform.python_version()}. Adding up ten million integers in a loop takes {_pace():.2f} s.\n")
        print("| Work | Target | Measured | Peak memory |\n|---|---|---|---|")
        for row in (row for name in arguments.parts or parts for row in parts[name]):
            measured = row.measured + ", **missed**" * (not row.met)
            print(f"| {row.work} | {row.target} | {measured} | {row.megabytes:.0f} MB |", flush=True)
            missed |= not row.met
    return int(missed)
