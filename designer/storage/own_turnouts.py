"""The turnout sizes that a user has added to the catalogue."""

import json
import tomllib
from pathlib import Path

import msgspec

from designer.errors import InputError
from designer.model.turnout_sizes import NOMINAL, TurnoutSize
from designer.storage.files import is_there, read_bytes, write_atomically
from designer.storage.user_data import data_folder


def own_sizes(path: Path) -> dict[str, TurnoutSize]:
    """From a file laid out like the catalogue, if there is one."""
    if not is_there(path) or (path.is_file() and not path.stat().st_size):
        return {}
    try:
        return msgspec.convert(tomllib.loads(read_bytes(path).decode("utf-8-sig")), dict[str, TurnoutSize])
    except (ValueError, msgspec.ValidationError) as error:
        raise InputError(f"it is not a list of turnout sizes: {error}", path) from error


def add_own_size(path: Path, name: str, size: TurnoutSize) -> None:
    if not name or name in NOMINAL:
        raise InputError("give the size a name of its own")
    sizes = own_sizes(path) | {name: size}
    entries = (
        f"[{json.dumps(n, ensure_ascii=False)}]\nradius = {s.radius}\nrate = {s.rate}\n" for n, s in sizes.items()
    )
    write_atomically(path, "\n".join(entries).encode())


def users_file() -> Path:
    return data_folder() / "turnouts.toml"


def users_sizes() -> dict[str, TurnoutSize]:
    return own_sizes(users_file())
