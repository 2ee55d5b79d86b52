"""Seeded layouts for random traffic: a junction station on a double line, a single line, and a crossing loop.

The station has crossovers, a ladder across a diamond or a slip, a flat crossing, trapped roads and running shunts.
Track centres, lengths, speeds, gradients, overlaps and the order of the throat all vary with the seed.
"""

import cmath
import math
import random
from itertools import count, pairwise
from typing import Any

from msgspec.structs import replace

from designer.geometry.curves import Pose, element_from
from designer.model.brakes import made_up_train
from designer.model.catalogue import TypeName
from designer.model.equipment import Direction, Item
from designer.model.project import Project
from designer.model.track import Level, Track
from designer.railway.design import Design
from designer.railway.point_sets import TRAPS

_WAYS: dict[str, Direction] = {"down": "down", "up": "up"}
_RATE = 8
"""Every branch leaves at 1 in this."""
_ANGLE = math.atan(1 / _RATE)
_SLIP_RADIUS = 250.0
_CLEAR = 45.0
"""From a toe to a joint that is beyond its clearance point."""
_SLOT = 260.0
"""The length of each part of the throat."""


def yard(seed: int) -> Project:
    """Seeds take turns at a diamond, a single slip and a double slip."""
    return _Yard(seed).project()


class _Yard:
    """Down is east. A, B and C are parallel lines from south to north, and places are given by their easting."""

    def __init__(self, seed: int) -> None:
        self.seed, self.chance = seed, random.Random(seed)
        self.centres = self.chance.choice([4.5, 6.0, 9.0])
        self.corners: dict[str, list[complex]] = {}
        self.arcs: list[Track] = []
        self.placed: list[tuple[str, TypeName, str, float, Direction | None, dict[str, Any]]] = []
        self._numbers = {"points": count(101), "down": count(1, 2), "up": count(2, 2), "other": count(1)}

    def project(self) -> Project:
        chance = self.chance
        home = chance.uniform(3600, 4400)
        self._double_line(home)
        merged = self._station(home)
        loop = merged + chance.uniform(3500, 5000)
        self._single_line(merged, loop)
        end = self._loop(loop) + chance.uniform(2200, 2800)
        self.corners = {"A": [0, end], **self.corners}
        rows = self._speeds(end)
        tracks = self._graded([*(_straights(name, corners) for name, corners in self.corners.items()), *self.arcs])
        items = [
            Item(name, kind, track, self._distance(track, x), way, details=details)
            for name, kind, track, x, way, details in self.placed
        ]
        return _with_sections(Project(name=f"Yard {self.seed}", tracks=tracks).with_items([*items, *rows]))

    # Equipment.

    def _put(self, kind: TypeName, track: str, x: float, way: str = "", **details: Any) -> None:
        name = details.pop("name", None) or f"{kind[0].upper()}{next(self._numbers['other'])}"
        self.placed.append((name, kind, track, x, _WAYS.get(way), details))

    def _distance(self, track: str, x: float) -> float:
        along = 0.0
        for start, end in pairwise(self.corners[track]):
            if x <= end.real + 1e-6:
                return along + (x - start.real) / math.cos(cmath.phase(end - start))
            along += abs(end - start)
        raise ValueError(f"{track} does not reach {x}")

    def _joint(self, track: str, x: float) -> None:
        if not any(kind == "joint" and (on, at) == (track, x) for _, kind, on, at, *_ in self.placed):
            self._put("joint", track, x)

    def _signal(self, track: str, x: float, way: str, kind: TypeName = "signal", **details: Any) -> None:
        """Just in rear of a joint at `x`, unless it is a distant."""
        if details.get("role") != "distant":
            self._joint(track, x)
        if kind == "signal" and details.get("role") in ("home", "starting") and self.chance.random() < 0.3:
            details["overlap"] = self.chance.choice([100.0, 300.0])
        self._put(kind, track, x + (-1 if way == "down" else 1), way, name=str(next(self._numbers[way])), **details)

    def _home(self, track: str, x: float, way: str) -> None:
        details: dict[str, Any] = {"call_on": True} if self.chance.random() < 0.6 else {}
        self._signal(track, x, way, role="home", **details)

    def _points(self, *toes: tuple[str, float], together: bool = True) -> str:
        """One set, or one for each toe. It returns the last one's name."""
        name = ""
        for letter, (track, x) in zip("AB", toes, strict=False):
            name = name if name and together else str(next(self._numbers["points"]))
            self._put("points", track, x, name=name + letter * (together and len(toes) > 1))
        return name

    # The station's throat.

    def _y(self, line: str) -> complex:
        return "ABC".index(line) * self.centres * 1j

    def _crossover(self, x: float, first: str, second: str, together: bool = True) -> float:
        end, link = x + _RATE * self.centres, f"X{len(self.corners)}"
        self.corners[link] = [x + self._y(first), end + self._y(second)]
        self._points((first, x), (second, end), together=together)
        self._joint(link, (x + end) / 2)
        return end

    def _flat_crossing(self, x: float) -> None:
        """Another railway, signalled both ways."""
        way = cmath.rect(1, 0.6)
        self.corners["Cross"] = [x - 2500 * way, x + 2500 * way]
        for side, arriving, leaving in ((-1, "down", "up"), (1, "up", "down")):
            self._signal("Cross", x + side * 150, arriving, role="home")
            self._signal("Cross", x + side * 900, leaving, role="starting")
            self._joint("Cross", x + side * 40)

    def _ladder(self, x: float) -> list[complex]:
        """From A across B to C. It returns the first corners of C."""
        middle, reach = x + _RATE * self.centres, _SLIP_RADIUS * math.tan(_ANGLE / 2)
        across, centre = reach * math.cos(_ANGLE), middle + self._y("B")
        self._points(("A", x))
        self._joint("C", x + _RATE * self.centres / 2 - 2)
        self._joint("C", middle + _RATE * self.centres + 5)
        slips = [
            (Pose(centre - reach, 0.0), 1, (("B", middle - reach), ("C", middle + across))),
            (Pose(centre - cmath.rect(reach, _ANGLE), _ANGLE), -1, (("C", middle - across), ("B", middle + reach))),
        ]
        for start, hand, toes in self.chance.sample(slips, self.seed % 3):
            arc = element_from(start, _SLIP_RADIUS * _ANGLE, hand / _SLIP_RADIUS)
            self.arcs.append(Track(f"Slip{len(self.arcs) + 1}", (arc,)))
            self._points(*toes, together=self.chance.random() < 0.5)
        return [complex(x), middle + _RATE * self.centres + self._y("C")]

    def _station(self, x: float) -> float:
        """It returns where the single line starts."""
        chance = self.chance
        parts = ["facing", "trailing", *(["crossing"] if chance.random() < 0.5 else [])]
        for part in chance.sample(parts, len(parts)):
            if part == "crossing":
                self._flat_crossing(x + _SLOT / 2)
            else:
                first, second = ("A", "B") if part == "facing" else ("B", "A")
                self._crossover(x + 80, first, second, together=chance.random() < 0.7)
            x += _SLOT
            for line in "AB":
                self._joint(line, x)
                if chance.random() < 0.4:
                    self._signal(line, x, chance.choice(["down", "up"]), "shunt-signal")
        goods = self._ladder(x + 30)
        west = x + _SLOT
        east = west + chance.uniform(500, 1000)
        for line in "ABC":
            self._signal(line, west, "up", role="starting")
            self._signal(line, east, "down", role="starting")
        end = self._crossover(east + 2 * _CLEAR, "C", "B")
        self.corners["C"] = [*goods, east + 2 * _CLEAR + 50 + self._y("C")]
        self._put("buffer-stop", "C", east + 2 * _CLEAR + 48)
        self._joint("B", bend := end + 30)
        toe = bend + 60 + _RATE * self.centres
        self.corners["B"] = [self._y("B"), bend + 60 + self._y("B"), complex(toe)]
        self._points(("A", toe))
        self._joint("A", bend)
        self._siding(east + 30, 1)
        return toe + 20

    def _siding(self, x: float, hand: int) -> None:
        """South of A. Its toe is at `x`, and it lies east of that if `hand` is 1."""
        name, chance, south = f"Siding{len(self.corners)}", self.chance, -self.centres * 1j
        far, leaving = x + hand * chance.uniform(400, 600), "up" if hand == 1 else "down"
        corners = [complex(x), x + hand * _RATE * self.centres + south, far + south]
        self.corners[name] = corners[::hand]
        points, trap = self._points(("A", x)), x + hand * (_RATE * self.centres + 15)
        worked = {"points": points} if chance.random() < 0.7 else {}
        self._put(chance.choice(TRAPS), name, trap, leaving, **worked)
        self._signal(name, trap + hand * 10, leaving, "shunt-signal")
        self._put("buffer-stop", name, far - hand)

    # The lines either side.

    def _double_line(self, home: float) -> None:
        """Either each line has automatics for its own way, or both are signalled both ways."""
        one_way, block = self.chance.random() < 0.6, home - self.chance.uniform(1600, 2000)
        for line in "AB":
            self._joint(line, home)
            self._joint(line, block)
            self._joint(line, home - 600)
            if line == "A" or not one_way:
                self._home(line, home, "down")
            if not one_way:
                self._signal(line, block, "down", role="distant")
            if line == "B" or not one_way:
                self._signal(line, home - 600, "up", role="starting")
        if one_way:
            self._signal("A", block, "down", role="automatic")
            self._signal("A", 800, "down", role="automatic")
            self._put("stop-sign", "A", home - 590, "up")
            self._signal("B", block, "up", role="automatic")

    def _single_line(self, west: float, east: float) -> None:
        """It may have starting signals in advance, and a pair of automatics half way."""
        chance = self.chance
        self._joint("A", west)
        self._home("A", west + 150, "up")
        self._home("A", east - 150, "down")
        self._joint("A", middle := (west + east) / 2)
        if chance.random() < 0.5:
            self._signal("A", west + 600, "down", role="starting")
            self._signal("A", east - 600, "up", role="starting")
        for way, side in (("down", 1), ("up", -1)):
            if self.seed % 2:
                self._signal("A", middle, way, role="automatic")
            else:
                self._signal("A", middle + side * 100, way, role="distant")

    def _loop(self, west: float) -> float:
        """Its east end has a trap turnout, whose run-off is drawn as a branch. It returns where the loop ends."""
        chance, ramp, north = self.chance, _RATE * self.centres, self._y("B")
        east = west + 2 * ramp + chance.uniform(700, 1200)
        self.corners["Loop"] = [complex(west), west + ramp + north, east - ramp + north, complex(east)]
        trap = east - ramp - 20
        self.corners["RunOff"] = [trap + north, trap + north + cmath.rect(55, _ANGLE)]
        self._put("buffer-stop", "RunOff", trap + 50)
        self._points(("A", west))
        self._points(("A", east), ("Loop", trap))
        self._joint("A", west - 20)
        for line in ("A", "Loop"):
            self._signal(line, west + ramp + 20, "up", role="starting")
            self._signal(line, trap - 20, "down", role="starting")
        self._joint("A", east + 20)
        self._siding(east + 100, 1) if chance.random() < 0.5 else self._siding(east + 200, -1)
        self._home("A", east + 300, "up")
        self._signal("A", east + 800, "down", role="starting")
        self._signal("A", east + 1900, "up", role="distant")
        return east

    # Speeds and gradients.

    def _speeds(self, end: float) -> list[Item]:
        """Three layouts in four have line speeds, and two of those a brake table. It returns the settings."""
        if self.seed % 4 == 3:
            return []
        for line in ("A", "B", "Cross"):
            if line in self.corners:
                self._put("speed", line, self.corners[line][0].real + 1, speed=self.chance.choice([80.0, 100.0, 130.0]))
        for x in (end * 0.3, end * 0.6, end - 1):
            self._put("speed", "A", x, speed=self.chance.choice([60.0, 80.0, 110.0]))
        return [Item("SETTINGS", "settings", details={"trains": made_up_train().name})] if self.seed % 4 < 2 else []

    def _graded(self, tracks: list[Track]) -> tuple[Track, ...]:
        """The ground rises and falls from west to east, at up to 1 in 70."""
        heights = [100.0]
        for _ in range(25):
            heights.append(heights[-1] + self.chance.uniform(-14, 14))

        def level(track: Track, distance: float) -> Level:
            x = track.elements[0].easting + distance * math.cos(
                track.elements[0].heading if not track.elements[1:] else 0
            )
            number, share = divmod(x / 1000, 1)
            return Level(distance, heights[int(number)] * (1 - share) + heights[int(number) + 1] * share)

        return tuple(
            replace(each, profile=tuple(level(each, at) for at in (*range(0, int(each.length), 250), each.length)))
            for each in tracks
        )


def _straights(name: str, corners: list[complex]) -> Track:
    elements = (element_from(Pose(a, cmath.phase(b - a)), abs(b - a)) for a, b in pairwise(corners))
    return Track(name, tuple(elements))


def _with_sections(project: Project) -> Project:
    """Each is named after the track that most of it is on."""
    longest = [max(each.pieces, key=lambda piece: piece.end - piece.start) for each in Design(project).sections.all]
    rows = (Item(f"{track}{number}T", "section", track, (a + b) / 2) for number, (track, a, b) in enumerate(longest, 1))
    return project.with_items(list(rows))
