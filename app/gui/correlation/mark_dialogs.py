"""What is asked after a tap on a sheet: a count, a note, or which mark to withdraw."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QListWidget, QWidget

from app.gui.correlation.photo_picker import choose_photo, thumbnail
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.widgets import button, label, named
from designer.correlation.sheets.marking import Marking, Spot
from designer.correlation.sheets.marks import Mark
from designer.correlation.sheets.wiring import Target
from designer.correlation.site_checks import terminals
from designer.errors import InputError

_KEYS = 5


def _title(spot: Spot) -> str:
    return f"The {spot.title}" if isinstance(spot, Target) else "The place that you tapped"


def _number_row(dialog: FormDialog, name: str, value: int | None) -> QLineEdit:
    """A field with a key for each usual count, since there may be no keyboard."""
    holder, edit = QWidget(), named(QLineEdit("" if value is None else str(value)), name)
    row = QHBoxLayout(holder)
    row.setContentsMargins(0, 0, 0, 0)
    edit.setFixedWidth(70)
    row.addWidget(edit)
    for number in map(str, range(_KEYS)):
        key = named(button(number, partial(edit.setText, number)), f"{name} {number}")
        key.setAutoDefault(False)
        key.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        row.addWidget(key)
    dialog.form.addRow(label(name, wrap=False), holder)
    return edit


def _wires(edit: QLineEdit) -> int | None:
    if (text := edit.text().strip()) and not (text.isdecimal() and len(text) < 3):
        raise InputError(f"'{text}' is not a number of wires")
    return int(text) if text else None


def ask_count(parent: QWidget, marking: Marking, spot: Spot) -> None:
    drawn = spot.drawn if isinstance(spot, Target) else None
    told = "Lineside cannot tell what the drawing shows here." if drawn is None else "Check what the drawing shows."
    dialog = FormDialog(parent, "Wire count", f"{_title(spot)}. {told}", "Record")
    counted, shown = _number_row(dialog, "Wires on site", None), _number_row(dialog, "The drawing shows", drawn)
    rows, listed = [None, *terminals(marking.journal)], QComboBox(dialog)
    listed.addItems([f"{row[0]} {row[1]}: {row[2]}" if row else "Not listed" for row in rows])
    listed.setCurrentIndex(rows.index(marking.listed_as(spot)))
    dialog.form.setRowVisible(dialog.add("Terminal list", listed), len(rows) > 1)
    note = dialog.text("Note")

    def record() -> None:
        if (count := _wires(counted)) is None:
            raise InputError("give the number of wires on site, which is 0 for a null")
        marking.count(spot, count, _wires(shown), rows[listed.currentIndex()], note.text())

    dialog.ask(record)


def ask_strike(parent: QWidget, marking: Marking, spot: Spot) -> None:
    told = f"{_title(spot)} is not on site as drawn. Striking it out raises a discrepancy."
    dialog = FormDialog(parent, "Strike out", told, "Strike out")
    note = dialog.text("What you found")
    dialog.ask(lambda: marking.strike(spot, note.text()))


def ask_note(parent: QWidget, marking: Marking, spot: Spot) -> None:
    dialog, photos = FormDialog(parent, "Note or photo", f"{_title(spot)}.", "Pin it"), list[Path]()
    note, picture = dialog.text("Note"), label(wrap=False)

    def add_photo() -> None:
        if path := choose_photo(dialog):
            photos.append(path)
            adding.setText(f"Add photo… ({len(photos)})")
            picture.setPixmap(thumbnail(path, 120))
            note.setFocus()

    adding = dialog.add("Photo", button("Add photo…", add_photo))
    adding.setAutoDefault(False)
    dialog.insert(picture)
    dialog.ask(lambda: marking.pin(spot, note.text(), photos))


def ask_withdrawal(parent: QWidget, marking: Marking, marks: Sequence[Mark]) -> None:
    told = "A withdrawn mark stays on record. Any discrepancy that it raised is left for the verifier to close."
    dialog, listing = FormDialog(parent, "Withdraw a mark", told, "Withdraw"), named(QListWidget(), "Marks here")
    dialog.setMinimumWidth(620)
    listing.setWordWrap(True)
    listing.addItems([f"{mark.words}. {mark.by}, {mark.time[:10]}" for mark in marks])
    listing.setCurrentRow(0)
    dialog.insert(listing)
    dialog.ask(lambda: marking.withdraw(marks[listing.currentRow()]))
