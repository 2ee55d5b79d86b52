"""Choosing, previewing, printing and saving a commissioning package."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPageLayout, QPageSize, QPainter, QPixmap, QResizeEvent
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QCheckBox, QDialog, QFileDialog, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from app.gui.qt.background import with_progress
from app.gui.qt.prompts import PROJECTS, choose_file, reporting
from app.gui.qt.widgets import button, choice, label
from designer.correlation.job import Job
from designer.errors import InputError
from designer.railway.design import Design
from designer.storage.files import read_bytes
from designer.storage.journal import Journal
from designer.storage.project_file import load
from drawings.issued_plans import Issue
from drawings.pdfium import page_image, page_sizes
from forms.package.assembly import PDF, Package, package
from forms.package.delivery import deliver
from forms.package.parts import PARTS

_PRINT_DPI = 300


def _image(pdf: bytes, index: int, scale: float) -> QImage:
    image = page_image(pdf, index, scale)
    return QImage(image.tobytes(), image.width, image.height, 3 * image.width, QImage.Format.Format_RGB888).copy()


def print_pages(content: bytes, printer: QPrinter) -> None:
    """Each page asks for paper of its own size and is never shrunk, so that a stated scale stays true."""
    painter = QPainter()
    printer.setFullPage(True)
    pages = page_sizes(content)
    for index in range(max(printer.fromPage(), 1) - 1, min(printer.toPage() or len(pages), len(pages))):
        width, height = pages[index]
        size = QPageSize(QSizeF(min(width, height), max(width, height)), QPageSize.Unit.Point)
        turn = QPageLayout.Orientation.Landscape if width > height else QPageLayout.Orientation.Portrait
        printer.setPageLayout(QPageLayout(size, turn, QMarginsF()))
        if not (printer.newPage() if painter.isActive() else painter.begin(printer)):
            raise InputError("the printer would not take the job")
        dots = printer.resolution() / 72
        painter.drawImage(QRectF(0, 0, width * dots, height * dots), _image(content, index, _PRINT_DPI / 72))
    if painter.isActive():
        painter.end()


class PackageDialog(QDialog):
    def __init__(self, parent: QWidget, design: Design, read_record: Callable[[], Journal]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Commissioning package")
        self.design, self.read_record, self.number = design, read_record, 0
        self.entries: set[str] = set()
        """Those that the job record had when the package was made."""
        self.earlier: Design | None = None
        self.template: bytes | None = None
        self.made: Package | None = None
        self.parts = {name: QCheckBox(title) for name, (title, _) in PARTS.items()}
        self.paper = choice(("A4", "A3", "A2", "A1"), "A3", "Paper for the plans")
        self.paper.currentIndexChanged.connect(self._forget)
        acts: dict[str, Callable[[], object]] = {
            "Earlier revision…": self._choose_earlier,
            "Office template…": self._choose_template,
            "Preview": self._make,
            "Print…": self._print,
            "Save to a folder…": self._save,
            "Close": self.reject,
        }
        self.status, self.page, self.count = label(), label(), label(wrap=False)
        self.buttons = {text: button(text, reporting(self.status.setText)(act)) for text, act in acts.items()}
        self.back, self.forward = button("Previous", partial(self._turn, -1)), button("Next", partial(self._turn, 1))
        self.status.setFixedWidth(270)
        self.count.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.page.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.page.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        whole, left, right, row = QHBoxLayout(self), QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        for box in self.parts.values():
            box.setChecked(True)
            box.toggled.connect(self._forget)
            left.addWidget(box)
        left.addWidget(self.paper)
        left.addWidget(self.status, 1)
        for each in self.buttons.values():
            left.addWidget(each)
        row.addWidget(self.back)
        row.addWidget(self.count, 1)
        row.addWidget(self.forward)
        right.addWidget(self.page, 1)
        right.addLayout(row)
        whole.addLayout(left)
        whole.addLayout(right, 1)
        self.buttons["Preview"].setDefault(True)
        self.resize(1100, 680)
        self._forget()

    def _forget(self) -> None:
        self.made, self.number = None, 0
        self.status.clear()
        self._turn(0)

    def _choose_earlier(self) -> None:
        if path := choose_file(self, "Earlier revision, for the stage plan", PROJECTS):
            self.earlier = Design(load(path))
            self._forget()
            self.status.setText(f"The stage plan is against {path.name}.")

    def _choose_template(self) -> None:
        if path := choose_file(self, "Office template", "DXF drawings (*.dxf)"):
            self.template = read_bytes(path)
            self._forget()
            self.status.setText(f"The plans use {path.name}.")

    def _make(self) -> Package | None:
        if not (chosen := [name for name, box in self.parts.items() if box.isChecked()]):
            raise InputError("choose at least one part")
        journal = self.read_record()
        if self.made is None or self.entries != journal.entries.keys():
            self.made, self.number, self.entries = None, 0, set(journal.entries)
            issue = Issue(
                date=date.today().isoformat(),
                paper=self.paper.currentText(),
                earlier=self.earlier,
                template=self.template,
            )
            job = Job(Design(self.design.project), journal)
            self.made = with_progress(self, "Making the package", lambda: package(job, issue, chosen))
        if self.made:
            state = "DRAFT. See ESI0514F-02." if self.made.reasons else "Ready."
            self.status.setText("\n".join([state, *self.made.notes]))
        self._turn(0)
        return self.made

    def _turn(self, by: int) -> None:
        total = 0
        self.page.setText("Choose the parts, and press Preview.")
        if self.made:
            pages = page_sizes(self.made.files[PDF])
            total, self.number = len(pages), self.number + by
            (width, height), ratio = pages[self.number], self.devicePixelRatioF()
            scale = max(min(self.page.width() / width, self.page.height() / height), 0.05) * ratio
            picture = QPixmap.fromImage(_image(self.made.files[PDF], self.number, scale))
            picture.setDevicePixelRatio(ratio)
            self.page.setPixmap(picture)
        self.count.setText(f"Page {self.number + 1} of {total}" if total else "")
        self.back.setEnabled(self.number > 0)
        self.forward.setEnabled(self.number < total - 1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._turn(0)

    def _print(self) -> None:
        if made := self._make():
            printer = QPrinter(QPrinter.PrinterMode.HighResolution)
            if QPrintDialog(printer, self).exec():
                print_pages(made.files[PDF], printer)
                self.status.setText("Sent to the printer.")

    def _save(self) -> None:
        name = QFileDialog.getExistingDirectory(self, "Folder for the package") if self._make() else ""
        # Again, since the record may have changed while the folder was being chosen.
        if name and (made := self._make()):
            self.status.setText(f"Wrote {len(deliver(made, Path(name)))} files to {name}.")
