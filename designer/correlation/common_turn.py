"""A rotation that a survey's joints share. On a straight it shows only across the track, so it is fitted in plan."""

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from designer.geometry.curves import Reals

_GREATEST_TURN = 0.05
"""Radians, which is more than grid north is from true north in any MGA zone."""
_LEAST_JOINTS = 4
_SAMPLE = 6
_APART = 0.05
"""Of the survey's extent. Joints that are nearer than this are at one place."""


def turns(
    places: np.ndarray, errors: np.ndarray, to_a_rail: np.ndarray, allowed: Reals
) -> Iterator[tuple[complex, complex]]:
    """Each is an offset and a factor, such that most joints' errors are `offset + factor * place`.

    `to_a_rail` is the step from each joint's centreline to its left rail. It may be shot at either rail or between.
    """
    count, tried = len(places), set()
    if count < _LEAST_JOINTS:
        return
    order, apart = np.lexsort((places.imag, places.real)), _APART * float(np.abs(places - places.mean()).max())
    sample = order[np.unique(np.linspace(0, count - 1, _SAMPLE).astype(int))].tolist()
    choices = errors[:, None] - to_a_rail[:, None] * np.array([0, 1, -1])
    for (one, other), rails in product(combinations(sample, 2), product(range(3), repeat=2)):
        if abs(span := places[other] - places[one]) <= apart:
            continue
        first = choices[one, rails[0]]
        foretold = first + (choices[other, rails[1]] - first) / span * (places - places[one])
        nearest = np.abs(choices - foretold[:, None]).argmin(axis=1)
        wanted = choices[np.arange(count), nearest]
        near = np.abs(wanted - foretold) <= allowed
        key = np.where(near, nearest, -1).tobytes()
        if near.sum() < _LEAST_JOINTS or 2 * near.sum() <= count or key in tried:
            continue
        tried.add(key)
        offset, factor = _fitted(places[near], wanted[near])
        if abs(factor.imag) <= _GREATEST_TURN and _holds(places[near], wanted[near], allowed[near], apart):
            yield offset, factor


def _fitted(places: np.ndarray, errors: np.ndarray) -> tuple[complex, complex]:
    reach = places - places.mean()
    factor = complex(np.vdot(reach, errors) / np.vdot(reach, reach))
    return complex(errors.mean() - factor * places.mean()), factor


def _holds(places: np.ndarray, errors: np.ndarray, allowed: Reals, apart: float) -> bool:
    """Whether the rest foretell each end, since a rotation can be drawn through any far joint that has moved."""
    first = places[np.abs(places - places.mean()).argmax()]
    for end in (first, places[np.abs(places - first).argmax()]):
        rest = np.abs(places - end) > apart
        if not rest.any() or np.abs(places[rest] - places[rest][0]).max() <= apart:
            return False
        offset, factor = _fitted(places[rest], errors[rest])
        if (np.abs(errors - offset - factor * places) > allowed).any():
            return False
    return True
