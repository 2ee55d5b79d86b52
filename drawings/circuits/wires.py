"""The wires among a sheet's lines: runs from one end or junction to the next, less boxes, borders and tables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from designer.cancellation import cancellable
from drawings.circuits.drawn import Leg

_TOUCH, _SHORTEST, _SHORTEST_ASLANT = 0.08, 1.2, 4.0
"""Of the lettering's height. A contact is drawn with short slanting strokes, so it parts one wire from the next."""
_SQUARE = 0.01


@dataclass(frozen=True)
class Linework:
    """Wires that meet have an end in common, exactly. `frame` is the inner border, if the sheet has one."""

    wires: list[list[complex]]
    frame: shapely.Geometry | None


def as_points(places: Sequence[complex]) -> np.ndarray:
    return np.asarray(shapely.points(np.array(places, complex).view(float).reshape(-1, 2)))


def as_lines(legs: Sequence[Leg]) -> np.ndarray:
    return np.asarray(shapely.linestrings(np.array(legs, complex).view(float).reshape(-1, 2, 2)))


def find_wires(legs: Sequence[Leg], size: float) -> Linework:
    """`size` is the height of the lettering."""
    touch = _TOUCH * size
    legs = [(a, b) for a, b in legs if abs(b - a) > (touch if _is_square(b - a) else _SHORTEST_ASLANT * size)]
    legs = _welded(legs, touch)
    if not legs:
        return Linework([], None)
    boxes, sides = _boxes(legs)
    left, bottom, right, top = shapely.total_bounds(as_lines(legs))
    frames = [box for box in boxes if box.area > 0.7 * (right - left) * (top - bottom) and box.area > (40 * size) ** 2]
    rims = shapely.STRtree([box.exterior for box in boxes if box not in frames])
    border = shapely.MultiLineString([box.exterior for box in frames])
    wires = []
    for net in cancellable(_nets(_parted([leg for leg in legs if frozenset(leg) not in sides], touch))):
        ends = as_points([point for point, others in net.items() if len(others) == 1])
        ends = ends[~shapely.dwithin(ends, border, touch)]
        _, touched = rims.query(ends, "dwithin", touch)
        # Rulings end nowhere but on a border, or on the one box that they divide.
        if len(ends) and not (len(touched) and _divides(net, ends, touched, rims, touch)):
            runs = list(_runs(net))
            if sum(abs(b - a) for run in runs for a, b in pairwise(run)) >= _SHORTEST * size:
                wires += [run for run in runs if _matters(run, net, size)]
    return Linework(
        sorted(wires, key=lambda run: _order(run[0]) + _order(run[-1])), min(frames, key=shapely.area, default=None)
    )


def _order(point: complex) -> tuple[float, float]:
    return point.imag, point.real


def _is_square(step: complex) -> bool:
    return min(abs(step.real), abs(step.imag)) <= _SQUARE * abs(step)


def _matters(run: list[complex], net: dict[complex, list[complex]], size: float) -> bool:
    """A stub that is too short to tap is part of a symbol."""
    between_junctions = len(net[run[0]]) > 1 and len(net[run[-1]]) > 1
    return sum(abs(b - a) for a, b in pairwise(run)) >= size * (0.5 if between_junctions else _SHORTEST)


def _divides(
    net: dict[complex, list[complex]], ends: np.ndarray, touched: np.ndarray, rims: shapely.STRtree, touch: float
) -> bool:
    most = int(np.bincount(touched).argmax())
    inside = shapely.dwithin(as_points(list(net)), shapely.Polygon(rims.geometries[most]), touch).all()
    return bool(inside and (touched == most).sum() == len(ends))


def _welded(legs: Sequence[Leg], touch: float) -> list[Leg]:
    """Ends that touch become one point, and a line that is drawn twice counts once."""
    ends = sorted({end for leg in legs for end in leg}, key=_order)
    points = as_points(ends)
    first = np.arange(len(ends))
    np.minimum.at(first, *shapely.STRtree(points).query(points, "dwithin", touch))
    weld = {end: ends[index] for end, index in zip(ends, first.tolist(), strict=True)}
    return list({frozenset(leg): leg for a, b in legs if (leg := (weld[a], weld[b]))[0] != leg[1]}.values())


def _joins(legs: Sequence[Leg]) -> dict[complex, list[complex]]:
    found: dict[complex, list[complex]] = defaultdict(list)
    for a, b in legs:
        if b not in found[a]:
            found[a].append(b)
            found[b].append(a)
    return found


def _boxes(legs: Sequence[Leg]) -> tuple[list[shapely.Geometry], set[frozenset[complex]]]:
    """Unbroken rectangles, and their sides. No circuit is one, since it would hold nothing."""
    joins, boxes, sides = _joins([(a, b) for a, b in legs if _is_square(b - a)]), [], set[frozenset[complex]]()
    for corner, others in joins.items():
        across = [p for p in others if (p - corner).real > abs((p - corner).imag)]
        up = [p for p in others if (p - corner).imag > abs((p - corner).real)]
        for ring in ((corner, a, far, b, corner) for a in across for b in up for far in joins[a] if far in joins[b]):
            if ring[2] != corner:
                boxes.append(shapely.box(corner.real, corner.imag, ring[2].real, ring[2].imag))
                sides.update(map(frozenset, pairwise(ring)))
    return boxes, sides


def _parted(legs: Sequence[Leg], touch: float) -> list[Leg]:
    """Each is cut wherever another ends on it. Lines that merely cross do not join."""
    ends = list({end: None for leg in legs for end in leg})
    cuts: list[list[complex]] = [[] for _ in legs]
    for end, leg in shapely.STRtree(as_lines(legs)).query(as_points(ends), "dwithin", touch).T.tolist():
        cuts[leg].append(ends[end])
    parts: list[Leg] = []
    for (start, _), on in zip(legs, cuts, strict=True):
        parts += pairwise(point for _, _, point in sorted((abs(p - start), _order(p), p) for p in on))
    return parts


def _nets(legs: Sequence[Leg]) -> Iterator[dict[complex, list[complex]]]:
    joins, seen = _joins(legs), set[complex]()
    for start in (point for point in joins if point not in seen):
        net, waiting = {}, [start]
        while waiting:
            if (point := waiting.pop()) not in seen:
                seen.add(point)
                net[point] = joins[point]
                waiting += joins[point]
        yield net


def _runs(net: dict[complex, list[complex]]) -> Iterator[list[complex]]:
    walked = set[Leg]()
    for start in sorted((point for point, others in net.items() if len(others) != 2), key=_order):
        for run in ([start, other] for other in net[start] if (start, other) not in walked):
            while len(others := net[run[-1]]) == 2:
                run.append(others[others[0] == run[-2]])
            walked.add((run[-1], run[-2]))
            bends = (b for a, b, c in zip(run, run[1:], run[2:], strict=False) if abs(((c - b) / (b - a)).imag) > 1e-6)
            yield [run[0], *bends, run[-1]]
