"""Setting aside what a printer has drawn in another way to the same effect: text as outlines, or dashes one by one."""

from typing import NamedTuple

import numpy as np

from drawings.comparing.pdf.content import Array, grown
from drawings.comparing.pdf.inks import Palette
from drawings.comparing.pdf.places import Grid, around, footprint, grouped
from drawings.comparing.pdf.sifting import Rest, Sifted
from drawings.comparing.pdf.sight import PLAIN, Sight

_NEIGHBOURLY = 0.4
"""Millimetres."""


class _Part(NamedTuple):
    """What one page has left in one patch."""

    rest: Rest
    strokes: Array
    words: Array

    @property
    def inks(self) -> set[int]:
        page = self.rest.page
        return {*page.strokes.ink[self.strokes].tolist(), *(page.words[index].ink for index in self.words)}

    @property
    def boxes(self) -> Array:
        return np.vstack([self.rest.page.strokes[self.strokes].boxes, self.rest.page.word_boxes[self.words]])


def set_aside_redrawn(sifted: Sifted, palette: Palette, sight: Sight) -> int:
    """A patch goes only if both pages have something left in it, in the same colours and weights, and their pictures
    of it agree at a scale that suits its smallest lettering. Returns how many went."""
    rests = sifted.old, sifted.new
    rows = [np.flatnonzero(rest.strokes) for rest in rests]
    shown = [np.flatnonzero(rest.words & np.array([not w.unseen for w in rest.page.words], bool)) for rest in rests]
    prints = [footprint(rest.left_strokes(), 1.0) for rest in rests]
    prints += [rest.page.word_boxes[words] for rest, words in zip(rests, shown, strict=True)]
    grid, none = Grid(sifted.bounds, grown(np.vstack(prints), _NEIGHBOURLY)), np.zeros(0, int)
    sides = []
    for rest, strokes, words in zip(rests, rows, shown, strict=True):
        by_stroke = grouped(grid.patches(rest.page.strokes.points[0, strokes]))
        by_word = grouped(grid.patches(np.array([rest.page.words[index].at for index in words], complex)))
        patches = by_stroke.keys() | by_word.keys()
        sides.append({n: _Part(rest, strokes[by_stroke.get(n, none)], words[by_word.get(n, none)]) for n in patches})
    alike = [
        n for n in sides[0].keys() & sides[1].keys() if _look_alike(sides[0][n], sides[1][n], sifted, palette, sight)
    ]
    for part in (side[patch] for side in sides for patch in alike):
        part.rest.strokes[part.strokes] = part.rest.words[part.words] = False
    return len(alike)


def _look_alike(old: _Part, new: _Part, sifted: Sifted, palette: Palette, sight: Sight) -> bool:
    olds, news = old.inks, new.inks
    inks = [palette.inks[number] for number in olds | news]
    if any(ink.hidden for ink in inks) or {palette.colours[n] for n in olds} != {palette.colours[n] for n in news}:
        return False
    weights = [[w for n in side if (w := palette.inks[n].weight) is not None] for side in (olds, news)]
    if all(weights) and any(
        min(abs(a - b) for b in other) > 0.03 for one, other in (weights, weights[::-1]) for a in one
    ):
        return False
    box = grown(around(np.vstack([old.boxes, new.boxes])), max([0.0, *weights[0], *weights[1]]))
    if sight.plainly_differs(box):
        return False
    heights = [part.rest.page.words[index].height for part in (old, new) for index in part.words]
    pixel = min(max(sifted.tolerance, 0.04), float(np.hypot(*(box[2:] - box[:2]))) / 40, *(h / 24 for h in heights))
    contrast = min((255 - min(ink.colour[:3])) * ink.colour[3] / 255**2 for ink in inks)
    return not sight.differs(box, max(pixel, 1e-3), PLAIN * contrast)
