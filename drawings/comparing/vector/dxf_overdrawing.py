"""What is drawn over its like, where that shows: transparent things darken, and dashes fill each other's gaps."""

import shapely

from designer.cancellation import cancellable
from drawings.comparing.vector.drawing import VectorDrawing
from drawings.comparing.vector.dxf_partners import overlap
from drawings.comparing.vector.dxf_traits import Trait, pen_of
from drawings.comparing.vector.marks import Mark, same
from drawings.readers.dxf.limits import near_pairs

_STROKES = ("line", "arc", "circle", "curve")


def note_overdrawing(picture: VectorDrawing) -> None:
    """Gives each such mark traits that say how many others lie on it, and where."""
    tolerance = picture.tolerance
    clear = [mark for mark in picture.marks if any(trait.name == "transparency" for trait in pen_of(mark).traits)]
    dashed = [mark for mark in picture.marks if pen_of(mark).period and mark.kind in _STROKES]
    for mark, others in _heaps(clear, tolerance).items():
        _note(mark, "transparent copies on it", others)
    for mark, others in _heaps(dashed, tolerance).items():
        distinct = [mark]
        for other in others:
            if not any(same(other, each, tolerance) for each in distinct):
                distinct.append(other)
        _note(mark, "dashed lines along it", distinct[1:])


def _heaps(marks: list[Mark], tolerance: float) -> dict[Mark, list[Mark]]:
    found: dict[Mark, list[Mark]] = {}
    if len(marks) > 1:
        outlines = [mark.outline for mark in marks]
        for i, j in cancellable(near_pairs(shapely.STRtree(outlines), outlines, tolerance).T.tolist()):
            if i != j and _lies_on(marks[i], marks[j], tolerance):
                found.setdefault(marks[i], []).append(marks[j])
    return found


def _lies_on(a: Mark, b: Mark, tolerance: float) -> bool:
    if (a.kind, a.text) == (b.kind, b.text) and same(a, b, tolerance):
        return True
    if a.kind not in _STROKES or b.kind not in _STROKES:
        return False
    if "curve" in (a.kind, b.kind):
        return bool(a.outline.intersection(b.outline.buffer(tolerance)).length > 0.1 * min(a.size, b.size))
    return overlap(a, b, tolerance)


def _note(mark: Mark, name: str, others: list[Mark]) -> None:
    if others:
        middle = sum(other.centre for other in others) / len(others)
        traits = Trait(name, str(len(others))), Trait(f"middle of the {name}", (middle,), "place", None)
        mark.pen = pen_of(mark).having(traits)
