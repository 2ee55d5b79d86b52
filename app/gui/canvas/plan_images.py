"""Pictures of the plan, made without holding up a frame.

Finding room for labels takes several frames' time. So the canvas shows the last picture, moved and scaled, while the
next is composed in the background and then painted a few milliseconds at a time.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, QTimer, Signal
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from app.gui.canvas.painting import PIXELS, blank, paint_marks
from app.gui.canvas.scenery import Scenery
from app.gui.canvas.underlays import Underlays
from app.gui.canvas.viewport import Viewport, as_point
from app.gui.qt.background import Worker
from drawings.plans.composing.compose import Composition
from drawings.plans.composing.marks import Mark

_SLICE = 0.002
"""Seconds of painting between one look at the user's input and the next."""
_BATCH = 12
_MOST_SCALING = 4.0
"""A picture that would be enlarged or reduced by more than this is no longer worth showing."""


@dataclass(frozen=True)
class PlanImage:
    scenery: Scenery
    image: QPixmap

    def place(self, port: Viewport) -> QRectF | None:
        """Where it lies in another view, in pixels, if it is of any use there."""
        own = self.scenery.port
        factor = port.view.scale / own.view.scale
        if own.analysis.straightening != port.analysis.straightening or max(factor, 1 / factor) > _MOST_SCALING:
            return None
        if own.analysis.outline.lines and not port.analysis.outline.lines:
            return None
        corner = complex(port.pixels_of_paper(port.view.paper(np.array([own.view.grid(own.paper_of_pixel(0))])))[0])
        return QRectF(
            as_point(complex(round(corner.real), round(corner.imag))), self.image.deviceIndependentSize() * factor
        )

    def paint(self, painter: QPainter, place: QRectF, bounds: QRectF) -> None:
        if place.size() == self.image.deviceIndependentSize():
            painter.drawPixmap(place.topLeft(), self.image)
        elif not (seen := place.intersected(bounds)).isEmpty():
            dots, part = self.image.width() / place.width(), seen.translated(-place.topLeft())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawPixmap(seen, self.image, QRectF(part.topLeft() * dots, part.size() * dots))


class PlanImages(Worker):
    """It is busy until `latest` shows the scenery that is wanted."""

    changed = Signal()

    def __init__(self, screen: QWidget, wanted: Callable[[], Scenery], underlays: Underlays) -> None:
        super().__init__(screen, patient=True)
        self._screen, self._wanted, self._underlays = screen, wanted, underlays
        self.latest: PlanImage | None = None
        self._composed: tuple[Scenery, Composition] | None = None
        self._painting: Iterator[None] | None = None
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._advance)
        self.done.connect(self._accept)

    @property
    def busy(self) -> bool:
        return super().busy or self._timer.isActive()

    def refresh(self) -> None:
        self._timer.start()

    def composition(self) -> Composition:
        """Of the view as it is now, even if that has to be waited for."""
        scenery = self._wanted()
        self._composed = scenery, self._known(scenery) or scenery.composition()
        return self._composed[1]

    def _known(self, scenery: Scenery) -> Composition | None:
        return self._composed[1] if self._composed and self._composed[0].composes_as(scenery) else None

    def _advance(self) -> None:
        if self._painting:
            deadline = time.perf_counter() + _SLICE
            if not any(time.perf_counter() > deadline for _ in self._painting):
                self._painting = None
            self._timer.start()
        elif not super().busy and not self._up_to_date(scenery := self._wanted()):
            known = self._known(scenery)

            def work() -> tuple[Scenery, Composition, list[Mark]]:
                composition = known or scenery.composition()
                return scenery, composition, scenery.marks(composition)

            self.submit(work)

    def _up_to_date(self, scenery: Scenery) -> bool:
        sharp = self.latest is not None and self.latest.image.devicePixelRatio() == self._screen.devicePixelRatioF()
        return sharp and self.latest is not None and self.latest.scenery.looks_like(scenery)

    def _accept(self, _: int, result: tuple[Scenery, Composition, list[Mark]] | Exception) -> None:
        if isinstance(result, Exception):
            self.latest = None
            self.changed.emit()
            raise result
        self._composed, self._painting = result[:2], self._paint(result[0], result[2])
        self._timer.start()

    def _paint(self, scenery: Scenery, marks: list[Mark]) -> Iterator[None]:
        size = scenery.port.view.size * PIXELS
        image = blank(size.real, size.imag, self._screen.devicePixelRatioF(), scenery.theme.paper)
        if scenery.underlay:
            with QPainter(image) as painter:
                self._underlays.paint_pictures(painter, scenery.port)
        for first in range(0, len(marks), _BATCH):
            yield
            with QPainter(image) as painter:
                paint_marks(painter, marks[first : first + _BATCH], size.imag, scenery.theme)
        self.latest = PlanImage(scenery, image)
        self.changed.emit()
