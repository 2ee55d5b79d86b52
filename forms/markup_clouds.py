"""Revision clouds, and the legend that explains them."""

import math
from collections.abc import Iterator
from itertools import pairwise

from drawings.comparing.overlay import Box
from drawings.comparing.review import Review

TITLE = "Marked-up correlation copy"
CAUTION = "Lineside found these differences. They stand unverified until a person independent of the mark-up signs."
HEADINGS = ("No.", "Page", "Kind", "Change", "Old", "New", "Decision")
SIGNERS = ("Marked up by", "Independently verified by")
BULGE = 0.6
"""Of each arc: twice its height over its chord."""
_MOST_ARCS = 60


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


def tag_place(corner: complex, size: float, taken: list[complex], onward: complex = 1j) -> complex:
    """The centre of a number `size` across, by a cloud's corner and clear of those `taken`, which it joins."""
    place = corner + size * (0.6 + 0.6j * onward.imag)
    while any(abs(place - other) < size * 1.05 for other in taken):
        place += size * 0.55 * onward
    taken.append(place)
    return place


def legend_rows(review: Review) -> list[list[str]]:
    return [
        [str(e.number), str(e.page), e.change.kind, e.change.label, e.change.old, e.change.new, str(review.decision(e))]
        for e in review.entries
    ]


def file_rows(review: Review) -> list[list[str]]:
    files = zip(("Old", "New"), (review.old, review.new), review.sidecar.file_hashes, strict=True)
    return [[side, path.name, f"SHA-256 {digest}"] for side, path, digest in files]


def tally(review: Review) -> str:
    if not review.entries:
        return "No differences were found."
    undecided = sum(not review.decision(entry).decision for entry in review.entries)
    return f"Changes: {len(review.entries)}. Undecided: {undecided}."
