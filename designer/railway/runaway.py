"""How far, and how fast, a wagon left unbraked in a siding would run.

The wagon is a point mass, let go from rest anywhere in the siding. Falling one metre gives it one metre of energy
head, and each metre run costs it the rolling resistance. Wind, curves, rotating mass and any push from a shunt are
left out. This is a screening check: it does not replace ESI-06-05.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from designer.geometry.network import Leg
from designer.geometry.runs import Run, runs
from designer.model.equipment import Item
from designer.model.track import Course, Level
from designer.railway.design import Design
from designer.railway.lines import line_at
from designer.railway.reads import derived

GRAVITY = 9.80665
METHOD = "This is an energy balance for a free wagon let go from rest. It does not replace ESI-06-05."
_UNSURVEYED = 1.0


@dataclass(frozen=True)
class Runaway:
    """`speed` is in km/h, and 0 if no wagon gets there. `run` is how far the fastest one has come, from `road`.

    `unlevelled` names the roads that could not be counted, for want of levels.
    """

    speed: float
    run: float
    road: str = ""
    unlevelled: tuple[str, ...] = ()


@derived
def _typed_levels(design: Design) -> dict[Run, list[tuple[float, float]]]:
    """For each run, each `level` item's distance along it, and its level."""
    lines, found = runs(design.laid.lines), dict[Run, list[tuple[float, float]]]()
    for item in design.all("level"):
        if item.level is not None:
            found.setdefault(lines.at(item.position), []).append((lines.station(item.position), item.level))
    return found


def profile(design: Design, start: Course) -> list[Level]:
    """Along a course's track: from its line's `level` items if two or more reach it, or else its own profile."""
    leg, run = runs(design.laid.lines).piece(start)
    track = design.index.tracks[start.track]
    typed = sorted((leg.at(station), level) for station, level in _typed_levels(design).get(run, []))
    if len(typed) < 2 or (track.profile and (typed[-1][0] <= 0 or typed[0][0] >= design.index.length(track.name))):
        return list(track.profile)
    return [Level(distance, level) for distance, level in typed]


def levels_on_its_line(design: Design, item: Item) -> int:
    return len(_typed_levels(design).get(runs(design.laid.lines).at(item.position), []))


def runaway(design: Design, legs: list[Leg], goal: float) -> Runaway:
    """The fastest arrival at `goal` metres into a walk, from anywhere further along these legs of it."""
    resistance = design.limits["rolling_resistance"].value / 1000
    best, unlevelled = Runaway(0.0, 0.0), list[str]()
    # The head, net of resistance, that a wagon let go at each leg's far end would arrive with.
    heads: dict[Course, float] = {}
    for leg in legs:
        start = heads.get(leg.before.start, math.nan) if leg.before else 0.0
        if leg.total <= goal + 0.001:
            heads[leg.start] = 0.0
            continue
        first, last, levels = leg.at(max(leg.travelled, goal)), leg.end, profile(design, leg.start)
        low, high = sorted((first, last))
        distances = np.array([level.distance for level in levels])
        if not levels or distances[0] > low + _UNSURVEYED or distances[-1] < high - _UNSURVEYED:
            unlevelled.append(line_at(design, leg.start).name)
            continue
        if math.isnan(start):
            continue
        between = distances[(distances > low) & (distances < high)][:: leg.start.direction]
        stations = np.concatenate([[first], between, [last]])
        heights = np.interp(stations, distances, [level.metres for level in levels])
        head = start + heights - heights[0] - resistance * np.abs(stations - first)
        heads[leg.start] = float(head[-1])
        # The highest head on a path is above every other on the way down from it, so that wagon is never stopped.
        top = int(head.argmax())
        speed = 3.6 * math.sqrt(2 * GRAVITY * max(float(head[top]), 0.0))
        if round(speed, 2) > best.speed:
            best = Runaway(round(speed, 2), leg.to(float(stations[top])) - goal, line_at(design, leg.start).name)
    return replace(best, unlevelled=tuple(dict.fromkeys(unlevelled)))
