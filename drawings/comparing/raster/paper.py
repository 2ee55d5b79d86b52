"""Where the sheet lies in a picture, how it is lit, and so what is ink."""

from dataclasses import dataclass

import cv2
import numpy as np

from drawings.comparing.raster.ink import Floats, Ink, enlarged

STEP = 4
"""Pixels of the page to one of the maps of light."""
_FAINTEST = 40
_EDGE = 0.1
"""A step in brightness, as a logarithm, that is too sudden for the edge of a soft shadow."""
_DEEPEST_SHADOW = 0.25


@dataclass(frozen=True, eq=False)
class Paper:
    """Maps, smaller than the page by `STEP`. `light` is what bare paper would show, and the others are masks."""

    light: Ink
    sheet: Ink
    glare: Ink


def positive(pixels: Ink) -> Ink:
    """Dark ink on light paper, even from a blueprint or a negative."""
    small = _small(pixels)
    if np.median(small) > 128:
        return pixels
    ground = cv2.medianBlur(small, 15)
    lighter, darker = (cv2.subtract(small, ground) > 20).sum(), (cv2.subtract(ground, small) > 20).sum()
    return 255 - pixels if lighter > 3 * darker else pixels


def unmarked(pixels: Ink) -> Ink:
    """The picture, made small, with its strokes filled in from the paper beside them."""
    small = cv2.blur(_small(pixels), (3, 3))
    reach = max(max(small.shape[:2]) // 100, 6)
    padded = cv2.copyMakeBorder(small, reach, reach, reach, reach, cv2.BORDER_REPLICATE)
    closed = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, np.ones((2 * reach + 1,) * 2, np.uint8))
    return np.maximum(closed[reach:-reach, reach:-reach], 1)


def paper_of(pixels: Ink) -> Paper:
    """Sharp edges cut the picture into regions. The largest light one is paper, and shadows on it are soft."""
    light = unmarked(pixels)
    steps = cv2.morphologyEx(np.log(light + np.float32(20)), cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
    count, found = cv2.connectedComponents((steps < _EDGE).view(np.uint8), connectivity=4)
    regions = np.asarray(found, np.int32)
    if count < 2:
        return Paper(light, np.ones_like(light), np.zeros_like(light))
    areas = np.maximum(np.bincount(regions.ravel()), 1)
    brightness = np.bincount(regions.ravel(), light.ravel()) / areas
    main = 1 + int(np.argmax((areas * brightness**3)[1:]))
    # A hard shadow is told from a desk or a filled shape by the marks on it.
    marked = np.bincount(regions.ravel(), (_small(pixels) < 0.75 * light).ravel()) / areas
    bare = (areas > light.size / 100) & (marked > 0.005) & (marked < 0.25) & (brightness > 0.3 * brightness[main])
    beside = cv2.dilate((regions == main).view(np.uint8), np.ones((15, 15), np.uint8))
    bare &= np.bincount(regions.ravel(), beside.ravel()) > 0
    bare[[0, main]] = False, True
    paper = bare[regions]
    sheet = np.zeros_like(light)
    cv2.fillConvexPoly(sheet, cv2.convexHull(np.asarray(cv2.findNonZero(paper.view(np.uint8)))), 1)
    sheet = cv2.erode(sheet, np.ones((3, 3), np.uint8)) if sheet.sum() > 1000 else sheet
    usual = float(np.median(light[paper]))
    light = np.maximum(light, int(_DEEPEST_SHADOW * usual))
    return Paper(_over_fills(light, paper, sheet), sheet, _glare(light, sheet, usual))


def ink_of(pixels: Ink, paper: Paper) -> Ink:
    ink = 255 - cv2.divide(pixels, enlarged(paper.light, pixels), scale=255)
    ink[enlarged(paper.sheet * 255, pixels) < 128] = 0
    sample = ink[::3, ::3]
    marks = sample[sample > _FAINTEST]
    darkest = max(float(np.percentile(marks, 90)), 100) if marks.size else 255
    on_sheet = sample[enlarged(paper.sheet, sample) > 0]
    grain = min(float(np.median(on_sheet)) * 2, 30) if on_sheet.size else 0
    return cv2.LUT(ink, ((np.arange(256) - grain) * 255 / (darkest - grain)).clip(0, 255).astype(np.uint8))


def _small(pixels: Ink) -> Ink:
    height, width = pixels.shape[:2]
    return cv2.resize(pixels, (max(width // STEP, 1), max(height // STEP, 1)), interpolation=cv2.INTER_AREA)


def _over_fills(light: Ink, paper: Floats, sheet: Ink) -> Ink:
    """Carries the paper's brightness across filled shapes, which would otherwise pass for shadow."""
    others = (~paper & (sheet > 0)).view(np.uint8)
    shapes = cv2.morphologyEx(others, cv2.MORPH_OPEN, np.ones((7, 7), np.uint8))
    if not shapes.any():
        return light
    shapes = cv2.dilate(shapes, np.ones((5, 5), np.uint8))
    clear = paper & (shapes == 0)
    if not clear.any():
        return light
    _, nearest = cv2.distanceTransformWithLabels(
        (~clear).view(np.uint8), cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL
    )
    return np.where(shapes > 0, np.maximum(light[clear][np.asarray(nearest, int) - 1], light), light)


def _glare(light: Ink, sheet: Ink, usual: float) -> Ink:
    """Patches burnt out to white, on paper that is otherwise well short of it."""
    burnt = ((light >= 254) & (sheet > 0) & (usual < 242)).view(np.uint8)
    return cv2.morphologyEx(burnt, cv2.MORPH_OPEN, np.ones((7, 7), np.uint8))
