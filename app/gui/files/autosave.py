"""Autosave. Each running window holds a lock on its own copy, so an unlocked copy was left by a kill."""

import os
import shutil
import uuid
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from app.gui.document.open_project import Document
from app.gui.qt.prompts import sentence
from app.gui.qt.threads import is_urgent
from designer.errors import InputError
from designer.storage.files import digest, is_there, make_folder, read_bytes, write_atomically
from designer.storage.project_folder import ProjectFolder
from designer.storage.user_data import data_folder

DELAY = 1500
"""Milliseconds from an edit to its autosave."""
RETRY = 30_000
"""Milliseconds from a failed autosave to the next try."""
_AGAIN, _MOST_PUT_OFF = 50, 3000


def _lock(folder: Path) -> QLockFile:
    lock = QLockFile(str(folder / "lock"))
    lock.setStaleLockTime(0)
    return lock


@dataclass(frozen=True)
class Leftover:
    """Unsaved work from a window that did not close."""

    folder: Path

    @property
    def copy(self) -> Path:
        return self.folder / "autosave.lineside"

    @property
    def origin(self) -> Path | None:
        note = self.folder / "origin.txt"
        text = os.fsdecode(note.read_bytes()) if is_there(note) else ""
        return Path(text) if text else None

    @property
    def time(self) -> datetime:
        return datetime.fromtimestamp(self.copy.stat().st_mtime)

    def reopened(self) -> ProjectFolder:
        folder, origin = ProjectFolder.open(self.copy), self.origin
        folder.return_to(origin, self._known_digest(origin) if origin else "")
        return folder

    def _known_digest(self, origin: Path) -> str:
        """Of the project file that the work was done on. Version 1 kept no note of it, so its time must tell."""
        with suppress(InputError, OSError):
            if is_there(note := self.folder / "origin.sha256"):
                return read_bytes(note).decode(errors="replace")
            if origin.stat().st_mtime <= self.time.timestamp():
                return digest(origin) or ""
        return ""

    def discard(self) -> None:
        with suppress(OSError):
            self.copy.unlink()  # First, so that a kill never leaves it without its origin and attachments.
        shutil.rmtree(self.folder, ignore_errors=True)


def leftovers() -> list[Leftover]:
    """Newest first. What a kill left of an autosave that was never finished is removed."""
    found = []
    for each in map(Leftover, (data_folder() / "recovery").glob("[0-9a-f]" * 32)):
        # Only a lock that no process holds can be removed. Taking it instead would fail on a full disk.
        if _lock(each.folder).removeStaleLockFile() or not (each.folder / "lock").exists():
            with suppress(InputError):  # One that cannot be reached is kept, to be offered another time.
                found.append(each) if is_there(each.copy) else each.discard()
    return sorted(found, key=lambda leftover: leftover.time, reverse=True)


class Autosave(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self._own = Leftover(data_folder() / "recovery" / uuid.uuid4().hex)
        self._lock = _lock(self._own.folder)
        self._failing, self._put_off = False, 0
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._write_between_gestures)
        # The copy of one project must never be taken for unsaved work on the next.
        document.opened.connect(self.clear)
        document.changed.connect(self._schedule)
        document.history.cleanChanged.connect(self._schedule)

    def _schedule(self) -> None:
        # Not restarted, so that steady editing cannot put it off.
        if not 0 <= self._timer.remainingTime() <= DELAY:
            self._timer.start(DELAY)

    def _write_between_gestures(self) -> None:
        """Writing a long project stops the window for a moment, so it waits a little for a drag to be answered."""
        if (self.document.draft is not None or is_urgent()) and self._put_off < _MOST_PUT_OFF:
            self._put_off += _AGAIN
            self._timer.start(_AGAIN)
        else:
            self._put_off = 0
            self.write()

    def write(self) -> bool:
        document, own = self.document, self._own
        if not document.modified:
            self.clear()
            return True
        if not self._lock.isLocked():
            with suppress(OSError):  # The writing below says why.
                make_folder(own.folder)
            self._lock.tryLock(0)
        try:
            write_atomically(own.folder / "origin.txt", os.fsencode(document.path or ""))
            write_atomically(own.folder / "origin.sha256", document.folder.known_digest.encode())
            document.folder.write_spare(own.copy, document.project)
        except InputError as error:
            # The reason takes a dialog, so it is given once. Each further failure is a line in the status bar.
            reason = "" if self._failing else f"\n\n{sentence(InputError(error.cause, data_folder()))}"
            document.refused.emit(f"Autosave failed, so save your work soon.{reason}")
            self._failing = True
            self._timer.start(RETRY)
            return False
        self._failing = False
        return True

    def clear(self) -> None:
        self._timer.stop()
        self._lock.unlock()
        self._own.discard()
