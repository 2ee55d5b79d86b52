"""A page as pixels, and the same page made ready to compare."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np
from numpy.typing import NDArray

from designer.correlation.changes import IDENTITY, Affine, Box, Point
from drawings.comparing.raster.ink import Floats, Ink, Landmarks, Matrix, landmarks, mapped, outline, points_of
from drawings.comparing.raster.paper import Paper, ink_of, paper_of, positive

LEAST_CORNERS = 8

Grey = NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class ScannedPage:
    """Dark ink on white paper. `to_pixels` starts from drawing units in a DXF, and is otherwise the identity.

    `colour` is red, green and blue, unless the picture is all grey.
    """

    pixels: Grey
    to_pixels: Affine = IDENTITY
    colour: Grey | None = None


@dataclass(frozen=True, eq=False)
class Page:
    """`number` counts from 1 within its file."""

    number: int
    ink: Ink
    marks: Landmarks
    to_pixels: Matrix
    scan: ScannedPage
    paper: Paper

    @property
    def plotted(self) -> bool:
        """Whether it was plotted from a DXF, so that nothing is drawn beyond its edges."""
        return self.scan.to_pixels != IDENTITY

    @cached_property
    def edge(self) -> Floats:
        """The outline of the sheet, in pixels. In a photo, a desk may lie beyond it."""
        hull = cv2.convexHull(points_of(self.paper.sheet).astype(np.int32)).reshape(-1, 2)
        corners = (hull[:, None] + np.array([(0, 0), (1, 0), (1, 1), (0, 1)])).reshape(-1, 2)
        corners = corners * np.divide(self.ink.shape, self.paper.sheet.shape)[::-1] - 0.5
        return np.asarray(cv2.convexHull(corners.astype(np.float32)).reshape(-1, 2), float)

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
    pixels = positive(scan.pixels)
    paper = paper_of(pixels)
    ink = ink_of(pixels, paper)
    return Page(number, ink, marks or landmarks(ink), np.array([*scan.to_pixels, (0, 0, 1)]), scan, paper)
