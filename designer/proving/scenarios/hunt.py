"""Looks for a violation among a few routes and points at a time, with the rest of the layout left alone.

All that such a cast cannot stir is constant, so the search is as small on a yard as on a junction.
"""

from collections.abc import Callable
from typing import NamedTuple

from designer.proving.model_checker.solver import Limit
from designer.proving.properties.claims import Claims
from designer.proving.properties.parts import constants_without, part_of
from designer.proving.results import Results
from designer.proving.scenarios.replay import shown
from designer.proving.scenarios.search import Search
from designer.proving.scenarios.walks import walked

_SCANS = 6


class Cast(NamedTuple):
    """The names of the routes, points and sections that may be used."""

    routes: frozenset[str]
    points: frozenset[str]
    sections: frozenset[str]

    def with_their_ways(self, claims: Claims) -> "Cast":
        """With the points and sections that its routes need, and the sections of its points."""
        routes = [route for route in claims.tables.routes if route.name in self.routes]
        ways = [way for route in routes for way in (route.way, *route.overlaps)]
        points = self.points.union(*(way.lies for way in ways), *(route.lies for route in routes))
        sections = self.sections.union(
            *(way.sections for way in ways),
            *(route.approach for route in routes),
            (end.section for name in points for end in claims.layout.points[name].ends),
        )
        return Cast(self.routes, points, sections)

    def includes(self, other: "Cast") -> bool:
        return all(own >= theirs for own, theirs in zip(self, other, strict=True))

    def inputs(self, claims: Claims) -> list[str]:
        ends = [end for name in self.points for end in claims.layout.points[name].ends]
        entries = (route.entry for route in claims.tables.routes if route.name in self.routes)
        owners = {
            *self.routes,
            *entries,
            *self.points,
            *self.sections,
            *(m for e in ends for m in (e.name, *e.machines)),
        }
        return [bit for bit, (owner, _) in claims.field.items() if owner in owners]


class Hunt:
    """`start` gives each input, bit and note as the simulation begins."""

    def __init__(
        self, claims: Claims, cast: Cast, results: Results, start: Callable[[str], bool], limit: Limit
    ) -> None:
        self.claims, self.cast, self.results, self.depth = claims, cast, results, 0
        self.part = part_of(claims, results.open, constants_without(claims, cast.inputs(claims), start))
        self.search = Search(self.part, _SCANS, limit, start)
        self._broken = {name: self.search.model.broken(claim) for name, claim in self.part.all.items()}

    def deepen(self) -> None:
        """Tries scenarios that are one step longer."""
        search, results = self.search, self.results
        waiting = {name: literal for name, literal in self._broken.items() if results.is_open(name)}
        while waiting and search.sat.solve([search.sat.at(search.circuit.any(*waiting.values()), self.depth)]):
            name = next(name for name, literal in waiting.items() if search.sat.value(literal, self.depth))
            claim = results.claims[name]
            tries = (shown(self.claims, claim, steps) for steps in search.find(waiting.pop(name), self.depth))
            if scenario := next(filter(None, tries), ""):
                results.shown(claim, scenario)
        self.depth += 1

    def walk(self) -> None:
        """Tries the long scenarios in which a train takes one of its routes."""
        results = self.results
        watched = [results.claims[name] for name in self._broken if results.is_open(name) and name not in results.goals]
        routes = [route for route in self.claims.tables.routes if route.name in self.cast.routes]
        for claim, scenario in walked(self.claims, watched, routes) if watched and routes else ():
            if results.is_open(claim.name):
                results.shown(claim, scenario)

    @property
    def is_over(self) -> bool:
        return not any(map(self.results.is_open, self._broken))
