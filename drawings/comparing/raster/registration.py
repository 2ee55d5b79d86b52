"""Registering one page on another, and checking the fit."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from drawings.comparing.raster.ink import (
    Floats,
    Ink,
    Landmarks,
    Matrix,
    mapped,
    outline,
    reduced,
    scale_of,
    scaling,
    shifting,
)
from drawings.comparing.raster.page import LEAST_CORNERS, Page

LEAST_AGREEMENT = 0.5
LEAST_PICKED_AGREEMENT = 0.25
MOST_SCALE = 8
_ALIKE = 0.75
_SLACK = 4.0
"""Pixels by which stretched paper may stray from the affine fit."""


@dataclass(frozen=True, eq=False)
class Fit:
    """`agreement` is the share of one page's corners found on the other. `old` and `new` are those corners."""

    matrix: Matrix
    agreement: float
    old: Floats
    new: Floats


def register(old: Page, new: Page) -> Fit | None:
    if old.sparse or new.sparse:
        return None
    guesses = [guess for guess in _guesses(old.marks, new.marks) if _plausible(guess)]
    if not guesses:
        return None
    best = max((_rough(old, new, guess) for guess in guesses), key=lambda fit: fit[0])
    # Features can lock on to the wrong one of several like circuits; sliding the whole sheet cannot.
    best = max(best, _rough(old, new, _slid(old.marks, new.marks, best[1])), key=lambda fit: fit[0])
    fit = _fine(old, new, best[1])
    return fit if fit.agreement >= LEAST_AGREEMENT else None


def register_by(old: Page, new: Page, here: Floats, there: Floats) -> Fit | None:
    """Starts from picked pixels. Points on the wrong one of several like circuits give no fit."""
    source, target = (points[:, 0] + 1j * points[:, 1] for points in (here, there))
    turn, shift = np.linalg.lstsq(np.c_[source, np.ones(len(source))], target)[0]
    guess = np.array([[turn.real, -turn.imag, shift.real], [turn.imag, turn.real, shift.imag], [0, 0, 1]])
    if _spread(here):
        guess[:2] = np.linalg.lstsq(np.c_[here, np.ones(len(here))], there)[0].T
    if not _plausible(guess):
        return None
    score, matrix = _rough(old, new, guess)
    fit = _fine(old, new, matrix)
    rival = _rough(old, new, _slid(old.marks, new.marks, matrix))[0]
    return fit if fit.agreement >= LEAST_PICKED_AGREEMENT and 1 - rival > (1 - score) / 2 - 0.01 else None


def _plausible(matrix: Matrix) -> bool:
    most, least = np.linalg.svd(matrix[:2, :2], compute_uv=False)
    return bool(1 / MOST_SCALE < least <= most < min(MOST_SCALE, 2.5 * least))


def _spread(points: Floats) -> bool:
    """Whether they lie far enough off one line to fix a shear."""
    along, across = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(across > 0.03 * along)


def _guesses(old: Landmarks, new: Landmarks) -> Iterator[Matrix]:
    yield np.eye(3)
    if min(len(old.features), len(new.features)) < 3:
        return
    pairs = cv2.BFMatcher().knnMatch(old.descriptors, new.descriptors, k=2)
    for ratio in (0.75, 0.9, 1.0):
        kept = [best for best, second in pairs if best.distance <= ratio * second.distance]
        # One match for each target, or shrinking the sheet to a point would win.
        kept = list({match.trainIdx: match for match in sorted(kept, key=lambda match: -match.distance)}.values())
        here, there = old.features[[m.queryIdx for m in kept]], new.features[[m.trainIdx for m in kept]]
        for _ in range(2):
            if len(here) < 4:
                break
            found, inliers = cv2.estimateAffinePartial2D(
                here, there, ransacReprojThreshold=4 / new.scale, maxIters=10_000, confidence=0.999
            )
            if found is None or not np.isfinite(found).all():
                break
            yield np.vstack([found, (0, 0, 1)])
            here, there = here[inliers.ravel() == 0], there[inliers.ravel() == 0]


def _slid(old: Landmarks, new: Landmarks, matrix: Matrix) -> Matrix:
    """The same turn and scale, shifted to where most ink coincides."""
    to_small = scaling(new.scale / 2)
    placed = to_small @ matrix @ np.linalg.inv(scaling(old.scale / 2))
    source, target = reduced(old.overview, 0.5), reduced(new.overview, 0.5)
    corners = mapped(placed, outline(source))
    width, height = np.minimum(np.ptp(corners, axis=0), 2000).astype(int) + 1
    origin = shifting(*-corners.min(axis=0))
    turned = cv2.warpAffine(source, (origin @ placed)[:2], (width, height))
    shape = [cv2.getOptimalDFTSize(int(side)) for side in np.add(turned.shape, target.shape)]
    product = np.fft.rfft2(target.astype(np.float32), shape) * np.fft.rfft2(turned.astype(np.float32), shape).conj()
    peak = np.array(np.unravel_index(np.fft.irfft2(product, shape).argmax(), shape))
    y, x = np.where(peak < target.shape, peak, peak - shape)
    return np.asarray(np.linalg.inv(to_small) @ shifting(x, y) @ origin @ to_small @ matrix)


def _rough(old: Page, new: Page, matrix: Matrix) -> tuple[float, Matrix]:
    """Improves a guess on the overviews, and scores it from 0 to 1."""
    first, second = scaling(old.marks.scale), scaling(new.marks.scale)
    matrix = second @ matrix @ np.linalg.inv(first)
    corners = mapped(second, new.marks.corners[:: len(new.marks.corners) // 150 + 1])
    score = 0.0
    for reach in (10, 3):
        here, there, likeness = _tracked(old.marks.overview, new.marks.overview, matrix, corners, 16, reach)
        matrix = _refitted(matrix, here, there, 2)
        close = np.linalg.norm(mapped(matrix, here) - there, axis=1) < 2
        score = float((likeness[close] ** 2).sum() / max(len(corners), 1))
    return score, np.linalg.inv(second) @ matrix @ first


def _fine(old: Page, new: Page, matrix: Matrix) -> Fit:
    scale = scale_of(matrix)
    scales = min(scale, 1), min(1 / scale, 1)
    first, second = map(scaling, scales)
    source, target = reduced(old.ink, scales[0]), reduced(new.ink, scales[1])
    matrix = second @ matrix @ np.linalg.inv(first)
    sets = mapped(matrix @ first, old.marks.corners), mapped(second, new.marks.corners)
    tracks = [_tracked(source, target, matrix, corners, 24, 8)[:2] for corners in sets]
    here, there = (np.concatenate(side) for side in zip(*tracks, strict=True))
    matrix = _refitted(matrix, here, there, _SLACK / 2)
    close = np.linalg.norm(mapped(matrix, here) - there, axis=1) < _SLACK
    counts = [int(part.sum()) for part in np.split(close, [len(tracks[0][0])])]
    shares = [count / len(each) if count >= LEAST_CORNERS else 0 for count, each in zip(counts, sets, strict=True)]
    undo = np.linalg.inv(second)
    return Fit(
        undo @ matrix @ first, max(shares), mapped(np.linalg.inv(first), here[close]), mapped(undo, there[close])
    )


def _refitted(matrix: Matrix, here: Floats, there: Floats, slack: float) -> Matrix:
    if len(here) < LEAST_CORNERS:
        return matrix
    estimate = cv2.estimateAffine2D if _spread(here) else cv2.estimateAffinePartial2D
    found, _ = estimate(here, there, ransacReprojThreshold=slack)
    if found is None or not np.isfinite(found).all() or not _plausible(found):
        return matrix
    return np.vstack([found, (0, 0, 1)])


def _tracked(
    old: Ink, new: Ink, matrix: Matrix, points: Floats, half: int, reach: int
) -> tuple[Floats, Floats, Floats]:
    """For points in `new` whose surroundings recur within `reach`: where in `old`, where in `new`, and how alike."""
    rows = []
    outer = half + reach
    for x, y in np.round(points):
        patch = cv2.warpAffine(new, shifting(half - x, half - y)[:2], (2 * half + 1,) * 2)
        area = cv2.warpAffine(old, (shifting(outer - x, outer - y) @ matrix)[:2], (2 * outer + 1,) * 2)
        if min(patch.max(), area.max()) < 20 or patch.min() == patch.max():
            continue
        area, patch = (cv2.GaussianBlur(each, (0, 0), 1) for each in (area, patch))
        scores = cv2.matchTemplate(area, patch, cv2.TM_CCOEFF_NORMED)
        _, best, _, (column, row) = cv2.minMaxLoc(scores)
        if best < _ALIKE or not (0 < column < 2 * reach and 0 < row < 2 * reach):
            continue
        near = scores[row - 1 : row + 2, column - 1 : column + 2].astype(float)
        slope_y, slope_x = (near[2, 1] - near[0, 1]) / 2, (near[1, 2] - near[1, 0]) / 2
        xx, yy = near[1, 0] + near[1, 2] - 2 * best, near[0, 1] + near[2, 1] - 2 * best
        xy = (near[0, 0] + near[2, 2] - near[0, 2] - near[2, 0]) / 4
        if (curve := xx * yy - xy * xy) > 1e-6:
            dx, dy = (xy * slope_y - yy * slope_x) / curve, (xy * slope_x - xx * slope_y) / curve
            rows.append((x + column - reach + dx, y + row - reach + dy, x, y, best))
    table = np.reshape(rows, (-1, 5))
    return mapped(np.linalg.inv(matrix), table[:, :2]), table[:, 2:4].copy(), table[:, 4]
