"""The wire and null count. A terminal is counted once, on its sheet or as a check from the terminal list."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from designer.correlation import topics
from designer.correlation.sheets.book import Book
from designer.correlation.sheets.marks import Mark
from designer.correlation.sheets.sheet import Sheet
from designer.correlation.sheets.wiring import Target
from designer.correlation.site_checks import KINDS, RESULTS, terminal_subject, terminals, wires_in_words
from designer.correlation.topics import Topic


class SheetCount(NamedTuple):
    """`counted` has what is struck out too, and what was counted where no terminal was found."""

    counted: int
    left: list[Target]
    aside: list[Target]

    @property
    def total(self) -> int:
        return self.counted + len(self.left) + len(self.aside)


def _words(name: str) -> tuple[str, ...]:
    """A sign is part of a name, as in `12+` and `12-`. A hyphen within one is not."""
    signed = re.sub("[\u2212\u2013]", "-", name.casefold())
    return tuple(re.findall(r"[^\W_]+|[+']|(?<=\w)-(?!\S)|(?<!\S)-(?=\d|$)", signed))


def _terminals_on(sheet: Sheet) -> list[Target]:
    return [each for each in sheet.wiring.targets if each.kind == "terminal"] if sheet.wiring else []


class WireCount:
    """As the record stood when this was made. A row of the terminal list goes by the subject of its check."""

    def __init__(self, book: Book) -> None:
        self.journal, rows, nominated = book.journal, terminals(book.journal), book.nominated()
        self.required = self.journal.values(topics.LEVEL.subject).get("wires") != "no"
        self.listed = {terminal_subject(rack, name): wires for rack, name, wires in rows}
        self._chosen = {f"{rack} {name}": terminal_subject(rack, name) for rack, name, _ in rows}
        self._named = _rows_by_name(rows, [each for sheet in nominated for each in _terminals_on(sheet)])
        self.marks: dict[str, list[Mark]] = {}
        """The counts on the sheets, for each row that has any."""
        self._places: list[tuple[Sheet, str, bool]] = []
        self._sheets = {sheet.key: self._read(sheet) for sheet in nominated}
        self._wanted = book.required()

    def on(self, sheet: Sheet) -> SheetCount:
        return self._sheets.get(sheet.key, SheetCount(0, [], []))

    def _read(self, sheet: Sheet) -> SheetCount:
        found = {each.id: each for each in _terminals_on(sheet)}
        counted, left, aside = 0, list[Target](), list[Target]()
        for key in found | sheet.spots:
            target, marks = found.get(key), sheet.spots.get(key, [])
            row = self._named.get(_words(target.name), "") if target else ""
            counts, kinds = [mark for mark in marks if mark.kind == "count"], {mark.kind for mark in marks}
            rows = [self._chosen.get(mark.terminal, "") if mark.terminal else row for mark in counts]
            for own, mark in zip(rows, counts, strict=True):
                if own:
                    self.marks.setdefault(own, []).append(mark)
            if counts or (target and ("strike" in kinds or self._is_checked(row, target))):
                counted += 1
                self._places.append((sheet, rows[0] if counts else row, True))
            elif target:
                (aside if kinds == {"skip"} else left).append(target)
                self._places.append((sheet, row, False))
        return SheetCount(counted, left, aside)

    def _is_checked(self, row: str, target: Target | None = None) -> bool:
        """To agree with the list is not enough where the drawing shows another number."""
        entries = self.journal.current(row)
        if len(entries) != 1 or (said := entries[0].values).get("result") not in RESULTS:
            return False
        if said["result"] != "agrees":
            return True
        is_current = entries[0].basis == wires_in_words(self.listed[row])
        return is_current and (target is None or target.drawn in (None, self.listed[row]))

    def unraised(self, row: str) -> list[Mark]:
        """Counts that differ from the list as it is now, and were not held against it."""
        return [mark for mark in self.marks.get(row, []) if self.listed[row] not in (mark.count, mark.listed)]

    @property
    def progress(self) -> tuple[int, int]:
        """How many are counted, and of how many. One that is both listed and drawn is one terminal."""
        done = {row: row in self.marks or self._is_checked(row) for row in self.listed}
        wanted, others = set(self._wanted), list[bool]()
        for row, is_counted in ((row, is_counted) for sheet, row, is_counted in self._places if sheet in wanted):
            if row:
                done[row] &= is_counted
            else:
                others.append(is_counted)
        return sum(done.values()) + sum(others), len(done) + len(others)

    @property
    def _aside(self) -> list[str]:
        return [f"{sheet.key}/{each.id}" for sheet in self._wanted for each in self.on(sheet).aside]

    @property
    def _unsearched(self) -> list[str]:
        """Sheets of which nothing says how many terminals they have."""
        begun = [] if self.listed else [(sheet, sheet.wiring) for sheet in self._wanted if sheet.wiring]
        return [sheet.key for sheet, wiring in begun if wiring.doubt or not _terminals_on(sheet)]

    @property
    def _unproved(self) -> list[str]:
        figures = (
            ("Terminals set aside as not wiring", self._aside),
            ("Sheets whose terminals could not be found", self._unsearched),
        )
        return [f"{what}: {len(which)}" for what, which in figures if which]

    @property
    def words(self) -> str:
        return ". ".join(["{} of {} terminals counted".format(*self.progress), *self._unproved])

    def topics(self) -> list[Topic]:
        """What rests on the marker's word alone needs another's. It is asked afresh when there is more or less."""
        if not (self.required and self._unproved):
            return []
        digest = hashlib.sha256(" ".join(sorted(self._aside + self._unsearched)).encode()).hexdigest()
        return [Topic(f"uncounted/{digest[:16]}", KINDS["wires"], ". ".join(self._unproved), topics.UNCOUNTED)]

    def open_items(self, is_vouched_for: bool) -> list[str]:
        if len(self.journal.current("terminals")) > 1:
            return ["Two terminal lists conflict: import the right one again"]
        if not self.required:
            return []
        counted, total = self.progress
        rows_left = any(row not in self.marks and not self._is_checked(row) for row in self.listed)
        if not total:
            return [f"{KINDS['wires']}: nothing is counted. Count on the sheets, or import a terminal list"]
        is_open = rows_left or not counted or not is_vouched_for or any(self.on(sheet).left for sheet in self._wanted)
        return [f"{KINDS['wires']}: {self.words}"] * is_open


def row_of(book: Book, target: Target, unrecorded: Sequence[Target]) -> tuple[str, str, int] | None:
    """The row of the list that it must be. `unrecorded` is what was found on a sheet that has no mark yet."""
    drawn = [each for sheet in book.nominated() for each in _terminals_on(sheet)]
    drawn += [each for each in unrecorded if each.kind == "terminal"]
    rows = terminals(book.journal)
    subject = _rows_by_name(rows, drawn).get(_words(target.name))
    return next((row for row in rows if terminal_subject(*row[:2]) == subject), None)


def _rows_by_name(rows: Sequence[tuple[str, str, int]], targets: Sequence[Target]) -> dict[tuple[str, ...], str]:
    """A name on a sheet is a row's if it gives rack and terminal, or the terminal alone where no other has that."""
    drawn = Counter(_words(each.name) for each in targets)
    found: dict[tuple[str, ...], list[str]] = {}
    for rack, name, _ in rows:
        for words in (_words(f"{rack} {name}"), *[_words(name)] * (drawn[_words(name)] == 1)):
            found.setdefault(words, []).append(terminal_subject(rack, name))
    return {words: subjects[0] for words, subjects in found.items() if len(subjects) == 1}
