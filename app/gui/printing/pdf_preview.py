"""A PDF as it will print: its thumbnails, and one page large."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QWidget

from app.gui.printing.page_view import PageView
from app.gui.printing.thumbnails import Thumbnails
from app.gui.qt.widgets import button, label
from drawings.pdfium import page_sizes


class PdfPreview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pdf = b""
        self.number = 0
        """The page last shown, counted from 0."""
        self._sizes: list[tuple[float, float]] = []
        self.thumbnails, self.page, self.count = Thumbnails(), PageView(), label(wrap=False)
        self.back, self.forward = button("Previous", partial(self._turn, -1)), button("Next", partial(self._turn, 1))
        self.count.setAlignment(Qt.AlignmentFlag.AlignCenter)
        grid, row = QGridLayout(self), QHBoxLayout()
        for widget, stretch in ((self.back, 0), (self.count, 1), (self.forward, 0)):
            row.addWidget(widget, stretch)
        for each in (self.back, self.forward):
            each.setAutoDefault(False)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.thumbnails, 0, 0, 2, 1)
        grid.addWidget(self.page, 0, 1)
        grid.addLayout(row, 1, 1)
        grid.setRowStretch(0, 1)
        self.thumbnails.currentRowChanged.connect(self._show_page)
        self.show_message("")

    def show_pdf(self, pdf: bytes) -> None:
        """It stays at the same page number, if the new one has as many."""
        if pdf is not self.pdf:
            self._load(pdf)
            self.thumbnails.setCurrentRow(min(self.number, len(self._sizes) - 1))

    def show_message(self, text: str) -> None:
        """In place of the pages."""
        self._load(b"")
        self.page.show_message(text)
        self.count.clear()
        self.back.setEnabled(False)
        self.forward.setEnabled(False)

    def _load(self, pdf: bytes) -> None:
        self.pdf, self._sizes = pdf, page_sizes(pdf) if pdf else []
        self.thumbnails.blockSignals(True)
        self.thumbnails.show_pdf(pdf, self._sizes)
        self.thumbnails.blockSignals(False)

    def _turn(self, by: int) -> None:
        self.thumbnails.setCurrentRow(self.number + by)

    def _show_page(self, number: int) -> None:
        if 0 <= number < len(self._sizes):
            self.number = number
            self.page.show_page(self.pdf, number, self._sizes[number])
            self.count.setText(f"Page {number + 1} of {len(self._sizes)}")
            self.back.setEnabled(number > 0)
            self.forward.setEnabled(number < len(self._sizes) - 1)
