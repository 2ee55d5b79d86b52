"""Lettering that is drawn as strokes, with unseen text that says what it reads, as KiCad and AutoCAD write it."""

import numpy as np

from drawings.comparing.pdf.content import Array, Content, Word, grown, overlapping
from drawings.comparing.pdf.places import Grid, around
from drawings.comparing.pdf.sifting import Rest, Sifted

_LONGER = 2.0
"""The most by which the strokes outrun the unseen text, which is set in another font."""
_EARLIER = 3.0
"""Heights, by which the strokes may start before it."""


def has_text_layer(rest: Rest) -> bool:
    return any(word.unseen for word in rest.page.words)


def speak_for_strokes(sifted: Sifted) -> tuple[list[Word], list[Word]]:
    """An unseen word that differs takes the place of its strokes. Those whose strokes do not differ are taken out, and
    returned for each page. Unless both pages have such text, the strokes must speak for themselves."""
    rests = sifted.old, sifted.new
    unseen = [np.array([word.unseen for word in rest.page.words], bool) for rest in rests]
    idle: tuple[list[Word], list[Word]] = [], []
    if not all(map(has_text_layer, rests)):
        for rest, words in zip(rests, unseen, strict=True):
            rest.words[words] = False
        return idle
    silent = []
    for rest, words in zip(rests, unseen, strict=True):
        spelt = _lettering(rest.page, np.flatnonzero(rest.words & words), sifted.bounds)
        silent.append([index for index, rows in spelt.items() if not rest.strokes[rows].any()])
        for index, rows in spelt.items():
            if len(rows):
                _stand_for(rest, index, rows)
        rest.words[silent[-1]] = False
    speaking = [rest.page.word_boxes[rest.words] for rest in rests]
    for rest, indices, theirs, quiet in zip(rests, silent, speaking[::-1], idle, strict=True):
        for index in indices:
            rest.words[index] = overlapping(theirs, rest.page.word_boxes[index]).any()
            quiet += [] if rest.words[index] else [rest.page.words[index]]
    _restyle(sifted, sifted.paired[unseen[0][sifted.paired[:, 0]]])
    return idle


def _stand_for(rest: Rest, index: int, rows: Array) -> None:
    word = rest.page.words[index]
    reach = float(((rest.page.strokes.points[:, rows] - word.at) / word.direction).real.max())
    rest.page.words[index] = word._replace(length=max(reach, word.height / 2))
    rest.spoken.append(grown(around(rest.page.strokes[rows].boxes), word.height / 4))
    rest.strokes[rows], rest.words[index] = False, True


def _restyle(sifted: Sifted, pairs: Array) -> None:
    """A word whose strokes are all in another ink is given that ink, and stands for them."""
    rests = sifted.old, sifted.new
    for side, rest in enumerate(rests):
        differing = Grid(sifted.bounds, rest.left_strokes().boxes)
        pairs = pairs[differing.touches(rest.page.word_boxes[pairs[:, side]])]
    spelt = [_lettering(rest.page, pairs[:, side], sifted.bounds) for side, rest in enumerate(rests)]
    for pair in pairs.tolist():
        sides = [(rest, index, rows[index]) for rest, index, rows in zip(rests, pair, spelt, strict=True)]
        if len(sides[0][2]) == len(sides[1][2]) > 0 and all(rest.strokes[rows].all() for rest, _, rows in sides):
            inks = [int(rest.page.strokes.ink[rows[0]]) for rest, _, rows in sides]
            for (rest, index, rows), ink in zip(sides, inks, strict=True) if inks[0] != inks[1] else ():
                _stand_for(rest, index, rows)
                rest.page.words[index] = rest.page.words[index]._replace(ink=ink)


def _lettering(page: Content, indices: Array, bounds: Array) -> dict[int, Array]:
    """The strokes of each word: the small runs in one ink that follow one another along its line."""
    if not len(indices):
        return {}
    reaches = grown(page.word_boxes[indices], np.array([page.words[i].length + page.words[i].height for i in indices]))
    close = Grid(bounds, reaches).holds(page.strokes.points[0])
    rows = np.flatnonzero(page.strokes.in_rings_of(close))
    rows = rows[np.argsort(page.strokes.ring[rows], kind="stable")]
    starts = np.flatnonzero(np.diff(page.strokes.ring[rows], prepend=-1))
    counts, inks, ends = (
        np.diff(np.r_[starts, len(rows)]),
        page.strokes.ink[rows[starts]],
        page.strokes.points[::3, rows],
    )
    frames: dict[complex, list[Array]] = {}
    found = dict.fromkeys(indices.tolist(), rows[:0])
    for index in found if len(rows) else ():
        word = page.words[index]
        if word.direction not in frames:
            turned = ends / word.direction
            parts = turned.real, turned.imag
            frames[word.direction] = [f.reduceat(f.reduce(p), starts) for f in (np.minimum, np.maximum) for p in parts]
        at, length = word.at / word.direction, word.length / word.height
        left, low, right, high = (
            (edge - origin) / word.height
            for edge, origin in zip(frames[word.direction], (at.real, at.imag) * 2, strict=True)
        )
        letters = (low > -0.65) & (high < 1.7) & (high > -0.3) & (low < 1.4) & (right - left < 2.2) & (left > -_EARLIER)
        if (inside := letters & (left < length) & (right > 0)).any():
            letters &= (inks == np.bincount(inks[inside], counts[inside]).argmax()) & (right < _LONGER * length + 1)
            rings = np.flatnonzero(letters)
            rings = rings[np.argsort(left[rings])]
            reached = np.maximum.accumulate(np.r_[length, right[rings]])[:-1]
            rings = rings[np.cumsum(left[rings] > reached + 1.3) == 0]
            found[index] = np.concatenate([rows[:0], *(rows[starts[n] : starts[n] + counts[n]] for n in rings)])
    return found
