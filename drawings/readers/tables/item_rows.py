"""One row of a schedule or a survey as an item."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from designer.errors import InputError
from designer.geometry.junctions import TOLERANCE
from designer.geometry.track_index import TrackIndex
from designer.model.catalogue import FIELDS, TYPE_NAMES, TYPES, Detail, TypeName
from designer.model.chainage import distance_at, parse_chainage
from designer.model.equipment import Item
from designer.model.keywords import choose, keyword
from designer.model.numbers import decimal_mark, metres, parse_number, tidy
from designer.model.track import Position
from drawings.readers.tables.cells import Number, without_exponent
from drawings.readers.tables.item_headings import COLUMNS
from drawings.readers.tables.table import Row
from drawings.readers.tables.wording import direction_named, type_named

REACH = {"rail": 2.0, "lineside": 10.0, "none": 100.0}
"""How far from a centreline coordinates may lie, by where the type stands."""
_AGREEMENT = 1.0
NUMERIC = ("chainage", "easting", "northing", *(name for name, field in FIELDS.items() if field.kind == "number"))
PLACING = frozenset((*COLUMNS, "chainage_km"))
_MOST_LISTED = 20
MOST_FAULTS = 200
"""Reading stops at this many bad rows."""


def typed_mark(rows: Iterable[Row], numeric: Iterable[str]) -> str | None:
    """The decimal mark that the typed cells of these columns prove."""
    columns = set(numeric)
    return decimal_mark(
        {cell for row in rows for name, cell in row.cells.items() if name in columns and not isinstance(cell, Number)}
    )


def raise_faults(faults: Sequence[tuple[str, str]], path: Path | None) -> None:
    """Each is a place and a cause."""
    if len(faults) == 1:
        raise InputError(faults[0][1], path, faults[0][0])
    if faults:
        listing = "".join(f"\n  {place}: {cause}" for place, cause in faults[:_MOST_LISTED])
        more = f"\n  and {len(faults) - _MOST_LISTED} more" if len(faults) > _MOST_LISTED else ""
        count = f"at least {MOST_FAULTS}" if len(faults) == MOST_FAULTS else len(faults)
        raise InputError(f"{count} rows cannot be used:{listing}{more}", path)


def _type_of(cell: str) -> TypeName:
    return type_named(cell) or choose(cell, TYPE_NAMES, "type")


class RowReader:
    """`mark` is the decimal mark of the table's typed numbers."""

    def __init__(self, index: TrackIndex, mark: str | None, locations: Iterable[str]) -> None:
        self.index, self.mark = index, mark
        self.locations = {name.casefold(): str(name) for name in locations}
        # A schedule says the same few things thousands of times.
        self.type_of = cache(_type_of)
        self._detail = cache(lambda name, cell, mark: FIELDS[name].parse(cell, mark))
        self._direction = cache(lambda cell: direction_named(cell) or choose(cell, ("down", "up"), "direction"))
        self._spellings: dict[str, str] = {}

    def item(self, cells: dict[str, str]) -> Item:
        for name in ("id", "type"):
            if name not in cells:
                raise InputError(f"it has no {name}")
        item = self.unplaced(cells, self.type_of(cells["type"]))
        if item.kind.place == "none" and not {"chainage", "chainage_km", "easting", "northing"} & set(cells):
            return item
        return item.at(self.position(cells, item.type))

    def unplaced(self, cells: dict[str, str], type_name: TypeName) -> Item:
        kind = TYPES[type_name]
        details: dict[str, Detail] = {
            name: self._detail(name, cell, self.mark_of(cell)) if name in kind.fields else cell
            for name, cell in cells.items()
            if name not in PLACING
        }
        details = {name: str(value) if isinstance(value, str) else value for name, value in details.items()}
        if "other_track" in kind.fields and "other_track" in cells:
            details["other_track"] = self.track(cells["other_track"])
        location = str(cells.get("location", ""))
        direction = self._direction(cells["direction"]) if "direction" in cells else None
        return Item(
            str(cells["id"]),
            type_name,
            direction=None if direction is None else "down" if direction == "down" else "up",
            location=self.locations.setdefault(location.casefold(), location),
            details=details,
        )

    def chainage(self, cells: dict[str, str]) -> float | None:
        if "chainage_km" in cells:
            cell = without_exponent(cells["chainage_km"])
            return parse_chainage(cell + ("" if re.search(r"\+|km", cell.lower()) else " km"))
        return parse_chainage(cells["chainage"], self.mark_of(cells["chainage"])) if "chainage" in cells else None

    def point(self, cells: dict[str, str]) -> complex:
        if not {"easting", "northing"} <= set(cells):
            raise InputError("it needs both an easting and a northing")
        east, north = (
            parse_number(tidy(cells[n]).removesuffix("m"), self.mark_of(cells[n])) for n in ("easting", "northing")
        )
        return complex(east, north)

    def mark_of(self, cell: str) -> str | None:
        return "." if isinstance(cell, Number) else self.mark

    def track(self, name: str) -> str:
        if name in self.index.tracks:
            return str(name)
        self._spellings = self._spellings or {keyword(track): track for track in self.index.tracks}
        return self._spellings.get(keyword(name)) or choose(name, self.index.tracks, "track")

    def position(self, cells: dict[str, str], type_name: str) -> Position:
        track = self.track(cells["track"]) if "track" in cells else None
        chainage = self.chainage(cells)
        located = self._located(cells, track, type_name) if {"easting", "northing"} & set(cells) else None
        if chainage is None:
            if located is None:
                raise InputError("it has no position; give track and chainage, or easting and northing")
            return located
        if track is None and located is None and len(self.index.names) != 1:
            raise InputError("it has a chainage but no track")
        track = track or (located.track if located else self.index.names[0])
        distance = distance_at(self.index.tracks[track], chainage, located.distance if located else None)
        if located and abs(located.distance - distance) > _AGREEMENT:
            raise InputError(f"its chainage and its coordinates are {metres(abs(located.distance - distance))} apart")
        return Position(track, distance)

    def _located(self, cells: dict[str, str], track: str | None, type_name: str) -> Position:
        point, reach = self.point(cells), REACH[TYPES[type_name].place]
        feet = [
            foot
            for foot in self.index.near(point, reach)
            if track in (None, foot.position.track)
            and (abs(foot.offset.real) <= 2 * TOLERANCE or self._inside(foot.position))
        ]
        if not feet:
            raise self.off_the_track(point, reach, track)
        if len(feet) > 1 and type_name not in ("points", "location"):
            nearest, second = feet[:2]
            if second.gap > TOLERANCE and second.gap - nearest.gap < min(nearest.gap, 0.5):
                names = f"{nearest.position.track} and {second.position.track}"
                raise InputError(f"its coordinates are about as near to both {names}; name the track")
        return feet[0].position

    def off_the_track(self, point: complex, reach: float, track: str | None) -> InputError:
        swapped = "; are easting and northing swapped?" * bool(self.index.near(complex(point.imag, point.real), reach))
        where = f"track {track}" if track else "any track"
        return InputError(f"its coordinates are off the track: not within {metres(reach)} beside {where}{swapped}")

    def _inside(self, position: Position) -> bool:
        return 1e-6 < position.distance < self.index.length(position.track) - 1e-6
