"""Where a run of track changes its heading at once, or on an arc so tight that it might as well."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from designer.geometry.curves import sharpest_curvature, wrapped
from designer.geometry.junctions import STEEPEST, TOLERANCE
from designer.geometry.network import Network, Turnout
from designer.geometry.runs import Run, runs
from designer.model.track import Line, Position

SLIGHTEST = 0.002
"""Radians. Less than this is rounding."""
_PAST_THE_TOE = 1.0
_ONE_PLACE = 0.05


class Corner(NamedTuple):
    """`station` is how far along its run it is. `radius` is 0, unless it is a curve.

    `spread` is the length of track, about that station, of one that is added up from several.
    """

    position: Position
    degrees: float
    station: float
    radius: float = 0.0
    spread: float = 0.0


def leaving_angle(network: Network, turnout: Turnout) -> float:
    """Between its legs, just past the toe, in radians."""
    one, other = (network.index.pose(network.advanced(leg, _PAST_THE_TOE)).heading for leg in turnout.legs)
    return abs(wrapped(one - other))


def has_curves(network: Network, run: Run) -> bool:
    tracks = {leg.start.track for leg in run.legs}
    return any(not isinstance(each, Line) for name in tracks for each in network.index.tracks[name].elements)


def corners(network: Network, tightest: float = 0.0) -> dict[Run, list[Corner]]:
    """In order along each run that has any, with its arcs of a radius under `tightest`.

    One that is too steep to connect at all is a near miss, and is left out.
    """
    lines, found = runs(network), dict[Run, dict[tuple[int, bool], Corner]]()
    for position, turn, radius in (*_within_tracks(network, tightest), *_between_tracks(network)):
        if turn > SLIGHTEST and (radius or turn <= STEEPEST):
            corner = Corner(position, round(math.degrees(turn), 3), lines.station(position), radius)
            # Dual gauge draws one corner twice.
            found.setdefault(lines.at(position), {}).setdefault(
                (round(corner.station / _ONE_PLACE), not radius), corner
            )
    return {run: sorted(own.values(), key=lambda corner: corner.station) for run, own in found.items()}


_Turns = Iterator[tuple[Position, float, float]]


def _within_tracks(network: Network, tightest: float) -> _Turns:
    for name, line in network.index.centrelines.items():
        for distance, gap, turn in line.seams():
            if abs(turn) > SLIGHTEST and gap <= TOLERANCE:
                yield Position(name, distance), abs(wrapped(turn)), 0.0
        elements = network.index.tracks[name].elements
        for element, end in zip(elements, accumulate(each.length for each in elements), strict=True):
            if (curvature := sharpest_curvature(element)) and (radius := round(1 / curvature, 3)) < tightest:
                yield Position(name, end - element.length / 2), curvature * element.length, radius


def _between_tracks(network: Network) -> _Turns:
    for run in runs(network).all:
        for leg, onward in pairwise(run.legs):
            if leg.arrival.position != onward.start.position:
                arriving, leaving = network.index.pose(leg.arrival.turned()), network.index.pose(onward.start)
                yield onward.start.position, abs(wrapped(leaving.heading - arriving.heading)), 0.0
