"""Rows of text from a CSV or XLSX file, as people save them."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from designer.cancellation import cancellable
from designer.errors import InputError
from designer.model.assumed import Assumed
from designer.model.validation import MOST_ITEMS
from designer.storage.files import read_bytes
from drawings.readers.guesses import Guess
from drawings.readers.tables.cells import (
    LAST_ROW,
    LONGEST_CELL,
    MOST_CELLS,
    MOST_CHARACTERS,
    MOST_COLUMNS,
    TOO_LONG,
    Line,
)
from drawings.readers.text import clean, decode_text

LONGEST_LINE = 1_000_000
_SEPARATORS = ",;\t|"
_TITLE_ROWS = 50
_LONGEST_HEADING = 200
_TEXT_LINE = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")

Namer = Callable[[str], str]


@dataclass(frozen=True)
class Row:
    """`cells` has only the cells that are filled, by column name."""

    place: str
    cells: dict[str, str]


def read_table(
    path: Path,
    namer: Namer,
    required: set[str],
    notes: list[str],
    encoding: str | None = None,
    titles: list[Row] | None = None,
) -> list[Row]:
    """The rows below the heading, which is the first row with all the `required` columns. `namer` names a column.

    The rows above a heading are added to `titles`.
    """
    content = read_bytes(path)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old Excel file, or has a password. Save it as XLSX or CSV, with none", path)
    try:
        if content.startswith(b"PK\x03\x04"):
            from drawings.readers.tables.workbook import Workbook

            book, table = Workbook(content), _Table(namer, required, titles)
            for title, part in book.sheets:
                if not table.add(book.lines(title, part), f"sheet {title}, "):
                    statement = f"Sheet {title} of {path.name} has no schedule heading, and was left out."
                    cure = "Give it the headings id and type, or confirm that it lists no equipment."
                    guess = Guess(Assumed("unread", f"{path.name} {title}", "left out", (), statement, cure))
                    notes.append(guess if any(line.cells for line in book.lines(title, part)) else statement)
            found = table.rows if table.headed else None
        else:
            found = text_table(decode_text(content, path, notes, encoding), namer, required, titles)
    except InputError as error:
        raise InputError(error.cause, path, error.place) from error
    if found is None:
        raise InputError(f"no row has the column headings {' and '.join(sorted(required))}", path)
    return found


def text_table(text: str, namer: Namer, required: set[str], titles: list[Row] | None = None) -> list[Row] | None:
    """The separator is whichever one reveals the heading."""
    for separator in _SEPARATORS:
        table = _Table(namer, required, titles)
        table.add(_lines(text, separator), "")
        if table.headed:
            return table.rows
    return None


def _text_lines(text: str) -> Iterator[str]:
    for number, line in enumerate(_TEXT_LINE.finditer(text), 1):
        if number > LAST_ROW:
            raise InputError(f"it has more than {LAST_ROW:,} lines")
        if line.end() - line.start() > LONGEST_LINE:
            raise InputError(f"it is longer than {LONGEST_LINE:,} characters", place=f"line {number}")
        yield line[0]


def _lines(text: str, separator: str) -> Iterator[Line]:
    reader, last = csv.reader(_text_lines(text), delimiter=separator, skipinitialspace=True), 0
    try:
        for number, cells in enumerate(reader, 1):
            # An unclosed quote would swallow the rows after it.
            if (reader.line_num > last + 1 or (cells and "\n" in cells[-1])) and _swallows(cells, separator):
                raise InputError("a quotation mark is not closed", place=f"row {number}")
            last = reader.line_num
            if filled := {n: text for n, cell in enumerate(cells) if cell and (text := unguarded(clean(cell)))}:
                yield Line(number, len(cells), filled)
    except csv.Error as error:
        cause = f"{TOO_LONG}; is a quotation mark not closed?" if "limit" in str(error) else f"it is not CSV ({error})"
        raise InputError(cause, place=f"line {last + 1}") from error


def _swallows(cells: list[str], separator: str) -> bool:
    return any("\n" in cell and all(separator in line for line in cell.splitlines()[1:]) for cell in cells) and any(
        line.count(separator) >= 3 for cell in cells for line in cell.splitlines()
    )


def unguarded(cell: str) -> str:
    """Without the wrapping that stops a spreadsheet from taking text for a formula or a number."""
    if not cell.startswith(("=", "'")):
        return cell
    if wrapped := re.fullmatch(r'="(.*)"', cell):
        return wrapped[1]
    return cell[1:] if re.match(r"'+[-=+@]", cell) else cell


class _Table:
    """The rows of every sheet that has a heading. The limits are on them all together."""

    def __init__(self, namer: Namer, required: set[str], titles: list[Row] | None = None) -> None:
        self.required, self._titles = required, titles
        self._name = lru_cache(1024)(lambda cell: namer(cell) if len(cell) <= _LONGEST_HEADING else cell)
        self.rows: list[Row] = []
        self.headed, self._cells, self._characters = False, 0, 0

    def add(self, lines: Iterable[Line], sheet: str) -> bool:
        """False if it has cells but no heading."""
        columns: dict[int, str] = {}
        width, empty, above = 0, True, list[Row]()
        for line in cancellable(lines):
            place, cells, empty = f"{sheet}row {line.number}", line.cells, False
            if not columns:
                if line.number > _TITLE_ROWS + 1:
                    break
                columns, width = self._heading(cells, place), line.width
                if self._titles is not None and columns:
                    self._titles += above
                elif self._titles is not None:
                    above.append(Row(place, {f"column {n + 1}": cell for n, cell in cells.items()}))
            elif not self._repeats(columns, cells):
                self._measure(cells, place)
                if max(cells) >= width:
                    cause = f"'{cells[max(cells)]}' lies beyond the last column heading"
                    raise InputError(f"{cause}; is there a stray separator in this row?", place=place)
                self._keep(Row(place, {columns.get(n) or f"column {n + 1}": cell for n, cell in cells.items()}))
        return bool(columns) or empty

    def _repeats(self, columns: dict[int, str], cells: dict[int, str]) -> bool:
        return all(self._name(cell) == columns.get(n) for n, cell in reversed(cells.items()))

    def _measure(self, cells: dict[int, str], place: str) -> None:
        if max(cells) >= MOST_COLUMNS:
            raise InputError(f"column {max(cells) + 1:,} is filled, and the most is {MOST_COLUMNS:,}", place=place)
        if max(map(len, cells.values())) > LONGEST_CELL:
            raise InputError(TOO_LONG, place=place)

    def _heading(self, cells: dict[int, str], place: str) -> dict[int, str]:
        """Nothing if this is not the heading."""
        columns = {n: self._name(cell) for n, cell in cells.items()}
        if not self.required <= set(columns.values()):
            return {}
        self._measure(cells, place)
        names = [name for name in columns.values() if name]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"two columns are both '{twice[0]}'", place=place)
        self.headed = True
        return columns

    def _keep(self, row: Row) -> None:
        self.rows.append(row)
        self._cells += len(row.cells)
        self._characters += sum(map(len, row.cells)) + sum(map(len, row.cells.values()))
        if len(self.rows) > MOST_ITEMS:
            raise InputError(f"there are more than {MOST_ITEMS:,} filled rows", place=row.place)
        if self._cells > MOST_CELLS:
            raise InputError(f"there are more than {MOST_CELLS:,} filled cells", place=row.place)
        if self._characters > MOST_CHARACTERS:
            raise InputError(f"the cells hold more than {MOST_CHARACTERS:,} characters", place=row.place)
