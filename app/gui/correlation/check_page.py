"""Walking the site: one check at a time, beside the map of them all."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from textwrap import shorten

from PySide6.QtGui import QKeySequence, QShowEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from app.gui.correlation.photo_picker import choose_photo, thumbnail
from app.gui.correlation.site_map import SiteMap
from app.gui.qt.prompts import ask, sentence
from app.gui.qt.widgets import button, label, named
from designer.correlation.job import Job
from designer.correlation.site_checks import RESULTS
from designer.errors import InputError

_THUMBNAIL = 90


class CheckPage(QWidget):
    def __init__(self, job: Job, worker: Callable[[], str]) -> None:
        super().__init__()
        self.job, self._worker, self.photos, self.number = job, worker, list[Path](), 0
        required = {each.subject for each in job.required()}
        self.checks = [e for e in job.checks if e.subject in required or job.journal.current(e.subject)]
        self.picker = named(QComboBox(), "Go to")
        self.picker.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.picker.addItems([""] * len(self.checks))
        self.picker.activated.connect(self._go)
        self.heading, self.design, self.said = named(label(), "check"), label(), label()
        self.fault, self.measure, self.picture = named(label(), "fault"), label(wrap=False), label(wrap=False)
        self.value, self.note = (named(QLineEdit(), name) for name in ("Measured", "Note"))
        self.results = {r: named(button(f"&{r.title()}", partial(self._record, r)), r) for r in RESULTS}
        self.back = button("Previous", lambda: self._go(self.number - 1), "Page Up")
        self.skip = button("Next", lambda: self._go(self.number + 1), "Page Down")
        self.back.setShortcut(QKeySequence("PgUp"))
        self.skip.setShortcut(QKeySequence("PgDown"))
        self.photo = button("Add &photo…", self._add_photo)
        self.map = SiteMap(job.design, self.checks)
        self.map.chosen.connect(self._go)

        halves, column, form = QHBoxLayout(self), QVBoxLayout(), QFormLayout()
        halves.setContentsMargins(0, 0, 0, 0)
        halves.addLayout(column, 1)
        halves.addWidget(self.map, 1)
        form.addRow(self.measure, self.value)
        form.addRow("Note", self.note)
        self._row(column, (self.back, 0), (self.picker, 1), (self.skip, 0))
        column.addWidget(self.heading)
        column.addWidget(self.design)
        self._row(column, (self.said, 1), (self.picture, 0))
        column.addStretch()
        column.addLayout(form)
        column.addWidget(self.photo)
        column.addWidget(self.fault)
        self._row(column, *((each, 1) for each in self.results.values()))
        for number in range(len(self.checks)):
            self._list(number)
        if self.checks:
            self._show(next((n for n, each in enumerate(self.checks) if job.site_fault(each)), 0))
        else:
            self.heading.setText("The job's level of site correlation requires no checks.")
            self.setEnabled(False)

    def showEvent(self, event: QShowEvent) -> None:
        """Counts may have been made on the sheets meanwhile."""
        for number in range(len(self.checks)):
            self._list(number)
        if self.checks:
            self._show_answers()
            self.map.update()

    def _row(self, column: QVBoxLayout, *widgets: tuple[QWidget, int]) -> None:
        column.addLayout(row := QHBoxLayout())
        for widget, stretch in widgets:
            row.addWidget(widget, stretch)

    def _list(self, number: int) -> None:
        each = self.checks[number]
        state = self.job.site_state(each)
        text = f"{number + 1} of {len(self.checks)}, {state}: {each.title}"
        self.picker.setItemText(number, shorten(text, 50, placeholder="…"))
        self.map.states[number] = "to do" if state == "not checked" else "agrees" if state == "agrees" else "differs"

    def _show(self, number: int) -> None:
        self.number, each, self.photos = number, self.checks[number], []
        self.picker.setCurrentIndex(number)
        self.map.go_to(number)
        self.heading.setText(each.title)
        self.design.setText(f"Design: {each.design}" + "\nIt has no place on the map." * (each.place is None))
        self.measure.setText(each.measure)
        self._show_answers()
        for edit in (self.value, self.note):
            edit.clear()
        self.fault.clear()
        self.back.setEnabled(number > 0)
        self.skip.setEnabled(number < len(self.checks) - 1)
        self._show_photos()
        self.value.setFocus()

    def _show_answers(self) -> None:
        subject = self.checks[self.number].subject
        lines = [
            f"{e.values.get('by', '')}, {e.time[:10]}: "
            + "; ".join(e.values[name] for name in ("result", "value", "note") if name in e.values)
            for e in self.job.journal.current(subject)
        ]
        counts = [f"{m.by}, {m.time[:10]}, on a sheet: {m.words}" for m in self.job.wire_count.marks.get(subject, [])]
        self.said.setText("\n".join(["These conflict. Your answer settles it."] * (len(lines) > 1) + lines + counts))

    def _show_photos(self) -> None:
        photos = [*self.job.journal.photos(self.checks[self.number].subject), *self.photos]
        self.photo.setText("Add &photo…" + f" ({len(photos)})" * bool(photos))
        self.picture.clear()
        if photos:
            self.picture.setPixmap(thumbnail(photos[-1], _THUMBNAIL))

    def may_leave(self) -> bool:
        typed = self.value.text().strip() or self.note.text().strip() or self.photos
        question = "What you entered for this check is not recorded until you choose Agrees, Differs or Missing."
        return not typed or ask(self, question, "Go back", "Discard it", "Cancel") == "Discard it"

    def _go(self, number: int) -> None:
        if number != self.number and self.may_leave():
            self._show(number)
        self.picker.setCurrentIndex(self.number)

    def _add_photo(self) -> None:
        if path := choose_photo(self):
            self.photos.append(path)
            self._show_photos()

    def _record(self, result: str) -> None:
        try:
            each = self.checks[self.number]
            self.job.observe(each, result, self._worker(), self.value.text(), self.note.text(), self.photos)
        except InputError as error:
            self.fault.setText(sentence(error))
            return
        self._list(self.number)
        self._show(min(self.number + 1, len(self.checks) - 1))
