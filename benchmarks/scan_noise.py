"""A simulated print and scan."""

import cv2
import numpy as np

from drawings.comparing.raster.ink import Floats, Matrix, mapped, outline, shifting
from drawings.comparing.raster.page import Grey


def scanned(
    pixels: Grey, random: np.random.Generator, quarter: int | None = None, speckled: bool = True
) -> tuple[Grey, Matrix]:
    """Turned, skewed, scaled, stretched, blurred, shaded, speckled and compressed; one in four is bilevel."""
    angle = 90 * (int(random.integers(4)) if quarter is None else quarter) + random.uniform(-3, 3)
    matrix = np.vstack([cv2.getRotationMatrix2D((0, 0), angle, random.uniform(0.85, 1.15)), (0, 0, 1)])
    matrix = np.diag([1, random.uniform(0.997, 1.003), 1]) @ matrix
    corners = mapped(matrix, outline(pixels))
    matrix = shifting(*(20 - corners.min(axis=0))) @ matrix
    width, height = (int(side) + 40 for side in np.ptp(corners, axis=0))
    ink = cv2.warpAffine(255 - pixels, matrix[:2], (width, height))
    wander: Floats = cv2.resize(
        random.normal(0, 0.5, (4, 4, 2)).astype(np.float32), (width, height), interpolation=cv2.INTER_CUBIC
    )
    wander[..., 0] += np.arange(width, dtype=np.float32)
    wander[..., 1] += np.arange(height, dtype=np.float32)[:, None]
    ink = cv2.remap(ink, wander[..., 0], wander[..., 1], cv2.INTER_LINEAR)
    for _ in range(width * height // 10_000 if speckled else 0):
        x, y, (across, down) = random.integers(width), random.integers(height), random.integers(1, 4, 2)
        ink[y : y + down, x : x + across] = random.integers(120, 256)
    ink = cv2.GaussianBlur(ink, (0, 0), random.uniform(0.5, 1.0))
    grain = random.standard_normal(ink.shape, np.float32) * random.uniform(2, 6)
    if random.random() < 0.25:
        return np.where(ink + grain > random.uniform(70, 100), np.uint8(0), np.uint8(255)), matrix
    paper = cv2.resize(random.uniform(215, 250, (3, 3)).astype(np.float32), (width, height))
    grey = (paper * (1 - ink * np.float32(random.uniform(0.75, 0.95) / 255)) + grain).clip(0, 255).astype(np.uint8)
    packed = cv2.imencode(".jpg", grey, [cv2.IMWRITE_JPEG_QUALITY, int(random.integers(50, 90))])[1]
    return np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE), np.uint8), matrix
