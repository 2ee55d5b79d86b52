"""Two pictures of one place, shown as one."""

import cv2
import numpy as np

from designer.correlation.changes import Box
from drawings.comparing.plates.plate import PicturePlate, Pixels, Window, onto
from drawings.plans.composing.scheme import Scheme

_STRIPE = 3
"""Pixels."""
_PATCHES = 150
"""Along a page, in each of which the paper has one shade."""


class Paper:
    """The shade of a page's paper, from a picture of all that is in `box`. A photo's shadow is not ink."""

    def __init__(self, picture: Pixels, box: Box) -> None:
        self._shades: PicturePlate | None = None
        if np.median(picture[::8, ::8]) < 250:
            rows, columns = picture.shape[:2]
            size = max(_PATCHES * columns // max(rows, columns), 1), max(_PATCHES * rows // max(rows, columns), 1)
            few = cv2.resize(cv2.dilate(picture, np.ones((5, 5), np.uint8)), size, interpolation=cv2.INTER_AREA)
            shades = cv2.morphologyEx(few, cv2.MORPH_CLOSE, np.ones((5, 5), np.uint8))
            self._shades = PicturePlate(size, pixels=np.asarray(shades, np.uint8))
            self._to_page = np.linalg.inv(onto((box, size)))

    def whitened(self, picture: Pixels, window: Window) -> Pixels:
        if self._shades is None:
            return picture
        (shade,) = self._shades.draw_through(self._to_page, [window])
        return np.asarray(cv2.divide(picture, shade, scale=272), np.uint8)


def ink(picture: Pixels) -> Pixels:
    """How much of it each pixel has, by the darkest channel, so that yellow counts."""
    red, green, blue = cv2.split(picture)
    return np.asarray(255 - np.minimum(np.minimum(red, green), blue), np.uint8)


def blended(old: Pixels, new: Pixels, colours: Scheme) -> Pixels:
    """Ink that is in both is grey, and ink in only one has its colour. Whichever is dashed is also striped."""
    was, now = ink(old), ink(new)
    # A line that is drawn a little lighter, or a part of a pixel away, is still the same line.
    near = [cv2.GaussianBlur(each, (3, 3), 0) for each in (was, now)]
    lost, gained = (
        np.where(cv2.subtract(near[side], near[1 - side]) > near[side] // 2, own, 0).astype(np.uint8)
        for side, own in enumerate((was, now))
    )
    shared = cv2.subtract(cv2.max(was, now), cv2.max(lost, gained))
    rows, columns = (np.arange(count, dtype=np.int32) for count in was.shape)
    gaps = (rows[:, None] + columns) % (2 * _STRIPE) >= _STRIPE + 1
    darkness = np.dstack([cv2.convertScaleAbs(shared, alpha=0.68)] * 3)
    for only, style in ((lost, colours.removed), (gained, colours.new)):
        if style.dashed:
            only[gaps] //= 4
        tinted = np.dstack([cv2.convertScaleAbs(only, alpha=1 - part / 255) for part in style.rgb])
        darkness = np.asarray(cv2.add(darkness, tinted))
    return np.asarray(255 - darkness, np.uint8)
