"""The drawings and scans that a project refers to. Each lies in its folder, named by the hash of its content."""

import hashlib
from pathlib import Path

from designer.errors import InputError
from designer.storage.files import read_bytes


class Attachments:
    """Kept in memory once seen, so that undo and Save As never lose one."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folders = [folder] if folder else []
        """Where to look, in order: the project's folder, and then those that it had before a Save As."""
        self._content: dict[str, bytes] = {}

    def add(self, content: bytes, suffix: str) -> str:
        name = hashlib.sha256(content).hexdigest() + suffix
        self._content[name] = content
        return name

    def read(self, name: str) -> bytes:
        faults = []
        for folder in self.folders:
            try:
                if name not in self._content:
                    self._content[name] = read_bytes(folder / name)
            except InputError as error:
                faults.append(error)
        if name not in self._content:
            raise faults[0] if faults else InputError("this attachment is missing", name)
        return self._content[name]
