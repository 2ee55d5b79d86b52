"""The true toe of a turnout, where its branch was drawn from somewhere else.

A branch may start on a lead that it shares with the through track, at the intersection point, or at the last long
bearer. A shared lead is measured. For the other two, a points item says where the toe is; without one it is a guess.
"""

import cmath
import math
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from designer.geometry.junctions import NEAR_MISS, Junction
from designer.geometry.network import Network, Turnout, corrected
from designer.geometry.trackwork import Doubled, beside, with_branch, without_port
from designer.model.track import Course, Position
from designer.model.turnout_sizes import NOMINAL

_COINCIDENT = 0.002
_SHORTEST_LEAD, _LONGEST_LEAD = 2.5, 2000.0
_STOCK_RAIL = 10.0
"""Points this little way before the curve of their branch are at the toe, which the curve need not reach."""
_FLATTEST, _STEEPEST = 1 / 30, 1 / 4
"""The angles of turnouts."""
_LAST_BEARER = 3.2
"""The furthest that a branch lies from the through track at its last long bearer."""
_BUFFER_REACH = 10.0
_AT = 2.0


class Unsure(NamedTuple):
    """A toe that the drawing does not fix. `leg` leaves it, and `back` is how much further back it may really be.

    `drawn` says whether the branch reaches the through track at all.
    """

    leg: Course
    back: float
    drawn: bool


def toe_to_intersection(angle: float) -> float:
    """For the tightest turnout in the catalogue that has about this angle."""
    size = min(NOMINAL.values(), key=lambda size: (round(abs(size.angle - angle), 4), size.radius))
    return size.radius * math.tan(angle / 2)


def _angle(network: Network, one: Course, other: Course) -> float:
    return abs(cmath.phase(network.index.pose(one).tangent / network.index.pose(other).tangent))


@lru_cache(maxsize=4)
def _shared_leads(network: Network) -> dict[Turnout, float]:
    """How far the legs of each turnout run on top of each other."""

    def together(turnout: Turnout, distance: float) -> bool:
        one, other = (network.index.point(network.advanced(leg, distance)) for leg in turnout.legs)
        return abs(one - other) <= _COINCIDENT

    found = {}
    for turnout in (turnout for turnout in network.turnouts if together(turnout, _SHORTEST_LEAD)):
        shared = 0.0
        for seam in sorted({seam for leg in turnout.legs for seam in _seams(network, leg)}):
            if not all(together(turnout, shared + (seam - shared) * step / 4) for step in (1, 2, 3, 4)):
                break
            shared = seam
        if shared >= _SHORTEST_LEAD and all(_is_plain(network, leg, shared) for leg in turnout.legs):
            found[turnout] = shared
    return found


def _seams(network: Network, start: Course) -> list[float]:
    """How far ahead each element ends."""
    return [
        round(leg.to(seam), 6)
        for leg in network.line(start, _LONGEST_LEAD, leaving=True)
        for seam in (0.0, *accumulate(each.length for each in network.index.tracks[leg.start.track].elements))
        if leg.holds(Position(leg.start.track, seam))
    ]


def _is_plain(network: Network, start: Course, length: float) -> bool:
    """Whether the line goes on for more than that far, with no turnout in it."""
    *passed, last = network.line(start, length + 0.01, leaving=True)
    turnouts = (network.trailed_by(leg) or len(network.exits[leg.arrival]) > 1 for leg in passed)
    return last.total > length and not any(turnouts)


@lru_cache(maxsize=4)
def _angled(network: Network) -> dict[Turnout, float]:
    """The turnouts whose legs part at an angle, as they do at an intersection point, with their usual lead."""
    angles = {turnout: _angle(network, *turnout.legs) for turnout in network.turnouts}
    return {turnout: toe_to_intersection(angle) for turnout, angle in angles.items() if angle >= _FLATTEST}


@lru_cache(maxsize=4)
def _stopping_short(network: Network) -> dict[Course, tuple[Course, float]]:
    """The loose ends that aim into a track close by: the way back along that, and the usual distance to the toe."""
    found, index = {}, network.index
    for end in network.loose_ends:
        feet = index.near(index.point(end), _LAST_BEARER, apart_from=end.position)
        feet = [foot for foot in feet if not network.doubling(foot.position)]
        if not feet or feet[0].gap <= NEAR_MISS or abs(feet[0].offset.real) > 0.05:
            continue
        through = beside(index, end, feet[0].position.track)
        if abs(through.distance - feet[0].position.distance) > 1:
            continue
        pose = index.pose(through)
        side = math.copysign(1, ((index.point(end) - pose.point) / pose.tangent).imag)
        angle = side * cmath.phase(index.pose(end).tangent / pose.tangent)
        if _FLATTEST <= angle <= _STEEPEST:
            found[end] = through.turned(), feet[0].gap / math.tan(angle) + toe_to_intersection(angle)
    return found


class _Corrections:
    """`points` and `stops` are where the points items and the buffer stops stand."""

    def __init__(self, network: Network, points: tuple[Position, ...], stops: tuple[Position, ...]) -> None:
        self.network, self.index, self.stops = network, network.index, stops
        self.points = self.index.points(points).tolist() if points else []
        self.junctions: list[Junction] = list(network.junctions)
        self.leads, self.doubled = dict(network.leads), list(network.work.doubled)
        self.unsure: list[Unsure] = []

    def result(self) -> Network:
        work = self.network.work._replace(
            junctions=tuple(self.junctions), leads=tuple(self.leads.items()), doubled=tuple(self.doubled)
        )
        return corrected(self.network, work)

    def said(self, start: Course, least: float, most: float) -> float | None:
        """How far ahead a points item stands, if one does within these distances and is at no other toe."""
        origin = self.index.point(start)
        for point in (point for point in self.points if abs(point - origin) <= most + _AT):
            others = (self.index.point(turnout.toe) for turnout in self.network.turnouts)
            if any(abs(toe - point) <= _AT < abs(toe - origin) for toe in others):
                continue
            for leg in self.network.line(start, most + _AT, leaving=True):
                distance, offset = self.index.centrelines[leg.start.track].foot(point)
                on_it = leg.holds(Position(leg.start.track, distance)) and abs(offset) < NEAR_MISS
                if on_it and least - 0.001 <= leg.to(distance) <= most + 0.001:
                    return round(leg.to(distance), 6)
        return None

    def share(self, turnout: Turnout, shared: float) -> None:
        angle = _angle(self.network, *(self.network.advanced(leg, shared + 0.01) for leg in turnout.legs))
        lead = 2 * toe_to_intersection(angle) if angle >= _FLATTEST else _STOCK_RAIL
        said = self.said(turnout.through, shared - lead, shared)
        # A line from the toe to the intersection point, and then off at an angle, already starts at the toe.
        length = said if said is not None else 0.0 if angle >= _FLATTEST and shared <= lead else shared
        if length < _AT:
            return
        through, branch = (self.network.advanced(leg, length) for leg in turnout.legs)
        self.junctions = with_branch(self.index, without_port(self.junctions, turnout.branch), through, branch)
        for host in self.network.line(turnout.through, length, leaving=True):
            for own in self.network.line(turnout.branch, length, leaving=True):
                near, far = max(host.travelled, own.travelled), min(host.total, own.total)
                if far - near > 0.001:
                    (low, first), (high, last) = sorted((own.at(along), host.at(along)) for along in (near, far))
                    self.doubled.append(Doubled(own.start.track, low, high, host.start.track, first, last))

    def lengthen(self, leg: Course, back: Course, length: float) -> bool:
        """Puts the toe of a leg that far back along the through track, if that is plain track."""
        if not _is_plain(self.network, back, length):
            return False
        toe = self.network.advanced(back, length).turned()
        self.junctions = with_branch(self.index, without_port(self.junctions, leg), toe, leg)
        self.leads[leg] = length
        return True

    def from_intersection(self, turnout: Turnout, usual: float) -> None:
        for back in self.network.exits[turnout.through][:1]:
            said = self.said(back, usual * 0.4, usual * 2)
            if said is None or not self.lengthen(turnout.branch, back, said):
                self.unsure.append(Unsure(turnout.branch, usual, drawn=True))

    def from_last_bearer(self, end: Course, back: Course, usual: float) -> None:
        if any(stop.track == end.track and abs(stop.distance - end.distance) <= _BUFFER_REACH for stop in self.stops):
            return
        said = self.said(back, usual * 0.7, usual * 1.5)
        if self.lengthen(end, back, usual if said is None else said) and said is None:
            self.unsure.append(Unsure(end, 0.0, drawn=False))


def with_true_toes(
    network: Network, points: tuple[Position, ...], stops: tuple[Position, ...]
) -> tuple[Network, tuple[Unsure, ...]]:
    if shared := _shared_leads(network):
        corrections = _Corrections(network, points, stops)
        for turnout, length in shared.items():
            corrections.share(turnout, length)
        network = corrections.result()
    if not (_angled(network) or _stopping_short(network)):
        return network, ()
    corrections = _Corrections(network, points, stops)
    for turnout, usual in _angled(network).items():
        corrections.from_intersection(turnout, usual)
    for end, (back, usual) in _stopping_short(network).items():
        corrections.from_last_bearer(end, back, usual)
    return corrections.result(), tuple(corrections.unsure)
