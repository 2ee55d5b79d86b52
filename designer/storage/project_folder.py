"""A project on disk, with the folder beside it. The window, the commands and the API all save through this."""

import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from designer.errors import InputError
from designer.model.project import Project
from designer.storage import project_file
from designer.storage.attachments import Attachments, is_intact, read_attached
from designer.storage.files import digest, is_there, names_in, read_bytes, write_atomically
from designer.storage.identity import inherited_identity, is_inherited, new_identity
from designer.storage.job_copy import JobCopy, write_job
from designer.storage.journal import Entry, Journal, entries_in, first_entry, foreign_entries, is_entry
from designer.storage.paths import RECORD, aside, folder_of, home_of
from designer.storage.turns import turn_at


class UnreadableJobError(InputError):
    """Part of a job cannot be read, so no copy of it would be whole. The design alone can still be saved."""


class MissingRecordError(InputError):
    """The project says that a job record was begun, and there is none beside it."""

    FACT = "the project has a job record, but it is not here. Copy this folder from where the project came from"

    def __init__(self, folder: Path) -> None:
        super().__init__(f"{self.FACT}, or do without it with `lineside record PROJECT --start-afresh`", folder)


@contextmanager
def _needed_for_a_copy() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise UnreadableJobError(error.cause, error.file, error.place) from error


def _read_for_a_copy(path: Path) -> bytes:
    with _needed_for_a_copy():
        return read_attached(path)


class ProjectFolder:
    """`project` is as it was last opened or saved. Until it is first saved it has no `path`, and no job record.

    Each method that writes returns notes, which the user must be shown.
    """

    def __init__(self, project: Project, identity: str = "") -> None:
        self.project, self.identity = project, identity or new_identity()
        self.path: Path | None = None
        self.attachments = Attachments()
        self._digest: str | None = None
        """Of the project file, as it was last read or written here."""
        self._marked = False
        """Whether the project file says that it has a job record."""
        self._upgraded = False
        """Whether the project file holds its identity. Then some entry of its record does too, if it has any."""
        self._seen: set[str] = set()
        """The job's files that are known to have been in the folder, so that their loss is never taken for none."""

    @classmethod
    def open(cls, path: Path) -> "ProjectFolder":
        content = read_bytes(path)
        project, label = project_file.decode(content, path), project_file.label_of(content)
        opened = cls(project, label.identity)
        if not label.stored:
            # Two jobs of version 1 may have the very same design. Their records tell them apart.
            with suppress(InputError):  # Whatever needs the record reads it again, and then says why it cannot.
                if first := first_entry(folder_of(path.absolute()) / RECORD):
                    opened.identity = inherited_identity(f"{label.identity} {first}".encode())
        opened._marked, opened._upgraded = label.has_record, label.stored
        opened._settle(path, hashlib.sha256(content).hexdigest())
        return opened

    @property
    def known_digest(self) -> str:
        """Of the project file, as it was last read or written here. It is blank if the file may have changed since."""
        return self._digest or ""

    def return_to(self, origin: Path | None, known_digest: str) -> None:
        """For an autosaved copy: it becomes unsaved work on the project that it came from, as that was then."""
        for underlay in self.project.underlays:
            with suppress(InputError):  # Then it was never autosaved, and is looked for at the origin.
                self.attachments.read(underlay.file)
        self.path, self._seen, self._digest = None, set(), None
        if origin:
            self._settle(origin, known_digest or None)
            with suppress(InputError):
                self._upgraded = project_file.label_of(read_bytes(origin)).stored
                if self._replaced_on_disk():
                    self._seen = set()

    def _settle(self, path: Path, file_digest: str | None) -> None:
        self.path, self._digest, self._seen = path.absolute(), file_digest, set()
        self._folder = folder_of(self.path)
        self.attachments.folders.insert(0, self._folder)
        with suppress(InputError):  # Whatever needs the folder reads it again, and then says why it cannot.
            self._seen = self._listing()

    def _listing(self) -> set[str]:
        """The files that are named by Lineside, by their paths within the folder."""
        record = {f"{RECORD}/{name}" for name in names_in(self._folder / RECORD) if is_entry(name) or _is_hash(name)}
        return record | set(filter(_is_hash, names_in(self._folder)))

    @property
    def had_record(self) -> bool:
        return self._marked or _any_entry(self._seen)

    def changed_on_disk(self) -> bool:
        """Whether something else has written the project file."""
        return self.path is not None and digest(self.path) not in (self._digest, None)

    def _replaced_on_disk(self) -> bool:
        """Whether another project now has its name."""
        if self.path is None or not self.changed_on_disk() or not self.path.stat().st_size:
            return False
        return project_file.label_of(read_bytes(self.path)).identity not in (self.identity, "")

    def _require_in_place(self) -> None:
        """Raises unless the job is still where it was, with every entry that it was seen to have."""
        assert self.path
        if self._replaced_on_disk():
            raise InputError("another project has taken this name since it was opened", self.path)
        listing = self._listing()
        if not is_there(self.path) and not is_there(self._folder):
            raise InputError("it can no longer be reached, nor can any job record beside it", self.path)
        if gone := [name for name in self._seen - listing if name.startswith(RECORD)]:
            cause = f"files of the job record have gone since it was opened: {len(gone)}"
            raise InputError(f"{cause}. Put them back, or open the project again to do without", self._folder / RECORD)
        if self._marked and not _any_entry(listing):
            raise MissingRecordError(self._folder)
        self._seen |= listing

    def _watch(self) -> None:
        """Around each write to the record. After the first, the project file is made to say that it has one."""
        self._require_in_place()
        if self.had_record and not self._marked:
            with suppress(InputError):  # It is read-only, or has changed on disk. The next save will say so.
                self._claim_record()
                self._mark(True)

    def _claim_record(self) -> None:
        """Before a project of version 1 is upgraded, its record is given the same identity."""
        if not self._upgraded and is_inherited(self.identity):
            Journal(self._folder / RECORD, self.identity).mark_owner()

    def _mark(self, has_record: bool) -> None:
        """Saves the project again as it was, so that unsaved work in a window stays unsaved."""
        assert self.path
        content = read_bytes(self.path)
        if hashlib.sha256(content).hexdigest() != self._digest:
            raise InputError("it has changed on disk since it was read, so it is left as it is", self.path)
        self._write(project_file.saveable(project_file.decode(content), self.identity, self.path, has_record))
        self._marked = has_record

    def _write(self, content: bytes) -> None:
        assert self.path
        write_atomically(self.path, content)
        self._digest, self._upgraded = hashlib.sha256(content).hexdigest(), True

    def journal(self) -> Journal:
        """The job record as it is on disk now."""
        if self.path is None:
            return Journal(identity=self.identity)
        self._require_in_place()
        return Journal(self._folder / RECORD, self.identity, self._watch, self._upgraded)

    # Saving.

    def save(self, project: Project, overwrite: bool = False) -> list[str]:
        """Where it is. Trouble with the job record never stops the design from being saved, but is told."""
        assert self.path
        if not overwrite:
            self._require_unchanged()
        if self._replaced_on_disk() and _any_entry(self._listing() - self._seen):
            lost = ["This project's own job record is no longer beside it."] if self.had_record else []
            return lost + self.save_design_as(self.path, project)
        with suppress(InputError):  # It is told below.
            self._require_in_place()  # Somebody else may have begun the record.
        content, notes = project_file.saveable(project, self.identity, self.path, self.had_record), []
        with suppress(InputError):
            self._claim_record()
        for underlay in project.underlays:
            if not is_intact(self._folder / underlay.file):
                try:
                    attached = self.attachments.read(underlay.file)
                except InputError:
                    notes.append(f"The underlay {underlay.name} is missing.")
                else:
                    write_atomically(self._folder / underlay.file, attached)
        with turn_at(self.path):
            if not overwrite:
                self._require_unchanged()  # Again, since all that took time.
            self._write(content)
        self.project, self._marked = project, self.had_record
        try:
            self.journal()
        except InputError as error:
            notes.append(f"The design is saved, but its job record is not in order. {error}.")
        return notes

    def _has(self, name: str) -> bool:
        return os.path.lexists(self._folder / name)

    def is_at(self, path: Path) -> bool:
        """Whether that is where it is already, by whatever name."""
        if self.path is None:
            return False
        ours, theirs = home_of(self.path), home_of(path)
        with suppress(OSError):
            if ours.samefile(theirs) and ours.parent.samefile(theirs.parent):
                return ours.name.casefold() == theirs.name.casefold()
        return ours == theirs.absolute()

    def _require_unchanged(self) -> None:
        if self.changed_on_disk():
            raise InputError("it has changed on disk since it was read, so it is left as it is", self.path)

    def save_as(self, path: Path, project: Project) -> list[str]:
        """The whole job, which is then open there. Raises UnreadableJobError rather than leave any of it behind."""
        if self.is_at(path):
            return self.save(project, overwrite=True)
        return self._move(self.whole(project), path)

    def save_design_as(self, path: Path, project: Project, new_job: bool = False) -> list[str]:
        """Without the job record. Unless it is a `new_job`, that can be merged in later."""
        job = JobCopy(project, new_identity() if new_job else self.identity)
        self._add_underlays(job, insist=False)
        return self._move(job, path)

    def write_spare(self, path: Path, project: Project) -> None:
        """The design with its underlays, for recovery after a kill. The project stays open where it is."""
        job = JobCopy(project, self.identity)
        self._add_underlays(job, insist=False)
        for name, read in job.files.items():
            if not is_there(folder_of(path) / name):
                write_atomically(folder_of(path) / name, read())
        write_atomically(path, project_file.encode(project, self.identity, self.had_record))

    def _move(self, job: JobCopy, path: Path) -> list[str]:
        notes = write_job(job, path)
        self.project, self.identity, self._marked = job.project, job.identity, bool(job.entries)
        self._upgraded = True
        self._settle(path, digest(path))
        return notes

    def whole(self, project: Project) -> JobCopy:
        """The design as given, with its underlays, the job record and the record's photos and PDFs."""
        job = JobCopy(project, self.identity)
        with _needed_for_a_copy():
            journal = self.journal()
            self._add_underlays(job, insist=True)
            job.notes += journal.shortfall()
            for entry in (*journal.claim(), *journal.in_safe_order()):
                for name in entry.files:
                    if is_there(journal.folder / name):
                        job.files[f"{RECORD}/{name}"] = partial(_read_for_a_copy, journal.folder / name)
                    else:
                        job.notes.append(f"A file of the job record's entry {entry.subject} was already missing.")
                job.entries[entry.id] = entry = entry.of(self.identity)
                job.files[f"{RECORD}/{entry.file_name}"] = partial(bytes, entry.content)
        return job

    def _add_underlays(self, job: JobCopy, insist: bool) -> None:
        """With `insist`, only one that has been missing all along may be left out."""
        for underlay in job.project.underlays:
            try:
                job.files[underlay.file] = partial(bytes, self.attachments.read(underlay.file))
            except InputError:
                if insist and self.path and (underlay.file in self._seen or self._has(underlay.file)):
                    raise
                job.notes.append(f"The underlay {underlay.name} is missing, and is not in the copy.")

    # Settling a record that is missing, or was made for another project.

    def start_afresh(self) -> str:
        """Says that the project does without a missing record, or missing entries. They can still be merged in.

        Returns what to tell the user.
        """
        if _any_entry(self._listing()):
            if not self.journal().shortfall():
                raise InputError("the job record is here, so there is nothing to do without", self._folder)
            self.journal().do_without_missing()
            return "The job now does without its missing entries. Its record must be signed again."
        self._mark(False)
        self._seen = self._listing()
        return "The project now has no job record."

    def adopt_record(self) -> int:
        """Says that every entry beside the project is its own. Returns how many were another's."""
        foreign = self._foreign_entries()
        for path, entry in foreign.items():
            write_atomically(path, entry.of(self.identity).content)
        self.journal().mark_owner([entry.id for entry in foreign.values() if entry.version == 1])
        return len(foreign)

    def set_record_aside(self) -> Path | None:
        """Moves the entries of other projects out, with copies of their photos. Returns where to, if there were any."""
        assert self.path
        foreign, kept = self._foreign_entries(), folder_of(aside(home_of(self.path))) / RECORD
        for path, entry in foreign.items():
            for source in filter(is_there, (*(path.with_name(name) for name in entry.files), path)):
                write_atomically(kept / source.name, read_bytes(source))
        for path in foreign:
            path.unlink()
            self._seen.discard(f"{RECORD}/{path.name}")
        if foreign and self._marked and not _any_entry(self._listing()):
            self._mark(False)
        return kept.parent if foreign else None

    def _foreign_entries(self) -> dict[Path, Entry]:
        self._require_in_place()
        entries = entries_in(self._folder / RECORD)
        foreign = foreign_entries(entries.values(), self.identity, self._upgraded)
        return {path: entry for path, entry in entries.items() if entry in foreign}


def _any_entry(names: set[str]) -> bool:
    return any(is_entry(Path(name).name) for name in names)


def _is_hash(name: str) -> bool:
    return re.fullmatch(r"[0-9a-f]{64}\.\w+", name) is not None
