"""Trains of real length, which go where the blades send them. They know nothing of the logic or the tables."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from designer.geometry.network import Leg
from designer.interlocking.tables.layout import Layout, Passage, Run
from designer.model.catalogue import Types
from designer.model.track import Course

BRAKING = 0.5
"""m/s². A train nearer than this allows to a signal that it has seen at proceed cannot stop for it."""
STOPS_TRAINS: Types = ("signal", "shunt-signal", "main-line-indicator", "light-indicator", "point-indicator")
_SWITCH = 10.0
_EPSILON = 1e-6


class Mark(NamedTuple):
    """Something at `at` metres along a train's way."""

    at: float
    item: str


@dataclass
class Train:
    """`nose` is how far it has run, counted from where its tail began. It starts and stops at once."""

    name: str
    length: float
    speed: float
    nose: float = 0.0
    legs: list[Leg] = field(default_factory=list)
    spans: list[tuple[float, float, str]] = field(default_factory=list)
    signals: list[Mark] = field(default_factory=list)
    traps: list[Mark] = field(default_factory=list)
    events: list[float] = field(default_factory=list)
    passed: int = 0
    committed: str = ""
    waiting: str = ""
    stranded: bool = False

    @property
    def moving(self) -> bool:
        return self.speed > 0 and not (self.waiting or self.stranded)

    @property
    def head(self) -> Course:
        last = self.runs()[-1]
        return Course(last.track, last.end, last.direction)

    def runs(self, back: float = 0.0) -> list[Run]:
        """What it covers, leaving off `back` at each end."""
        found = []
        for leg in self.legs:
            first, last = max(self.nose - self.length + back, leg.travelled), min(self.nose - back, leg.total)
            if last > first:
                start, way = leg.start.distance - leg.start.direction * leg.travelled, leg.start.direction
                found.append(Run(leg.start.track, start + way * first, start + way * last, way))
        return found


class Trains:
    """`lie` gives an end's blades as N, R or blank. `proceed` says whether a signal lets a train pass."""

    def __init__(
        self, layout: Layout, lie: Callable[[str], str], proceed: Callable[[str], bool], report: Callable[[str], None]
    ) -> None:
        self.layout, self.design, self.lie, self.proceed, self.report = layout, layout.design, lie, proceed, report
        self.overhang = self.design.limits["joint_offset"].value
        self.all: dict[str, Train] = {}
        self._fouling: set[tuple[str, str]] = set()

    def add(self, name: str, tail: Course, length: float, speed: float) -> bool:
        """It stands ahead of `tail`. False if there is no room for it there."""
        train = Train(name, length, speed, nose=length)
        self._lay(train, tail, None)
        while train.legs[-1].total < length - _EPSILON:
            if not self._extend(train, quietly=True):
                return False
        train.signals = [mark for mark in train.signals if mark.at >= length - _EPSILON]
        train.traps = [mark for mark in train.traps if mark.at > length]
        self.all[name] = train
        return True

    def _lay(self, train: Train, start: Course, before: Leg | None) -> None:
        leg = self.layout.network.leg(
            start, before.total if before else 0.0, float("inf"), None, leaving=before is not None
        )
        seen = list(self.design.on(leg))
        stop = next((s for s in seen if s.item.type in ("buffer-stop", "baulk") and s.distance > train.length), None)
        leg = leg._replace(end=stop.item.distance) if stop else leg
        train.legs.append(leg)
        train.signals += [Mark(s.distance, s.item.id) for s in seen if s.facing and s.item.type in STOPS_TRAINS]
        train.traps += [Mark(s.distance, s.item.id) for s in seen if s.facing and s.item.id in self.layout.end_of]
        marks = [leg.total, *(mark.at for mark in (*train.signals, *train.traps))]
        marks += [mark.at - train.speed**2 / (2 * BRAKING) for mark in train.signals]
        marks += [
            leg.to(edge) + shift
            for each in self.design.stretches_on(start.track)
            for edge in (each.start, each.end)
            for shift in (0.5, train.length - 0.5)
        ]
        for piece in self.design.sections.pieces(start.track):
            first, last = sorted(min(max(leg.to(edge), leg.travelled), leg.total) for edge in (piece.start, piece.end))
            if last - first > 0.003:
                section = self.design.sections.at(Course(start.track, piece.start, 1)).name
                train.spans.append((first, last, section))
                marks += [first + self.overhang, last + train.length - self.overhang]
        train.events = sorted({*train.events, *(mark for mark in marks if mark > train.nose)})

    def _extend(self, train: Train, quietly: bool = False) -> bool:
        leg = train.legs[-1]
        ways = [
            (port, self.layout.passages(leg.arrival, port)) for port in self.layout.network.exits.get(leg.arrival, ())
        ]
        for port, passages in ways:
            if all(self._allows(passage) for passage in passages):
                self._lay(train, port, leg)
                return True
        if ways and not quietly:
            wrong = next(passage for _, passages in ways for passage in passages if not self._allows(passage))
            self.report(f"{train.name} has {'derailed at' if wrong.facing else 'run through'} {wrong.end.name}.")
        return False

    def _allows(self, passage: Passage) -> bool:
        trailable = self.layout.points[passage.end.points].row.operation == "trailable"
        return self.lie(passage.end.name) == passage.lie or (trailable and not passage.facing)

    def look(self) -> None:
        """Each driver acts on what is ahead now."""
        for train in self.all.values():
            was_moving, train.waiting = train.moving, ""
            while train.signals and not train.stranded:
                mark = train.signals[0]
                ahead, showing = mark.at - train.nose, self.proceed(mark.item)
                if showing and was_moving and ahead <= train.speed**2 / (2 * BRAKING) + _EPSILON:
                    train.committed = mark.item
                if ahead > _EPSILON:
                    break
                if not (showing or train.committed == mark.item):
                    train.waiting = mark.item
                    break
                train.signals.pop(0)
                train.committed, train.passed = "", train.passed + 1
            if train.moving and train.traps and train.traps[0].at <= train.nose + _EPSILON:
                trap = train.traps.pop(0).item
                if self.lie(self.layout.end_of[trap].name) != "R":
                    train.stranded = True
                    self.report(f"{train.name} has been derailed by {trap}.")
            while train.moving and train.nose >= train.legs[-1].total - _EPSILON:
                train.stranded = not self._extend(train)

    def until_next(self) -> float | None:
        """Seconds until some train reaches something that matters. It is a hair short, so that rounding noise cannot
        put an event that falls on a tick into the next one."""
        times = (
            (train.events[number] - train.nose - _EPSILON / 2) / train.speed
            for train in self.all.values()
            if train.moving and (number := bisect_right(train.events, train.nose + _EPSILON)) < len(train.events)
        )
        return min(times, default=None)

    def run(self, seconds: float) -> None:
        for train in self.all.values():
            if train.moving:
                del train.events[: bisect_right(train.events, train.nose + _EPSILON)]
                # The clock counts milliseconds, so a train may be due a little before a tick. It waits there.
                train.nose = min([train.nose + train.speed * seconds, *train.events[:1]])

    def occupied(self) -> set[str]:
        """Only axles are detected."""
        return {
            section
            for train in self.all.values()
            for first, last, section in train.spans
            if first <= train.nose - self.overhang + _EPSILON
            and last > train.nose - train.length + self.overhang + _EPSILON
        }

    def over(self, end: str) -> Iterator[Train]:
        """The trains with an axle on the switches."""
        turnout = self.layout.ends[end].turnout
        ends = [
            (leg.track, leg.distance, leg.distance + leg.direction * _SWITCH)
            for leg in (turnout.through, turnout.branch)
        ]
        for train in self.all.values():
            if any(
                run.shared(track, min(a, b), max(a, b)) for run in train.runs(self.overhang) for track, a, b in ends
            ):
                yield train

    def watch(self) -> None:
        """Reports two trains whose bodies meet or foul."""
        trains, index = list(self.all.values()), self.design.index
        noses = [index.point(train.head) for train in trains]
        for number, one in enumerate(trains):
            for other, nose in zip(trains[:number], noses, strict=False):
                if (
                    abs(nose - noses[number]) > one.length + other.length + 10
                    or (one.name, other.name) in self._fouling
                ):
                    continue
                if any(self._touch(a, b) for a in one.runs() for b in other.runs()):
                    self._fouling.add((one.name, other.name))
                    self.report(f"{one.name} and {other.name} have collided.")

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
