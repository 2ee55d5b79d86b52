"""Lone dots on a speckled scan, set aside so that they are not each a change."""

import cv2
import numpy as np

from drawings.comparing.raster.ink import Floats, Ink

LARGEST_SPECK = 40
"""Pixels of area."""
_CLEAR = 16


def wipe_specks(ink: Ink, other: Ink, wiped: Ink) -> Floats:
    """Wipes lone dots that the other page lacks, if they are strewn all over, and marks them in `wiped`.

    Gives their middles, as x and y.
    """
    found, largest = [], 0.0
    near = cv2.dilate(other, np.ones((3, 3), np.uint8))
    # A darker cut parts a dot from a line beside it, and a lighter one catches faint dots.
    for level, cover in ((50, near), (120, other), (24, near)):
        marks = (ink > level).view(np.uint8)
        count, labels, stats, centres = cv2.connectedComponentsWithStats(marks)
        areas = stats[:, cv2.CC_STAT_AREA]
        columns, rows = centres[1:].round().astype(int).T
        lone = np.zeros(count, bool)
        lone[1:] = (areas[1:] <= LARGEST_SPECK) & (cover[rows, columns] < 40)
        if not largest:
            if not _strewn(marks, centres[lone], areas[lone]):
                return np.empty((0, 2))
            largest = 1.5 * float(np.percentile(areas[lone], 95)) + 2
        lone &= areas <= (largest / 2 if level > 50 else largest)
        inked = np.flatnonzero(marks.view(bool))
        found.append(centres[lone])
        marks.flat[inked] = lone[np.asarray(labels.flat[inked], int)]
        halo = np.flatnonzero(cv2.dilate(marks, np.ones((3, 3), np.uint8)).view(bool))
        ink.flat[halo] = np.minimum(ink.flat[halo], other.flat[halo])
        wiped.flat[halo] = 1
    return np.vstack(found)


def _strewn(marks: Ink, centres: Floats, areas: Floats) -> bool:
    """Whether dots lie on open paper all over the page, as full stops and dotted lines do not."""
    cells = {
        (6 * x // marks.shape[1], 6 * y // marks.shape[0])
        for (x, y), area in zip(centres.astype(int).tolist(), areas, strict=True)
        if marks[max(y - _CLEAR, 0) : y + _CLEAR, max(x - _CLEAR, 0) : x + _CLEAR].sum() <= area
    }
    return len(cells) >= 10
