"""A sheet with its marks, to be zoomed, panned and tapped."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QImage,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QTouchEvent,
)
from PySide6.QtWidgets import QDialog

from app.gui.canvas.viewport import as_complex, as_point
from app.gui.qt.background import Worker
from app.gui.qt.theme import plan_family
from app.gui.qt.zoom_view import ZoomView, pixel_of
from designer.correlation.changes import Box
from designer.correlation.sheets.sheet import Sheet
from designer.correlation.sheets.wiring import Wiring, box_of
from designer.errors import InputError
from drawings.circuits.pages import OpenPage, through
from drawings.circuits.symbols import Badge, Symbol, Symbols
from drawings.comparing.plates.plate import Pixels, window_of

_FINGER, _SLIP = 18, 10
"""Pixels within which a tap takes hold of something, and that a finger may move during one."""
_READABLE, _LARGEST, _SMALLEST = 16, 150, 5
"""Pixels of the lettering's height: when a place is shown, at the closest zoom, and for the least tick."""
_MASTER = 48


class SheetView(ZoomView):
    """Only the part in sight is drawn, in the background. Until it comes, the last picture is stretched."""

    tapped = Signal(complex, float)
    """A place, and how far from it the tap reaches, in the sheet's own units."""
    enclosed = Signal(tuple)

    def __init__(self, dialog: QDialog) -> None:
        super().__init__()
        self.setAccessibleName("The sheet")
        self.setMinimumSize(320, 240)
        self.setAttribute(Qt.WidgetAttribute.WA_AcceptTouchEvents)
        self.page: OpenPage | None = None
        self.message, self.enclosing = "", False
        self.scale, self.offset, self._fitted = 1.0, 0j, True
        """Pixels to each of the page's, and the pixel of its top left corner."""
        self.pictures: list[tuple[QRectF, QImage]] = []
        """The first, which is of the whole page, and the latest."""
        self._marks: tuple[Sheet, Wiring] | None = None
        self._symbols: dict[float, list[Symbol]] = {}
        self._pressed: complex | None = None
        self._last, self._moved, self._banding, self._stale = 0j, False, False, 0
        self._fingers: tuple[complex, complex] | None = None
        self._pointed: complex | None = None
        self._drawer = Worker(dialog)
        self._drawer.done.connect(self._take)

    def show_message(self, text: str) -> None:
        self.page, self.message, self.pictures, self._stale = None, text, [], self._drawer.generation
        self._marks = self._pointed = None
        self.corner.hide()
        self.update()

    def show_page(self, page: OpenPage) -> None:
        self.page, self.message, self._to_page = page, "", through(page.plate.to_pixels)
        self._from_page = through(np.linalg.inv(page.plate.to_pixels).astype(np.float64))
        self.corner.show()
        self.fit()

    def show_marks(self, sheet: Sheet, wiring: Wiring) -> None:
        self._marks, self._symbols = (sheet, wiring), {}
        self.update()

    def pixel(self, place: complex) -> complex:
        return self._to_page(place) * self.scale + self.offset

    def place(self, pixel: complex) -> complex:
        return self._from_page((pixel - self.offset) / self.scale)

    @property
    def _size(self) -> complex:
        return complex(*self.page.plate.size) if self.page else 1 + 1j

    @property
    def _lettering(self) -> float:
        """In the page's pixels."""
        return abs(self._to_page(self.page.wiring.size) - self._to_page(0)) if self.page else 1.0

    @property
    def _whole(self) -> float:
        return min(self.width() / self._size.real, self.height() / self._size.imag)

    def fit(self) -> None:
        self._look(self._whole, 0j)

    def zoom(self, factor: float, pixel: complex) -> None:
        scale = max(min(self.scale * factor, _LARGEST / self._lettering), self._whole)
        self._look(scale, pixel - (pixel - self.offset) * scale / self.scale)

    def pan(self, pixels: complex) -> None:
        self._look(self.scale, self.offset + pixels)

    def look_at(self, place: complex) -> None:
        scale, self._pointed = max(self.scale, _READABLE / self._lettering), place
        self._look(scale, self.extent / 2 - self._to_page(place) * scale)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit() if self._fitted else self.pan(0)

    def _look(self, scale: float, offset: complex) -> None:
        if not self.page:
            return
        # A zoomed sheet can be drawn out from under the buttons in the corner.
        spare, slack = self.extent - self._size * scale, self.corner.height() * (scale > self._whole)
        x, y = (
            room / 2 if room >= 0 and not slack else min(max(wanted, min(room, 0) - slack), max(room, 0) + slack)
            for wanted, room in ((offset.real, spare.real), (offset.imag, spare.imag))
        )
        self.scale, self.offset, self._fitted = scale, complex(round(x), round(y)), scale <= self._whole
        low, high = -self.offset / scale, (self.extent - self.offset) / scale
        plate, part = self.page.plate, (low.real, low.imag, high.real, high.imag)
        window = window_of(part, scale * self.devicePixelRatioF())
        self._drawer.submit(lambda: (part, plate.draw([window])[0]))
        self.update()

    def _take(self, generation: int, result: tuple[Box, Pixels] | Exception) -> None:
        if generation <= self._stale:
            return
        if isinstance(result, InputError):
            self.show_message(f"This sheet cannot be shown: {result.cause}.")
        elif isinstance(result, Exception):
            raise result
        else:
            (left, top, right, bottom), rows = result[0], np.ascontiguousarray(result[1])
            image = QImage(rows.data, rows.shape[1], rows.shape[0], rows.strides[0], QImage.Format.Format_RGB888)
            self.pictures[1:] = [(QRectF(left, top, right - left, bottom - top), image.copy())]
            self.update()

    # Fingers and the mouse. One finger acts as the mouse does, and two pinch and pan.

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QTouchEvent):
            self._touch(event)
            return True
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), as_complex(event.position()))
            return True
        return super().event(event)

    def _touch(self, event: QTouchEvent) -> None:
        at, kind = [as_complex(point.position()) for point in event.points()], event.type()
        if kind == QEvent.Type.TouchBegin and any(self.corner.geometry().contains(as_point(p).toPoint()) for p in at):
            event.ignore()  # So that Qt turns it into a click on the button there.
            return
        before, self._fingers = self._fingers, (at[0], at[1]) if len(at) == 2 and kind != QEvent.Type.TouchEnd else None
        if len(at) != 1 or kind == QEvent.Type.TouchCancel:
            self._pressed = None
            if before and self._fingers and before[0] != before[1]:
                self.zoom(abs((at[0] - at[1]) / (before[0] - before[1])), sum(before) / 2)
                self.pan((sum(at) - sum(before)) / 2)
        else:
            {QEvent.Type.TouchBegin: self._press, QEvent.Type.TouchEnd: self._release}.get(kind, self._move)(at[0])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._press(pixel_of(event))
        self._moved = event.button() != Qt.MouseButton.LeftButton

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._move(pixel_of(event), event.buttons() == Qt.MouseButton.LeftButton)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._release(pixel_of(event))
        self._pressed = None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """A bounce must not make a second mark."""

    def _press(self, pixel: complex) -> None:
        self._pressed, self._last, self._moved, self._banding = pixel, pixel, False, False

    def _move(self, pixel: complex, may_enclose: bool = True) -> None:
        if self._pressed is not None and (self._moved or abs(pixel - self._pressed) > _SLIP):
            self._banding = self.enclosing and may_enclose
            self.update() if self._banding else self.pan(pixel - self._last)
            self._last, self._moved = pixel, True

    def _release(self, pixel: complex) -> None:
        start, self._pressed = self._pressed, None
        self.update()
        if start is None or not self.pictures:  # Nothing is marked unseen.
            return
        on_sheet = QRectF(as_point(self.offset), as_point(self.offset + self._size * self.scale))
        if not self._moved and on_sheet.contains(as_point(pixel)):
            self._pointed = None
            self.tapped.emit(self.place(pixel), abs(self.place(pixel + _FINGER) - self.place(pixel)))
        elif self._banding:
            band = QRectF(as_point(start), as_point(pixel)).normalized() & on_sheet & QRectF(self.rect())
            if min(band.width(), band.height()) > _SLIP:
                self.enclosed.emit(
                    box_of(self.place(as_complex(each)) for each in (band.topLeft(), band.bottomRight()))
                )

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("#6b7580" if self.page else "#e8ebee"))
            if not self.page:
                font = self.font()
                font.setPointSize(14)
                painter.setFont(font)
                painter.setPen(Qt.GlobalColor.black)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(20, 0, -20, 0), flags, self.message)
                return
            painter.setRenderHints(QPainter.RenderHint.SmoothPixmapTransform | QPainter.RenderHint.Antialiasing)
            painter.save()
            painter.translate(as_point(self.offset))
            painter.scale(self.scale, self.scale)
            paper = QRectF(QPointF(0, 0), as_point(self._size))
            painter.fillRect(paper, Qt.GlobalColor.white)
            painter.setClipRect(paper)
            for part, image in self.pictures:
                painter.drawImage(part, image)
            painter.setClipping(False)
            _paint_symbols(painter, self._current_symbols())
            painter.restore()
            painter.setPen(QPen(Qt.GlobalColor.black, 2, Qt.PenStyle.DashLine))
            if self._pointed is not None:
                painter.drawEllipse(as_point(self.pixel(self._pointed)), 26, 26)
            if self._pressed is not None and self._banding:
                painter.drawRect(QRectF(as_point(self._pressed), as_point(self._last)))

    def _current_symbols(self) -> list[Symbol]:
        size = max(1.3 * self._lettering, _SMALLEST / self.scale)
        if self._marks and size not in self._symbols:
            self._symbols = {size: list(Symbols(self._to_page, size).of(*self._marks))}
        return self._symbols.get(size, [])


def _paint_symbols(painter: QPainter, symbols: list[Symbol]) -> None:
    font = QFont(plan_family())
    font.setPixelSize(_MASTER)
    font.setBold(True)
    font.setStretch(QFont.Stretch.SemiCondensed)
    painter.setFont(font)
    for symbol in symbols:
        colour, modes = QColor(symbol.colour), QPainter.CompositionMode
        washing = not isinstance(symbol, Badge) and symbol.wash
        painter.setCompositionMode(modes.CompositionMode_Darken if washing else modes.CompositionMode_SourceOver)
        if isinstance(symbol, Badge):
            painter.save()
            painter.translate(as_point(symbol.at))
            painter.scale(symbol.size / _MASTER, symbol.size / _MASTER)
            half = symbol.half * _MASTER / symbol.size
            plate, radius = QRectF(as_point(-half), as_point(half)), half.imag * symbol.round
            painter.setPen(QPen(colour, 0.1 * _MASTER))
            painter.setBrush(Qt.GlobalColor.white)
            painter.drawRoundedRect(plate, radius, radius)
            painter.drawText(plate, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, symbol.text)
            painter.restore()
        else:
            style = Qt.PenStyle.DashLine if symbol.dashed else Qt.PenStyle.SolidLine
            painter.setPen(QPen(colour, symbol.width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin))
            painter.drawPolyline(list(map(as_point, symbol.points)))
