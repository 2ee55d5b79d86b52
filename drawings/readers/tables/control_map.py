"""The table that ties an existing control table's headings and names to ours."""

from pathlib import Path

from designer.correlation.existing.table import COLUMNS, IGNORE, MAP_KINDS, TableMap
from designer.errors import InputError
from drawings.readers.tables.control_headings import column_for
from drawings.readers.tables.map_file import read_map

_KINDS = {"heading": "column", "point": "points", "track": "section"} | {
    word: kind for kind in MAP_KINDS for word in (kind, f"{kind}s")
}


def _our_column(text: str) -> str:
    key = text.lower().replace(" ", "_")
    return key if key in (*COLUMNS, IGNORE) else column if (column := column_for(text)) in COLUMNS else ""


def _understood(stated: str, ours: str) -> tuple[str, str]:
    if stated and stated.lower() not in _KINDS:
        raise InputError(f"'{stated}' is not a kind; use {', '.join(MAP_KINDS)}")
    kind = _KINDS.get(stated.lower(), "column" if ours.lower() in (*COLUMNS, IGNORE) else "")
    if kind == "column" and not _our_column(ours):
        raise InputError(f"'{ours}' is not a column; use {', '.join(COLUMNS)} or {IGNORE}")
    if kind in ("sheet", "row") and ours.lower() != IGNORE:
        raise InputError(f"a {kind} can only be mapped to {IGNORE}")
    return kind, _our_column(ours) if kind in ("column", "sheet", "row") else ours


def read_control_map(path: Path, notes: list[str]) -> TableMap:
    return read_map(path, notes, _understood)
