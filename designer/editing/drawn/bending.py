"""Freehand track whose ends must go where the track that they rest on has gone."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from designer.editing.drawn.ends import end_poses
from designer.editing.drawn.laying_out import backward, swung
from designer.editing.drawn.relaid import Relaid, has_moved, onto, with_figures
from designer.editing.tracks import drawable, portion
from designer.errors import InputError
from designer.geometry.centreline import centreline
from designer.geometry.curves import Pose, end_of, pose_at, sharpest_curvature
from designer.geometry.fitting import biarc
from designer.model.track import Element, Track

_TURNOUT = 100.0
"""So much of each end keeps its shape, since it may be a turnout."""
_BLEND = 150.0
"""The length over which it is bent, where it has that much."""
_EASY_RADIUS = 300.0


def carried_by_its_ends(old: Track, targets: Sequence[Pose | None]) -> Relaid:
    """`targets` are where its ends must be, each facing into it. With one free end it only swings round."""
    ends = end_poses(old)
    moving = [(end, target) for end, target in zip(ends, targets, strict=True) if target and has_moved(end, target)]
    rigid = swung(old.elements, *moving[0]) if len(moving) == 2 or None in targets else old.elements
    carried = replace(old, elements=drawable(rigid))
    if not any(target and has_moved(end, target) for end, target in zip(end_poses(carried), targets, strict=True)):
        return Relaid(carried)
    kept, elements = min(_TURNOUT, 0.25 * old.length), list(rigid)
    for target in targets[::-1]:
        elements = backward(_meeting(replace(old, elements=tuple(elements)), target, kept) if target else elements)
    new = replace(old, elements=drawable(elements))
    was, now = centreline(old).length, centreline(new).length

    def ground(distance: float) -> float:
        return onto(new)(centreline(carried).pose(distance).point)

    def where(distance: float) -> float:
        if min(distance, was - distance) <= kept:
            return distance if distance <= kept else distance + now - was
        return float(np.clip(ground(distance), kept, now - kept))

    start = round(old.start_chainage + was / 2 - where(was / 2), 3)
    return Relaid(replace(with_figures(new, ground), start_chainage=start), where, ground, bent=True)


def _meeting(track: Track, target: Pose, kept: float) -> list[Element]:
    """Its elements, so bent behind the last `kept` metres that it ends at `target`."""
    end, length = end_poses(track)[1], track.length
    if not has_moved(end, target):
        return list(track.elements)
    blend = min(max(_BLEND, 3 * abs(target.point - end.point)), length - 2 * kept - 1)
    first = portion(track, 0.0, length - kept - blend).elements
    last = swung(portion(track, length - kept, length).elements, end, target)
    start, goal = end_of(first[-1]), pose_at(last[0], 0.0)
    between = biarc(start, goal) if ((goal.point - start.point) / start.tangent).real > 1 else []
    allowed = max(1 / _EASY_RADIUS, 1.2 * max(map(sharpest_curvature, track.elements)))
    if not between or max(map(sharpest_curvature, between)) > allowed:
        raise InputError("it is freehand, and would have to bend too sharply to stay connected")
    return [*first, *between, *last]
