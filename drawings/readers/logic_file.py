"""A file of logic, with its table of names."""

from pathlib import Path

from designer.errors import InputError
from designer.interlocking.logic.equations import Logic
from designer.interlocking.logic.microlok_reader import read_logic
from designer.storage.files import read_bytes
from designer.substitution.renaming import renamed
from drawings.readers.tables.name_map import read_name_map
from drawings.readers.text import decode_text


def with_names_from(logic: Logic, title: str, names: Path, notes: list[str]) -> Logic:
    """`title` says which logic it is."""
    table = read_name_map(names, notes)
    if unused := sorted(table.keys() - {*logic.inputs, *logic.outputs, *logic.equations}):
        notes.append(f"{names.name} names bits that {title} does not have: {', '.join(unused)}.")
    try:
        return renamed(logic, table)
    except InputError as error:
        raise InputError(error.cause, names) from error


def read_logic_file(path: Path, names: Path | None, notes: list[str]) -> Logic:
    found = read_logic(decode_text(read_bytes(path), path, notes), path, notes)
    return with_names_from(found, path.name, names, notes) if names else found
