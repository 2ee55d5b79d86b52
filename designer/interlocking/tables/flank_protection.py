"""Giving each route the flank protection that costs no other route anything."""

from collections.abc import Callable
from dataclasses import replace

from designer.cancellation import cancellable
from designer.interlocking.tables.flanks import Flank, flanks
from designer.interlocking.tables.layout import Layout
from designer.interlocking.tables.routes import Route


class FlankProtection:
    """Points give none where that would stop two routes from being set together, as they otherwise can. `notes` says
    where that is so."""

    def __init__(self, layout: Layout, routes: list[Route], conflict: Callable[[Route, Route], bool]) -> None:
        self.layout, self._conflict, self.notes = layout, conflict, list[str]()
        self._wanted = {
            route: [each for each in flanks(layout, route.way.path) if each.points not in _needed(route)]
            for route in cancellable(routes)
        }
        self._users: dict[str, list[tuple[Route, Route]]] = {}
        """By points, each route that needs them or would like them, as it is and as it would then be."""
        for route, wanted in self._wanted.items():
            for flank in wanted:
                self._users.setdefault(flank.points, []).append((route, self._flanked(route, [flank])))
            for name in _needed(route):
                self._users.setdefault(name, []).append((route, route))

    def routes(self) -> list[Route]:
        kept = ((r, [each for each in wanted if self._is_free(r, each)]) for r, wanted in self._wanted.items())
        return [self._flanked(route, more) if more else route for route, more in cancellable(kept)]

    def _is_free(self, route: Route, flank: Flank) -> bool:
        flanked = self._flanked(route, [flank])
        for other, wanting in self._users[flank.points]:
            if other is route and wanting.lies[flank.points] != flank.lie:
                why = "it would need them both ways"
            elif other is not route and self._conflict(flanked, wanting) and not self._conflict(route, other):
                why = f"route {other.name} needs them the other way"
            else:
                continue
            note = f"{flank.points} give route {route.name} no flank protection, since {why}."
            self.notes += [] if note in self.notes else [note]
            return False
        return True

    def _flanked(self, route: Route, more: list[Flank]) -> Route:
        """Each is held until the train has left the section after the place that it protects."""
        way, until = route.way, dict[str, str]()
        for flank in sorted(more, key=lambda each: way.path.distance_to(each.place) or 0.0):
            own = self.layout.design.sections.at(flank.place).name
            after = way.sections.index(own) + 1 if own in way.sections else len(way.sections)
            until[flank.points] = way.sections[min(after, len(way.sections) - 1)]
        lies = {**way.flank, **{flank.points: flank.lie for flank in more}}
        return replace(route, way=replace(way, flank=lies, flank_until=until))


def _needed(route: Route) -> set[str]:
    return {*route.lies, *(name for way in route.overlaps for name in way.lies)}
