"""The headings of an office's control table, which may take up to three rows below any title."""

import re
from typing import NamedTuple

from designer.correlation.existing.table import COLUMNS, TableMap
from drawings.readers.tables.grids import Grid

_TITLE_ROWS = 50
_DEEPEST = 3
_MEANINGS = {
    "entry": "entry entrance from start origin",
    "exit": "exit to destination end",
    "signal": "signal signals sig",
    "route": "route routes",
    "name": "name",
    "class": "class type kind",
    "points": "points point pts switches turnouts",
    "normal": "normal n nor norm",
    "reverse": "reverse reversed r rev",
    "sections": "sections section tracks track tc tcs",
    "foul": "foul fouling",
    "flank": "flank",
    "overlap": "overlap overlaps",
    "approach": "approach",
    "length": "length m metres distance",
    "time": "time timer s sec secs seconds release",
    "conflicts": "conflicts conflict conflicting opposing incompatible",
    "remarks": "remarks remark notes note comments comment special",
    "locked": "locked locks locking lock",
    "": "no nos number id required requires set detected detection and or free in of the be must clear proved circuit "
    "circuits train called lie position controls protection with conditions unoccupied",
}
_WORDS = {word: meaning for meaning, words in _MEANINGS.items() for word in words.split()}
_PHRASES = {
    "entry": ("entry", "entry signal", "entry route", "entry signal route", "entry name", "entry signal name"),
    "exit": ("exit", "exit signal", "exit route", "exit signal route", "exit name", "exit signal name"),
    "signal": ("signal", "signal name"),
    "name": ("route", "name", "route name"),
    "class": ("class", "route class"),
    "points": ("points", "points normal reverse", "route points"),
    "normal": ("normal", "points normal", "route points normal"),
    "reverse": ("reverse", "points reverse", "route points reverse"),
    "flank": ("flank", "flank points"),
    "flank_normal": ("flank normal", "flank points normal"),
    "flank_reverse": ("flank reverse", "flank points reverse"),
    "sections": ("sections", "route sections"),
    "foul_sections": ("foul", "foul sections"),
    "overlap": ("overlap",),
    "overlap_sections": ("overlap sections",),
    "overlap_points": ("overlap points",),
    "overlap_normal": ("overlap normal", "overlap points normal"),
    "overlap_reverse": ("overlap reverse", "overlap points reverse"),
    "overlap_length": ("overlap length",),
    "approach": ("approach", "approach sections"),
    "approach_time": ("approach time",),
    "conflicts": (
        *("conflicts", "conflicts route", "conflicts signal", "conflicts route signal", "conflicts route normal"),
        *("route normal", "signal normal", "route signal normal"),
    ),
    "remarks": ("remarks",),
}
_COLUMNS = {frozenset(phrase.split()): column for column, phrases in _PHRASES.items() for phrase in phrases}
_LOCKED = ("points", "normal", "reverse", "flank", "overlap", "approach", "conflicts", "remarks")
"""Columns that may say `locked`. Route locking and track locking are other things than a route and its tracks."""


class Heading(NamedTuple):
    """Its first and last rows, and each column's text and meaning. A meaning is blank if it is not understood."""

    first: int
    last: int
    texts: dict[int, str]
    columns: dict[int, str]

    @property
    def lists_routes(self) -> bool:
        return {"entry", "exit"} <= set(self.columns.values())


def _meanings(text: str) -> set[str | None]:
    return {_WORDS.get(word) for word in re.findall(r"[^\W_]+", re.sub(r"\bto be\b|\(s\)$", "", text.lower()))}


def column_for(text: str) -> str:
    """Blank unless every word is understood. A bare `signal` is the entry, if no other column is."""
    meanings = _meanings(text[:200])
    column = _COLUMNS.get(frozenset(word or "?" for word in meanings - {"", "locked"}), "")
    if "locked" in meanings and not column.startswith(_LOCKED):
        return "conflicts" if re.fullmatch(r"(routes|signals) locked|locks (routes|signals)", text, re.I) else ""
    return column


def _texts(grid: Grid, numbers: list[int]) -> dict[int, str]:
    """A heading spreads over the columns that it is merged with. With no merges, it spreads over those below it."""
    layers = [dict(grid.rows[number]) for number in numbers]
    merges = [merge for merge in grid.merges if merge.top in numbers and merge.left in grid.rows[merge.top]]
    width = max(max(layer) for layer in layers) + 1
    for merge in merges:
        layer = layers[numbers.index(merge.top)]
        layer |= dict.fromkeys(range(merge.left, min(merge.right + 1, max(width, merge.left + 20))), layer[merge.left])
    for depth in range(len(layers) - 1) if not merges else ():
        layer, above, below = layers[depth], layers[:depth], layers[depth + 1 :]
        for n in range(1, width):
            under = all(any(column in each for each in below) for column in (n - 1, n))
            same_group = all(each.get(n) == each.get(n - 1) for each in above)
            if n not in layer and n - 1 in layer and under and same_group:
                layer[n] = layer[n - 1]
    columns = sorted({n for layer in layers for n in layer})
    return {n: " ".join(dict.fromkeys(layer[n] for layer in layers if n in layer)) for n in columns}


def _heading(grid: Grid, numbers: list[int], mapping: TableMap) -> Heading:
    texts, columns = _texts(grid, numbers), dict[int, str]()
    for n, text in texts.items():
        columns[n] = mapped if (mapped := mapping.get("column", text)) in (*COLUMNS, "ignore") else column_for(text)
    for n in columns:
        if columns[n] == "signal":
            columns[n] = "" if "entry" in columns.values() else "entry"
    for single in ("entry", "exit", "name", "class"):
        claims = sorted((n for n in columns if columns[n] == single), key=lambda n: not mapping.get("column", texts[n]))
        columns |= dict.fromkeys(claims[1:], "")
    return Heading(numbers[0], numbers[-1], texts, columns)


def _groups(grid: Grid, number: int) -> bool:
    """Whether a row names groups of the columns below it, and so is no title."""
    cells = grid.rows[number]
    spans = [merge for merge in grid.merges if merge.top == number and merge.left in cells]
    inset = min(cells) > min(grid.rows[number + 1]) and not any(re.search(r"[\d:]", text) for text in cells.values())
    known = any(None not in _meanings(text) for text in cells.values() if not text.endswith(":"))
    return (inset and (known or bool(spans) or len(cells) > 1)) or (known and len(cells) > 1)


def _subheads(grid: Grid, number: int, heading: Heading) -> bool:
    """Whether a row divides the columns above it, and so is no route."""
    cells = grid.rows.get(number, {})
    if not cells or any(re.search(r"\d", text) for text in cells.values()):
        return False
    ends = [n for n, column in heading.columns.items() if column in ("entry", "exit")]
    known = [n for n, text in cells.items() if None not in _meanings(text) and _meanings(text)]
    return all(n in known for n in ends if n in cells) and (len(known) > 0 or len(cells) > 1) and bool(ends or known)


def _around(grid: Grid, number: int, mapping: TableMap) -> list[Heading]:
    """The headings that this row could be part of, the deepest first."""
    numbers = [number]
    while len(numbers) < _DEEPEST and _subheads(grid, numbers[-1] + 1, _heading(grid, numbers, mapping)):
        numbers.append(numbers[-1] + 1)
    blocks = [numbers]
    while len(blocks[0]) < _DEEPEST and (above := blocks[0][0] - 1) in grid.rows and _groups(grid, above):
        blocks.insert(0, [above, *blocks[0]])
    return [_heading(grid, block, mapping) for block in (*blocks, [number])]


def find_heading(grid: Grid, mapping: TableMap) -> Heading | None:
    """The first that has an entry and an exit. Failing that it is the likeliest, for the designer to map."""
    numbers = [number for number in sorted(grid.rows)[:_TITLE_ROWS] if len(grid.rows[number]) > 1]
    for number in numbers:
        for heading in _around(grid, number, mapping):
            if heading.lists_routes:
                return heading
    wordy = [n for n in numbers if not any(re.search(r"\d", text) for text in grid.rows[n].values())] or numbers
    return _around(grid, max(wordy, key=lambda n: len(grid.rows[n])), mapping)[0] if wordy else None
