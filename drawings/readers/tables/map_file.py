"""A mapping file: a row for each of another office's words, with what kind of thing it is and our word for it."""

import re
from collections.abc import Callable
from pathlib import Path

from designer.correlation.existing.table import TableMap
from designer.errors import InputError
from drawings.readers.tables.table import Layout, read_table

MAP_HEADINGS = ("kind", "existing", "lineside")
_HEADINGS = {
    **dict.fromkeys(("kind", "type", "what"), "kind"),
    **dict.fromkeys(("existing", "foreign", "from", "theirs", "office"), "existing"),
    **dict.fromkeys(("lineside", "derived", "to", "ours"), "lineside"),
}


def _column(heading: str) -> str:
    words = [word for word in re.findall(r"[a-z0-9]+", heading.lower()) if word != "name"]
    return _HEADINGS.get(" ".join(words), heading.lower())


def read_map(path: Path, notes: list[str], understood: Callable[[str, str], tuple[str, str]]) -> TableMap:
    """`understood` gives a row's kind and our word from its cells for those, or raises InputError."""
    entries: dict[tuple[str, str], str] = {}
    targets: dict[tuple[str, str], str] = {}
    for row in read_table(path, Layout(_column, {"existing", "lineside"}), notes):
        stated, theirs, ours = (row.cells.get(column, "") for column in MAP_HEADINGS)
        if not (theirs and ours):
            notes.append(f"{path.name}: {row.place} does not have both names, and was left out.")
            continue
        try:
            kind, ours = understood(stated, ours)
        except InputError as error:
            raise InputError(error.cause, path, row.place) from error
        if targets.setdefault((kind, theirs.casefold()), ours) != ours:
            raise InputError(f"{theirs} already has another name", path, row.place)
        entries[kind, theirs] = ours
    return TableMap(entries)
