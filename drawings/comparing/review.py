"""A comparison with what was decided on each change, kept in a file that is tied to both files' content."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

import msgspec
from msgspec import Struct, field
from msgspec.structs import replace

from designer.correlation.changes import Change, Comparison, Point
from designer.errors import InputError
from designer.storage.files import is_there, read_bytes, write_atomically
from designer.storage.project_file import design_content
from designer.storage.user_data import data_folder
from drawings.comparing.files import Picked, compare_files

FORMAT = "lineside-comparison"
VERSION = 1
DECISIONS = ("New is right", "Old is right", "Check on site", "Not a real change")


class Decision(Struct, frozen=True, forbid_unknown_fields=True):
    decision: str = ""
    note: str = ""

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.decision or "Undecided" * bool(self.note), self.note)))


class _Header(Struct, frozen=True):
    format: str
    version: int


class _Record(_Header, frozen=True, forbid_unknown_fields=True):
    old_sha256: str
    new_sha256: str
    picked: dict[int, list[tuple[Point, Point]]] = field(default_factory=dict)
    decisions: dict[str, Decision] = field(default_factory=dict)


@dataclass(frozen=True)
class Entry:
    """A change, numbered from 1 through all sheets. `sheet` is its sheet's index, and `key` finds its decision."""

    number: int
    sheet: int
    page: int
    change: Change
    key: str


def _hash(content: bytes) -> str:
    """Decisions on a project outlast an upgrade of its file, and the start of its job record."""
    return hashlib.sha256(design_content(content)).hexdigest()


class Sidecar:
    """It lies beside the new file, or in the user's data folder if it cannot be written there."""

    def __init__(self, old: Path, new: Path) -> None:
        contents = read_bytes(old), read_bytes(new)
        self.file_hashes = [hashlib.sha256(content).hexdigest() for content in contents]
        self.hashes = first, second = _hash(contents[0]), _hash(contents[1])
        name = f"{new.stem[:100]}.{first[:8]}-{second[:8]}.decisions.json"
        self._beside, self._spare = new.with_name(name), data_folder() / "comparisons" / name
        self.path = self._spare if is_there(self._spare) else self._beside
        self.record = self._read()

    def _read(self) -> _Record:
        """The spare's decisions are the later, but others may since have been made beside the file."""
        beside, spare = self._read_file(self._beside), self._read_file(self._spare)
        return replace(spare, picked=beside.picked | spare.picked, decisions=beside.decisions | spare.decisions)

    def _read_file(self, path: Path) -> _Record:
        if not is_there(path):
            return _Record(FORMAT, VERSION, *self.hashes)
        content = read_bytes(path)
        try:
            if msgspec.json.decode(content, type=_Header).version > VERSION:
                raise InputError("a newer Lineside saved these decisions. Upgrade Lineside to read them", path)
            record = msgspec.json.decode(content, type=_Record)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            raise InputError(f"the decisions are damaged ({error}). Restore or move this file", path) from error
        if (record.format, record.old_sha256, record.new_sha256) != (FORMAT, *self.hashes):
            raise InputError("these decisions are about other files. Move this file away", path)
        return record

    def save(self, picked: Picked, decisions: dict[str, Decision]) -> None:
        """Adds these to what is on disk now, which another window may have changed."""
        record = self._read()
        points = {page: list(pairs) for page, pairs in picked.items()}
        record = replace(record, picked=record.picked | points, decisions=record.decisions | decisions)
        content = msgspec.json.format(msgspec.json.encode(record)) + b"\n"
        try:
            write_atomically(self.path, content)
        except InputError:
            write_atomically(self._spare, content)
            self.path = self._spare
        self.record = record


class Review:
    """Making one compares the files, and writes nothing. Points that were picked before are used again."""

    def __init__(self, old: Path, new: Path, picked: Picked | None = None) -> None:
        self.old, self.new, self.sidecar = old, new, Sidecar(old, new)
        self.picked: Picked = {**self.sidecar.record.picked, **(picked or {})}
        self.comparison: Comparison = compare_files(old, new, self.picked)
        self.entries: list[Entry] = []
        keys: set[str] = set()
        for index, sheet in enumerate(self.comparison.sheets):
            page = sheet.new_page or sheet.old_page or 1
            for change in sheet.changes:
                place = f"{change.at[0]:.3f}, {change.at[1]:.3f}"
                key = f"page {page}: {change.kind} at {place}: {change.filed_as or change.label}"
                while key in keys:
                    key += " (another)"
                keys.add(key)
                self.entries.append(Entry(len(self.entries) + 1, index, page, change, key))

    @property
    def notes(self) -> list[str]:
        keys = {entry.key for entry in self.entries}
        lost = sum(key not in keys and bool(str(made)) for key, made in self.sidecar.record.decisions.items())
        unmatched = f"Saved decisions that match no change found now: {lost}. They stay in {self.sidecar.path.name}."
        return [*self.comparison.notes, *[unmatched] * bool(lost)]

    def decision(self, entry: Entry) -> Decision:
        return self.sidecar.record.decisions.get(entry.key, Decision())

    def decide(self, entry: Entry, decision: Decision) -> None:
        """It is on disk when this returns."""
        self.sidecar.save(self.picked, {entry.key: decision})

    def require_unchanged(self) -> None:
        for path, known in zip((self.old, self.new), self.sidecar.hashes, strict=True):
            if _hash(read_bytes(path)) != known:
                raise InputError("it has changed since it was compared. Compare the files again", path)

    def for_job(self) -> list[tuple[str, str]]:
        """Each change's description, with its decision or an empty text."""
        rows = []
        for entry in self.entries:
            change, made = entry.change, self.decision(entry)
            parts = [f"{self.old.name} against {self.new.name}, change {entry.number} ({change.kind}): {change.label}"]
            parts += [f"{side}: {text}" for side, text in (("old", change.old), ("new", change.new)) if text]
            parts += [f"note: {made.note}"] if made.note and not made.decision else []
            rows.append(("; ".join(parts), str(made) if made.decision else ""))
        return rows
