"""The plan, with a pin at the place of each site check."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent, QPen

from app.gui.canvas.painting import PIXELS
from app.gui.canvas.preview import Preview
from app.gui.qt.theme import LIGHT
from designer.correlation.site_checks import SiteCheck
from designer.railway.design import Design
from drawings.plans.scale_plan import scale_plan

State = Literal["to do", "agrees", "differs"]
_LOOKS: dict[State, tuple[str, str]] = {
    "differs": ("!", "#b00020"),
    "to do": ("", "#ffffff"),
    "agrees": ("✓", "#00591e"),
}
"""A sign and a colour. Where pins crowd into one, it shows the first of these that any of them has."""
_RADIUS = 13


class SiteMap(Preview):
    """Checks that are too close to tell apart share a pin, and each tap on it goes to the next of them."""

    chosen = Signal(int)

    def __init__(self, design: Design, checks: Sequence[SiteCheck]) -> None:
        super().__init__(LIGHT)
        self.setAccessibleName("Map")
        self.setMinimumSize(300, 200)
        self.places = {n: design.index.point(each.place) for n, each in enumerate(checks) if each.place}
        self.states: dict[int, State] = {}
        self.current = -1
        self.show_plan(scale_plan(design), np.array(list(self.places.values()), complex) if self.places else None)

    def pixel(self, number: int) -> complex:
        return self.view.paper(self.places[number]).conjugate() * PIXELS + 1j * self.height()

    def go_to(self, number: int) -> None:
        self.current = number
        if number in self.places and not self.view.shows(np.array([self.places[number]]), -3.0)[0]:
            self.pan(self.extent / 2 - self.pixel(number))
        self.update()

    def pins(self) -> list[tuple[complex, list[int]]]:
        """The pixel of each that is in sight, and its checks."""
        view, points = self.view, np.array(list(self.places.values()), complex)
        pixels = view.paper(points).conj() * PIXELS + 1j * self.height()
        found: list[tuple[complex, list[int]]] = []
        for number, pixel, shown in zip(self.places, pixels.tolist(), view.shows(points), strict=True):
            if not shown:
                continue
            if crowd := next((numbers for at, numbers in found if abs(at - pixel) < 2 * _RADIUS), None):
                crowd.append(number)
            else:
                found.append((pixel, [number]))
        return found

    def click(self, pixel: complex, button: Qt.MouseButton) -> None:
        at, numbers = min(self.pins(), key=lambda pin: abs(pin[0] - pixel), default=(0j, []))
        if not numbers or abs(at - pixel) > 2 * _RADIUS:
            return
        if self.current in numbers:
            self.chosen.emit(numbers[(numbers.index(self.current) + 1) % len(numbers)])
        else:
            self.chosen.emit(next((n for n in numbers if self.states[n] != "agrees"), numbers[0]))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = QFont(self.font())
            font.setPixelSize(14)
            font.setBold(True)
            painter.setFont(font)
            for at, numbers in self.pins():
                if self.current in numbers:
                    painter.setPen(QPen(Qt.GlobalColor.black, 2))
                    painter.setBrush(QColor("#fff200"))
                    painter.drawEllipse(QPointF(at.real, at.imag), _RADIUS + 7, _RADIUS + 7)
                states = [self.states[number] for number in numbers]
                _pin(painter, at, next(state for state in _LOOKS if state in states), states.count("to do"))
            painter.fillRect(QRectF(0, self.height() - 34, self.width(), 34), Qt.GlobalColor.white)
            left = 20
            for state in ("to do", "agrees", "differs"):
                _pin(painter, complex(left, self.height() - 18), state, 1)
                painter.setPen(Qt.GlobalColor.black)
                words = "differs or in doubt" if state == "differs" else state
                painter.drawText(left + 18, self.height() - 13, words)
                left += 46 + painter.fontMetrics().horizontalAdvance(words)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.rect())


def _pin(painter: QPainter, at: complex, state: State, to_do: int) -> None:
    sign, colour = _LOOKS[state]
    box = QRectF(at.real - _RADIUS, at.imag - _RADIUS, 2 * _RADIUS, 2 * _RADIUS)
    painter.setPen(QPen(Qt.GlobalColor.black, 2))
    painter.setBrush(QColor(colour))
    painter.drawEllipse(box)
    painter.setPen(Qt.GlobalColor.white if sign else Qt.GlobalColor.black)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, sign or str(to_do))
