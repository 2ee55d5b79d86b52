"""A surveyor's point file with no heading: PNEZD, PENZD, those without some of P, Z and D, and with D second."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from designer.correlation.existing.table import TableMap
from designer.correlation.unused import Unused
from designer.errors import InputError
from designer.geometry.track_index import TrackIndex
from designer.model.numbers import parse_number
from designer.model.track import LARGEST_COORDINATE
from designer.storage.files import read_bytes
from drawings.readers.tables.item_headings import ItemLayout
from drawings.readers.tables.item_map import ANSWERS
from drawings.readers.tables.questions import Question
from drawings.readers.tables.table import Row, Table, has_figures, load_table

_SPACED = re.compile(r"-?\d{1,3}( \d{3})+[.,]\d+")
_REACH = 100.0
_MOST_TRIED = 200
_SURE = 5
"""One order is taken if it puts so many times more points near the track than the other."""
_ASKED = "no heading"


class _Points(ItemLayout):
    """`start` is the column of the first coordinate."""

    separators = ",;\t| "
    has_heading = False

    def __init__(self, mapping: TableMap, start: int) -> None:
        super().__init__(mapping, survey=True)
        self.start = start

    def columns(self, cells: dict[int, str]) -> dict[int, str]:
        first = min(cells, default=0) + self.start
        if _figure(cells.get(first, "")) is None or _figure(cells.get(first + 1, "")) is None:
            return {}
        has_level = _figure(cells.get(first + 2, "0")) is not None
        names = ["point", "type"][: self.start] + ["first", "second"] + ["elevation"] * has_level
        names += ["type"] * ("type" not in names)
        return dict(enumerate(names, min(cells)))


def _figure(cell: str) -> float | None:
    """A space may only part thousands, so that a line which spaces divide is not taken for one figure."""
    with suppress(InputError):
        if " " not in cell or _SPACED.fullmatch(cell):
            return parse_number(cell, "," if "," in cell else ".")
    return None


def point_table(
    path: Path, index: TrackIndex, mapping: TableMap, encoding: str | None
) -> tuple[Table, list[Question]] | None:
    """None if it is not one, or none of its points is near the track. Where they lie shows which figure is which."""
    for start in (1, 0, 2):
        table = load_table(path, _Points(mapping, start), encoding)
        pairs = _pairs(table.rows)
        north_first, east_first = (
            _near(index, (complex(b, a) for a, b in pairs)),
            _near(index, (complex(*p) for p in pairs)),
        )
        questions, names = [], ("northing", "easting") if north_first > east_first else ("easting", "northing")
        if not (north_first or east_first):
            if pairs and all(-60 < min(pair) < 0 and 90 < max(pair) < 170 for pair in pairs):
                names = ("latitude", "longitude") if pairs[0][0] < 0 else ("longitude", "latitude")
            else:
                continue
        elif min(north_first, east_first) * _SURE > max(north_first, east_first):
            told = mapping.get("order", _ASKED)
            refusal = "it has no heading, and its points lie near the track whether northing or easting comes first"
            example = ", ".join(table.rows[0].cells.values())
            questions = [Question("order", _ASKED, example, ANSWERS["order"], told, "" if told else refusal)]
            names = ("easting", "northing") if told == "PENZD" else ("northing", "easting")
        if not re.search(rb"[;\t|]|\d, ?[^\d ]", read_bytes(path)):
            _rejoin_codes(table)
        return _named(table, dict(zip(("first", "second"), names, strict=True))), questions
    return None


def _rejoin_codes(table: Table) -> None:
    """Where spaces separate, a code that comes last runs to the end of its line."""
    if list(table.headings[0][1].values())[-1] == "type":
        for row in (row for row in table.rows if "type" in row.cells):
            rest = [name for name in row.cells if name.startswith("column ")]
            row.cells["type"] = " ".join(row.cells.pop(name) for name in ("type", *rest))


def _pairs(rows: list[Row]) -> list[tuple[float, float]]:
    texts = ((row.cells.get("first", ""), row.cells.get("second", "")) for row in rows[:: len(rows) // _MOST_TRIED + 1])
    pairs = ((_figure(one), _figure(other)) for one, other in texts)
    return [(a, b) for a, b in pairs if a is not None and b is not None and max(abs(a), abs(b)) <= LARGEST_COORDINATE]


def _near(index: TrackIndex, points: Iterable[complex]) -> int:
    return sum(bool(index.near(point, _REACH)) for point in points) if index.names else 0


def _named(table: Table, names: dict[str, str]) -> Table:
    table.rows = [Row(row.place, {names.get(n, n): cell for n, cell in row.cells.items()}) for row in table.rows]
    table.headings = [({}, {n: names.get(name, name) for n, name in each.items()}) for _, each in table.headings]
    table.unused += (
        Unused("row", row.place, "it comes before the first point", has_figures(row.cells.values()))
        for row in table.titles
    )
    order = ", ".join(table.headings[0][1].values()).replace("type", "code")
    table.notes.append(f"The survey has no heading. Its columns were read as {order}.")
    return table
