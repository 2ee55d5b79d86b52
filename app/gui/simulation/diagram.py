"""The signaller's panel: it shows a run, and says what was clicked."""

import math
import time

from PySide6.QtCore import QEvent, QPoint, QRectF, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QScrollBar

from app.gui.qt.zoom_view import ZoomView
from app.gui.simulation.controls import setting
from app.gui.simulation.lamps import colour, pen
from app.gui.simulation.mimic import Mimic, exit_of
from app.gui.simulation.painting import further_aspects, paint_key, paint_scene
from app.gui.simulation.run import Run
from app.gui.simulation.scene import Scene, box_at
from app.gui.simulation.wording import Subject, describe, prompt_for, why_at_stop
from designer.interlocking.tables.routes import Route
from designer.model.equipment import Item

_KEY, _CAPTION = 32, 62
"""Pixels kept at the top and the bottom."""
_MARGIN = complex(50, 46)
_HOME = _MARGIN + 1j * _KEY
"""The top left corner of the room for track."""
_ALONG, _ACROSS = (0.15, 12.0), (1 / 3, 3.5)
"""The least and most pixels to the millimetre."""
_LEGIBLE = complex(1.3, 2.0)
"""It opens no smaller than this, even if some must then be scrolled to."""
_TILE = 600
_HINT = "Click a signal, points or a track. Point at a signal to see why it is at stop."


def _within(value: float, limits: tuple[float, float]) -> float:
    return min(max(value, limits[0]), limits[1])


def _same(one: Subject, other: Subject | None) -> bool:
    return one.id == other.id if isinstance(one, Item) and isinstance(other, Item) else one == other


class Diagram(ZoomView):
    chosen = Signal(object)
    menu_asked = Signal(QPoint)
    escaped = Signal()
    """Esc was pressed, with no route begun."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Panel")
        self.setMouseTracking(True)
        self.setMinimumSize(300, 200)
        self.run: Run | None = None
        self.mimic: Mimic | None = None
        self.subject: Subject | None = None
        self.pointed: Subject | None = None
        self.entry = ""
        """The signal from which the next click would set a route."""
        self.offset = 0j
        """Where the scene's origin is, in the widget's pixels."""
        self._along, self._squash = 1.0, 1.0
        self._untouched = True
        self._scene: Scene | None = None
        self._further: dict[str, str | int] = {}
        self.along_bar = QScrollBar(Qt.Orientation.Horizontal, self)
        self.across_bar = QScrollBar(Qt.Orientation.Vertical, self)
        for bar, name in ((self.along_bar, "Along the line"), (self.across_bar, "Across the line")):
            bar.setAccessibleName(name)
            bar.setSingleStep(80)
            bar.valueChanged.connect(self._scroll)
            bar.hide()

    def show_run(self, run: Run | None, mimic: Mimic | None = None) -> None:
        """The view is kept for as long as the mimic is."""
        self.run, self.subject, self.pointed, self.entry = run, None, None, ""
        self._further = further_aspects(mimic, run.simulation) if run and mimic else {}
        if mimic and mimic is not self.mimic:
            self.mimic, self._scene = mimic, None
            self._open_view()
        self.update()

    def forget(self) -> None:
        self.mimic = self._scene = None
        self.show_run(None)

    # The view.

    @property
    def scale(self) -> complex:
        """Length and height zoom apart, since a railway is long and thin. Twelfths put tracks on whole pixels."""
        return complex(self._along, math.floor(12 * _within(self._along * self._squash, _ACROSS) + 1e-6) / 12)

    @property
    def scene(self) -> Scene:
        """It reaches past the edges in whole tiles, so that names keep still during a pan."""
        assert self.mimic
        left = (math.floor(-self.offset.real / _TILE) - 1) * _TILE
        right = left + (math.ceil(self.width() / _TILE) + 3) * _TILE
        scene = self._scene
        if scene is None or (scene.scale, scene.left, scene.right) != (self.scale, left, right):
            scene = self._scene = Scene(self.mimic, self.scale, left, right)
        return scene

    @property
    def _room(self) -> complex:
        return self.extent - 2 * _MARGIN - 1j * (_KEY + _CAPTION)

    def _scale_to_fit(self, least: complex) -> None:
        if self.mimic:
            size, room = self.mimic.size, self._room
            self._along = _within(room.real / max(size.real, 1), (least.real, 6.0))
            self._squash = _within(room.imag / max(size.imag, 1), (least.imag, _ACROSS[1])) / self._along

    def _open_view(self) -> None:
        """On a long line, it starts at the first signal or points."""
        self._scale_to_fit(_LEGIBLE)
        places = [each.at.real for each in self.mimic.fixtures] if self.mimic else []
        places += [each.at.real for each in self.mimic.switches] if self.mimic else []
        self._move_to(complex(2 * _MARGIN.real - min(places, default=0.0) * self._along, math.inf))
        self._untouched = True

    def fit(self) -> None:
        middle = (self.extent.real / 2 - self.offset.real) / self._along
        self._scale_to_fit(complex(_ALONG[0], _ACROSS[0]))
        self._move_to(complex(self.extent.real / 2 - middle * self._along, math.inf))

    def zoom(self, factor: float, pixel: complex) -> None:
        before, fixed = self.scale, pixel - self.offset
        self._along = _within(self._along * factor, _ALONG)
        after = self.scale
        self._move_to(pixel - complex(fixed.real * after.real / before.real, fixed.imag * after.imag / before.imag))

    def pan(self, pixels: complex) -> None:
        self._move_to(self.offset + pixels)

    def _move_to(self, offset: complex) -> None:
        """The railway cannot be lost off the edge, and is centred while it fits."""
        size = self.mimic.size if self.mimic else 0j
        spare = self._room - complex(size.real * self.scale.real, size.imag * self.scale.imag)
        hidden, places = _HOME - offset, []
        for bar, wanted, room, page in (
            (self.along_bar, hidden.real, spare.real, self._room.real),
            (self.across_bar, hidden.imag, spare.imag, self._room.imag),
        ):
            with QSignalBlocker(bar):
                bar.setRange(0, max(round(-room), 0))
                bar.setPageStep(round(page))
                bar.setValue(round(_within(wanted, (0, bar.maximum()))))
            bar.setVisible(bar.maximum() > 0)
            places.append(-bar.value() if bar.maximum() else round(room / 2))
        self.offset, self._untouched = _HOME + complex(*places), False
        self.update()

    def _scroll(self) -> None:
        self._move_to(_HOME - complex(self.along_bar.value(), self.across_bar.value()))

    def reveal(self, subject: Subject) -> None:
        """Brings it to the middle, if it is out of sight."""
        if self.mimic and subject.track:
            at = self.scene.pixel(self.mimic.point(subject.position if isinstance(subject, Item) else subject))
            seen = at + self.offset - _HOME
            if not (0 <= seen.real <= self._room.real and 0 <= seen.imag <= self._room.imag):
                self._move_to(self.extent / 2 - at)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        thick, right, bottom = self.along_bar.sizeHint().height(), self.width(), self.height()
        self.along_bar.setGeometry(0, bottom - thick, right, thick)
        self.across_bar.setGeometry(right - thick, _KEY, thick, bottom - _KEY - thick)
        self._open_view() if self._untouched else self.pan(0)

    # Working it.

    @property
    def routes(self) -> list[Route]:
        """Those that the next click could set."""
        return self.run.simulation.tables.from_signal.get(self.entry, []) if self.run else []

    @property
    def exits(self) -> list[str]:
        return list(dict.fromkeys(route.exit for route in self.routes))

    def subject_at(self, pixel: complex) -> Subject | None:
        if self.run is None:
            return None
        return self.scene.item_at(pixel - self.offset) or self.scene.position_at(pixel - self.offset)

    def hover(self, pixel: complex) -> None:
        self.pointed = self.subject_at(pixel)
        self.setCursor(Qt.CursorShape.PointingHandCursor if self.pointed else Qt.CursorShape.ArrowCursor)
        self.update()

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed = None
        self.update()

    def click(self, pixel: complex, button: Qt.MouseButton) -> None:
        if self.run is None or button == Qt.MouseButton.MiddleButton:
            return
        subject, tables = self.subject_at(pixel), self.run.simulation.tables
        ending = [route for route in self.routes if exit_of(route) == subject]
        name, self.entry = subject.id if isinstance(subject, Item) else "", ""
        if button == Qt.MouseButton.RightButton:
            self.chosen.emit(subject)
            self.menu_asked.emit(self.mapToGlobal(QPoint(round(pixel.real), round(pixel.imag))))
        elif ending:
            call_on = bool(QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier)
            self.run.do(*setting(tables, ending, call_on))
        else:
            self.chosen.emit(subject)
            self.entry = name if name in tables.from_signal else ""
        self.update()

    def escape(self) -> None:
        """Abandons a route that has been begun, or else leaves."""
        begun, self.entry = self.entry, ""
        self.update()
        if not begun:
            self.escaped.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.escape()
        else:
            super().keyPressEvent(event)

    # Painting.

    @property
    def caption(self) -> str:
        """The state of what was clicked, and of what is pointed at, with the reason for any signal at stop."""
        if self.run is None:
            return ""
        simulation = self.run.simulation
        lines = [self.run.refusal] if self.run.refusal else []
        lines += [prompt_for(self.routes)] if self.entry else []
        lines += [
            f"{describe(simulation, subject)}. {why_at_stop(simulation, subject)}".strip()
            for subject in (self.subject, self.pointed)
            if subject
        ]
        return "\n".join(dict.fromkeys(lines)) or (_HINT if self.scene.mimic.strands else "There is no track yet.")

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour("background"))
            if self.run is None:
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.save()
            painter.translate(self.offset.real, self.offset.imag)
            dim = self.run.clock.isActive() and time.monotonic() % 1 > 0.6
            paint_scene(painter, self.scene, self.run.simulation, dim)
            self._paint_choice(painter, self.scene)
            painter.restore()
            self._paint_caption(painter)
            painter.fillRect(0, 0, self.width(), _KEY, colour("plate"))
            paint_key(painter, self.width() - self.corner.width(), _KEY, self._further)

    def _paint_choice(self, painter: QPainter, scene: Scene) -> None:
        """A solid ring round what was clicked, and a broken one round each exit that could follow it."""
        subject, exits = self.subject, [exit_of(route) for route in self.routes]
        boxes: list[tuple[Subject, QRectF]] = [(symbol.fixture.item, symbol.whole) for symbol in scene.symbols]
        boxes += [(switch.item, box_at(scene.pixel(switch.at), 14 + 14j)) for switch in scene.switches]
        boxes += [(end.place, box) for end, box in scene.open_ends]
        if subject and not isinstance(subject, Item) and all(end.place != subject for end, _ in scene.open_ends):
            boxes.append((subject, box_at(scene.pixel(scene.mimic.point(subject)), 8 + 8j)))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for owner, box in boxes:
            if _same(owner, subject) or owner in exits:
                painter.setPen(pen("chosen", 2, dashed=not _same(owner, subject)))
                painter.drawRoundedRect(box.adjusted(-3, -3, 3, 3), 4, 4)

    def _paint_caption(self, painter: QPainter) -> None:
        """It grows upward to hold all its words."""
        painter.setFont(self.font())
        text, flags = self.caption, Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
        bottom = self.height() - (self.along_bar.height() if self.along_bar.isVisible() else 0)
        words = painter.boundingRect(QRectF(10, 0, self.width() - 30, 0), flags, text)
        words.moveBottom(bottom - 6)
        painter.fillRect(QRectF(0, words.top() - 6, self.width(), words.height() + 12), colour("plate"))
        painter.setPen(colour("section" if text == _HINT else "name"))
        painter.drawText(QRectF(10, words.top(), self.width() - 30, words.height()), flags, text)
