"""How far, and how fast, a wagon left unbraked in a siding would run.

The wagon is a point mass, let go from rest anywhere in the siding. Falling one metre gives it one metre of energy
head, and each metre run costs it the rolling resistance. Wind, curves, rotating mass and any push from a shunt are
left out. This is a screening check: it does not replace ESI-06-05.
"""

import math
from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from designer.geometry.network import Leg
from designer.model.track import Course, Level
from designer.railway.design import Design

GRAVITY = 9.80665
METHOD = "This is an energy balance for a free wagon let go from rest. It does not replace ESI-06-05."
_LONGEST_SIDING = 5000.0
_UNSURVEYED = 1.0


@dataclass(frozen=True)
class Runaway:
    """`speed` is in km/h, and 0 if no wagon gets there. `run` is how far the fastest one has come."""

    speed: float
    run: float


def profile(design: Design, track: str) -> list[Level]:
    """From the track's `level` items if it has two or more, or else from its imported profile."""
    items = design.within(track, -math.inf, math.inf, "level")
    typed = [Level(item.distance, level) for item in items if (level := item.level) is not None]
    return typed if len(typed) > 1 else list(design.index.tracks[track].profile)


def runaway(design: Design, inward: Course, sidings: Container[str]) -> Runaway | None:
    """The fastest arrival at `inward`, which faces into the siding. None if any of the siding has no levels."""
    resistance = design.limits["rolling_resistance"].value / 1000
    best = Runaway(0.0, 0.0)

    def stop(leg: Leg) -> float | None:
        return next((s.item.distance for s in design.on(leg, "buffer-stop", "baulk")), None)

    # The head, net of resistance, that a wagon let go at each leg's far end would arrive with.
    heads: dict[Course, float] = {}
    for leg in design.network.walk(
        inward, _LONGEST_SIDING, lambda leg: leg.start.track not in sidings or stop(leg) is not None
    ):
        if leg.start.track not in sidings:
            continue
        levels, end = profile(design, leg.start.track), stop(leg)
        first, last = leg.start.distance, leg.end if end is None else end
        distances = np.array([level.distance for level in levels])
        if (
            not levels
            or distances[0] > min(first, last) + _UNSURVEYED
            or distances[-1] < max(first, last) - _UNSURVEYED
        ):
            return None
        between = distances[(distances > min(first, last)) & (distances < max(first, last))][:: leg.start.direction]
        stations = np.concatenate([[first], between, [last]])
        heights = np.interp(stations, distances, [level.metres for level in levels])
        start = heads[leg.before.start] if leg.before else 0.0
        head = start + heights - heights[0] - resistance * np.abs(stations - first)
        heads[leg.start] = float(head[-1])
        # The highest head on a path is above every other on the way down from it, so that wagon is never stopped.
        top = int(head.argmax())
        speed = 3.6 * math.sqrt(2 * GRAVITY * max(float(head[top]), 0.0))
        if round(speed, 2) > best.speed:
            best = Runaway(round(speed, 2), leg.to(float(stations[top])))
    return best
