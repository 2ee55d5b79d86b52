"""Handing what is left of two pages to the vector engine, which says what was added, removed, moved or changed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from designer.correlation.changes import Change
from drawings.comparing.pdf.content import Array, Strokes, Word, grown
from drawings.comparing.pdf.excuses import liftable, mark_ink, words_ink
from drawings.comparing.pdf.inks import Palette
from drawings.comparing.pdf.places import Grid, around, footprint, grouped, trail
from drawings.comparing.pdf.sifting import Rest, Sifted
from drawings.comparing.pdf.wording import change_in
from drawings.comparing.vector.differences import Differences
from drawings.comparing.vector.drawing import VectorDrawing
from drawings.comparing.vector.marks import Mark, Pen

REDRAWN = "area redrawn"
MOST_MARKS = 4000
"""On either page. Past this, strokes are listed by the area that they fill, and only words one by one."""
_LETTER = 8.0
"""Millimetres. A smaller run of many lines is one shape, such as a letter."""


def explained(sifted: Sifted, palette: Palette) -> tuple[list[Change], list[Change], Array, list[Array]]:
    """The changes by area, those one by one, boxes that cover their ink, and the objects that each page is to be
    drawn without instead."""
    rests = sifted.old, sifted.new
    changes: list[Change] = []
    boxes = [np.zeros((0, 4)), *sifted.old.spoken, *sifted.new.spoken]
    strokes = [_stroke_marks(rest, palette.pens) for rest in rests]
    if max(map(len, strokes)) > MOST_MARKS:
        changes, strokes = list(_areas(sifted, palette)), [[], []]
        boxes.append(np.array([change.box for change in changes]))
    words = [word_marks(rest.left_words(), palette, sifted.fonts) for rest in rests]
    beneath = [
        _beneath(rest, other, sifted.bounds, palette.pens) for rest, other in zip(rests, strokes[::-1], strict=True)
    ]
    old, new = (strokes[side] + words[side] + beneath[side] for side in (0, 1))
    found, marks = differences(old, new, sifted, [*beneath[0], *beneath[1]])
    widest = {pen.look: ink.weight or 0.0 for pen, ink in zip(palette.pens, palette.inks, strict=True)}
    lifts = [liftable(rest, marks) for rest in rests]
    corners = lifts[0][1] | lifts[1][1]
    listed = set(marks)
    spelt = [
        [word for word, mark in zip(rest.left_words(), own, strict=True) if mark in listed]
        for rest, own in zip(rests, words, strict=True)
    ]
    boxes += [words_ink(*spelt), *(mark_ink(m, widest[m.pen.look], corners) for m in marks if m.kind != "text")]
    return changes, found, np.vstack(boxes), [owners for owners, _ in lifts]


def differences(
    old: list[Mark], new: list[Mark], sifted: Sifted, settled: Sequence[Mark] = ()
) -> tuple[list[Change], list[Mark]]:
    """The changes, and the marks that are in them."""
    if len(old) + len(new) == len(settled):
        return [], []
    page, pen = sifted.new.page, Pen("", "", "", False)
    heights = [word.height for word in page.words]
    pictures = []
    for marks in old, new:
        # A drawing must have something in it.
        picture = VectorDrawing([*marks, Mark("point", (-1e4,), 0.0, pen)], on_paper=True)
        picture.span, picture.tolerance = abs(page.size), sifted.tolerance
        picture.detail = min(float(np.median(heights)) if heights else abs(page.size) / 250, abs(page.size) / 100)
        pictures.append(picture)
    engine = Differences(pictures[0], pictures[1], settled)
    differing = [*engine.old.left, *engine.new.left]
    differing += [mark for pair in engine.matching.restyled() if not engine.settled.issuperset(pair) for mark in pair]
    return engine.changes(), differing


def word_marks(words: Sequence[Word], palette: Palette, fonts: dict[Word, str]) -> list[Mark]:
    marks = []
    for word in words:
        ink = palette.inks[word.ink]
        manner = "" if ink.weight is None else "outlined"
        if word.unseen:
            manner = ", ".join(palette.pens[word.ink].look.split(", ")[1:-1])
        parts = [palette.colours[word.ink], manner, fonts.get(word, "")]
        look = ", ".join([*filter(None, parts), "hidden" if ink.hidden else "shown"])
        pen, letter = Pen("", look, look, ink.hidden), max(word.length / word.height / len(word.text), 0.05)
        marks.append(Mark("text", (word.at,), word.height, pen, word.text, word.direction, letter=letter))
    return marks


def _stroke_marks(rest: Rest, pens: Sequence[Pen]) -> list[Mark]:
    if not rest.strokes.any():
        return []
    rows = np.flatnonzero(rest.page.strokes.in_rings_of(rest.strokes))
    strokes, left = rest.page.strokes[rows], rest.strokes[rows]
    marks: list[Mark] = []
    for ring in strokes.rings():
        if len(marks) > MOST_MARKS:
            break
        ink, mostly = strokes.ink[ring[0]], 2 * left[ring].sum() > len(ring)
        trace = strokes.traced(ring).astype(complex)
        points, length = tuple(trace.tolist()), float(np.abs(np.diff(trace)).sum())
        radii = np.abs(trace - (centre := complex(trace[1:].mean())))
        if rest.page.filled[ink]:
            marks.append(Mark("fill", points, length, pens[ink]))
        elif mostly and len(trace) > 16 and abs(trace[0] - trace[-1]) < 0.01 and np.ptp(radii) < 0.02 * radii.mean():
            marks.append(Mark("circle", (centre,), 2 * float(radii.mean()), pens[ink]))
        elif mostly and len(ring) > 4 and 2 * radii.max() < _LETTER and length:
            marks.append(Mark("curve", points, length, pens[ink]))
        else:
            marks += _each(strokes[ring[left[ring]]], pens)
    return marks


def _each(strokes: Strokes, pens: Sequence[Pen]) -> Iterator[Mark]:
    for trace, curved, ink in zip(strokes.sampled(), strokes.curved.tolist(), strokes.ink.tolist(), strict=True):
        start, end = complex(trace[0]), complex(trace[-1])
        if curved and (length := float(np.abs(np.diff(trace)).sum())):
            yield Mark("curve", tuple(trace.tolist()), length, pens[ink])
        elif start != end:
            yield Mark("line", (start, end), abs(end - start), pens[ink])
        else:
            yield Mark("point", (start,), 0.0, pens[ink])


def _beneath(rest: Rest, others: Sequence[Mark], bounds: Array, pens: Sequence[Pen]) -> list[Mark]:
    """The lines that both pages have, along which a line that only the other has may merely be drawn again."""
    ends = np.array([mark.points for mark in others if mark.kind == "line"], complex).reshape(-1, 2)
    if not len(ends):
        return []
    strokes, grid = rest.page.strokes, Grid(bounds, grown(trail(ends[:, 0], ends[:, 1], 1.0), 0.1))
    wanted = grid.touches(strokes.boxes) & ~rest.strokes & ~strokes.curved & ~rest.page.filled[strokes.ink]
    close = strokes[np.flatnonzero(wanted)]
    headings = [
        np.round(np.angle(chords**2) * 20) % 126 for chords in (np.diff(ends), close.points[3] - close.points[0])
    ]
    return list(_each(close[np.isin(headings[1], headings[0])], pens))


def _areas(sifted: Sifted, palette: Palette) -> Iterator[Change]:
    sides = [rest.left_strokes() for rest in (sifted.old, sifted.new)]
    both, is_new = Strokes.joined(sides), np.repeat([False, True], [len(side) for side in sides])
    for rows in grouped(Grid(sifted.bounds, grown(footprint(both, 1.0), 2.0)).patches(both.points[0])).values():
        old, new = (
            ", ".join(sorted({palette.colours[ink] for ink in np.unique(both.ink[rows[is_new[rows] == side]])}))
            for side in (False, True)
        )
        area = change_in(around(both.boxes[rows]), "changed", REDRAWN)
        if not old or not new:
            yield replace(area, kind="added" if new else "removed", label=f"lines {'added' if new else 'removed'}")
        else:
            yield area if old == new else replace(area, label=f"area changed from {old} to {new}", old=old, new=new)
