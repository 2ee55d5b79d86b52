"""A made-up line of crossing loops, and random traffic for any layout. The tests use both too."""

import heapq
import math
import random
from collections import Counter
from collections.abc import Callable, Iterable

from benchmarks.staff import Entry, Staff
from designer.geometry.curves import Pose, element_from
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import Director, line_of
from designer.interlocking.simulation.trains import Train
from designer.interlocking.tables.layout import Points
from designer.interlocking.tables.routes import Route
from designer.model.equipment import Direction, Item, direction_name
from designer.model.project import Project
from designer.model.track import DOWN, Course, Track
from designer.railway.speeds import line_speed

LENGTHS = ((15.0, 60.0), (60.0, 400.0), (400.0, 1500.0))
_NEAR = 2500.0
_UNDONE_BY = {"occupy": "clear", "fail": "repair", "key-out": "key-in", "door-open": "door-close"}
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
    """Trains that obey the signals, a signaller who asks for anything at any time, and equipment that fails.

    Most of it happens just ahead of a train, where it can do harm. `tally` counts what really happened, and `steps` is
    the whole run as a scenario.
    """

    def __init__(self, simulation: Simulation, seed: int, lengths: Iterable[tuple[float, float]] = LENGTHS) -> None:
        self.simulation, self.chance, self.lengths = simulation, random.Random(seed), list(lengths)
        self.layout, self.design, self.trains = simulation.layout, simulation.layout.design, simulation.trains.all
        self.tally: Counter[str] = Counter()
        self.steps: list[str] = []
        self._director, self._staff = Director(simulation), Staff(simulation)
        self._sections = [section.name for section in self.design.sections.all]
        self._routes_over: dict[str, list[Route]] = {}
        for route in simulation.tables.routes:
            for name in (*route.way.sections, *(foul.section for foul in route.way.fouls)):
                self._routes_over.setdefault(name, []).append(route)
        self._owed: list[tuple[int, str, str]] = []
        """When each upset is to be undone, in milliseconds, and the step that undoes it."""
        self._found: dict[str, str] = {}
        """How each machine whose key is out lay before. It is usually left that way again."""
        self._held: dict[tuple[str, str], float] = {}
        self._tide = DOWN
        self._leaves_at: dict[Train, float] = {}
        signalled, worked = bool(simulation.tables.routes), bool(self.layout.points)
        self._acts: dict[Callable[[], None], float] = {
            self._let_on: 20 * signalled,
            self._request: 14 * signalled,
            self._cancel: 8 * signalled,
            self._ambush: 10 * signalled,
            self._call: 10 * worked,
            self._work_locally: (3 if signalled else 20) * worked,
            self._fail: 3,
            self._drop: 10,
            self._enter: 6 if signalled else 12,
        }

    def step(self) -> None:
        self.chance.choices(list(self._acts), list(self._acts.values()))[0]()
        self._wait(self.chance.choice([0, 0.5, 3, 10, 30]))
        self._retire()

    def run(self, steps: int) -> list[str]:
        """As far as the first incident."""
        for _ in range(steps):
            if not self.simulation.incidents:
                self.step()
        return self.simulation.incidents

    def _do(self, *words: object, count: str = "") -> bool:
        if not self._staff.allows(step := [str(word) for word in words]) or self._staff.sees_a_new_train(step):
            return False
        self.steps.append(line_of(*step))
        taken = not self._director.perform(step)
        self.tally.update([count] if count and taken else [])
        return taken

    def _upset(self, verb: str, name: str, seconds: float, count: str) -> bool:
        if any(owed[1:] == (_UNDONE_BY[verb], name) for owed in self._owed) or not self._do(verb, name, count=count):
            return False
        self._owe(_UNDONE_BY[verb], name, seconds)
        return True

    def _owe(self, verb: str, name: str, seconds: float) -> None:
        heapq.heappush(self._owed, (self.simulation.bits.now + round(seconds * 10) * 100, verb, name))

    def _wait(self, seconds: float) -> None:
        clock = self.simulation.bits
        end = clock.now + round(seconds * 1000)
        while True:
            if pause := min([end, *(owed[0] for owed in self._owed[:1])]) - clock.now:
                self._do("wait", pause / 1000)
            if not self._owed or self._owed[0][0] > clock.now:
                return
            _, verb, name = heapq.heappop(self._owed)
            if verb == "key-in" and self.chance.random() < 0.9:
                self._do("hand", name, self._found[name])
            if not self._do(verb, name):
                self._owe(verb, name, 20)

    # Choosing where.

    def _some_train(self) -> Train | None:
        running = [train for train in self.trains.values() if not train.stranded]
        return self.chance.choice(running) if running and self.chance.random() < 0.8 else None

    def _near(self) -> list[str]:
        """The sections under some train and ahead of it, in order, or else all."""
        if (train := self._some_train()) is None:
            return self._sections
        spans = (span for part in train.way.parts for span in part.sections)
        near = (name for first, last, name in spans if last > train.nose - train.length and first < train.nose + _NEAR)
        return list(dict.fromkeys(near))

    def _some_route(self) -> Route:
        routes = self._routes_over.get(self.chance.choice(self._near()))
        return self.chance.choice(routes or self.simulation.tables.routes)

    def _some_points(self) -> Points:
        near, every = set(self._near()), list(self.layout.points.values())
        return self.chance.choice([each for each in every if any(end.section in near for end in each.ends)] or every)

    def _routes_ahead(self) -> list[Route]:
        """From one of the next two signals before some train."""
        marks = train.signals[:2] if (train := self._some_train()) else []
        name = self.chance.choice([*marks[:1], *marks]).item if marks else ""
        return self.simulation.tables.from_signal.get(name) or [self._some_route()]

    def _is_held(self, train: Train, signal: str) -> bool:
        """One train in four is kept at a signal for up to ten minutes, so that others must get round it."""
        until = self.simulation.seconds + self.chance.uniform(0, 600) * (self.chance.random() < 0.25)
        return self.simulation.seconds < self._held.setdefault((train.name, signal), until)

    def _wanted(self) -> set[str]:
        return {mark.item for train in self.trains.values() if not train.stranded for mark in train.signals[:3]}

    # What happens.

    def _let_on(self) -> None:
        """Tries the first signal at stop before each train, after cancelling what no train is using."""
        simulation, chance = self.simulation, self.chance
        wanted = self._wanted()
        for train in (train for train in self.trains.values() if not train.stranded):
            for mark in train.signals[1:3]:
                is_clear = mark.item in simulation.tables.from_signal and simulation.proceeds(mark.item)
                if is_clear and self._is_held(train, mark.item):
                    self._do("cancel", mark.item)
            name = next((mark.item for mark in train.signals[:3] if not simulation.proceeds(mark.item)), "")
            routes = simulation.tables.from_signal.get(name, [])
            if self._is_held(train, name) or (
                any(map(simulation.is_set, routes)) and (not train.waiting or chance.random() < 0.7)
            ):
                continue
            for route in chance.sample(routes, min(len(routes), 3)):
                for other in simulation.tables.conflicts[route]:
                    if simulation.is_set(other) and (other.entry not in wanted or other.entry == name):
                        self._do("cancel", other.entry)
                if self._do("route", route.name, count=f"{route.kind} routes"):
                    break

    def _request(self) -> None:
        route = self._some_route()
        if any(self._is_held(train, route.entry) for train in self.trains.values() if train.waiting == route.entry):
            return
        if self._do("route", route.name, count=f"{route.kind} routes") and self.chance.random() < 0.15:
            self._do("fleet", route.entry, route.exit, count="fleeted")

    def _cancel(self) -> None:
        """In the face of a train, or of any route that has been left set."""
        left = [route for route in self.simulation.tables.routes if self.simulation.is_set(route)]
        if left and self.chance.random() < 0.6:
            for route in self.chance.sample(left, (len(left) + 2) // 3):
                self._do("cancel", route.entry, count="cancels")
        else:
            route = self.chance.choice(self._routes_ahead())
            self._do("cancel", route.entry, count="cancels")
            self._take_over(route)

    def _ambush(self) -> None:
        """Lets a train come near a proceed aspect, takes that away, and keeps trying to use the route for another."""
        simulation, chance = self.simulation, self.chance
        self._enter()
        self._let_on()
        targets = [
            (train, mark, route)
            for train in self.trains.values()
            for mark in (train.signals[:2] if train.moving else ())
            for route in simulation.tables.from_signal.get(mark.item, ())
            if simulation.is_set(route)
        ]
        if not targets:
            return
        weights = [train.velocity**2 * (5 if route.lies else 1) for train, _, route in targets]
        train, mark, route = chance.choices(targets, weights)[0]
        short = chance.triangular(0, 1.2, 0.8) * train.velocity**2 / (2 * simulation.trains.brakes.usual)
        self._wait(round(min(max(mark.at - short - train.nose, 0) / train.velocity, 120), 1))
        dropped = chance.choice(
            [[], route.way.sections[:1], route.way.sections[:2], route.approach[:1] + route.way.sections[:1]]
        )
        lasting = [round(chance.uniform(0.1, 5), 1) for _ in dropped]
        for name, seconds in zip(dropped, lasting, strict=True):
            self._upset("occupy", name, seconds, "drops")
        self._wait(max(lasting, default=0))
        if not dropped or chance.random() < 0.5:
            self._do("cancel", route.entry, count="cancels")
        toes = [part.leg.total for part in train.way.ahead if part.leg.total > mark.at]
        if toes and train.moving and chance.random() < 0.5:
            # Facing points that are thrown early only turn the train aside.
            self._wait(round(min(max(train.time_to(toes[0]) - chance.uniform(0, 4), 0), 120), 1))
        for pause in (0, 2, 5, 10, 20, 30)[: chance.randint(1, 6)]:
            self._wait(pause)
            self._take_over(route)

    def _take_over(self, route: Route) -> None:
        """Tries at once to use what a route had for something else."""
        if route.way.sections and self.chance.random() < 0.5:
            other = self.chance.choice(self._routes_over[self.chance.choice(route.way.sections)])
            self._do("route", other.name, count=f"{other.kind} routes")
        for name, lie in route.way.path.lies.items() if self.chance.random() < 0.7 else ():
            if self.layout.points[name].working == "power":
                self._do("call", name, "reverse" if lie == "N" else "normal", count="calls")

    def _call(self) -> None:
        points, lie = self._some_points(), self.chance.choice(["normal", "reverse"])
        if points.working != "hand":
            self._do("call", points.name, lie, count="calls")

    def _work_locally(self) -> None:
        """A frame, a crank handle, or a control box."""
        points, chance = self._some_points(), self.chance
        machine = chance.choice(points.ends).machines[0]
        if points.working not in ("hand", "power") and chance.random() < 0.8:
            self._upset("door-open", points.name, chance.uniform(5, 300), "doors")
            self._wait(chance.choice([0, 10, 40, 130]))
            self._do("press", points.name, count="presses")
            return
        if points.interlocked or points.row.emergency:
            self._do("press", points.name, count="presses")
            self._wait(chance.choice([0, 0, 30, 130]))
        if self._upset("key-out", machine, chance.uniform(5, 200 if points.working == "hand" else 60), "keys"):
            is_reverse = points.working != "hand" and self.simulation.lie(self.layout.end_of[machine].name) == "R"
            self._found[machine] = "reverse" if is_reverse else "normal"
            self._do("hand", machine, "normal" if is_reverse else "reverse", count="hand throws")

    def _fail(self) -> None:
        seconds = self.chance.choice([0.5, 5, 5, 30, 200]) * self.chance.uniform(0.5, 2)
        if self.layout.points and self.chance.random() < 0.5:
            machine = self.chance.choice(self.chance.choice(self._some_points().ends).machines)
            self._upset("fail", machine, seconds, "failures")
        else:
            self._upset("occupy", self.chance.choice(self._near()), seconds, "failures")

    def _drop(self) -> None:
        """One section or two, which are often neighbours. The signaller may seize on whatever that frees."""
        near, chance = self._near(), self.chance
        first = chance.randrange(len(near))
        names = chance.choice([[near[first]], [near[first]], near[first : first + 2], chance.choices(near, k=2)])
        routes = [route for route in self._routes_over.get(names[-1], ()) if self.simulation.is_set(route)]
        for name in names:
            self._upset("occupy", name, chance.uniform(0.1, 5), "drops")
        if routes and chance.random() < 0.5:
            self._wait(5)
            route = chance.choice(routes)
            if chance.random() < 0.5:
                self._do("cancel", route.entry, count="cancels")
            self._take_over(route)

    def _enter(self) -> None:
        """The signaller first cancels what is set against it for no train. Most trains run with a tide that turns now
        and then, or they would only stand nose to nose."""
        chance, wanted = self.chance, self._wanted()
        self._tide *= -1 if chance.random() < 0.05 else 1
        entries = [e for e in self._staff.entries if e.start.direction == self._tide or chance.random() < 0.15]
        for entry in chance.sample(entries, min(len(entries), 2)):
            for route in self._staff.against(entry):
                if self.simulation.is_set(route) and route.entry not in wanted:
                    self._do("cancel", route.entry)
            length = min(self.chance.uniform(*self.chance.choice(self.lengths)), entry.room)
            self._place(entry, length, "trains")

    def _place(self, entry: Entry, length: float, count: str) -> None:
        figures, tail = self.simulation.tables.settings, entry.start
        given = [item.speed for item in self.design.all("speed") if item.speed] if line_speed(self.design, tail) else []
        top = max(given, default=figures["line_speed"])
        slowest = min(figures["creep_speed"], top)
        speed = self.chance.choice([slowest, top, top, *(self.chance.uniform(slowest, top) for _ in range(3))])
        name, where = f"T{self.tally['trains'] + self.tally['reversals'] + 1}", f"{self.design.chainage(tail):.3f}"
        figures_given = (f"{math.floor(length)}", f"{speed:.1f}")
        self._do("train", name, tail.track, where, direction_name(tail.direction), *figures_given, count=count)

    def _patience(self, train: Train) -> float:
        """Seconds. Some trains stand for long enough to be called on, or to have their overlaps released."""
        longest = 100 if train.stranded else 900 if self._is_held(train, train.waiting) else 250
        return self.chance.uniform(0, longest)

    def _retire(self) -> None:
        """A train that has stood for long changes ends if it may, or is taken away so that the line stays open."""
        now = self.simulation.seconds
        for name, train in list(self.trains.items()):
            if train.moving:
                self._leaves_at.pop(train, None)
            elif now > self._leaves_at.setdefault(train, now + self._patience(train)):
                del self._leaves_at[train]
                self.tally["signals passed"] += train.passed
                head = train.head
                back = self._staff.entry(Course(head.track, head.distance - head.direction * 0.01, -head.direction))
                self._do("remove", name)
                if train.waiting and back:
                    self._place(back, train.length, "reversals")
        self.tally["overruns"] = len(self.simulation.trains.overruns)
