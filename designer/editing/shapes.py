"""The elements that drawing, offsetting and dragging make."""

import cmath
import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from designer.editing.tracks import drawable, portion
from designer.errors import InputError
from designer.geometry.curves import (
    Points,
    Pose,
    Reals,
    element_from,
    end_of,
    part,
    placed,
    pose_at,
    reversed_element,
    sharpest_curvature,
    states,
    wrapped,
)
from designer.geometry.fitting import biarc, chord_arc, fitted_arcs, tangent_arc
from designer.model.numbers import metres
from designer.model.track import Arc, CubicParabola, Element, Line, Track

Shape = Literal["straight", "arc", "clothoid", "cubic parabola"]
SHAPES: tuple[Shape, ...] = ("straight", "arc", "clothoid", "cubic parabola")
_CORNER = 0.002


def heading_of(bearing: float) -> float:
    """A bearing is in degrees clockwise from grid north."""
    return wrapped(math.radians(90 - bearing))


def bearing_of(heading: float) -> float:
    return (90 - math.degrees(heading)) % 360


def typed(shape: Shape, start: Pose, length: float, curvature: float) -> Element:
    """An arc has `curvature` throughout. A transition runs to it from the curvature at `start`."""
    if not 0 < length < math.inf:
        raise InputError("give a length of more than 0")
    if shape == "straight":
        return element_from(start, length)
    if shape == "arc":
        if not 0 < abs(curvature) < math.inf:
            raise InputError("an arc needs a radius")
        if abs(curvature) * length >= math.tau:
            raise InputError(
                f"an arc {metres(length)} long would make a full circle at a radius of {metres(1 / abs(curvature))}. "
                f"Shorten it, or give a radius of more than {metres(math.ceil(length / math.tau * 1000) / 1000)}"
            )
        return element_from(start, length, curvature)
    if abs(start.curvature + curvature) * length / 2 > (math.pi if shape == "clothoid" else 0.4):
        raise InputError("that transition turns too far; shorten it or ease its radius")
    if shape == "clothoid" or abs(curvature - start.curvature) < 1e-9:
        return element_from(start, length, start.curvature, curvature)
    if abs(curvature) < abs(start.curvature):
        # Lay it from its flatter end, where y = m·x³ is anchored, and turn it round.
        return placed(reversed_element(typed(shape, Pose(0, 0.0, -curvature), length, -start.curvature)), start)
    coefficient = (curvature - start.curvature) / (6 * length)
    abscissa = 0.0
    for _ in range(30):
        abscissa = start.curvature * (1 + (3 * coefficient * abscissa**2) ** 2) ** 1.5 / (6 * coefficient)
        cubic = CubicParabola(start.point.real, start.point.imag, wrapped(start.heading), length, coefficient, abscissa)
        coefficient *= (curvature - start.curvature) / (end_of(cubic).curvature - start.curvature)
    return cubic


def pointed(shape: Shape, start: Pose, target: complex, tangential: bool = True) -> Element:
    """The element from `start` that ends at `target`, or as near as its shape allows."""
    local = (target - start.point) / start.tangent
    if not tangential:
        return chord_arc(start.point, target)
    if local.real <= 0 and shape != "arc":
        raise InputError("point ahead of the track's end")
    if shape == "straight":
        return element_from(start, local.real)
    if shape == "arc":
        if abs(cmath.phase(local)) > 0.8 * math.pi:
            raise InputError("point ahead of the track's end")
        return tangent_arc(start, target)
    return typed(shape, start, abs(local), 6 * local.imag / abs(local) ** 2 - 2 * start.curvature)


def parallel(track: Track, first: float, last: float, offset: float) -> list[Element]:
    """Beside part of a track, `offset` to the left of Down."""
    elements: list[Element] = []
    for element in portion(track, min(first, last), max(first, last)).elements:
        if sharpest_curvature(element) * abs(offset) > 0.5:
            raise InputError("the curve is too tight for a parallel track at those centres")
        start = pose_at(element, 0.0)
        if isinstance(element, Line | Arc):
            ratio = 1 - start.curvature * offset
            beside = [
                element_from(Pose(start.beside(offset), start.heading), element.length * ratio, start.curvature / ratio)
            ]
        else:

            def curve(along: Reals, element: Element = element) -> Points:
                points, headings, _ = states(element, along)
                return np.asarray(points + 1j * offset * np.exp(1j * headings))

            beside = fitted_arcs(curve, 0.0, element.length)
        elements = _mitred(elements, beside) if elements and beside else elements + beside
    return elements


def _mitred(before: list[Element], after: list[Element]) -> list[Element]:
    """At a corner two offset elements gape or overlap. They are made to meet where their tangents do."""
    end, start = end_of(before[-1]), pose_at(after[0], 0.0)
    if abs(start.point - end.point) < 0.001:
        return before + after
    reach = ((start.point - end.point) / (end.tangent + start.tangent)).real
    if reach > 0:
        corner = end.point + reach * end.tangent
        return [*before, chord_arc(end.point, corner), chord_arc(corner, start.point), *after]
    if min(before[-1].length, after[0].length) <= -reach:
        raise InputError("the track has too sharp a corner for a parallel at those centres")
    return [
        *before[:-1],
        part(before[-1], 0, before[-1].length + reach),
        part(after[0], -reach, after[0].length),
        *after[1:],
    ]


def handles(track: Track) -> list[complex]:
    """Where its elements meet, and its ends."""
    return [*(element.start for element in track.elements), end_of(track.elements[-1]).point]


def dragged(elements: Sequence[Element], handle: int, target: complex) -> list[Element]:
    """With one handle moved. Only the elements beside it change, and what was smooth stays smooth."""
    if handle == 0:
        first = dragged([reversed_element(element) for element in elements[1::-1]], len(elements[:2]), target)[-1]
        return [reversed_element(first), *elements[1:]]
    moving = elements[handle - 1]
    start = pose_at(moving, 0.0)
    if abs(target - start.point) < 0.01:
        raise InputError("that is too short to be track")
    pinned = handle > 1 and _smooth(elements[handle - 2], moving)
    before = pointed("arc", start, target) if pinned or not isinstance(moving, Line) else chord_arc(start.point, target)
    if handle == len(elements):
        return [*elements[:-1], before]
    following = elements[handle]
    if _smooth(moving, following):
        after = biarc(end_of(before), end_of(following))
    else:
        after = [chord_arc(target, end_of(following).point)]
    return [*elements[: handle - 1], before, *after, *elements[handle + 1 :]]


def _smooth(first: Element, second: Element) -> bool:
    return abs(wrapped(end_of(first).heading - second.heading)) < _CORNER


def retyped(
    name: str, elements: Sequence[Element], number: int, length: float, curvature: float, first: float | None = None
) -> list[Element]:
    """With a new length and end curvature for one element of a named track. Those after it swing along, unchanged.

    `first` is a new curvature for the start of a transition.
    """
    old = elements[number]
    shape: Shape = "arc" if curvature else "straight"
    if not isinstance(old, Line | Arc):
        shape = "cubic parabola" if isinstance(old, CubicParabola) else "clothoid"
    start = pose_at(old, 0.0)
    start = start if first is None else start._replace(curvature=first)
    try:
        (new,) = drawable([typed(shape, start, length, curvature)])
    except InputError as error:
        raise InputError(f"element {number + 1} of {name}: {error}") from None
    was, now = end_of(old), end_of(new)
    swing = now.heading - was.heading
    following = (
        placed(element, Pose(now.point + (element.start - was.point) * cmath.rect(1, swing), element.heading + swing))
        for element in elements[number + 1 :]
    )
    return [*elements[:number], new, *following]
