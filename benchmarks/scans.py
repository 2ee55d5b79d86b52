"""Found and false changes on simulated scans of seeded edits: python -m benchmarks.scans DXF..."""

import argparse
import tempfile
import time
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import cv2
import numpy as np
from ezdxf import bbox
from ezdxf.document import Drawing
from ezdxf.entities import DXFGraphic, Insert, MText, Text
from ezdxf.tools.text import plain_mtext
from PIL import Image

from benchmarks.scan_noise import scanned
from drawings.comparing.books.comparison import RegistrationError, compare_pictures
from drawings.comparing.books.pages import ScannedPage, picture
from drawings.comparing.raster.ink import Floats, mapped, scale_of, shifting
from drawings.readers.dxf.document import open_dxf

EDITS = ("digit", "digit", "digit", "remove", "remove", "move", "move", "add text", "add symbol", "add line")
NEAR = 10
"""Pixels between a change's box and an edit's, for the one to count as the other."""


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


def trial(path: Path, seed: int, folder: Path) -> tuple[list[tuple[str, bool]], int | None]:
    """Whether each edit was found, and the count of false changes, or None if registration failed.

    The new sheet is always a scan. The old one is the DXF for an even seed, and another scan for an odd one."""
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
        changes = compare_pictures(old, new).changes
    except RegistrationError:
        return [(kind, False) for kind, _ in edits], None
    back = np.linalg.inv(matrix @ np.array([*plotted.to_pixels, (0, 0, 1)]))
    corners = [mapped(back, np.array(change.box)[[[0, 1], [2, 1], [2, 3], [0, 3]]]) for change in changes]
    reported = [np.array([each.min(axis=0), each.max(axis=0)]) for each in corners]
    gap = NEAR * scale_of(back)
    hits = np.array(
        [[any(_touch(box, each, gap) for box in boxes) for each in reported] for _, boxes in edits], bool
    ).reshape(len(edits), len(reported))
    return [(kind, bool(row.any())) for (kind, _), row in zip(edits, hits, strict=True)], int((~hits.any(axis=0)).sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("drawings", nargs="+", type=Path)
    parser.add_argument("--seed", type=int, default=1000, help="the first seed")
    parser.add_argument("--sheets", type=int, default=6, help="for each drawing")
    options = parser.parse_args()
    made: Counter[str] = Counter()
    found: Counter[str] = Counter()
    false = []
    sheets = [path for path in options.drawings for _ in range(options.sheets)]
    for seed, path in enumerate(sheets, options.seed):
        start = time.perf_counter()
        with tempfile.TemporaryDirectory() as folder:
            edits, wrong = trial(path, seed, Path(folder))
        made.update(kind for kind, _ in edits)
        found.update(kind for kind, hit in edits if hit)
        false += [] if wrong is None else [wrong]
        missed = ", ".join(kind for kind, hit in edits if not hit) or "none"
        outcome = "not registered" if wrong is None else f"missed {missed}; {wrong} false"
        print(f"{path.name} seed {seed}: {outcome}; {time.perf_counter() - start:.0f} s", flush=True)
    print("; ".join(f"{kind} {found[kind]}/{count}" for kind, count in made.items()))
    print(f"Found {found.total()} of {made.total()} ({found.total() / max(made.total(), 1):.1%})")
    print(
        f"Left out: {len(sheets) * len(EDITS) - made.total()} edits that found no room or do not show on a clean plot"
    )
    print(f"False: {sum(false)} on {len(false)} registered sheets of {len(sheets)}, at most {max(false, default=0)}")


if __name__ == "__main__":
    main()
