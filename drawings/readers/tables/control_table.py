"""An office's control table, from CSV or XLSX. Every filled cell is in a row, or is listed as not read."""

import textwrap
from bisect import bisect_left, bisect_right
from pathlib import Path

from designer.cancellation import cancellable
from designer.correlation.existing.table import IGNORE, Cell, ExistingTable, TableMap, TableRow, Unread
from designer.errors import InputError
from drawings.readers.tables.asides import is_total
from drawings.readers.tables.cells import without_exponent
from drawings.readers.tables.control_headings import Heading, find_heading
from drawings.readers.tables.grids import MOST_GRID_CELLS, Grid, Spot, text_grid
from drawings.readers.text import decode_text

_DITTO = ('"', "''", "\u201d", "\u3003", "ditto", "do.")
_IDENTITY = ("entry", "exit", "name", "class")


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _merged_down(grid: Grid) -> dict[Spot, Spot]:
    """For each cell that is merged with one above it, the cell that has the text."""
    numbers, found = sorted(grid.rows), dict[Spot, Spot]()
    for top, left, bottom, _ in cancellable(grid.merges):
        if left in grid.rows.get(top, {}) and len(found) <= MOST_GRID_CELLS:
            below = numbers[bisect_right(numbers, top) : bisect_left(numbers, bottom + 1)]
            found |= {(number, left): (top, left) for number in below}
    return found


class _Sheet:
    def __init__(self, grid: Grid, heading: Heading, mapping: TableMap, table: ExistingTable) -> None:
        self.grid, self.heading, self.mapping, self.table = grid, heading, mapping, table
        self.body = [number for number in sorted(grid.rows) if number > heading.last]
        used = sorted({*heading.texts, *(n for number in self.body for n in grid.rows[number])})
        self.texts = {n: heading.texts.get(n, f"column {_letters(n)}") for n in used}
        self.columns = {n: heading.columns.get(n) or mapping.get("column", self.texts[n]) for n in used}
        for n in used:  # A second column that claims to name the route is not understood.
            self.columns[n] = "" if n not in heading.columns and self.columns[n] in _IDENTITY else self.columns[n]
        self.at = {column: n for n, column in heading.columns.items() if column in _IDENTITY}
        self.merged = {spot: top for spot, top in _merged_down(grid).items() if top[0] > heading.last}
        self.titles = [grid.rows[number] for number in grid.rows if number <= heading.last]
        self.above: dict[int, str] = {}
        """The last row's cells, with those that it took from rows above it."""
        self.lone: int | None = None
        """A row that has only an entry, until a route takes that entry."""
        self.deleted = False
        """Whether the route above was struck out, or could not be read."""

    def describe(self) -> None:
        for n, text in self.texts.items():
            self.table.headings[text] = self.columns[n]
            if sample := next((cell for number in self.body if (cell := self.grid.rows[number].get(n))), ""):
                self.table.samples.setdefault(text, sample)

    def read(self) -> None:
        grid, table = self.grid, self.table
        where = f"sheet {grid.title}" if grid.title else "the file"
        if titles := [number for number in grid.rows if number < self.heading.first]:
            words = " | ".join(text for number in titles for text in grid.rows[number].values())
            table.notes.append(f"This is taken for the title of {where}: {textwrap.shorten(words, 500)}")
            for number in titles:
                if all(n in grid.rows[number] and grid.rows[number][n][0].isdigit() for n in self._ends):
                    self._not_read(number, "it lies above the headings")
        table.left_out += [
            Unread("column", self.texts[n], where, "the mapping ignores it")
            for n, column in self.columns.items()
            if column == IGNORE
        ]
        for number in cancellable(self.body):
            if grid.rows[number] not in self.titles:  # Titles and headings may be repeated on each page.
                self._row(number)
        self._end_lone()
        if hidden := sorted(grid.hidden_rows.intersection(self.body)):
            table.notes.append(f"The hidden rows of {where} are compared too: {', '.join(map(str, hidden))}.")

    @property
    def _ends(self) -> tuple[int, int]:
        return self.at["entry"], self.at["exit"]

    def _not_read(self, number: int, reason: str) -> None:
        text = " | ".join(self.grid.rows[number].values())
        ignored = self.mapping.get("row", text) == IGNORE
        unread = Unread("row", text, self.grid.place(number), "the mapping ignores it" if ignored else reason)
        (self.table.left_out if ignored else self.table.unread).append(unread)

    def _end_lone(self) -> None:
        if self.lone is not None:
            self._not_read(self.lone, "it has no exit")
        self.lone = None

    def _row(self, number: int) -> None:
        grid, (entry, exit_) = self.grid, self._ends
        own = {n: without_exponent(text) for n, text in grid.rows[number].items() if self.columns[n] != IGNORE}
        if not any(text.strip("-=_ ") for text in own.values()):  # It may be a ruled line.
            return
        if is_total(own.values()):
            self.table.notes.append(f"Left out {grid.place(number)}, which is a row of totals.")
            return
        sources = {n: self.merged[number, n] for n in self.texts if (number, n) in self.merged and n not in own}
        cells = {n: grid.rows[row][n] for n, (row, _) in sources.items()}
        cells |= {n: self.above.get(n, text) if text.lower() in _DITTO else text for n, text in own.items()}
        struck = {n for n in cells if sources.get(n, (number, n)) in grid.struck}
        named = [n for n in self.at.values() if n in own]
        if entry in own:
            self._end_lone()
        if own.keys() == {entry} and exit_ not in cells:
            self.above = {n: text for n, text in self.above.items() if n not in self.at.values()} | {
                entry: cells[entry]
            }
            self.lone, self.deleted = None if struck else number, True
            return
        if own.keys() == set(named) and entry not in cells and exit_ not in cells:
            self._not_read(number, "it has no entry")
            self.deleted = True
            return
        # An exit is written once for several routes only if its entry is too.
        for n in self.at.values() if not named else (entry,) if entry in own or exit_ in own else (entry, exit_):
            if n not in cells and n in self.above:
                cells[n] = self.above[n]
        if entry not in cells or exit_ not in cells:
            self._not_read(number, "it has no entry" if entry not in cells else "it has no exit")
            self.above, self.deleted = {entry: cells[entry]} if entry in cells else {}, True
            return
        self.above, self.lone = cells, None
        if own.keys() - {entry} <= struck and (entry in struck or own.keys() - {entry}):
            self.table.notes.append(f"Left out {grid.place(number)}, which is struck out.")
            self.deleted |= bool(named)
        elif not struck.isdisjoint(self.at.values()) or (self.deleted and not named):
            self._not_read(number, "its route is struck out, but not all of the row")
            self.deleted = True
        else:
            self._keep(number, cells, struck, continues=not named)
            self.deleted = False

    def _keep(self, number: int, cells: dict[int, str], struck: set[int], continues: bool) -> None:
        grid = self.grid
        for n in cells:
            if gone := cells[n] if n in struck else grid.struck_parts.get((number, n)):
                self.table.notes.append(f"Left out '{gone}' of {grid.place(number)}, which is struck out.")
        kept = tuple(
            Cell(text, self.columns[n], "" if n in struck else cells.get(n, ""))
            for n, text in self.texts.items()
            if self.columns[n] != IGNORE
        )
        self.table.rows.append(TableRow(grid.title, grid.place(number), kept, continues))


def _grids(content: bytes, path: Path, mapping: TableMap, notes: list[str]) -> list[Grid]:
    def headed(grid: Grid) -> bool:
        heading = find_heading(grid, mapping)
        return heading is not None and heading.lists_routes

    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old Excel file, or has a password. Save it as XLSX or CSV, with none", path)
    if content.startswith(b"%PDF"):
        raise InputError("this is a PDF. Give the table as XLSX or CSV", path)
    try:
        if content.startswith(b"PK\x03\x04"):
            from drawings.readers.tables.workbook_grids import WorkbookGrids

            return list(WorkbookGrids(content).grids())
        return [text_grid(decode_text(content, path, notes), headed)]
    except InputError as error:
        raise InputError(error.cause, path, error.place or None) from error


def read_control_table(content: bytes, path: Path, mapping: TableMap) -> ExistingTable:
    """It has no rows if no sheet has an entry and an exit, but its headings are there to be mapped."""
    table = ExistingTable()
    unheaded = []
    for grid in _grids(content, path, mapping, table.notes):
        place = f"sheet {grid.title}"
        if not grid.rows:
            continue
        if grid.title and mapping.get("sheet", grid.title) == IGNORE:
            table.left_out.append(Unread("sheet", grid.title, place, "the mapping ignores it"))
        elif grid.hidden:
            table.unread.append(Unread("sheet", grid.title, place, "it is hidden"))
        elif (heading := find_heading(grid, mapping)) and heading.lists_routes:
            sheet = _Sheet(grid, heading, mapping, table)
            sheet.describe()
            sheet.read()
        else:
            table.other_sheets[grid.title] = [[f"{n} {text}" for n, text in row.items()] for row in grid.rows.values()]
            unheaded += [_Sheet(grid, heading, mapping, table)] if heading else []
    for sheet in unheaded if not table.rows else ():
        sheet.describe()
    return table
