"""What the ends of a track rest on. This needs no network, so it costs no more on a corridor than on one loop."""

import math
from collections.abc import Iterable, Iterator

from designer.editing.neighbourhood import Circle, circle_of
from designer.geometry.centreline import centreline
from designer.geometry.curves import Pose
from designer.geometry.junctions import STEEPEST, TOLERANCE
from designer.model.track import DOWN, UP, Course, Track


def end_poses(track: Track) -> tuple[Pose, Pose]:
    """Each faces into the track."""
    line = centreline(track)
    return line.pose(0.0), line.pose(line.length).turned()


def pose_on(track: Track, distance: float, direction: int) -> Pose:
    pose = centreline(track).pose(distance)
    return pose if direction == DOWN else pose.turned()


def resting_on(end: Pose, others: Iterable[Track]) -> Iterator[Course]:
    """Where other tracks pass through an end or meet it, each facing the same way as the end."""
    for other in (other for other in others if circle_of(other).meets(Circle(end.point, TOLERANCE))):
        distance, offset = centreline(other).foot(end.point)
        turn = end.heading - centreline(other).pose(distance).heading
        if abs(offset) <= TOLERANCE and abs(math.remainder(turn, math.pi)) <= STEEPEST:
            yield Course(other.name, distance, DOWN if math.cos(turn) > 0 else UP)


def room_ahead(track: Track, course: Course) -> float:
    return centreline(track).length - course.distance if course.direction == DOWN else course.distance
