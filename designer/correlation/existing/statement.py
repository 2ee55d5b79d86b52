"""All that an existing table says about one route."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from designer.correlation.existing.choices import Overlap, settled_by_points
from designer.correlation.existing.entries import Entries, EntryReader, says_nothing
from designer.correlation.existing.needs import Need, swung
from designer.correlation.existing.table import COLUMNS, Cell, Column, TableRow, Unread
from designer.model.numbers import plain

_FIGURE = re.compile(
    r"(?<![\w.])(?<!^-)(?<!\b\d,)(\d{1,9}(?:\.\d+)?)(?: ?((?i:secs?|seconds|metres)|m|s)| ([MS]))(?![\w(]):?"
)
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


def _lengths(text: str) -> list[str]:
    return [each for each in figures(text) if each.endswith("m")]


@dataclass
class Statement:
    """`needs` and `figures` are by topic. `as_printed` has the topics whose cell is not understood, but reads just as
    Lineside prints it. `choice` has the overlaps, if there are several. If the points do not settle which of them
    applies, it is `loose`, and none of them is among the needs."""

    needs: dict[str, list[Need]] = field(default_factory=lambda: defaultdict(list))
    figures: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    notes: list[str] = field(default_factory=list)
    as_printed: set[str] = field(default_factory=set)
    unread: list[Unread] = field(default_factory=list)
    choice: list[Overlap] = field(default_factory=list)
    loose: bool = False

    @property
    def remarks(self) -> str:
        return " ".join(dict.fromkeys(filter(None, self.notes)))


class StatementReader:
    def __init__(self, reader: EntryReader, held: Mapping[str, str], printed: Sequence[Cell]) -> None:
        """`held` is the points that our route holds, and `printed` is our own row for it."""
        self._reader, self._held, self._printed = reader, held, printed
        self._said = Statement()

    def read(self, rows: Sequence[TableRow]) -> Statement:
        said, places = self._said, dict[Cell, str]()
        for row in rows:
            for cell in row.cells:
                if cell.column and COLUMNS[cell.column].topic and not says_nothing(cell.text):
                    places.setdefault(cell, f"{row.place}, {cell.heading}")
        for cell, place in places.items():
            topic = COLUMNS[cell.column].topic
            before, known = len(said.unread), len(said.needs[topic])
            self._cell(cell, place)
            if len(said.unread) > before and cell in self._printed and len(rows) == 1:
                said.as_printed.add(topic)
                del said.unread[before:], said.needs[topic][known:]
        self._loose_lengths({cell: place for cell, place in places.items() if COLUMNS[cell.column].topic == "overlap"})
        return said

    def _loose_lengths(self, cells: Mapping[Cell, str]) -> None:
        """A second length means a second overlap, and only a choice says which entries are whose."""
        lengths = {cell: _lengths(cell.text) for cell in cells}
        with_entries = sum(len(each) for cell, each in lengths.items() if COLUMNS[cell.column].holds)
        different = {each for each in self._said.figures.get("overlap", ()) if each.endswith("m")}
        if max(with_entries, len(different)) > max(len(self._said.choice), 1):
            cell = next((cell for cell in reversed(lengths) if lengths[cell]), [*cells][-1])
            reason = "the route has several overlaps, and it is not clear which entries and length each has"
            self._said.unread.append(Unread("cell", cell.text, cells[cell], reason))

    def _cell(self, cell: Cell, place: str) -> None:
        column, text, said = COLUMNS[cell.column], cell.text, self._said
        if cell.column == "remarks":
            while special := _SPECIAL.match(text):
                locking = COLUMNS[_SPECIAL_COLUMNS[special[1]]]
                said.needs[locking.topic] += self._needs(special[2], locking, place)
                text = text[special.end() :]
            said.notes.append(text)
            return
        if column.unit and re.fullmatch(r"[\d.]+", text):
            text += f" {column.unit}"
        parts = _NEXT_OVERLAP.split(text) if column.topic == "overlap" and re.match(r"\d+ m:", text) else [text]
        if column.topic in ("overlap", "approach"):
            said.figures[column.topic] += figures(text)
            text = _FIGURE.sub(",", text)
        if not column.holds:
            if text.strip(",; "):
                said.unread.append(Unread("cell", cell.text, place, "it is not a length or a time"))
            return
        found = self._choice(parts, column, place) if parts[1:] else self._needs(text, column, place)
        said.needs[column.topic] += [need.given(self._held) for need in found]

    def _choice(self, parts: Sequence[str], column: Column, place: str) -> list[Need]:
        """A time after the last overlap is for them all."""
        said = self._said
        times = [{each for each in figures(part) if each.endswith("s")} for part in parts]
        if any(times[:-1]) and any(each != times[-1] for each in times):
            said.unread.append(Unread("cell", " or ".join(parts), place, "its overlaps do not all have the same time"))
        said.choice = [
            Overlap(part.partition(":")[0], self._needs(_FIGURE.sub(",", part), column, place)) for part in parts
        ]
        said.loose = not settled_by_points(said.choice, self._held)
        return [] if said.loose else swung([each.needs for each in said.choice], self._held)

    def _needs(self, text: str, column: Column, place: str) -> list[Need]:
        entries: Entries = self._reader.read(text, column)
        self._said.unread += [Unread(kind, name, place, _UNKNOWN[kind]) for kind, name in entries.unknown]
        self._said.unread += [Unread("cell", clause, place, reason) for clause, reason in entries.puzzles]
        return entries.needs
