"""From what was meant by a track to its elements."""

import cmath
from collections.abc import Mapping, Sequence

from designer.editing.drawn.leads import FURTHEST, bent, lead_length, reaching, require_reach, shape, size_of
from designer.editing.shapes import parallel
from designer.editing.tracks import drawable
from designer.errors import InputError
from designer.geometry.centreline import Centreline, centreline
from designer.geometry.curves import Pose, end_of, placed, pose_at, reversed_element
from designer.model.numbers import metres
from designer.model.track import DOWN, UP, Beside, Derived, Element, Link, Open, Spur, Toe, Track

Tracks = Mapping[str, Track]
SHORTEST_BODY = 1.0
_LONGEST_LEAD = 600.0


def backward(elements: Sequence[Element]) -> list[Element]:
    return [reversed_element(element) for element in elements[::-1]]


def swung(elements: Sequence[Element], was: Pose, now: Pose) -> list[Element]:
    """Moved and turned as one piece, as from one pose to the other."""
    swing = now.heading - was.heading
    turn = cmath.rect(1, swing)
    return [placed(each, Pose(now.point + (each.start - was.point) * turn, each.heading + swing)) for each in elements]


def _running_on(tail: Sequence[Element], start: Pose) -> list[Element]:
    return swung(tail, pose_at(tail[0], 0.0), start) if tail else []


def elements_of(intent: Derived, tracks: Tracks) -> tuple[Element, ...]:
    if isinstance(intent, Beside):
        elements = _beside(intent, tracks)
    else:
        elements = _link(intent, tracks) if isinstance(intent, Link) else _spur(intent, tracks)
    return drawable(backward(elements) if intent.turned else elements)


def body_of(intent: Beside, tracks: Tracks) -> tuple[float, float]:
    """The distances along its host between which it is parallel."""
    return _heel(intent, intent.up, DOWN, tracks), _heel(intent, intent.down, UP, tracks)


def _heel(intent: Beside, end: Toe | Open, inward: int, tracks: Tracks) -> float:
    if isinstance(end, Open):
        return end.distance
    if end.track == intent.host:
        return end.distance + inward * lead_length(size_of(end), abs(intent.offset))
    return centreline(tracks[intent.host]).foot(end_of(_lead(intent, end, tracks)[-1]).point)[0]


def _lead(intent: Beside, toe: Toe, tracks: Tracks) -> list[Element]:
    host = tracks[intent.host]
    if toe.track == intent.host:
        require_reach(abs(intent.offset))
        hand = toe.direction * (1 if intent.offset > 0 else -1)
        return bent(shape(size_of(toe), abs(intent.offset)), host, toe, lambda _: hand)
    line = centreline(host)
    abreast = line.foot(centreline(tracks[toe.track]).pose(toe.distance).point)[0]
    near = max(abreast - _LONGEST_LEAD, 0.0), min(abreast + _LONGEST_LEAD, line.length)
    return reaching(tracks[toe.track], toe, Centreline(parallel(host, *near, intent.offset)), "it")


def _beside(intent: Beside, tracks: Tracks) -> list[Element]:
    host, (first, last) = tracks[intent.host], body_of(intent, tracks)
    if last - first < SHORTEST_BODY:
        raise InputError(
            f"it would be {metres(SHORTEST_BODY + first - last)} too short to come parallel to {host.name}"
        )
    if first < -0.001 or last > centreline(host).length + 0.001:
        raise InputError(f"it would run past the end of {host.name}")
    body, up, down = parallel(host, first, last, intent.offset), intent.up, intent.down
    start, end = pose_at(body[0], 0.0).turned(), end_of(body[-1])
    before = _lead(intent, up, tracks) if isinstance(up, Toe) else backward(_running_on(up.tail, start))
    after = backward(_lead(intent, down, tracks)) if isinstance(down, Toe) else _running_on(down.tail, end)
    return [*before, *body, *after]


def _link(intent: Link, tracks: Tracks) -> list[Element]:
    other = centreline(tracks[intent.other])
    link = reaching(tracks[intent.toe.track], intent.toe, other, intent.other)
    if abs(other.foot(end_of(link[-1]).point)[1]) > 0.001:
        raise InputError(f"{intent.other} ends before the crossover would reach it")
    return link


def spur_arc(toe: Toe, hand: int, host: Track) -> list[Element]:
    return bent(shape(size_of(toe), FURTHEST, returning=False)[:1], host, toe, lambda _: hand)


def _spur(intent: Spur, tracks: Tracks) -> list[Element]:
    arc = spur_arc(intent.toe, intent.hand, tracks[intent.toe.track])
    return [*arc, *_running_on(intent.tail, end_of(arc[-1]))]
