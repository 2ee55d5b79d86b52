"""The record of a correlation job on disk.

Each entry is a file of its own that is written once and never changed. So a kill loses nothing that was entered, and
two laptops merge by copying what the other lacks.
"""

import hashlib
import re
import uuid
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import datetime
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Annotated

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import replace

from designer.errors import InputError
from designer.storage.attachments import is_intact
from designer.storage.files import names_in, read_bytes, write_atomically
from designer.storage.identity import Identity, owns

VERSION = 2
"""Version 2 added the project's identity, and what each entry follows."""
_OWNER = "project"
"""The subject of entries about the record itself. One `claims` the entries of version 1 for its project, one says
which missing entries the job does `without`, one `withdraws` that once any of them has come back, and one `joins`
the entries of two copies that were merged."""


class Entry(Struct, frozen=True, forbid_unknown_fields=True):
    """What somebody said of `subject`, in place of the entries that it `replaces`. `basis` is what they were shown.

    It `follows` the entries that were then the newest, so that a copy that lacks any of them can be told.
    """

    version: int
    id: Annotated[str, Meta(pattern=r"^[0-9a-f]{32}$")]
    time: str
    subject: str
    values: dict[str, str]
    basis: str = ""
    files: tuple[Annotated[str, Meta(pattern=r"^[0-9a-f]{64}\.[a-z0-9]{1,8}$")], ...] = ()
    replaces: tuple[str, ...] = ()
    project: Identity = ""
    follows: tuple[str, ...] = ()

    @property
    def file_name(self) -> str:
        return f"{self.id}.json"

    @property
    def content(self) -> bytes:
        return msgspec.json.format(msgspec.json.encode(self)) + b"\n"

    def of(self, identity: str) -> "Entry":
        """The same words, as that project's."""
        return replace(self, version=VERSION, project=identity)


class ForeignRecordError(InputError):
    """The record beside a project, or a part of it, was made for another."""

    def __init__(self, folder: Path, foreign: int, total: int) -> None:
        self.fact = f"{foreign} of the {total} entries in this job record were made for another project"
        cure = "If it is the same job, adopt them with `lineside record PROJECT --adopt`. If not, use `--set-aside`"
        super().__init__(f"{self.fact}. {cure}", folder)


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


def is_entry(name: str) -> bool:
    """A copy that a file-sharing tool has renamed still counts; the hidden files that some systems add do not."""
    return name.lower().endswith(".json") and not name.startswith(".")


def entries_in(folder: Path) -> dict[Path, Entry]:
    """Whosever they are."""
    return {folder / name: _read(folder / name) for name in sorted(filter(is_entry, names_in(folder)))}


def first_entry(folder: Path) -> str:
    """The id of the earliest entry that was made in version 1, if there is one."""
    entries = entries_in(folder).values()
    claimed = _listed(entries, "claims")
    return min(((e.time, e.id) for e in entries if not e.project or e.id in claimed), default=("", ""))[1]


def _listed(entries: Iterable[Entry], heading: str) -> set[str]:
    return {name for entry in entries if entry.subject == _OWNER for name in entry.values.get(heading, "").split()}


def foreign_entries(entries: Collection[Entry], identity: str, upgraded: bool) -> list[Entry]:
    """Those of another project. A project that has been `upgraded` claimed every entry of version 1 that is its own."""
    ours, anyones = _listed((e for e in entries if e.project == identity), "claims"), _listed(entries, "claims")

    def is_ours(entry: Entry) -> bool:
        if entry.project or entry.id in ours:
            return entry.project in (identity, "")
        return owns(identity, "") and not upgraded and entry.id not in anyones

    return [entry for entry in entries if not is_ours(entry)]


def _require_alike(one: Entry, other: Entry, path: Path) -> None:
    if one.of("") != other.of(""):
        raise InputError("two copies of this entry of the job record differ, so one was altered; move that away", path)


class Journal:
    """The entries in `folder`, which must all be of the project with this identity. A `ProjectFolder` makes one.

    With no folder it is empty, and takes no entries. `watch` is called before and after anything is written, and raises
    if the job is no longer where it was.
    """

    def __init__(
        self,
        folder: Path | None = None,
        identity: str = "",
        watch: Callable[[], None] = lambda: None,
        upgraded: bool = False,
    ) -> None:
        self._folder, self.identity, self._watch = folder, identity, watch
        self.entries: dict[str, Entry] = {}
        self._by_subject: dict[str, list[Entry]] = {}
        found = entries_in(folder) if folder else {}
        if foreign := len(foreign_entries(found.values(), identity, upgraded)):
            raise ForeignRecordError(self.folder, foreign, len(found))
        for path, entry in found.items():
            _require_alike(entry, self.entries.get(entry.id, entry), path)
            self._keep(entry)

    @property
    def folder(self) -> Path:
        if self._folder is None:
            raise InputError("save the project first, since its job record is kept beside it")
        return self._folder

    def _keep(self, entry: Entry) -> None:
        if entry.id not in self.entries:
            self.entries[entry.id] = entry
            if entry.subject != _OWNER:
                self._by_subject.setdefault(entry.subject, []).append(entry)

    def _write(self, entry: Entry) -> None:
        entry = entry.of(self.identity)
        write_atomically(self.folder / entry.file_name, entry.content)
        self._keep(entry)

    def claim(self, names: Collection[str] | None = None) -> list[Entry]:
        """The entry, if one is wanted, that lists these as the project's own. By default, all those of version 1.

        Such entries follow nothing, so this is how a missing one is told. Every copy of the job makes the same one.
        """
        blank = {name for name, entry in self.entries.items() if not entry.project} if names is None else set(names)
        if not (unclaimed := sorted(blank - _listed(self.entries.values(), "claims"))):
            return []
        listing, time = " ".join(unclaimed), max(self.entries[name].time for name in unclaimed)
        name = hashlib.sha256(f"{self.identity} {listing}".encode()).hexdigest()[:32]
        return [Entry(VERSION, name, time, _OWNER, {"claims": listing}, project=self.identity)]

    def mark_owner(self, names: Collection[str] | None = None) -> None:
        """So that a record of version 1 can be told from another project's, without changing any of its entries."""
        for entry in self.claim(names):
            self._write(entry)

    def _followed(self) -> set[str]:
        return {name for entry in self.entries.values() for name in entry.follows}

    def _lacking(self) -> set[str]:
        known = self._followed() | _listed(self.entries.values(), "claims")
        return known - self.entries.keys() - _listed(self._givings_up(), "without")

    def shortfall(self) -> list[str]:
        """Says so, if the record has had entries that are not here."""
        lacking = len(self._lacking())
        return [f"Entries are missing from the job record: at least {lacking}. Merge from a whole copy."] * bool(
            lacking
        )

    def do_without_missing(self) -> None:
        self.add(_OWNER, {"without": " ".join(sorted(self._lacking()))})

    def done_without(self) -> list[str]:
        """The ids of the entries that say that the job does without others, which have not come back."""
        return sorted(entry.id for entry in self._givings_up() if _listed([entry], "without") - self.entries.keys())

    def _givings_up(self) -> list[Entry]:
        withdrawn = _listed(self.entries.values(), "withdraws")
        return [e for e in self.entries.values() if _listed([e], "without") and e.id not in withdrawn]

    def _note_returns(self) -> None:
        """So that an entry that has come back is missed if it is lost again."""
        if outdated := [e.id for e in self._givings_up() if not _listed([e], "without").isdisjoint(self.entries)]:
            self._append(_OWNER, {"withdraws": " ".join(sorted(outdated))})

    def damage(self) -> list[str]:
        """What is missing or changed, of the entries and of the photos and PDFs that they hold."""
        files = [(e.subject, name) for subject in self.subjects() for e in self.history(subject) for name in e.files]
        lost = dict.fromkeys(subject for subject, name in files if not is_intact(self.folder / name))
        return self.shortfall() + [f"A file of the job record's entry {each} is missing or damaged." for each in lost]

    def unsigned(self) -> "Journal":
        """The same record without its signatures, to read from."""
        copy = Journal(identity=self.identity)
        copy._folder = self._folder
        for entry in self.entries.values():
            if not entry.subject.startswith("sign/"):
                copy._keep(replace(entry, follows=()))
        return copy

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
        self._watch()
        self._note_returns()
        names = []
        for content, ending in files:
            suffix = ending.lower() if re.fullmatch(r"\.(?!json$)[a-z0-9]{1,8}", ending.lower()) else ".bin"
            names.append(hashlib.sha256(content).hexdigest() + suffix)
            if not is_intact(self.folder / names[-1]):
                write_atomically(self.folder / names[-1], content)
        filled = {name: value.strip() for name, value in values.items() if value.strip()}
        self._append(subject, filled, basis, tuple(names))
        self._watch()

    def _append(self, subject: str, values: dict[str, str], basis: str = "", files: tuple[str, ...] = ()) -> None:
        now, latest = datetime.now().astimezone().isoformat(), tuple(entry.id for entry in self._latest(subject))
        entry = Entry(VERSION, uuid.uuid4().hex, now, subject, values, basis, files, latest)
        self._write(replace(entry, follows=tuple(sorted(self.entries.keys() - self._followed()))))

    def merge(self, other: "Journal") -> list[str]:
        """Takes every entry and photo that is not here yet, and names the photos that neither has whole."""
        self._watch()
        for name in self.entries.keys() & other.entries.keys():
            _require_alike(self.entries[name], other.entries[name], self.folder / self.entries[name].file_name)
        lost = []
        for entry in (*other.claim(), *other.in_safe_order()):
            for name in (name for name in entry.files if not is_intact(self.folder / name)):
                if is_intact(other.folder / name):
                    write_atomically(self.folder / name, read_bytes(other.folder / name))
                else:
                    lost.append(name)
            if entry.id not in self.entries:
                self._write(entry)
        self._note_returns()
        self._join()
        self._watch()
        return lost

    def _join(self) -> None:
        """Follows the last entry of each copy, so that either is missed. Every copy makes the same one."""
        last = (self.entries[name] for name in self.entries.keys() - self._followed())
        claimed = _listed(self.entries.values(), "claims")
        tips = sorted(e.id for e in last if e.project and e.id not in claimed and not _listed([e], "claims"))
        if len(tips) > 1:
            listing, time = " ".join(tips), max(self.entries[name].time for name in tips)
            name = hashlib.sha256(f"joins {listing}".encode()).hexdigest()[:32]
            self._write(Entry(VERSION, name, time, _OWNER, {"joins": listing}, follows=tuple(tips)))

    def in_safe_order(self) -> list[Entry]:
        """Each before those that it replaces, so that a copy cut short never shows a withdrawn answer as current."""
        replaced_by: dict[str, list[str]] = {name: [] for name in self.entries}
        for entry in self.entries.values():
            for name in replaced_by.keys() & entry.replaces:
                replaced_by[name].append(entry.id)
        try:
            return [self.entries[name] for name in TopologicalSorter(replaced_by).static_order()]
        except CycleError as error:
            raise InputError("entries of this job record replace each other, so it was altered", self.folder) from error
