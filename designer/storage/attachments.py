"""Files that a project refers to. They lie in a folder beside it, each named by the hash of its content."""

import hashlib
from pathlib import Path

from designer.errors import InputError
from designer.model.project import Project
from designer.storage.files import read_bytes, write_atomically


def folder_of(project_path: Path) -> Path:
    return project_path.with_name(f"{project_path.stem}.files")


class Attachments:
    """Kept in memory once seen, so that undo and Save As never lose one."""

    def __init__(self, project_path: Path | None = None) -> None:
        self._folder = folder_of(project_path) if project_path else None
        self._content: dict[str, bytes] = {}

    def add(self, content: bytes, suffix: str) -> str:
        name = hashlib.sha256(content).hexdigest() + suffix
        self._content[name] = content
        return name

    def read(self, name: str) -> bytes:
        if name not in self._content:
            if self._folder is None:
                raise InputError("this attachment is missing", name)
            self._content[name] = read_bytes(self._folder / name)
        return self._content[name]

    def save(self, project: Project, project_path: Path) -> None:
        """One that was already missing stays missing, and does not stop the project from being saved."""
        for underlay in project.underlays:
            target = folder_of(project_path) / underlay.file
            try:
                content = self.read(underlay.file)
            except InputError:
                continue
            if not target.exists():
                write_atomically(target, content)
