"""Two pictures that were rendered in one way, where no difference is a scanner's noise."""

import cv2
import numpy as np

from drawings.comparing.raster.ink import Floats, Ink, points_of
from drawings.comparing.raster.page import ScannedPage

ROUNDING = 8
"""Levels, of 255, by which saving a picture again may alter a pixel."""
_SQUARE = 32


def identical(old: ScannedPage, new: ScannedPage) -> bool:
    return old.pixels.shape == new.pixels.shape and not _apart(old, new).any()


def exact_differences(old: ScannedPage, new: ScannedPage) -> Floats | None:
    """The pixels that differ. None unless most squares with anything drawn in them are the same to the last bit."""
    if old.pixels.shape != new.pixels.shape:
        return None
    apart = _apart(old, new)
    drawn = _most(old.pixels) - (255 - _most(255 - old.pixels)) > 60
    if 2 * (drawn & (_most(apart) == 0)).sum() <= drawn.sum():
        return None
    return points_of(apart > ROUNDING)


def _apart(old: ScannedPage, new: ScannedPage) -> Ink:
    if old.colour is None and new.colour is None:
        return cv2.absdiff(old.pixels, new.pixels)
    first, second = ([each.pixels] * 3 if each.colour is None else cv2.split(each.colour) for each in (old, new))
    return np.asarray(np.maximum.reduce([cv2.absdiff(*pair) for pair in zip(first, second, strict=True)]))


def _most(values: Ink) -> Ink:
    """In each square."""
    return cv2.dilate(values, np.ones((_SQUARE, _SQUARE), np.uint8), anchor=(0, 0))[::_SQUARE, ::_SQUARE]
