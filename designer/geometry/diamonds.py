"""Where two centrelines cross."""

from dataclasses import dataclass

import numpy as np

from designer.geometry.junctions import FLATTEST_DIAMOND, NEAR_MISS, TOLERANCE, ends_of
from designer.geometry.track_index import TrackIndex
from designer.model.track import Position

_OVERSHOOT = 30.0


@dataclass(frozen=True)
class Diamond:
    first: Position
    second: Position


def find_diamonds(index: TrackIndex, joined: dict[Position, str]) -> list[Diamond]:
    """`joined` gives, for each track end at a plain join, the track on which the line carries on."""
    spans = index.spans
    first, second = index.neighbours(0.0)
    u, v = spans.length[first] / 2, spans.length[second] / 2
    for _ in range(8):
        (a, along_a), (b, along_b) = spans.at(first, u), spans.at(second, v)
        sine = (along_a.conj() * along_b).imag
        sine = np.copysign(np.maximum(np.abs(sine), 1e-9), sine)
        u = np.clip(u + ((b - a).conj() * along_b).imag / sine, 0, spans.length[first])
        v = np.clip(v + ((b - a).conj() * along_a).imag / sine, 0, spans.length[second])
    meets = np.abs(spans.at(first, u)[0] - spans.at(second, v)[0]) < TOLERANCE / 25

    diamonds: list[Diamond] = []
    seen: set[tuple[int, int]] = set()
    for row in np.flatnonzero(meets & (np.abs(sine) > FLATTEST_DIAMOND)):
        one, other = (
            Position(index.names[index.owner[span[row]]], float(spans.start[span[row]] + along[row]))
            for span, along in ((first, u), (second, v))
        )
        point = index.point(one)
        east, north = round(point.real * 2), round(point.imag * 2)
        if (east, north) in seen or _ends_here(index, one, other, joined) or _ends_here(index, other, one, joined):
            continue
        seen.update((east + x, north + y) for x in (-1, 0, 1) for y in (-1, 0, 1))
        diamonds.append(Diamond(one, other))
    return diamonds


def _ends_here(index: TrackIndex, here: Position, other: Position, joined: dict[Position, str]) -> bool:
    """Whether the crossing is only a turnout's toe, a join or an end that overshoots."""
    for end in ends_of(index, here.track):
        if abs(end.distance - here.distance) < _OVERSHOOT and joined.get(end.position, other.track) == other.track:
            feet = index.near(index.point(end), NEAR_MISS, apart_from=end.position)
            if any(foot.position.track == other.track for foot in feet):
                return True
    return False
