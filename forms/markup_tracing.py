"""Outlines of ink: what only the old page drew, and a page that has to be redrawn as DXF."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from designer.errors import InputError
from drawings.comparing.blending import Paper, ink
from drawings.comparing.overlay import Frame, Page
from drawings.comparing.plates.plate import Pixels, Plate, Window, window_of
from drawings.comparing.review import Entry

Outline = NDArray[np.complex128]
"""In the page's pixels."""
_FINEST = 4.0
_MOST_PIXELS = 16e6
_HUES = 6


def gone_from(page: Page) -> list[Entry]:
    """The changes whose old ink is worth showing. Old words would only spoil the new, and the legend gives them."""
    return [
        each
        for each in page.found
        if isinstance(each, Entry)
        and not each.change.fate
        and (each.change.kind in ("removed", "moved") or (each.change.kind == "changed" and not each.change.old))
    ]


def old_outlines(frame: Frame, entries: Sequence[Entry]) -> list[list[Outline]]:
    """For each change, the ink in its cloud that only the old page has."""
    boxes = [(a - 2, b - 2, c + 2, d + 2) for a, b, c, d in map(frame.box, entries)]
    area = sum((c - a) * (d - b) for a, b, c, d in boxes)
    scale = min(_FINEST, (_MOST_PIXELS / max(area, 1)) ** 0.5)
    windows = [window_of(box, scale) for box in boxes]
    try:
        drawn = frame.draw(windows)
    except InputError:
        return []
    reach = np.ones((2 * max(round(scale * 2), 1) + 1,) * 2, np.uint8)
    return [
        list(_outlines((_above_paper(old) > 90) & (cv2.dilate(_above_paper(new), reach) < 60), window))
        for (old, new), window in zip(drawn, windows, strict=True)
    ]


def _above_paper(picture: Pixels) -> Pixels:
    """Its ink. A small part of a photo has one shade of paper, which shows round its rim."""
    inked = ink(picture)
    paper = float(np.percentile(np.concatenate([inked[0], inked[-1], inked[:, 0], inked[:, -1]]), 25))
    return np.asarray(np.clip((inked - paper) * 255 / max(255 - paper, 1), 0, 255), np.uint8)


def traced(plate: Plate) -> Iterator[tuple[tuple[int, int, int] | None, Outline]]:
    """All its ink, each outline with its colour unless that is black or grey."""
    window = window_of(plate.box, min(1.0, (4 * _MOST_PIXELS / (plate.size[0] * plate.size[1])) ** 0.5))
    (drawn,) = plate.draw([window])
    picture = Paper(drawn, plate.box).whitened(drawn, window)
    inked = cv2.threshold(ink(picture), 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)[1] > 0
    hue, saturation, value = cv2.split(cv2.cvtColor(picture, cv2.COLOR_RGB2HSV))
    coloured = inked & (saturation > 100) & (value > 70)
    yield from ((None, outline) for outline in _outlines(inked & ~coloured, window))
    sectors = (hue + 90 // _HUES) // (180 // _HUES) % _HUES
    for sector in np.unique(sectors[coloured]):
        mask = coloured & (sectors == sector)
        red, green, blue = map(int, np.median(picture[mask], axis=0))
        yield from (((red, green, blue), outline) for outline in _outlines(mask, window))


def _outlines(mask: NDArray[np.bool_], window: Window) -> Iterator[Outline]:
    (left, top, right, bottom), (across, down) = window
    pixels: Pixels = mask.astype(np.uint8)
    for contour in cv2.findContours(pixels, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
        if len(contour) > 4:
            x, y = cv2.approxPolyDP(contour, 0.7, True)[:, 0].T + 0.5
            yield left + x * (right - left) / across + 1j * (top + y * (bottom - top) / down)
