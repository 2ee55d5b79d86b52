"""The `.lineside` file: versioned JSON with one element or item to a line, so that it diffs well."""

import codecs
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import msgspec
from msgspec import Raw
from msgspec.structs import replace

from designer.errors import InputError
from designer.model.assumed import gauge_and_cant
from designer.model.equipment import natural_order
from designer.model.project import Project
from designer.model.track import STANDARD_GAUGE
from designer.model.validation import validate
from designer.storage.files import explained, patiently, read_bytes, require_writable
from designer.storage.identity import Identity, inherited_identity

FORMAT = "lineside"
VERSION = 2
"""Version 2 added the identity, whether a job record has been begun, assumptions, the figures of waivers, what drawn
track was meant to be, notes and dimensions, the layers of underlays, line speeds and brake tables."""
SUFFIX = ".lineside"
LARGEST_PROJECT = 200_000_000
"""Bytes."""
MOST_OBJECTS = 3_000_000
_SCHEDULES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
_FIELDS, _ROWS = msgspec.json.Decoder(dict[str, Raw]), msgspec.json.Decoder(list[Raw])


def encode(project: Project, identity: str = "", has_record: bool = False, version: int = VERSION) -> bytes:
    items = tuple(sorted(project.items, key=lambda item: natural_order(item.id)))
    content = msgspec.json.encode(replace(project, items=items), order="deterministic")
    header = {"format": msgspec.json.encode(FORMAT), "version": msgspec.json.encode(version)}
    if identity:
        header["identity"] = msgspec.json.encode(identity)
    if has_record:
        header["has_record"] = b"true"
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
    identity: Identity = ""
    has_record: bool = False


class Label(msgspec.Struct):
    """What a project file says of its job."""

    identity: str = ""
    has_record: bool = False
    stored: bool = False
    """Whether the file holds the identity. For version 1 it is worked out."""


def _utf8(content: bytes) -> bytes:
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16").encode() if wide else content.removeprefix(codecs.BOM_UTF8)


def decode(content: bytes, file: Path | None = None) -> Project:
    if content.startswith(b"PK\x03\x04"):
        raise InputError("not a Lineside project. If it is a packed job, unpack it first", file)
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
        if stored.version == 1:
            project = _with_assumptions(project)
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


def _with_assumptions(project: Project) -> Project:
    """Version 1 did not say what its import had guessed. A track with no cant was given none, and usually no gauge."""
    files = [source.name for source in project.sources if not source.name.lower().endswith(_SCHEDULES)]
    flat = [track for track in project.tracks if not track.cant] if files else []
    standard = [track for track in flat if track.gauge == STANDARD_GAUGE]
    return replace(project, assumed=tuple(gauge_and_cant(", ".join(files), standard, flat)))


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


def label_of(content: bytes) -> Label:
    """It is blank if the file is too damaged to tell."""
    try:
        text = _utf8(content)
        label = msgspec.json.decode(text, type=Label)
        identity = label.identity or inherited_identity(msgspec.json.format(text, indent=-1))
        return Label(identity, label.has_record, bool(label.identity))
    except (ValueError, RecursionError):
        return Label()


def design_content(content: bytes) -> bytes:
    """What tells one design from another: the file as version 1 had it, which said nothing of the job or its record.

    Any other file is returned as it is.
    """
    with suppress(InputError):
        if label_of(content).stored:
            return encode(decode(content).without_assumptions, version=1)
    return content


def load(path: Path) -> Project:
    """The design alone, for work that neither saves it nor needs its job record. Other work opens a `ProjectFolder`."""
    return decode(read_bytes(path), path)


def saveable(project: Project, identity: str, path: Path, has_record: bool = False) -> bytes:
    """What to write at `path`. It is never a file that `load` would refuse, nor in place of one of a newer format."""
    content = encode(project, identity, has_record)
    decode(content, path)
    require_writable(path)
    if _version_on_disk(path) > VERSION:
        raise InputError("a newer Lineside saved this file, so it is left as it is; choose another name", path)
    return content


def _version_on_disk(path: Path) -> int:
    try:
        return int(msgspec.json.decode(_utf8(patiently(path.read_bytes)), type=_Header).version or 0)
    except (FileNotFoundError, ValueError, RecursionError):
        return 0
    except OSError as error:
        raise InputError(f"cannot be replaced, since it cannot be read: {explained(error)}", path) from error
