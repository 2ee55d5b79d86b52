"""Where corners and short arcs add up, within a few metres, to a turn that is too tight."""

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from designer.geometry.corners import Corner
from designer.geometry.curves import Reals, end_of, wrapped
from designer.geometry.junctions import STEEPEST, TOLERANCE
from designer.geometry.network import Network
from designer.geometry.runs import Run, runs
from designer.model.track import Line, Position

SHORT = 10.0
"""Turns are added up over this length of track, at most."""
_LASTING = 3.0
"""A turn counts only as far as it shows between this much track on each side. The jitter of a tracing does not."""
_AT_ONCE = 1.0
"""A bend that is no longer than this is a corner."""
_NO_TURN = 1e-5


class _Turn(NamedTuple):
    """At a place, or over a short element. `angle` is in radians, to the left."""

    first: float
    last: float
    angle: float


class _Window(NamedTuple):
    first: float
    last: float
    degrees: float
    radius: float


def bends(network: Network, tightest: float, least: float) -> dict[Run, list[Corner]]:
    """In order along each run that has any: turns of over `least` degrees, on a radius under `tightest`."""
    within = {name: np.array(list(_within(network, name))).reshape(-1, 3) for name in network.index.tracks}
    found = {}
    for run in runs(network).all:
        turns = sorted(_along(network, run, within))
        if len(turns) > 1 and (windows := sorted(_tight(np.array(turns), tightest, least))):
            found[run] = [_bend(run, group) for group in _overlapping(windows)]
    return found


def _within(network: Network, name: str) -> Iterator[_Turn]:
    for distance, gap, turn in network.index.centrelines[name].seams():
        if abs(turn) > _NO_TURN and gap <= TOLERANCE:
            yield _Turn(distance, distance, wrapped(turn))
    elements = network.index.tracks[name].elements
    for element, end in zip(elements, accumulate(each.length for each in elements), strict=True):
        if element.length <= SHORT and not isinstance(element, Line):
            yield _Turn(end - element.length, end, wrapped(end_of(element).heading - element.heading))


def _along(network: Network, run: Run, within: dict[str, Reals]) -> Iterator[_Turn]:
    """By station. A corner that is too steep to connect at all is a near miss, and is left out."""
    found: dict[tuple[str, float, float], _Turn] = {}
    for number, leg in enumerate(run.legs):
        own, (low, high) = within[leg.start.track], sorted((leg.start.distance, leg.end))
        middles = (own[:, 0] + own[:, 1]) / 2
        for first, last, angle in own[(low <= middles) & (middles <= high)].tolist():
            near, far = sorted((leg.to(first), leg.to(last)))
            found[leg.start.track, first, last] = _Turn(near, far, angle * leg.start.direction)
        if number and (arrival := run.legs[number - 1].arrival).position != leg.start.position:
            angle = wrapped(network.index.pose(leg.start).heading - network.index.pose(arrival.turned()).heading)
            found["", leg.travelled, leg.travelled] = _Turn(leg.travelled, leg.travelled, angle)
    return (turn for turn in found.values() if _NO_TURN < abs(turn.angle) <= STEEPEST)


def _tight(turns: Reals, tightest: float, least: float) -> Iterator[_Window]:
    """Each series of two or more turns, within `SHORT`, that is too tight."""
    firsts, lasts, angles = turns.T
    headings = np.concatenate(([0.0], np.cumsum(angles)))
    places = np.concatenate(([firsts[0] - 2 * _LASTING], np.sort(firsts + lasts) / 2, [lasts.max() + 2 * _LASTING]))
    offsets = np.concatenate(([0.0], np.cumsum(headings * np.diff(places))))

    def mean_heading(starts: Reals) -> Reals:
        return (np.interp(starts + _LASTING, places, offsets) - np.interp(starts, places, offsets)) / _LASTING

    before, after = mean_heading(firsts - _LASTING), mean_heading(lasts)
    # Where chords stand for a curve, half of the corner at each end belongs to the chord outside it.
    outside = np.where(firsts == lasts, angles / 2, 0.0)
    one = np.arange(len(angles))
    for more in range(1, len(angles)):
        one = one[one + more < len(angles)]
        one = one[lasts[one + more] - firsts[one] <= SHORT]
        if not len(one):
            return
        other = one + more
        summed = headings[other + 1] - headings[one]
        hand = np.sign(summed)
        turn = np.minimum(abs(summed), hand * (after[other] - before[one]))
        inside = turn - np.maximum(hand * outside[one], 0) - np.maximum(hand * outside[other], 0)
        degrees = np.degrees(turn).round(3)
        radius = ((lasts[other] - firsts[one]) / np.maximum(inside, _NO_TURN)).round(1)
        windows = np.column_stack((firsts[one], lasts[other], degrees, radius))
        yield from (_Window(*each) for each in windows[(degrees > least) & (radius < tightest)].tolist())


def _overlapping(windows: list[_Window]) -> list[list[_Window]]:
    groups: list[list[_Window]] = []
    reach = -math.inf
    for window in windows:
        if window.first > reach:
            groups.append([])
        groups[-1].append(window)
        reach = max(reach, window.last)
    return groups


def _bend(run: Run, group: list[_Window]) -> Corner:
    first, last = group[0].first, max(window.last for window in group)
    sharpest = max(group, key=lambda window: (round(window.degrees, 1), -window.radius))
    middle = min(max((first + last) / 2, 0.0), run.length)
    leg = next(leg for leg in run.legs if leg.total >= middle)
    tightest = min(window.radius for window in group if 2 * window.degrees > sharpest.degrees)
    radius = max(tightest, 1.0) if sharpest.last - sharpest.first > _AT_ONCE else 0.0
    return Corner(Position(leg.start.track, leg.at(middle)), sharpest.degrees, middle, radius, last - first)


def folded(singles: list[Corner], summed: list[Corner]) -> list[Corner]:
    """Of one run, with each place once: a bend stands for the corners in it, unless one of them is most of it."""

    def holds(bend: Corner, corner: Corner) -> bool:
        return abs(corner.station - bend.station) <= bend.spread / 2 + TOLERANCE

    kept = [bend for bend in summed if not any(holds(bend, c) and 2 * c.degrees > bend.degrees for c in singles)]
    apart = [corner for corner in singles if not any(holds(bend, corner) for bend in kept)]
    return sorted((*apart, *kept), key=lambda corner: corner.station)
