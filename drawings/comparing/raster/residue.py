"""What still differs once each character or short run of line is fitted to its partner."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement, product

import cv2
import numpy as np

from drawings.comparing.raster.ink import Floats, Ink, inside, points_of

_INKED = 45
_RUN = 48
"""Pixels. Longer marks are fitted in squares of this size."""
_STIFFNESS = 0.02


@dataclass(frozen=True, eq=False)
class Residue:
    """For each pixel in or beside ink, as x and y: the ink gained there, as a share of the darkest of its mark."""

    points: Floats
    gained: Floats
    peaks: Floats
    """The greatest loss or gain in each mark."""

    def within(self, corners: Floats) -> Floats:
        """The indices of the points in this convex shape."""
        (left, top), (right, low) = corners.min(axis=0), corners.max(axis=0)
        near = np.arange(*np.searchsorted(self.rows, (int(top), int(low) + 1)))
        near = near[(self.points[near, 0] >= left) & (self.points[near, 0] <= right)]
        return np.asarray(near[inside(corners, self.points[near])])

    @cached_property
    def rows(self) -> Floats:
        return np.ascontiguousarray(self.points[:, 1])


def residue_of(old: Ink, new: Ink) -> Residue:
    """Printing and scanning may shift, darken, thicken or blur a whole character, but not a part of one."""
    inked = cv2.dilate((cv2.max(old, new) > _INKED).view(np.uint8), np.ones((3, 3), np.uint8))
    points = points_of(inked[1:-1, 1:-1].copy()) + 1
    if not len(points):
        return Residue(points, np.empty(0), np.empty(0))
    x, y = points.T
    steps = ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))
    first, second = (cv2.GaussianBlur(ink, (0, 0), 0.7) for ink in (old, new))
    mid, right, left, below, above = (
        (first[y + down, x + across].astype(np.float32) + second[y + down, x + across]) / 2 for across, down in steps
    )
    across, down = (right - left) / 2, (below - above) / 2
    ways = [mid, across, down, right + left - 2 * mid, below + above - 2 * mid, np.hypot(across, down)]
    gained = second[y, x].astype(np.float32) - first[y, x]
    marks, large = _marks(cv2.min(old, new), points)
    trust = np.where(_between(marks, points, old.shape) & (ways[3] + ways[4] > 0), 0.4, 1)
    gained, ways = gained * trust, [way * trust for way in ways]
    fits = []
    # A square that cuts a line lengthwise fits badly, so each point takes the better of two grids.
    for columns, rows in ((points + offset).T // _RUN for offset in (0, _RUN // 2)):
        squares = (rows * (columns.max() + 1) + columns + 1) * large
        parts = np.unique(squares * (int(marks.max()) + 1) + marks, return_inverse=True)[1]
        fits.append(_left_over(gained, ways, parts))
    left_over = np.where(np.abs(fits[0]) < np.abs(fits[1]), *fits)
    peaks = np.zeros(parts.max() + 1)
    np.maximum.at(peaks, parts, np.abs(left_over))
    return Residue(points, left_over, peaks)


def _between(marks: Floats, points: Floats, shape: tuple[int, ...]) -> Floats:
    """Which points lie where two marks meet. Each may have shifted its own way, which neither fit can explain."""
    x, y = (points + 2).T
    owners = np.zeros([side + 4 for side in shape], np.int32)
    owners[y, x] = marks
    beside = np.array([owners[y + down, x + across] for across, down in ((2, 0), (-2, 0), (0, 2), (0, -2))])
    return np.asarray(((beside > 0) & (beside != marks)).any(axis=0))


def _left_over(gained: Floats, ways: list[Floats], parts: Floats) -> Floats:
    """After the best mix of `ways` for each part. The first way is the ink itself, and the last is its slope."""
    products = np.empty((parts.max() + 1, len(ways), len(ways)))
    for one, two in combinations_with_replacement(range(len(ways)), 2):
        products[:, one, two] = products[:, two, one] = np.bincount(parts, ways[one] * ways[two])
    products += (_STIFFNESS * products[:, -1:, -1:] + 1) * np.eye(len(ways))
    wanted = np.stack([np.bincount(parts, way * gained) for way in ways], axis=1)
    amounts = np.linalg.solve(products, wanted[..., None])[..., 0]
    darkest = np.full(len(products), 90.0)
    np.maximum.at(darkest, parts, ways[0].astype(float))
    fitted = sum(way * amount[parts] for way, amount in zip(ways, amounts.T, strict=True))
    return np.asarray((gained - fitted) / darkest[parts])


def _marks(shared: Ink, points: Floats) -> tuple[Floats, Floats]:
    """For each point, the number of the nearest mark, and whether that is larger than a character."""
    x, y = points.T
    # Cut well above the paper, so that letters that nearly touch are fitted apart.
    cut = np.maximum(cv2.convertScaleAbs(cv2.dilate(shared, np.ones((15, 15), np.uint8)), alpha=0.5), _INKED)
    labels = np.asarray(cv2.connectedComponents((shared > cut).view(np.uint8))[1], np.int32)
    marks = labels[y, x]
    bare = np.arange(len(marks))
    for across, down in sorted(product(range(-4, 5), repeat=2), key=lambda step: abs(complex(*step)))[1:]:
        bare = bare[marks[bare] == 0]
        marks[bare] = labels[(y[bare] + down) % labels.shape[0], (x[bare] + across) % labels.shape[1]]
    large = np.zeros(marks.max() + 1, bool)
    for values in (x, y):
        least, most = np.full(len(large), values.max()), np.zeros(len(large), int)
        np.minimum.at(least, marks, values)
        np.maximum.at(most, marks, values)
        large |= most - least > 1.5 * _RUN
    return marks, large[marks]
