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
    points_of,
    reduced,
    scale_of,
    scaling,
    shifting,
    slope,
    tilted,
    warped,
)
from drawings.comparing.raster.page import LEAST_CORNERS, Page

LEAST_AGREEMENT = 0.5
LEAST_PICKED_AGREEMENT = 0.25
MOST_SCALE = 8
_ALIKE = 0.75
_SURE = 0.8
"""Agreement below which perspective is tried as well."""
_SLACK = 4.0
"""Pixels by which stretched paper may stray from the fit."""
_CURL = 20
"""The same, for paper that does not lie flat under a camera."""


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
    fit = _best(old, new, _guesses(old.marks, new.marks))
    if fit is None or fit.agreement < _SURE:
        rival = _best(old, new, _tilted_guesses(old, new))
        fit = rival if rival and (fit is None or rival.agreement > fit.agreement) else fit
    return fit if fit and fit.agreement >= LEAST_AGREEMENT else None


def register_by(old: Page, new: Page, here: Floats, there: Floats) -> Fit | None:
    """Starts from picked pixels, of which four can give perspective. Points on the wrong like circuit give no fit."""
    source, target = (points[:, 0] + 1j * points[:, 1] for points in (here, there))
    turn, shift = np.linalg.lstsq(np.c_[source, np.ones(len(source))], target)[0]
    guess = np.array([[turn.real, -turn.imag, shift.real], [turn.imag, turn.real, shift.imag], [0, 0, 1]])
    if _spread(here):
        guess[:2] = np.linalg.lstsq(np.c_[here, np.ones(len(here))], there)[0].T
    guesses = [guess, cv2.findHomography(here, there)[0]] if len(here) >= 4 and _spread(here) else [guess]
    if not (fits := [_rough(old, new, each) for each in guesses if _suits(old, new, each)]):
        return None
    score, matrix = max(fits, key=lambda fit: fit[0])
    fit = _fine(old, new, matrix)
    rival = _rough(old, new, _slid(old.marks, new.marks, matrix))[0]
    sound = fit.agreement >= LEAST_PICKED_AGREEMENT and _suits(old, new, fit.matrix)
    return fit if sound and 1 - rival > (1 - score) / 2 - 0.01 else None


def _best(old: Page, new: Page, guesses: Iterator[Matrix]) -> Fit | None:
    distinct: list[Matrix] = []
    for guess in guesses:
        if _suits(old, new, guess) and not any(_near(old, guess, each) for each in distinct):
            distinct.append(guess)
    if not distinct:
        return None
    best = max((_rough(old, new, guess) for guess in distinct), key=lambda fit: fit[0])
    # Features can lock on to the wrong one of several like circuits; sliding the whole sheet cannot.
    if not _near(old, slid := _slid(old.marks, new.marks, best[1]), best[1]):
        best = max(best, _rough(old, new, slid), key=lambda fit: fit[0])
    fit = _fine(old, new, best[1])
    return fit if _suits(old, new, fit.matrix) else None


def _near(old: Page, one: Matrix, other: Matrix) -> bool:
    return bool(np.abs(mapped(one, old.marks.corners) - mapped(other, old.marks.corners)).max() < 3)


def _suits(old: Page, new: Page, matrix: Matrix | None) -> bool:
    """Whether it is plausible over all of both sheets, so that neither runs off to the horizon."""
    return matrix is not None and _plausible(matrix, old.edge) and _plausible(np.linalg.inv(matrix), new.edge)


def _plausible(matrix: Matrix, points: Floats) -> bool:
    corners = np.array([points[np.argmax(points @ way)] for way in ((1, 1), (1, -1), (-1, 1), (-1, -1))])
    depths = corners @ matrix[2, :2] + matrix[2, 2]
    if not np.isfinite(matrix).all() or not (depths * depths[0] > 0).all():
        return False
    most, least = np.linalg.svd([slope(matrix, corner) for corner in corners], compute_uv=False).T
    return bool(((least > 1 / MOST_SCALE) & (most < np.minimum(MOST_SCALE, 2.5 * least))).all())


def _spread(points: Floats) -> bool:
    """Whether they lie far enough off one line to fix a shear."""
    along, across = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(across > 0.03 * along)


def _matches(old: Landmarks, new: Landmarks) -> Iterator[tuple[Floats, Floats]]:
    """Like features, first only the sure ones and then more."""
    if min(len(old.features), len(new.features)) < 3:
        return
    pairs = cv2.BFMatcher().knnMatch(old.descriptors, new.descriptors, k=2)
    for ratio in (0.75, 0.9, 1.0):
        kept = [best for best, second in pairs if best.distance <= ratio * second.distance]
        # One match for each target, or shrinking the sheet to a point would win.
        kept = list({match.trainIdx: match for match in sorted(kept, key=lambda match: -match.distance)}.values())
        yield old.features[[m.queryIdx for m in kept]], new.features[[m.trainIdx for m in kept]]


def _tilted_guesses(old: Page, new: Page) -> Iterator[Matrix]:
    """From like features, and from the four corners of the paper or of what is drawn on it, each way round."""
    for here, there in _matches(old.marks, new.marks):
        if len(here) >= LEAST_CORNERS:
            yield cv2.findHomography(here, there, cv2.RANSAC, 4 / new.marks.scale, maxIters=10_000)[0]
    drawn = (
        mapped(np.linalg.inv(scaling(page.marks.scale)), points_of(page.marks.overview > 40)) for page in (old, new)
    )
    for outlines in ((old.edge, new.edge), drawn):
        first, second = map(_quadrilateral, outlines)
        if first is not None and second is not None:
            yield from (cv2.getPerspectiveTransform(first, np.roll(second, turn, axis=0)) for turn in range(4))


def _quadrilateral(points: Floats) -> Floats | None:
    hull = cv2.convexHull(points.astype(np.float32))
    corners = cv2.approxPolyDP(hull, 0.02 * cv2.arcLength(hull, True), True)
    return corners.reshape(4, 2) if len(corners) == 4 else None


def _guesses(old: Landmarks, new: Landmarks) -> Iterator[Matrix]:
    yield np.eye(3)
    for here, there in _matches(old, new):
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
    corners = mapped(placed, points_of(source > 0))
    if not len(corners):
        return matrix
    width, height = np.minimum(np.ptp(corners, axis=0), 2000).astype(int) + 1
    origin = shifting(*-corners.min(axis=0))
    turned = warped(source, origin @ placed, (width, height))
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
    found = 0
    # A fit that holds in one part of a tilted sheet reaches further each time.
    for _ in range(5):
        here, there, _ = _tracked(old.marks.overview, new.marks.overview, matrix, corners, 16, 10)
        matrix = _refitted(matrix, here, there, 2)
        if not tilted(matrix) or len(here) <= 1.1 * found:
            break
        found = len(here)
    here, there, likeness = _tracked(old.marks.overview, new.marks.overview, matrix, corners, 16, 3)
    matrix = _refitted(matrix, here, there, 2)
    close = np.linalg.norm(mapped(matrix, here) - there, axis=1) < 2
    score = float((likeness[close] ** 2).sum() / max(len(corners), 1))
    return score, np.linalg.inv(second) @ matrix @ first


def _fine(old: Page, new: Page, matrix: Matrix) -> Fit:
    scale = scale_of(matrix, old.edge.mean(axis=0))
    scales = min(scale, 1), min(1 / scale, 1)
    first, second = map(scaling, scales)
    source, target = reduced(old.ink, scales[0]), reduced(new.ink, scales[1])
    matrix = second @ matrix @ np.linalg.inv(first)
    sets = mapped(matrix @ first, old.marks.corners), mapped(second, new.marks.corners)
    reach, slack = (_CURL, _CURL) if tilted(matrix) else (8, _SLACK)
    tracks = [_tracked(source, target, matrix, corners, 24, reach)[:2] for corners in sets]
    here, there = (np.concatenate(side) for side in zip(*tracks, strict=True))
    matrix = _refitted(matrix, here, there, _SLACK / 2)
    close = np.linalg.norm(mapped(matrix, here) - there, axis=1) < slack
    close[close] = _in_step(there[close], (mapped(matrix, here) - there)[close])
    counts = [int(part.sum()) for part in np.split(close, [len(tracks[0][0])])]
    shares = [count / len(each) if count >= LEAST_CORNERS else 0 for count, each in zip(counts, sets, strict=True)]
    undo = np.linalg.inv(second)
    return Fit(
        undo @ matrix @ first, max(shares), mapped(np.linalg.inv(first), here[close]), mapped(undo, there[close])
    )


def _in_step(points: Floats, strays: Floats) -> Floats:
    """Which points stray from the fit as their neighbours do, as they would on bent paper and would not by chance."""
    if len(points) < LEAST_CORNERS:
        return np.ones(len(points), bool)
    nearest = np.argsort(np.linalg.norm(points[:, None] - points, axis=2), axis=1)[:, :15]
    apart = np.linalg.norm(strays - np.median(strays[nearest], axis=1), axis=1)
    return np.asarray(np.minimum(apart, np.linalg.norm(strays, axis=1)) < _SLACK)


def _refitted(matrix: Matrix, here: Floats, there: Floats, slack: float) -> Matrix:
    """Perspective is taken only where it fits clearly better."""
    if len(here) < LEAST_CORNERS:
        return matrix
    estimate = cv2.estimateAffine2D if _spread(here) else cv2.estimateAffinePartial2D
    found, _ = estimate(here, there, ransacReprojThreshold=slack)
    flat = matrix if found is None else np.vstack([found, (0, 0, 1)])
    flat = flat if _plausible(flat, here) else matrix

    def misfit(each: Matrix) -> float:
        return float(np.minimum(np.linalg.norm(mapped(each, here) - there, axis=1), 2 * slack).mean())

    if len(here) >= 2 * LEAST_CORNERS and _spread(here) and misfit(flat) > slack / 4:
        tilt = cv2.findHomography(here, there, cv2.RANSAC, slack)[0]
        if tilt is not None and _plausible(tilt, here) and misfit(tilt) < 0.75 * misfit(flat):
            return np.asarray(tilt)
    return flat


def _tracked(
    old: Ink, new: Ink, matrix: Matrix, points: Floats, half: int, reach: int
) -> tuple[Floats, Floats, Floats]:
    """For points in `new` whose surroundings recur within `reach`: where in `old`, where in `new`, and how alike."""
    rows = []
    outer = half + reach
    for x, y in np.round(points):
        patch = cv2.warpAffine(new, shifting(half - x, half - y)[:2], (2 * half + 1,) * 2)
        area = warped(old, shifting(outer - x, outer - y) @ matrix, (2 * outer + 1,) * 2)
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
