"""A train's brake table: its stopping distance by speed and grade."""

import re
import unicodedata
from bisect import bisect_left
from functools import cache
from itertools import pairwise
from typing import Annotated

import msgspec
from msgspec import Meta

import resources
from designer.model.numbers import plain
from designer.model.track import Value

FASTEST = 500.0
STEEPEST = 200.0
LONGEST_TRAIN = 20_000.0
LONGEST_STOP = 100_000.0
_SAME_GRADE = 0.01
"""Per mille. Levels that are rounded to a millimetre give a grade no better than this."""

Speed = Annotated[float, Meta(gt=0, le=FASTEST)]
Distance = Annotated[float, Meta(gt=0, le=LONGEST_STOP)]


class BrakeTable(Value, frozen=True, cache_hash=True):
    """`distances` has a row for each of `speeds`, and in it a figure or None for each of `grades`. Both of those rise.

    A grade is per mille, and negative where it falls. `top_speed` is the most that the train may run at on any line.
    """

    name: Annotated[str, Meta(min_length=1)]
    speeds: Annotated[tuple[Speed, ...], Meta(min_length=1)]
    grades: Annotated[tuple[Annotated[float, Meta(ge=-STEEPEST, le=STEEPEST)], ...], Meta(min_length=1)]
    distances: tuple[tuple[Distance | None, ...], ...]
    length: Annotated[float, Meta(gt=0, le=LONGEST_TRAIN)] | None = None
    top_speed: Speed | None = None
    source: str = ""

    def __post_init__(self) -> None:
        if len(self.distances) != len(self.speeds) or any(len(row) != len(self.grades) for row in self.distances):
            raise ValueError(f"the brake table of {self.name} lacks a place for each speed and grade")
        if any(second <= first for axis in (self.speeds, self.grades) for first, second in pairwise(axis)):
            raise ValueError(f"the speeds or grades of {self.name} are out of order")
        for grade, column in zip(self.grades, zip(*self.distances, strict=True), strict=True):
            for (slow, near), (fast, far) in pairwise(p for p in zip(self.speeds, column, strict=True) if p[1]):
                if far < near:
                    raise ValueError(
                        f"{self.name} stops sooner from {plain(fast)} km/h than from {plain(slow)} km/h, "
                        f"on the grade {grade_text(grade)}"
                    )

    def longest(self, speed: float = FASTEST) -> float:
        """No distance from this speed, on any grade of the table, is longer."""
        rows = self.distances[: bisect_left(self.speeds, speed) + 1]
        return max((distance for row in rows for distance in row if distance), default=0.0)

    def on_grade(self, grade: float) -> list[float]:
        """The distance from each speed in turn, as far as the table goes. It is empty for a grade beyond the table."""
        place = bisect_left(self.grades, grade - _SAME_GRADE)
        if place == len(self.grades) or grade < self.grades[0] - _SAME_GRADE:
            return []
        before = place if self.grades[place] <= grade + _SAME_GRADE else place - 1
        share = (grade - self.grades[before]) / (self.grades[place] - self.grades[before]) if before < place else 0.0
        found = []
        for row in self.distances:
            low, high = row[before], row[place]
            if low is None or high is None:
                break
            found.append(low + share * (high - low))
        return found


def grade_text(grade: float) -> str:
    if abs(grade) < 0.05:
        return "level"
    return f"1 in {plain(round(1000 / abs(grade), 1 if abs(grade) > 10 else 0))} {'rising' if grade > 0 else 'falling'}"


def train_key(name: str) -> str:
    """`GW 40` and `gw40` are one train."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def train_names(text: str) -> list[str]:
    """Those in a `trains` column, each once."""
    return list({train_key(name): name.strip() for name in re.split(r"[,;\n]", text) if name.strip()}.values())


@cache
def made_up_train() -> BrakeTable:
    """For trying Lineside out. Its name says what it is, wherever that is printed."""
    return msgspec.convert(resources.table("made_up_train"), BrakeTable)
