"""Putting a project on disk for a test. All have one identity, as copies of one job do."""

from designer.storage.files import write_atomically
from designer.storage.journal import Journal
from designer.storage.paths import RECORD, folder_of
from designer.storage.project_file import saveable

IDENTITY = "a" * 32


def save(project, path):
    write_atomically(path, saveable(project, IDENTITY, path))


def journal_of(path):
    return Journal(folder_of(path) / RECORD if path else None, IDENTITY)


def contents(folder):
    """Every file below it, to show that nothing was touched."""
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
