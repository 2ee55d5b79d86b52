"""A DXF's model space and layouts as sheets to mark up."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import shapely

from designer.errors import InputError
from drawings.circuits.drawn import Drawn, Lettering, Ring
from drawings.comparing.vector.dxf_reader import Page, read
from drawings.comparing.vector.dxf_traits import pen_of
from drawings.comparing.vector.marks import Mark, Similarity, placed

_HARMLESS = ("viewport", "wipeout", "clipping of", "construction line", "ray")


def dxf_pages(path: Path) -> list[int]:
    """Each layout that draws something of its own, and model space unless those show all of it."""
    model, *layouts = read(path).pages
    layouts = [page for page in layouts if any(not (item := pen_of(m).item) or item.frozen is None for m in page.drawn)]
    unseen = set(_shown(model.drawn))
    for frame, to_paper, marks in (view for page in layouts for view in _views(page, model)):
        unseen -= {mark for mark, on in zip(marks, placed(marks, to_paper), strict=True) if frame.covers(on.outline)}
    return [1] * bool(unseen) + [page.number for page in layouts]


def dxf_drawn(path: Path, number: int) -> Drawn:
    pages, drawn = read(path).pages, Drawn()
    if not 1 <= number <= len(pages):
        raise InputError(f"it has no page {number}", path)
    _add(drawn, _shown(pages[number - 1].drawn))
    for frame, to_paper, marks in _views(pages[number - 1], pages[0]):
        _add(drawn, [mark for mark in placed(marks, to_paper) if frame.intersects(mark.outline)], frame)
    drawn.doubts = list(dict.fromkeys(drawn.doubts))
    return drawn


def _shown(marks: Sequence[Mark]) -> list[Mark]:
    return [mark for mark in marks if not mark.pen.hidden and not mark.unseen]


def _views(page: Page, model: Page) -> Iterator[tuple[shapely.Geometry, Similarity, list[Mark]]]:
    """For each viewport that is on: its frame, the way from model space to it, and what its layers let it show."""
    for mark in page.items:
        pen = pen_of(mark)
        said = {trait.name.partition(" (")[0]: trait.value for trait in pen.traits}
        if pen.item and pen.item.frozen is not None and mark.kind == "fill" and said["showing"] == "on":
            centre, scale, turn = (complex(said[name][0]) for name in ("view centre", "scale", "twist"))
            frame = shapely.make_valid(shapely.Polygon(mark.outline))
            left, bottom, right, top = frame.bounds
            if scale:
                to_paper = Similarity(
                    1 / (scale * turn), complex(left + right, bottom + top) / 2 - centre / (scale * turn)
                )
                yield frame, to_paper, [m for m in _shown(model.drawn) if pen_of(m).needs.isdisjoint(pen.item.frozen)]


def _add(drawn: Drawn, marks: Sequence[Mark], frame: shapely.Geometry | None = None) -> None:
    for mark in marks:
        if item := pen_of(mark).item:
            if item.kind not in _HARMLESS:
                what = f"{item.kind} {item.title}".strip()
                drawn.doubts.append(f"Its {what} is not {'shown' if item.lacking else 'read'}.")
        elif mark.kind == "text" and mark.size > 0:
            drawn.lettering.append(Lettering(mark.text, mark.outline, mark.size))
        elif mark.kind == "circle":
            drawn.rings.append(Ring(mark.points[0], mark.size))
        elif mark.kind in ("line", "curve"):
            for part in shapely.get_parts(frame.intersection(mark.outline) if frame else mark.outline):
                drawn.legs += pairwise(complex(x, y) for x, y in shapely.get_coordinates(part).tolist())
