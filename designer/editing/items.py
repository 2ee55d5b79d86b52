"""Edits to equipment."""

import re
from collections.abc import Collection, Iterable
from itertools import count

from msgspec.structs import replace

from designer.editing.annotations import with_item_renamed
from designer.errors import InputError
from designer.model.catalogue import TYPES, TypeName
from designer.model.equipment import Direction, Item
from designer.model.project import Project
from designer.model.track import Course, Position
from designer.railway.design import Design
from designer.railway.ownership import nearest_location

_FIRST_POINTS = 101


def free_id(taken: Iterable[str], prefix: str) -> str:
    """The prefix with the lowest number that is free. With no prefix it is a points number, free for every end."""
    used = {name.casefold() for name in taken}
    names = (f"{prefix}{number}" for number in count(1 if prefix else _FIRST_POINTS))
    endings = ("",) if prefix else ("", "a", "b", "c", "d")
    return next(name for name in names if not any((name + ending).casefold() in used for ending in endings))


def next_like(taken: Iterable[str], name: str) -> str:
    """A free id for a copy of `name`."""
    return free_id(taken, re.sub(r"\d+$", "", name) if not name.isdigit() else "")


def new_item(design: Design, type_name: TypeName, position: Position, direction: Direction = "down") -> Item:
    kind = TYPES[type_name]
    item = Item(
        free_id(design.items, kind.prefix),
        type_name,
        direction=direction if kind.faces else None,
        location="" if type_name in ("location", "speed") else nearest_location(design, position),
    ).at(position)
    if type_name == "clearance-point":
        points = [point for point in design.clearances.governing if point.track == position.track]
        nearest = min(points, key=lambda point: abs(point.course.distance - position.distance), default=None)
        item = item.with_details(other_track=nearest.other_track if nearest else None)
    return item


def updated(project: Project, name: str, item: Item) -> Project:
    """With `item` in place of the one called `name`. What refers to the old id follows it."""
    if item.id == name:
        return project.with_items([item])
    if not item.id:
        raise InputError("an item needs an id")
    others = [other for other in project.items if other.id != name]
    if any(other.id.casefold() == item.id.casefold() for other in others):
        raise InputError(f"the id {item.id} is already used")
    others = [replace(other, location=item.id) if other.location == name else other for other in others]
    others = [
        other.with_details(**{c: item.id for c in ("points", "entry", "exit") if other.cell(c) == name})
        for other in others
    ]
    return with_item_renamed(replace(project, items=()).with_items([*others, item]), name, item.id)


def without_items(project: Project, names: Collection[str]) -> Project:
    kept = (item for item in project.items if item.id not in names)
    return replace(project, items=tuple(replace(i, location="") if i.location in names else i for i in kept))


def carried(design: Design, item: Item, to: Position) -> Item:
    """Moved, and still facing the same way on the ground, even on a track whose chainage runs the other way."""
    course = item.course
    if course and to.track != item.track:
        alike = (design.index.pose(course).tangent / design.index.pose(to).tangent).real > 0
        item = replace(item, direction="down" if alike else "up")
    return item.at(to)


def slid(design: Design, names: Iterable[str], lead: str, to: Position) -> Project:
    """`lead` goes to `to`, and the other items move as far, the same way, each along its own line."""
    leader = design.items[lead]
    tangent = design.index.pose(leader.position).tangent
    line = design.index.centrelines[leader.track]
    shift = (to.distance if to.track == leader.track else line.foot(design.index.point(to))[0]) - leader.distance
    moved = [carried(design, leader, to)]
    for item in (design.items[name] for name in names if name != lead):
        if item.track:
            alike = item.track == leader.track or (design.index.pose(item.position).tangent / tangent).real > 0
            course = Course(*item.position, 1 if (shift > 0) == alike else -1)
            moved.append(carried(design, item, design.network.advanced(course, abs(shift)).position))
    return design.project.with_items(moved)


def turned_round(project: Project, names: Iterable[str]) -> Project:
    facing = (item for item in map(project.item, names) if item.kind.faces)
    facing = (item for item in facing if item.direction or not item.kind.both_ways)
    return project.with_items(replace(item, direction="up" if item.direction == "down" else "down") for item in facing)
