"""Which sheet of one book goes with which of another, and which are out of their old order."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drawings.comparing.books.leaves import Leaf

ALIKE = 0.35
"""The least likeness that pairs two sheets by itself. A shared number, or file name, counts for as much."""
_BUCKETS = 4096


def identical(olds: Sequence[Leaf], news: Sequence[Leaf]) -> dict[Leaf, Leaf]:
    """The old leaf for each new one. Of several that are all alike, as blank pages are, each takes the nearest."""
    groups: dict[bytes, tuple[list[Leaf], list[Leaf]]] = {}
    for side, leaves in enumerate((olds, news)):
        for leaf in (leaf for leaf in leaves if leaf.digest):
            groups.setdefault(leaf.digest, ([], []))[side].append(leaf)
    partners = {new[0]: old[0] for old, new in groups.values() if len(old) == len(new) == 1}
    steady = Order(partners)
    offers = [
        ((a.filed != b.filed, abs(a.index - steady.expected(b))), a, b)
        for old, new in groups.values()
        for a in old
        for b in new
        if b not in partners
    ]
    return partners | _taken(offers)


def alike(olds: Sequence[Leaf], news: Sequence[Leaf], books: Sequence[Leaf], steady: "Order") -> dict[Leaf, Leaf]:
    """By number, file name and content together, so that a sheet is found whether it was renumbered or redrawn.

    A number that several sheets have, in either book, counts for less. `books` are all the leaves of both.
    """
    if not olds or not news:
        return {}
    scores = _likeness(olds, news, books)
    numbers = [Counter(leaf.number for leaf in side) for side in (olds, news)]
    uses = Counter(leaf.number for leaf in books)
    expected = [steady.expected(leaf) for leaf in news]
    offers = []
    for old, row in zip(olds, scores.tolist(), strict=True):
        unique = uses[old.number] == 2 and numbers[0][old.number] == numbers[1][old.number] == 1
        filed = old.filed
        for new, score, index in zip(news, row, expected, strict=True):
            if old.number and old.number == new.number:
                score = max(score, 0) + (ALIKE if unique else ALIKE / 4)
            if filed and filed == new.filed:
                score = max(score, 0) + (ALIKE if old.page == 1 else ALIKE / 4)
            if score >= ALIKE:
                offers.append(((-round(score, 2), abs(old.index - index)), old, new))
    return _taken(offers)


def _taken(offers: Iterable[tuple[Any, Leaf, Leaf]]) -> dict[Leaf, Leaf]:
    partners: dict[Leaf, Leaf] = {}
    taken = set()
    for _, old, new in sorted(offers, key=lambda offer: offer[0]):
        if new not in partners and old not in taken:
            partners[new] = old
            taken.add(old)
    return partners


def _likeness(olds: Sequence[Leaf], news: Sequence[Leaf], books: Sequence[Leaf]) -> NDArray[np.float32]:
    """From 0 to 1. What many sheets have, such as their frame, counts for little."""
    tokens = {leaf: leaf.summary.tokens for leaf in books if leaf.summary}
    known, counts = np.unique(np.concatenate(list(tokens.values())), return_counts=True)

    def vector(leaf: Leaf) -> NDArray[np.float32]:
        weights = 1 / np.maximum(counts[np.searchsorted(known, tokens[leaf])] - 1, 1)
        signs = np.where(tokens[leaf] >> 31, -1, 1)
        summed = np.bincount(tokens[leaf] % _BUCKETS, weights * signs, _BUCKETS)
        return np.asarray(summed / max(float(np.linalg.norm(summed)), 1e-9), np.float32)

    return np.asarray(np.array(list(map(vector, olds))) @ np.array(list(map(vector, news))).T)


class Order:
    """The most pairs that are in the same order in both books. The new leaves of the others are `displaced`."""

    def __init__(self, partners: Mapping[Leaf, Leaf]) -> None:
        news = sorted(partners, key=lambda leaf: leaf.index)
        ends: list[int] = []
        runs: list[tuple[Any, ...]] = []
        for new in news:
            length = bisect_left(ends, partners[new].index)
            ends[length : length + 1] = [partners[new].index]
            runs[length : length + 1] = [(new, runs[length - 1] if length else ())]
        kept, run = [], runs[-1] if runs else ()
        while run:
            kept.append(run[0])
            run = run[1]
        self._news, self._olds = [new.index for new in kept[::-1]], [partners[new].index for new in kept[::-1]]
        self.displaced = set(news) - set(kept)

    def slot(self, leaf: Leaf, is_new: bool) -> int:
        """How many of those pairs come before it."""
        return bisect_left(self._news if is_new else self._olds, leaf.index)

    def expected(self, new: Leaf) -> int:
        """The index that its partner would have, if nothing had moved since the pair before it."""
        slot = self.slot(new, True)
        return new.index + (self._olds[slot - 1] - self._news[slot - 1] if slot else 0)

    def follows(self, old: Leaf) -> int:
        """The index of the new leaf after which it would stand, or -1."""
        slot = self.slot(old, False)
        return self._news[slot - 1] if slot else -1
