"""How far, and how fast, a wagon left unbraked in a siding would run.

The wagon is a point mass, let go from rest anywhere in the siding. Falling one metre gives it one metre of energy
head, and each metre run costs it the rolling resistance. Wind, curves, rotating mass and any push from a shunt are
left out. This is a screening check: it does not replace ESI-06-05.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from designer.geometry.network import SAME_PLACE, Leg
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.levels import slopes
from designer.railway.lines import line_at

GRAVITY = 9.80665
METHOD = "This is an energy balance for a free wagon let go from rest. It does not replace ESI-06-05."


@dataclass(frozen=True)
class Runaway:
    """`speed` is in km/h, and 0 if no wagon gets there. `run` is how far the fastest one has come, from `road`.

    `unlevelled` names the roads that could not be counted, for want of levels.
    """

    speed: float
    run: float
    road: str = ""
    unlevelled: tuple[str, ...] = ()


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
        first = max(leg.travelled, goal)
        grades = list(slopes(design, leg, first, leg.total))
        stations = np.array([first, *(far for far, _ in grades)])
        if stations[-1] < leg.total - SAME_PLACE:
            unlevelled.append(line_at(design, leg.start).name)
            continue
        if math.isnan(start):
            continue
        gains = np.diff(stations) * [rise - resistance for _, rise in grades]
        head = start + np.concatenate([[0.0], np.cumsum(gains)])
        heads[leg.start] = float(head[-1])
        # The highest head on a path is above every other on the way down from it, so that wagon is never stopped.
        top = int(head.argmax())
        speed = 3.6 * math.sqrt(2 * GRAVITY * max(float(head[top]), 0.0))
        if round(speed, 2) > best.speed:
            best = Runaway(round(speed, 2), float(stations[top]) - goal, line_at(design, leg.start).name)
    return replace(best, unlevelled=tuple(dict.fromkeys(unlevelled)))
