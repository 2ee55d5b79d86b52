"""Printing a PDF, with its progress shown.

Not every print system can take a job back. So every page is drawn before the printer hears of the first, and until
then Cancel leaves no trace.
"""

import zlib
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPageLayout, QPageSize, QPainter
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QDialog, QProgressBar, QVBoxLayout, QWidget

from app.gui.qt.background import Worker
from app.gui.qt.widgets import button, label
from designer.errors import InputError
from drawings.pdfium import page_image, page_sizes

_DPI = 300


class _Page(NamedTuple):
    """`paper` is in points, and `dots` are RGB. They are compressed while they wait, since an A1 sheet is 200 MB."""

    paper: tuple[float, float]
    size: tuple[int, int]
    dots: bytes


def _drawn(pdf: bytes, index: int, paper: tuple[float, float]) -> _Page:
    image = page_image(pdf, index, _DPI / 72)
    return _Page(paper, image.size, zlib.compress(image.tobytes(), 1))


def _unpacked(page: _Page) -> _Page:
    return page._replace(dots=zlib.decompress(page.dots))


class PrintJob(QDialog):
    def __init__(self, parent: QWidget, pdf: bytes, printer: QPrinter) -> None:
        super().__init__(parent)
        self.setWindowTitle("Printing")
        self.setMinimumWidth(340)
        self._pdf, self._printer, self._painter, self._papers = pdf, printer, QPainter(), page_sizes(pdf)
        last = len(self._papers)
        self._wanted = range(max(printer.fromPage(), 1) - 1, min(printer.toPage() or last, last))
        self._pages: list[_Page] = []
        self._sent = 0
        self._fault: Exception | None = None
        self.stage, self.bar = label(wrap=False), QProgressBar(maximum=2 * len(self._wanted))
        self.cancel = button("Cancel", self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self.stage)
        column.addWidget(self.bar)
        column.addWidget(self.cancel, 0, Qt.AlignmentFlag.AlignRight)
        self._worker = Worker(self)
        self._worker.done.connect(self._take)

    def run(self) -> str:
        """Says what became of it."""
        if not self._wanted:
            self.deleteLater()
            raise InputError(f"there are only {len(self._papers)} pages")
        self._next()
        finished = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        if finished:
            if not self._painter.end():
                raise InputError("the printer did not finish the job")
            return "Sent to the printer."
        recalled = self._abort()
        if self._fault:
            raise self._fault
        if recalled:
            return "Printing was cancelled."
        return f"Printing was stopped, but the printer already has {self._sent} of the pages. Cancel them in its queue."

    def _abort(self) -> bool:
        """Whether nothing will come of the job."""
        if not self._painter.isActive():
            return True
        aborted = self._printer.abort()
        self._painter.end()
        if name := self._printer.outputFileName():
            if Path(name).is_file():
                Path(name).unlink()
            return True
        return aborted

    def _next(self) -> None:
        drawn, total = len(self._pages), len(self._wanted)
        self.bar.setValue(drawn + self._sent)
        if drawn < total:
            self.stage.setText(f"Drawing page {drawn + 1} of {total}")
            self._worker.submit(partial(_drawn, self._pdf, self._wanted[drawn], self._papers[self._wanted[drawn]]))
        elif self._sent < total:
            self.stage.setText(f"Sending page {self._sent + 1} of {total}")
            self._worker.submit(partial(_unpacked, self._pages[self._sent]))
        else:
            self.accept()

    def _take(self, _: int, page: _Page | Exception) -> None:
        if isinstance(page, Exception):
            self._fault = page
        elif len(self._pages) < len(self._wanted):
            self._pages.append(page)
        elif not self._send(page):
            self._fault = InputError("the printer would not take the job")
        self.reject() if self._fault else self._next()

    def _send(self, page: _Page) -> bool:
        """Each page asks for paper of its own size and is never shrunk, so that a stated scale stays true."""
        printer, painter, (width, height) = self._printer, self._painter, page.paper
        size = QPageSize(QSizeF(min(width, height), max(width, height)), QPageSize.Unit.Point)
        turn = QPageLayout.Orientation.Landscape if width > height else QPageLayout.Orientation.Portrait
        printer.setFullPage(True)
        printer.setPageLayout(QPageLayout(size, turn, QMarginsF()))
        if not (printer.newPage() if painter.isActive() else painter.begin(printer)):
            return False
        image = QImage(page.dots, *page.size, 3 * page.size[0], QImage.Format.Format_RGB888).copy()
        dots = printer.resolution() / 72
        painter.drawImage(QRectF(0, 0, width * dots, height * dots), image)
        self._sent += 1
        return True
