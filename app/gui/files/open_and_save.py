"""Opening and saving projects, so that nothing is lost."""

import hashlib
import os
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication, QWidget

from app.gui.document.exports import suggested_name
from app.gui.document.open_project import Document
from app.gui.files.autosave import Autosave, leftovers
from app.gui.qt.prompts import PROJECTS, ask, choose_file, reporting, sentence, tell
from app.gui.qt.settings import settings
from designer.errors import InputError
from designer.model.project import Project
from designer.storage import project_file
from designer.storage.attachments import Attachments
from designer.storage.files import patiently
from designer.storage.journal import Journal

_MOST_RECENT = 8


def recent_files() -> list[Path]:
    stored = settings().value("recent", [])
    names = [stored] if isinstance(stored, str) else stored if isinstance(stored, list) else []
    return [Path(name) for name in names if os.path.isfile(name)]  # noqa: PTH113 (Path raises for a drive that is not ready)


def _fingerprint(path: Path | None) -> bytes | None:
    try:
        return hashlib.sha256(patiently(path.read_bytes)).digest() if path else None
    except OSError:
        return None


class OpenAndSave(QObject):
    filed = Signal()
    """The document has been saved, or has a new name."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self.window, self.document = window, document
        self.autosave = Autosave(document)
        self._ours: bytes | None = None
        """The file as it was last read or written here."""
        self._noticed: bytes | None = None
        self._watcher, self._settle = QFileSystemWatcher(self), QTimer(self, singleShot=True, interval=300)
        self._watcher.fileChanged.connect(lambda: self._settle.start())
        self._watcher.directoryChanged.connect(lambda: self._settle.start())
        self._settle.timeout.connect(self._notice_change)

    def may_discard(self) -> bool:
        if focus := QApplication.focusWidget():
            focus.clearFocus()  # Commits a half-typed field.
        if not self.document.modified:
            return True
        answer = ask(self.window, f"Save the changes to {suggested_name(self.document)}?", "Save", "Discard", "Cancel")
        return self.save() if answer == "Save" else answer == "Discard"

    def adopt(
        self, project: Project, path: Path | None = None, modified: bool = False, files: Attachments | None = None
    ) -> None:
        self.document.open(project, path and path.absolute(), modified, files)
        self._follow()

    def new(self) -> bool:
        if allowed := self.may_discard():
            self.adopt(Project())
        return allowed

    def open(self, path: Path | None = None) -> None:
        path = path or choose_file(self.window, "Open", PROJECTS)
        if path and self.may_discard():
            self._load(path)

    def _load(self, path: Path) -> None:
        with reporting(self.window):
            self.adopt(project_file.load(path), path)

    def save(self) -> bool:
        path = self.document.path
        if path and _fingerprint(path) not in (self._ours, None):
            question = f"{path.name} has changed on disk since you opened it. Saving over it would lose those changes."
            answer = ask(self.window, question, "Save a copy", "Overwrite", "Cancel")
            if answer != "Overwrite":
                return answer == "Save a copy" and self.save_as()
        return self._write(path) if path else self.save_as()

    def save_as(self) -> bool:
        path = choose_file(self.window, "Save as", PROJECTS, suggested_name(self.document) + project_file.SUFFIX)
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        if focus := QApplication.focusWidget():
            focus.clearFocus()
            focus.setFocus()
        try:
            self.document.attachments.save(self.document.project, path)
            if self.document.path not in (None, path):
                Journal(path).merge(Journal(self.document.path))
            # Last, so that the project is never there without all that it needs.
            project_file.save(self.document.project, path)
        except InputError as error:
            tell(self.window, f"{sentence(error)}\n\nYour work is still open, and any earlier file is as it was.")
            return False
        self.document.path = path
        self.document.history.setClean()
        self.autosave.clear()
        self._follow()
        return True

    def _follow(self) -> None:
        path = self.document.path
        self._ours = self._noticed = _fingerprint(path)
        if watched := self._watcher.files() + self._watcher.directories():
            self._watcher.removePaths(watched)
        if path:
            # Other programs save by replacing the file, which only its folder sees.
            self._watcher.addPaths([str(path), str(path.parent)])
            others = [str(other) for other in recent_files() if other != path]
            settings().setValue("recent", [str(path), *others][:_MOST_RECENT])
        self.filed.emit()

    def _notice_change(self) -> None:
        path, now = self.document.path, _fingerprint(self.document.path)
        if path is None or now == self._noticed:
            return
        if QApplication.activeModalWidget():
            self._settle.start()
            return
        self._noticed = now
        self._watcher.addPath(str(path))
        if now is None:
            self.document.history.resetClean()
            self.document.refused.emit(f"{path.name} is no longer on disk. Save to write it again.")
            return
        loss = " Reloading loses your unsaved changes." if self.document.modified else ""
        if ask(self.window, f"{path.name} has changed on disk.{loss}", "Reload", "Keep mine") == "Reload":
            self._load(path)
        else:
            self.document.history.resetClean()

    def offer_recovery(self) -> None:
        for leftover in leftovers():
            name = leftover.origin.name if leftover.origin else "a project that was never saved"
            question = f"Lineside stopped with unsaved changes to {name}, at {leftover.time:%H:%M on %d %B %Y}."
            answer = ask(self.window, question, "Recover", "Discard", "Later")
            if answer == "Discard":
                leftover.discard()
            elif answer == "Recover":
                try:
                    self.adopt(project_file.load(leftover.copy), leftover.origin, True, Attachments(leftover.copy))
                except InputError as error:
                    tell(self.window, sentence(error))
                    continue
                if leftover.origin and self._ours and leftover.origin.stat().st_mtime > leftover.time.timestamp():
                    self._ours = b"saved since, by something else"
                if self.autosave.write():
                    leftover.discard()
                return
