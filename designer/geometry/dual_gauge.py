"""Two gauges on a common rail are one track. The wider stands for both, since its running faces are the outer ones."""

from functools import lru_cache
from itertools import accumulate, groupby

import numpy as np

from designer.geometry.junctions import TOLERANCE, Junction
from designer.geometry.network import Network, corrected
from designer.geometry.track_index import TrackIndex
from designer.geometry.trackwork import Doubled, beside, with_branch
from designer.model.track import DOWN, UP, Course, Track

_WIDER = 0.05
_RAIL_PLAY = 0.012
_STEP = 0.5
_SHORTEST = 25.0
"""A branch of another gauge lies within the through track for a little less than this, as it leaves."""
_SNAP = 10.0


@lru_cache(maxsize=4)
def with_common_rails(drawn: Network) -> Network:
    index, doubled = drawn.index, list[Doubled]()
    junctions, partings = list(drawn.junctions), list[tuple[Course, str]]()
    for gauge in sorted({track.gauge for track in index.tracks.values()}):
        if wider := [track for track in index.tracks.values() if track.gauge > gauge + _WIDER]:
            hosts = TrackIndex(wider)
            for track in (track for track in index.tracks.values() if track.gauge == gauge):
                for parts in _shared(index, track, hosts):
                    doubled += parts
                    ends = (parts[0], parts[0].low, UP), (parts[-1], parts[-1].high, DOWN)
                    inner = (end for end in ends if 0 < end[1] < index.length(track.name))
                    partings += [(Course(track.name, distance, way), part.host) for part, distance, way in inner]
    if not doubled:
        return drawn

    marked = Network(index, drawn.work._replace(doubled=tuple(doubled)))
    for junction in drawn.junctions:
        if gone := [part for side in junction.sides for port in side if (part := marked.doubling(port))]:
            junctions.remove(junction)
            one, other = (tuple(port for port in side if not marked.doubling(port)) for side in junction.sides)
            if all(port.track != gone[0].host for port in one + other):
                partings += [(port, gone[0].host) for port in one + other]
            elif len(one + other) > 1:
                junctions.append(Junction((one, other)))
    for port, host in dict(partings).items():
        junctions = with_branch(index, junctions, beside(index, port, host), port)
    narrower = {part.track for part in doubled}
    misses = tuple(
        miss
        for miss in drawn.near_misses
        if not marked.doubling(miss.position) and not (miss.other_track in narrower and _hosts(doubled, miss.position))
    )
    return corrected(drawn, marked.work._replace(junctions=tuple(junctions), near_misses=misses))


def _hosts(doubled: list[Doubled], position: tuple[str, float]) -> bool:
    track, distance = position
    ranges = (sorted((part.first, part.last)) for part in doubled if part.host == track)
    return any(low - _STEP <= distance <= high + _STEP for low, high in ranges)


def _shared(index: TrackIndex, track: Track, hosts: TrackIndex) -> list[list[Doubled]]:
    """Each stretch over which both its rails lie within those of a wider track, in one part for each such track."""
    length = index.length(track.name)
    stations = np.linspace(0, length, int(length / _STEP) + 2)
    points, _ = index.centrelines[track.name].at(stations)
    spans = hosts.nearest_spans(points)
    _, offset = hosts.spans.foot(spans, points)
    owners = hosts.owner[spans]
    room = (np.array([host.gauge for host in hosts.tracks.values()])[owners] - track.gauge) / 2
    within = (np.abs(offset.imag) <= room + _RAIL_PLAY) & (np.abs(offset.real) <= 2 * TOLERANCE)
    seams = [0.0, *accumulate(element.length for element in track.elements)]

    def snapped(station: float) -> float:
        nearest = min(seams, key=lambda seam: abs(seam - station))
        return nearest if abs(nearest - station) <= _SNAP else station

    stretches = []
    for first, last in np.flatnonzero(np.diff(within, prepend=False, append=False)).reshape(-1, 2):
        if stations[last - 1] - stations[first] < min(_SHORTEST, length - _STEP):
            continue
        changes = [(next(rows), hosts.names[owner]) for owner, rows in groupby(range(first, last), owners.item)]
        lows = [snapped(stations.item(first)), *(stations.item(row) for row, _ in changes[1:])]
        highs = [*lows[1:], snapped(stations.item(last - 1))]
        stretches.append(
            [
                Doubled(track.name, low, high, host, *_along(index, track, host, low, high))
                for (_, host), low, high in zip(changes, lows, highs, strict=True)
                if low < high
            ]
        )
    return list(filter(None, stretches))


def _along(index: TrackIndex, track: Track, host: str, low: float, high: float) -> tuple[float, float]:
    first, last = (beside(index, Course(track.name, distance, DOWN), host).distance for distance in (low, high))
    return first, last
