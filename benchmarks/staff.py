"""What people answer for, since no interlocking can: where a train may come from, and points that they move themselves.

Random traffic asks here before it does any of these. All else it leaves to the logic to refuse.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from designer.geometry.network import Leg
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.trains import Train
from designer.interlocking.simulation.way import Part, Way
from designer.interlocking.tables.layout import Points, Run
from designer.interlocking.tables.routes import Route
from designer.interlocking.tables.ways import SIGNALS, is_distant, is_stop_signal
from designer.model.chainage import distance_at
from designer.model.track import DOWN, UP, Course

_FAR = 30_000.0
_LEAST_ROOM = 15.0


class Entry(NamedTuple):
    """A train's tail may be at `start`. It has `room` before the first signal or points, and `runs` and `sections` are
    all that it can reach before a signal."""

    start: Course
    room: float
    runs: tuple[Run, ...]
    sections: frozenset[str]


class Staff:
    def __init__(self, simulation: Simulation) -> None:
        self.simulation, self.layout, self.design = simulation, simulation.layout, simulation.layout.design
        routes = simulation.tables.routes
        self._signalled = {name for route in routes for name in route.way.sections}
        ends = (end for end in self.layout.network.loose_ends if not self._is_closed(end))
        self.entries = [entry for end in ends if (entry := self.entry(end))]
        """At the open ends."""

    def _is_closed(self, end: Course) -> bool:
        return bool(self.design.on(self.layout.network.leg(end, 0.0, 100.0, None, True), "buffer-stop", "baulk"))

    def _to_signal(self, leg: Leg) -> Leg | None:
        signals = (seen.item for seen in self.design.on(leg, *SIGNALS) if seen.facing and not is_distant(seen.item))
        return next((leg._replace(end=signal.distance) for signal in signals), None)

    def entry(self, start: Course) -> Entry | None:
        """Among signals, plain track must lead to one. Elsewhere an order gives a train all that it can reach."""
        legs = list(self.layout.network.walk(start, _FAR, lambda leg: self._to_signal(leg) is not None, leaving=True))
        signals = [self._to_signal(leg) for leg in legs]
        legs = [cut or leg for cut, leg in zip(signals, legs, strict=True)]
        runs = tuple(Run(leg.start.track, leg.start.distance, leg.end, leg.start.direction) for leg in legs)
        sections = frozenset(self.layout.sections(runs))
        traps = [seen for leg in legs for seen in self.design.on(leg) if seen.item.id in self.layout.traps]
        if sections & self._signalled:
            plain = all(len(self.layout.network.exits[leg.start]) == 1 for leg in legs[1:]) and sum(map(bool, signals))
            if plain != 1 or not signals[-1] or len(legs) != len(legs[-1].path()) or traps:
                return None
            # A shunt signal that faces the wrong way along a running line lets no train in from the far end of it.
            seen = [each for leg in legs for each in self.design.on(leg, *SIGNALS)]
            if any(s.backing and is_stop_signal(s.item) for s in seen) and not any(
                s.facing and is_stop_signal(s.item) for s in seen
            ):
                return None
        room = min([legs[0].total, *(seen.distance for seen in self.design.on(legs[0], "buffer-stop", "stop-sign"))])
        room = min([room - (1.0 if signals[0] else 200.0), *(seen.distance - 1 for seen in traps)])
        return Entry(start, room, runs, sections) if room >= _LEAST_ROOM else None

    def _may_enter(self, entry: Entry) -> bool:
        """Nothing is there or on its way there, nothing is set against it, and no trap lies open before it."""
        simulation = self.simulation
        if any(map(simulation.is_occupied, entry.sections)) or any(self.against(entry)):
            return False
        for train in simulation.trains.all.values():
            # A tail may hang over the joint at the signal with every axle beyond it.
            if any(own.shared(run.track, *sorted((run.start, run.end))) for own in train.runs() for run in entry.runs):
                return False
            for part, end in self._authority(train.head) if not train.stranded else ():
                if any(name in entry.sections and first < end for first, _, name in part.sections):
                    return False
        traps = (
            self.layout.traps[name] for part, end in self._authority(entry.start) for at, name in part.traps if at < end
        )
        return all(simulation.lie(trap.end.name) == trap.closed for trap in traps)

    def against(self, entry: Entry) -> Iterator[Route]:
        """The routes that now hold any of its sections, or need one clear."""
        simulation = self.simulation
        for route in simulation.tables.routes:
            own = route.way.sections
            used = [name for name in own if name in entry.sections]
            fouled = own[-1:] if any(foul.section in entry.sections for foul in route.way.fouls) else ()
            overlaps = (n for n, way in enumerate(route.overlaps) if not entry.sections.isdisjoint(way.sections))
            if any(simulation.holds(route, name) for name in (*used, *fouled)) or any(
                simulation.holds_overlap(route, number) for number in overlaps
            ):
                yield route

    def _ahead(self, start: Course) -> Iterator[Part]:
        way = Way(self.layout, self.simulation.lie, start, 0.0)
        yield way.parts[0]
        while way.end < _FAR and way.extend():
            yield way.parts[-1]

    def _authority(self, start: Course) -> Iterator[tuple[Part, float]]:
        """As the blades lie, up to the first signal."""
        for part in self._ahead(start):
            signal = self._to_signal(part.leg)
            yield part, signal.total if signal else math.inf
            if signal:
                return

    def _bears_down_on(self, train: Train, points: Points) -> bool:
        """Whether it is heading for the points, with nothing at stop that it will stop at first."""
        simulation, needs = self.simulation, 0.0
        if train.moving:
            rate = train.braking or simulation.trains.brakes.from_here(train.way, train.nose, train.velocity, "")
            needs = train.velocity**2 / (2 * rate) - 0.01
        for part in self._ahead(train.head):
            stops = [
                m.at for m in part.marks if m.at >= needs and m.kind == "signal" and not simulation.proceeds(m.item)
            ]
            held = min([*stops, *(mark.at for mark in part.marks if mark.item == train.waiting)], default=math.inf)
            if any(at < held and self.layout.traps[name].end.points == points.name for at, name in part.traps):
                return True
            if held < math.inf:
                return False
            if any(passage.end.points == points.name for _, passages in part.exits for passage in passages):
                return True
        return False

    def sees_a_new_train(self, words: list[str]) -> bool:
        """Whether the step calls on into a road in which a train was put, and is still drawing up to its first signal.
        That train came by no route, so no timer allows for it."""
        routes = self.simulation.tables.routes if words[0] == "route" else ()
        road = {name for route in routes if route.name == words[1] for name in route.permissive}
        new = (train for train in self.simulation.trains.all.values() if road and train.moving and not train.passed)
        return any(not road.isdisjoint(self.layout.sections(tuple(train.runs()))) for train in new)

    def allows(self, words: list[str]) -> bool:
        """Whether people would take that step of a scenario now."""
        verb, name = words[:2]
        if verb == "train":
            track = self.design.index.tracks[words[2]]
            start = Course(
                track.name, distance_at(track, float(words[3]), near=0.0), DOWN if words[4] == "down" else UP
            )
            entry = self.entry(start)
            return entry is not None and float(words[5]) <= entry.room + 0.01 and self._may_enter(entry)
        if verb not in ("hand", "key-in", "call", "press"):
            return True
        points = self.layout.points[self.layout.end_of[name].points if name in self.layout.end_of else name]
        needs_lookout = {
            # A crank handle, or a key that no interlocking releases.
            "hand": not points.interlocked,
            # The motor may finish its throw, and under train orders no signal need stand before trailing points.
            "key-in": points.working not in ("power", "hand"),
            # ATMS itself, and not the logic at the points, knows which train has an authority over them.
            "call": points.working == "atms",
            # Arc 9022 §3.2.2 frees this button for any train on an approach, whose own crew is the one to press it.
            "press": points.working == "self-restoring-white",
        }
        trains = [train for train in self.simulation.trains.all.values() if not train.stranded]
        if verb == "press" and not needs_lookout[verb]:
            # Nothing warns a train that has no indicator before the points, and nothing detects it.
            trains = [t for t in trains if any(m.kind == "blades" and m.item == points.name for m in t.marks)]
        elif not needs_lookout[verb]:
            return True
        return not any(self._bears_down_on(train, points) for train in trains)
