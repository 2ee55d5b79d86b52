"""Small pictures of a PDF's pages."""

from PIL import Image
from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QIcon, QImage, QPainter, QPixmap, QResizeEvent
from PySide6.QtWidgets import QListView, QListWidget, QListWidgetItem

from app.gui.printing.page_view import qt_image
from app.gui.qt.background import Worker
from drawings.pdfium import page_image

_SIZE = QSize(104, 88)
_FINER = 4
"""No line is drawn thinner than a pixel, so a page drawn small would be black with them."""
_INSET = QPoint(50, 10)


class Thumbnails(QListWidget):
    """Only those in sight are drawn, one at a time and in the background, so a package may be of any length."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Pages")
        self.setViewMode(QListView.ViewMode.IconMode)
        self.setMovement(QListView.Movement.Static)
        self.setFlow(QListView.Flow.TopToBottom)
        self.setWrapping(False)
        self.setUniformItemSizes(True)
        self.setIconSize(_SIZE)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(_SIZE.width() + self.verticalScrollBar().sizeHint().width() + 14)
        self.drawn: set[int] = set()
        self._pdf = b""
        self._sizes: list[tuple[float, float]] = []
        self._stale = 0
        """The last job that was for another PDF."""
        self._worker = Worker(self)
        self._worker.done.connect(self._take)
        self.verticalScrollBar().valueChanged.connect(self._draw_next)

    def show_pdf(self, pdf: bytes, sizes: list[tuple[float, float]]) -> None:
        self._sizes, self._stale = [], self._worker.generation
        self.clear()
        self._pdf, self._sizes, self.drawn = pdf, sizes, set()
        blank = self._icon(QImage())
        for number in range(len(sizes)):
            QListWidgetItem(blank, str(number + 1), self)
        self._draw_next()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._draw_next()

    def _draw_next(self) -> None:
        if self._worker.busy or not self._sizes:
            return
        first = max(self.indexAt(self.viewport().rect().topLeft() + _INSET).row(), 0)
        seen = range(first, min(first + self.height() // _SIZE.height() + 2, len(self._sizes)))
        if (index := next((index for index in seen if index not in self.drawn), None)) is not None:
            pdf, (width, height) = self._pdf, self._sizes[index]
            scale = min((_SIZE.width() - 2) / width, (_SIZE.height() - 2) / height) * self.devicePixelRatioF()
            self._worker.submit(lambda: (index, page_image(pdf, index, scale * _FINER).reduce(_FINER)))

    def _take(self, generation: int, result: tuple[int, Image.Image] | Exception) -> None:
        if isinstance(result, Exception):
            raise result
        if generation > self._stale:
            index, image = result
            self.drawn.add(index)
            self.item(index).setIcon(self._icon(qt_image(image)))
        self._draw_next()

    def _icon(self, page: QImage) -> QIcon:
        """All are of one size, whichever way the paper lies."""
        picture = QPixmap(_SIZE * self.devicePixelRatioF())
        picture.fill(Qt.GlobalColor.transparent)
        if not page.isNull():
            place = page.rect()
            place.moveCenter(picture.rect().center())
            with QPainter(picture) as painter:
                painter.drawImage(place, page)
                painter.setPen(Qt.GlobalColor.gray)
                painter.drawRect(place.adjusted(0, 0, -1, -1))
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        return QIcon(picture)
