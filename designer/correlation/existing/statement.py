"""All that an existing table says about one route."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from designer.correlation.existing.entries import Entries, EntryReader, says_nothing
from designer.correlation.existing.needs import Need, swung
from designer.correlation.existing.table import COLUMNS, Cell, Column, TableRow, Unread
from designer.model.numbers import plain

_FIGURE = re.compile(r"(?<![\w.])(\d{1,9}(?:\.\d+)?)(?: ?((?i:secs?|seconds|metres)|m|s)| ([MS]))(?![\w(]):?")
_NEXT_OVERLAP = re.compile(r" or (?=\d+ m:)")
_SPECIAL = re.compile(r"Also (clear|locks|conflicts with) (.+?)\.(?: |$)")
_SPECIAL_COLUMNS = {"clear": "sections", "locks": "points", "conflicts with": "conflicts"}
_UNKNOWN = {
    "points": "no points have this name",
    "section": "no section has this name",
    "route": "no route has this name",
}


def figures(text: str) -> list[str]:
    """Its lengths and times, as `500 m` and `120 s`."""
    return [f"{plain(float(size))} {(unit or capital)[0].lower()}" for size, unit, capital in _FIGURE.findall(text)]


@dataclass
class Statement:
    """`needs` and `figures` are by topic. `as_printed` has the columns that read just as Lineside prints them."""

    needs: dict[str, list[Need]] = field(default_factory=lambda: defaultdict(list))
    figures: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    remarks: str = ""
    as_printed: set[str] = field(default_factory=set)
    unread: list[Unread] = field(default_factory=list)


class StatementReader:
    def __init__(self, reader: EntryReader, held: Mapping[str, str], printed: Sequence[Cell]) -> None:
        """`held` is the points that our route holds, and `printed` is our own row for it."""
        self._reader, self._held, self._printed = reader, held, printed
        self._said = Statement()

    def read(self, rows: Sequence[TableRow]) -> Statement:
        said = self._said
        for row in rows:
            for cell in row.cells:
                if cell.column and COLUMNS[cell.column].topic and not says_nothing(cell.text):
                    before = len(said.unread)
                    self._cell(cell, f"{row.place}, {cell.heading}")
                    if len(said.unread) > before and cell in self._printed and len(rows) == 1:
                        said.as_printed.add(COLUMNS[cell.column].topic)
                        del said.unread[before:]
        return said

    def _cell(self, cell: Cell, place: str) -> None:
        column, text, said = COLUMNS[cell.column], cell.text, self._said
        if cell.column == "remarks":
            while special := _SPECIAL.match(text):
                locking = COLUMNS[_SPECIAL_COLUMNS[special[1]]]
                said.needs[locking.topic] += self._needs(special[2], locking, place)
                text = text[special.end() :]
            said.remarks = said.remarks if text in said.remarks else f"{said.remarks} {text}".strip()
            return
        if column.unit and re.fullmatch(r"[\d.]+", text):
            text += f" {column.unit}"
        parts = [text]
        if column.topic in ("overlap", "approach"):
            said.figures[column.topic] += figures(text)
            parts = [_FIGURE.sub(",", part) for part in _NEXT_OVERLAP.split(text)]
        if not column.holds:
            if "".join(parts).strip(",; "):
                said.unread.append(Unread("cell", cell.text, place, "it is not a length or a time"))
            return
        needs = [self._needs(part, column, place) for part in parts]
        as_choice = column.topic == "overlap" and re.match(r"\d+ m:", text)
        found = swung(needs, self._held) if as_choice else [need for part in needs for need in part]
        said.needs[column.topic] += [need.given(self._held) for need in found]

    def _needs(self, text: str, column: Column, place: str) -> list[Need]:
        entries: Entries = self._reader.read(text, column)
        self._said.unread += [Unread(kind, name, place, _UNKNOWN[kind]) for kind, name in entries.unknown]
        self._said.unread += [Unread("cell", clause, place, reason) for clause, reason in entries.puzzles]
        return entries.needs
