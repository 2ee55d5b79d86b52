"""The table that ties foreign bit names to the layout's."""

import re
from pathlib import Path

from designer.errors import InputError
from designer.interlocking.logic.equations import Expression, Not
from designer.interlocking.logic.microlok_words import NAME
from drawings.readers.tables.table import Layout, read_table

_HEADINGS = {
    **dict.fromkeys(("foreign", "microlok", "from", "theirs", "source"), "foreign"),
    **dict.fromkeys(("lineside", "layout", "to", "ours"), "lineside"),
}


def _column(heading: str) -> str:
    words = [word for word in re.findall(r"[a-z0-9]+", heading.lower()) if word not in ("name", "bit")]
    return _HEADINGS.get(" ".join(words), heading.lower())


def read_name_map(path: Path, notes: list[str]) -> dict[str, Expression]:
    """By foreign name: a name, its opposite, or a constant."""
    names: dict[str, Expression] = {}
    layout = Layout(_column, {"foreign", "lineside"})
    layout.has_totals = False  # A bit may be called TOTAL, and be tied to 1.
    for row in read_table(path, layout, notes):
        foreign, ours = (row.cells.get(column, "").upper() for column in ("foreign", "lineside"))
        if not (foreign and ours):
            notes.append(f"{path.name}: {row.place} does not have both names, and was left out.")
            continue
        plain = ours.removeprefix("~").strip()
        for name in (foreign, plain):
            if not NAME.fullmatch(name):
                raise InputError(f"'{name}' is not a bit's name; use letters, digits, _ and .", path, row.place)
        inverted = plain != ours
        target = (plain == "1") != inverted if plain in ("0", "1") else Not(plain) if inverted else plain
        if names.setdefault(foreign, target) != target:
            raise InputError(f"{foreign} already has another name", path, row.place)
    if not names:
        raise InputError("it has no row with both names", path)
    return names
