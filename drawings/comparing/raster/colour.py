"""Ink that both pages have, in different colours."""

import colorsys

import cv2
import numpy as np

from drawings.comparing.raster.canvas import Canvas
from drawings.comparing.raster.findings import Finding, Unread
from drawings.comparing.raster.ink import Floats, Ink, enlarged, gathered, points_of
from drawings.comparing.raster.overlay import Overlay
from drawings.comparing.raster.page import Page
from drawings.comparing.raster.paper import unmarked
from drawings.comparing.raster.unseen import SIDES

CLEAR = 0.45
FAINT = 0.3
"""The difference in what two inks take from red, green or blue, as a share of the most that each takes."""
_LEAST_PIXELS = 30
_HUES = ((20, "red"), (45, "orange"), (70, "yellow"), (165, "green"), (195, "cyan"), (265, "blue"), (335, "magenta"))


def recoloured(
    pages: tuple[Page, Page], canvas: Canvas, overlay: Overlay, hidden: Ink, exact: bool
) -> tuple[list[Finding], list[Unread]]:
    """A grey picture may have lost its colours, unless the two are `exact` renderings in one way."""
    if all(page.scan.colour is None for page in pages):
        return [], []
    points = points_of((cv2.min(overlay.old, overlay.new) > 70) & ~hidden)
    tints = [_tints(page, canvas, side, points) for side, page in enumerate(pages)]
    apart = np.abs(tints[0] - tints[1]).max(axis=1, initial=0)
    differing = np.flatnonzero(apart > FAINT)
    groups = [differing[each] for each in gathered(points[differing], 12) if len(each) >= _LEAST_PIXELS]
    grey = [name for name, page in zip(SIDES, pages, strict=True) if page.scan.colour is None]
    if grey and groups and not exact:
        reason = f"the {grey[0]} picture has no colour, and the other has. Scan or plot both in colour"
        return [], [Unread("Colour", reason, points[np.concatenate(groups)])]
    found = []
    for group in groups:
        old, new = (_name(np.median(each[group], axis=0)) for each in tints)
        label = f"Colour changed from {old} to {new}" if old != new else f"Shade of {old} changed"
        doubtful = old == new or np.median(apart[group]) < CLEAR
        found.append(Finding("changed", points[group], label, old, new, bool(doubtful)))
    return found, []


def _tints(page: Page, canvas: Canvas, side: int, points: Floats) -> Floats:
    """At each point, what the ink takes from red, green and blue, whatever the colour of the paper or the light."""
    if page.scan.colour is None:
        return np.ones((len(points), 3))
    taken = []
    for channel in cv2.split(page.scan.colour):
        light = np.maximum(unmarked(channel), page.paper.light)
        ink = canvas.placed(side, 255 - cv2.divide(channel, enlarged(light, channel), scale=255))
        # JPEG keeps colour more coarsely than darkness.
        taken.append(cv2.blur(ink, (7, 7))[points[:, 1], points[:, 0]])
    tints = np.array(taken, float).T + 2
    return np.asarray(tints / tints.max(axis=1, keepdims=True, initial=1))


def _name(tint: Floats) -> str:
    if np.ptp(tint) < FAINT:
        return "black"
    hue = 360 * colorsys.rgb_to_hsv(*(1 - tint))[0]
    return next((name for limit, name in _HUES if hue < limit), "red")
