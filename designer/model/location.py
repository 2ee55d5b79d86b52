"""A location, with the items that belong to it."""

from collections.abc import Sequence
from dataclasses import dataclass

from designer.model.catalogue import TypeName, Types
from designer.model.columns import LocationKind, System
from designer.model.equipment import Item

_OF_THE_LINE: Types = ("speed", "level")
"""These may lie far from any location, and say nothing of where one is unless they name it."""


@dataclass(frozen=True)
class Location:
    """`row` is the location's own item. It is blank for a location that items name but nothing declares."""

    row: Item
    members: tuple[Item, ...]
    declared: bool

    @property
    def id(self) -> str:
        return self.row.id

    @property
    def name(self) -> str:
        return self.id or "the unnamed location"

    @property
    def kind(self) -> LocationKind:
        return self.row.location_kind

    @property
    def system(self) -> System:
        return self.row.system

    def all(self, *types: TypeName) -> list[Item]:
        return [item for item in self.members if item.type in types]


def locations(items: Sequence[Item]) -> dict[str, Location]:
    """By id. An item that names no location belongs to the only one, if there is only one."""
    rows = {item.id: item for item in items if item.type == "location"}
    members: dict[str, list[Item]] = {name: [] for name in rows}
    default = next(iter(rows)) if len(rows) == 1 else ""
    for item in items:
        if item.kind.place != "none" and (item.location or item.type not in _OF_THE_LINE):
            members.setdefault(item.location or default, []).append(item)
    return {
        name: Location(rows.get(name, Item(name, "location")), tuple(own), name in rows)
        for name, own in members.items()
    }
