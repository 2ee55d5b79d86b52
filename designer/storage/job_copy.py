"""Writing a whole job under a name. A job record that is already there is never mixed with it, and never lost."""

import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path

from designer.cancellation import cancellable
from designer.errors import InputError
from designer.model.project import Project
from designer.storage import project_file
from designer.storage.files import explained, is_there, make_folder, names_in, patiently, sync_folder, write_atomically
from designer.storage.identity import owns
from designer.storage.journal import Entry, entries_in, is_entry
from designer.storage.paths import RECORD, aside, folder_of, home_of


@dataclass
class JobCopy:
    """`files` reads each file of the project's folder, by its path within that. `notes` say what the job lacks."""

    project: Project
    identity: str
    files: dict[str, Callable[[], bytes]] = field(default_factory=dict)
    entries: dict[str, Entry] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def write_job(job: JobCopy, path: Path, keep_design: bool = False) -> list[str]:
    """Returns what the user should be told. If it fails, all is left as it was.

    A project with no record of its own is simply replaced, since the user named it, unless `keep_design` is set.
    """
    content, notes = project_file.saveable(job.project, job.identity, path, bool(job.entries)), list(job.notes)
    path, folder = home_of(path), folder_of(path)
    _require_its_own(path, folder)
    try:
        with ExitStack() as undo:
            if _holds_other_work(folder, job) or (keep_design and _is_another_design(path, job)):
                notes.append(_set_aside(path, folder, undo))
            if folder.name != f"{path.stem}.files" and is_there(path.with_name(f"{path.stem}.files")):
                _make(folder, undo)  # Even if empty, so that the other folder is never taken for this project's.
            for name, read in cancellable(job.files.items()):
                if not is_there(target := folder / name):
                    _make(target.parent, undo)
                    write_atomically(target, read())
                    undo.callback(_quietly, target.unlink)
            # Last, so that the project is never there without all that it needs.
            write_atomically(path, content)
            undo.pop_all()
    except OSError as error:
        raise InputError(f"cannot be written: {explained(error)}", path) from error
    return notes


def _require_its_own(path: Path, folder: Path) -> None:
    """`job`, `job.lineside` and `job.LINESIDE` would all share the folder `job.files`."""
    suffix = project_file.SUFFIX
    if path.suffix.lower() == f"{suffix}-job" and is_there(path):
        raise InputError("that is a packed job, which a project never replaces; choose another name", path)
    names = (name for name in names_in(path.parent) if name.lower().removesuffix(suffix) == folder.stem.lower())
    for twin in (path.with_name(name) for name in names if name != path.name):
        shares = twin.is_file() and folder_of(twin) == folder and not (is_there(path) and twin.samefile(path))
        if shares and (twin.suffix.lower() == suffix or (is_there(folder) and _is_project(twin))):
            raise InputError(f"it would share the folder {folder.name} with {twin.name}; choose another name", path)


def _is_project(path: Path) -> bool:
    try:
        project_file.load(path)
    except InputError:
        return False
    return True


def _holds_other_work(folder: Path, job: JobCopy) -> bool:
    """Whether the folder has any entry that the job does not, or another version of one of the job's files."""
    if any(map(is_entry, names_in(folder / RECORD))):
        try:
            entries = entries_in(folder / RECORD).values()
        except InputError:
            return True  # What cannot be read may be anybody's work.
        for entry in entries:
            ours = job.entries.get(entry.id)
            if ours is None or not owns(job.identity, entry.project) or ours.of("") != entry.of(""):
                return True
    others = ((folder / name, read) for name, read in job.files.items() if not is_entry(Path(name).name))
    return any(is_there(path) and patiently(path.read_bytes) != read() for path, read in others)


def _is_another_design(path: Path, job: JobCopy) -> bool:
    try:
        return is_there(path) and project_file.load(path) != job.project
    except InputError:
        return True


def _set_aside(path: Path, folder: Path, undo: ExitStack) -> str:
    """In such an order that, after a kill, the old job is whole under one name or the other."""
    kept, has_project = aside(path), is_there(path)

    def put_back() -> None:
        if os.path.lexists(folder_of(kept)):
            folder_of(kept).rename(folder)
        if os.path.lexists(kept):
            kept.unlink() if os.path.lexists(path) else kept.rename(path)

    undo.callback(_quietly, put_back)
    if has_project:
        write_atomically(kept, patiently(path.read_bytes))
    if is_there(folder):
        patiently(lambda: folder.rename(folder_of(kept)))
    if has_project:
        patiently(path.unlink)
    sync_folder(path.parent)
    where = kept if has_project else folder_of(kept)
    return f"{path.name} held work that this job lacks. It is kept, whole, as {where.name}."


def _make(folder: Path, undo: ExitStack) -> None:
    for each in reversed([each for each in (folder, *folder.parents) if not is_there(each)]):
        undo.callback(_quietly, each.rmdir)
    make_folder(folder)


def _quietly(step: Callable[[], object]) -> None:
    """Undoing must not hide the fault that called for it. What stays is whole, under the name that it has."""
    with suppress(OSError):
        step()
