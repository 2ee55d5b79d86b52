"""One page of a PDF, to be zoomed and panned."""

from PIL import Image
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent

from app.gui.qt.background import Worker
from app.gui.qt.zoom_view import ZoomView
from drawings.pdfium import page_image

_BORDER = 10 + 10j
_CLOSEST = 12.0
"""Pixels to the point."""


def qt_image(image: Image.Image) -> QImage:
    return QImage(image.tobytes(), image.width, image.height, 3 * image.width, QImage.Format.Format_RGB888).copy()


class PageView(ZoomView):
    """Only the part in sight is drawn, in the background. Until it comes, the last picture is stretched."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Page")
        self.setMinimumSize(320, 240)
        self.scale, self.offset = 1.0, 0j
        """Pixels to the point, and the pixel of the page's top left corner."""
        self.picture: tuple[QRectF, QImage] | None = None
        """The latest, with the part of the page that it shows, in points."""
        self.message = ""
        self._pdf, self._index, self._size, self._fitted = b"", 0, 0j, True
        self._first: tuple[QRectF, QImage] | None = None
        """Usually of the whole page, so it fills in round the latest during a pan."""
        self._stale = 0
        """The last job that was for another page."""
        self._worker = Worker(self)
        self._worker.done.connect(self._take)
        self.corner.hide()

    def show_page(self, pdf: bytes, index: int, size: tuple[float, float]) -> None:
        """A page of the same size as the last is seen at the same place, so that the two can be compared."""
        self._fitted |= complex(*size) != self._size
        self._turn_to(pdf, "")
        self._index, self._size = index, complex(*size)
        self._look_again()

    def show_message(self, text: str) -> None:
        self._turn_to(b"", text)

    def _turn_to(self, pdf: bytes, message: str) -> None:
        self._pdf, self.message, self._stale = pdf, message, self._worker.generation
        self.picture = self._first = None
        self.corner.setVisible(bool(pdf))
        self.update()

    @property
    def _whole(self) -> float:
        room = self.extent - 2 * _BORDER
        return min(room.real / max(self._size.real, 1), room.imag / max(self._size.imag, 1))

    def fit(self) -> None:
        self._look(self._whole, 0j)

    def zoom(self, factor: float, pixel: complex) -> None:
        scale = max(min(self.scale * factor, _CLOSEST), self._whole)
        self._look(scale, pixel - (pixel - self.offset) * scale / self.scale)

    def pan(self, pixels: complex) -> None:
        self._look(self.scale, self.offset + pixels)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._look_again()

    def _look_again(self) -> None:
        self.fit() if self._fitted else self.pan(0)

    def _look(self, scale: float, offset: complex) -> None:
        if not self._pdf:
            return
        spare = self.extent - 2 * _BORDER - self._size * scale
        x, y = (
            room / 2 if room >= 0 else min(max(wanted, room), 0.0)
            for wanted, room in (((offset - _BORDER).real, spare.real), ((offset - _BORDER).imag, spare.imag))
        )
        self.scale, self.offset, self._fitted = scale, complex(round(x), round(y)) + _BORDER, scale <= self._whole
        low, high = -self.offset / scale, (self.extent - self.offset) / scale
        part = (max(low.real, 0), max(low.imag, 0), min(high.real, self._size.real), min(high.imag, self._size.imag))
        pdf, index, dots = self._pdf, self._index, scale * self.devicePixelRatioF()
        self._worker.submit(lambda: (part, page_image(pdf, index, dots, part)))
        self.update()

    def _take(self, generation: int, result: tuple[tuple[float, ...], Image.Image] | Exception) -> None:
        if isinstance(result, Exception):
            raise result
        if generation > self._stale:
            (left, top, right, bottom), image = result
            self.picture = QRectF(left, top, right - left, bottom - top), qt_image(image)
            self._first = self._first or self.picture
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            if not self._pdf:
                painter.fillRect(self.rect(), self.palette().base())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(20, 0, -20, 0), flags, self.message)
                return
            painter.fillRect(self.rect(), QColor("#6b7580"))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.translate(self.offset.real, self.offset.imag)
            painter.scale(self.scale, self.scale)
            painter.fillRect(QRectF(0, 0, self._size.real, self._size.imag), Qt.GlobalColor.white)
            for part, image in filter(None, (self._first, self.picture)):
                painter.drawImage(part, image)
