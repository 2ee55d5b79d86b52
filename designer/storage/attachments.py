"""The drawings and scans that a project refers to. Each lies in its folder, named by the hash of its content."""

import hashlib
from pathlib import Path

from designer.errors import InputError
from designer.storage.files import read_bytes


def read_attached(path: Path) -> bytes:
    """A file that is named by its hash. One that was cut short or changed is refused."""
    content = read_bytes(path)
    if hashlib.sha256(content).hexdigest() != path.stem:
        raise InputError("this file of the job was cut short or changed. Put back a good copy of it", path)
    return content


def is_intact(path: Path) -> bool:
    try:
        read_attached(path)
    except InputError:
        return False
    return True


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
                    self._content[name] = read_attached(folder / name)
            except InputError as error:
                faults.append(error)
        if name not in self._content:
            raise faults[0] if faults else InputError("this attachment is missing", name)
        return self._content[name]
