"""Stopping one train on one profile. This knows nothing of the layout.

The run is worked back from the stop in short steps. In each, the train slows as its table says that it does on the
mean grade under its whole length. A table also holds the time that the brakes take to come on, which steps spread
along the run although it belongs at the start. So the table is read again at the mean grade of the whole run, and the
longer distance stands. On an even grade both are the table's own figure.
"""

from bisect import bisect_right
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from designer.model.brakes import BrakeTable, grade_text
from designer.model.numbers import metres, plain

STEP = 10.0


class Profile(NamedTuple):
    """Heights above the stopping place at distances back from it, both from 0.

    `ending` says why it goes no further. If it is blank the road itself ends, and no train can be further back.
    """

    distances: tuple[float, ...]
    heights: tuple[float, ...]
    ending: str

    def grades(self, start: float, end: float) -> list[float]:
        """Those between two distances, per mille, as a train that comes toward the stop meets them."""
        first, last = bisect_right(self.distances, start) - 1, bisect_right(self.distances, end)
        distances, heights = (np.array(values[first : last + 1]) for values in (self.distances, self.heights))
        return list(-1000 * np.diff(heights) / np.diff(distances))


class Stop(NamedTuple):
    """`curve` has the speed at distances back from the stop. `grade` is the mean under the train over the run."""

    distance: float | None
    reason: str = ""
    grade: float = 0.0
    curve: tuple[tuple[float, float], ...] = ()


@lru_cache(maxsize=1024)
def stop(train: BrakeTable, length: float, profile: Profile, speed: float) -> Stop:
    """A speed below the table's lowest is given the distance of that lowest."""
    if speed > train.speeds[-1]:
        top = plain(train.speeds[-1])
        return Stop(None, f"{plain(speed)} km/h is beyond the table of {train.name}, which ends at {top} km/h")
    speed, speeds = max(speed, train.speeds[0]), (0.0, *train.speeds)
    run = total = now = 0.0
    curve, stepped, spare = [(0.0, 0.0)], None, None
    for step, grade in _steps(profile, length):
        column = [0.0, *train.on_grade(grade)]
        if stepped is None:
            left, needed = _read(speeds, column, now), _read(speeds, column, speed)
            if left is not None and needed is not None and needed - left <= step + 1e-9:
                stepped = run + needed - left
            elif left is None or (faster := _read(column, speeds, left + step)) is None:
                return Stop(None, _beyond(train, grade, speed, run))
            else:
                now = faster
                curve.append((run + step, now))
        elif len(column) == 1:
            return Stop(None, _beyond(train, grade, speed, run))
        if stepped is not None:
            for end in (stepped, run + step) if spare is None else (run + step,):
                mean = (total + grade * (end - run)) / end
                if (needed := _read(speeds, [0.0, *train.on_grade(mean)], speed)) is None:
                    return Stop(None, _beyond(train, mean, speed, run))
                if end - needed > -1e-6:
                    start = max(run, stepped)
                    found = end if spare is None else start + (end - start) * spare / (spare - (end - needed))
                    return Stop(round(found, 3), "", mean, (*curve, (stepped, speed), (found, speed)))
                spare = end - needed
        run, total = run + step, total + grade * step
    if profile.ending or not run:
        return Stop(None, profile.ending or "there is no track behind it")
    return Stop(round(run, 3), "", total / run, tuple(curve))


def _steps(profile: Profile, length: float) -> list[tuple[float, float]]:
    """The length of each step back, and the mean grade under the train in it, while the whole train is on levels."""
    end = profile.distances[-1]
    furthest = end - length if profile.ending else end
    if furthest <= 1e-6:
        return []
    edges = np.append(np.arange(0.0, furthest - 1e-6, STEP), furthest)
    front = (edges[:-1] + edges[1:]) / 2
    rear = np.minimum(front + length, end)
    rise = np.interp(front, profile.distances, profile.heights) - np.interp(rear, profile.distances, profile.heights)
    return list(zip(np.diff(edges).tolist(), (1000 * rise / (rear - front)).tolist(), strict=True))


def _read(known: tuple[float, ...] | list[float], sought: tuple[float, ...] | list[float], at: float) -> float | None:
    """Evenly between two figures, and None past the last that both lists have."""
    count = min(len(known), len(sought))
    if count < 2 or at > known[count - 1]:
        return None
    place = bisect_right(known, at, hi=count)
    if place == count:
        return sought[count - 1]
    share = (at - known[place - 1]) / (known[place] - known[place - 1])
    return sought[place - 1] + share * (sought[place] - sought[place - 1])


def _beyond(train: BrakeTable, grade: float, speed: float, run: float) -> str:
    where = f"{grade_text(grade)}, {metres(round(run))} before the stop"
    return f"the table of {train.name} has no figure for {plain(speed)} km/h on {where}"
