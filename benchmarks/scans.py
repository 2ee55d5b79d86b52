"""Found, doubtful and false changes on simulated scans of seeded edits: python -m benchmarks.scans DXF..."""

import argparse
import tempfile
import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from ezdxf import bbox
from ezdxf.document import Drawing
from ezdxf.entities import DXFGraphic, Insert, MText, Text
from ezdxf.tools.text import plain_mtext
from PIL import Image

from benchmarks.scan_noise import scanned
from designer.correlation.changes import Change, Gap
from drawings.comparing.books.comparison import RegistrationError, compare_pictures
from drawings.comparing.books.pages import ScannedPage, picture
from drawings.comparing.raster.ink import Floats, mapped, scale_of, shifting
from drawings.readers.dxf.document import open_dxf

EDITS = ("digit", "digit", "digit", "remove", "remove", "move", "move", "add text", "add symbol", "add line")
OUTCOMES = ("found", "doubtful", "only in a gap", "missed")
NEAR = 10
"""Pixels between a change's box and an edit's, for the one to count as the other."""


@dataclass(frozen=True)
class Trial:
    """Each edit's kind and what became of it, the changes that answer to no edit, and the gaps."""

    edits: list[tuple[str, str]]
    strays: list[Change]
    gaps: list[Gap]
    registered: bool = True


def _flatten(drawing: Drawing) -> None:
    """Explodes blocks, so that an edit touches one place, and drops what is not plotted."""
    space = drawing.modelspace()
    while inserts := [entity for entity in space if isinstance(entity, Insert)]:
        for insert in inserts:
            insert.explode()
    hidden = {layer.dxf.name for layer in drawing.layers if layer.is_off() or layer.is_frozen()}
    for entity in list(space):
        if entity.dxf.layer in hidden or entity.dxf.get("invisible", 0):
            space.delete_entity(entity)


def _box(entities: Iterable[DXFGraphic]) -> Floats:
    box = bbox.extents(entities)
    return np.array([box.extmin.vec2, box.extmax.vec2])


def _edit(drawing: Drawing, random: np.random.Generator, pixel: float) -> list[tuple[str, list[Floats]]]:
    """Makes each of `EDITS` apart from the others, and gives the boxes that it touched."""
    space = drawing.modelspace()
    texts = [each for each in space if isinstance(each, Text | MText) and any(map(str.isdigit, _words(each)))]
    strokes = [each for each in space if each.dxftype() in ("LINE", "LWPOLYLINE")]
    lines = [each for each in strokes if 20 < np.ptp(_box([each]), axis=0).max() / pixel < 400]
    done: list[tuple[str, list[Floats]]] = []
    for kind in EDITS:
        pool: list[DXFGraphic] = [*texts] if kind == "digit" else [*texts, *lines]
        for index in random.permutation(len(pool)):
            entity = pool[index]
            if entity.is_alive and not any(_touch(_box([entity]), b, 120 * pixel) for _, boxes in done for b in boxes):
                break
        else:
            continue
        boxes = [_box([entity])]
        step = np.exp(1j * random.uniform(0, 2 * np.pi)) * random.uniform(12, 60) * pixel
        x, y = boxes[0].mean(axis=0) + np.array([step.real, step.imag])
        if kind == "digit" and isinstance(entity, Text | MText):
            _change_digit(entity, random)
        elif kind == "remove":
            space.delete_entity(entity)
        elif kind == "move":
            boxes.append(_box([entity.translate(step.real, step.imag, 0)]))
        elif kind == "add text":
            boxes = [_box([space.add_text("J12", height=18 * pixel, dxfattribs={"insert": (x, y)})])]
        elif kind == "add symbol":
            boxes = [_box([space.add_circle((x, y), 8 * pixel)])]
        else:
            boxes = [_box([space.add_line((x, y), (x + step.imag, y - step.real))])]
        done.append((kind, boxes))
    return done


def _words(entity: Text | MText) -> str:
    return str(plain_mtext(entity.text) if isinstance(entity, MText) else entity.dxf.text)


def _change_digit(entity: Text | MText, random: np.random.Generator) -> None:
    """Changes the last digit, which follows any formatting codes."""
    text = entity.text if isinstance(entity, MText) else entity.dxf.text
    at = max(index for index, letter in enumerate(text) if letter.isdigit())
    text = f"{text[:at]}{(int(text[at]) + random.integers(1, 10)) % 10}{text[at + 1 :]}"
    if isinstance(entity, MText):
        entity.text = text
    else:
        entity.dxf.text = text


def _touch(one: Floats, other: Floats, gap: float) -> bool:
    return bool((one[0] - gap <= other[1]).all() and (other[0] - gap <= one[1]).all())


def _shows(box: Floats, before: ScannedPage, after: ScannedPage) -> bool:
    """Whether the clean plots differ there. Removing one of two coincident lines leaves nothing to find."""
    corners = mapped(np.array(before.to_pixels), box)
    width, height = (int(side) + 8 for side in np.ptp(corners, axis=0))
    crop = shifting(*(4 - corners.min(axis=0).round())) @ np.array([*before.to_pixels, (0, 0, 1)])
    one, two = (
        cv2.warpAffine(255 - each.pixels, (crop @ np.linalg.inv([*each.to_pixels, (0, 0, 1)]))[:2], (width, height))
        for each in (before, after)
    )
    return bool((cv2.absdiff(one, two) > 128).any())


def trial(path: Path, seed: int, folder: Path) -> Trial:
    """The new sheet is always a scan. The old one is the DXF for an even seed, and another scan for an odd one."""
    random = np.random.default_rng(seed)
    drawing = open_dxf(path)
    _flatten(drawing)
    old, edited, new = folder / "old.dxf", folder / "new.dxf", folder / "new.bmp"
    drawing.saveas(old)
    original = picture(old)
    pixel = 1 / original.to_pixels[0][0]
    edits = _edit(drawing, random, pixel)
    drawing.saveas(edited)
    plotted = picture(edited)
    edits = [(kind, boxes) for kind, boxes in edits if any(_shows(box, original, plotted) for box in boxes)]
    pixels, matrix = scanned(plotted.pixels, random)
    Image.fromarray(pixels).save(new)
    if seed % 2:
        old = folder / "old.bmp"
        Image.fromarray(scanned(original.pixels, random)[0]).save(old)
    try:
        result = compare_pictures(old, new)
    except RegistrationError:
        return Trial([(kind, "missed") for kind, _ in edits], [], [], False)
    back = np.linalg.inv(matrix @ np.array([*plotted.to_pixels, (0, 0, 1)]))

    def meets(found: Change | Gap, boxes: list[Floats]) -> bool:
        corners = mapped(back, np.array(found.box)[[[0, 1], [2, 1], [2, 3], [0, 3]]])
        reported = np.array([corners.min(axis=0), corners.max(axis=0)])
        return any(_touch(box, reported, NEAR * scale_of(back)) for box in boxes)

    def outcome(boxes: list[Floats]) -> str:
        if doubts := [change.doubtful for change in result.changes if meets(change, boxes)]:
            return "doubtful" if all(doubts) else "found"
        # Speckle and noise lie all over a sheet, so their gaps point to no edit.
        gaps = [gap for gap in result.gaps if gap.box and gap.what not in ("Lone dots", "Faint differences")]
        return "only in a gap" if any(meets(gap, boxes) for gap in gaps) else "missed"

    strays = [change for change in result.changes if not any(meets(change, boxes) for _, boxes in edits)]
    return Trial([(kind, outcome(boxes)) for kind, boxes in edits], strays, result.gaps)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("drawings", nargs="+", type=Path)
    parser.add_argument("--seed", type=int, default=1000, help="the first seed")
    parser.add_argument("--sheets", type=int, default=6, help="for each drawing")
    options = parser.parse_args()
    sheets = [path for path in options.drawings for _ in range(options.sheets)]
    trials = []
    for seed, path in enumerate(sheets, options.seed):
        start = time.perf_counter()
        with tempfile.TemporaryDirectory() as folder:
            trials.append(done := trial(path, seed, Path(folder)))
        unfound = ", ".join(f"{kind} {outcome}" for kind, outcome in done.edits if outcome != "found") or "all found"
        doubts = sum(change.doubtful for change in done.strays)
        told = f"{unfound}; {len(done.strays) - doubts} false, {doubts} needless doubts, {len(done.gaps)} gaps"
        took = time.perf_counter() - start
        print(f"{path.name} seed {seed}: {told if done.registered else 'not registered'}; {took:.0f} s", flush=True)
    edits = [edit for each in trials for edit in each.edits]
    made = Counter(kind for kind, _ in edits)
    print("Found: " + "; ".join(f"{kind} {edits.count((kind, 'found'))}/{count}" for kind, count in made.items()))
    outcomes = Counter(outcome for _, outcome in edits)
    print(f"Of {len(edits)} edits: " + ", ".join(f"{outcomes[each]} {each}" for each in OUTCOMES))
    print(f"Left out: {len(sheets) * len(EDITS) - len(edits)} edits that found no room or do not show on a clean plot")
    registered = [each for each in trials if each.registered]
    for name, counts in (
        ("False changes", [sum(not change.doubtful for change in each.strays) for each in registered]),
        ("Needless doubts", [sum(change.doubtful for change in each.strays) for each in registered]),
        ("Gaps", [len(each.gaps) for each in registered]),
    ):
        most = max(counts, default=0)
        print(f"{name}: {sum(counts)} on {len(registered)} registered sheets of {len(sheets)}, at most {most}")


if __name__ == "__main__":
    main()
