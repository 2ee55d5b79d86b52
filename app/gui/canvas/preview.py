"""A still picture of a plan, for dialogs."""

import numpy as np
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from app.gui.canvas.painting import PIXELS, paint_marks
from app.gui.qt.theme import Theme
from designer.geometry.curves import Points
from drawings.plans.composing.compose import compose
from drawings.plans.composing.plan import Plan
from drawings.plans.composing.view import framing


class Preview(QWidget):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.theme, self.plan, self._around = theme, Plan(), np.empty(0, complex)
        self.setMinimumSize(480, 220)
        self.setAccessibleName("Preview")

    def show_plan(self, plan: Plan, around: Points | None = None) -> None:
        self.plan, self._around = plan, plan.outline if around is None else around
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        view = framing(self._around, complex(self.width(), self.height()) / PIXELS, margin=9)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self.theme.paper))
            paint_marks(painter, compose(self.plan, view, most_labels=80).marks, self.height(), self.theme)
