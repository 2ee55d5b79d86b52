"""Times comparing two vector circuit books. `python -m benchmarks.books [SHEETS]` runs this alone.

The sheets are drawn as the densest CAD plots are: each letter is strokes, and unseen text says what they read. A sheet
has about 1,200 words, 15,000 paths and 90,000 lines.
"""

import random
import resource
import sys
import tempfile
import time
import zlib
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from benchmarks.memory import apart, peak_megabytes
from designer.correlation.changes import Comparison

_ROWS, _COLUMNS = 25, 16
_HEIGHT, _PITCH = 420, 300
"""Of a letter, in hundredths of a point."""
_RELAYS = "TPR", "ALSR", "NWKR", "RWKR", "USR", "UCR"


class Sheet(NamedTuple):
    """`seed` gives its circuits, and `edits` how many of its terminals are changed."""

    number: int
    seed: int
    revision: str = "A"
    edits: int = 0


class Timing(NamedTuple):
    seconds: float
    processor_seconds: float
    megabytes: float


@cache
def _letter(letter: str) -> list[list[tuple[int, int]]]:
    chance = random.Random(letter)
    runs = (chance.randint(4, 9) for _ in range(1 + (ord(letter) % 5 < 2)))
    return [[(chance.randrange(240), chance.randrange(_HEIGHT)) for _ in range(points + 1)] for points in runs]


@cache
def _word(text: str, x: int, y: int) -> str:
    parts = [f"0 0.3 0.3 RG 30 w q 1 0 0 1 {x} {y} cm BT /F1 {_HEIGHT / 0.7:.0f} Tf 3 Tr 80 Tz ({text}) Tj ET Q\n"]
    for place, letter in enumerate(text):
        for run in _letter(letter) if letter != " " else ():
            points = [f"{x + place * _PITCH + dx} {y + dy}" for dx, dy in run]
            parts.append(f"{points[0]} m\n" + "".join(f"{point} l\n" for point in points[1:]) + "S\n")
    return "".join(parts)


def _content(sheet: Sheet) -> bytes:
    chance = random.Random(sheet.seed)
    edited = set(random.Random(-sheet.seed).sample(range(_ROWS * _COLUMNS), sheet.edits))
    parts = [".01 0 0 .01 0 0 cm 1 J 1 j 50 w 2000 2000 115000 80000 re S 90000 2000 27000 5000 re S\n"]
    parts += [_word(f"SHEET C{sheet.number:03}", 91000, 5000), _word(f"REV {sheet.revision}", 91000, 3000)]
    drops = [chance.randrange(8) * 70 for _ in range(_ROWS * _COLUMNS)]
    for place, drop in enumerate(drops):
        x, y = 3000 + place % _COLUMNS * 7000, 80000 - place // _COLUMNS * 2900 - drop
        up, middle = chance.choice((-400, 400)), x + 3000 + 100 * chance.randrange(8)
        parts.append(f"0 0 0 RG 50 w {x} {y} m {middle} {y} l S {middle} {y} m {middle + 400} {y + up} l ")
        parts.append(f"{middle + 800} {y} l S {middle + 800} {y} m {x + 7000} {y} l S {x - 80} {y - 80} 160 160 re B\n")
        terminal = chance.choice("135")
        parts.append(_word(f"{10 + chance.randrange(4)}{chance.choice(_RELAYS)}/WEST/R{place % 9}", x + 400, y + 600))
        parts.append(_word(f"TB2/A{'8' if place in edited else terminal}", x + 400, y - 1000))
        parts.append(_word(f"TB7/D{chance.choice('246')}", x + 4400, y - 1000))
    return "".join(parts).encode()


def write(path: Path, sheets: Iterable[Sheet]) -> Path:
    numbers, offsets, pages = count(4), {}, []
    with path.open("wb") as file:

        def put(number: int, body: bytes) -> int:
            offsets[number] = file.tell()
            file.write(b"%d 0 obj\n%s\nendobj\n" % (number, body))
            return number

        file.write(b"%PDF-1.5\n")
        for sheet in sheets:
            packed = zlib.compress(_content(sheet), 3)
            stream = put(
                next(numbers), b"<</Filter/FlateDecode/Length %d>>stream\n%s\nendstream" % (len(packed), packed)
            )
            page = b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 1190 842]/Resources<</Font<</F1 3 0 R>>>>/Contents %d 0 R>>"
            pages.append(put(next(numbers), page % stream))
        put(1, b"<</Type/Catalog/Pages 2 0 R>>")
        put(2, b"<</Type/Pages/Count %d/Kids[%s]>>" % (len(pages), b" ".join(b"%d 0 R" % page for page in pages)))
        put(3, b"<</Type/Font/Subtype/Type1/BaseFont/Courier>>")
        start, size = file.tell(), len(offsets) + 1
        file.write(b"xref\n0 %d\n0000000000 65535 f \n" % size)
        file.writelines(b"%010d 00000 n \n" % offsets[number] for number in sorted(offsets))
        file.write(b"trailer<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (size, start))
    return path


def generate(folder: Path, sheets: int, every: int) -> tuple[Path, Path, dict[str, int]]:
    """The two books, and how many changes of each sort there are. One sheet in `every` has four terminals changed and
    a new revision. One is added near the front, one removed, one replaced, and one in 40 is moved to the back."""
    old = [Sheet(number, number) for number in range(1, sheets + 1)]
    new = [sheet._replace(revision="B", edits=4) if index % every == 0 else sheet for index, sheet in enumerate(old)]
    del new[sheets // 2]
    new[sheets // 4] = Sheet(new[sheets // 4].number, 9000)
    moved = new[2:-3:40]
    new = [new[0], Sheet(999, 9001), *(sheet for sheet in new[1:] if sheet not in moved), *moved]
    revised = sum(bool(sheet.edits) for sheet in new)
    wanted = {
        "terminal": 4 * revised,
        "revision": revised,
        "added": 1,
        "removed": 1,
        "replaced": 1,
        "moved": len(moved),
    }
    return write(folder / "old.pdf", old), write(folder / "new.pdf", new), wanted


def require_exactly(comparison: Comparison, wanted: dict[str, int]) -> None:
    found = dict.fromkeys(wanted, 0)
    for change in comparison.changes:
        sort = {"TB2/A8": "terminal", "REV B": "revision"}.get(change.new, change.kind)
        sort = "replaced" if "replaced" in change.label else sort
        found[sort] = found.get(sort, 0) + 1
    if found != wanted or not comparison.complete:
        raise AssertionError(f"The books differ by {wanted}, but {found} were found, and {comparison.gaps[:3]}")


def _held() -> float:
    """Megabytes, in this process and its children together. Only Linux says."""
    pids = ["self", *(pid for task in Path("/proc/self/task").glob("*/children") for pid in _read(task))]
    return (
        sum(int((_read(Path("/proc", pid, "statm")) or ["0", "0"])[1]) for pid in pids) * resource.getpagesize() / 1e6
    )


def _read(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except OSError:
        return []


def _timed(old: Path, new: Path, wanted: dict[str, int]) -> Timing:
    from drawings.comparing.pdf.processes import child_limit, end_spare
    from drawings.comparing.review import Review

    start, most = time.perf_counter(), 0.0
    with ThreadPoolExecutor(1) as thread:
        review = thread.submit(Review, old, new)
        while not wait([review], 0.1).done:
            most = max(most, _held())
    seconds = time.perf_counter() - start
    end_spare()
    require_exactly(review.result().comparison, wanted)
    most = max(most or child_limit() * peak_megabytes(resource.RUSAGE_CHILDREN) + peak_megabytes(), peak_megabytes())
    used = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    return Timing(seconds, sum(usage.ru_utime + usage.ru_stime for usage in used), most)


def measure(folder: Path, sheets: int, every: int) -> Timing:
    """The memory is the most that the process and its children held at once."""
    return apart(_timed, *apart(generate, folder, sheets, every)[0])[0]


if __name__ == "__main__":
    length = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    for step, share in (2, "half"), (1, "all"):
        with tempfile.TemporaryDirectory() as scratch:
            timing = measure(Path(scratch), length, step)
        print(
            f"{length} sheets, {share} revised: {timing.seconds:.1f} s, {timing.processor_seconds:.1f} s of processor "
            f"time, {timing.megabytes:.0f} MB"
        )
