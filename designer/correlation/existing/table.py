"""An existing control table as it was read, and the designer's mapping of its headings and names."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

IGNORE = "ignore"
NAME_KINDS = ("signal", "points", "section", "route")
MAP_KINDS = ("column", *NAME_KINDS, "sheet", "row")


class Column(NamedTuple):
    """`topic` is what its differences are listed under, and `facets` is which of our conditions it answers for.

    `holds` is the kinds of name in it. `lie` and `unit` are those of an entry that gives none.
    """

    title: str
    topic: str = ""
    facets: tuple[str, ...] = ()
    holds: tuple[str, ...] = ()
    lie: str = ""
    unit: str = ""


COLUMNS = {
    "entry": Column("Entry signal"),
    "exit": Column("Exit"),
    "name": Column("Route name"),
    "class": Column("Class of route"),
    "points": Column("Points, with their lies", "points", ("points",), ("points",)),
    "normal": Column("Points normal", "points", ("points",), ("points",), "N"),
    "reverse": Column("Points reverse", "points", ("points",), ("points",), "R"),
    "flank": Column("Flank points, with their lies", "flank", ("flank",), ("points",)),
    "flank_normal": Column("Flank points normal", "flank", ("flank",), ("points",), "N"),
    "flank_reverse": Column("Flank points reverse", "flank", ("flank",), ("points",), "R"),
    "sections": Column("Sections clear", "sections", ("sections",), ("section",)),
    "foul_sections": Column("Foul sections", "foul_sections", ("foul_sections",), ("section",)),
    "overlap": Column("Overlap", "overlap", ("overlap_sections", "overlap_points"), ("section", "points")),
    "overlap_sections": Column("Overlap sections", "overlap", ("overlap_sections",), ("section",)),
    "overlap_points": Column("Overlap points, with their lies", "overlap", ("overlap_points",), ("points",)),
    "overlap_normal": Column("Overlap points normal", "overlap", ("overlap_points",), ("points",), "N"),
    "overlap_reverse": Column("Overlap points reverse", "overlap", ("overlap_points",), ("points",), "R"),
    "overlap_length": Column("Overlap length", "overlap", unit="m"),
    "approach": Column("Approach locking sections", "approach", ("approach",), ("section",)),
    "approach_time": Column("Approach locking time", "approach", unit="s"),
    "conflicts": Column("Conflicting routes", "conflicts", ("conflicts",), ("route",)),
    "remarks": Column("Remarks", "remarks", ("remarks",)),
}


class Cell(NamedTuple):
    """`column` is a key of COLUMNS, or blank if the heading was not understood."""

    heading: str
    column: str
    text: str


@dataclass(frozen=True)
class TableRow:
    """It has a cell for every column of its sheet. If it `continues`, its route is named only in a row above."""

    sheet: str
    place: str
    cells: tuple[Cell, ...]
    continues: bool = False

    def text(self, column: str) -> str:
        return " ".join(cell.text for cell in self.cells if cell.column == column and cell.text)


class Unread(NamedTuple):
    """Something that was not compared. `kind` is one of MAP_KINDS, or cell."""

    kind: str
    text: str
    place: str
    reason: str


@dataclass
class ExistingTable:
    """`headings` gives the column that each was taken for, and `samples` an entry from under it.

    `other_sheets` has the rows of each sheet that lists no routes. `left_out` is what the mapping says to ignore.
    """

    rows: list[TableRow] = field(default_factory=list)
    headings: dict[str, str] = field(default_factory=dict)
    samples: dict[str, str] = field(default_factory=dict)
    other_sheets: dict[str, list[list[str]]] = field(default_factory=dict)
    unread: list[Unread] = field(default_factory=list)
    left_out: list[Unread] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class TableMap:
    """Ours for theirs, by kind and their text, in any case. An entry of no kind serves every kind of name."""

    def __init__(self, entries: Mapping[tuple[str, str], str] | None = None) -> None:
        self.entries = dict(entries or {})
        self._folded = {(kind, text.casefold()): ours for (kind, text), ours in self.entries.items()}

    def get(self, kind: str, text: str) -> str:
        general = self._folded.get(("", text.casefold()), "") if kind in NAME_KINDS else ""
        return self._folded.get((kind, text.casefold()), general)

    def having(self, kind: str, text: str, ours: str) -> "TableMap":
        """A blank takes the entry out."""
        kept = {key: to for key, to in self.entries.items() if (key[0], key[1].casefold()) != (kind, text.casefold())}
        return TableMap(kept | ({(kind, text): ours} if ours else {}))
