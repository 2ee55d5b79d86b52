"""Items of equipment."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Literal

from msgspec import Meta, field
from msgspec.structs import replace

from designer.model.catalogue import FIELDS, TYPES, Detail, ItemType, TypeName, Types
from designer.model.columns import Columns
from designer.model.numbers import plain
from designer.model.track import DOWN, UP, Course, Position, Value

Direction = Literal["down", "up"]

DETECTION_LIMITS: Types = ("joint", "axle-counter")

if TYPE_CHECKING:
    _StoredType = TypeName
else:
    # So that a file with an unknown type is refused by `validate`, which names the item.
    _StoredType = str


class Item(Value, Columns, frozen=True):
    """One row of the equipment schedule. `details` holds its further columns, and is never changed in place.

    Read a column as an attribute, such as `joint.foul`.
    """

    id: Annotated[str, Meta(min_length=1)]
    type: _StoredType
    track: str = ""
    distance: float = 0.0
    direction: Direction | None = None
    location: str = ""
    details: Mapping[str, Detail] = field(default_factory=dict)

    @property
    def kind(self) -> ItemType:
        return TYPES[self.type]

    @property
    def position(self) -> Position:
        return Position(self.track, self.distance)

    @property
    def course(self) -> Course | None:
        """The course of a train that reads it."""
        if self.direction is None or not self.track:
            return None
        return Course(self.track, self.distance, DOWN if self.direction == "down" else UP)

    def cell(self, name: str) -> str:
        """Any column as a schedule shows it, for code that treats all alike. It may be one of the user's own."""
        value = self.details.get(name, "")
        if isinstance(value, bool):
            return "yes" if value else "no"
        return value if isinstance(value, str) else plain(value)

    def with_details(self, **details: Detail | None) -> "Item":
        """None or an empty text removes a detail."""
        if unknown := details.keys() - FIELDS.keys():
            raise TypeError(f"there is no column {min(unknown)}")
        merged = {**self.details, **details}
        return replace(self, details={name: value for name, value in merged.items() if value not in (None, "")})

    def at(self, position: Position) -> "Item":
        return replace(self, track=position.track, distance=round(position.distance, 6))


def direction_name(direction: int) -> Direction:
    return "down" if direction == DOWN else "up"


_NUMBERS = re.compile(r"(\d+)")


@lru_cache(maxsize=65536)
def natural_order(name: str) -> tuple[tuple[str, ...], str]:
    """A sort key that puts J2 before J10."""
    parts = _NUMBERS.split(name.casefold())
    parts[1::2] = [part.zfill(12) for part in parts[1::2]]
    return tuple(parts), name
