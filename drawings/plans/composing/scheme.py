"""The colours of new and removed work, and what tells them apart without colour. An office may replace the table."""

import tomllib
from functools import lru_cache
from typing import Annotated

import msgspec
from msgspec import Meta

import resources
from designer.errors import InputError
from designer.storage.files import is_there, read_bytes
from designer.storage.user_data import data_folder

_OWN_FILE = "colours.toml"
TITLES = {
    "new": "New",
    "removed": "Removed",
    "changed": "Changed or moved",
    "doubtful": "Doubtful",
    "unread": "Not compared",
}


class Style(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    colour: Annotated[str, Meta(pattern="^#[0-9a-fA-F]{6}$")]
    colour_name: Annotated[str, Meta(min_length=1, max_length=20)]
    letter: Annotated[str, Meta(pattern="^[A-Za-z?!+*=-]{1,2}$")]
    dashed: bool = False
    hatched: bool = False

    def __post_init__(self) -> None:
        if min(self.rgb) > 220:
            raise ValueError(f"{self.colour} is too pale to see on paper")

    @property
    def rgb(self) -> tuple[int, int, int]:
        red, green, blue = bytes.fromhex(self.colour[1:7])
        return red, green, blue

    @property
    def words(self) -> str:
        return ", ".join([self.colour_name, *["dashed"] * self.dashed, *["hatched"] * self.hatched])


class Scheme(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    new: Style
    removed: Style
    changed: Style
    doubtful: Style
    unread: Style

    def __post_init__(self) -> None:
        if len({getattr(self, kind).letter.upper() for kind in TITLES}) < len(TITLES):
            raise ValueError("no two kinds may share a letter")
        if self.new.dashed == self.removed.dashed:
            raise ValueError("of new and removed, one must be dashed and the other not, for a black and white print")

    def of(self, kind: str) -> Style:
        """For a kind of change, or for what was not compared."""
        styles = {"added": self.new, "removed": self.removed, "doubtful": self.doubtful, "not compared": self.unread}
        return styles.get(kind, self.changed)

    @property
    def key(self) -> list[tuple[str, Style]]:
        return [(title, getattr(self, kind)) for kind, title in TITLES.items()]


def scheme() -> Scheme:
    """The bundled one, with each kind that the office's own file gives in its place."""
    path = data_folder() / _OWN_FILE
    try:
        return _read(read_bytes(path) if is_there(path) else b"")
    except ValueError as error:
        raise InputError(f"it is not a colour scheme: {error}", path) from error


@lru_cache(2)
def _read(content: bytes) -> Scheme:
    encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    return msgspec.convert(resources.table("colours") | tomllib.loads(content.decode(encoding, "replace")), Scheme)
