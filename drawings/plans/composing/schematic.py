"""Where track lies on a schematic: level lines in their true order, with long empty stretches closed up."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import pairwise

import numpy as np

from designer.geometry.curves import Points, Reals
from designer.geometry.network import SAME_PLACE
from designer.model.chainage import runs
from designer.model.track import Course, Position
from designer.railway.design import Design
from drawings.plans.composing.straightening import Straightening

PITCH = 24.0
"""Millimetres between level tracks."""
_RAMP = 20.0
_ALONGSIDE = 15.0
_MOST_STRETCH = 2.0


def groups(design: Design) -> list[list[str]]:
    """Tracks that meet or run side by side, longest first. Each group is drawn by itself."""
    index, network = design.index, design.network
    meetings = [[port.track for side in junction.sides for port in side] for junction in network.junctions]
    meetings += [[diamond.first.track, diamond.second.track] for diamond in network.diamonds]
    for name in index.names:
        middle = index.point(Position(name, index.length(name) / 2))
        meetings.append([name, *(foot.position.track for foot in index.near(middle, _ALONGSIDE))])
    group = {name: frozenset([name]) for name in index.names}
    for names in meetings:
        merged = frozenset(member for name in names for member in group[name])
        group |= dict.fromkeys(merged, merged)
    return [
        sorted((name for name in index.names if name in members), key=lambda name: -index.length(name))
        for members in dict.fromkeys(group.values())
    ]


class Schematic:
    """One group of tracks, in millimetres. Each of `places` gets room. It is stretched to fill strips of `width`.

    `lifts` raises tracks, and `spread` opens out the tracks and close places.
    """

    def __init__(
        self,
        design: Design,
        tracks: list[str],
        places: Iterable[Position],
        width: float,
        lifts: Mapping[str, float],
        spread: float = 1.0,
    ) -> None:
        self.design, self.tracks, self._lifts, self._pitch = design, tracks, lifts, PITCH * spread
        self._spine = Straightening(design.index.tracks[tracks[0]], 1.0)
        ports = ([*junction.sides[0], *junction.sides[1]] for junction in design.network.junctions)
        self._junctions = [meeting for meeting in ports if meeting[0].track in tracks]
        self._knots = {track: self._projected(track) for track in tracks}
        along = [self._along(place) for place in (*places, *self.posts) if place.track in tracks]
        along += [self._along(ports[0].position) for ports in self._junctions]
        along += [float(end) for _, reach in self._knots.values() for end in (reach.min(), reach.max())]
        self._stations = np.unique(np.round(along, 3))
        gaps = np.diff(self._stations)
        room = np.minimum(spread * (np.minimum(gaps, 1) * 5 + 1.3 * np.sqrt(gaps)), 30)
        total = max(float(room.sum()), 1.0)
        self.columns: Reals = np.append(0, np.cumsum(room)) * min(
            math.ceil(total / width) * width / total, _MOST_STRETCH
        )
        self._heights = self._profiles()

    @cached_property
    def posts(self) -> dict[Position, float]:
        """The whole kilometres of the longest track, each with its chainage."""
        return {
            Position(self.tracks[0], run.start + km * 1000 - run.chainage): km * 1000.0
            for run in runs(self.design.index.tracks[self.tracks[0]])
            for km in range(math.ceil(run.chainage / 1000), math.floor(run.end_chainage / 1000) + 1)
        }

    def point(self, place: Position | Course) -> complex:
        x = self._x(Position(place.track, place.distance))
        return complex(x, np.interp(x, *self._heights[place.track]))

    def heading(self, place: Position | Course) -> int:
        """1 if a course, or Down from a position, runs to the right, and -1 if to the left."""
        before, after = (self._along(Position(place.track, place.distance + step)) for step in (-0.5, 0.5))
        return (1 if after >= before else -1) * (place.direction if isinstance(place, Course) else 1)

    def line(self, track: str, start: float, end: float) -> Points:
        """Part of a track, from left to right."""
        inner = [distance for distance in self._knots[track][0].tolist() if start < distance < end]
        reach = [self._x(Position(track, distance)) for distance in (start, *inner, end)]
        bends, heights = self._heights[track]
        xs = np.array([min(reach), *(x for x in bends if min(reach) < x < max(reach)), max(reach)])
        return np.asarray(xs + 1j * np.interp(xs, bends, heights))

    def _along(self, place: Position) -> float:
        return float(np.interp(place.distance, *self._knots[place.track]))

    def _x(self, place: Position) -> float:
        return float(np.interp(self._along(place), self._stations, self.columns))

    def _seen(self, track: str, distances: Reals) -> Points:
        return self._spine.forward(self.design.index.centrelines[track].at(distances)[0])

    def _projected(self, track: str) -> tuple[Reals, Reals]:
        """Distances on a track, and how far along the longest track each lies. One that turns away is unrolled."""
        length = self.design.index.length(track)
        meetings = [port.distance for ports in self._junctions for port in ports if port.track == track]
        distances = np.unique(np.round([*np.linspace(0, length, math.ceil(length / 100) + 1), *meetings], 3))
        along = self._seen(track, distances).real
        rates = np.diff(along) / np.diff(distances)
        if (rates > 0.5).all() or (rates < -0.5).all():
            return distances, along
        fixed = np.unique(meetings or [length / 2])
        knots = dict(zip(fixed.tolist(), self._seen(track, fixed).real.tolist(), strict=True))
        ways = np.where(np.interp(fixed, (distances[:-1] + distances[1:]) / 2, rates) < 0, -1, 1)
        for way, (first, second) in zip(ways, pairwise(fixed.tolist()), strict=False):
            if abs(knots[second] - knots[first]) < 0.3 * (second - first):
                knots[(first + second) / 2] = knots[first] + way * (second - first) / 2
        knots.setdefault(0.0, knots[fixed[0]] - ways[0] * fixed[0])
        knots.setdefault(length, knots[fixed[-1]] + ways[-1] * (length - fixed[-1]))
        return np.array(sorted(knots)), np.array([knots[distance] for distance in sorted(knots)])

    def _levels(self, tracks: list[str]) -> dict[str, float]:
        """Outward from the longest track, each takes the first level beyond those that it runs beside."""
        offsets = {t: float(np.median(self._seen(t, np.linspace(0, self._knots[t][0][-1], 9)).imag)) for t in tracks}
        spans = {t: (self._knots[t][1].min(), self._knots[t][1].max()) for t in tracks}
        levels = {self.tracks[0]: 0}
        for track in sorted(set(tracks) - set(levels), key=lambda track: (abs(offsets[track]), track)):
            side, (low, high) = 1 if offsets[track] >= 0 else -1, spans[track]
            beside = [side * n for t, n in levels.items() if min(high, spans[t][1]) - max(low, spans[t][0]) > 1]
            levels[track] = side * (max([-1, *beside]) + 1)
        return {track: level * self._pitch + self._lifts.get(track, 0.0) for track, level in levels.items()}

    def _profiles(self) -> dict[str, tuple[list[float], list[float]]]:
        """For each track, x and y wherever it bends. A crossover is one diagonal."""
        network, index = self.design.network, self.design.index
        hosts = {self.tracks[0], *(turnout.toe.track for turnout in network.turnouts)}
        links = [
            crossover
            for crossover in network.crossovers
            if crossover.ends[0].toe.track in self.tracks and hosts.isdisjoint(g.start.track for g in crossover.link)
        ]
        linking = {leg.start.track for crossover in links for leg in crossover.link}
        levels = self._levels([track for track in self.tracks if track not in linking])
        heights: dict[str, tuple[list[float], list[float]]] = {}

        def height(place: Position) -> float:
            known = heights.get(place.track)
            return float(np.interp(self._x(place), *known)) if known else levels[place.track]

        def at_end(port: Course) -> bool:
            return not SAME_PLACE < port.distance < index.length(port.track) - SAME_PLACE

        for track in (track for track in self.tracks if track in levels):
            xs = [self._x(Position(track, distance)) for distance in self._knots[track][0].tolist()]
            low, high = min(xs), max(xs)
            ramp, bends = min(_RAMP, (high - low) / 2), {low: levels[track], high: levels[track]}
            for ports in self._junctions:
                level = [port for port in ports if port.track in levels]
                own = next((port for port in level if port.track == track), None)
                if own is None:
                    continue
                host = min(level, key=lambda p: (at_end(p), p in network.branching, self.tracks.index(p.track)))
                if host.track != track:
                    x = self._x(own.position)
                    bends = {at: y for at, y in bends.items() if abs(at - x) > 0.1} | {x: height(host.position)}
                    bends |= {at: levels[track] for at in (x - ramp, x + ramp) if low < at < high and at not in bends}
            heights[track] = (sorted(bends), [bends[x] for x in sorted(bends)])
        for crossover in links:
            ends = sorted((self._x(end.toe), height(end.toe)) for end in crossover.ends)
            for leg in crossover.link:
                heights[leg.start.track] = ([x for x, _ in ends], [y for _, y in ends])
        return heights
