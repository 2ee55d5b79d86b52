"""The sheets of a compared book, in order, with those that were added, removed, moved or not read."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal

from designer.correlation.changes import IDENTITY, Box, Change, Gap, Sheet
from drawings.comparing.books.leaves import Book, Leaf, Pairs
from drawings.comparing.books.pairing import Order
from drawings.comparing.books.pictures import Pictures


class Listing:
    def __init__(self, old: Book, new: Book, pairs: Pairs, pictures: Pictures) -> None:
        self._old, self._new, self._pairs, self._pictures = old, new, pairs, pictures
        self._order = Order({leaf: paired.old for leaf, paired in pairs.items()})
        self.notes: list[str] = []

    def sheets(self) -> list[Sheet]:
        placed: list[tuple[float, Sheet]] = []
        for leaf in self._new.leaves:
            sheets = self._compared(leaf) if leaf in self._pairs else [self._alone(leaf, "added", self._old)]
            placed += [(leaf.index, sheet) for sheet in sheets]
        for leaf in self._old.unpaired(self._pairs):
            placed.append((self._order.follows(leaf) + 0.5, self._alone(leaf, "removed", self._new)))
        listed = [sheet for _, sheet in sorted(placed, key=lambda each: each[0])]
        if gaps := tuple(self._enclosures()):
            listed[0] = replace(listed[0], gaps=listed[0].gaps + gaps)
        return [*listed, *self._unread()]

    def _compared(self, new: Leaf) -> Iterator[Sheet]:
        old, sheets = self._pairs[new].old, self._pairs[new].sheets
        self.notes += self._pairs[new].notes
        if old.file != new.file and new.page == 1:
            self.notes.append(f"{new.called} was paired with {old.where} in the old folder.")
        for sheet in sheets:
            if new in self._order.displaced and sheet is sheets[0]:
                label = f"{f'Sheet {new.number}' if new.number else 'Sheet'} moved from {old.where} to {new.where}"
                moved = replace(self._whole(new, "moved", label, old.where, new.where), fate="reordered")
                sheet = replace(sheet, changes=(moved, *sheet.changes))
            name = " ".join(filter(None, (_name(new), sheet.name)))
            yield replace(sheet, name=name, old_file=_file(old), new_file=_file(new))

    def _alone(self, leaf: Leaf, kind: Literal["added", "removed"], other: Book) -> Sheet:
        """A sheet may only seem to have come or gone, if a file of the other folder could not be read."""
        whole = self._whole(leaf, kind, leaf.called)
        change = replace(whole, filed_as=f"Page {leaf.page}" if leaf.number and not leaf.file else "")
        changes, gaps = [change], [Gap(leaf.called, leaf.fault)] * bool(leaf.fault)
        if leaf.file in other.unread:
            changes, gaps = [], [Gap(leaf.called, "the file of that name in the other folder could not be read")]
        elif leaf.kind == "dxf" and leaf.path in {p.path for new, a in self._pairs.items() for p in (new, a.old)}:
            what = f"{'Model space' if leaf.page == 1 else f'Layout {leaf.page - 1}'} of {leaf.path.name}"
            changes, gaps = [], [Gap(what, "no page on the other side is a picture of it")]
        if kind == "added":
            return Sheet(tuple(changes), IDENTITY, None, leaf.page, tuple(gaps), _name(leaf), None, _file(leaf))
        return Sheet(tuple(changes), IDENTITY, leaf.page, None, tuple(gaps), _name(leaf), _file(leaf), None)

    def _whole(self, leaf: Leaf, kind: Literal["added", "removed", "moved"], label: str, *sides: str) -> Change:
        box: Box = (0.0, 0.0, 1.0, 1.0)
        if leaf.summary:
            box = leaf.summary.whole
        elif page := self._pictures.page(leaf):
            box = page.whole[1]
        old, new = sides or ("", "")
        return Change(kind, label, ((box[0] + box[2]) / 2, (box[1] + box[3]) / 2), box, old, new)

    def _enclosures(self) -> Iterator[Gap]:
        for what in sorted({what for what, _ in self._old.enclosures ^ self._new.enclosures}):
            yield Gap(what[0].upper() + what[1:], "it is on no page, and the old and the new do not have it alike")

    def _unread(self) -> Iterator[Sheet]:
        old, new = self._old, self._new
        for file in sorted(old.unread.keys() | new.unread.keys()):
            if file in old.hashes and old.hashes[file] == new.hashes.get(file):
                self.notes.append(f"{file} was not read, but is the same in both folders, byte for byte.")
                continue
            sides = [(side, book) for side, book in (("old", old), ("new", new)) if file in book.unread]
            gaps = tuple(Gap(f"{file} in the {side} folder", book.unread[file]) for side, book in sides)
            yield Sheet((), IDENTITY, None, None, gaps, file)


def _name(leaf: Leaf) -> str:
    return leaf.number if leaf.number and leaf.kind != "dxf" else leaf.file


def _file(leaf: Leaf) -> Path | None:
    return leaf.path if leaf.file else None
