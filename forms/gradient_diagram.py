"""The profile under a braking run, and the train's speed along it. The train runs from left to right."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from designer.model.brakes import grade_text
from designer.model.numbers import plain
from designer.railway.braking import Calculation
from drawings.plans.composing.fonts import text_width
from drawings.plans.composing.marks import Mark, Path, Text, path

SIZE = 176 + 58j
_LEFT, _RIGHT = 17.0, 170.0
_AXIS = 7.0
_GRADES = (9.0, 13.0)
_LEVELS = (16.0, 30.0)
_SPEEDS = (35.0, 51.0)
_LETTERING = 2.2
_SAME_GRADE = 0.05
_Across = Callable[[float], float]


def gradient_diagram(calculation: Calculation) -> list[Mark]:
    """Of one that has a distance."""
    distance, profile = calculation.distance or 0.0, calculation.profile
    span = min(distance + (calculation.train.length or 0.0), profile.distances[-1])

    def across(back: float) -> float:
        return _RIGHT - (_RIGHT - _LEFT) * min(back / span, 1.0)

    start = across(distance)
    return [
        *(path("centreline", complex(x, _GRADES[1]), complex(x, _SPEEDS[1] + 2)) for x in (start, _RIGHT)),
        Text("sheet", complex(max(start, _LEFT + 8), _SPEEDS[1] + 3), "Starts to brake", _LETTERING, "centre"),
        Text("sheet", complex(_RIGHT, _SPEEDS[1] + 3), "Stop", _LETTERING, "centre"),
        *_axis(span, across),
        *_grades(calculation, span, across),
        *_levels(calculation, span, across),
        *_speeds(calculation, span, across),
    ]


def _caption(text: str, height: float, layer: str = "sheet") -> Text:
    return Text(layer, complex(_LEFT - 1.5, height - 0.8), text, _LETTERING, "right")


def _axis(span: float, across: _Across) -> Iterator[Mark]:
    power = 10 ** math.floor(math.log10(span / 8))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= span / 8)
    yield path("chainage", complex(_LEFT, _AXIS), complex(_RIGHT, _AXIS))
    for back in np.arange(0.0, span + 1e-6, step).tolist():
        yield path("chainage", complex(across(back), _AXIS), complex(across(back), _AXIS - 1))
        yield Text("chainage", complex(across(back), _AXIS - 3.4), plain(back), _LETTERING, "centre")
    yield Text("chainage", complex((_LEFT + _RIGHT) / 2, 0.6), "Metres before the stop", _LETTERING, "centre")


def _grades(calculation: Calculation, span: float, across: _Across) -> Iterator[Mark]:
    """Each is named if there is room."""
    profile, (low, high) = calculation.profile, _GRADES
    even: list[tuple[float, float]] = []
    for near, grade in zip(profile.distances, profile.grades(0.0, span), strict=False):
        if near < span and (not even or abs(grade - even[-1][1]) > _SAME_GRADE):
            even.append((near, grade))
    yield _caption("Grade", (low + high) / 2)
    yield from (path("chainage", complex(_LEFT, y), complex(_RIGHT, y)) for y in _GRADES)
    yield path("chainage", complex(_LEFT, low), complex(_LEFT, high))
    for (near, grade), (far, _) in pairwise([*even, (span, 0.0)]):
        left, right, whole = across(far), across(near), grade_text(grade)
        yield path("chainage", complex(right, low), complex(right, high))
        short = whole.removeprefix("1 in ").replace(" rising", " R").replace(" falling", " F")
        for text in [each for each in (whole, short) if text_width(each, _LETTERING) < right - left - 0.6][:1]:
            yield Text("sheet", complex((left + right) / 2, low + 1.2), text, _LETTERING, "centre")


def _levels(calculation: Calculation, span: float, across: _Across) -> Iterator[Mark]:
    """Above the stop. The heavy line is the train, where it starts to brake."""
    profile, (bottom, top) = calculation.profile, _LEVELS

    def between(near: float, far: float) -> tuple[list[float], list[float]]:
        places = [near, *(each for each in profile.distances if near < each < far), far]
        return places, np.interp(places, profile.distances, profile.heights).tolist()

    heights = between(0.0, span)[1]
    low, high = min(heights), max(heights)
    scale = (top - bottom) / max(high - low, 2.0)
    for layer, near in (("rail", 0.0), ("positive", min(calculation.distance or 0.0, span))):
        points = (complex(across(x), bottom + (y - low) * scale) for x, y in zip(*between(near, span), strict=True))
        yield Path(layer, np.array(list(points)))
    for level in (low, high) if (high - low) * scale > 3 else (low,):
        yield _caption(f"{round(level, 1) + 0.0:+.1f} m", bottom + (level - low) * scale)


def _speeds(calculation: Calculation, span: float, across: _Across) -> Iterator[Mark]:
    curve, (bottom, top) = calculation.result.curve, _SPEEDS
    limits = [(near, far, speed) for near, far, speed in calculation.limits if speed and near < span]
    highest = max(*(speed for _, speed in curve), *(speed for _, _, speed in limits), 1.0)

    def point(back: float, speed: float) -> complex:
        return complex(across(back), bottom + (top - bottom) * speed / highest)

    yield path("chainage", point(span, 0), point(0, 0))
    yield from (path("query", point(near, speed), point(far, speed)) for near, far, speed in limits)
    yield Path("clearance", np.array([point(*each) for each in curve]))
    yield _caption(f"{highest:.0f} km/h", top)
    yield _caption("0", bottom)
