"""Sets of points, and the frames, keys and traps that go with them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from designer.geometry.network import Turnout
from designer.model.catalogue import Types
from designer.model.columns import Release
from designer.model.equipment import Item
from designer.railway.design import Design
from designer.railway.reads import derived
from designer.railway.set_names import set_name
from designer.railway.sites import operation

TRAPS: Types = ("catch-points", "derailer")
LOOSE_KEYS: tuple[Release, ...] = ("operators-key", "master-key", "staff-key", "guards-key")
"""Releases that are carried about, and so are not interlocked with any signal."""
HELD_KEYS: tuple[Release, ...] = ("annett-key", "fortress-key", "duplex-lock")
"""Releases that can be had only while conflicting movements are locked out (ESS-06-02 §11.1)."""
TRAP_REACH = 300.0
"""A trap further than this from a toe does not belong to that turnout."""
_WORKING_REACH = 400.0
_ALONGSIDE = 15.0


@dataclass(frozen=True)
class PointSet:
    """`ends` are its points items, and `noses` its swing noses."""

    name: str
    ends: tuple[Item, ...]
    noses: tuple[Item, ...]

    @property
    def split(self) -> bool:
        return any(end.split_detection for end in self.ends)


class PointSets:
    def __init__(self, design: Design) -> None:
        self.design = design

    @property
    def all(self) -> dict[str, PointSet]:
        return _sets(self.design)

    def named(self) -> Iterator[tuple[Item, Turnout]]:
        return ((self.design.item(name), turnout) for name, turnout in self.design.turnout_of.items())

    def is_crossover(self, points: PointSet) -> bool:
        turnouts = {self.design.turnout_of[end.id] for end in points.ends}
        return len(points.ends) == 2 and any(set(each.ends) == turnouts for each in self.design.network.crossovers)

    def motors(self, points: PointSet, end: Item) -> list[Item]:
        """The points item at one end, with any swing nose there."""
        index = self.design.index

        def gap(nose: Item, other: Item) -> tuple[bool, float]:
            toe = self.design.turnout_of[other.id].toe
            return toe.track != nose.track, abs(index.point(toe) - index.point(nose.position))

        return [end, *(nose for nose in points.noses if min(points.ends, key=partial(gap, nose)) is end)]

    def worked_by(self, item: Item) -> PointSet | None:
        """The set that a frame, key or trap names in its `points` column, or else the nearest that could be meant."""
        if item.type in Item.points.types and (name := item.points):
            return self.all.get(set_name(name))
        point = self.design.index.point(item.position)
        lines = (foot.position for foot in self.design.index.near(point, _ALONGSIDE))
        seen = [each.item for line in lines for each in self.design.around(line, _WORKING_REACH, "points")]
        seen = [end for end in seen if end.id in self.design.turnout_of]
        if item.type == "ground-frame":
            seen = [end for end in seen if operation(end) in ("ground-frame", "mechanical") or end.emergency]
        nearest = min(seen, key=lambda end: abs(self.design.index.point(end.position) - point), default=None)
        return self.all[set_name(nearest.id)] if nearest else None

    def frames(self, points: PointSet) -> list[Item]:
        return _serving(self.design).get((points.name, "ground-frame"), [])

    def moves_as_one(self, points: PointSet) -> bool:
        """Ends that are worked in different ways, or from different frames, only share a number."""
        ways = {operation(end) for end in points.ends}
        return len(ways) == 1 and ways.isdisjoint(("switch-stand", "trailable")) and len(self.frames(points)) < 2

    def keys(self, points: PointSet) -> list[Item]:
        return _serving(self.design).get((points.name, "eol"), [])


def point_sets(design: Design) -> PointSets:
    return PointSets(design)


@derived
def _sets(design: Design) -> dict[str, PointSet]:
    grouped: dict[str, list[Item]] = {}
    for item in design.all("points", "swing-nose"):
        if item.type == "swing-nose" or item.id in design.turnout_of:
            grouped.setdefault(set_name(item.id), []).append(item)
    return {
        name: PointSet(name, ends, tuple(item for item in items if item.type == "swing-nose"))
        for name, items in grouped.items()
        if (ends := tuple(item for item in items if item.type == "points"))
    }


@derived
def _serving(design: Design) -> dict[tuple[str, str], list[Item]]:
    """The frames and keys, by their set's name and their own type."""
    found: dict[tuple[str, str], list[Item]] = {}
    for name, points in worked(design).items():
        found.setdefault((points, design.item(name).type), []).append(design.item(name))
    return found


@derived
def worked(design: Design) -> dict[str, str]:
    """The name of the set that each frame or key works, if it works any, by its own id."""
    sets = point_sets(design)
    return {item.id: points.name for item in design.all("ground-frame", "eol") if (points := sets.worked_by(item))}
