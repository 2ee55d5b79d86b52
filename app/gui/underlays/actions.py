"""Adding an underlay, and placing it."""

from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QInputDialog, QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.canvas.toolbox import Toolbox
from app.gui.qt.background import with_progress
from app.gui.qt.menus import Menus
from app.gui.qt.prompts import choose_file
from app.gui.underlays.align_tool import AlignTool
from app.gui.underlays.panel import LayersPanel
from app.gui.underlays.trace_tool import TraceTool
from designer.model.project import Underlay
from designer.storage.files import read_bytes
from drawings.readers.underlay import Bitmap, page_count, read_underlay, suffix_of

_KINDS = "Drawings and scans (*.dxf *.pdf *.png *.jpg *.jpeg *.tif *.tiff *.bmp);;All files (*)"


def register(menus: Menus, toolbox: Toolbox, panel: LayersPanel) -> None:
    toolbox.add(TraceTool(toolbox.canvas))
    toolbox.add(AlignTool(toolbox.canvas))
    panel.placing.connect(partial(_start_placing, toolbox))
    menus.add("import", "Add &underlay…", partial(add_underlay, menus.window, toolbox))


def _start_placing(toolbox: Toolbox, number: int) -> None:
    toolbox.canvas.analyst.straighten(0.0)
    toolbox.use(AlignTool).number = number


def add_underlay(window: QWidget, toolbox: Toolbox, path: Path | None = None) -> None:
    canvas, document = toolbox.canvas, toolbox.canvas.document
    if not (source := path or choose_file(window, "Add underlay", _KINDS)):
        return
    content, page = read_bytes(source), 1
    if (pages := page_count(content, source.name)) > 1:
        page, chosen = QInputDialog.getInt(window, "Add underlay", f"Page, of {pages}", 1, 1, pages)
        if not chosen:
            return
    drawing = with_progress(window, f"Reading {source.name}", lambda: read_underlay(content, source.name, page))
    if drawing is None:
        return
    underlay = Underlay(source.name, document.folder.attachments.add(content, suffix_of(content)), page)
    canvas.analyst.straighten(0.0)
    if isinstance(drawing, Bitmap):
        underlay = _filling_the_view(canvas, underlay, drawing)
    else:
        canvas.fit_next = True
    canvas.underlays.remember(underlay, drawing)
    project = document.project
    added = document.edit("Add underlay", lambda: replace(project, underlays=(*project.underlays, underlay)))
    if added and isinstance(drawing, Bitmap):
        _start_placing(toolbox, -1)


def _filling_the_view(canvas: Canvas, underlay: Underlay, bitmap: Bitmap) -> Underlay:
    """A bitmap has no coordinates, so until it is placed it fills the view."""
    view, middle = canvas.view, canvas.port.grid(complex(canvas.width(), canvas.height()) / 2)
    scale = 0.9 * min(view.size.real / bitmap.size.real, view.size.imag / bitmap.size.imag) / view.scale
    origin = middle - bitmap.size * scale / 2
    return replace(underlay, easting=origin.real, northing=origin.imag, scale=scale)
