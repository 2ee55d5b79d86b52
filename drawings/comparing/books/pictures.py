"""Pairing and comparing, by their ink, the sheets that cannot be compared by what they draw."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import cv2
import numpy as np

from designer.cancellation import stop_if_cancelled
from designer.correlation.changes import Point
from designer.errors import InputError
from drawings.comparing.books.leaves import Leaf, Paired, Pairs
from drawings.comparing.books.pages import picture
from drawings.comparing.books.pairing import Order
from drawings.comparing.raster.comparison import Match, compare_pages
from drawings.comparing.raster.ink import Floats, Landmarks
from drawings.comparing.raster.page import Page, prepared

Picked = Mapping[int, Sequence[tuple[Point, Point]]]
_PAGES_HELD, _RIVALS, _THUMB = 4, 6, (96, 64)


class RegistrationError(InputError):
    """`page` is the new file's page, and `old_page` the one that it would not fit."""

    def __init__(self, cause: str, file: Path, page: int, old_page: int | None = None) -> None:
        super().__init__(cause, file, f"page {page}")
        self.page, self.old_page = page, old_page or page


class Pictures:
    """Only the last few pages stay in memory. One that cannot be read is given its fault, unless this is `strict`."""

    def __init__(self, picked: Picked, strict: bool) -> None:
        self._picked, self._strict = picked, strict
        self._marks: dict[Leaf, Landmarks] = {}
        self._thumbs: dict[Leaf, Floats] = {}
        self._held: dict[Leaf, Page] = {}
        self._tried: dict[tuple[Leaf, Leaf], Match | None] = {}

    def page(self, leaf: Leaf) -> Page | None:
        if leaf not in self._held and not leaf.fault:
            stop_if_cancelled()
            if len(self._held) == _PAGES_HELD:
                del self._held[next(iter(self._held))]
            try:
                self._held[leaf] = prepared(picture(leaf.path, leaf.page), leaf.page, self._marks.get(leaf))
            except InputError as error:
                if self._strict and leaf.page == 1:
                    raise
                leaf.fault = error.cause
            else:
                self._marks[leaf] = self._held[leaf].marks
                self._thumbs[leaf] = _thumb(self._marks[leaf].overview)
        return self._held.get(leaf)

    def paired(self, olds: Sequence[Leaf], news: Sequence[Leaf], steady: Order) -> Pairs:
        """Pairs unchanged pages in order, then near pages with the least difference first, then any that look alike."""
        matches: dict[Leaf, tuple[Leaf, Match]] = {}
        free = {leaf.index: leaf for leaf in olds}

        def settle(offers: Iterable[tuple[int, Leaf]], unchanged_only: bool) -> None:
            found = []
            for index, new in offers:
                if index in free and new not in matches and (match := self._match(free[index], new)):
                    if not match.differing:
                        matches[new] = free.pop(index), match
                    elif not unchanged_only:
                        found.append((index, new, match))
            for index, new, match in sorted(found, key=lambda each: each[2].differing):
                if index in free and new not in matches:
                    matches[new] = free.pop(index), match

        named = [
            (a.index, b) for b in news for a in olds if (b.filed and a.filed == b.filed) or a.number == b.number != ""
        ]
        settle(named[: 2 * len(news)], True)
        offset, extra = 0, len(olds) - len(news)
        for new in news:
            settle([(steady.expected(new) + step, new) for step in (offset, extra)], True)
            offset = matches[new][0].index - steady.expected(new) if new in matches else offset
        steps = sorted(range(min(extra, 0) - 1, max(extra, 0) + 2), key=abs)[:_RIVALS]
        near = [(steady.expected(new) + step, new) for new in news for step in steps]
        settle([*named[: 2 * len(news)], *near], False)
        left = [new for new in news if new not in matches]
        settle([(old.index, new) for new in left for old in self._likeliest(list(free.values()), new)], False)
        return {new: Paired(old, (match.sheet,), (_noted(new, match),)) for new, (old, match) in matches.items()}

    def _match(self, old: Leaf, new: Leaf) -> Match | None:
        points = self._picked.get(new.page)
        if old.is_vector and new.is_vector and old.kind == new.kind and not points:
            return None
        if (old, new) not in self._tried:
            first, second = self.page(old), self.page(new)
            self._tried[old, new] = compare_pages(first, second, points) if first and second else None
        return self._tried[old, new]

    def _likeliest(self, olds: list[Leaf], new: Leaf) -> list[Leaf]:
        """Trying every pair would take as long as the square of their number."""
        olds = [old for old in olds if not (old.is_vector and new.is_vector and old.kind == new.kind)]
        if len(olds) <= _RIVALS:
            return olds
        seen = [leaf for leaf in (*olds, new) if leaf in self._thumbs or self.page(leaf)]
        if new not in seen:
            return []
        return sorted(seen[:-1], key=lambda old: -float((self._thumbs[new] @ self._thumbs[old][0]).max()))[:_RIVALS]

    def failure(self, old: Leaf, new: Leaf) -> RegistrationError:
        other = f"page {old.page} of {old.path.name}"
        first, second = self.page(old), self.page(new)
        if not first or not second:
            cause = new.fault or f"{other} cannot be read: {old.fault}"
        elif second.sparse:
            cause = "it is blank, or has too little drawn on it to register"
        elif first.sparse:
            cause = f"{other} is blank, or has too little drawn on it to register"
        elif new.page in self._picked:
            cause = (
                f"the picked points do not bring it into register with {other}. Check that each pair marks one place"
            )
        else:
            cause = f"it could not be registered with {other}. If they show the same drawing, pick two points on both"
        return RegistrationError(cause, new.path, new.page, old.page)


def _noted(new: Leaf, match: Match) -> str:
    return f"{new.file}: {match.note}" if new.file else match.note


def _thumb(overview: Floats) -> Floats:
    """A row for each way up that the sheet may lie."""
    x, y, width, height = cv2.boundingRect(overview)
    drawn = overview[y : y + height + 1, x : x + width + 1]
    turns = [cv2.resize(np.rot90(drawn, turn).astype("f4"), _THUMB, interpolation=cv2.INTER_AREA) for turn in range(4)]
    rows = np.array([(turn - turn.mean()).ravel() for turn in turns])
    return np.asarray(rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-9))
