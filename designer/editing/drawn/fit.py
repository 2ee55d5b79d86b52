"""Refusing a change after which the track could not be built."""

import math
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import combinations

from designer.editing.drawn.pairing import twin_leg
from designer.errors import InputError
from designer.geometry.network import Turnout
from designer.railway.design import Design
from designer.rules.clearance.close_tracks import pinches

_KINK = 0.002
"""Radians."""
_SHORTEST_TURNOUT = 20.0
_CROSSING_SHARE = 0.6
"""The switches and crossing of a turnout take up about this much of the way to its clearance point."""


def require_fit(before: Design, after: Design, turnouts: dict[Turnout, Turnout], dropped: Collection[str]) -> None:
    """Whatever was already wrong may stay so. `dropped` names the turnouts that are meant to go."""
    require_room(before, after)
    for turnout in before.network.turnouts:
        if turnout not in turnouts and (name := before.turnout_ids[turnout]) not in dropped:
            raise InputError(f"{turnout.branch.track} would come away from {turnout.through.track} at {name}")
    if parted := _more(_joins(after), _joins(before)):
        raise InputError(f"{parted[0]} would come away from {parted[1]}")
    if kink := _more(_kinks(before), _kinks(after)):
        raise InputError(f"{kink[0]} would meet {kink[1]} with a kink")
    for was, now in turnouts.items():
        for leg in was.legs:
            if before.clearance_on(was, leg) and not after.clearance_on(now, twin_leg(leg, now)):
                raise InputError(f"{now.branch.track} would never get clear of {now.through.track}")
    if foul := _more(_never_clear(before), _never_clear(after)):
        raise InputError(f"{foul[0]} would never get clear of {foul[1]}")


def require_room(before: Design, after: Design, new_turnouts: int = 0) -> None:
    """No track runs into another."""
    if len(after.network.turnouts) > len(before.network.turnouts) + new_turnouts:
        raise InputError("the end of a track would run into another, with no turnout to take it")
    if len(after.network.work.doubled) > len(before.network.work.doubled):
        part = after.network.work.doubled[-1]
        raise InputError(f"{part.track} would lie on top of {part.host}")
    if crossing := _more(_crossings(before), _crossings(after)):
        raise InputError(f"{crossing[0]} would cut through {crossing[1]}")
    if len(after.network.near_misses) > len(before.network.near_misses):
        known = {(miss.position.track, miss.other_track) for miss in before.network.near_misses}
        miss = min(after.network.near_misses, key=lambda miss: (miss.position.track, miss.other_track) in known)
        raise InputError(f"then {miss.position.track} {miss.cause}")
    overlaps = list(_overlapping(after))
    if len(overlaps) > len(list(_overlapping(before))):
        one, other = _more(_overlapping(before), iter(overlaps)) or overlaps[0]
        raise InputError(f"the turnouts of {one} and {other} would lie in each other")
    known_pinches = {finding.subject for finding in pinches(before)}
    if pinch := next((finding for finding in pinches(after) if finding.subject not in known_pinches), None):
        raise InputError(f"{pinch.subject} would be foul of each other where they do not meet")


_Pairs = Iterator[tuple[str, str]]


def _more(before: _Pairs, after: _Pairs) -> tuple[str, str] | None:
    return next(iter(Counter(after) - Counter(before)), None)


def _crossings(design: Design) -> _Pairs:
    return ((each.second.track, each.first.track) for each in design.network.diamonds)


def _joins(design: Design) -> _Pairs:
    return ((min(one.track, other.track), max(one.track, other.track)) for one, other in design.network.joins)


def _never_clear(design: Design) -> _Pairs:
    return iter({(p.track, p.other_track) for p in design.clearances.governing if p.status == "never-clear"})


def _kinks(design: Design) -> _Pairs:
    for port, onward in design.network.exits.items():
        for other in onward:
            turn = design.index.pose(port).heading - design.index.pose(other).heading
            if abs(math.remainder(turn, math.pi)) > _KINK:
                yield port.track, other.track


def _overlapping(design: Design) -> _Pairs:
    """Turnouts whose switches and crossings would share a piece of track."""
    taken: dict[str, list[tuple[float, float, str]]] = {}
    for turnout, name in design.turnout_ids.items():
        for leg in turnout.legs:
            clear = design.clearance_on(turnout, leg)
            length = _CROSSING_SHARE * clear[1] if clear else _SHORTEST_TURNOUT
            low, high = sorted((leg.distance, leg.distance + leg.direction * length))
            taken.setdefault(leg.track, []).append((low, high, name))
    for extents in taken.values():
        for (_, high, one), (low, _, other) in combinations(sorted(extents), 2):
            if low < high - 0.001 and one != other:
                yield min(one, other), max(one, other)
