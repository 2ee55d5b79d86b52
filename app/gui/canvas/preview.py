"""A picture of a plan, for dialogs."""

from dataclasses import replace

import numpy as np
from PySide6.QtGui import QColor, QPainter, QPaintEvent

from app.gui.canvas.painting import PIXELS, paint_marks
from app.gui.qt.theme import Theme
from app.gui.qt.zoom_view import ZoomView
from designer.geometry.curves import Points
from drawings.plans.composing.compose import compose
from drawings.plans.composing.marks import Path
from drawings.plans.composing.plan import Plan
from drawings.plans.composing.view import View, framing

_SCALES = (2e-5, 400.0)


class Preview(ZoomView):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme, self.plan, self._around = theme, Plan(), np.empty(0, complex)
        self._chosen: View | None = None
        """Where the user has zoomed or panned to."""
        self.setMinimumSize(480, 220)
        self.setAccessibleName("Preview")

    def show_plan(self, plan: Plan, around: Points | None = None) -> None:
        self.plan, self._around = plan, plan.outline if around is None else around
        self.fit()

    @property
    def view(self) -> View:
        size = self.extent / PIXELS
        return replace(self._chosen, size=size) if self._chosen else framing(self._around, size, margin=9)

    def fit(self) -> None:
        self._look(None)

    def middle(self) -> complex:
        """On the nearest line, since the very middle of a curved layout is bare ground."""
        view = self.view
        lines = [mark.points for mark in compose(self.plan, view, most_labels=0).marks if isinstance(mark, Path)]
        if not any(len(line) > 1 for line in lines):
            return super().middle()
        starts, steps = np.concatenate([line[:-1] for line in lines]), np.concatenate([np.diff(line) for line in lines])
        feet = starts + steps * np.clip(((view.size / 2 - starts) / np.where(steps == 0, 1, steps)).real, 0, 1)
        nearest = complex(feet[np.abs(feet - view.size / 2).argmin()])
        return nearest.conjugate() * PIXELS + 1j * self.height()

    def zoom(self, factor: float, pixel: complex) -> None:
        view = self.view
        fixed = view.grid(pixel.conjugate() / PIXELS + 1j * view.size.imag)
        scale = min(max(view.scale * factor, _SCALES[0]), _SCALES[1])
        self._look(replace(view, scale=scale, centre=fixed + (view.centre - fixed) * view.scale / scale))

    def pan(self, pixels: complex) -> None:
        view = self.view
        self._look(replace(view, centre=view.centre - pixels.conjugate() / (view.scale * PIXELS)))

    def _look(self, view: View | None) -> None:
        self._chosen = view
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self.theme.paper))
            paint_marks(painter, compose(self.plan, self.view, most_labels=80).marks, self.height(), self.theme)
