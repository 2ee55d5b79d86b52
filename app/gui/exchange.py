"""Bringing other files into the open project, and writing plans and paperwork from it."""

from collections.abc import Callable
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QInputDialog, QWidget

from app.gui.background import with_progress
from app.gui.canvas import Canvas
from app.gui.dialogs.prompts import ask, choose_file
from app.gui.filing import suggested_name
from designer.editing.tracks import free_name
from designer.errors import InputError
from designer.model.project import Project, Underlay
from designer.railway.design import Design
from designer.storage.files import read_bytes, write_atomically
from drawings.readers.project_import import with_schedule, with_source
from drawings.readers.underlay import Bitmap, page_count, read_underlay, suffix_of

TRACKS = "Track (*.xml *.landxml *.dxf *.dwg);;All files (*)"
SCHEDULES = "Schedules (*.csv *.xlsx *.tsv *.txt);;All files (*)"
UNDERLAYS = "Drawings and scans (*.dxf *.pdf *.png *.jpg *.jpeg *.tif *.tiff *.bmp);;All files (*)"


class Exchange:
    """Each command says whether it was done, and raises InputError for bad input."""

    def __init__(self, window: QWidget, canvas: Canvas) -> None:
        self.window, self.canvas, self.document = window, canvas, canvas.document

    def import_tracks(self, path: Path | None = None) -> bool:
        from app.gui.dialogs.importing import choose_tracks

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
        return self.document.edit("Import track", change)

    def import_schedule(self, path: Path | None = None) -> bool:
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

    def add_underlay(self, path: Path | None = None) -> bool:
        if not (source := path or choose_file(self.window, "Add underlay", UNDERLAYS)):
            return False
        content, page = read_bytes(source), 1
        if (pages := page_count(content, source.name)) > 1:
            page, chosen = QInputDialog.getInt(self.window, "Add underlay", f"Page, of {pages}", 1, 1, pages)
            if not chosen:
                return False
        drawing = with_progress(
            self.window, f"Reading {source.name}", lambda: read_underlay(content, source.name, page)
        )
        if drawing is None:
            return False
        underlay = Underlay(source.name, self.document.attachments.add(content, suffix_of(content)), page)
        self.canvas.analyst.straighten(0.0)
        if isinstance(drawing, Bitmap):
            # A picture has no coordinates, so until it is placed it fills the view.
            view, middle = (
                self.canvas.view,
                self.canvas.port.grid(complex(self.canvas.width(), self.canvas.height()) / 2),
            )
            scale = 0.9 * min(view.size.real / drawing.size.real, view.size.imag / drawing.size.imag) / view.scale
            origin = middle - drawing.size * scale / 2
            underlay = replace(underlay, easting=origin.real, northing=origin.imag, scale=scale)
        else:
            self.canvas.fit_next = True
        self.canvas.underlays.remember(underlay, drawing)
        project = self.document.project
        return self.document.edit("Add underlay", lambda: replace(project, underlays=(*project.underlays, underlay)))

    def write(self, title: str, ending: str, render: Callable[[Design, Path], bytes]) -> bool:
        """`ending` completes the suggested name, such as `-plan.dxf`."""
        kinds, design = f"{title} (*.{ending.rpartition('.')[2]})", Design(self.document.project)
        if not (path := choose_file(self.window, title, kinds, suggested_name(self.document) + ending)):
            return False
        content = with_progress(self.window, f"Making {path.name}", lambda: render(design, path))
        if content is not None:
            write_atomically(path, content)
            self.canvas.reported.emit(f"Wrote {path}")
        return content is not None
