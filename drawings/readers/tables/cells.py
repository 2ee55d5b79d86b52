"""What CSV and XLSX files are read into, and how much of it there may be."""

from typing import NamedTuple

LAST_ROW = 1_048_576
MOST_COLUMNS = 1000
MOST_CELLS = 5_000_000
"""That are filled."""
LONGEST_CELL = 32_767
MOST_CHARACTERS = 100_000_000
"""In all, counting its heading again with each cell."""
TOO_LONG = f"a cell has more than {LONGEST_CELL:,} characters"


class Number(str):
    """The text of a spreadsheet's numeric cell. Its decimal mark is a point, whatever the typed cells use."""


class Look(NamedTuple):
    """What of a workbook's row is hidden or struck out, by column. A cell that is struck in part holds the rest."""

    hidden: bool
    hidden_columns: frozenset[int]
    struck: frozenset[int]
    struck_parts: dict[int, str]


class Line(NamedTuple):
    """`cells` has those that are filled, by column from 0. `width` counts the blank ones too."""

    number: int
    width: int
    cells: dict[int, str]
    look: Look | None = None
