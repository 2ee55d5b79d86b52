"""A made-up station whose routes all share its two throats: a double line, both ways signalled, with a fan of roads."""

import math
from collections.abc import Iterator
from itertools import count, pairwise

from designer.geometry.curves import Pose, element_from
from designer.model.catalogue import TypeName
from designer.model.equipment import Direction, Item
from designer.model.project import Project
from designer.model.track import Element, Track

_CENTRES, _RATE = 4.5, 9
_LEAD = _CENTRES * _RATE
"""From one toe of a ladder to the next."""
_WEST, _END = 2800.0, 7200.0


def shared_throats(roads: int) -> Project:
    """Each road adds about a dozen routes. Eastings give every place, and the east throat mirrors the west."""
    corners: dict[str, list[complex]] = {"DN": [0, _END], "UP": [_CENTRES * 1j, _END + _CENTRES * 1j]}
    placed: list[tuple[str, TypeName, str, float, Direction | None]] = []
    joints = count(1)

    def both(west: str, east: str, kind: TypeName, track: str, at: float, way: Direction | None = None) -> None:
        opposite: Direction | None = way and ("up" if way == "down" else "down")
        placed.extend([(west, kind, track, at, way), (east, kind, track, _END - at, opposite)])

    def joint(track: str, at: float) -> None:
        both(f"J{next(joints)}", f"J{next(joints)}", "joint", track, at)

    for line, first in (("DN", 0), ("UP", 20)):
        for at in (1000, 2000, 2540, 2660, 2780, 2900):
            joint(line, at)
        for west, east, at, way in ((1, 2, 999, "down"), (3, 4, 2539, "down"), (6, 5, 2901, "up"), (8, 7, 1001, "up")):
            both(str(first + west), str(first + east), "signal", line, at, "down" if way == "down" else "up")
    for west, east, toe, lines in ((101, 104, 2560.0, ("DN", "UP")), (102, 103, 2680.0, ("UP", "DN"))):
        link = [toe + corners[lines[0]][0].imag * 1j, toe + _LEAD + corners[lines[1]][0].imag * 1j]
        corners[f"X{west}"], corners[f"X{east}"] = link, _mirrored(link)
        for end, line, place in zip("AB", lines, link, strict=True):
            both(f"{west}{end}", f"{east}{end}", "points", line, place.real)
        placed += [(f"J{next(joints)}", "joint", f"X{west}", toe + _LEAD / 2, None)]
        placed += [(f"J{next(joints)}", "joint", f"X{east}", _END - toe - _LEAD / 2, None)]
    both("110", "120", "points", "DN", _WEST)
    for road in range(1, roads + 1):
        name, start = f"R{road}", _WEST + road * _LEAD - road * _CENTRES * 1j
        corners[name] = [*([complex(_WEST)] if road == roads else []), start]
        corners[name] += _mirrored(corners[name])
        if road < roads:
            both(str(110 + road), str(120 + road), "points", f"R{roads}", start.real)
            joint(f"R{roads}", start.real - 3)
        joint(name, start.real + 68)
        both(str(40 + 2 * road), str(41 + 2 * road), "signal", name, start.real + 69, "up")
    tracks = tuple(Track(name, tuple(_straights(own))) for name, own in corners.items())
    items = [Item(name, kind, track, _along(corners[track], at), way) for name, kind, track, at, way in placed]
    return Project(name="Shared throats", tracks=tracks).with_items(items)


def _mirrored(corners: list[complex]) -> list[complex]:
    return [_END - each.conjugate() for each in reversed(corners)]


def _straights(corners: list[complex]) -> Iterator[Element]:
    for start, end in pairwise(corners):
        yield element_from(Pose(start, math.atan2((end - start).imag, (end - start).real)), abs(end - start))


def _along(corners: list[complex], easting: float) -> float:
    parts = ((start, end, min(max(easting - start.real, 0), (end - start).real)) for start, end in pairwise(corners))
    return sum(abs(end - start) * east / (end - start).real for start, end, east in parts)
