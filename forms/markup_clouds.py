"""The shapes of revision clouds, their hatching and their tags."""

import math
from collections.abc import Iterator
from itertools import pairwise

from designer.correlation.changes import Box

BULGE = 0.6
"""Of each arc: twice its height over its chord."""
_MOST_ARCS = 60
_MOST_RINGS = 12


def cloud(box: Box, arc: float) -> list[complex]:
    """The ends of arcs about `arc` long that stand clear around a box, anticlockwise if y is up."""
    left, low, right, high = box[0] - arc * 0.6, box[1] - arc * 0.6, box[2] + arc * 0.6, box[3] + arc * 0.6
    ends = [complex(right, high), complex(left, high), complex(left, low), complex(right, low), complex(right, high)]
    points = []
    for start, end in pairwise(ends):
        count = min(max(math.ceil(abs(end - start) / arc), 2), _MOST_ARCS)
        points += [start + (end - start) * step / count for step in range(count)]
    return points


def curves(points: list[complex]) -> Iterator[tuple[complex, complex, complex]]:
    """Each arc of a cloud as a Bézier curve: two controls and its end."""
    for start, end in pairwise([*points, points[0]]):
        out = (end - start) * -1j * BULGE * 2 / 3
        yield start + out + (end - start) * 0.1, end + out - (end - start) * 0.1, end


def hatching(box: Box, spacing: float) -> Iterator[tuple[complex, complex]]:
    """The ends of diagonal lines across a box. A large one has them further apart."""
    left, low, right, high = box
    width, height = right - left, high - low
    count = min(max(round((width + height) / spacing), 3), _MOST_ARCS)
    for step in range(1, count):
        along = (width + height) * step / count
        yield (
            complex(left + max(along - height, 0), high - min(along, height)),
            complex(left + min(along, width), high - max(along - width, 0)),
        )


def tag_place(corner: complex, size: complex, taken: list[complex], within: Box | None = None) -> complex:
    """The centre of a tag of this size, by a cloud's corner and clear of those `taken`, which it joins."""

    def places() -> Iterator[complex]:
        for ring in range(_MOST_RINGS):
            for across in range(ring + 1):
                for x, y in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                    yield (
                        corner + complex(x * (across + 0.55) * size.real, y * (ring - across + 0.55) * size.imag) * 1.1
                    )

    def inside(place: complex) -> bool:
        low, high = place - size / 2, place + size / 2
        return not within or (
            within[0] <= low.real and within[1] <= low.imag and high.real <= within[2] and high.imag <= within[3]
        )

    near = [other for other in taken if abs(other - corner) < (_MOST_RINGS + 2) * 1.1 * abs(size)]
    clear = (
        place
        for place in filter(inside, places())
        if all(abs((place - other).real) > size.real or abs((place - other).imag) > size.imag for other in near)
    )
    taken.append(next(clear, corner))
    return taken[-1]
