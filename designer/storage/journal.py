"""The record of a correlation job on disk.

Each entry is a file of its own that is written once and never changed. So a kill loses nothing that was entered, and
two laptops merge by copying what the other lacks.
"""

import hashlib
import re
import uuid
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Annotated

import msgspec
from msgspec import Meta, Struct

from designer.errors import InputError
from designer.storage.attachments import folder_of
from designer.storage.files import read_bytes, write_atomically

VERSION = 1


class Entry(Struct, frozen=True, forbid_unknown_fields=True):
    """What somebody said of `subject`, in place of the entries that it `replaces`. `basis` is what they were shown."""

    version: int
    id: Annotated[str, Meta(pattern=r"^[0-9a-f]{32}$")]
    time: str
    subject: str
    values: dict[str, str]
    basis: str = ""
    files: tuple[Annotated[str, Meta(pattern=r"^[0-9a-f]{64}\.[a-z0-9]{1,8}$")], ...] = ()
    replaces: tuple[str, ...] = ()


class _Versioned(Struct):
    version: int


def _read(path: Path) -> Entry:
    content = read_bytes(path)
    try:
        if msgspec.json.decode(content, type=_Versioned).version > VERSION:
            raise InputError("a newer Lineside wrote this entry of the job record. Upgrade Lineside to open it", path)
        return msgspec.json.decode(content, type=Entry)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(
            f"this entry of the job record is damaged ({error}); restore it or move it away", path
        ) from error


class Journal:
    """With no project file it is empty, and takes no entries."""

    def __init__(self, project_path: Path | None = None) -> None:
        self._folder = folder_of(project_path) / "job" if project_path else None
        self.entries: dict[str, Entry] = {}
        self._by_subject: dict[str, list[Entry]] = {}
        # A copy that a file-sharing tool has renamed still counts; the hidden files that some systems add do not.
        for path in self.folder.glob("[!.]*.json") if project_path else ():
            self._keep(_read(path))

    @property
    def folder(self) -> Path:
        if self._folder is None:
            raise InputError("save the project first, since its job record is kept beside it")
        return self._folder

    def _keep(self, entry: Entry) -> None:
        if entry.id not in self.entries:
            self.entries[entry.id] = entry
            self._by_subject.setdefault(entry.subject, []).append(entry)

    def _write(self, entry: Entry) -> None:
        write_atomically(self.folder / f"{entry.id}.json", msgspec.json.format(msgspec.json.encode(entry)) + b"\n")
        self._keep(entry)

    def subjects(self, prefix: str = "") -> list[str]:
        return sorted(subject for subject in self._by_subject if subject.startswith(prefix))

    def history(self, subject: str) -> list[Entry]:
        return sorted(self._by_subject.get(subject, []), key=lambda entry: (entry.time, entry.id))

    def _latest(self, subject: str) -> list[Entry]:
        history = self.history(subject)
        replaced = {name for entry in history for name in entry.replaces}
        return [entry for entry in history if entry.id not in replaced]

    def current(self, subject: str) -> list[Entry]:
        """More than one is a conflict: they were made apart, and say different things. Clocks never decide it."""
        return list({(str(sorted(e.values.items())), e.basis): e for e in self._latest(subject)}.values())

    def values(self, subject: str) -> dict[str, str]:
        """Nothing while it is in conflict."""
        entries = self.current(subject)
        return dict(entries[0].values) if len(entries) == 1 else {}

    def photos(self, subject: str) -> list[Path]:
        return [self.folder / name for name in dict.fromkeys(n for e in self.history(subject) for n in e.files)]

    def add(
        self, subject: str, values: Mapping[str, str], basis: str = "", files: Sequence[tuple[bytes, str]] = ()
    ) -> None:
        """It is on disk when this returns. Each of `files` is content and a suffix."""
        names = []
        for content, ending in files:
            suffix = ending.lower() if re.fullmatch(r"\.(?!json$)[a-z0-9]{1,8}", ending.lower()) else ".bin"
            names.append(hashlib.sha256(content).hexdigest() + suffix)
            write_atomically(self.folder / names[-1], content)
        filled = {name: value.strip() for name, value in values.items() if value.strip()}
        now, latest = datetime.now().astimezone().isoformat(), tuple(entry.id for entry in self._latest(subject))
        self._write(Entry(VERSION, uuid.uuid4().hex, now, subject, filled, basis, tuple(names), latest))

    def merge(self, other: "Journal") -> list[str]:
        """Takes every entry and photo that is not here yet, and names the photos that the other has lost."""
        lost, replaced = [], {name for entry in other.entries.values() for name in entry.replaces}
        # What was replaced goes last, so that a merge cut short never shows a withdrawn answer as the only one.
        for entry in sorted(other.entries.values(), key=lambda entry: entry.id in replaced):
            for name in (name for name in entry.files if not (self.folder / name).exists()):
                if (other.folder / name).is_file():
                    write_atomically(self.folder / name, read_bytes(other.folder / name))
                else:
                    lost.append(name)
            if entry.id not in self.entries:
                self._write(entry)
        return lost
