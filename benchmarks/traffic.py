"""A made-up signalled station, and random traffic for any station. The tests use both too."""

import math
import random
from collections import Counter

from designer.geometry.curves import Pose, element_from
from designer.geometry.junctions import ends_of
from designer.interlocking.simulation.field import Simulation
from designer.model.equipment import Direction, Item
from designer.model.project import Project
from designer.model.track import Course, Track

_PITCH = 2400.0


def signalled_loops(count: int) -> Project:
    """A single line with crossing loops. Each has two home and four starting signals, and so about eight routes."""
    tracks = [Track("Main", (element_from(Pose(0, 0.0), _PITCH * count + 1200),))]
    items: list[Item] = []

    def signal(name: str, track: str, distance: float, direction: Direction) -> None:
        items.extend((Item(name, "signal", track, distance, direction), Item(f"J{name}", "joint", track, distance)))

    angle, ramp = math.atan(0.1), math.hypot(45, 4.5)
    for number in range(count):
        toe, loop, name = 1300 + _PITCH * number, f"Loop{number}", f"{number + 1}"
        shapes = ((toe, angle, ramp), (toe + 45 + 4.5j, 0.0, 910.0), (toe + 955 + 4.5j, -angle, ramp))
        tracks.append(
            Track(loop, tuple(element_from(Pose(start, heading), length) for start, heading, length in shapes))
        )
        items += [Item(f"{name}01", "points", "Main", toe), Item(f"{name}02", "points", "Main", toe + 1000)]
        signal(f"{name}1", "Main", toe - 100, "down")
        signal(f"{name}2", "Main", toe + 1100, "up")
        for digit, track, start in ((3, "Main", toe), (5, loop, 0.0)):
            signal(f"{name}{digit}", track, start + 940, "down")
            signal(f"{name}{digit + 1}", track, start + 60, "up")
        items.append(Item(f"JS{name}", "joint", "Main", toe + 1700))
    signal("UP", "Main", 600, "up")
    signal("DOWN", "Main", _PITCH * count + 700, "down")
    return Project(name="Loops", tracks=tuple(tracks)).with_items(items)


class Traffic:
    """Trains that obey the signals, with random requests and failures. `tally` counts what really happened."""

    def __init__(self, simulation: Simulation, seed: int, lengths: tuple[float, float] = (20, 400)) -> None:
        self.lengths = lengths
        self.simulation, self.chance = simulation, random.Random(seed)
        self.tally: Counter[str] = Counter()
        design = simulation.tables.design
        self._entries = [
            end
            for track in design.index.names
            for end in ends_of(design.index, track)
            if end not in design.network.exits
        ]
        self._stood: Counter[str] = Counter()

    def step(self) -> None:
        simulation, chance = self.simulation, self.chance
        routes, layout, roll = simulation.tables.routes, simulation.layout, chance.random()
        ahead = {train.signals[0].item for train in simulation.trains.all.values() if train.signals}
        if roll < 0.45:
            wanted = [route for route in routes if route.entry in ahead and roll < 0.3] or routes
            self.tally["routes"] += not simulation.set_route(chance.choice(wanted))
        elif roll < 0.65:
            simulation.cancel(chance.choice(routes).entry)
        elif roll < 0.75:
            self.tally["calls"] += not simulation.call(chance.choice(list(layout.points.values())), chance.choice("NR"))
        elif roll < 0.8:
            machines, sections = (
                list(layout.end_of),
                [section.name for section in simulation.tables.design.sections.all],
            )
            state, names = chance.choice(
                [(simulation.failed, machines), (simulation.occupied, sections), (simulation.keys_out, machines)]
            )
            name = chance.choice(names)
            if state is not simulation.keys_out or layout.points[layout.end_of[name].points].working == "power":
                self.tally["failures"] += not simulation.switch(state, {name}, True)
        elif roll < 0.88:
            for state in (simulation.failed, simulation.occupied, simulation.keys_out):
                simulation.switch(state, set(state), False)
        else:
            self._enter(chance.choice(self._entries))
        simulation.wait(chance.choice([0.5, 3, 10, 30]))
        self._retire()

    def _enter(self, end: Course) -> None:
        """Only onto plain track, up to a signal, that is clear and that no route is using."""
        simulation, name = self.simulation, f"T{self.tally['trains']}"
        path = next(
            simulation.layout.paths(
                end, 5000, lambda seen: seen.facing and seen.item.type in ("signal", "shunt-signal")
            )
        )
        sections = set(simulation.layout.sections(path.runs))
        used = (
            route
            for route in simulation.tables.routes
            if sections.intersection(
                each for way in (route.way, *route.overlaps) for each in (*way.sections, *map(str, way.fouls))
            )
        )
        busy = any(map(simulation.is_occupied, sections)) or any(
            simulation.holds(route, route.way.sections[-1]) for route in used
        )
        if path.stop and not path.passages and not busy and path.length > 60:
            length = min(self.chance.uniform(*self.lengths), path.length / 2)
            self.tally["trains"] += simulation.trains.add(name, end, length, self.chance.uniform(6, 20))
            simulation.settle()

    def _retire(self) -> None:
        """A train that has stood for a long while is taken away, so that the line does not lock up."""
        trains = self.simulation.trains.all
        for name, train in list(trains.items()):
            self._stood[name] = 0 if train.moving else self._stood[name] + 1
            if self._stood[name] > 40:
                self.tally["signals passed"] += train.passed
                del trains[name]
                self.simulation.settle()
