"""What a driver does about what is ahead. A train gains speed at once, and loses it only as its brakes allow.

Each place at which it must be slow, or stopped, gives a curve of the highest speed from which it can manage that. The
train runs at the lowest of those curves and of its limits, and the driver says where that next changes.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from designer.interlocking.simulation.brakes import Brakes
from designer.interlocking.simulation.train import EPSILON, Train
from designer.interlocking.simulation.way import Mark
from designer.model.catalogue import Types

ON_SIGHT = 25 / 3.6
SHORT_OF_A_TRAIN = 10.0
_MAIN: Types = ("signal", "main-line-indicator", "light-indicator")
_CLOSE = 1e-3
"""m²/s². Squares of speeds that differ by less are the same."""


class Target(NamedTuple):
    """The train must be down to `speed` by `at`. `item` is blank for a line speed or a train ahead."""

    at: float
    speed: float
    item: str = ""


class Curve(NamedTuple):
    target: Target
    rate: float

    def squared(self, at: float) -> float:
        return self.target.speed**2 + 2 * self.rate * max(self.target.at - at, 0.0)


class Driver:
    """`obstacle` is where the nearest train ahead was at the last glance, if the driver is looking out for one."""

    def __init__(
        self,
        train: Train,
        brakes: Brakes,
        sighting_time: float,
        proceed: Callable[[str], bool],
        on_sight: Callable[[str], bool],
    ) -> None:
        self.train, self.way, self.brakes, self.sighting_time = train, train.way, brakes, sighting_time
        self._proceed, self._shows_on_sight = proceed, on_sight
        self.on_sight = self._shunting = False
        self.on_sight_from = math.inf
        """Where the driver must first look out for trains."""
        self.obstacle = math.inf
        self.overrun: Mark | None = None
        self._cleared: set[Mark] = set()
        self._replaced: set[Mark] = set()
        self._in_hand: set[Target] = set()
        self._following: Target | None = None
        self._full = 0.0
        self._events: list[float] = []

    def may_pass(self, mark: Mark) -> bool:
        if mark.kind in ("sign", "buffer") or (mark.passage and not self.way.allows(mark.passage)):
            return False
        if mark.kind == "signal":
            return mark in self._replaced or self._proceed(mark.item)
        return not (mark.kind == "limit" and self._shunting)

    def note_replacement(self, overhang: float) -> None:
        """A signal that stands just inside a section goes back as the train's own first axle enters that section."""
        train = self.train
        for first, last, _ in self.way.here.sections if train.moving else ():
            if abs(train.nose - overhang - first) <= 2 * EPSILON:
                near = min(last, train.nose + train.velocity**2 / (2 * self.brakes.usual))
                self._replaced |= {mark for mark in self._cleared if mark.at <= near and not self._proceed(mark.item)}

    def passes(self, mark: Mark) -> None:
        """Running on sight lasts until the next main signal or indicator."""
        if mark.kind != "signal":
            return
        self.train.passed += 1
        self._shunting = self._shunts_past(mark, self._shunting)
        self.on_sight = self._shows_on_sight(mark.item) or (self.on_sight and self._type_of(mark) not in _MAIN)
        self._replaced.discard(mark)

    def _type_of(self, mark: Mark) -> str:
        return self.way.design.item(mark.item).type if self.way.design.has(mark.item) else ""

    def _shunts_past(self, mark: Mark, shunting: bool) -> bool:
        """A move that a shunt signal has started may not pass a limit of shunt."""
        kind = self._type_of(mark)
        return (kind == "shunt-signal" and self._shows_on_sight(mark.item)) or (shunting and kind not in _MAIN)

    def can_stop_at(self, mark: Mark) -> bool:
        """With the nose there."""
        return not self.train.moving or (not self.overrun and Target(mark.at, 0.0, mark.item) in self._in_hand)

    def survey(self) -> tuple[float, list[Target]]:
        """The speed allowed here, and what is known of the way ahead."""
        self._events = [math.inf]
        limit = self._limit()
        return limit, [] if self.overrun else list(self._targets(limit))

    def drive(self, limit: float, targets: list[Target]) -> float:
        """Sets the speed and the brakes, and returns the place at which they next need thought."""
        train = self.train
        if max(self.obstacle, self.on_sight_from) < math.inf and not self.overrun:
            targets = [*targets, Target(max(self.obstacle - SHORT_OF_A_TRAIN, self.on_sight_from), 0.0)]
        curves = [self._curve(target, limit) for target in targets]
        missed = [c.target for c in curves if c.squared(train.nose) < train.velocity**2 - _CLOSE]
        self._in_hand = set(targets).difference(missed)
        if self.overrun or missed or train.velocity > limit + _CLOSE:
            self._brake_fully([*missed, Target(train.nose, 0.0 if self.overrun else limit)])
        else:
            self._follow(curves, limit)
        return min(at for at in self._events if at > train.nose + EPSILON)

    def _limit(self) -> float:
        """A line speed holds until the tail has left it."""
        train, limit = self.train, min(self.train.speed, ON_SIGHT if self.on_sight else math.inf)
        tail = train.nose - train.length + EPSILON
        for part in train.under():
            for first, last, speed in part.speeds:
                if first <= train.nose + EPSILON and last > tail and speed < train.speed:
                    limit = min(limit, speed)
                    self._events.append(last + train.length)
        return limit

    def _in_view(self, at: float, limit: float, braking: float) -> bool:
        """From that braking distance, and the sighting time before it."""
        seen_from = at - braking - limit * self.sighting_time
        self._events.append(seen_from)
        return self.train.nose >= seen_from - EPSILON

    def _targets(self, limit: float) -> Iterator[Target]:
        train, way = self.train, self.way
        # What lies beyond the end of the way may need more room than a stop at that end would.
        furthest = self.brakes.furthest(limit)
        while self._in_view(way.end, limit, furthest) and way.extend():
            pass
        self._cleared, self.on_sight_from = set(), train.nose if self.on_sight else math.inf
        shunting = self._shunting
        for mark in train.marks:
            if not self._in_view(mark.at, limit, limit**2 / (2 * self.brakes.rate(way, mark.at, limit, mark.item))):
                continue
            if shunting if mark.kind == "limit" else not self.may_pass(mark):
                yield Target(mark.at, 0.0, mark.item)
                continue
            if mark.kind != "signal":
                continue
            shunting = self._shunts_past(mark, shunting)
            self._cleared.add(mark)
            if self._shows_on_sight(mark.item):
                self.on_sight_from = min(self.on_sight_from, mark.at)
                yield from [Target(mark.at, ON_SIGHT, mark.item)] if limit > ON_SIGHT else ()
        for first, _, speed in (span for part in way.ahead for span in part.speeds):
            if first > train.nose + EPSILON and speed < limit:
                yield Target(first, speed)
            elif speed < train.speed:
                self._events.append(first)

    def _curve(self, target: Target, limit: float) -> Curve:
        """A table allows for the brakes coming on, so its rate is lower from a lower speed. That is not paid twice: a
        train that could stop in time, and has done as it should since, still can."""
        train, room = self.train, max(target.at - self.train.nose, EPSILON)
        needed = (train.velocity**2 - target.speed**2) / (2 * room)
        if target == self._following and needed > 0:
            return Curve(target, needed)
        rate = self.brakes.rate(self.way, target.at, speed := limit, target.item)
        while (lower := math.sqrt(target.speed**2 + 2 * rate * room)) < speed - _CLOSE:
            rate = self.brakes.rate(self.way, target.at, speed := lower, target.item)
        return Curve(target, max(rate, needed if target in self._in_hand else train.braking))

    def _follow(self, curves: list[Curve], limit: float) -> None:
        train, self._full = self.train, 0.0
        nose = train.nose + EPSILON
        lowest = min([limit**2, *(curve.squared(train.nose) for curve in curves)])
        binding = [curve for curve in curves if curve.squared(nose) <= lowest + _CLOSE]
        followed = max(binding, key=lambda curve: curve.rate, default=None)
        arrived = any(curve.target.at <= nose and not curve.target.speed for curve in curves)
        train.velocity = 0.0 if arrived else math.sqrt(lowest)
        train.braking, self._following = (followed.rate, followed.target) if followed and not arrived else (0.0, None)
        for curve in curves:
            self._events.append(curve.target.at)
            if curve.rate > train.braking:
                spare = curve.target.speed**2 + 2 * curve.rate * (curve.target.at - train.nose) - lowest
                self._events.append(train.nose + spare / (2 * (curve.rate - train.braking)))

    def _brake_fully(self, missed: list[Target]) -> None:
        train, self._following = self.train, None
        if not self._full:
            self._full = max(self.brakes.from_here(self.way, train.nose, train.velocity, missed[0].item), train.braking)
        needs = (
            (train.velocity**2 - target.speed**2) / (2 * max(target.at - train.nose, EPSILON))
            for target in self._in_hand
        )
        train.braking = max([self._full, *needs])
        for speed in {0.0, *(target.speed for target in missed)}:
            self._events.append(train.nose + (train.velocity**2 - speed**2) / (2 * train.braking))
