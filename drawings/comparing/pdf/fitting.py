"""Laying one page on another: as it is, fitted to the other's paper, or as the vector engine finds."""

from typing import NamedTuple

import numpy as np

from drawings.comparing.pdf.content import Array, Content
from drawings.comparing.pdf.places import near
from drawings.comparing.vector.drawing import VectorDrawing
from drawings.comparing.vector.marks import Mark, Pen, Similarity
from drawings.comparing.vector.registration import register

TOLERANCE = 0.05
"""Millimetres on the smaller paper. That allows for a printer that rounds to 600 dots an inch."""
_LONGEST = 1500
_ENOUGH, _LEAST_AGREEING = 0.6, 8
_PEN = Pen("", "", "", False)


class Fit(NamedTuple):
    """`share` is of the words and long lines, of the page that has fewer, that then agree in any ink."""

    by: Similarity
    share: float

    @property
    def tolerance(self) -> float:
        return _tolerance(self.by)


def _tolerance(by: Similarity) -> float:
    return TOLERANCE * max(1.0, abs(by.factor))


class _Anchors:
    """A page's words and its longest strokes. One's `size` is a word's height or a stroke's length."""

    def __init__(self, page: Content) -> None:
        lengths = page.strokes.lengths
        rows = np.argpartition(-lengths, _LONGEST)[:_LONGEST] if len(lengths) > _LONGEST else np.arange(len(lengths))
        self.ends, self.words = page.strokes.points[::3, rows[lengths[rows] > 0]].astype(complex), page.words
        self.at = np.r_[self.ends.mean(axis=0), [word.at for word in page.words]]
        self.sizes = np.r_[np.abs(self.ends[1] - self.ends[0]), [word.height for word in page.words]]
        self.keys = np.array([0] * self.ends.shape[1] + [hash(word.text) for word in page.words], int)

    def agreeing(self, other: "_Anchors", by: Similarity, reach: float) -> tuple[Array, Array]:
        i, j = near(self.at * by.factor + by.shift, other.at, reach)
        alike = (self.keys[i] == other.keys[j]) & (np.abs(self.sizes[i] * abs(by.factor) - other.sizes[j]) <= 2 * reach)
        i, firsts = np.unique(i[alike], return_index=True)
        return i, j[alike][firsts]

    def drawing(self) -> VectorDrawing:
        marks = [Mark("line", (a, b), abs(b - a), _PEN) for a, b in self.ends.T.tolist()]
        marks = sorted(marks, key=lambda mark: -mark.size)[:400]
        drawing = VectorDrawing(
            marks + [Mark("text", (w.at,), w.height, _PEN, w.text, w.direction) for w in self.words]
        )
        drawing.tolerance = TOLERANCE
        return drawing


def fitted(old: Content, new: Content) -> Fit:
    ours, theirs = _Anchors(old), _Anchors(new)
    fewer = min(len(ours.at), len(theirs.at))

    def judged(by: Similarity) -> Fit:
        return Fit(by, len(np.unique(ours.agreeing(theirs, by, _tolerance(by))[1])) / max(fewer, 1))

    best = judged(Similarity())
    if abs(old.size - new.size) > 1:
        ratio = min(new.size.real / old.size.real, new.size.imag / old.size.imag)
        papered = Similarity(ratio, (new.size - ratio * old.size).conjugate() / 2)
        best = max(judged(_refined(papered, ours, theirs)), judged(papered), best, key=lambda fit: fit.share)
    if best.share < _ENOUGH and fewer >= _LEAST_AGREEING:
        found = judged(_refined(register(ours.drawing(), theirs.drawing()), ours, theirs))
        believable = found.share * fewer >= _LEAST_AGREEING and 0.05 < abs(found.by.factor) < 20
        if believable and found.share > 1.2 * best.share + 0.1:
            best = found
    return best


def _refined(by: Similarity, ours: _Anchors, theirs: _Anchors) -> Similarity:
    for reach in 12, 3, 1:
        i, j = ours.agreeing(theirs, by, reach * _tolerance(by))
        if len(i) < _LEAST_AGREEING:
            break
        errors = np.abs(ours.at[i] * by.factor + by.shift - theirs.at[j])
        kept = errors <= 3 * np.median(errors)
        a, b = ours.at[i[kept]], theirs.at[j[kept]]
        if (spread := float(np.sum(np.abs(a - a.mean()) ** 2))) < 100:
            break
        factor = complex(np.vdot(a - a.mean(), b - b.mean())) / spread
        by = Similarity(factor, complex(b.mean() - factor * a.mean()))
    return by
