"""The project's underlays, read in the background and ready to paint."""

from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QObject, QPointF, Signal
from PySide6.QtGui import QImage, QPainter, QTransform

from app.gui.canvas.viewport import Viewport
from app.gui.document.open_project import Document
from app.gui.qt.background import Worker
from app.gui.qt.prompts import sentence
from designer.errors import InputError
from designer.geometry.curves import Points
from designer.model.project import Underlay
from drawings.plans.composing.excerpt import EMPTY, Indexed
from drawings.plans.composing.plan import Plan
from drawings.readers.linework import LineSnap, Linework, PlacedLinework
from drawings.readers.underlay import Bitmap, read_underlay

_Content = Bitmap | Linework


@dataclass(frozen=True)
class _Raster:
    underlay: Underlay
    size: complex
    levels: list[QImage]
    """Each half the size of the last, so that thin lines survive zooming out."""


@dataclass(frozen=True, eq=False)
class Placed:
    """All the underlays, where the project puts them. `plan` has the lines of the `linework`."""

    plan: Indexed = EMPTY
    linework: tuple[PlacedLinework, ...] = ()
    rasters: tuple[_Raster, ...] = ()
    outline: Points = field(default_factory=lambda: np.empty(0, complex))


def _levels(picture: Bitmap) -> list[QImage]:
    image, levels = picture.image, []
    while True:
        rgba = image.convert("RGBA")
        levels.append(QImage(rgba.tobytes(), *rgba.size, QImage.Format.Format_RGBA8888).copy())
        if min(image.size) < 256:
            return levels
        image = image.reduce(2)


class Underlays(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.placed = Placed()
        self._shown: tuple[Underlay, ...] = ()
        self._contents: dict[tuple[str, int], tuple[_Content, list[QImage]]] = {}
        self._worker = Worker(self)
        self._worker.done.connect(self._accept)
        document.changed.connect(self._refresh)

    @property
    def busy(self) -> bool:
        return self._worker.busy

    @property
    def outline(self) -> Points:
        """Enough points to frame what they show."""
        return self.placed.outline

    def remember(self, underlay: Underlay, content: _Content) -> None:
        self._contents[underlay.file, underlay.page] = content, _levels(content) if isinstance(content, Bitmap) else []

    def linework_of(self, underlay: Underlay) -> Linework | None:
        """If it is a DXF, and has been read."""
        content, _ = self._contents.get((underlay.file, underlay.page), (None, None))
        return content if isinstance(content, Linework) else None

    def snap(self, point: complex, reach: float, corners: bool = True) -> LineSnap | None:
        """An end or vertex in reach, if `corners` are wanted, or else the nearest point of a line that is shown."""
        # While an underlay is being put in a new place, its lines are still where it was.
        current = (each for each in self.placed.linework if each.underlay in self._shown)
        found = [snap for each in current for snap in each.snaps(point, reach) if corners or snap.kind == "line"]
        return min(found, key=lambda snap: (snap.kind == "line", abs(snap.point - point)), default=None)

    def _refresh(self) -> None:
        underlays, attachments = self.document.project.underlays, self.document.folder.attachments
        if underlays == self._shown:
            return
        self._shown = underlays

        def load() -> tuple[Placed, list[str]]:
            linework, rasters, outlines, faults = [], [], [np.empty(0, complex)], []
            for underlay in underlays:
                try:
                    if (underlay.file, underlay.page) not in self._contents:
                        self.remember(
                            underlay, read_underlay(attachments.read(underlay.file), underlay.name, underlay.page)
                        )
                except InputError as error:
                    faults.append(f"The underlay {underlay.name} cannot be shown. {sentence(error)}")
                    continue
                content, levels = self._contents[underlay.file, underlay.page]
                if isinstance(content, Linework):
                    linework.append(PlacedLinework(underlay, content))
                    outlines.append(linework[-1].outline)
                else:
                    rasters.append(_Raster(underlay, content.size, levels))
                    outlines.append(underlay.origin + content.outline * underlay.unit)
            plan = Indexed.of(Plan([stroke for each in linework for stroke in each.strokes]))
            return Placed(plan, tuple(linework), tuple(rasters), np.concatenate(outlines)), faults

        self._worker.submit(load)

    def _accept(self, generation: int, result: tuple[Placed, list[str]] | Exception) -> None:
        if isinstance(result, Exception):
            raise result
        if generation == self._worker.generation:
            self.placed, faults = result
            for fault in faults:
                self.document.refused.emit(fault)
            self.changed.emit()

    def paint_pictures(self, painter: QPainter, viewport: Viewport) -> None:
        for raster in self.placed.rasters:
            own = np.array([1j * raster.size.imag, raster.size, 0])
            top_left, top_right, bottom_left = viewport.pixels(raster.underlay.origin + own * raster.underlay.unit)
            wide_enough = [level for level in raster.levels if level.width() >= abs(top_right - top_left)]
            image = wide_enough[-1] if wide_enough else raster.levels[0]
            across, down = (top_right - top_left) / image.width(), (bottom_left - top_left) / image.height()
            painter.save()
            painter.setOpacity(0.55)
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setTransform(
                QTransform(across.real, across.imag, down.real, down.imag, top_left.real, top_left.imag), True
            )
            painter.drawImage(QPointF(0, 0), image)
            painter.restore()
