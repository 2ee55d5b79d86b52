"""Bringing track, schedules and brake tables into the open project."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.qt.background import with_progress
from app.gui.qt.prompts import SCHEDULES, ask, choose_file
from designer.errors import InputError
from drawings.readers.project_import import with_imported_tracks, with_revised_tracks, with_schedule

TRACKS = "Track (*.xml *.landxml *.dxf *.dwg);;All files (*)"


class Imports:
    """Each command says whether it was done, and raises InputError for bad input."""

    def __init__(self, window: QWidget, canvas: Canvas) -> None:
        self.window, self.canvas, self.document = window, canvas, canvas.document

    def tracks(self, path: Path | None = None) -> bool:
        from app.gui.files.import_dialog import choose_tracks

        path = path or choose_file(self.window, "Import track", TRACKS)
        tracks, notes = choose_tracks(self.window, self.canvas.theme, path) if path else ([], [])
        if not path or not tracks:
            return False
        self.canvas.fit_next = True
        done = self.document.add(
            "Import track", lambda: with_imported_tracks(self.document.project, path, tracks, notes)
        )
        return self._imported(done)

    def revised_tracks(self, path: Path | None = None) -> bool:
        from app.gui.files.import_dialog import choose_tracks
        from app.gui.files.revision_dialog import review_revision

        path = path or choose_file(self.window, "Import revised alignment", TRACKS)
        tracks, notes = choose_tracks(self.window, self.canvas.theme, path) if path else ([], [])
        if not path or not tracks:
            return False
        project = review_revision(self.window, partial(with_revised_tracks, self.document.project, path, tracks, notes))
        return self._imported(project is not None and self.document.edit("Import revised alignment", lambda: project))

    def trains(self) -> bool:
        from app.gui.files.trains_dialog import TrainsDialog

        dialog = TrainsDialog(self.window, self.document.project)
        is_changed = dialog.ask(dialog.keep) and dialog.project != self.document.project
        return is_changed and self.document.edit("Trains and brake tables", lambda: dialog.project)

    def _imported(self, done: bool) -> bool:
        if done:
            self.document.imported.emit()
        return done

    def schedule(self, path: Path | None = None) -> bool:
        project = self.document.project
        if not project.tracks:
            raise InputError("import or draw the track first, so that the equipment has somewhere to stand")
        if not (source := path or choose_file(self.window, "Import schedule", SCHEDULES)):
            return False
        notes: list[str] = []
        merged = with_progress(self.window, f"Reading {source.name}", lambda: with_schedule(project, source, notes))
        if merged is None:
            return False
        added = len(merged.items) - len(project.items)
        changed = sum(self.document.design.items.get(item.id) != item for item in merged.items) - added
        question = "\n\n".join([f"From {source.name}, items to add: {added}. Items to replace: {changed}.", *notes])
        wanted = ask(self.window, question, "Import", "Cancel") == "Import"
        return self._imported(wanted and self.document.edit("Import schedule", lambda: merged))
