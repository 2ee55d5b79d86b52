"""Draw order matters only where one thing hides another: a wipeout, an image, a text's mask or a solid fill."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely

from designer.cancellation import cancellable
from designer.correlation.changes import Change
from drawings.comparing.vector.drawing import VectorDrawing
from drawings.comparing.vector.dxf_fills import FILLED, PATTERN, area_of
from drawings.comparing.vector.dxf_item_changes import title
from drawings.comparing.vector.dxf_texts import BACKGROUND
from drawings.comparing.vector.dxf_traits import pen_of
from drawings.comparing.vector.marks import Mark
from drawings.comparing.vector.wording import change, describe


def reordered(
    old: list[Mark], new: list[Mark], partners: Callable[[Mark], list[Mark]], picture: VectorDrawing | None
) -> Iterator[Change]:
    """Each sheet is given from the back to the front."""
    masking = {key for key, mark in {id(mark.pen): mark for mark in new}.items() if _masks(mark)}
    masks = [m for m in new if (id(m.pen) in masking or (m.form == FILLED and _is_solid(m))) and not m.pen.hidden]
    if not (masks := [mask for mask in masks if partners(mask)]):
        return
    ranks = {mark: rank for marks in (old, new) for rank, mark in enumerate(marks)}

    def top(mark: Mark) -> tuple[int, int]:
        """In each sheet, the rank of the foremost mark that draws it."""
        olds = partners(mark)
        alike = [each for each in partners(olds[0]) if each.size == mark.size]
        return max(map(ranks.__getitem__, olds)), max(map(ranks.__getitem__, (mark, *alike)))

    shown = [mark for mark in new if not (mark.unseen or mark.pen.hidden) and partners(mark)]
    tops = np.array(list(map(top, shown)))
    if not shown or (np.diff(tops[np.lexsort(tops.T), 0]) >= 0).all():
        return
    whole = VectorDrawing(shown)
    widths = np.array([mark.width for mark in shown])[:, None] * (-1, -1, 1, 1)
    tree = shapely.STRtree(shapely.box(*(whole.boxes + widths).T))
    flipped: dict[tuple[Mark, bool], list[Mark]] = {}
    for mask in cancellable(masks):
        near, area = tree.query(mask.outline), None
        was, now = (np.array(top(mask)) > tops[near]).T
        for index, in_front in zip(near[was != now].tolist(), now[was != now].tolist(), strict=True):
            area = area_of(mask).buffer(-5 * whole.tolerance) if area is None else area
            if _hides(mask, area, shown[index]):
                flipped.setdefault((mask, in_front), []).append(shown[index])
    told: set[tuple[Mark, Mark]] = set()
    for (mask, now), marks in flipped.items():
        if marks := [mark for mark in marks if (mark, mask) not in told]:
            told.update((mask, mark) for mark in marks)
            sides = ("behind", "in front of") if now else ("in front of", "behind")
            label = f"{_named([mask], picture)} is now drawn {sides[1]} {_named(marks, picture)}"
            yield change("changed", label, [mask], *sides)


def _masks(mark: Mark) -> bool:
    pen = pen_of(mark)
    return pen.item.masks if pen.item else any(trait.name == BACKGROUND for trait in pen.traits)


def _is_solid(mark: Mark) -> bool:
    return not any(trait.name in (PATTERN, "island") for trait in pen_of(mark).traits)


def _hides(mask: Mark, area: shapely.Geometry, mark: Mark) -> bool:
    """Within the area. A fill hides nothing of its own colour."""
    if mask.form == FILLED and mask.pen.look.rpartition(",")[0] == mark.pen.look.rpartition(",")[0]:
        return False
    item, other = pen_of(mask).item, pen_of(mark).item
    if item and other and item.kind == other.kind == "wipeout":
        return False
    solid = mark.form == FILLED or other is not None
    return bool(area.intersects(area_of(mark) if solid else mark.outline))


def _named(marks: list[Mark], picture: VectorDrawing | None) -> str:
    strokes = [mark for mark in marks if not pen_of(mark).item]
    names = [describe(strokes, picture)] if strokes and picture else []
    return ", ".join(dict.fromkeys([*names, *(title(mark) for mark in marks if pen_of(mark).item)]))
