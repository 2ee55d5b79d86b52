"""The ink that listed changes draw themselves. The second opinion passes over that, and over nothing round it."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from drawings.comparing.pdf.content import Array, Word, boxes_of, grown
from drawings.comparing.pdf.places import trail
from drawings.comparing.pdf.sifting import Rest
from drawings.comparing.vector.marks import Mark

_STEP, _SMALL = 0.5, 3.0
"""Millimetres: the side of the boxes that follow a slope, and of a fill that is too small to be worth lifting."""
_MOST_STEPS = 2000
_ON_THE_LINE = re.compile(r"[A-IK-PR-Z0-9a-ehik-or-x .:+=-]*")


def words_ink(old: Sequence[Word], new: Sequence[Word]) -> Array:
    """Boxes on the letters of both pages' listed words, but for a letter that both have alike in the same place."""
    ours, theirs = ({_key(letter): letter for word in words for letter in _letters(word)} for words in (old, new))
    boxes = [_word_ink(w) for key, w in (ours | theirs).items() if w.unseen or key not in ours or key not in theirs]
    return np.vstack([np.zeros((0, 4)), *boxes])


def _key(word: Word) -> tuple[object, ...]:
    sizes = word.at.real, word.at.imag, word.height, word.direction.real, word.direction.imag
    return word.text, word.ink, word.font, word.unseen, *(round(size, 2) for size in sizes)


def _letters(word: Word) -> list[Word]:
    """The word itself, if the places of its letters are not known."""
    text, stops = word.text.replace(" ", ""), np.frombuffer(word.stops, "c8")
    if word.unseen or not text.isascii() or len(stops) != len(text) + 1 or stops[0] == stops[-1]:
        return [word]
    along = (np.abs(stops - stops[0]) / abs(stops[-1] - stops[0]) * word.length).tolist()
    return [
        word._replace(text=letter, at=word.at + word.direction * start, length=end - start)
        for letter, (start, end) in zip(text, pairwise(along), strict=True)
    ]


def _word_ink(word: Word) -> Array:
    """Boxes along it. An unseen word only roughly fits the strokes that it stands for."""
    low, high, side = (-0.05 if _ON_THE_LINE.fullmatch(word.text) else -0.4), 1.15, 0.1
    if word.unseen or not word.text.isascii():
        low, high, side = -0.6, 1.6, 0.6
    cuts = np.linspace(-side * word.height, word.length + side * word.height, len(word.text) + 1)
    corners = [along + 1j * up * word.height for along in (cuts[:-1], cuts[1:]) for up in (low, high)]
    return boxes_of(word.at + word.direction * np.array(corners).T)


def mark_ink(mark: Mark, weight: float, lifted: set[complex]) -> Array:
    """Boxes along it, and over the inside of a fill that is not `lifted`."""
    points = np.array(mark.points, complex)
    if mark.kind == "circle":
        points = points[0] + mark.size / 2 * np.exp(2j * np.pi * np.linspace(0, 1, 129))
    if len(points) == 1:
        points = np.repeat(points, 2)
    step = max(_STEP, float(np.abs(np.diff(points)).sum()) / _MOST_STEPS)
    boxes = trail(points[:-1], points[1:], step)
    if mark.kind == "fill" and len(points) > 3 and mark.points[0] not in lifted:
        boxes = np.vstack([boxes, _inside(points, step)])
    # A curve is traced by chords, which cut its corners.
    bulge = 0.03 * float(np.abs(np.diff(points)).max()) if mark.kind == "curve" else 0.0
    return grown(boxes, weight + bulge + 0.1)


def _inside(points: Array, step: float) -> Array:
    area = shapely.make_valid(shapely.polygons(np.c_[points.real, points.imag]))
    left, low, right, high = boxes_of(points)
    levels = low + step * np.arange(int((high - low) / step) + 1)
    parts = shapely.get_parts(shapely.intersection(area, shapely.box(left, levels, right, levels + step)))
    return np.asarray(shapely.bounds(parts[~shapely.is_empty(parts)]))


def liftable(rest: Rest, listed: Sequence[Mark]) -> tuple[Array, set[complex]]:
    """The large fills that are listed whole, as objects and by their corners. The page is drawn without those, so
    that what lies over or under them is still compared."""
    large = {mark.points[0] for mark in listed if mark.kind == "fill" and mark.size > 4 * _SMALL}
    if not large:
        return np.zeros(0, int), set()
    strokes = rest.page.strokes
    fills = rest.page.filled[strokes.ink] & strokes.in_rings_of(rest.strokes)
    owners = strokes.owner[fills & np.isin(strokes.points[0], list(large))]
    owners = np.setdiff1d(owners, strokes.owner[~fills & ~rest.strokes])
    return owners, set(strokes.points[0, np.isin(strokes.owner, owners)].tolist())
