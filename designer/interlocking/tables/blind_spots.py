"""Places where the drawing leaves the interlocking unable to see a train, or to keep one back.

The control tables list each as not checked, and a proof that rests on one is unknown.
"""

from collections.abc import Iterator, Sequence

from designer.interlocking.tables.layout import Layout, Passage, Path, PointEnd
from designer.interlocking.tables.routes import Route
from designer.interlocking.tables.timings import approaches_of, length_in
from designer.interlocking.tables.ways import BUFFERS, LONGEST, is_stop_signal
from designer.model.catalogue import Types
from designer.model.equipment import DETECTION_LIMITS
from designer.model.numbers import metres
from designer.model.track import Course, Position
from designer.railway.inventory import Sighting
from designer.railway.lines import line_at

SWITCH = 10.0
"""Metres from the toe, over which the blades move."""
_SHORTEST_VEHICLE = 10.0
_HOLDING: Types = ("shunt-signal", "stop-sign", "main-line-indicator")


class BlindSpots:
    def __init__(self, layout: Layout, routes: Sequence[Route]) -> None:
        self.layout, self.design, self.routes = layout, layout.design, routes
        self._overhang = self.design.limits["joint_offset"].value
        entries = (self.design.items[name] for name in dict.fromkeys(r.entry for r in routes if not r.shunt))
        self._outer = [(s, back) for s in entries for back in approaches_of(layout, s) if back.stop is None]
        """Each main signal, with each way back from it that has no stop signal."""

    def notes(self) -> Iterator[str]:
        yield from (words for route in self.routes for words in self.of_route(route))
        yield from (words for end in self.layout.ends.values() for words in self.of_blades(end))
        yield from self.unprotected_traps()
        for signal, back in self._outer:
            over = [name for name in back.lies if self.layout.points[name].working == "power"]
            if over and self._is_open_line(back):
                yield f"trains that come to {signal.id} pass {', '.join(over)}, which no drawn signal protects."
        for route in (route for route in self.routes if not route.shunt):
            yield from (words for each in route.way.path.passages for words in self._unsignalled_leg(each))

    def _unsignalled_leg(self, passage: Passage) -> Iterator[str]:
        """The other leg of trailing points, if it is a running line on which nothing would stop a train."""
        if (turnout := passage.end.turnout) and not passage.facing:
            leg = turnout.branch if passage.lie == "N" else turnout.through
            back = next(self.layout.paths(leg, LONGEST, lambda seen: seen.backing and is_stop_signal(seen.item)), None)
            if back and back.stop is None and not back.traps and self._is_open_line(back):
                line = line_at(self.design, Position(back.runs[-1].track, back.runs[-1].end)).name
                yield f"no drawn signal keeps trains on {line} from {passage.end.name}."

    def of_route(self, route: Route) -> Iterator[str]:
        yield from self._hidden_vehicle(route)
        yield from self._overhanging_tail(route)
        for signal, back in self._outer:
            track, distance = signal.position
            zones = (zone for zone in route.way.zones if zone.track == track and zone.low < distance < zone.high)
            if any(zones) and not back.lies and self._is_open_line(back):
                yield f"{signal.id} stands foul of another line, and nothing keeps a train from running up to it."

    def _hidden_vehicle(self, route: Route) -> Iterator[str]:
        """A signal cannot tell its own train from one that is past it but short of its joint. Only a call-on brings
        two."""
        if route.berth and any(route.berth in other.permissive for other in self.routes):
            gap = length_in(self.layout, route.way.path, route.berth)
            if gap + self._overhang >= _SHORTEST_VEHICLE:
                yield (
                    f"{route.entry} stands {metres(round(gap))} short of its joint, so it could clear for a train that "
                    "was called on while another is still ahead of it. Move the joint up to the signal."
                )

    def _overhanging_tail(self, route: Route) -> Iterator[str]:
        stop = route.way.path.stop
        if route.shunt or stop is None or stop.type != "signal" or stop.course is None:
            return
        if not self._joints_within(stop.course, self._overhang):
            return
        beyond = self.design.sections.at(self.layout.network.advanced(stop.course, self._overhang)).name
        if any(beyond not in (*route.way.sections, *way.sections) for way in route.overlaps or (route.way,)):
            yield (
                f"{route.entry} does not prove {beyond}, from which a train could overhang {stop.id}. "
                f"Give {stop.id} an overlap, or put its joint {metres(self._overhang)} beyond it."
            )

    def of_blades(self, end: PointEnd) -> Iterator[str]:
        """Only the section at the toe locks them."""
        legs = end.turnout.legs if end.turnout and self.layout.points[end.points].working != "hand" else ()
        for seen in (seen for leg in legs for seen in self._joints_within(leg, SWITCH)):
            yield f"{seen.item.id} lies on the blades of {end.name}, so they could move under a train. Move it clear."

    def unprotected_traps(self) -> Iterator[str]:
        """Those on a running line that trains pass on their way to the first signal."""
        for seen in (seen for _, back in self._outer for seen in back.traps):
            if line_at(self.design, seen.item.position).running:
                yield f"{seen.item.id} is on a running line, and no signal keeps a train from it while it is open."

    def _joints_within(self, start: Course, reach: float) -> list[Sighting]:
        return [seen for seen in self.design.first(start, reach, *DETECTION_LIMITS) if round(seen.distance, 3) < reach]

    def _is_open_line(self, back: Path) -> bool:
        """Whether a way back from a signal keeps to the running line, and meets nothing that would hold a train."""
        layout, end = self.layout, back.runs[-1]
        is_held = any(seen.backing for kind in _HOLDING for seen in layout.standing_on(back, kind))
        is_closed = is_held or any(any(layout.standing_on(back, kind)) for kind in BUFFERS)
        is_running = line_at(self.design, Position(end.track, end.end)).running
        return is_running and not is_closed and "R" not in back.lies.values()
