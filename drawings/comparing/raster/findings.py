"""Differences and gaps on the canvas, and the same in the new file's own coordinates."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from designer.correlation.changes import Box, Change, Gap
from drawings.comparing.raster.ink import Floats, Matrix, gathered, mapped

Kind = Literal["added", "removed", "moved", "changed"]
INK = "Ink"
_MOST_PLACES = 6
_APART = 200


@dataclass(frozen=True, eq=False)
class Finding:
    """`points` are pixels, as x and y. A move has those of both places, and `arrival` has those of the new one.

    A `faint` one is settled if it lies on a word that reads the same on both pages.
    """

    kind: Kind
    points: Floats
    label: str = INK
    old: str = ""
    new: str = ""
    doubtful: bool = False
    faint: bool = False
    arrival: Floats | None = None
    shift: Floats | None = None

    def change(self, to_file: Matrix) -> Change:
        focus = self.points if self.arrival is None else self.arrival
        middle = (focus.min(axis=0) + focus.max(axis=0)) / 2
        x, y = mapped(to_file, middle).tolist()
        old, new = self.old, self.new
        if self.shift is not None:
            old, new = "at {:.1f}, {:.1f}".format(*mapped(to_file, middle - self.shift)), f"at {x:.1f}, {y:.1f}"
        filed_as = "" if self.label.startswith(INK) else INK
        return Change(self.kind, self.label, (x, y), _box(self.points, to_file), old, new, filed_as, self.doubtful)


@dataclass(frozen=True, eq=False)
class Unread:
    what: str
    reason: str
    points: Floats
    scattered: bool = False

    def gaps(self, to_file: Matrix) -> list[Gap]:
        """One for each place, or one round them all if they are many."""
        places = [self.points[each] for each in gathered(self.points.astype(int), _APART)]
        places = places if len(places) <= _MOST_PLACES and not self.scattered else [self.points]
        return [Gap(self.what, self.reason, _box(each, to_file)) for each in places]


def _box(points: Floats, to_file: Matrix) -> Box:
    (left, top), (right, low) = points.min(axis=0) - 3, points.max(axis=0) + 3
    corners = mapped(to_file, np.array([(left, top), (right, top), (right, low), (left, low)]))
    (left, top), (right, low) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    return left, top, right, low
