"""Two registered pages on one canvas, made alike in sharpness and weight of line."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import cv2
import numpy as np

from drawings.comparing.raster.canvas import Canvas
from drawings.comparing.raster.ink import Floats, Ink
from drawings.comparing.raster.specks import wipe_specks

_TILE = 48


@dataclass(frozen=True, eq=False)
class Overlay:
    """`sharp` holds the old and the new page as they came, and `wiped` masks the `specks` that were taken from each."""

    old: Ink
    new: Ink
    sharp: tuple[Ink, Ink]
    wiped: Ink
    specks: tuple[Floats, Floats]


def overlay(old: Ink, new: Ink, canvas: Canvas, speckled: bool = True) -> Overlay:
    """Dots are wiped only if the pages may be `speckled`."""
    sharp = canvas.placed(0, old), canvas.placed(1, new)
    first, second, wiped = sharp[0].copy(), sharp[1].copy(), np.zeros_like(sharp[0])
    specks = np.empty((0, 2)), np.empty((0, 2))
    if speckled:
        specks = wipe_specks(first, second, wiped), wipe_specks(second, first, wiped)
    return Overlay(*_alike(first, second, canvas.anchors), sharp, wiped, specks)


def _softened(ink: Ink, spread: int, blur: float) -> Ink:
    if spread:
        ink = cv2.dilate(ink, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * spread + 1,) * 2))
    return cv2.GaussianBlur(ink, (0, 0), blur)


def _alike(old: Ink, new: Ink, anchors: Floats) -> tuple[Ink, Ink]:
    """Thickens and blurs the finer page until samples of the two match best, then evens their darkness."""
    chosen = anchors[:: len(anchors) // 80 + 1].round() + 0.5
    first, second = (
        np.vstack([cv2.getRectSubPix(ink, (_TILE, _TILE), tuple(at)) for at in chosen]) for ink in (old, new)
    )
    least = (0, 0.6)
    options = list(product((0, 1, 2), (0.6, 0.8, 1.0, 1.2, 1.5, 1.9)))

    @cache
    def sample(side: int, how: tuple[int, float]) -> Floats:
        return _softened((first, second)[side], *how).reshape(len(chosen), -1).astype(np.float32)

    trials = []
    for one, two in [(option, least) for option in options] + [(least, option) for option in options]:
        a, b = sample(0, one), sample(1, two)
        sizes = np.linalg.norm(a, axis=1) + 1, np.linalg.norm(b, axis=1) + 1
        likeness = np.median((a * b).sum(axis=1) / (sizes[0] * sizes[1]))
        trials.append((float(likeness), float(np.median(sizes[1] / sizes[0])), one, two))
    _, gain, one, two = max(trials)
    gain = float(np.clip(gain, 0.4, 2.5))
    # Solid black is no darker on the page with the heavier lines, so both stop at the same darkness.
    ceiling = np.uint8(255 * min(gain, 1 / gain))
    return (
        np.minimum(cv2.convertScaleAbs(_softened(old, *one), alpha=min(gain, 1)), ceiling),
        np.minimum(cv2.convertScaleAbs(_softened(new, *two), alpha=min(1 / gain, 1)), ceiling),
    )
