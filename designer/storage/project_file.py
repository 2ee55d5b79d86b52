"""The `.lineside` file: versioned JSON with one element or item to a line, so that it diffs well."""

import codecs
from collections.abc import Mapping
from pathlib import Path

import msgspec
from msgspec import Raw
from msgspec.structs import replace

from designer.errors import InputError
from designer.model.equipment import natural_order
from designer.model.project import Project, validate
from designer.storage.files import read_bytes, write_atomically

FORMAT = "lineside"
VERSION = 1
SUFFIX = ".lineside"
LARGEST_PROJECT = 200_000_000
"""Bytes."""
MOST_OBJECTS = 3_000_000
_FIELDS, _ROWS = msgspec.json.Decoder(dict[str, Raw]), msgspec.json.Decoder(list[Raw])


def encode(project: Project) -> bytes:
    items = tuple(sorted(project.items, key=lambda item: natural_order(item.id)))
    content = msgspec.json.encode(replace(project, items=items), order="deterministic")
    header = {"format": msgspec.json.encode(FORMAT), "version": msgspec.json.encode(VERSION)}
    return _spread(header | _FIELDS.decode(content), b"") + b"\n"


def _spread(fields: Mapping[str, bytes | Raw], indent: bytes) -> bytes:
    """An object with a line for each key, and for each object in a list. Tracks are spread in their turn."""
    inner, deeper, lines = indent + b"  ", indent + b"    ", []
    for key, value in fields.items():
        if not bytes(value).startswith(b"[{"):
            text = msgspec.json.format(value, indent=0)
        elif key == "tracks":
            text = _listed([_spread(_FIELDS.decode(row), deeper) for row in _ROWS.decode(value)], inner)
        else:
            text = _listed([msgspec.json.format(row, indent=0) for row in _ROWS.decode(value)], inner)
        lines.append(b'%s"%s": %s' % (inner, key.encode(), text))
    return b"{\n%s\n%s}" % (b",\n".join(lines), indent)


def _listed(rows: list[bytes], indent: bytes) -> bytes:
    return b"[\n%s  %s\n%s]" % (indent, (b",\n  " + indent).join(rows), indent)


class _Header(msgspec.Struct):
    format: str = ""
    version: int | str | float | None = None


class _Stored(Project, frozen=True):
    format: str = ""
    version: int = 0


def _utf8(content: bytes) -> bytes:
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16").encode() if wide else content.removeprefix(codecs.BOM_UTF8)


def decode(content: bytes, file: Path | None = None) -> Project:
    if len(content) > LARGEST_PROJECT:
        raise InputError(f"the project is larger than {LARGEST_PROJECT // 1_000_000} MB", file)
    try:
        content = _utf8(content)
        _check_version(content)
        # Each is a small object. Decoded, they take many times the room.
        if content.count(b"{") > MOST_OBJECTS:
            raise InputError(f"the project has more than {MOST_OBJECTS:,} items, elements and other entries")
        stored = msgspec.json.decode(content, type=_Stored)
        project = Project(**{name: getattr(stored, name) for name in Project.__struct_fields__})
        validate(project)
    except msgspec.ValidationError as error:
        raise InputError(f"the project is damaged: {str(error)[:500]}", file) from error
    except msgspec.DecodeError as error:
        cause, _, byte = str(error).removeprefix("JSON is malformed: ").removesuffix(")").partition(" (byte ")
        line = content.count(b"\n", 0, int(byte) if byte.isdigit() else None) + 1
        raise InputError(f"not a Lineside project, or a damaged one ({cause.lower()})", file, f"line {line}") from error
    except UnicodeError as error:
        raise InputError("not a Lineside project: it is not JSON in UTF-8", file) from error
    except RecursionError as error:
        raise InputError("not a Lineside project: its JSON nests far too deep", file) from error
    except InputError as error:
        raise InputError(error.cause, file, error.place) from error
    return project


def _check_version(content: bytes) -> None:
    try:
        header = msgspec.json.decode(content, type=_Header)
    except msgspec.ValidationError:
        header = _Header()
    if header.format != FORMAT:
        raise InputError("not a Lineside project")
    if not isinstance(header.version, int) or header.version < 1:
        raise InputError("the format version is missing or damaged")
    if header.version > VERSION:
        raise InputError(
            f"a newer Lineside saved this (format version {header.version}; this one reads up to {VERSION}). "
            "Upgrade Lineside to open it. The file is unchanged"
        )


def load(path: Path) -> Project:
    return decode(read_bytes(path), path)


def save(project: Project, path: Path) -> None:
    """Never writes a file that `load` would refuse, nor replaces one of a newer format."""
    content = encode(project)
    decode(content, path)
    if _version_on_disk(path) > VERSION:
        raise InputError("a newer Lineside saved this file, so it is left as it is; choose another name", path)
    write_atomically(path, content)


def _version_on_disk(path: Path) -> int:
    try:
        return int(msgspec.json.decode(_utf8(read_bytes(path)), type=_Header).version or 0)
    except (InputError, ValueError, msgspec.DecodeError, RecursionError):
        return 0
