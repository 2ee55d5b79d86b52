"""A list of the files that Lineside put in a folder, with their hashes. It is how Lineside shows that it wrote one."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from designer.errors import InputError
from designer.storage.files import digest, is_there, names_in, read_bytes
from designer.storage.journal import is_entry
from designer.storage.paths import RECORD, folder_of
from designer.storage.project_file import SUFFIX

HEADING = ["file", "revision", "sha256"]
_MOST_NAMED = 8


def register_rows(path: Path) -> list[list[str]]:
    """It is empty unless the file is a register, to which nobody has added anything."""
    if not is_there(path) or not path.is_file() or not path.stat().st_size:
        return []
    try:
        heading, *rows = csv.reader(io.StringIO(read_bytes(path).decode("utf-8-sig"), newline=""))
    except (ValueError, csv.Error):
        return []
    whole = heading == HEADING and all(len(row) == len(HEADING) and len(row[-1]) == 64 for row in rows)
    return rows if whole else []


def unchanged(folder: Path, rows: list[list[str]]) -> set[str]:
    """The registered files that are still in the folder, just as they were written."""

    def as_written(path: Path, written: str) -> bool:
        inside = folder.resolve() in path.resolve().parents and not path.is_symlink()
        return inside and path.is_file() and digest(path) == written

    return {name for name, _, written in rows if "\0" not in name and as_written(folder / name, written)}


def has_record(path: Path) -> bool:
    """Whether it is a project that somebody has since begun a job on."""
    return path.suffix == SUFFIX and any(map(is_entry, names_in(folder_of(path) / RECORD)))


def require_free(folder: Path, names: Iterable[str], ours: set[str]) -> None:
    """Refuses to go on if writing these names would replace anything but `ours`."""
    taken = [name for name in names if name not in ours and (is_there(folder / name) or has_record(folder / name))]
    if taken:
        more = f" and {len(taken) - _MOST_NAMED} more" if len(taken) > _MOST_NAMED else ""
        raise InputError(
            "nothing was written. It would replace files that Lineside did not write, or that have been changed or "
            f"worked on since: {', '.join(sorted(taken)[:_MOST_NAMED])}{more}. Move them, or choose another folder",
            folder,
        )
