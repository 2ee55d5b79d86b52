"""A PDF, scan or DXF against another, page by page, by their ink."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from designer.cancellation import stop_if_cancelled
from designer.correlation.changes import IDENTITY, Change, Comparison, Point, Sheet
from designer.errors import InputError
from drawings.comparing.books.pages import page_count, picture
from drawings.comparing.raster.comparison import Match, compare_pages
from drawings.comparing.raster.ink import Landmarks
from drawings.comparing.raster.page import Page, prepared

Picked = Mapping[int, Sequence[tuple[Point, Point]]]
_PAGES_HELD = 4


class RegistrationError(InputError):
    """`page` is the new file's page, and `old_page` the one that it would not fit."""

    def __init__(self, cause: str, file: Path, page: int, old_page: int | None = None) -> None:
        super().__init__(cause, file, f"page {page}")
        self.page, self.old_page = page, old_page or page


class _Book:
    """A file's pages. Only the last few stay in memory."""

    def __init__(self, path: Path) -> None:
        self.path, self.numbers = path, range(1, page_count(path) + 1)
        self._marks: dict[int, Landmarks] = {}
        self._held: dict[int, Page] = {}

    def page(self, number: int) -> Page:
        if number not in self._held:
            stop_if_cancelled()
            if len(self._held) == _PAGES_HELD:
                del self._held[next(iter(self._held))]
            self._held[number] = prepared(picture(self.path, number), number, self._marks.get(number))
            self._marks[number] = self._held[number].marks
        return self._held[number]


def compare_pictures(old: Path, new: Path, picked: Picked | None = None) -> Comparison:
    """`picked` gives, for a page of `new`, two or more points in `old` each with the same point in `new`."""
    before, after = _Book(old), _Book(new)
    picked = picked or {}
    _check(picked, after)
    matches = _paired(before, after, picked)
    partners = {second: first for first, second in matches}
    lone_old = [number for number in before.numbers if number not in partners.values()]
    lone_new = [number for number in after.numbers if number not in partners]
    sheets = [matches[pair].sheet for pair in matches]
    notes = [matches[pair].note for pair in sorted(matches, key=lambda pair: pair[1])]

    def place(old_page: int) -> int:
        """The new page that it would follow."""
        return max(((first, second) for first, second in matches if first < old_page), default=(0, 0))[1]

    for number in lone_new:
        follows = max((each for each in partners if each < number), default=0)
        rival = next((each for each in lone_old if place(each) == follows), None)
        if rival is None and number not in picked:
            sheets.append(
                Sheet((Change("added", f"Page {number}", *after.page(number).whole),), IDENTITY, None, number)
            )
        elif rival and matches and before.page(rival).blank and after.page(number).blank:
            lone_old.remove(rival)
            sheets.append(Sheet((), IDENTITY, rival, number))
            notes.append(f"Page {number} is blank in both files.")
        else:
            raise _failure(before, after, rival or min(number, len(before.numbers)), number, number in picked)
    for number in lone_old:
        sheets.append(Sheet((Change("removed", f"Page {number}", *before.page(number).whole),), IDENTITY, number, None))
    sheets.sort(key=lambda sheet: sheet.new_page or place(sheet.old_page or 0) + 0.5)
    return Comparison(tuple(sheets), tuple(notes))


def _check(picked: Picked, book: _Book) -> None:
    for number, pairs in picked.items():
        if number not in book.numbers:
            raise InputError(f"points were picked on page {number}, but it has no such page", book.path)
        usable = all(abs(value) < 1e12 for pair in pairs for point in pair for value in point)
        if not usable or any(len({tuple(pair[side]) for pair in pairs}) < 2 for side in (0, 1)):
            raise RegistrationError("pick at least two different points on each sheet", book.path, number)


def _failure(before: _Book, after: _Book, first: int, second: int, picked: bool) -> RegistrationError:
    other = f"page {first} of {before.path.name}"
    if after.page(second).sparse:
        cause = "it is blank, or has too little drawn on it to register"
    elif before.page(first).sparse:
        cause = f"{other} is blank, or has too little drawn on it to register"
    elif picked:
        cause = f"the picked points do not bring it into register with {other}. Check that each pair marks one place"
    else:
        cause = f"it could not be registered with {other}. If they show the same drawing, pick two points on both"
    return RegistrationError(cause, after.path, second, first)


def _paired(before: _Book, after: _Book, picked: Picked) -> dict[tuple[int, int], Match]:
    """Pairs unchanged pages in order, then near pages with the least difference first, then any that are left."""
    tried: dict[tuple[int, int], Match | None] = {}
    matches: dict[tuple[int, int], Match] = {}

    def free(pair: tuple[int, int]) -> bool:
        return pair[0] in before.numbers and all(pair[0] != first and pair[1] != second for first, second in matches)

    def settle(pairs: Iterable[tuple[int, int]], unchanged_only: bool) -> None:
        found = []
        for pair in filter(free, pairs):
            if pair not in tried:
                tried[pair] = compare_pages(before.page(pair[0]), after.page(pair[1]), picked.get(pair[1]))
            if (match := tried[pair]) and not match.differing:
                matches[pair] = match
            elif match and not unchanged_only:
                found.append((pair, match))
        for pair, match in sorted(found, key=lambda each: each[1].differing):
            if free(pair):
                matches[pair] = match

    offset = 0
    extra = len(before.numbers) - len(after.numbers)
    offsets = range(min(extra, 0) - 1, max(extra, 0) + 2)
    for number in after.numbers:
        settle([(number + offset, number), (number + extra, number)], True)
        offset = next((first - second for first, second in matches if second == number), offset)
    settle([(number + step, number) for number in after.numbers for step in sorted(offsets, key=abs)], False)
    settle([(first, second) for second in after.numbers for first in before.numbers], False)
    return matches
