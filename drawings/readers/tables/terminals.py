"""A terminal list, for the wire and null count."""

from pathlib import Path

from designer.errors import InputError
from designer.model.keywords import keyword
from designer.model.numbers import parse_number
from drawings.readers.tables.item_rows import MOST_FAULTS, raise_faults
from drawings.readers.tables.table import Layout, read_table


def read_terminals(path: Path, notes: list[str]) -> list[tuple[str, str, int]]:
    """Rack, terminal and how many wires it has. A null terminal has 0; a blank is an error, not a null."""
    found: dict[tuple[str, str], int] = {}
    faults = []
    for row in read_table(path, Layout(keyword, {"rack", "terminal", "wires"}), notes):
        try:
            if blank := [name for name in ("rack", "terminal", "wires") if name not in row.cells]:
                raise InputError(f"it has no {blank[0]}")
            key, cell = (" ".join(row.cells["rack"].split()), str(row.cells["terminal"])), row.cells["wires"]
            count = 0.0 if keyword(cell) == "null" else parse_number(cell)
            if not (0 <= count < 100 and count.is_integer()):
                raise InputError(f"'{cell}' is not a number of wires")
            if key in found:
                raise InputError(f"terminal {key[1]} of rack {key[0]} is listed twice")
            found[key] = int(count)
        except InputError as error:
            faults.append((row.place, error.cause))
            if len(faults) == MOST_FAULTS:
                break
    raise_faults(faults, path)
    if not found:
        raise InputError("it lists no terminals", path)
    return [(*key, count) for key, count in found.items()]
