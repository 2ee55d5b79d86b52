"""Two registered pages on one canvas, made alike in sharpness and weight of line."""

from dataclasses import dataclass
from itertools import product

import cv2
import numpy as np

from drawings.comparing.raster.ink import Floats, Ink, Matrix, mapped, outline, reduced, scale_of, scaling, shifting
from drawings.comparing.raster.registration import Fit

MOST_PIXELS = 80_000_000
LARGEST_SPECK = 40
"""Pixels of area."""
_CELL = 64
_TILE = 48
_CLEAR = 16
_FULL_STOP = 16


@dataclass(frozen=True, eq=False)
class Overlay:
    """The canvas holds all of both pages. `edges` are their outlines on it, and `wiped` masks their `specks`."""

    old: Ink
    new: Ink
    to_new: Matrix
    edges: tuple[Floats, Floats]
    wiped: Ink
    specks: tuple[int, int]


def overlay(old: Ink, new: Ink, fit: Fit) -> Overlay:
    ratio = scale_of(fit.matrix)
    corners = np.vstack([mapped(fit.matrix, outline(old)), outline(new)])
    scale = min(1, ratio, float(MOST_PIXELS / np.ptp(corners, axis=0).prod()) ** 0.5)
    scale = 1 if scale > 0.98 else scale
    corners = mapped(scaling(scale), corners)
    low = np.floor(corners.min(axis=0)) - 8
    columns, rows = (int(side) // _CELL + 1 for side in corners.max(axis=0) + 8 - low)
    size = columns * _CELL, rows * _CELL
    from_new = shifting(*-low) @ scaling(scale)
    from_old = from_new @ fit.matrix
    shrink = min(1, ratio * scale)
    first = cv2.warpAffine(reduced(old, shrink), (from_old @ np.linalg.inv(scaling(shrink)))[:2], size)
    second = cv2.warpAffine(reduced(new, scale), shifting(*-low)[:2], size, flags=cv2.INTER_NEAREST)
    anchors = mapped(from_new, fit.new)
    first = _unstretched(first, anchors, mapped(from_old, fit.old) - anchors)
    wiped = np.zeros_like(first)
    specks = _wipe_specks(first, second, wiped), _wipe_specks(second, first, wiped)
    # A speckled scan also drops full stops, which then stand alone on the clean page.
    if specks[1] and not specks[0]:
        specks = _wipe_specks(first, second, wiped, _FULL_STOP), specks[1]
    elif specks[0] and not specks[1]:
        specks = specks[0], _wipe_specks(second, first, wiped, _FULL_STOP)
    first, second = _alike(first, second, anchors)
    return Overlay(first, second, np.linalg.inv(from_new), (corners[:4] - low, corners[4:] - low), wiped, specks)


def _unstretched(ink: Ink, anchors: Floats, strays: Floats) -> Ink:
    """Takes out the slow wander that a feeder or damp paper leaves."""
    if np.percentile(np.linalg.norm(strays, axis=1), 80) < 0.1:
        return ink
    height, width = ink.shape
    span = max(height, width) / 30

    def smoothed(points: Floats, trust: Floats) -> Floats:
        squares = ((points[:, None] - anchors) ** 2).sum(axis=2) / span**2
        weights = trust / (1 + squares) ** 3
        return np.asarray(weights @ strays / weights.sum(axis=1, keepdims=True))

    trust = np.ones(len(anchors))
    for _ in range(3):
        trust = 1 / (1 + ((strays - smoothed(anchors, trust)) ** 2).sum(axis=1) / 0.25) ** 2
    xs = (np.arange(width // _CELL) + 0.5) * _CELL
    field = np.array(
        [smoothed(np.c_[xs, np.full_like(xs, y)], trust) for y in range(_CELL // 2, height, _CELL)], np.float32
    )
    source: Floats = cv2.resize(field, (width, height))
    source[..., 0] += np.arange(width, dtype=np.float32)
    source[..., 1] += np.arange(height, dtype=np.float32)[:, None]
    return cv2.remap(ink, source[..., 0], source[..., 1], cv2.INTER_LINEAR)


def _strewn(marks: Ink, centres: Floats, areas: Floats) -> bool:
    """Whether dots lie on open paper all over the page, as full stops and dotted lines do not."""
    cells = {
        (6 * x // marks.shape[1], 6 * y // marks.shape[0])
        for (x, y), area in zip(centres.astype(int).tolist(), areas, strict=True)
        if marks[max(y - _CLEAR, 0) : y + _CLEAR, max(x - _CLEAR, 0) : x + _CLEAR].sum() <= area
    }
    return len(cells) >= 10


def _wipe_specks(ink: Ink, other: Ink, wiped: Ink, largest: float = 0) -> int:
    """Wipes lone dots that the other page lacks. With no `largest` area given, only if they are strewn all over."""
    total = 0
    near = cv2.dilate(other, np.ones((3, 3), np.uint8))
    # A darker cut parts a dot from a line beside it, and a lighter one catches faint dots.
    for level, cover in ((50, near), (120, other), (24, near)):
        marks = (ink > level).view(np.uint8)
        count, labels, stats, centres = cv2.connectedComponentsWithStats(marks)
        areas = stats[:, cv2.CC_STAT_AREA]
        columns, rows = centres[1:].round().astype(int).T
        lone = np.zeros(count, bool)
        lone[1:] = (areas[1:] <= LARGEST_SPECK) & (cover[rows, columns] < 40)
        if not largest:
            if not _strewn(marks, centres[lone], areas[lone]):
                return 0
            largest = 1.5 * float(np.percentile(areas[lone], 95)) + 2
        lone &= areas <= (largest / 2 if level > 50 else largest)
        inked = np.flatnonzero(marks.view(bool))
        marks.flat[inked] = lone[np.asarray(labels.flat[inked], int)]
        halo = np.flatnonzero(cv2.dilate(marks, np.ones((3, 3), np.uint8)).view(bool))
        ink.flat[halo] = np.minimum(ink.flat[halo], other.flat[halo])
        wiped.flat[halo] = 1
        total += int(lone.sum())
    return total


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
    trials = []
    for one, two in [(option, least) for option in options] + [(least, option) for option in options]:
        a, b = (
            _softened(tiles, *how).reshape(len(chosen), -1).astype(np.float32)
            for tiles, how in ((first, one), (second, two))
        )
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
