"""Pairing and comparing the DXFs of two folders, file by file."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from designer.cancellation import cancellable
from designer.correlation.changes import Gap, Sheet
from designer.errors import InputError
from drawings.comparing.books.leaves import Book, Leaf, Paired, Pairs
from drawings.comparing.books.pairing import Order, alike, identical
from drawings.comparing.pdf.answers import Summary
from drawings.comparing.titles import Lettered, sheet_number, tokens_of
from drawings.comparing.vector.comparison import compare_dxf
from drawings.comparing.vector.dxf_reader import read
from drawings.comparing.vector.marks import bounds
from drawings.readers.dxf.document import collector_paused


def paired_dxfs(old: Book, new: Book) -> Pairs:
    """By their bytes, then by their names, and then by their numbers and content. Even files of the same bytes are
    compared, since what they refer to may differ."""
    olds, news = ([leaf for leaf in book.leaves if leaf.kind == "dxf"] for book in (old, new))
    partners = identical(olds, news)
    filed = {leaf.filed: leaf for leaf in olds if leaf not in partners.values()}
    partners |= {leaf: filed.pop(leaf.filed) for leaf in news if leaf not in partners and leaf.filed in filed}
    olds, news = [leaf for leaf in olds if leaf not in partners.values()], [a for a in news if a not in partners]
    for leaf in cancellable([*olds, *news]):
        try:
            leaf.summary = _summary(leaf)
        except InputError as error:
            leaf.fault = error.cause
    olds, news = ([leaf for leaf in leaves if leaf.summary] for leaves in (olds, news))
    partners |= alike(olds, news, [*olds, *news], Order(partners))
    return {leaf: _compared(partner, leaf) for leaf, partner in cancellable(partners.items())}


def open_out(book: Book, pairs: Pairs) -> None:
    """Gives each layout of its unpaired DXFs a leaf of its own, since a plot or a scan may be of any of them."""
    unpaired, leaves = book.unpaired(pairs), []
    for leaf in cancellable(book.leaves):
        numbers = []
        if leaf.kind == "dxf" and leaf in unpaired:
            with suppress(InputError), collector_paused():
                numbers = [page.number for page in read(leaf.path).pages if page.drawn]
        leaves += [replace(leaf, page=number, summary=None) for number in numbers] or [leaf]
    book.leaves = leaves
    for index, leaf in enumerate(leaves):
        leaf.index = index


def _summary(leaf: Leaf) -> Summary:
    with collector_paused():
        pages = [page.drawn for page in read(leaf.path).pages if page.drawn]
    numbers, tokens, whole = [], [np.zeros(0, "u4")], (0.0, 0.0, 1.0, 1.0)
    for marks in reversed(pages):
        whole = bounds(marks)
        words = [Lettered(mark.text, mark.points[0], mark.size) for mark in marks if mark.text and mark.size]
        lines = sorted((mark for mark in marks if mark.kind == "line"), key=lambda mark: -mark.size)
        ends = np.array([mark.points for mark in lines], complex).reshape(-1, 2).T
        tokens.append(tokens_of(words, ends, np.array(whole)))
        numbers.append(sheet_number(words, np.array(whole), None))
    return Summary(next(filter(None, reversed(numbers)), ""), np.unique(np.concatenate(tokens)), whole, None)


def _compared(old: Leaf, new: Leaf) -> Paired:
    try:
        comparison = compare_dxf(old.path, new.path)
    except InputError as error:
        side = "the old file: " if error.file == old.path else ""
        return Paired(old, (Sheet((), gaps=(Gap(new.called, side + error.cause),)),))
    return Paired(old, comparison.sheets, tuple(f"{new.file}: {note}" for note in comparison.notes))
