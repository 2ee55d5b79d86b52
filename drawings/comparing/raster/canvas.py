"""One frame that holds both registered sheets."""

from dataclasses import dataclass

import cv2
import numpy as np

from drawings.comparing.raster.ink import (
    Floats,
    Ink,
    Matrix,
    mapped,
    reduced,
    scale_of,
    scaling,
    shifting,
    tilted,
    warped,
)
from drawings.comparing.raster.page import Page
from drawings.comparing.raster.registration import Fit

MOST_PIXELS = 80_000_000
CELL = 64


@dataclass(frozen=True, eq=False)
class Canvas:
    """Pairs are old, then new. `edges` outline the sheets, and `anchors` are corners that both have.

    The page `base` is only shifted and reduced, and the other takes the `wander`. The canvas is as fine as the coarser
    page, times `kept`.
    """

    size: tuple[int, int]
    onto: tuple[Matrix, Matrix]
    edges: tuple[Floats, Floats]
    anchors: Floats
    base: int
    wander: Floats | None
    kept: float

    @property
    def to_new(self) -> Matrix:
        return np.linalg.inv(self.onto[1])

    def placed(self, side: int, ink: Ink) -> Ink:
        """A picture the size of that page, on the canvas."""
        matrix = self.onto[side]
        shrink = min(1, scale_of(matrix, mapped(np.linalg.inv(matrix), self.anchors.mean(axis=0))))
        shrink = 1 if shrink > 0.9999 else shrink
        how = cv2.INTER_NEAREST if side == self.base else cv2.INTER_LINEAR
        ink = warped(reduced(ink, shrink), matrix @ np.linalg.inv(scaling(shrink)), self.size, how)
        if side == self.base or self.wander is None:
            return ink
        source: Floats = cv2.resize(self.wander, self.size)
        source[..., 0] += np.arange(self.size[0], dtype=np.float32)
        source[..., 1] += np.arange(self.size[1], dtype=np.float32)[:, None]
        return cv2.remap(ink, source[..., 0], source[..., 1], cv2.INTER_LINEAR)


def canvas_for(old: Page, new: Page, fit: Fit) -> Canvas:
    """In the new page's frame, unless there is perspective and the old page is the squarer."""
    base = 0 if tilted(fit.matrix) and _squareness(old) > _squareness(new) else 1
    into = (fit.matrix, np.eye(3)) if base else (np.eye(3), np.linalg.inv(fit.matrix))
    anchors, edges = (fit.old, fit.new), (old.edge, new.edge)
    wanted = min(1, scale_of(into[1 - base], anchors[1 - base].mean(axis=0)))
    corners = np.vstack([mapped(*each) for each in zip(into, edges, strict=True)])
    scale = min(wanted, float(MOST_PIXELS / np.ptp(corners, axis=0).prod()) ** 0.5)
    kept, scale = scale / wanted, 1 if scale > 0.98 else scale
    corners = mapped(scaling(scale), corners)
    low = np.floor(corners.min(axis=0) + 0.5) - 8
    columns, rows = (int(side) // CELL + 1 for side in corners.max(axis=0) + 8 - low)
    first, second = (shifting(*-low) @ scaling(scale) @ each for each in into)
    placed = mapped(first, fit.old), mapped(second, fit.new)
    wander = _wander(columns, rows, placed[base], placed[1 - base] - placed[base])
    outlines = mapped(first, old.edge), mapped(second, new.edge)
    return Canvas((columns * CELL, rows * CELL), (first, second), outlines, placed[base], base, wander, kept)


def _squareness(page: Page) -> float:
    """From 1 where every line runs across or down, to -1."""
    across, down = (cv2.Scharr(page.marks.overview, cv2.CV_32F, *order)[::2, ::2] for order in ((1, 0), (0, 1)))
    weights = across**2 + down**2
    return float((weights * np.cos(4 * np.arctan2(down, across))).sum() / max(weights.sum(), 1))


def _wander(columns: int, rows: int, anchors: Floats, strays: Floats) -> Floats | None:
    """For each cell, the slow drift that a feeder, or damp or curled paper, leaves."""
    if np.percentile(np.linalg.norm(strays, axis=1), 80) < 0.1:
        return None
    span = max(columns, rows) * CELL / 30

    def smoothed(points: Floats, trust: Floats) -> Floats:
        squares = ((points[:, None] - anchors) ** 2).sum(axis=2) / span**2
        weights = trust / (1 + squares) ** 3
        return np.asarray(weights @ strays / weights.sum(axis=1, keepdims=True))

    trust = np.ones(len(anchors))
    for _ in range(3):
        trust = 1 / (1 + ((strays - smoothed(anchors, trust)) ** 2).sum(axis=1) / 0.25) ** 2
    xs, ys = ((np.arange(count) + 0.5) * CELL for count in (columns, rows))
    return np.array([smoothed(np.c_[xs, np.full_like(xs, y)], trust) for y in ys], np.float32)
