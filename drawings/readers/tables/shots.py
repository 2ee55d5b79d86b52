"""Several shots of one item, brought together: one on each rail, or the same point taken again."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

import msgspec

from designer.correlation.observation import FIGURES, Observation
from designer.correlation.standing import foot_on
from designer.geometry.track_index import TrackIndex
from drawings.readers.tables.feature_codes import rail_of

_ON_THE_RAIL = 0.25


def combined(index: TrackIndex, shots: Sequence[Observation], designed: Collection[str]) -> list[Observation]:
    """Each with an id of its own. `designed` has the design's ids in lower case."""
    groups: dict[str, Observation] = {}
    for shot in shots:
        name, count = shot.item.id, 1
        # Points that only share a name, such as Signal, are not one item.
        while (first := groups.get(name.casefold())) and not (name.casefold() in designed or _near(index, first, shot)):
            name = f"{shot.item.id} ({(count := count + 1)})"
        groups[name.casefold()] = _joined(first, shot) if first else _renamed(shot, name)
    loose = [seen for key, seen in groups.items() if key not in designed and not seen.further]
    loose.sort(key=lambda seen: (seen.item.type, seen.item.position))
    for one, other in pairwise(loose):
        keys = [seen.item.id.casefold() for seen in (one, other)]
        if all(key in groups and not groups[key].further for key in keys) and _are_a_pair(index, one, other):
            first, second = sorted((one, other), key=lambda seen: seen.item.id)
            stem, rail = rail_of(first.item.id)
            name = stem if rail and stem.casefold() not in groups else first.item.id
            del groups[keys[0]], groups[keys[1]]
            groups[name.casefold()] = _joined(_renamed(first, name), second)
    return list(groups.values())


def _near(index: TrackIndex, one: Observation, other: Observation) -> bool:
    gap = abs(index.point(one.item.position) - index.point(other.item.position))
    return bool(gap <= FIGURES["stagger"] + one.accuracy + other.accuracy)


def _renamed(seen: Observation, name: str) -> Observation:
    return replace(seen, item=msgspec.structs.replace(seen.item, id=name), shot=seen.shot or seen.item.id)


def _joined(first: Observation, shot: Observation) -> Observation:
    return replace(first, further=(*first.further, shot))


def _are_a_pair(index: TrackIndex, one: Observation, other: Observation) -> bool:
    """Whether they are named as the two rails of one item, or are joints that lie one on each."""
    if (one.item.type, one.item.track) != (other.item.type, other.item.track) or not _near(index, one, other):
        return False
    (stem, rail), (other_stem, other_rail) = rail_of(one.item.id), rail_of(other.item.id)
    if one.item.type not in ("", "joint", "axle-counter"):
        return False
    if stem.casefold() == other_stem.casefold() and {rail, other_rail} == {"left", "right"}:
        return True
    if not one.item.type or one.point is None or other.point is None:
        return False
    # By the width between them, which a shift of the whole survey does not change.
    left, right = (foot_on(index, one.item.track, point).offset.imag for point in (one.point, other.point))
    return abs(abs(left - right) - index.tracks[one.item.track].gauge) <= _ON_THE_RAIL
