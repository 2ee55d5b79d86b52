"""Times comparing two large DXFs, beside ezdxf only reading them."""

import cmath
import gc
import math
import random
import time
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf
from ezdxf.document import Drawing
from ezdxf.layouts import Modelspace

from designer.correlation.changes import Change
from drawings.comparing.review import Review
from drawings.readers.dxf.document import collector_paused

ORIGIN = complex(598_000, 6_352_000)
KINDS = ("line",) * 7 + ("polyline",) * 3 + ("arc", "arc", "circle", "text", "text", "text", "mtext") + ("symbol",) * 3
EDITS = (
    *(("removed", kind) for kind in ("line", "polyline", "arc", "symbol", "text")),
    *(("added", kind) for kind in ("line", "circle", "symbol", "mtext")),
    *(("moved", kind) for kind in ("polyline", "symbol", "text")),
    *(("changed", kind) for kind in ("line", "text", "mtext", "symbol")),
)
"""Each is made three times. A move is 50 mm, and a change is one character, or a line's colour."""
_SYMBOLS = ("SIGNAL", "JOINT", "POINTS", "CASE")
_TRACKS, _ALONG, _ACROSS = 12, 25, 20


class Thing(NamedTuple):
    """One entity of model space. It stays within 10 m of `at`, and `seed` gives its shape."""

    kind: str
    at: complex
    heading: complex
    words: str
    seed: int
    colour: int = 256


def things(count: int) -> list[Thing]:
    """Rows of them along a winding corridor. Most shapes and half of the texts repeat."""
    chance, found = random.Random(9), []
    centre = ORIGIN
    for number in range(count):
        step, row = divmod(number, _TRACKS)
        heading = cmath.rect(1, 0.6 + 0.5 * math.sin(step / 150))
        centre += heading * _ALONG * (row == 0)
        words = f"{number}TPR" if chance.random() < 0.5 else chance.choice(("UP MAIN", "B50", "N50", "A1", "R2"))
        seed = chance.randrange(40) if chance.random() < 0.7 else number
        found.append(Thing(chance.choice(KINDS), centre + heading * 1j * row * _ACROSS, heading, words, seed))
    return found


def revised(before: list[Thing]) -> tuple[list[Thing], list[Thing], list[tuple[str, complex]]]:
    """The old things, the new in another order, and the kind and place of each edit."""
    chance = random.Random(10)
    old, new, edits = dict(enumerate(before)), dict(enumerate(before)), []
    free = chance.sample(range(len(before)), len(before))
    for edit, kind in EDITS * 3:
        free.remove(number := next(n for n in free if before[n].kind == kind))
        # Its own shape and words, or a removal here and an addition there would rightly be one move.
        thing = old[number] = new[number] = before[number]._replace(words=f"{number}NWR", seed=-100 - number)
        if edit == "removed":
            del new[number]
        elif edit == "added":
            del old[number]
        elif edit == "moved":
            new[number] = thing._replace(at=thing.at + 0.05j)
        else:
            new[number] = thing._replace(colour=1) if kind == "line" else thing._replace(words=f"{number}RWR")
        edits.append((edit, thing.at))
    return list(old.values()), chance.sample(list(new.values()), len(new)), edits


def _blank() -> Drawing:
    drawing = ezdxf.new("R2013", units=6)
    for number, kind in enumerate(dict.fromkeys(KINDS), 1):
        drawing.layers.add(f"SIG-{kind.upper()}", color=number + 1)
    for number, name in enumerate(_SYMBOLS):
        block = drawing.blocks.new(name)
        block.add_lwpolyline([(0, -0.5), (0, 0.5 + number / 5), (1.5, 0), (2 + number / 4, 0)])
        block.add_circle((3 + number / 4, 0), 0.6)
        block.add_arc((1, 0), 0.4 + number / 10, 0, 180)
        for tag in "NAME", "KM":
            block.add_attdef(tag, (0, 0))
    return drawing


def _draw(space: Modelspace, thing: Thing, turn: complex, shift: complex) -> None:
    chance, heading = random.Random(thing.seed), thing.heading * turn
    degrees = math.degrees(cmath.phase(heading))
    style: dict[str, Any] = {"layer": f"SIG-{thing.kind.upper()}", "color": thing.colour}

    def at(along: float = 0, across: float = 0) -> tuple[float, float]:
        point = ORIGIN + (thing.at - ORIGIN) * turn + shift + heading * complex(along, across)
        return point.real, point.imag

    if thing.kind == "line":
        space.add_line(at(-chance.uniform(1, 9)), at(chance.uniform(1, 9), chance.uniform(-3, 3)), style)
    elif thing.kind == "polyline":
        corners = range(chance.randint(3, 8))
        points = [(*at(2 * n - 7, chance.uniform(-3, 3)), chance.choice((0, 0, 0, 0.2))) for n in corners]
        space.add_lwpolyline(points, "xyb", dxfattribs=style)
    elif thing.kind == "arc":
        space.add_arc(at(), chance.uniform(1, 6), degrees, degrees + chance.uniform(20, 300), dxfattribs=style)
    elif thing.kind == "circle":
        space.add_circle(at(), chance.uniform(0.3, 4), style)
    elif thing.kind == "text":
        space.add_text(thing.words, height=1, rotation=degrees, dxfattribs=style | {"insert": at()})
    elif thing.kind == "mtext":
        words = rf"{{\fArial|b1;{thing.words}}}\PSEE SHEET {thing.seed}"
        space.add_mtext(words, style | {"insert": at(-4), "char_height": 1, "rotation": degrees})
    else:
        mirror, size = chance.choice((1, 1, -1)), 1 if thing.seed >= 0 else chance.uniform(0.7, 1.4)
        scales = {"xscale": size * mirror, "yscale": size, "rotation": degrees}
        symbol = space.add_blockref(chance.choice(_SYMBOLS), at(), style | scales)
        for row, (tag, words) in enumerate((("NAME", thing.words), ("KM", f"{thing.seed / 40:.3f}"))):
            symbol.add_attrib(tag, words, at(0, 3.2 - 1.5 * row), {"height": 1, "rotation": degrees})


def write(path: Path, content: list[Thing], turn: complex = 1, shift: complex = 0) -> Path:
    drawing = _blank()
    for thing in content:
        _draw(drawing.modelspace(), thing, turn, shift)
    drawing.saveas(path)
    return path


def generate(folder: Path, entities: int, displaced: bool) -> tuple[Path, Path, list[tuple[str, complex]]]:
    """The two files, and each edit. A `displaced` revision is also turned 37° and shifted 1.3 km as a whole."""
    turn, shift = (cmath.rect(1, math.radians(37)), 1234.5 - 321j) if displaced else (1, 0j)
    old, new, edits = revised(things(entities))
    with collector_paused():
        paths = write(folder / "old.dxf", old), write(folder / "new.dxf", new, turn, shift)
    return *paths, [(kind, ORIGIN + (at - ORIGIN) * turn + shift) for kind, at in edits]


def require_exactly(found: list[Change], edits: list[tuple[str, complex]]) -> None:
    missed = [
        (kind, at) for kind, at in edits if not any(c.kind == kind and abs(complex(*c.at) - at) < 10 for c in found)
    ]
    if missed or len(found) != len(edits):
        raise AssertionError(f"{len(edits)} edits were made and {len(found)} changes found. Missed: {missed}")


def _reading(old: Path, new: Path) -> float:
    """Lineside pauses Python's garbage collector, so ezdxf has that advantage too. Both drawings are kept until the
    clock stops, so that freeing them is not counted against it."""
    with collector_paused():
        start = time.perf_counter()
        _kept = ezdxf.readfile(old), ezdxf.readfile(new)
        return time.perf_counter() - start


def measure(folder: Path, entities: int, displaced: bool) -> tuple[float, float]:
    """Seconds for ezdxf to read both, and for Lineside to read and compare them."""
    old, new, edits = generate(folder, entities, displaced)
    read = _reading(old, new)
    gc.collect()
    start = time.perf_counter()
    found = Review(old, new).comparison.changes
    compared = time.perf_counter() - start
    require_exactly(found, edits)
    return read, compared
