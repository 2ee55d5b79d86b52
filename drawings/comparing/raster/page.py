"""A page as pixels, and the same page made ready to compare."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from designer.correlation.changes import IDENTITY, Affine, Box, Point
from drawings.comparing.raster.ink import Ink, Landmarks, Matrix, ink_of, landmarks, mapped, outline

LEAST_CORNERS = 8

Grey = NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class ScannedPage:
    """Dark ink on white paper. `to_pixels` starts from drawing units in a DXF, and is otherwise the identity."""

    pixels: Grey
    to_pixels: Affine = IDENTITY


@dataclass(frozen=True, eq=False)
class Page:
    """`number` counts from 1 within its file."""

    number: int
    ink: Ink
    marks: Landmarks
    to_pixels: Matrix

    @property
    def blank(self) -> bool:
        return not self.marks.overview.any()

    @property
    def sparse(self) -> bool:
        """Whether it has too little drawn on it to register."""
        return len(self.marks.corners) < LEAST_CORNERS

    @property
    def whole(self) -> tuple[Point, Box]:
        """Its middle and its box, in the file's own coordinates."""
        corners = mapped(np.linalg.inv(self.to_pixels), outline(self.ink))
        (left, low), (right, high) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
        return ((left + right) / 2, (low + high) / 2), (left, low, right, high)


def prepared(scan: ScannedPage, number: int = 1, marks: Landmarks | None = None) -> Page:
    """`marks` are small and slow to find, so a caller that lets a page go may keep them for the next time."""
    ink = ink_of(scan.pixels)
    return Page(number, ink, marks or landmarks(ink), np.array([*scan.to_pixels, (0, 0, 1)]))
