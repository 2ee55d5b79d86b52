"""Bringing track and schedules into the open project."""

from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.qt.background import with_progress
from app.gui.qt.prompts import SCHEDULES, ask, choose_file
from designer.editing.tracks import free_name
from designer.errors import InputError
from designer.model.project import Project
from drawings.readers.project_import import with_schedule, with_source

TRACKS = "Track (*.xml *.landxml *.dxf *.dwg);;All files (*)"


class Imports:
    """Each command says whether it was done, and raises InputError for bad input."""

    def __init__(self, window: QWidget, canvas: Canvas) -> None:
        self.window, self.canvas, self.document = window, canvas, canvas.document

    def tracks(self, path: Path | None = None) -> bool:
        from app.gui.files.import_dialog import choose_tracks

        path = path or choose_file(self.window, "Import track", TRACKS)
        tracks = choose_tracks(self.window, self.canvas.theme, path) if path else []
        if not path or not tracks:
            return False

        def change() -> Project:
            project = with_source(self.document.project, path)
            for track in tracks:
                project = project.with_tracks([replace(track, name=free_name(project, track.name))])
            return replace(project, name=project.name or path.stem)

        self.canvas.fit_next = True
        return self.document.add("Import track", change)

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
        return ask(self.window, question, "Import", "Cancel") == "Import" and self.document.edit(
            "Import schedule", lambda: merged
        )
