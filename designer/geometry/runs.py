"""Runs of track from end to end, however many alignments each was drawn in."""

import math
from bisect import bisect_right
from dataclasses import dataclass

from designer.geometry.network import SAME_PLACE, Leg, Network, Turnout
from designer.geometry.trackwork import beside
from designer.model.track import Course, Position


@dataclass(frozen=True, eq=False)
class Run:
    """It carries on through turnouts, and ends where the track does or where it is the branch of one of its `parents`.

    `loose` are those of its ends that join nothing, each facing into it. It is named after its longest track.
    """

    name: str
    legs: tuple[Leg, ...]
    parents: tuple[Turnout, ...]
    loose: tuple[Course, ...]

    @property
    def length(self) -> float:
        return self.legs[-1].total


class Runs:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.all: list[Run] = []
        covered, names = set[Course](), set[str]()
        ports = [port for port, onward in network.exits.items() if not onward]
        # The last of these start any that are circles.
        for start in (*network.loose_ends, *network.branching, *ports, *network.exits):
            if start not in covered:
                legs = []
                for leg in network.line(start, math.inf, leaving=True):
                    if leg.start not in covered:
                        legs.append(leg._replace(before=None))
                        covered |= {leg.start, leg.arrival}
                self.all.append(self._run(tuple(legs), names))
        pieces = [(leg, run) for run in self.all for leg in run.legs]
        self._pieces: dict[str, tuple[list[float], list[tuple[Leg, Run]]]] = {}
        for leg, run in sorted(pieces, key=lambda piece: sorted((piece[0].start.distance, piece[0].end))):
            lows, found = self._pieces.setdefault(leg.start.track, ([], []))
            lows.append(min(leg.start.distance, leg.end))
            found.append((leg, run))

    def _run(self, legs: tuple[Leg, ...], names: set[str]) -> Run:
        lengths: dict[str, float] = {}
        for leg in legs:
            lengths[leg.start.track] = lengths.get(leg.start.track, 0.0) + leg.total - leg.travelled
        name = longest = max(sorted(lengths), key=lambda track: round(lengths[track], 3))
        while name in names:
            name = f"{longest} ({len(names) + 1})" if name == longest else f"{name}+"
        names.add(name)
        ends, network = (legs[0].start, legs[-1].arrival), self.network
        parents = tuple(network.branching[end] for end in ends if end in network.branching)
        loose = tuple(end for end in ends if end not in network.branching and not network.exits.get(end))
        return Run(name, legs, parents, loose)

    def piece(self, place: Position | Course) -> tuple[Leg, Run]:
        """The leg and the run that hold a position, or that a course leads along."""
        if part := self.network.doubling(place):
            course = place if isinstance(place, Course) else Course(*place, 1)
            inside = part.low + SAME_PLACE < place.distance < part.high - SAME_PLACE
            if inside or place.track not in self._pieces:
                place = beside(self.network.index, course, part.host)
        distance = place.distance + (SAME_PLACE / 2 * place.direction if isinstance(place, Course) else 0.0)
        lows, found = self._pieces[place.track]
        return found[max(bisect_right(lows, distance) - 1, 0)]

    def at(self, place: Position | Course) -> Run:
        return self.piece(place)[1]

    def station(self, position: Position) -> float:
        """How far along its run a position is."""
        return self.piece(position)[0].to(position.distance)


def runs(network: Network) -> Runs:
    """Kept with the network, and not in a cache that could drop them, since a run is known by its identity."""
    if Runs not in network.kept:
        network.kept.setdefault(Runs, Runs(network))
    found: Runs = network.kept[Runs]
    return found
