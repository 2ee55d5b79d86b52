"""How hard a train can brake: the even rate that stops it in the distance that the worst nominated train needs."""

import math

from designer.geometry.network import Leg
from designer.interlocking.simulation.way import Way
from designer.model.brakes import BrakeTable
from designer.model.track import Course
from designer.railway.braking import stopping_distance, trains
from designer.railway.braking_locations import braking_locations
from designer.railway.design import Design
from designer.railway.settings import settings

_SPARE = 100.0
_REMEMBERED = 50_000


class Brakes:
    """Speeds are in m/s, and rates in m/s². Where no table reaches, the `deceleration` setting applies."""

    def __init__(self, design: Design) -> None:
        self.design, self.usual = design, settings(design)["deceleration"]
        places = (None, *design.locations.values())
        self._every = every = trains(design, *places)
        self._reach = max((table.longest() + (table.length or 0.0) + _SPARE for table in every), default=0.0)
        """Further than any train's tail can be from where it will stop."""
        self._at: dict[str, list[BrakeTable]] = {}
        self._rates: dict[tuple[Course, tuple[Course, ...], str, int], float] = {}

    def furthest(self, speed: float) -> float:
        """No stop from this speed is longer, wherever it is made."""
        half_square = speed**2 / 2
        scaled = (t.longest(speed * 3.6) * max(speed * 3.6 / (t.top_speed or math.inf), 1) ** 2 for t in self._every)
        return max([half_square / self.usual, *scaled])

    def rate(self, way: Way, at: float, speed: float, item: str = "") -> float:
        """From `speed` to a stop at that place. The location of the `item` there may nominate its own trains."""
        if not self._reach:
            return self.usual
        legs = [leg for leg in way.legs_to(at) if leg.total > min(at, way.end) - self._reach]
        last = legs[-1]
        place = Course(last.start.track, round(last.at(min(max(at, last.travelled), last.total)), 3), 0)
        key = (place, tuple(leg.arrival for leg in legs), item, km_h := max(math.ceil(speed * 3.6 - 1e-6), 1))
        if key not in self._rates:
            if len(self._rates) > _REMEMBERED:
                self._rates.clear()
            behind = self._behind(place._replace(direction=-last.start.direction), legs)
            self._rates[key] = self._worst(self._tables(item), behind, km_h)
        return self._rates[key]

    def _tables(self, item: str) -> list[BrakeTable]:
        if item not in self._at:
            design = self.design
            locations = braking_locations(design, design.item(item)) if design.has(item) else []
            self._at[item] = trains(design, *locations)
        return self._at[item]

    def from_here(self, way: Way, nose: float, speed: float, item: str) -> float:
        """With the brakes full on now. The grade that counts is the one up to wherever that stops it."""
        rate = self.usual
        for _ in range(4):
            stop = nose + speed**2 / (2 * rate)
            while way.end < stop and way.extend():
                pass
            rate = self.rate(way, stop, speed, item)
        return rate

    def _worst(self, tables: list[BrakeTable], behind: list[Leg], km_h: float) -> float:
        """A nominated train that may not go so fast counts at its own top speed."""
        half_square = (km_h / 3.6) ** 2 / 2
        speeds = [min(km_h, table.top_speed or km_h) for table in tables]
        found = [stopping_distance(self.design, t, behind, speed) for t, speed in zip(tables, speeds, strict=True)]
        usual = [] if km_h in speeds and all(found) else [self.usual]
        return min([*usual, *(half_square / distance for distance in found if distance)])

    def _behind(self, start: Course, legs: list[Leg]) -> list[Leg]:
        """Back the way that the train came, and from where it was placed along the through track."""
        network, ports = self.design.network, [leg.arrival for leg in legs[:-1]]
        behind = [network.leg(start, 0.0, self._reach, None, leaving=True)]
        while (leg := behind[-1]).total < self._reach - 1 and (exits := network.exits.get(leg.arrival)):
            behind.append(network.leg(ports.pop() if ports else exits[0], leg.total, self._reach, leg, leaving=True))
        return behind
