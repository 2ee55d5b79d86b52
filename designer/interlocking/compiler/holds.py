"""What routes and their overlaps hold, as terms for the equations of points and of other routes."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType

from designer.interlocking.compiler.points_logic import OTHER
from designer.interlocking.compiler.wiring import Wiring
from designer.interlocking.logic.equations import Expression, all_, any_, not_
from designer.interlocking.tables.control_tables import ControlTables, agree
from designer.interlocking.tables.layout import Points
from designer.interlocking.tables.routes import Route, Way


class Overlap:
    """One way beyond a route's exit. `choices` are the facing points that choose it from the route's others."""

    def __init__(self, route: Route, number: int) -> None:
        self.route, self.number, self.way = route, number + 1, route.overlaps[number]
        self.lies = lies = self.way.lies
        facing = {passage.end.points for passage in self.way.path.passages if passage.facing}
        others = [way.lies for way in route.overlaps]
        self.choices = {
            n: lie for n, lie in lies.items() if n in facing and any(o.get(n) == OTHER[lie] for o in others)
        }
        self.fixed = {name: lie for name, lie in lies.items() if name not in self.choices}
        self.calling = self.choices or {**route.way.path.lies, **self.way.path.lies}
        """Lies that are sure to be called whenever it is taken up. One with no choices is taken only with its route."""


class Holds:
    """UR is a route set. ALSR, and each section's USR, are 1 when free. OLR is an overlap held in one of its lies."""

    def __init__(self, wiring: Wiring, tables: ControlTables) -> None:
        self.wiring, self.tables, self.points = wiring, tables, tables.layout.points
        self.overlaps = {route: [Overlap(route, n) for n in range(len(route.overlaps))] for route in tables.routes}
        self._opposed: dict[tuple[str, str], bool] = {}
        self.routes_over: dict[str, list[Route]] = {name: [] for name in self.points}
        self.overlaps_over: dict[str, list[Overlap]] = {name: [] for name in self.points}
        for route, overlaps in self.overlaps.items():
            for name in route.lies:
                self.routes_over[name].append(route)
            for overlap in overlaps:
                for name in overlap.lies:
                    self.overlaps_over[name].append(overlap)

    def own(self, route: Route, function: str) -> str:
        return self.wiring.bit(route.name, function)

    def of(self, overlap: Overlap, function: str) -> str:
        return self.own(overlap.route, f"{function}{overlap.number}")

    def lying(self, lies: Mapping[str, str], function: str = "LR") -> Expression:
        return all_(*(self.wiring.bit(name, lie + function) for name, lie in lies.items()))

    def unset(self, route: Route) -> Expression:
        return all_(not_(self.own(route, "UR")), self.own(route, "ALSR"))

    def released(self, route: Route, sections: list[str] | None = None) -> str:
        """The bit that frees the last of these sections, or by default of all."""
        own = route.way.sections
        last = [name for name in own if name in sections] if sections else []
        return self.wiring.bit(f"{route.name}_{(last or own)[-1]}", "_USR") if own else self.own(route, "ALSR")

    def free(self, route: Route, sections: list[str] | None = None) -> Expression:
        """The route holds none of these sections, or by default none at all."""
        return all_(not_(self.own(route, "UR")), self.released(route, sections))

    def _holding(self, route: Route, points: Points) -> list[str]:
        """The route's sections that hold the points."""
        crossed = [passage.end.section for passage in route.way.path.passages if passage.end.points == points.name]
        beside = [end.section for end in points.ends if end.section in route.way.sections]
        protected = [until] if (until := route.way.flank_until.get(points.name)) else beside
        return crossed or protected or list(route.way.sections)

    def _beyond_its_points(self, way: Way, other: Route) -> list[str]:
        """Points that the other route needs the other way keep the two apart only until its train has left them. These
        are the sections, further on, in which that train would still foul the way."""
        if not (foul := self.tables.meeting(way, other.way)[1]):
            return []
        apart = (
            self.points[name] for name, lie in self.tables.driven(other.lies).items() if way.lies.get(name, lie) != lie
        )
        held = {section for points in apart for section in self._holding(other, points)}
        own = other.way.sections
        last = max((number for number, section in enumerate(own) if section in held), default=len(own))
        return [section for section in own[last + 1 :] if section in foul]

    def unrouted(self, points: Points, lie: str) -> Expression:
        """No route's own way holds the points in this lie."""
        terms = []
        for route in (route for route in self.routes_over[points.name] if route.lies[points.name] == lie):
            terms.append(self.free(route, sections := self._holding(route, points)))
            if points.working != "hand":
                self.wiring.expect(not_(self.released(route, sections)), self.lying({points.name: lie}))
        return all_(*terms)

    def unused(self, points: Points) -> Expression:
        """No route or overlap lies over the points at all."""
        overlaps = (not_(self.of(overlap, "OLR")) for overlap in self.overlaps_over[points.name])
        return all_(*map(self.free, self.routes_over[points.name]), *overlaps)

    def unset_over(self, points: Points) -> Expression:
        """No route that needs the points is set. Unlike `unused`, it is true to a route that was set in this scan."""
        routes = (*self.routes_over[points.name], *(overlap.route for overlap in self.overlaps_over[points.name]))
        return all_(*(not_(self.own(route, "UR")) for route in routes))

    def unopposed(self, route: Route, way: Way, swinging: Mapping[str, str] = MappingProxyType({})) -> Expression:
        """No other route, or overlap, is held that meets or fouls this way of the route. Overlaps that would be swung
        aside by the lies of `swinging` do not count."""
        terms: list[Expression] = []
        for other in self.tables.neighbours[route]:
            if sections := self.tables.against(way, other.way) + self._beyond_its_points(way, other):
                terms.append(self.free(other, sections))
            elif self.tables.against(other.way, way):
                terms.append(self.free(other))
            terms += [
                not_(self.of(each, "OLR"))
                for each in self.overlaps[other]
                if agree(each.choices, swinging) and self.opposed(way, each.way)
            ]
        return all_(*terms)

    def opposed(self, one: Way, other: Way) -> bool:
        if (key := (one.shape, other.shape)) not in self._opposed:
            self._opposed[key] = bool(self.tables.against(one, other) or self.tables.against(other, one))
        return self._opposed[key]

    def clear(self, way: Way, sections: Iterable[str]) -> Expression:
        """Those sections of the way are clear, and nothing is foul of it."""
        wiring, terms = self.wiring, [self.wiring.clear(*sections)]
        for foul in way.fouls:
            end = foul.unless
            excuse = wiring.bit(end.name if self.points[end.points].split else end.points, "NWKR") if end else False
            terms.append(any_(excuse, wiring.clear(foul.section)))
        return all_(*terms)
