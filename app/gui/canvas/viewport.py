"""Between the screen's pixels and the grid, and what the pointer means there."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF, Qt

from app.gui.canvas.painting import PIXELS
from app.gui.document.analysis import Analysis
from designer.editing.snaps import Snap, rounded
from designer.geometry.curves import Points
from designer.model.track import Position
from designer.railway.design import Design
from drawings.plans.composing.view import View
from drawings.readers.linework import LineSnap

GRAB = 9.0
"""Pixels within which the pointer takes hold of something."""


@dataclass(frozen=True)
class Aim:
    """Where a person points. `point` is after snapping, `free` before it, and `position` is on the track in reach.

    `typed` is what was typed, if the place was not pointed at. `underlay` is the linework that it snapped to.
    """

    point: complex
    free: complex
    pixel: complex
    position: Position | None = None
    snap: Snap | None = None
    modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier
    typed: str = ""
    underlay: LineSnap | None = None

    @property
    def off_track(self) -> complex:
        """Where it would be if there were no track to snap to."""
        return self.underlay.point if self.underlay else self.free

    @property
    def snapped_to(self) -> str:
        return self.snap.kind if self.snap else self.underlay.words if self.underlay else ""

    @property
    def shifted(self) -> bool:
        return bool(self.modifiers & Qt.KeyboardModifier.ShiftModifier)


def as_complex(point: QPointF) -> complex:
    return complex(point.x(), point.y())


def as_point(pixel: complex) -> QPointF:
    return QPointF(pixel.real, pixel.imag)


@dataclass(frozen=True)
class Viewport:
    """`view` looks at the analysis's plan, which may be straightened. Pixels run right and down."""

    view: View
    analysis: Analysis

    @property
    def stretch(self) -> float:
        return self.analysis.straightening.stretch if self.analysis.straightening else 1.0

    @property
    def metres_a_pixel(self) -> float:
        return 1 / (self.view.scale * PIXELS)

    def paper(self, points: Points) -> Points:
        return self.view.paper(self.analysis.shown(points))

    def pixels_of_paper(self, paper: Points) -> Points:
        return (paper.conj() + 1j * self.view.size.imag) * PIXELS

    def paper_of_pixel(self, pixel: complex) -> complex:
        return pixel.conjugate() / PIXELS + 1j * self.view.size.imag

    def pixels(self, points: Points) -> Points:
        return self.pixels_of_paper(self.paper(points))

    def pixel(self, point: complex) -> complex:
        return complex(self.pixels(np.array([point]))[0])

    def grid(self, pixel: complex) -> complex:
        shown = self.view.grid(self.paper_of_pixel(pixel))
        return self.analysis.straightening.back(shown) if self.analysis.straightening else shown

    def aim(
        self, design: Design, pixel: complex, modifiers: Qt.KeyboardModifier, reach: float = GRAB, snapping: bool = True
    ) -> Aim:
        """Alt turns snapping off."""
        free = self.grid(pixel)
        aim = Aim(free, free, pixel, modifiers=modifiers)
        snapping = snapping and not modifiers & Qt.KeyboardModifier.AltModifier
        if snapping and self.analysis.drawn.snaps and self.analysis.design.project.tracks == design.project.tracks:
            gaps = np.abs(self.pixels_of_paper(self.view.paper(self.analysis.drawn.snap_points)) - pixel)
            nearest = int(gaps.round(5).argmin())
            if gaps[nearest] <= GRAB:
                snap = self.analysis.drawn.snaps[nearest]
                return replace(aim, point=design.index.point(snap.position), position=snap.position, snap=snap)
        feet = design.index.near(free, reach * self.metres_a_pixel / self.stretch)
        if not feet:
            return aim
        position = rounded(design, feet[0].position, 3 * self.metres_a_pixel) if snapping else feet[0].position
        return replace(aim, point=design.index.point(position), position=position)
