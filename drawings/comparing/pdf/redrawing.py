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

    def inks(self, shortest: float = 0.0) -> set[int]:
        page = self.rest.page
        strokes = self.strokes[page.strokes.lengths[self.strokes] >= shortest]
        return {*page.strokes.ink[strokes].tolist(), *(page.words[index].ink for index in self.words)}

    @property
    def boxes(self) -> Array:
        return np.vstack([self.rest.page.strokes[self.strokes].boxes, self.rest.page.word_boxes[self.words]])


def set_aside_redrawn(sifted: Sifted, palette: Palette, sight: Sight) -> int:
    """A patch goes only if what the pages have left in it is in the same colours and weights, and their pictures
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
    alike = 0
    for patch in sides[0].keys() | sides[1].keys():
        old, new = (side.get(patch, _Part(rest, none, none)) for side, rest in zip(sides, rests, strict=True))
        if _look_alike(old, new, sifted, palette, sight):
            alike += 1
            for part in old, new:
                part.rest.strokes[part.strokes] = part.rest.words[part.words] = False
    return alike


def _look_alike(old: _Part, new: _Part, sifted: Sifted, palette: Palette, sight: Sight) -> bool:
    inks = [palette.inks[number] for number in old.inks() | new.inks()]
    # A printer that rounds may lose the shortest strokes of any ink.
    olds, news = (part.inks(0 if sifted.exact else 3 * sifted.tolerance) for part in (old, new))
    if any(ink.hidden for ink in inks):
        return False
    if olds and news:
        if {palette.colours[number] for number in olds} != {palette.colours[number] for number in news}:
            return False
    elif len(old.words) or len(new.words) or (sifted.exact and any(ink.weight is not None for ink in inks)):
        # A printer may drop a stroke that it draws twice, or cut a fill in two. It adds no words.
        return False
    weights = [[w for n in side if (w := palette.inks[n].weight) is not None] for side in (olds, news)]
    if all(weights) and any(
        min(abs(a - b) for b in other) > 0.03 for one, other in (weights, weights[::-1]) for a in one
    ):
        return False
    box = grown(around(np.vstack([old.boxes, new.boxes])), max(ink.weight or 0.0 for ink in inks) + sifted.tolerance)
    if sight.plainly_differs(box):
        return False
    heights = [part.rest.page.words[index].height for part in (old, new) for index in part.words]
    pixel = min(float(np.hypot(*(box[2:] - box[:2]))) / 40, 0.04) if sifted.exact else 0.8 * sifted.tolerance
    pixel = min([pixel, *(height / 24 for height in heights)])
    contrast = min((255 - min(ink.colour[:3])) * ink.colour[3] / 255**2 for ink in inks)
    return not sight.differs(box, max(pixel, 1e-3), PLAIN * contrast)
