"""Giving each route the flank protection that costs no other route anything."""

from collections.abc import Callable
from dataclasses import replace

from designer.cancellation import cancellable
from designer.interlocking.tables.flanks import Flank, crossover_flanks, flanks
from designer.interlocking.tables.layout import Layout
from designer.interlocking.tables.routes import Route


class FlankProtection:
    """Points give none where that would stop two routes from being set together, as they otherwise can. `notes` says
    where that is so."""

    def __init__(self, layout: Layout, routes: list[Route], conflict: Callable[[Route, Route], bool]) -> None:
        self.layout, self._conflict = layout, conflict
        self._refused: dict[str, dict[str, None]] = {}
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
        return [
            self._flanked(
                route, [*self._of_crossovers(route), *(each for each in wanted if self._is_free(route, each))]
            )
            for route, wanted in cancellable(self._wanted.items())
        ]

    @property
    def notes(self) -> list[str]:
        return [
            f"{name} give no flank protection to {', '.join(routes)}, since they may be needed the other way meanwhile."
            for name, routes in self._refused.items()
        ]

    def _of_crossovers(self, route: Route) -> list[Flank]:
        return [each for each in crossover_flanks(self.layout, route.way.path) if each.points in route.way.flank]

    def _is_free(self, route: Route, flank: Flank) -> bool:
        flanked = self._flanked(route, [flank])

        def is_hindered(other: Route, wanting: Route) -> bool:
            if other is route:
                return wanting.lies[flank.points] != flank.lie
            return self._conflict(flanked, wanting) and not self._conflict(route, other)

        if any(is_hindered(*user) for user in self._users[flank.points]):
            self._refused.setdefault(flank.points, {})[route.name] = None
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
