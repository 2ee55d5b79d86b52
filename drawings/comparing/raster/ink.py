"""The ink on a page, freed from the paper's shading, and its landmarks."""

from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Ink = NDArray[Any]
"""Bytes, from 0 on bare paper to 255 on the page's darkest lines."""
Floats = NDArray[Any]
Matrix = NDArray[Any]
"""3 by 3, between pixel centres."""

OVERVIEW = 1600
_FAINTEST = 40


@dataclass(frozen=True, eq=False)
class Landmarks:
    """`overview` is the page reduced by `scale`. The points are in the full page's pixels."""

    overview: Ink
    scale: float
    corners: Floats
    features: Floats
    descriptors: Floats


def ink_of(pixels: NDArray[np.uint8]) -> Ink:
    height, width = pixels.shape
    small = cv2.resize(pixels, (max(width // 8, 1), max(height // 8, 1)), interpolation=cv2.INTER_AREA)
    paper = cv2.blur(cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((21, 21), np.uint8)), (9, 9))
    # The floor keeps a large filled area from passing as shaded paper.
    paper = np.maximum(paper, max(int(0.8 * np.percentile(small, 90)), 1))
    ink = 255 - cv2.divide(pixels, cv2.resize(paper, (width, height)), scale=255)
    sample = ink[::3, ::3]
    marks = sample[sample > _FAINTEST]
    darkest = max(float(np.percentile(marks, 90)), 100) if marks.size else 255
    grain = min(float(np.median(sample)) * 2, 30)
    return cv2.LUT(ink, ((np.arange(256) - grain) * 255 / (darkest - grain)).clip(0, 255).astype(np.uint8))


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


def scaling(scale: float) -> Matrix:
    """What `reduced` does to coordinates."""
    return np.array([[scale, 0, (scale - 1) / 2], [0, scale, (scale - 1) / 2], [0, 0, 1]])


def shifting(x: float, y: float) -> Matrix:
    return np.array([[1.0, 0, x], [0, 1, y], [0, 0, 1]])


def mapped(matrix: Matrix, points: Floats) -> Floats:
    return np.asarray(points @ matrix[:2, :2].T + matrix[:2, 2])


def scale_of(matrix: Matrix) -> float:
    return float(abs(np.linalg.det(matrix[:2, :2])) ** 0.5)


def outline(ink: Ink) -> Floats:
    height, width = ink.shape
    return np.array([[0, 0], [width - 1, 0], [width - 1, height - 1], [0, height - 1]], float)
