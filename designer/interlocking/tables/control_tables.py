"""The control tables: the routes, how they exclude one another, and what depends on each clearance point."""

from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache

from designer.cancellation import cancellable
from designer.geometry.clearances import ClearancePoint
from designer.interlocking.tables.aspects import Sequences
from designer.interlocking.tables.doubts import doubts
from designer.interlocking.tables.flank_protection import FlankProtection
from designer.interlocking.tables.layout import Layout, Run
from designer.interlocking.tables.route_finder import RouteFinder
from designer.interlocking.tables.routes import Route, Way
from designer.railway.design import Design
from designer.railway.settings import settings


def agree(one: Mapping[str, str], other: Mapping[str, str]) -> bool:
    """No points lie one way in the first and the other way in the second."""
    return len(one.keys() & other.keys()) == len(one.items() & other.items())


class ControlTables:
    def __init__(self, design: Design) -> None:
        self.design, self.layout, self.settings = design, Layout(design), settings(design)
        self._meetings: dict[tuple[str, str | Run], tuple[list[str], list[str]]] = {}
        finder = RouteFinder(self.layout)
        self.fouling = finder.fouling
        self.routes, self.orphans, self.barred = finder.routes(), finder.orphans, finder.barred
        self._found = finder.notes + [f"{row.id} is orphaned: {why}." for row, why in self.orphans]
        self.sequences = Sequences(design)
        protection = FlankProtection(self.layout, self.routes, self._conflict)
        self.routes = protection.routes()
        self._found += protection.notes
        self.from_signal: dict[str, list[Route]] = {}
        for route in self.routes:
            self.from_signal.setdefault(route.entry, []).append(route)

    @cached_property
    def notes(self) -> list[str]:
        """All that could not be done, or was not checked."""
        return [*self._found, *doubts(self.layout, self.routes, self.dependents)]

    # Automatic signals, and single lines.

    def is_automatic(self, route: Route) -> bool:
        """It is the one main route of an automatic signal, and calls no points."""
        signal, own = self.design.items[route.entry], [r for r in self.from_signal[route.entry] if r.kind == "main"]
        calls = any(self.layout.points[name].working == "power" for name in route.lies)
        return signal.type == "signal" and signal.role == "automatic" and own == [route] and not calls

    def block(self, route: Route) -> list[Route]:
        """The route, and those of the automatic signals that it leads through."""
        found = [route]
        while route.kind == "main" and (
            onward := [r for r in self.from_signal.get(found[-1].exit, ()) if self.is_automatic(r) and r not in found]
        ):
            found += onward
        return found

    @cached_property
    def single_line(self) -> dict[Route, list[Route]]:
        """The routes that lead the other way into the same block, and so must wait until it is empty."""
        blocks = {route: self.block(route) for route in self.routes}
        leading_to: dict[Route, list[Route]] = {}
        for route, block in blocks.items():
            for part in block:
                leading_to.setdefault(part, []).append(route)
        found: dict[Route, dict[Route, None]] = {route: {} for route in self.routes}
        for route, block in blocks.items():
            for part in block:
                for other in (each for each in self._sharing[part] if self._head_on(part.way, each.way)):
                    pairs = (far for far in leading_to[other] if (route, far) != (part, other))
                    found[route] |= dict.fromkeys(pairs)
        return {route: [other for other in others if other is not route] for route, others in found.items()}

    @cached_property
    def called_on_against(self) -> dict[Route, list[Route]]:
        """For each call-on, the main routes that bring a train into its road from the other end."""
        mains = [route for route in self.routes if not route.shunt and route.way.sections]
        return {
            route: [r for r in mains if r.way.sections[-1] in route.permissive and self._head_on(route.way, r.way)]
            for route in self.routes
            if route.permissive
        }

    @staticmethod
    def _head_on(way: Way, other: Way) -> bool:
        return any(
            a.direction != b.direction and a.shared(b.track, *sorted((b.start, b.end)))
            for a in way.path.runs
            for b in other.path.runs
        )

    # Conflicts.

    def against(self, way: Way, other: Way) -> list[str]:
        """The sections of `other` on which a train would meet or foul one on `way`, in spite of any locking of
        points."""
        head_on, foul = self.meeting(way, other)
        return head_on + foul if foul and agree(self.driven(way.lies), other.lies) else head_on

    def driven(self, lies: Mapping[str, str]) -> dict[str, str]:
        """Without hand points. Those keep no two routes apart, since a key that is out lets them be moved."""
        return {name: lie for name, lie in lies.items() if self.layout.points[name].working != "hand"}

    def meeting(self, way: Way, other: Way) -> tuple[list[str], list[str]]:
        """The sections of `other` on which a train would meet one on `way` head on, and those on which it would foul
        it."""
        if (key := (way.shape, other.shape)) not in self._meetings:
            found = [self._on_run(way, theirs) for theirs in other.path.runs]
            self._meetings[key] = (
                [name for each in found for name in each[0]],
                [name for each in found for name in each[1]],
            )
        return self._meetings[key]

    def _on_run(self, way: Way, theirs: Run) -> tuple[list[str], list[str]]:
        if (key := (way.shape, theirs)) not in self._meetings:
            own = [ours for ours in way.path.runs if ours.track == theirs.track]
            opposing = [(min(r.start, r.end), max(r.start, r.end)) for r in own if r.direction != theirs.direction]
            follows = len(opposing) < len(own)
            zones = [(zone.low, zone.high) for zone in way.zones if zone.track == theirs.track and not follows]
            self._meetings[key] = self._shared(theirs, opposing), self._shared(theirs, zones)
        return self._meetings[key]

    def _shared(self, run: Run, places: Iterable[tuple[float, float]]) -> list[str]:
        parts = filter(None, (run.shared(run.track, *place) for place in places))
        return [section.name for part in parts for section in self.design.sections.over(run.track, *part)]

    def overtakes(self, way: Way, other: Way) -> bool:
        """Whether both run the same way over some track."""
        return any(
            a.direction == b.direction and a.shared(b.track, *sorted((b.start, b.end)))
            for a in way.path.runs
            for b in other.path.runs
        )

    @cached_property
    def neighbours(self) -> dict[Route, list[Route]]:
        """All the routes that can conflict with each."""
        return {r: list(dict.fromkeys([*near, *self.single_line[r]])) for r, near in self._sharing.items()}

    @cached_property
    def _sharing(self) -> dict[Route, list[Route]]:
        """The routes that share a section, a set of points or special locking with each."""
        users: dict[tuple[str, str], list[Route]] = {}
        needs: dict[Route, set[tuple[str, str]]] = {}
        for route in cancellable(self.routes):
            ways = (route.way, *route.overlaps)
            parts = [(run.track, run.start, run.end) for way in ways for run in way.path.runs] + [
                zone[:3] for way in ways for zone in way.zones
            ]
            needs[route] = {("section", section.name) for part in parts for section in self.design.sections.over(*part)}
            needs[route] |= {("points", name) for lies in (route.lies, *(way.lies for way in ways)) for name in lies}
            needs[route] |= {("route", name) for name in (route.name, *route.special.conflicts)} | {
                ("signal", route.entry)
            }
            for need in needs[route]:
                users.setdefault(need, []).append(route)
        order = {route: place for place, route in enumerate(self.routes)}
        return {
            r: sorted({other for need in needs[r] for other in users[need]} - {r}, key=order.__getitem__)
            for r in cancellable(self.routes)
        }

    def special_conflict(self, route: Route, other: Route) -> bool:
        return other.name in route.special.conflicts or route.name in other.special.conflicts

    def _conflict(self, route: Route, other: Route) -> bool:
        if route.entry == other.entry or self.special_conflict(route, other) or self.overtakes(route.way, other.way):
            return True

        def compatible(ours: list[Way], theirs: list[Way]) -> bool:
            lies = [{**each.lies, **ways[-1].lies} for each, ways in ((route, ours), (other, theirs))]
            return agree(*lies) and not any(self.against(a, b) or self.against(b, a) for a in ours for b in theirs)

        choices = [[[each.way, overlap] for overlap in each.overlaps] or [[each.way]] for each in (route, other)]
        return not any(compatible(ours, theirs) for ours in choices[0] for theirs in choices[1])

    @cached_property
    def conflicts(self) -> dict[Route, list[Route]]:
        """The routes that cannot be set together with each, however their overlaps lie."""
        return {
            route: [other for other in near if other in self.single_line[route] or self._conflict(route, other)]
            for route, near in self.neighbours.items()
        }

    @cached_property
    def dependents(self) -> dict[ClearancePoint, list[Route]]:
        """For every clearance point, the routes that are safe only while vehicles stand beyond it (ESI-05-14 §6)."""
        found: dict[ClearancePoint, list[Route]] = {point: [] for point in self.design.clearances.governing}
        for route in self.routes:
            for point in {point for way in (route.way, *route.overlaps) for zone in way.zones for point in zone.points}:
                found[point].append(route)
        return found


@lru_cache(maxsize=2)
def control_tables(design: Design) -> ControlTables:
    return ControlTables(design)
