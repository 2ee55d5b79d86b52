"""The tracks as a network that trains can run over. Distances follow the rails and never reverse."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from designer.geometry.diamonds import Diamond, find_diamonds
from designer.geometry.junctions import TOLERANCE, Junction, ends_of, find_junctions
from designer.geometry.track_index import TrackIndex, track_index
from designer.geometry.trackwork import Doubled, Trackwork, rise
from designer.model.track import DOWN, Course, Position, Track

SAME_PLACE = 0.001
LONGEST_CROSSOVER = 300.0
_new = tuple.__new__
"""Makes a named tuple in a third of the time. Walks make hundreds of thousands."""


@dataclass(frozen=True)
class Turnout:
    """Both legs are courses that leave the toe. The points lie for `through` when they are normal."""

    through: Course
    branch: Course

    @property
    def toe(self) -> Position:
        return self.through.position

    @property
    def legs(self) -> tuple[Course, Course]:
        return self.through, self.branch


@dataclass(frozen=True)
class Crossover:
    """Two turnouts whose branches are one link between two different lines."""

    ends: tuple[Turnout, Turnout]
    link: tuple["Leg", ...]

    @property
    def length(self) -> float:
        return self.link[-1].total


class Leg(NamedTuple):
    """Part of a walk, on one track, ending at a junction, the track's end or the walk's reach."""

    start: Course
    end: float
    travelled: float
    before: "Leg | None" = None

    @property
    def total(self) -> float:
        return self.to(self.end)

    @property
    def arrival(self) -> Course:
        """The port by which it enters the junction at its end, if there is one."""
        track, _, direction = self.start
        return _new(Course, (track, self.end, -direction))

    def to(self, distance: float) -> float:
        """The length of the walk as far as `distance` along this track."""
        return self.travelled + (distance - self.start.distance) * self.start.direction

    def at(self, length: float) -> float:
        """The distance along this track at which the walk is so long."""
        return self.start.distance + (length - self.travelled) * self.start.direction

    def holds(self, position: Position) -> bool:
        (track, start, _), end = self.start, self.end
        low, high = (start, end) if start < end else (end, start)
        return position.track == track and low - SAME_PLACE <= position.distance <= high + SAME_PLACE

    def path(self) -> list["Leg"]:
        """The legs that led here, and then this one."""
        legs = [self]
        while legs[-1].before:
            legs.append(legs[-1].before)
        return legs[::-1]


class Network:
    def __init__(self, index: TrackIndex, work: Trackwork) -> None:
        self.index, self.work = index, work
        self.junctions, self.near_misses, self.leads = list(work.junctions), list(work.near_misses), dict(work.leads)
        self.exits: dict[Course, tuple[Course, ...]] = {}
        """For each port by which a train enters a junction, the ports by which it can leave, through track first."""
        self.turnouts: list[Turnout] = []
        self.kept: dict[type, Any] = {}
        """What is worked out from it once, and must last as long as it does."""
        self._stops: dict[tuple[str, int], list[float]] = {}
        for junction in self.junctions:
            for side, opposite in (junction.sides, junction.sides[::-1]):
                self.turnouts += [Turnout(side[0], branch) for branch in side[1:]]
                for port in side:
                    self.exits[port] = self.exits.get(port, ()) + opposite
                    self._stops.setdefault((port.track, -port.direction), []).append(-port.direction * port.distance)
        for stops in self._stops.values():
            stops.sort()
        order = self.index.order
        self.turnouts.sort(key=lambda turnout: (order[turnout.toe.track], turnout.toe.distance, turnout.branch))
        self.branching = {turnout.branch: turnout for turnout in self.turnouts}
        self.passing = {turnout.through: turnout for turnout in self.turnouts}

    @cached_property
    def joins(self) -> list[tuple[Course, Course]]:
        """Where a line carries on, end to end, as another track."""
        throughs = [(one[0], other[0]) for one, other in (j.sides for j in self.junctions) if one and other]
        return [(one, other) for one, other in throughs if one != other.turned()]

    @cached_property
    def crossings(self) -> list[Diamond]:
        """Where centrelines cross in plan, whether or not on the level."""
        plain = [(one, other) for one, other in self.joins if len(self.exits[one]) == len(self.exits[other]) == 1]
        joined = {one.position: other.track for pair in plain for one, other in (pair, pair[::-1])}
        found = find_diamonds(self.index, joined)
        return [each for each in found if not (self.doubling(each.first) or self.doubling(each.second))]

    @cached_property
    def diamonds(self) -> list[Diamond]:
        return [each for each in self.crossings if self.rise(each.first, each.second) is None]

    def rise(self, one: Position, other: Position) -> float | None:
        return rise(self.index, self.work, one, other)

    def doubling(self, place: Position | Course) -> Doubled | None:
        """The doubled part that holds a position, or that a course leads into."""
        ahead = Position(place.track, place.distance + 0.1 * place.direction) if isinstance(place, Course) else place
        return next((part for part in self.work.doubled if part.holds(ahead)), None)

    @cached_property
    def loose_ends(self) -> list[Course]:
        """The ends that join nothing, each facing into its track."""
        ends = (end for name in self.index.names for end in ends_of(self.index, name))
        return [end for end in ends if end not in self.exits and not self.doubling(end)]

    @cached_property
    def _meetings(self) -> dict[str, tuple[list[float], list[Junction | Diamond]]]:
        places: list[tuple[Position, Junction | Diamond]] = []
        for junction in self.junctions:
            places += [(place, junction) for place in {port.position for side in junction.sides for port in side}]
        places += [(place, diamond) for diamond in self.diamonds for place in (diamond.first, diamond.second)]
        found: dict[str, tuple[list[float], list[Junction | Diamond]]] = {name: ([], []) for name in self.index.names}
        for (track, distance), meeting in sorted(places, key=lambda entry: entry[0]):
            found[track][0].append(distance)
            found[track][1].append(meeting)
        return found

    def meetings(self, track: str, low: float, high: float) -> list[Junction | Diamond]:
        """The junctions and diamonds on part of a track."""
        distances, meetings = self._meetings[track]
        return meetings[bisect_left(distances, low) : bisect_right(distances, high)]

    @cached_property
    def crossovers(self) -> list[Crossover]:
        found = []
        order = {turnout: place for place, turnout in enumerate(self.turnouts)}
        for turnout in self.turnouts:
            link = tuple(self.line(turnout.branch, LONGEST_CROSSOVER, leaving=True))
            other = self.branching.get(link[-1].arrival)
            # Seen from each toe, a crossover's link leaves to the same hand. A loop's leaves to opposite hands.
            if other and order[turnout] < order[other] and self.hand(turnout) == self.hand(other):
                found.append(Crossover((turnout, other), link))
        return found

    def trailed_by(self, leg: Leg) -> Turnout | None:
        """The turnout whose toe a leg ends at, if it comes there along the through track or the branch."""
        return self.branching.get(leg.arrival) or self.passing.get(leg.arrival)

    def hand(self, turnout: Turnout) -> int:
        """1 if the branch leaves to the left, seen from the toe, and -1 if to the right."""
        side, reach = 0.0, 5.0
        while abs(side) < 2 * TOLERANCE and reach < 1000:
            through, branch = (self.advanced(leg, reach) for leg in (turnout.through, turnout.branch))
            pose = self.index.pose(through)
            side, reach = ((self.index.point(branch) - pose.point) / pose.tangent).imag, reach * 2
        return 1 if side > 0 else -1

    def leg(self, start: Course, travelled: float, reach: float, before: Leg | None, leaving: bool) -> Leg:
        """From `start` to the next junction. With `leaving`, one at `start` is already behind."""
        track, distance, direction = start
        stops = self._stops.get((track, direction), ())
        here = direction * distance
        following = bisect_left(stops, here + 1e-9 if leaving else here - SAME_PLACE)
        stop = stops[following] if following < len(stops) else self.index.length(track) if direction == DOWN else 0.0
        if self.leads:
            travelled += self.leads.get(start, 0.0) + (self.leads.get(before.arrival, 0.0) if before else 0.0)
            reach = max(reach, travelled)
        furthest = here + reach - travelled
        return _new(Leg, (start, direction * (furthest if furthest < stop else stop), travelled, before))

    def walk(
        self, start: Course, reach: float, until: Callable[[Leg], bool] | None = None, leaving: bool = False
    ) -> Iterator[Leg]:
        """Every leg within `reach`, by its shortest path, nearest first. No path goes on past a leg that `until`
        picks. With `leaving`, a junction at `start` is already behind."""
        queue: list[tuple[float, int, Course, Leg | None]] = [(0.0, 0, start, None)]
        seen: set[Course] = set()
        count = 0
        while queue:
            travelled, _, course, before = heapq.heappop(queue)
            if before is not None:
                # Only now is it known that no shorter path comes here.
                if course in seen:
                    continue
                seen.add(course)
            leg = self.leg(course, travelled, reach, before, leaving or before is not None)
            yield leg
            if not (until and until(leg)):
                for port in self.exits.get(leg.arrival, ()):
                    if port not in seen:
                        count += 1
                        heapq.heappush(queue, (max(leg.total, 0.0), count, port, leg))

    def line(self, start: Course, reach: float, leaving: bool = False) -> Iterator[Leg]:
        """The legs ahead with all points normal. The line stops where it trails in as a branch.

        With `leaving`, a junction at `start` is already behind.
        """
        leg = self.leg(start, 0.0, reach, None, leaving)
        seen = set()
        while True:
            yield leg
            ports = self.exits.get(arrival := leg.arrival)
            if not ports or arrival in self.branching or arrival in seen:
                return
            seen.add(arrival)
            leg = self.leg(ports[0], leg.total, reach, leg, leaving=True)

    def advanced(self, start: Course, length: float) -> Course:
        """The course `length` further along the line, or as far as the line goes."""
        *_, leg = self.line(start, length, leaving=True)
        return Course(leg.start.track, leg.end, leg.start.direction)

    def reach(self, start: Course, goal: Position, reach: float) -> Leg | None:
        """The leg on which the shortest walk ahead comes to `goal`."""
        return next((leg for leg in self.walk(start, reach) if leg.holds(goal)), None)

    def between(self, start: Position, goal: Position, reach: float = float("inf")) -> Leg | None:
        """As `reach`, setting off in whichever direction is shorter."""
        legs = filter(None, (self.reach(Course(*start, direction), goal, reach) for direction in (1, -1)))
        return min(legs, key=lambda leg: abs(leg.to(goal.distance)), default=None)

    def distance(self, start: Position, goal: Position, reach: float = float("inf")) -> float | None:
        leg = self.between(start, goal, reach)
        return abs(leg.to(goal.distance)) if leg else None


@lru_cache(maxsize=4)
def network(tracks: tuple[Track, ...]) -> Network:
    """Just as it is drawn."""
    index = track_index(tracks)
    junctions, near_misses = find_junctions(index)
    return Network(index, Trackwork(tuple(junctions), tuple(near_misses)))


@lru_cache(maxsize=16)
def corrected(drawn: Network, work: Trackwork) -> Network:
    """The same correction gives the same network, so that all that was worked out from it is kept."""
    return drawn if work == drawn.work else Network(drawn.index, work)
