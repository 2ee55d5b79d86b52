"""The ink gained and lost between two overlaid pages, gathered into changes."""

from dataclasses import dataclass
from typing import Literal

import cv2
import numpy as np

from designer.correlation.changes import Change
from drawings.comparing.raster.ink import Floats, Ink, Matrix, mapped, shifting
from drawings.comparing.raster.overlay import LARGEST_SPECK, Overlay

STRONG = 0.22
WEAK = 0.12
"""Darkness that the other page cannot account for, as a share of the darkest ink nearby."""
LEAST_MASS = 1.5
KEENER = (0.15, 0.18)
MOST_MARGINAL = 2
"""A keener limit than `STRONG` is used where it adds no more marks than this. More than that is the scanner's noise."""
GAP = 24
"""Pixels. Differences closer than this are one change."""
_FAINT = 90
_NEARBY = 60
_SPECK_SPREAD = 1.5
_BRIDGE = 5
_MOST_PAIRS = 8


@dataclass(frozen=True, eq=False)
class _Spot:
    """Pixels, as x and y."""

    lost: Floats
    gained: Floats


def changes_in(overlay: Overlay, to_file: Matrix) -> tuple[list[Change], int]:
    """The changes, with `to_file` applied to the new page's pixels, and how many pixels differ."""
    spots = [spot for spot in _spots(overlay) if not _is_speck(overlay, spot)]
    to_file = to_file @ overlay.to_new
    changes = []
    arrivals = [spot for spot in spots if not len(spot.lost)]
    for spot in spots:
        if not len(spot.lost):
            continue
        if len(spot.gained):
            shift = _shift(overlay, spot.lost, spot.gained)
            changes.append(_change("changed" if shift is None else "moved", spot, overlay, to_file, shift))
            continue
        alike = [each for each in arrivals if np.abs(np.ptp(each.gained, axis=0) - np.ptp(spot.lost, axis=0)).max() < 9]
        for arrival in sorted(alike, key=lambda each: np.hypot(*(each.gained[0] - spot.lost[0])))[:_MOST_PAIRS]:
            if (shift := _shift(overlay, spot.lost, arrival.gained)) is not None:
                arrivals.remove(arrival)
                changes.append(_change("moved", _Spot(spot.lost, arrival.gained), overlay, to_file, shift))
                break
        else:
            changes.append(_change("removed", spot, overlay, to_file))
    changes += [_change("added", spot, overlay, to_file) for spot in arrivals]
    down = np.sign(to_file[1, 1])
    changes.sort(key=lambda change: (down * change.at[1], change.at[0]))
    return changes, sum(len(spot.lost) + len(spot.gained) for spot in spots)


def _surplus(ink: Ink, other: Ink, keener: tuple[float, ...] = ()) -> Floats:
    """The pixels of `ink` that `other` does not account for, allowing about half a pixel of misfit."""
    cover = cv2.addWeighted(other, 0.55, cv2.dilate(other, np.ones((3, 3), np.uint8)), 0.55, 0)
    excess = cv2.subtract(ink, cover)
    found = cv2.findNonZero((excess > int(WEAK * _FAINT)).view(np.uint8))
    if found is None:
        return np.empty((0, 2), int)
    points: Floats = found.reshape(-1, 2)
    x, y = points.T
    darkest = cv2.dilate(cv2.max(ink, other), np.ones((9, 9), np.uint8))[y, x]
    share = excess[y, x] / np.maximum(darkest, _FAINT)
    points, share = points[share > WEAK], share[share > WEAK]
    pieces = _pieces(points, 1, 1)
    clear = np.bincount(pieces, share * (share > STRONG)) >= LEAST_MASS
    for limit in keener:
        kept = (clear | (np.bincount(pieces, share * (share > limit)) >= 1))[pieces]
        groups = _pieces(points[kept], 4, GAP // 4 + 1)
        if len(np.setdiff1d(groups, groups[clear[pieces[kept]]])) <= MOST_MARGINAL:
            return np.asarray(points[kept])
    return np.asarray(points[clear[pieces]])


def _pieces(points: Floats, cell: int, reach: int) -> Floats:
    """A number for each point, shared by those that touch on a grid once grown to `reach` cells."""
    if not len(points):
        return np.empty(0, int)
    x, y = ((points - points.min(axis=0)) // cell).T
    grid = np.zeros((y.max() + 1, x.max() + 1), np.uint8)
    grid[y, x] = 1
    return np.asarray(cv2.connectedComponents(cv2.dilate(grid, np.ones((reach, reach), np.uint8)))[1][y, x])


def _spots(overlay: Overlay) -> list[_Spot]:
    lost, gained = _surplus(overlay.old, overlay.new, KEENER), _surplus(overlay.new, overlay.old, KEENER)
    points = np.vstack([lost, gained])
    pieces = _pieces(points, 4, GAP // 4 + 1)
    order = np.argsort(pieces, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(pieces[order])) + 1)
    return [_Spot(points[each[each < len(lost)]], points[each[each >= len(lost)]]) for each in groups if len(each)]


def _is_speck(overlay: Overlay, spot: _Spot) -> bool:
    """A single round dot on a speckled page. One that bridges two strokes is kept, since it may make a 3 an 8."""
    if len(spot.lost) and len(spot.gained):
        return False
    points, other, side = (spot.lost, overlay.new, 0) if len(spot.lost) else (spot.gained, overlay.old, 1)
    if not overlay.specks[side] or len(points) > LARGEST_SPECK:
        return False
    if np.linalg.eigvalsh(np.cov(points.T, bias=True))[1] ** 0.5 > _SPECK_SPREAD:
        return False
    around = _cut(other, points.mean(axis=0) - _BRIDGE, np.full(2, 2 * _BRIDGE + 1))
    rays = np.exp(1j * np.pi * np.arange(16) / 8)[:, None] * np.arange(_BRIDGE + 1) + _BRIDGE * (1 + 1j)
    met = around[rays.imag.round().astype(int), rays.real.round().astype(int)].max(axis=1) > _FAINT
    return not (met[:8] & met[8:]).any()


def _cut(ink: Ink, corner: Floats, size: Floats) -> Ink:
    return cv2.warpAffine(ink, shifting(*-corner)[:2], (int(size[0]), int(size[1])))


def _only(ink: Ink, points: Floats, corner: Floats, size: Floats) -> Ink:
    cut = np.zeros(size[::-1], np.uint8)
    x, y = points[((points >= corner) & (points < corner + size)).all(axis=1)].T
    cut[y - corner[1], x - corner[0]] = ink[y, x]
    return cut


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
    before, after = _cut(overlay.old, low, size), _cut(overlay.new, low + shift, size)
    near = np.zeros_like(before)
    near[tuple((marks - low).T[::-1])] = 1
    near = np.asarray(cv2.dilate(near, np.ones((7, 7), np.uint8)))
    wiped = cv2.max(_cut(overlay.wiped, low, size), _cut(overlay.wiped, low + shift, size))
    near[cv2.dilate(wiped, np.ones((3, 3), np.uint8)) > 0] = 0
    # Ink that stayed where it was, such as the wire under a symbol, is on both pages and need not travel.
    stayed = np.minimum(before, _cut(overlay.new, low, size)), np.minimum(after, _cut(overlay.old, low + shift, size))
    left = np.vstack([_surplus(before, np.maximum(after, stayed[0])), _surplus(after, np.maximum(before, stayed[1]))])
    return None if near[left[:, 1], left[:, 0]].any() else np.asarray(shift)


def _change(
    kind: Literal["added", "removed", "moved", "changed"],
    spot: _Spot,
    overlay: Overlay,
    to_file: Matrix,
    shift: Floats | None = None,
) -> Change:
    """The box of a move takes in both places, and `at` is the new one."""
    points = np.vstack([spot.lost, spot.gained])
    low, high = np.sort(mapped(to_file, np.array([points.min(axis=0) - 3, points.max(axis=0) + 3])), axis=0).tolist()
    focus = points if shift is None else spot.gained
    x, y = mapped(to_file, (focus.min(axis=0) + focus.max(axis=0)) / 2).tolist()
    label = "Ink"
    for name, edge, ink in (("old", overlay.edges[0], spot.gained), ("new", overlay.edges[1], spot.lost)):
        hull = cv2.convexHull(ink.astype(np.float32)).reshape(-1, 2).tolist() if len(ink) else []
        if any(cv2.pointPolygonTest(edge.astype(np.float32), point, True) < -2 for point in hull):
            label = f"Ink beyond the edge of the {name} sheet"
    if shift is None:
        return Change(kind, label, (x, y), (low[0], low[1], high[0], high[1]))
    dx, dy = to_file[:2, :2] @ shift
    places = f"at {x - dx:.1f}, {y - dy:.1f}", f"at {x:.1f}, {y:.1f}"
    return Change(kind, label, (x, y), (low[0], low[1], high[0], high[1]), *places)
