"""Equations that let facing points swing an overlap that is held to another that is free.

One call or one route may move several sets at once, and so swing several overlaps. Each such change is allowed only as
a whole: where every overlap would then lie is known beforehand, and none may meet another or need points that it does.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from designer.interlocking.compiler.holds import Holds, Overlap
from designer.interlocking.logic.equations import Expression, all_, any_, not_
from designer.interlocking.tables.control_tables import agree
from designer.interlocking.tables.layout import Points
from designer.interlocking.tables.routes import Route, Way


class Swings:
    """OUR is an overlap that nothing opposes, and OWR one that may be swung to. WFR is points that are free to go a
    way without swinging anything."""

    def __init__(self, holds: Holds) -> None:
        self.holds, self.wiring = holds, holds.wiring
        self.swinging = {
            name
            for name, overlaps in holds.overlaps_over.items()
            if holds.points[name].working == "power"
            and any(name in each.choices or self.is_only_flank(each, name) for each in overlaps)
        }
        """The points whose availability depends on a swing."""
        self._rivals = cache(self._find_rivals)
        self._by_one_set = cache(lambda overlap, name, lie: self._elsewhere(overlap, {name: lie}, None, ()))

    def is_only_flank(self, overlap: Overlap, name: str) -> bool:
        """They protect only this lie of the overlap, and go when that swings."""
        others = self.holds.overlaps[overlap.route]
        return (
            bool(overlap.choices)
            and name not in overlap.way.path.lies
            and any(other.lies.get(name) != overlap.lies[name] for other in others)
        )

    def _holding(self, points: Points, lie: str) -> Iterator[Overlap]:
        return (each for each in self.holds.overlaps_over[points.name] if each.lies[points.name] == lie)

    def unheld(self, points: Points, lie: str) -> Expression:
        """Nothing holds the points in this lie, other than as the flank of an overlap that may swing."""
        holding = (each for each in self._holding(points, lie) if not self.is_only_flank(each, points.name))
        return all_(self.holds.unrouted(points, lie), *(not_(self.holds.of(each, "OLR")) for each in holding))

    def can_leave(self, points: Points, lie: str) -> Expression:
        """Nothing holds the points in this lie, other than overlaps that have somewhere else to go."""
        holds, name, terms = self.holds, points.name, []
        for overlap in self._holding(points, lie):
            elsewhere: Expression = False
            if name in overlap.choices:
                elsewhere = self._by_one_set(overlap, name, "R" if lie == "N" else "N")
            elif self.is_only_flank(overlap, name):
                elsewhere = any_(
                    *(holds.of(o, "OWR") for o in holds.overlaps[overlap.route] if o.lies.get(name) != lie)
                )
            terms.append(any_(not_(holds.of(overlap, "OLR")), elsewhere))
        return all_(holds.unrouted(points, lie), *terms)

    def free_to_go(self, lies: Mapping[str, str]) -> Expression:
        return all_(*(self.wiring.bit(n, lie + ("WFR" if n in self.swinging else "WAR")) for n, lie in lies.items()))

    def availability(self, route: Route) -> None:
        holds, wiring = self.holds, self.wiring
        for overlap in holds.overlaps[route]:
            unopposed = holds.unopposed(route, overlap.way, overlap.calling)
            wiring.assign(route.name, f"OUR{overlap.number}", unopposed)
            wiring.expect(holds.of(overlap, "OLR"), holds.unopposed(route, overlap.way, overlap.choices))
            if overlap.choices:
                room = holds.clear(overlap.way, overlap.way.sections)
                free = all_(self.free_to_go(overlap.fixed), holds.of(overlap, "OUR"), room)
                wiring.assign(route.name, f"OWR{overlap.number}", free)

    def allowed(self, route: Route, overlap: Overlap | None) -> list[Expression]:
        """Terms that every overlap which setting the route would swing, with that one of its own, has somewhere to
        go."""
        holds, lies = self.holds, {**route.lies, **(overlap.lies if overlap else {})}
        ways = [(route.way, route.way.path.lies), *([(overlap.way, overlap.calling)] if overlap else [])]
        moved = (
            o for name in lies if name in self.swinging for o in holds.overlaps_over[name] if o.lies[name] != lies[name]
        )
        outcomes: dict[object, Expression] = {}
        needing: dict[Expression, list[Expression]] = {}
        for each in dict.fromkeys(o for o in moved if o.choices):
            waits = (agree(each.choices, calling) and holds.opposed(way, each.way) for way, calling in ways)
            if each.route is not route and any(waits):
                continue  # The route waits for that one anyway.
            flipped = [name for name, lie in each.choices.items() if lies.get(name, lie) != lie]
            key = each.route, bool(flipped), *(choice for choice in each.choices.items() if choice[0] not in lies)
            if key not in outcomes:
                outcomes[key] = bool(flipped) and self._elsewhere(each, lies, route, [way for way, _ in ways])
            # The availability of the points themselves may already say as much.
            if all(outcomes[key] != self._by_one_set(each, name, lies[name]) for name in flipped):
                needing.setdefault(outcomes[key], []).append(not_(holds.of(each, "OLR")))
        return [any_(all_(*unheld), elsewhere) for elsewhere, unheld in needing.items()]

    def _elsewhere(
        self, held: Overlap, lies: Mapping[str, str], mover: Route | None, ways: Sequence[Way]
    ) -> Expression:
        """With the points going to these lies for those ways, the held overlap becomes one that is free."""
        holds, found, after = self.holds, [], {**held.choices, **lies}
        for other in (
            each for each in holds.overlaps[held.route] if agree(each.lies, lies) and agree(each.choices, after)
        ):
            if mover is held.route or not any(holds.opposed(way, other.way) for way in ways):
                further = {name: lie for name, lie in other.choices.items() if name not in after}
                known = after | further
                rivals = (
                    each for each in self._rivals(other) if agree(each.choices, known) and each.choices.keys() & lies
                )
                alone = (not_(self._would_be_held(rival, known)) for rival in rivals)
                found.append(all_(holds.of(other, "OWR"), holds.lying(further), self.free_to_go(further), *alone))
        return any_(*found)

    def _find_rivals(self, overlap: Overlap) -> list[Overlap]:
        """Other routes' overlaps that could come to be held with this one, and must not be."""
        holds = self.holds
        return [
            other
            for route in holds.tables.neighbours[overlap.route]
            for other in holds.overlaps[route]
            if other.choices
            and agree(other.choices, overlap.choices)
            and (not agree(other.lies, overlap.lies) or holds.opposed(overlap.way, other.way))
        ]

    def _would_be_held(self, overlap: Overlap, lies: Mapping[str, str]) -> Expression:
        staying = {name: lie for name, lie in overlap.choices.items() if name not in lies}
        return all_(not_(self.holds.released(overlap.route)), self.holds.lying(staying))
