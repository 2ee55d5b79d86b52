"""How drawn tracks are taken to fit together, and the edits that correct it."""

from typing import NamedTuple

import numpy as np

from designer.geometry.junctions import TOLERANCE, Junction, NearMiss, ends_of
from designer.geometry.track_index import TrackIndex
from designer.model.track import Course, Level, Position

HEADROOM = 5.0
"""Tracks this far apart in level pass over and under. Any nearer, and they are taken to meet."""
_TALLEST_FLYOVER = 40.0
"""Levels further apart than this are on different datums."""


class Doubled(NamedTuple):
    """Part of a track that only draws another again: a shared lead, or the narrower gauge of a dual gauge track.

    `low` lies at `first` along the host, and `high` at `last`.
    """

    track: str
    low: float
    high: float
    host: str
    first: float
    last: float

    def holds(self, position: Position | Course) -> bool:
        return position.track == self.track and self.low - TOLERANCE <= position.distance <= self.high + TOLERANCE


class Trackwork(NamedTuple):
    """`leads` gives, for a leg that is drawn from some way past its toe, the length that is not drawn.

    `levels` are those that the designer typed for tracks that cross.
    """

    junctions: tuple[Junction, ...]
    near_misses: tuple[NearMiss, ...]
    leads: tuple[tuple[Course, float], ...] = ()
    doubled: tuple[Doubled, ...] = ()
    levels: tuple[tuple[str, tuple[Level, ...]], ...] = ()


def without_port(junctions: list[Junction], port: Course) -> list[Junction]:
    kept = []
    for junction in junctions:
        one, other = (tuple(each for each in side if each != port) for side in junction.sides)
        is_plain_track = len(one) == len(other) == 1 and one[0] == other[0].turned()
        if len(one) + len(other) > 1 and not is_plain_track:
            kept.append(junction if (one, other) == junction.sides else Junction((one, other)))
    return kept


def with_branch(index: TrackIndex, junctions: list[Junction], through: Course, branch: Course) -> list[Junction]:
    """With `branch` leaving where `through` does. If the through track ends there, the branch carries it on."""

    def same(port: Course, course: Course) -> bool:
        alike = (port.track, port.direction) == (course.track, course.direction)
        return alike and abs(port.distance - course.distance) <= 2 * TOLERANCE

    for place, junction in enumerate(junctions):
        for side, opposite in (junction.sides, junction.sides[::-1]):
            if any(same(port, through) for port in side) or any(same(port, through.turned()) for port in opposite):
                return [*junctions[:place], Junction(((*side, branch), opposite)), *junctions[place + 1 :]]
    for end in ends_of(index, through.track):
        if same(end, through.turned()):
            return [*junctions, Junction(((branch,), (end,)))]
        if same(end, through):
            return [*junctions, Junction(((end, branch), ()))]
    return [*junctions, Junction(((through, branch), (through.turned(),)))]


def beside(index: TrackIndex, course: Course, track: str) -> Course:
    """The course on another track that is abreast of this one, and runs the same way."""
    pose, line = index.pose(course), index.centrelines[track]
    distance = line.foot(pose.point)[0]
    return Course(track, distance, 1 if (line.pose(distance).tangent / pose.tangent).real > 0 else -1)


def rise(index: TrackIndex, work: Trackwork, one: Position, other: Position) -> float | None:
    """How far one place is above another, if their levels show that it passes clear over or under."""
    typed, heights = dict(work.levels), []
    for track, distance in (one, other):
        levels = typed.get(track) or index.tracks[track].profile
        # A profile at nought is what a design program writes before any is designed.
        if not any(level.metres for level in levels) or not levels[0].distance <= distance <= levels[-1].distance:
            return None
        heights.append(float(np.interp(distance, [v.distance for v in levels], [v.metres for v in levels])))
    return heights[0] - heights[1] if HEADROOM <= abs(heights[0] - heights[1]) <= _TALLEST_FLYOVER else None
