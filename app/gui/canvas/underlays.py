"""The project's underlays, read in the background and ready to paint."""

from dataclasses import dataclass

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
from drawings.readers.underlay import Bitmap, Linework, read_underlay

_Content = Bitmap | Linework


@dataclass(frozen=True)
class _Raster:
    underlay: Underlay
    size: complex
    levels: list[QImage]
    """Each half the size of the last, so that thin lines survive zooming out."""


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
        self.plan, self.outline = EMPTY, np.empty(0, complex)
        self._rasters: list[_Raster] = []
        self._shown: tuple[Underlay, ...] = ()
        self._contents: dict[tuple[str, int], tuple[_Content, list[QImage]]] = {}
        self._worker = Worker(self)
        self._worker.done.connect(self._accept)
        document.changed.connect(self._refresh)

    @property
    def busy(self) -> bool:
        return self._worker.busy

    def remember(self, underlay: Underlay, content: _Content) -> None:
        self._contents[underlay.file, underlay.page] = content, _levels(content) if isinstance(content, Bitmap) else []

    def _refresh(self) -> None:
        underlays, attachments = self.document.project.underlays, self.document.folder.attachments
        if underlays == self._shown:
            return
        self._shown = underlays

        def load() -> tuple[Indexed, list[_Raster], Points, list[str]]:
            plan, rasters, outlines, faults = Plan(), [], [np.empty(0, complex)], []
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
                outlines.append(underlay.origin + content.outline * underlay.unit)
                if isinstance(content, Linework):
                    plan += content.plan(underlay)
                else:
                    rasters.append(_Raster(underlay, content.size, levels))
            return Indexed.of(plan), rasters, np.concatenate(outlines), faults

        self._worker.submit(load)

    def _accept(self, generation: int, result: tuple[Indexed, list[_Raster], Points, list[str]] | Exception) -> None:
        if isinstance(result, Exception):
            raise result
        if generation == self._worker.generation:
            self.plan, self._rasters, self.outline, faults = result
            for fault in faults:
                self.document.refused.emit(fault)
            self.changed.emit()

    def paint_pictures(self, painter: QPainter, viewport: Viewport) -> None:
        for raster in self._rasters:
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
