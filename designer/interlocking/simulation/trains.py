"""Trains of real length, which go where the blades send them. They know nothing of the logic or the tables."""

import math
from collections.abc import Callable, Iterator

from designer.interlocking.simulation.brakes import Brakes
from designer.interlocking.simulation.driver import Driver
from designer.interlocking.simulation.train import EPSILON, Train
from designer.interlocking.simulation.way import Part, Way
from designer.interlocking.tables.blind_spots import SWITCH
from designer.interlocking.tables.layout import Layout, Run
from designer.model.track import Course
from designer.railway.settings import settings

__all__ = ["Train", "Trains"]

_GLANCE = 2000
"""Milliseconds between the looks that a driver on sight takes at a train ahead."""
_FOUL_STEP = 8.0
"""Less than the shortest train, so that none can slip past another between two events."""
_Bodies = dict[str, list[tuple[Train, Run]]]


class Trains:
    """`lie` gives an end's blades as N, R or blank. `proceed` says whether a signal lets a train pass. `report` takes
    each incident. `overruns` tell of signals that went back too late, which is no incident in itself."""

    def __init__(
        self, layout: Layout, lie: Callable[[str], str], proceed: Callable[[str], bool], report: Callable[[str], None]
    ) -> None:
        self.layout, self.design, self.lie, self.proceed, self.report = layout, layout.design, lie, proceed, report
        self.overhang = self.design.limits["joint_offset"].value
        self.brakes, self._sighting_time = Brakes(self.design), settings(self.design)["sighting_time"]
        self.all: dict[str, Train] = {}
        self.on_sight: Callable[[str], bool] = lambda _: False
        """Whether a signal shows a shunt or call-on aspect."""
        self.overruns: list[str] = []
        self._drivers: dict[str, Driver] = {}
        self._fouling: set[tuple[Train, Train]] = set()
        self._now = 0

    def add(self, name: str, tail: Course, length: float, speed: float) -> bool:
        """It stands ahead of `tail` until the next `look`. False if there is no room for it there."""
        way = Way(self.layout, self.lie, tail, length)
        while way.end < length - EPSILON:
            if not way.enter():
                return False
        self.all[name] = train = Train(name, length, speed, way, nose=length)
        self._drivers = {each: driver for each, driver in self._drivers.items() if each in self.all}
        self._drivers[name] = Driver(train, self.brakes, self._sighting_time, self.proceed, lambda n: self.on_sight(n))
        return True

    def look(self) -> None:
        """Each driver acts on what is ahead now."""
        for name, train in self.all.items():
            if train.stranded or not train.speed:
                continue
            driver, train.waiting = self._drivers[name], ""
            train.way.follow_blades()
            driver.note_replacement(self.overhang)
            self._arrive(train, driver)
            if not train.stranded:
                self._drive(train, driver)
            if driver.overrun and not train.moving:
                train.strand()
                mark = driver.overrun
                self.overruns.append(
                    f"{name} could not stop at {mark.item}, and has overrun it by {train.nose - mark.at:.0f} m."
                )

    def _arrive(self, train: Train, driver: Driver) -> None:
        """Deals with all that the nose has reached."""
        way, reached = train.way, train.nose + EPSILON
        while True:
            part = way.here
            for mark in (mark for mark in part.marks if mark.at <= reached and mark not in train.behind):
                if driver.may_pass(mark) and not driver.overrun:
                    driver.passes(mark)
                elif driver.can_stop_at(mark):
                    train.waiting, train.velocity = mark.item, 0.0
                    return train.strand() if mark.kind == "buffer" else None
                elif mark.kind == "buffer":
                    return self._wreck(train, f"has collided with {mark.item}")
                else:
                    driver.overrun = driver.overrun or mark
                train.behind.add(mark)
            while part.traps and part.traps[0][0] <= reached:
                trap = self.layout.traps[part.traps.pop(0)[1]]
                if self.lie(trap.end.name) != trap.closed:
                    return self._wreck(train, f"has been derailed by {trap.item.id}")
            if part.leg.total > reached:
                return None
            if not way.enter():
                wrong = next((each for _, passages in part.exits for each in passages if not way.allows(each)), None)
                if wrong is None:
                    return train.strand()
                return self._wreck(train, f"has {'derailed at' if wrong.facing else 'run through'} {wrong.end.name}")
            train.behind.clear()

    def _wreck(self, train: Train, words: str) -> None:
        train.strand()
        self.report(f"{train.name} {words}.")

    def _drive(self, train: Train, driver: Driver) -> None:
        limit, targets = driver.survey()
        if driver.on_sight_from == math.inf:
            driver.obstacle = math.inf
        elif driver.obstacle == math.inf or not self._now % _GLANCE:
            driver.obstacle = self._obstacle(train)
        thought = driver.drive(limit, targets)
        train.next_event = min([thought, *(at for at in self._places(train) if at > train.nose + EPSILON)])

    def _obstacle(self, train: Train) -> float:
        """Two that run at each other must share the room between them."""
        ahead = self._ahead(train, train.way.ahead, self._bodies())
        return min(((at + train.nose) / 2 if closing else at for at, closing in ahead), default=math.inf)

    def _places(self, train: Train) -> Iterator[float]:
        """Where the nose will be when it, the tail or an axle reaches something."""
        here = train.way.here
        yield here.leg.total
        yield from (mark.at for mark in here.marks)
        yield from (at for at, _ in here.traps)
        yield from (edge for first, last, _ in here.fouls for edge in (first + 0.5, last))
        for part in train.under():
            for first, last, _ in part.sections:
                yield first + self.overhang
                yield last + train.length - self.overhang

    def _bodies(self) -> _Bodies:
        found: _Bodies = {}
        for train in self.all.values():
            for run in train.runs():
                found.setdefault(run.track, []).append((train, run))
        return found

    def _ahead(self, train: Train, parts: list[Part], bodies: _Bodies) -> Iterator[tuple[float, float]]:
        """Where each other train on these parts starts, and how fast it is coming this way."""
        for leg in (part.leg for part in parts):
            for other, run in bodies.get(leg.start.track, ()):
                near, far = sorted((leg.to(run.start), leg.to(run.end)))
                if other is not train and far > max(train.nose, leg.travelled) and near < leg.total:
                    yield near, other.velocity if run.direction != leg.start.direction else 0.0

    def until_next(self) -> float | None:
        """Seconds until some train reaches something that matters. It is a hair short, so that rounding noise cannot
        put an event that falls on a tick into the next one."""
        moving = [train for train in self.all.values() if train.moving]
        times = [train.time_to(train.next_event) - 1e-7 for train in moving]
        if moving and len(self.all) > 1:
            bodies = self._bodies()
            times += [time for train in moving for time in self._meetings(train, bodies)]
        if any(self._must_glance(train, bool(moving)) for train in self.all.values()):
            times.append((_GLANCE - self._now % _GLANCE) / 1000 - 1e-7)
        return min(times, default=None)

    def _must_glance(self, train: Train, any_moving: bool) -> bool:
        seen = self._drivers[train.name].obstacle
        return seen < math.inf and not train.stranded and (any_moving or seen != self._obstacle(train))

    def _meetings(self, train: Train, bodies: _Bodies) -> Iterator[float]:
        """The soonest that it could touch another, so that the clock does not jump over a collision."""
        here = train.way.here
        for at, closing in self._ahead(train, [here], bodies):
            yield (max(at - train.nose, 0.0) + 0.5) / (train.velocity + closing)
        for first, last, track in here.fouls:
            if first <= train.nose < last and any(other is not train for other, _ in bodies.get(track, ())):
                yield _FOUL_STEP / train.velocity

    def run(self, seconds: float) -> None:
        self._now += round(seconds * 1000)
        for train in self.all.values():
            if train.moving:
                train.run(seconds)

    def occupied(self) -> set[str]:
        """Only axles are detected."""
        return {
            section
            for train in self.all.values()
            for part in train.under()
            for first, last, section in part.sections
            if first <= train.nose - self.overhang + EPSILON
            and last > train.nose - train.length + self.overhang + EPSILON
        }

    def over(self, end: str) -> Iterator[Train]:
        """The trains with an axle on the switches."""
        if (turnout := self.layout.ends[end].turnout) is None:
            return
        ends = [
            (leg.track, leg.distance, leg.distance + leg.direction * SWITCH)
            for leg in (turnout.through, turnout.branch)
        ]
        for train in self.all.values():
            if any(
                run.shared(track, min(a, b), max(a, b)) for run in train.runs(self.overhang) for track, a, b in ends
            ):
                yield train

    def watch(self) -> None:
        """Reports two trains whose bodies meet or foul, and stops both."""
        bodies = self._bodies() if len(self.all) > 1 else {}
        order = {train: number for number, train in enumerate(self.all.values())}
        for track, here in bodies.items():
            for one, run in here:
                fouled = (s.other_track for s in self.design.stretches_on(track) if run.shared(track, s.start, s.end))
                for other, theirs in (body for each in (track, *fouled) for body in bodies.get(each, ())):
                    if order[other] < order[one] and (one, other) not in self._fouling and self._touch(run, theirs):
                        self._fouling.add((one, other))
                        other.strand()
                        self._wreck(one, f"and {other.name} have collided")

    def _touch(self, one: Run, other: Run) -> bool:
        """On one track they must overlap. On two, each must be foul of the other's, and they must be abreast."""
        if one.shared(other.track, *sorted((other.start, other.end))):
            return True
        index = self.design.index
        for stretch in self.design.stretches_on(one.track):
            if stretch.other_track == other.track != one.track and (
                part := one.shared(one.track, stretch.start, stretch.end)
            ):
                feet = sorted(
                    index.centrelines[other.track].foot(index.point(Course(one.track, at, 1)))[0] for at in part
                )
                if other.shared(other.track, *feet):
                    return True
        return False
