"""What was decided about a comparison, kept in a file that is tied to the content of both sides."""

import hashlib
from functools import lru_cache
from pathlib import Path

import msgspec
from msgspec import Struct, field
from msgspec.structs import replace

from designer.cancellation import cancellable
from designer.correlation.changes import Point
from designer.errors import InputError
from designer.storage.files import digest, is_there, read_bytes, write_atomically
from designer.storage.project_file import design_content
from designer.storage.user_data import data_folder
from drawings.comparing.files import Picked

FORMAT = "lineside-comparison"
VERSION = 1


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


@lru_cache(4096)
def _digest(path: Path, *_: int) -> str | None:
    """A folder is checked at every turn of the page, so a file is read again only if it has been touched."""
    return digest(path)


def _listed(folder: Path) -> bytes:
    """Each file's hash and name. One that cannot be read stops nothing."""
    from drawings.comparing.books.leaves import Book, files_in

    lines = []
    for name in cancellable(list(files_in(Book(folder)))):
        path = folder / name
        try:
            seen = path.stat()
            content = _digest(path, seen.st_size, seen.st_mtime_ns, seen.st_ctime_ns)
        except (InputError, OSError):
            content = None
        lines.append(f"{content}  {name}\n")
    return "".join(sorted(lines)).encode(errors="replace")


def hashes_of(path: Path) -> tuple[str, str]:
    """Of a file or a folder: the SHA-256 that is printed, and the one to which decisions are tied.

    Decisions on a project outlast an upgrade of its file, and the start of its job record.
    """
    content = _listed(path) if path.is_dir() else read_bytes(path)
    return hashlib.sha256(content).hexdigest(), hashlib.sha256(design_content(content)).hexdigest()


class Sidecar:
    """It lies beside the new file or folder, or in the user's data folder if it cannot be written there."""

    def __init__(self, old: Path, new: Path) -> None:
        (old_file, first), (new_file, second) = hashes_of(old), hashes_of(new)
        self.file_hashes, self.hashes = [old_file, new_file], (first, second)
        new = new.resolve() if new.is_dir() else new
        name = f"{new.stem[:100]}.{first[:8]}-{second[:8]}.decisions.json"
        self._beside, self._spare = new.parent / name, data_folder() / "comparisons" / name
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
