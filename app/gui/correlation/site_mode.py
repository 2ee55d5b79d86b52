"""Walking the site: one check at a time, with controls that suit gloves and sunlight."""

from functools import partial
from pathlib import Path
from textwrap import shorten

from PySide6.QtCore import Qt
from PySide6.QtGui import QImageReader, QKeySequence, QPixmap
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from app.gui.qt.prompts import ask, choose_file, sentence
from app.gui.qt.widgets import button, label, named
from designer.correlation.job import Job
from designer.correlation.site_checks import RESULTS
from designer.errors import InputError

_STYLE = """
SiteMode, QLabel, QLineEdit, QComboBox, QPushButton { background: white; color: black; font-size: 15pt; }
QLineEdit, QComboBox, QPushButton { border: 2px solid black; min-height: 44px; padding: 0 10px; }
QPushButton { font-weight: bold; }
QPushButton:disabled { color: #777; border-color: #777; }
QLineEdit:focus, QComboBox:focus, QPushButton:focus { background: #fff200; }
#agrees, #differs, #missing { min-height: 64px; font-size: 19pt; color: white; background: black; }
#agrees:focus, #differs:focus, #missing:focus { color: #fff200; }
#check { font-size: 21pt; font-weight: bold; }
#fault { color: #a00000; font-weight: bold; }
"""
_THUMBNAIL = 90


class SiteMode(QDialog):
    def __init__(self, parent: QWidget, job: Job) -> None:
        super().__init__(parent)
        self.setWindowTitle("Site mode")
        self.setStyleSheet(_STYLE)
        self.job, self.photos, self.number = job, list[Path](), 0
        required = {each.subject for each in job.required()}
        self.checks = [e for e in job.checks if e.subject in required or job.journal.current(e.subject)]
        if not self.checks:
            raise InputError("the job's level of site correlation requires no checks")
        self.picker = named(QComboBox(), "Go to")
        self.picker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.picker.addItems([""] * len(self.checks))
        self.picker.activated.connect(self._go)
        self.heading, self.design, self.said = named(label(), "check"), label(), label()
        self.fault, self.measure, self.picture = named(label(), "fault"), label(wrap=False), label(wrap=False)
        self.by, self.value, self.note = (named(QLineEdit(), name) for name in ("Checked by", "Measured", "Note"))
        self.results = {r: named(button(f"&{r.title()}", partial(self._record, r)), r) for r in RESULTS}
        self.back = button("Previous", lambda: self._go(self.number - 1), "Page Up")
        self.skip = button("Next", lambda: self._go(self.number + 1), "Page Down")
        self.back.setShortcut(QKeySequence("PgUp"))
        self.skip.setShortcut(QKeySequence("PgDown"))
        self.photo, self.leave = button("Add &photo…", self._add_photo), button("Close", self.reject)

        column, form = QVBoxLayout(self), QFormLayout()
        form.addRow("Checked by", self.by)
        form.addRow(self.measure, self.value)
        form.addRow("Note", self.note)
        self._row(column, (self.back, 0), (self.picker, 1), (self.skip, 0))
        column.addWidget(self.heading)
        column.addWidget(self.design)
        self._row(column, (self.said, 1), (self.picture, 0))
        column.addStretch()
        column.addLayout(form)
        column.addWidget(self.fault)
        self._row(column, *((each, 1) for each in self.results.values()))
        self._row(column, (self.photo, 1), (self.leave, 1))
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)  # Enter must never say that something agrees.
        self.resize(900, 640)
        for number in range(len(self.checks)):
            self._list(number)
        self._show(next((n for n, each in enumerate(self.checks) if job.site_fault(each)), 0))

    def _row(self, column: QVBoxLayout, *widgets: tuple[QWidget, int]) -> None:
        column.addLayout(row := QHBoxLayout())
        for widget, stretch in widgets:
            row.addWidget(widget, stretch)

    def _list(self, number: int) -> None:
        each = self.checks[number]
        state = self.job.site_fault(each) or self.job.journal.values(each.subject)["result"]
        text = f"{number + 1} of {len(self.checks)}, {state}: {each.title}"
        self.picker.setItemText(number, shorten(text, 50, placeholder="…"))

    def _show(self, number: int) -> None:
        self.number, each, self.photos = number, self.checks[number], []
        entries = self.job.journal.current(each.subject)
        self.picker.setCurrentIndex(number)
        self.heading.setText(each.title)
        self.design.setText(f"Design: {each.design}")
        self.measure.setText(each.measure)
        lines = [
            f"{e.values.get('by', '')}, {e.time[:10]}: "
            + "; ".join(e.values[name] for name in ("result", "value", "note") if name in e.values)
            for e in entries
        ]
        self.said.setText("\n".join(["These conflict. Your answer settles it."] * (len(lines) > 1) + lines))
        for edit in (self.value, self.note):
            edit.clear()
        self.fault.clear()
        self.back.setEnabled(number > 0)
        self.skip.setEnabled(number < len(self.checks) - 1)
        self._show_photos()
        (self.value if self.by.text() else self.by).setFocus()

    def _show_photos(self) -> None:
        photos = [*self.job.journal.photos(self.checks[self.number].subject), *self.photos]
        self.photo.setText("Add &photo…" + f" ({len(photos)})" * bool(photos))
        self.picture.clear()
        if photos:
            reader = QImageReader(str(photos[-1]))
            reader.setAutoTransform(True)
            reader.setScaledSize(reader.size().scaled(2 * _THUMBNAIL, _THUMBNAIL, Qt.AspectRatioMode.KeepAspectRatio))
            self.picture.setPixmap(QPixmap.fromImage(reader.read()))

    def _may_leave(self) -> bool:
        typed = self.value.text().strip() or self.note.text().strip() or self.photos
        question = "What you entered here is not recorded until you choose Agrees, Differs or Missing."
        return not typed or ask(self, question, "Go back", "Discard it", "Cancel") == "Discard it"

    def _go(self, number: int) -> None:
        if self._may_leave():
            self._show(number)
        self.picker.setCurrentIndex(self.number)

    def reject(self) -> None:
        if self._may_leave():
            super().reject()

    def _add_photo(self) -> None:
        if path := choose_file(self, "Add photo", "Photos (*.jpg *.jpeg *.png *.heic *.tif *.tiff);;All files (*)"):
            self.photos.append(path)
            self._show_photos()

    def _record(self, result: str) -> None:
        try:
            texts = (edit.text() for edit in (self.by, self.value, self.note))
            self.job.observe(self.checks[self.number], result, next(texts), next(texts), next(texts), self.photos)
        except InputError as error:
            self.fault.setText(sentence(error))
            return
        self._list(self.number)
        self._show(min(self.number + 1, len(self.checks) - 1))
