"""Finding the shift, turn and scale that lay one drawing on another."""

import cmath
import math
import random
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain, combinations, islice, product

import numpy as np

from designer.cancellation import cancellable
from drawings.comparing.vector.drawing import VectorDrawing, as_points
from drawings.comparing.vector.marks import Mark, Similarity
from drawings.readers.dxf.limits import near_pairs

SAMPLE = 250
GUESSES = 300
BEYOND_DOUBT = 0.99
"""Of the sample. No other guess is tried once one fits this much."""
MOST_FITTED = 5000
_STROKES = ("line", "arc", "curve")


def register(old: VectorDrawing, new: VectorDrawing) -> Similarity:
    """The best of many guesses, which may still be poor. Rare texts weigh most, since a grid fits itself anywhere."""
    judge = _Judge(old, new)
    best, most = Similarity(), 0.0
    tried = set()
    sources = (
        islice(source(old.marks, new.marks), GUESSES)
        for source in (_from_texts, _from_shapes, _from_longest, _from_circles)
    )
    for guess in cancellable(chain([best], chain.from_iterable(sources))):
        if not 1e-9 < abs(guess.factor) < 1e9:
            continue
        corners = guess.factor / new.tolerance * judge.centres[[0, -1]] + guess.shift / new.tolerance
        key = (*np.round(corners).tolist(), round(cmath.phase(guess.factor), 3))
        if key not in tried:
            tried.add(key)
            if (score := judge.score(guess)) > most * 1.000001:
                best, most = guess, score
            if most >= BEYOND_DOUBT * judge.weights.sum():
                break
    return _refined(best, old, new)


class _Judge:
    def __init__(self, old: VectorDrawing, new: VectorDrawing) -> None:
        self.new = new
        sample = random.Random(0).sample(range(len(old.marks)), min(SAMPLE, len(old.marks)))
        self.keys, self.sizes, self.centres = old.keys[sample], old.sizes[sample], old.centres[sample]
        self.weights = np.array([1 + 4 / np.sum(old.keys == old.keys[i]) if old.marks[i].text else 1 for i in sample])

    def score(self, guess: Similarity) -> float:
        new = self.new
        i, j = near_pairs(new.tree, as_points(self.centres * guess.factor + guess.shift), 5 * new.tolerance)
        sized = np.abs(self.sizes[i] * abs(guess.factor) - new.sizes[j]) <= 0.02 * new.sizes[j]
        alike = sized & (self.keys[i] == new.keys[j])
        hit = np.unique(i[alike])
        return float(self.weights[hit].sum()) * min(1, len(np.unique(j[alike])) / max(len(hit), 1) * 3)


def _pairs(old: Sequence[tuple[Hashable, Mark]], new: Sequence[tuple[Hashable, Mark]]) -> Iterator[tuple[Mark, Mark]]:
    """Marks with equal keys, the rarest keys first."""
    groups: dict[Hashable, tuple[list[Mark], list[Mark]]] = {}
    for side, keyed in enumerate((old, new)):
        for key, mark in keyed:
            groups.setdefault(key, ([], []))[side].append(mark)
    for olds, news in sorted(groups.values(), key=lambda group: len(group[0]) * len(group[1])):
        yield from product(olds[:3], news)


def _from_texts(old: Sequence[Mark], new: Sequence[Mark]) -> Iterator[Similarity]:
    pairs = list(islice(_pairs(*([(m.text, m) for m in marks if m.text] for marks in (old, new))), 200))
    chooser = random.Random(0)
    for a, b in pairs[:60]:
        if a.size:
            factor = b.size / a.size * b.direction / a.direction
            yield Similarity(factor, b.centre - factor * a.centre)
    for _ in range(120 if len(pairs) > 1 else 0):
        (a, to_a), (b, to_b) = chooser.sample(pairs[: chooser.choice((10, 50, 200))], 2)
        if a.centre != b.centre:
            yield Similarity.between(a.centre, b.centre, to_a.centre, to_b.centre)


def _largest(marks: Sequence[Mark], kinds: tuple[str, ...], most: int) -> list[Mark]:
    return sorted((mark for mark in marks if mark.kind in kinds), key=lambda mark: -mark.size)[:most]


def _along(a: Mark, b: Mark) -> Iterator[Similarity]:
    if abs(a.points[-1] - a.points[0]) > 1e-3 * a.size:
        yield Similarity.between(a.points[0], a.points[-1], b.points[0], b.points[-1])
        yield Similarity.between(a.points[0], a.points[-1], b.points[-1], b.points[0])


def _from_shapes(old: Sequence[Mark], new: Sequence[Mark]) -> Iterator[Similarity]:
    for a, b in _pairs(_shapes(old), _shapes(new)):
        yield from _along(a, b)


def _shapes(marks: Sequence[Mark]) -> list[tuple[Hashable, Mark]]:
    """Each stroke, keyed by how it lies to the strokes nearest it. That does not depend on place, turn or scale."""
    strokes = _largest(marks, _STROKES, 20_000)
    centres, sizes = np.array([m.centre for m in strokes]), np.array([m.size for m in strokes])
    keyed: list[tuple[Hashable, Mark]] = []
    for mark in (mark for mark in strokes[:1500] if mark.size):
        gaps = np.abs(centres - mark.centre) / mark.size
        nearest = np.argpartition(gaps, min(3, len(gaps) - 1))[:4]
        ratio = math.log(sizes[nearest].sum() / mark.size)
        keyed.append(((mark.kind, round(float(gaps[nearest].sum()) * 97.3), round(ratio * 97.3)), mark))
    return keyed


def _from_longest(old: Sequence[Mark], new: Sequence[Mark]) -> Iterator[Similarity]:
    for a, b in product(_largest(old, _STROKES, 12), _largest(new, _STROKES, 12)):
        yield from _along(a, b)


def _from_circles(old: Sequence[Mark], new: Sequence[Mark]) -> Iterator[Similarity]:
    olds, news = (_largest(marks, ("circle", "point", "fill"), most) for marks, most in ((old, 3), (new, 10)))
    for (a, b), (to_a, to_b) in product(combinations(olds, 2), product(news, repeat=2)):
        if a.centre != b.centre:
            yield Similarity.between(a.centre, b.centre, to_a.centre, to_b.centre)


def _refined(guess: Similarity, old: VectorDrawing, new: VectorDrawing) -> Similarity:
    """Least squares over the marks that agree, less those that agree worst."""
    centres, targets = old.centres[:: len(old.marks) // MOST_FITTED + 1], new.centres
    for reach in 5, 5, 1:
        placed = centres * guess.factor + guess.shift
        i, j = new.tree.query_nearest(as_points(placed), reach * new.tolerance, all_matches=False)
        if len(i) < 3:
            break
        errors = np.abs(placed[i] - targets[j])
        if np.quantile(errors, 0.8) <= 1e-5 * new.tolerance:
            break
        kept = errors <= 3 * np.median(errors)
        a, b = centres[i[kept]], targets[j[kept]]
        spread = float(np.sum(np.abs(a - a.mean()) ** 2))
        if spread * abs(guess.factor) ** 2 < (100 * new.tolerance) ** 2:
            break
        factor = complex(np.vdot(a - a.mean(), b - b.mean())) / spread
        guess = Similarity(factor, complex(b.mean() - factor * a.mean()))
    return guess
