"""Where track ends meet other track: joins and turnouts, and the near misses that are neither."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass

from designer.geometry.curves import wrapped
from designer.geometry.track_index import OWN_LENGTH, Foot, TrackIndex
from designer.model.numbers import metres
from designer.model.track import DOWN, UP, Course, Position

TOLERANCE = 0.025
"""Centrelines this close meet."""
NEAR_MISS = 1.0
"""An end further off than `TOLERANCE`, but this close, is reported."""
STEEPEST = math.radians(30)
"""No train passes between tracks that meet at more than this."""
FLATTEST_DIAMOND = 0.01
_LOOK_AHEAD = 20.0
_JUST_PARTED = 1e-4
_FLATTEST_SWITCH = 1 / 3000


@dataclass(frozen=True)
class Junction:
    """A place where tracks meet. Each port is a course that leaves it. A train passes from one side to the other.

    The first port of a side is its through track. Each further port is the branch of a turnout.
    """

    sides: tuple[tuple[Course, ...], tuple[Course, ...]]


@dataclass(frozen=True)
class NearMiss:
    position: Position
    other_track: str
    cause: str
    gap: float | None = None


def find_junctions(index: TrackIndex) -> tuple[list[Junction], list[NearMiss]]:
    junctions: list[Junction] = []
    misses = list(_breaks(index))
    done: set[Course] = set()
    for end in (end for name in index.names for end in ends_of(index, name)):
        if end in done:
            continue
        feet = _feet_at(index, end)
        ports = [port for port in _ports(index, end, feet) if port not in done]
        if len(ports) == 1:
            if feet:
                other, gap = feet[0].position.track, feet[0].gap
                cause = f"ends {metres(gap)} from {other}; tracks connect only within {metres(TOLERANCE)}"
                misses.append(NearMiss(end.position, other, cause if gap > TOLERANCE else _steep(other), gap))
            continue
        done.update(port for port in ports if port in ends_of(index, port.track))
        for line in _lines(index, ports):
            junction = _junction(index, line)
            if doubled := _doubled(index, junction):
                misses.append(doubled)
            else:
                junctions.append(junction)
    return junctions, misses


def ends_of(index: TrackIndex, track: str) -> tuple[Course, Course]:
    """Each end, facing into the track."""
    return Course(track, 0.0, DOWN), Course(track, index.length(track), UP)


def _feet_at(index: TrackIndex, end: Course) -> list[Foot]:
    """The other track near an end. A balloon loop may bring both its ends there."""
    point = index.point(end)
    feet = index.near(point, NEAR_MISS, apart_from=end.position)
    for foot in list(feet):
        for other in ends_of(index, foot.position.track):
            elsewhere = other != end and abs(other.distance - foot.position.distance) > OWN_LENGTH
            if elsewhere and abs(offset := point - index.point(other)) <= TOLERANCE:
                feet.append(Foot(other.position, offset))
    return feet


def _steep(other: str) -> str:
    return f"meets {other} at more than {math.degrees(STEEPEST):.0f}°, which no train can take"


def _breaks(index: TrackIndex) -> Iterator[NearMiss]:
    for name, line in index.centrelines.items():
        for distance, gap, turn in line.seams():
            here = Position(name, distance)
            if gap > TOLERANCE:
                yield NearMiss(here, name, f"has a gap of {metres(gap)} between two of its elements", gap)
            elif (kink := abs(wrapped(turn))) > STEEPEST:
                yield NearMiss(here, name, f"has a corner of {math.degrees(kink):.0f}°")


def _skew(index: TrackIndex, first: Course, second: Course) -> float:
    """The angle between two lines, whichever way each runs."""
    return abs(math.remainder(index.pose(first).heading - index.pose(second).heading, math.pi))


def _ports(index: TrackIndex, end: Course, feet: list[Foot]) -> list[Course]:
    """The ends that meet `end`, and both ways along the one track that passes through there."""
    ports, passing = [end], []
    for foot in feet:
        here = Course(*foot.position, DOWN)
        if foot.gap <= TOLERANCE and _skew(index, end, here) <= STEEPEST:
            ends = [port for port in ends_of(index, here.track) if abs(port.distance - here.distance) <= TOLERANCE]
            ports += [port for port in ends[:1] if port not in ports]
            passing += [] if ends else [[here, here.turned()]]
    return ports + (passing[0] if passing else [])


def _lines(index: TrackIndex, ports: list[Course]) -> list[list[Course]]:
    """The ports as one junction, or as two if they are really a diamond that was drawn in pieces.

    In a diamond each line carries on more nearly than the two lines agree with each other, even if it has a kink.
    So do the legs of a turnout where one was cut just past the toe, before it has left the other.
    """
    tangent = index.pose(ports[0]).tangent
    ahead = [port for port in ports if (index.pose(port).tangent / tangent).real > 0]
    behind = [port for port in ports if port not in ahead]
    if len(ahead) == len(behind) == 2:
        angle = min(_skew(index, *ahead), _skew(index, *behind))
        for others in (behind, behind[::-1]):
            lines = [[one, other] for one, other in zip(ahead, others, strict=True)]
            kink = max(_skew(index, *line) for line in lines)
            if (angle > FLATTEST_DIAMOND and kink < angle / 2) or (angle > _JUST_PARTED and kink < angle / 20):
                return [line for line in lines if line[0] != line[1].turned()]
    return [ports]


def _junction(index: TrackIndex, ports: list[Course]) -> Junction:
    tangent = index.pose(ports[0]).tangent
    ahead = [port for port in ports if (index.pose(port).tangent / tangent).real > 0]
    behind = [port for port in ports if port not in ahead]

    def ranked(side: list[Course], opposite: list[Course]) -> tuple[Course, ...]:
        def departure(port: Course) -> tuple[bool, float, str]:
            start = index.pose(opposite[0]).turned() if opposite else index.pose(port)._replace(curvature=0.0)
            reach = min(_LOOK_AHEAD, index.length(port.track))
            chord = index.point(_further(port, reach)) - start.point
            stray = abs(cmath.phase(chord / start.tangent) - start.curvature * reach / 2)
            return port.turned() not in opposite, round(stray, 5), port.track

        return tuple(sorted(side, key=departure))

    return Junction((ranked(ahead, behind), ranked(behind, ahead)))


def _further(port: Course, length: float) -> Position:
    return Position(port.track, port.distance + port.direction * length)


def _doubled(index: TrackIndex, junction: Junction) -> NearMiss | None:
    """A branch that never leaves its through track is one line drawn twice."""
    for through, *branches in filter(None, junction.sides):
        for branch in branches:
            shared = min(_room(index, through), _room(index, branch))
            if through.track == branch.track and shared > OWN_LENGTH:
                continue
            # A leg that was cut just past its toe has hardly left yet, but it is already turning away.
            bend = abs(index.pose(through).curvature - index.pose(branch).curvature)
            if shared < _LOOK_AHEAD and (bend > _FLATTEST_SWITCH or _skew(index, through, branch) > FLATTEST_DIAMOND):
                continue
            places = (shared * step / 8 for step in range(1, 9))
            gaps = (index.point(_further(through, s)) - index.point(_further(branch, s)) for s in places)
            if all(abs(gap) <= TOLERANCE for gap in gaps) and sum(map(len, junction.sides)) <= 3:
                cause = f"lies on top of {through.track} for {metres(shared)}; trim one of them"
                return NearMiss(branch.position, through.track, cause)
    return None


def _room(index: TrackIndex, port: Course) -> float:
    return index.length(port.track) - port.distance if port.direction == DOWN else port.distance
