"""The ink on a page, its landmarks, and the transformations between pages."""

from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Ink = NDArray[Any]
"""Bytes, from 0 on bare paper to 255 on the page's darkest lines."""
Floats = NDArray[Any]
Matrix = NDArray[Any]
"""3 by 3, between pixel centres. Its last row holds any perspective."""

OVERVIEW = 1600


@dataclass(frozen=True, eq=False)
class Landmarks:
    """`overview` is the page reduced by `scale`. The points are in the full page's pixels."""

    overview: Ink
    scale: float
    corners: Floats
    features: Floats
    descriptors: Floats


def landmarks(ink: Ink) -> Landmarks:
    _, labels, stats, _ = cv2.connectedComponentsWithStats((ink > 60).view(np.uint8))
    solid = np.where(stats[:, 2:4].max(axis=1) > 6, 255, 0).astype(np.uint8)
    solid[0] = 0
    kept = ink & cv2.dilate(solid[np.asarray(labels, np.int32)], np.ones((3, 3), np.uint8))
    _, _, width, height = cv2.boundingRect(kept)
    scale = min(1.0, OVERVIEW / max(width, height, 1), 2 * OVERVIEW / max(ink.shape))
    overview = cv2.GaussianBlur(reduced(kept, scale), (0, 0), 0.8)
    overview = cv2.convertScaleAbs(overview, alpha=255 / max(int(overview.max()), 1))
    corners = cv2.goodFeaturesToTrack(overview, 500, 0.02, 12, blockSize=5)
    keys, descriptors = cv2.SIFT.create(3000, contrastThreshold=0.02).detectAndCompute(overview, None)
    back = np.linalg.inv(scaling(scale))
    return Landmarks(
        overview,
        scale,
        mapped(back, np.reshape([] if corners is None else corners, (-1, 2))),
        mapped(back, np.reshape([key.pt for key in keys], (-1, 2))),
        descriptors,
    )


def reduced(ink: Ink, scale: float) -> Ink:
    if scale >= 1:
        return ink
    if min(ink.shape) * scale < 1:
        return np.zeros((1, 1), np.uint8)
    return cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)


def enlarged(small: Ink, like: Ink) -> Ink:
    return cv2.resize(small, (like.shape[1], like.shape[0]))


def cut(ink: Ink, corner: Floats, size: Floats) -> Ink:
    return cv2.warpAffine(ink, shifting(*-corner)[:2], (int(size[0]), int(size[1])))


def warped(ink: Ink, matrix: Matrix, size: tuple[int, int], how: int = cv2.INTER_LINEAR) -> Ink:
    if tilted(matrix):
        return cv2.warpPerspective(ink, matrix, size, flags=how)
    return cv2.warpAffine(ink, matrix[:2] / matrix[2, 2], size, flags=how)


def tilted(matrix: Matrix) -> bool:
    return bool(np.abs(matrix[2, :2]).max() > 1e-12)


def scaling(scale: float) -> Matrix:
    """What `reduced` does to coordinates."""
    return np.array([[scale, 0, (scale - 1) / 2], [0, scale, (scale - 1) / 2], [0, 0, 1]])


def shifting(x: float, y: float) -> Matrix:
    return np.array([[1.0, 0, x], [0, 1, y], [0, 0, 1]])


def mapped(matrix: Matrix, points: Floats) -> Floats:
    flat = points @ matrix[:2, :2].T + matrix[:2, 2]
    return np.asarray(flat if len(matrix) == 2 else flat / (points @ matrix[2:, :2].T + matrix[2, 2]))


def slope(matrix: Matrix, at: Floats) -> Floats:
    """2 by 2: what becomes of a small step from `at`."""
    depth = matrix[2, :2] @ at + matrix[2, 2]
    return np.asarray((matrix[:2, :2] - np.outer(mapped(matrix, at), matrix[2, :2])) / depth)


def scale_of(matrix: Matrix, at: Floats | None = None) -> float:
    """With perspective, the scale differs from place to place."""
    return float(abs(np.linalg.det(slope(matrix, np.zeros(2) if at is None else at))) ** 0.5)


def pieces_of(points: Floats, cell: int, reach: int) -> Floats:
    """A number for each point, shared by those that touch on a grid once grown to `reach` cells."""
    if not len(points):
        return np.empty(0, int)
    x, y = ((points - points.min(axis=0)) // cell).T
    grid = np.zeros((y.max() + 1, x.max() + 1), np.uint8)
    grid[y, x] = 1
    return np.asarray(cv2.connectedComponents(cv2.dilate(grid, np.ones((reach, reach), np.uint8)))[1][y, x])


def gathered(points: Floats, gap: int) -> list[Floats]:
    """The indices of the points, in groups that lie more than about `gap` apart."""
    pieces = pieces_of(points, 4, gap // 4 + 1)
    order = np.argsort(pieces, kind="stable")
    return [each for each in np.split(order, np.flatnonzero(np.diff(pieces[order])) + 1) if len(each)]


def inside(corners: Floats, points: Floats) -> Floats:
    """Which points lie within a convex outline."""
    sides, offsets = np.roll(corners, -1, axis=0) - corners, points[:, None] - corners
    turns = sides[:, 0] * offsets[..., 1] - sides[:, 1] * offsets[..., 0]
    return np.asarray((turns >= 0).all(axis=1) | (turns <= 0).all(axis=1))


def points_of(mask: Floats) -> Floats:
    """As x and y."""
    found = cv2.findNonZero(mask.view(np.uint8))
    return np.empty((0, 2), int) if found is None else np.asarray(found.reshape(-1, 2), int)


def outline(ink: Ink) -> Floats:
    height, width = ink.shape
    return np.array([[0, 0], [width - 1, 0], [width - 1, height - 1], [0, height - 1]], float)
