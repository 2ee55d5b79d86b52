"""A route's conditions in one form, whichever table they come from and however it words them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

from designer.interlocking.tables.layout import PointEnd
from designer.interlocking.tables.routes import Route, Way

Lie = tuple[str, str]
EITHER = "N or R"
PERMISSIVE = "(may be occupied)"
"""In place of a lie, for a section of a call-on route."""


@dataclass(frozen=True)
class Need:
    """A section clear, points in a `lie`, or a route not set, except while any lie of `unless` is detected.

    `kind` is section, points or route. If it is not `known`, the name is theirs, and is nothing of ours.
    """

    kind: str
    name: str
    lie: str = ""
    unless: frozenset[Lie] = frozenset()
    known: bool = field(default=True, compare=False)

    def __str__(self) -> str:
        return " or ".join([f"{self.name} {self.lie}".strip(), *(" ".join(lie) for lie in sorted(self.unless))])

    def given(self, held: Mapping[str, str]) -> "Need":
        """Without the exceptions that cannot arise while these points are held."""
        return replace(self, unless=frozenset((name, lie) for name, lie in self.unless if held.get(name, lie) == lie))


def opposite(lie: Lie) -> Lie:
    return lie[0], "R" if lie[1] == "N" else "N"


def lie_needs(lies: Mapping[str, str]) -> list[Need]:
    return [Need("points", name, lie) for name, lie in lies.items()]


def fixed_lies(needs: Collection[Need]) -> set[Lie]:
    return {(need.name, need.lie) for need in needs if need.lie in ("N", "R") and not need.unless}


def oppose(one: Collection[Lie], other: Collection[Lie]) -> bool:
    return any(opposite(lie) in other for lie in one)


def swung(alternatives: Sequence[Sequence[Need]], held: Mapping[str, str]) -> list[Need]:
    """What a choice of overlaps needs. What only some need is waived while the facing points lie for another."""
    possible = [each for each in alternatives if not oppose(fixed_lies(each), set(held.items()))]
    every = {lie for each in possible for lie in fixed_lies(each)}
    choices = [{lie for lie in fixed_lies(each) if opposite(lie) in every} for each in possible]
    found = [Need("points", name, EITHER) for name, lie in sorted(every) if lie == "N" and (name, "R") in every]
    # Two sets of points may each lie either way, but only together.
    for one, other in combinations(sorted({lie for lies in choices for lie in lies}), 2):
        if one[0] != other[0] and all(oppose([one, other], lies) for lies in choices):
            found.append(Need("points", *opposite(other), frozenset([opposite(one)])))
    for need in dict.fromkeys(need for each in possible for need in each):
        having = [lies for each, lies in zip(possible, choices, strict=True) if need in each]
        if any((need.name, need.lie) in lies for lies in having):
            continue
        shared = set.intersection(*having)
        for lies in [shared] if sum(shared <= lies for lies in choices) == len(having) else having:
            unless = need.unless | set(map(opposite, lies))
            found += [] if oppose(unless, unless) else [replace(need, unless=unless)]
    return found


def _fouls(way: Way, split: Collection[str]) -> list[Need]:
    """With split detection, it matters which end excuses a section."""

    def excuse(end: PointEnd | None) -> frozenset[Lie]:
        return frozenset([(end.name if end.name in split else end.points, "N")] if end else [])

    return [Need("section", foul.section, unless=excuse(foul.unless)) for foul in way.fouls]


def _clear(sections: Sequence[str]) -> list[Need]:
    return [Need("section", name) for name in sections]


def overlap_needs(way: Way, split: Collection[str]) -> list[Need]:
    return [*lie_needs(way.lies), *_clear(way.sections), *_fouls(way, split)]


def derived_needs(route: Route, conflicts: Sequence[Route], split: Collection[str]) -> Iterator[tuple[str, Need]]:
    """Each with its facet. Special locking counts with the route's own points and sections. `split` are the ends
    that are detected apart."""
    way, special = route.way, route.special
    overlaps = [overlap_needs(each, split) for each in route.overlaps]
    always = {*lie_needs(route.lies), *_clear([*route.proved, *special.clear]), *_fouls(way, split)}
    beyond = [need for need in swung(overlaps, route.lies) if need not in always]
    named = {**way.path.lies, **special.lies}
    facets = {
        "points": lie_needs(named),
        "flank": lie_needs({name: lie for name, lie in route.lies.items() if name not in named}),
        "sections": [
            *_clear([*route.proved, *special.clear]),
            *(Need("section", name, PERMISSIVE) for name in route.permissive),
        ],
        "foul_sections": _fouls(way, split),
        "overlap_points": [need for need in beyond if need.kind == "points"],
        "overlap_sections": [need for need in beyond if need.kind == "section"],
        "approach": _clear(route.approach),
        "conflicts": [Need("route", other.name) for other in conflicts],
    }
    return ((facet, need.given(route.lies)) for facet, needs in facets.items() for need in needs)
