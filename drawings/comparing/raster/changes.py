"""The ink gained and lost between two overlaid pages, gathered into changes."""

from dataclasses import dataclass

import cv2
import numpy as np

from drawings.comparing.raster.findings import Finding
from drawings.comparing.raster.ink import Floats, Ink, cut, gathered, pieces_of, points_of
from drawings.comparing.raster.overlay import Overlay

STRONG = 0.22
WEAK = 0.12
"""Darkness that the other page cannot account for, as a share of the darkest ink nearby."""
LEAST_MASS = 1.5
GAP = 24
"""Pixels. Differences closer than this are one change."""
_FAINT = 90
_NEARBY = 60
_LEAST_FAINT_MARK = 20
"""Pixels. Less than this, and that faint, is the grain of the paper."""
_MOST_PAIRS = 8


@dataclass(frozen=True, eq=False)
class _Spot:
    """Pixels, as x and y."""

    lost: Floats
    gained: Floats


def differences_in(overlay: Overlay) -> list[Finding]:
    lost, gained = _surplus(overlay.old, overlay.new), _surplus(overlay.new, overlay.old)
    points = np.vstack([lost, gained])
    spots = [_Spot(points[each[each < len(lost)]], points[each[each >= len(lost)]]) for each in gathered(points, GAP)]
    found = []
    arrivals = [spot for spot in spots if not len(spot.lost)]
    for spot in spots:
        if not len(spot.lost):
            continue
        if len(spot.gained):
            changed = Finding("changed", np.vstack([spot.lost, spot.gained]))
            found.append(_move(overlay, spot.lost, spot.gained) or changed)
            continue
        alike = [each for each in arrivals if np.abs(np.ptp(each.gained, axis=0) - np.ptp(spot.lost, axis=0)).max() < 9]
        for arrival in sorted(alike, key=lambda each: np.hypot(*(each.gained[0] - spot.lost[0])))[:_MOST_PAIRS]:
            if move := _move(overlay, spot.lost, arrival.gained):
                arrivals.remove(arrival)
                found.append(move)
                break
        else:
            found.append(Finding("removed", spot.lost))
    return found + [Finding("added", spot.gained) for spot in arrivals]


def faint_marks(overlay: Overlay) -> tuple[Floats, Floats]:
    """The pixels lost and gained in marks that stand on bare paper, and are too faint to be differences."""

    def marks(ink: Ink, other: Ink) -> Floats:
        near = cv2.dilate(other, np.ones((7, 7), np.uint8))
        # Ink may be three times as dark on one page, but the grain of the paper is no such ink.
        near = cv2.max(near, cv2.convertScaleAbs(np.maximum(near, grain := _grain(near)) - grain, alpha=3))
        points = points_of(cv2.subtract(ink, near) > int(WEAK * _FAINT))
        pieces = pieces_of(points, 1, 1)
        points = points[(np.bincount(pieces) >= _LEAST_FAINT_MARK // 3)[pieces]]
        # A line through a word shows only in pieces, between its letters.
        pieces = pieces_of(points, 4, GAP // 4)
        return np.asarray(points[(np.bincount(pieces) >= _LEAST_FAINT_MARK)[pieces]])

    return marks(overlay.old, overlay.new), marks(overlay.new, overlay.old)


def _grain(ink: Ink) -> np.uint8:
    """How dark bare paper gets."""
    sample = ink[::8, ::8]
    bare = sample[sample <= WEAK * _FAINT]
    return np.uint8(np.percentile(bare, 90) if len(bare) else 0)


def _surplus(ink: Ink, other: Ink) -> Floats:
    """The pixels of `ink` that `other` does not account for, allowing about half a pixel of misfit."""
    cover = cv2.addWeighted(other, 0.55, cv2.dilate(other, np.ones((3, 3), np.uint8)), 0.55, 0)
    excess = cv2.subtract(ink, cover)
    points = points_of(excess > int(WEAK * _FAINT))
    x, y = points.T
    darkest = cv2.dilate(cv2.max(ink, other), np.ones((9, 9), np.uint8))[y, x]
    share = excess[y, x] / np.maximum(darkest, _FAINT)
    points, share = points[share > WEAK], share[share > WEAK]
    pieces = pieces_of(points, 1, 1)
    return np.asarray(points[(np.bincount(pieces, share * (share > STRONG)) >= LEAST_MASS)[pieces]])


def _move(overlay: Overlay, lost: Floats, gained: Floats) -> Finding | None:
    shift = _shift(overlay, lost, gained)
    return None if shift is None else Finding("moved", np.vstack([lost, gained]), arrival=gained, shift=shift)


def _only(ink: Ink, points: Floats, corner: Floats, size: Floats) -> Ink:
    only = np.zeros(size[::-1], np.uint8)
    x, y = points[((points >= corner) & (points < corner + size)).all(axis=1)].T
    only[y - corner[1], x - corner[0]] = ink[y, x]
    return only


def _summit(before: float, peak: float, after: float) -> float:
    return float(after - before) / (2 * max(float(2 * peak - before - after), 1))


def _shift(overlay: Overlay, lost: Floats, gained: Floats) -> Floats | None:
    """How far the lost ink went, if it and the gained ink are the same marks."""
    low, size = lost.min(axis=0) - 2, np.ptp(lost, axis=0) + 5
    if min(len(lost), len(gained)) < 40 or size.prod() > 4_000_000:
        return None
    start = low + np.round(gained.mean(axis=0) - lost.mean(axis=0)).astype(int) - _NEARBY
    area, marks = _only(overlay.new, gained, start, size + 2 * _NEARBY), _only(overlay.old, lost, low, size)
    scores = cv2.matchTemplate(area, marks, cv2.TM_CCORR)
    x, y = cv2.minMaxLoc(scores)[3]
    if not (0 < x < 2 * _NEARBY and 0 < y < 2 * _NEARBY):
        return None
    shift = start - low + (x + _summit(*scores[y, x - 1 : x + 2]), y + _summit(*scores[y - 1 : y + 2, x]))
    marks = np.vstack([lost, gained - shift]).astype(int)
    low, size = marks.min(axis=0) - 8, np.ptp(marks, axis=0) + 17
    before, after = cut(overlay.old, low, size), cut(overlay.new, low + shift, size)
    near = np.zeros_like(before)
    near[tuple((marks - low).T[::-1])] = 1
    near = np.asarray(cv2.dilate(near, np.ones((7, 7), np.uint8)))
    wiped = cv2.max(cut(overlay.wiped, low, size), cut(overlay.wiped, low + shift, size))
    near[cv2.dilate(wiped, np.ones((3, 3), np.uint8)) > 0] = 0
    # Ink that stayed where it was, such as the wire under a symbol, is on both pages and need not travel.
    stayed = np.minimum(before, cut(overlay.new, low, size)), np.minimum(after, cut(overlay.old, low + shift, size))
    left = np.vstack([_surplus(before, np.maximum(after, stayed[0])), _surplus(after, np.maximum(before, stayed[1]))])
    return None if near[left[:, 1], left[:, 0]].any() else np.asarray(shift)
