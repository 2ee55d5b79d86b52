"""Real trains, steered toward conflicts: the judge of the proof. It knows no property, and sees only wrecks.

One train is sent over a route that a slip may have weakened. Another waits to cross it, or a wagon stands in its way,
while a signaller keeps trying to take the route for something else.
"""

import math
import random
from collections.abc import Iterable
from contextlib import suppress

from benchmarks.staff import Staff
from designer.errors import InputError
from designer.interlocking.logic.equations import Logic
from designer.interlocking.logic.evaluator import Evaluator, NeverSettlesError
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import Director, line_of
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.layout import Passage
from designer.interlocking.tables.routes import Route
from designer.interlocking.tables.ways import SIGNALS
from designer.model.equipment import direction_name
from designer.model.track import DOWN, Course
from designer.railway.point_sets import TRAPS

_TICKS = 40


def wreck(tables: ControlTables, logic: Logic, about: Iterable[str], tries: int, seed: int = 0) -> list[str]:
    """A scenario that ends in one, or nothing. `about` are bits of the routes, points and sections to aim at."""
    evaluator, chance, about = Evaluator(logic), random.Random(seed), list(about)
    for _ in range(tries):
        with suppress(NeverSettlesError):
            ambush = _Ambush(Simulation(tables, evaluator), about, chance)
            if ambush.run():
                return [*ambush.steps, f"# {ambush.simulation.incidents[0]}"]
    return []


class _Ambush:
    def __init__(self, simulation: Simulation, about: list[str], chance: random.Random) -> None:
        self.simulation, self.chance, self.tables = simulation, chance, simulation.tables
        self.layout, self.design = simulation.layout, simulation.layout.design
        self.steps: list[str] = []
        self._director, self._staff = Director(simulation), Staff(simulation)
        self._taken: set[str] = set()
        owners = {bit: owner for (owner, _), bit in simulation.wiring.names.items()}
        self.owners = [owners[bit] for bit in about if bit in owners]
        aims = sorted(filter(None, map(self._routes_of, self.owners)), key=len) or [self.tables.routes]
        first = chance.choice(aims[0])
        crossing = [each for each in self.tables.conflicts[first] if each.entry != first.entry] or [first]
        aimed = [each for routes in aims[1:] for each in routes if each in crossing]
        pair = [first, chance.choice(aimed if aimed and chance.random() < 0.7 else crossing)]
        self.route, self.rival = pair[:: chance.choice([1, 1, -1])]

    def _routes_of(self, owner: str) -> list[Route]:
        points = self.layout.end_of[owner].points if owner in self.layout.end_of else owner
        return [
            route
            for route in self.tables.routes
            if owner in (route.name, route.entry, *route.way.sections)
            or owner.startswith(f"{route.name}_")
            or points in route.lies
        ]

    def _do(self, *words: object) -> bool:
        step = [str(word) for word in words]
        if self.simulation.incidents or (step[0] != "train" and not self._staff.allows(step)):
            return False
        self.steps.append(line_of(*step))
        return not self._director.perform(step)

    def _place(self, name: str, tail: Course, length: float, speed: float, needs: Iterable[str]) -> None:
        """Only on sections that no other train will be on before it passes a signal."""
        if self._taken.isdisjoint(needs := set(needs)):
            self._taken |= needs
            where = f"{self.design.chainage(tail):.3f}"
            with suppress(InputError):
                self._do(
                    "train", name, tail.track, where, direction_name(tail.direction), f"{length:.0f}", f"{speed:.0f}"
                )

    def _send(self, name: str, route: Route, nearest: float, farthest: float) -> None:
        """It starts on plain track before the route's signal, clear of any points."""
        course = self.design.items[route.entry].course
        assert course
        leg = self.layout.network.leg(course.turned(), 0.0, 3000.0, None, leaving=False)
        bars = (
            seen.distance
            for seen in self.design.on(leg, *SIGNALS, "buffer-stop", *TRAPS)
            if seen.distance > 1 and not (seen.facing and seen.item.type in SIGNALS)
        )
        room = min([leg.total - 80 * (leg.arrival in self.layout.network.exits), *bars]) - 10
        length = self.chance.choice([15, 15, 30, 150])
        if room > length + 5:
            back = self.chance.uniform(min(room, length + nearest), min(room, length + farthest))
            runs = next(self.layout.paths(course.turned(), back + 10)).runs
            tail = Course(course.track, leg.at(back), course.direction)
            self._place(name, tail, length, self.chance.choice([15, 40, 80, 110, 110, 110]), self.layout.sections(runs))

    def _leave_a_wagon(self) -> None:
        named = [s for s in self.design.sections.all if s.name in self.owners]
        near = {*self.route.way.sections, *(foul.section for foul in self.route.way.fouls)}
        if sections := named or [s for s in self.design.sections.all if s.name in near]:
            section = self.chance.choice(sections)
            track, start, end = self.chance.choice(section.pieces)
            # Nothing can come to stand on a crossover that lies normal.
            links = {leg.start.track for crossover in self.layout.network.crossovers for leg in crossover.link}
            if end - start > 16 and track not in links:
                at = self.chance.choice([start + 0.1, end - 15.1, self.chance.uniform(start, end - 15)])
                self._place("W", Course(track, at, DOWN), 15, 0, [section.name])

    def _crank(self) -> None:
        """Points are found the wrong way, or their detection fails."""
        if passages := self.route.way.path.passages:
            aimed = [each for each in passages if {each.end.points, each.end.name} & {*self.owners}]
            end, lie, _ = self.chance.choice(aimed or passages)
            if self._do("key-out", end.machines[0]):
                self._do("hand", end.machines[0], "reverse" if lie == "N" else "normal")
                if self.chance.random() < 0.6:
                    self._do("key-in", end.machines[0])

    def _drop(self) -> None:
        route = self.route
        names = self.chance.choice([route.way.sections[:1], route.way.sections[:2], route.way.sections[1:2]])
        for verb in ("occupy", "clear"):
            for name in names:
                self._do(verb, name)

    def _throw(self, passages: Iterable[Passage]) -> None:
        for end, lie, _ in passages:
            if self.layout.points[end.points].working == "power":
                self._do("call", end.points, "reverse" if lie == "N" else "normal")
            elif self.layout.points[end.points].interlocked and self._do("key-out", end.machines[0]):
                self._do("hand", end.machines[0], "reverse" if lie == "N" else "normal")

    def _clear_ahead(self) -> None:
        """So that the train comes at speed."""
        route = self.route
        for _ in range(2):
            if onward := [each for each in self.tables.from_signal.get(route.exit, ()) if not each.shunt]:
                self._do("route", (route := onward[0]).name)

    def _needs_its_approach(self) -> bool:
        """Train A was put behind its signal, so no route holds the rest of its way there, as one really would. Until it
        has stopped or passed, nobody calls another train on, or sends one into those sections."""
        theirs = {name for way in (self.rival.way, *self.rival.overlaps) for name in way.sections}
        return self.rival.kind == "call-on" or bool(self.route.rear and theirs.intersection(self.route.approach))

    def run(self) -> bool:
        chance, route, trains = self.chance, self.route, self.simulation.trains.all
        passages = route.way.path.passages
        if chance.random() < 0.3:
            self._throw(passages)
            self._do("wait", 10)
        if chance.random() < 0.25:
            self._leave_a_wagon()
        if self.rival.entry != route.entry and chance.random() < 0.6:
            self._send("B", self.rival, 5, 30)
        if route.kind == "call-on":
            self._do("occupy", route.permissive[-1])
        if chance.random() < 0.7:
            self._do("route", route.name)
            self._do("wait", chance.choice([10, 10, 400]))
        if chance.random() < 0.2:
            self._crank()
        self._send("A", route, *chance.choice([(5, 30), (100, 1500), (100, 1500)]))
        self._do("wait", 900 * (route.kind == "call-on"))
        self._do("route", route.name)
        if chance.random() < 0.6:
            self._clear_ahead()
        # The signal is put back when the train is this share of its braking distance away.
        share, throws = chance.uniform(0.05, 0.6) if chance.random() < 0.55 else 0.0, chance.random() < 0.8
        is_eager = chance.random() < 0.4
        for tick in range(_TICKS if "A" in trains else 0):
            train = trains["A"]
            signal = next((mark.at - train.nose for mark in train.signals if mark.item == route.entry), math.inf)
            short = (
                signal - share * train.velocity**2 / (2 * self.simulation.trains.brakes.usual) if share else math.inf
            )
            toe = next((p.leg.total - train.nose for p in train.way.ahead if p.exits and p.exits[0][1]), math.inf)
            if short < train.velocity / 5:
                self._drop() if chance.random() < 0.3 else self._do("cancel", route.entry)
                share, short = 0.0, math.inf
            # Facing points that are thrown early only turn the train aside.
            if throws:
                self._throw(p for p in passages if not p.facing or toe < 3.8 * train.velocity)
            is_waiting = self._needs_its_approach() and train.moving and not train.passed
            if (
                "B" in trains
                and not is_waiting
                and not self.simulation.is_set(self.rival)
                and (is_eager or signal == math.inf or not share)
            ):
                self._do("route", self.rival.name)
            if self.simulation.incidents or (tick > 4 and not any(each.moving for each in trains.values())):
                break
            seconds = min(short, toe - 3 * train.velocity if throws else math.inf) / max(train.velocity, 1)
            near = signal == math.inf or not share
            self._do("wait", round(min(max(seconds, 1.0), chance.uniform(2, 12) if near else 60), 1))
        self._do("wait", 120)
        return bool(self.simulation.incidents)
