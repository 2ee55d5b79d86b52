"""The parts of a drawing that one picture does not show: cut off, burnt out by glare, or blurred."""

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from drawings.comparing.raster.canvas import CELL, Canvas
from drawings.comparing.raster.findings import Finding, Unread
from drawings.comparing.raster.ink import Floats, Ink, enlarged, inside, mapped, points_of, scaling, warped
from drawings.comparing.raster.overlay import Overlay
from drawings.comparing.raster.page import Page
from drawings.comparing.raster.paper import STEP

SIDES = ("old", "new")
_DULL = 0.25
"""Fine detail, as a share of the other page's, below which a square is blurred or faded."""
_LEAST_SQUARES = 3


def unseen(pages: tuple[Page, Page], canvas: Canvas, overlay: Overlay) -> tuple[list[Unread], Ink]:
    """The gaps, and a mask of the canvas where nothing can be compared."""
    small = canvas.size[0] // STEP, canvas.size[1] // STEP
    inks = [cv2.resize(ink, small, interpolation=cv2.INTER_AREA) for ink in (overlay.old, overlay.new)]
    drawn = [_filled(_extent(page, onto), small) for page, onto in zip(pages, canvas.onto, strict=True)]
    hidden, found = np.zeros(small[::-1], np.uint8), []
    for side, page in enumerate(pages):
        if page.plotted:
            continue
        name, beyond = SIDES[side], 1 - _filled(canvas.edges[side], small)
        reason = f"it lies beyond the edge of the {name} picture. Scan or photograph the whole sheet"
        found.append(Unread("Part of the sheet", reason, _points(beyond & drawn[1 - side])))
        onto = scaling(1 / STEP) @ canvas.onto[side] @ scaling(STEP)
        glare = _burnt_out(warped(page.paper.glare, onto, small), inks[side], inks[1 - side])
        reason = f"glare hides it in the {name} picture. Photograph it again with the light to one side"
        found.append(Unread("Part of the sheet", reason, _points(glare & (drawn[0] | drawn[1]))))
        hidden |= beyond | glare
    for name, squares in zip(SIDES, _blurred(overlay, inks), strict=True):
        blur = cv2.resize(squares, small, interpolation=cv2.INTER_NEAREST) & (1 - hidden)
        reason = f"it is blurred or faded in the {name} picture. Scan or photograph it again, flat and in focus"
        found.append(Unread("Part of the sheet", reason, _points(blur)))
        hidden |= blur
    return [each for each in found if len(each.points)], enlarged(hidden * 255, overlay.old) > 0


def beyond_plots(findings: list[Finding], pages: tuple[Page, Page], canvas: Canvas) -> list[Finding]:
    """A plot of a DXF holds all of it, so ink beyond its edge is a change and not a gap."""

    def named(finding: Finding) -> Finding:
        for name, page, edge in zip(SIDES, pages, canvas.edges, strict=True):
            if page.plotted and not inside(edge, finding.points).all():
                return replace(finding, label=f"Ink beyond the edge of the {name} sheet")
        return finding

    return [named(finding) for finding in findings]


def _points(mask: Ink) -> Floats:
    return np.asarray(points_of(mask) * STEP + STEP // 2)


def _extent(page: Page, onto: Floats) -> Floats:
    """The outline of all that is drawn, on the canvas. The paper's own edge against a desk is no part of it."""
    inner = enlarged(cv2.erode(page.paper.sheet, np.ones((7, 7), np.uint8)), page.marks.overview)
    drawn = points_of((page.marks.overview > 25) & (inner > 0))
    hull = cv2.convexHull(drawn.astype(np.float32)).reshape(-1, 2) if len(drawn) else page.marks.corners[:1]
    return mapped(onto @ np.linalg.inv(scaling(page.marks.scale)), hull)


def _filled(outline: Floats, size: tuple[int, int]) -> Ink:
    mask = np.zeros(size[::-1], np.uint8)
    cv2.fillConvexPoly(mask, mapped(scaling(1 / STEP), outline).round().astype(np.int32), 1)
    return mask


def _burnt_out(glare: Ink, ink: Ink, other: Ink) -> Ink:
    """A white patch in which the drawing still shows is only well lit."""
    patches = np.asarray(cv2.connectedComponents(glare)[1], np.int32)
    shown, expected = (np.bincount(patches.ravel(), each.ravel()) for each in (ink, other))
    burnt = (shown < 0.8 * expected) | (shown < 500)
    burnt[0] = False
    return cv2.dilate(burnt[patches].view(np.uint8), np.ones((13, 13), np.uint8))


def _blurred(overlay: Overlay, inks: list[Ink]) -> Iterator[Ink]:
    """For each page, the squares where it has the other's drawing without its detail."""
    squares = overlay.old.shape[1] // CELL, overlay.old.shape[0] // CELL

    def mean(values: Floats) -> Floats:
        return cv2.resize(values, squares, interpolation=cv2.INTER_AREA)

    first, second = (cv2.GaussianBlur(ink.astype(np.float32), (0, 0), 1.5) for ink in inks)
    alike = mean(first * second) > 0.85 * np.sqrt(mean(first**2) * mean(second**2))
    details = []
    for ink in (overlay.old, overlay.new):
        edges = cv2.subtract(ink, cv2.blur(ink, (5, 5)))
        details.append(mean(cv2.multiply(edges, edges, dtype=cv2.CV_16U)).astype(float))
    for side in (0, 1):
        dull = (alike & (details[1 - side] > 10) & (details[side] < _DULL * details[1 - side])).view(np.uint8)
        near: Ink = cv2.dilate(dull, np.ones((3, 3), np.uint8))
        patches = np.asarray(cv2.connectedComponents(near)[1], np.int32)
        yield near & (np.bincount(patches.ravel(), dull.ravel()) >= _LEAST_SQUARES)[patches]
