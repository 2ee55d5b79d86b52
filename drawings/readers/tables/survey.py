"""What a surveyor found, from a table or a GPX file."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

import resources
from designer.correlation.survey import Observation
from designer.errors import InputError
from designer.model.catalogue import TYPES
from designer.model.equipment import Item
from designer.model.grid import Grid
from designer.model.keywords import keyword
from designer.model.numbers import metres, parse_number, plain, tidy
from designer.railway.design import Design
from drawings.readers.tables.cells import Number
from drawings.readers.tables.gpx import is_gpx, waypoints
from drawings.readers.tables.schedule import (
    COLUMNS,
    MOST_FAULTS,
    REACH,
    RowReader,
    column_name,
    raise_faults,
    typed_mark,
)
from drawings.readers.tables.table import Row, read_table

if TYPE_CHECKING:
    from pyproj import Transformer

_HEADINGS = {"lat": "latitude", "lon": "longitude", "long": "longitude", "lng": "longitude"}
_HEADINGS |= {name: name for name in ("latitude", "longitude", "accuracy")}
_NUMERIC = ("chainage", "easting", "northing", "latitude", "longitude", "accuracy")
_DEGREE = 111_000.0
_ANGLE = re.compile(r"([NSEW]?)(-?[\d.,]+)(?:[°:]([\d.,]+)(?:['′’:]([\d.,]+))?)?[°'′’\"″”]*([NSEW]?)")


class NoGridError(InputError):
    """Latitude and longitude cannot be used until the project's grid is known."""


def _column(heading: str) -> str:
    return _HEADINGS.get(keyword(re.sub(r"\s*[(\[].*", "", heading))) or column_name(heading)


def read_survey(
    path: Path, design: Design, notes: list[str], accuracy: float | None = None, encoding: str | None = None
) -> list[Observation]:
    """`accuracy` is for rows that give none."""
    gps = is_gpx(path)
    rows = waypoints(path) if gps else read_table(path, _column, {"id"}, notes, encoding)
    if not rows:
        raise InputError("the survey has no items", path)
    if design.project.grid is None and any("latitude" in r.cells and "easting" not in r.cells for r in rows):
        raise NoGridError("it has latitudes, so give the MGA zone and datum of the project (--zone, --datum)", path)
    if gps and accuracy is None:
        notes.append(f"Waypoints are taken as good to {metres(_gps_accuracy({}))}, or worse by their HDOP.")
    reader = _Reader(design, typed_mark(rows, _NUMERIC), gps, accuracy)
    survey, faults, places = [], [], dict[str, str]()
    for row in rows:
        name = row.cells.get("id") or row.place
        try:
            if places.setdefault(name.casefold(), row.place) != row.place:
                raise InputError(f"the id is already used in {places[name.casefold()]}")
            if seen := reader.observation(name, row):
                survey.append(seen)
            else:
                notes.append(f"{name} ({row.place}) is not something that stands on site, and was not compared.")
        except InputError as error:
            faults.append((f"{row.place} ({name})", error.cause))
            if len(faults) == MOST_FAULTS:
                break
    raise_faults(faults, path)
    return survey


def _gps_accuracy(cells: Mapping[str, str]) -> float:
    return float(resources.table("correlation")["gps_accuracy"]) * max(parse_number(cells.get("hdop", "1"), "."), 1)


@cache
def _projection(grid: Grid, gps: bool) -> "Transformer":
    """A GPS position is taken as GDA2020, which WGS 84 is nearest to. A table's is on the project's own datum."""
    from pyproj import Transformer

    old = grid.datum == "GDA94"
    return Transformer.from_crs(4283 if old and not gps else 7844, (28300 if old else 7800) + grid.zone, always_xy=True)


class _Reader:
    def __init__(self, design: Design, mark: str | None, gps: bool, accuracy: float | None) -> None:
        self.design, self.gps, self.accuracy = design, gps, accuracy
        self.rows = RowReader(design.index, mark, design.locations)
        self.known = {name.casefold(): item for name, item in design.items.items()}

    def observation(self, name: str, row: Row) -> Observation | None:
        cells, known = {**row.cells, "id": name}, self.known.get(name.casefold())
        accuracy = self.accuracy
        if "accuracy" in cells:
            accuracy = parse_number(
                tidy(cells["accuracy"]).lstrip("±").removesuffix("m"), self.rows.mark_of(cells["accuracy"])
            )
        if {"latitude", "longitude"} & set(cells) and "easting" not in cells:
            step = self._project(cells)
            accuracy = (
                (_gps_accuracy(cells) if self.gps else round(step * _DEGREE, 3)) if accuracy is None else accuracy
            )
        accuracy = accuracy or 0.0
        if not 0 <= accuracy <= 1000:
            raise InputError(f"its position is good to {metres(accuracy)}, but an accuracy is from 0 to 1000 m")
        stated = self.rows.type_of(cells["type"]) if "type" in cells else ""
        # Until its type is known, it may stand as far from the track as a sign does.
        type_name = stated or (known.type if known else "notice-board")
        kind = TYPES[type_name]
        if kind.place == "none":
            return None
        if "easting" in cells and not {"chainage", "chainage_km"} & set(cells):
            self._onto_track(cells, known, REACH[kind.place] + accuracy, accuracy if kind.place == "rail" else None)
        elif "track" not in cells and "easting" not in cells and known and known.track:
            cells["track"] = known.track
        wanted = (*COLUMNS, "chainage_km", *kind.fields)
        item = self.rows.item({**{key: cell for key, cell in cells.items() if key in wanted}, "type": type_name})
        return Observation(replace(item, type=stated), accuracy)

    def _onto_track(self, cells: dict[str, str], known: Item | None, reach: float, doubt: float | None) -> None:
        """It is on its designed track, unless it is in the rails and is nearer to another beyond all `doubt`."""
        if "northing" not in cells or not ("track" in cells or known or self.gps):
            return
        point = self.rows.point(cells)
        feet = [foot for foot in self.design.index.near(point, reach) if abs(foot.offset.real) < 0.05 + (doubt or 0)]
        track = self.rows.track(cells["track"]) if "track" in cells else known.track if known else ""
        own = [foot for foot in feet if foot.position.track == track]
        if own and ("track" in cells or doubt is None or own[0].gap <= feet[0].gap + 2 * doubt + 0.5):
            feet = own
        elif "track" in cells or not self.gps:
            return
        if feet:
            on = self.design.index.point(feet[0].position)
            cells |= {"track": feet[0].position.track, "easting": _cell(on.real), "northing": _cell(on.imag)}

    def _project(self, cells: dict[str, str]) -> float:
        """Adds an easting and a northing, and gives the finer of the angles' last places, in degrees."""
        if not {"latitude", "longitude"} <= set(cells):
            raise InputError("it needs both a latitude and a longitude")
        (north, one), (east, other) = (self._angle(cells[name]) for name in ("latitude", "longitude"))
        if not (-60 <= north <= 0 and 90 <= east <= 170):
            raise InputError("it is not in Australia; a southern latitude is negative")
        assert self.design.project.grid
        easting, northing = _projection(self.design.project.grid, self.gps).transform(east, north)
        if max(abs(easting), abs(northing)) > 1e8:
            raise InputError("it is far outside the project's MGA zone")
        cells |= {"easting": _cell(easting), "northing": _cell(northing)}
        return min(one, other)

    def _angle(self, cell: str) -> tuple[float, float]:
        parts = _ANGLE.fullmatch("".join(re.sub(r"(?<=\d)\s+(?=\d)", ":", cell).replace("−", "-").upper().split()))
        if parts is None:
            raise InputError(f"'{cell}' is not an angle; write it as -33.8568 or 33°51'24.5\"S")
        texts = [text.replace(",", ".") for text in parts.group(2, 3, 4) if text]
        size = sum(abs(parse_number(text, ".")) / 60**number for number, text in enumerate(texts))
        negative = texts[0].startswith("-") or (parts[1] or parts[5]) in ("S", "W")
        return -size if negative else size, 10.0 ** -len(texts[-1].partition(".")[2]) / 60 ** (len(texts) - 1)


def _cell(value: float) -> Number:
    return Number(plain(value))
