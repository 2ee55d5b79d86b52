"""A page as it looks. Its own measure is a pixel, from the top left: a scan's own, or one of 200 dpi paper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from designer.correlation.changes import Affine, Box, Point
from designer.errors import InputError
from drawings.comparing.plates.pdf_parts import draw_parts
from drawings.readers.pdf_file import RefusedError

Pixels = NDArray[np.uint8]
Matrix = NDArray[np.floating[Any]]
Window = tuple[Box, tuple[int, int]]
"""A part of a page, and the pixels across and down in which to draw it."""
PIXELS_A_POINT = 200 / 72


def matrix(affine: Affine, perspective: Point = (0.0, 0.0)) -> Matrix:
    return np.array([*affine, (*perspective, 1.0)], float)


def corners(box: Box, through: Matrix) -> Box:
    """The box that holds this one after a transformation."""
    xs, ys, depths = through @ np.array([(x, y, 1.0) for x in box[::2] for y in box[1::2]]).T
    xs, ys = xs / depths, ys / depths
    return float(xs.min()), float(ys.min()), float(xs.max()), float(ys.max())


def own_point(to_pixels: Matrix, pixel: Point) -> Point:
    x, y, _ = np.linalg.solve(to_pixels, (*pixel, 1.0))
    return float(x), float(y)


def onto(window: Window) -> Matrix:
    """From the page to the window's pixels."""
    (left, top, right, bottom), (across, down) = window
    x, y = across / (right - left), down / (bottom - top)
    return matrix(((x, 0, -left * x), (0, y, -top * y)))


def window_of(box: Box, scale: float) -> Window:
    return box, (max(round((box[2] - box[0]) * scale), 1), max(round((box[3] - box[1]) * scale), 1))


def warped(pixels: Pixels, through: Matrix, size: tuple[int, int]) -> Pixels:
    """`through` measures from the corners of pixels, where OpenCV measures from their middles."""
    half = matrix(((1, 0, 0.5), (0, 1, 0.5)))
    centred = np.linalg.inv(half) @ through @ half
    return np.asarray(cv2.warpPerspective(pixels, centred, size, borderValue=(255, 255, 255)), np.uint8)


@dataclass(frozen=True, eq=False)
class Plate:
    """By itself it is blank paper, and `fault` says why if it should not be. `to_pixels` takes a file's coordinates."""

    size: tuple[float, float]
    to_pixels: Matrix = field(default_factory=lambda: np.eye(3))
    fault: str = ""

    @property
    def box(self) -> Box:
        return 0.0, 0.0, *self.size

    def draw(self, windows: Sequence[Window]) -> list[Pixels]:
        """Red, green and blue."""
        return [np.full((down, across, 3), 255, np.uint8) for _, (across, down) in windows]

    def draw_through(self, through: Matrix, windows: Sequence[Window]) -> list[Pixels]:
        """The windows are on another page, which `through` leads to."""
        own = []
        for box, pixels in windows:
            seen = corners(box, np.linalg.inv(through))
            (left, top), (right, bottom) = np.clip(np.reshape(seen, (2, 2)), -1, np.add(self.size, 1)).tolist()
            part = left, top, max(right, left + 1e-3), max(bottom, top + 1e-3)
            turned = abs(through[0, 1]) + abs(through[1, 0]) > 1e-3 * abs(through[0, 0])
            scale = math.hypot(*pixels) / math.dist(seen[:2], seen[2:]) * (1.5 if turned else 1)
            own.append((box, pixels) if np.array_equal(through, np.eye(3)) else window_of(part, scale))
        return [
            warped(drawn, onto(wanted) @ through @ np.linalg.inv(onto(window)), wanted[1])
            for drawn, window, wanted in zip(self.draw(own), own, windows, strict=True)
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class VectorPlate(Plate):
    """A page of a PDF, which is the user's or has been plotted from a DXF or a project."""

    pdf: bytes
    page: int = 1
    pixels_a_point: float = PIXELS_A_POINT
    name: str = ""

    def draw(self, windows: Sequence[Window]) -> list[Pixels]:
        if not windows:
            return []
        unit = self.pixels_a_point
        parts = [(a / unit, b / unit, c / unit, d / unit, *pixels) for (a, b, c, d), pixels in windows]
        try:
            rgb = np.frombuffer(draw_parts(self.pdf, self.page, parts), np.uint8)
        except RefusedError as error:
            raise InputError(str(error), self.name or None, f"page {self.page}") from error
        shapes = [(down, across, 3) for _, (across, down) in windows]
        pieces = np.split(rgb, np.cumsum([math.prod(shape) for shape in shapes])[:-1])
        return [piece.reshape(shape) for piece, shape in zip(pieces, shapes, strict=True)]


@dataclass(frozen=True, eq=False, kw_only=True)
class PicturePlate(Plate):
    """A scan or photo, in grey or in red, green and blue."""

    pixels: Pixels

    def draw(self, windows: Sequence[Window]) -> list[Pixels]:
        return [self._drawn(window) for window in windows]

    def _drawn(self, window: Window) -> Pixels:
        source, through = self.pixels, onto(window)
        if (scale := through[0, 0]) < 0.7:  # Thin lines would fall between the samples.
            fewer = window_of(self.box, scale)
            source = np.asarray(cv2.resize(source, fewer[1], interpolation=cv2.INTER_AREA), np.uint8)
            through = through @ np.linalg.inv(onto(fewer))
        drawn = warped(source, through, window[1])
        return drawn if drawn.ndim == 3 else np.dstack([drawn] * 3)
