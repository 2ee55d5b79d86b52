"""The table that ties an existing control table's headings and names to ours."""

import re
from pathlib import Path

from designer.correlation.existing.table import COLUMNS, IGNORE, MAP_KINDS, TableMap
from designer.errors import InputError
from drawings.readers.tables.control_headings import column_for
from drawings.readers.tables.table import read_table

MAP_HEADINGS = ("kind", "existing", "lineside")
_HEADINGS = {
    **dict.fromkeys(("kind", "type", "what"), "kind"),
    **dict.fromkeys(("existing", "foreign", "from", "theirs", "office"), "existing"),
    **dict.fromkeys(("lineside", "derived", "to", "ours"), "lineside"),
}
_KINDS = {"heading": "column", "point": "points", "track": "section"} | {
    word: kind for kind in MAP_KINDS for word in (kind, f"{kind}s")
}


def _column(heading: str) -> str:
    words = [word for word in re.findall(r"[a-z0-9]+", heading.lower()) if word != "name"]
    return _HEADINGS.get(" ".join(words), heading.lower())


def _our_column(text: str) -> str:
    key = text.lower().replace(" ", "_")
    return key if key in (*COLUMNS, IGNORE) else column if (column := column_for(text)) in COLUMNS else ""


def read_control_map(path: Path, notes: list[str]) -> TableMap:
    entries: dict[tuple[str, str], str] = {}
    targets: dict[tuple[str, str], str] = {}
    for row in read_table(path, _column, {"existing", "lineside"}, notes):
        stated, theirs, ours = (row.cells.get(column, "") for column in MAP_HEADINGS)
        if not (theirs and ours):
            notes.append(f"{path.name}: {row.place} does not have both names, and was left out.")
            continue
        if stated and stated.lower() not in _KINDS:
            raise InputError(f"'{stated}' is not a kind; use {', '.join(MAP_KINDS)}", path, row.place)
        kind = _KINDS.get(stated.lower(), "column" if ours.lower() in (*COLUMNS, IGNORE) else "")
        if kind == "column" and not _our_column(ours):
            raise InputError(f"'{ours}' is not a column; use {', '.join(COLUMNS)} or {IGNORE}", path, row.place)
        if kind in ("sheet", "row") and ours.lower() != IGNORE:
            raise InputError(f"a {kind} can only be mapped to {IGNORE}", path, row.place)
        ours = _our_column(ours) if kind in ("column", "sheet", "row") else ours
        if targets.setdefault((kind, theirs.casefold()), ours) != ours:
            raise InputError(f"{theirs} already has another name", path, row.place)
        entries[kind, theirs] = ours
    return TableMap(entries)
