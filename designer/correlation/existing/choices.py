"""A choice of overlaps, compared as a choice: what they need between them does not say which goes with which."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from designer.correlation.existing.needs import Need, fixed_lies, oppose, overlap_needs
from designer.interlocking.tables.routes import Route


class Overlap(NamedTuple):
    """`length` is as it is printed, such as `500 m`."""

    length: str
    needs: Sequence[Need]

    def __str__(self) -> str:
        return f"{self.length}: {', '.join(map(str, self.needs)) or 'no further section'}"


def derived_choice(route: Route, split: Collection[str]) -> list[Overlap]:
    return [Overlap(f"{way.path.length:.0f} m", overlap_needs(way, split)) for way in route.overlaps]


def settled_by_points(choice: Sequence[Overlap], held: Mapping[str, str]) -> bool:
    """Whether each can be set while these points are held, and no two at once. Only then can the choice be put as
    conditions on the lie of points."""
    lies = [fixed_lies(each.needs) for each in choice]
    can_be_set = not any(oppose(each, {*each, *held.items()}) for each in lies)
    return can_be_set and all(oppose(one, other) for one, other in combinations(lies, 2))


def unmatched(theirs: Sequence[Overlap], ours: Sequence[Overlap], whole: bool) -> tuple[list[Overlap], list[Overlap]]:
    """Those that only each side has. Unless `whole`, only lengths and the lies that tell them apart are compared."""
    every = {lie for each in (*theirs, *ours) for lie in fixed_lies(each.needs)}
    facing = {lie for lie in every if oppose([lie], every)}

    def key(each: Overlap) -> tuple[str, frozenset[object]]:
        return each.length, frozenset(each.needs if whole else fixed_lies(each.needs) & facing)

    their_keys, our_keys = set(map(key, theirs)), set(map(key, ours))
    return [each for each in theirs if key(each) not in our_keys], [o for o in ours if key(o) not in their_keys]
