"""One side of a substitution: a logic, and the names by which its bits are compared."""

import hashlib
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QGroupBox, QTableWidget, QTableWidgetItem

from app.gui.document.open_project import Document
from app.gui.qt.background import with_progress
from app.gui.qt.prompts import SCHEDULES, choose_file, reporting
from app.gui.qt.widgets import button, label, named
from designer.errors import InputError
from designer.interlocking.compiler.assembly import logic_text
from designer.interlocking.logic.equations import Expression, Logic, bits, notation
from designer.interlocking.logic.microlok_reader import read_logic
from designer.storage.files import read_bytes, write_atomically
from designer.substitution.renaming import parse_name, renamed
from drawings.readers.tables.name_map import read_name_map
from drawings.readers.text import decode_text
from drawings.writers.spreadsheet import csv_bytes

_LOGIC = "Logic (*.txt *.ml2 *.mll);;All files (*)"
_BIT, _ROLE, _NAME, _OTHER = range(4)


class LogicChoice(QGroupBox):
    changed = Signal()

    def __init__(self, side: str, document: Document) -> None:
        """`side` is Old or New."""
        super().__init__(f"{side} logic")
        self.side, self.document = side, document
        self.logic: Logic | None = None
        self.path: Path | None = None
        self.names_path: Path | None = None
        self.names: dict[str, Expression] = {}
        self._source, self._hash, self._names_hash = "", "", ""
        self._notes: list[str] = []
        self._names_notes: list[str] = []
        self.chosen = label("None is chosen.")
        self.file = button("File…", self._choose_file)
        self.own = button("This project's", self._choose_own, "The logic that Lineside makes from the open project")
        self.load = button("Load names…", self._load_names, "A table of names: foreign, lineside")
        self.save = button("Save names…", self._save_names, "For next time, and for the command")
        self.table = named(QTableWidget(0, 4), f"{side} names")
        self.table.setWordWrap(False)
        self.table.setHorizontalHeaderLabels(["Bit", "Role", "Compare as", "The other logic"])
        self.table.setToolTip("Under Compare as, type another name. An input may also be ~NAME, 0 or 1.")
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(22)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.itemChanged.connect(self._typed)
        grid = QGridLayout(self)
        grid.addWidget(self.chosen, 0, 0, 1, 4)
        for column, each in enumerate((self.file, self.own, self.load, self.save)):
            each.setAutoDefault(False)
            grid.addWidget(each, 1, column)
        grid.addWidget(self.table, 2, 0, 1, 4)
        document.changed.connect(self._project_changed)
        self._fill()

    def renamed(self) -> Logic:
        assert self.logic
        try:
            return renamed(self.logic, self.names)
        except InputError as error:
            raise InputError(error.cause, place=f"{self.side} names") from error

    def sources(self) -> list[tuple[str, str, str]]:
        """The role, name and SHA-256 of what is compared."""
        found = [(f"{self.side} logic", self._source, self._hash)]
        if self.names_path:
            found.append((f"{self.side} names", self.names_path.name, self._names_hash))
        elif self.names:
            found.append((f"{self.side} names", "Typed; see the notes", _digest(self._names_table())))
        return found

    def notes(self) -> list[str]:
        assert self.logic
        notes = [*self._notes, *self._names_notes]
        if unused := sorted(self.names.keys() - {*self.logic.inputs, *self.logic.outputs, *self.logic.equations}):
            notes.append(f"The {self.side.lower()} names have bits that {self._source} lacks: {', '.join(unused)}.")
        if self.names and not self.names_path:
            typed = ", ".join(f"{bit} as {notation(name)}" for bit, name in self.names.items())
            notes.append(f"In the {self.side.lower()} logic, these were compared: {typed}.")
        return notes

    def ends(self) -> set[tuple[str, str]]:
        """The role of each input and output, and the name by which it is compared."""
        return {(role, name) for bit, role in self._roles() for name in bits(self.names.get(bit, bit))}

    def mark(self, other: "LogicChoice") -> None:
        """Shows which of its bits the other logic lacks."""
        theirs = other.ends()
        self.table.blockSignals(True)
        for row, (bit, role) in enumerate(self._roles()):
            name = next(bits(self.names.get(bit, bit)), None)
            lacking = other.logic is not None and name is not None and (role, name) not in theirs
            item = _fixed("lacks it" if lacking else "has it" if other.logic and name else "")
            font = item.font()
            font.setBold(lacking)
            item.setFont(font)
            self.table.setItem(row, _OTHER, item)
        self.table.blockSignals(False)

    def _roles(self) -> list[tuple[str, str]]:
        logic = self.logic or Logic()
        return [*((bit, "Input") for bit in logic.inputs), *((bit, "Output") for bit in logic.outputs)]

    def _fill(self) -> None:
        roles = self._roles()
        self.table.blockSignals(True)
        self.table.setRowCount(len(roles))
        for row, (bit, role) in enumerate(roles):
            self.table.setItem(row, _BIT, _fixed(bit))
            self.table.setItem(row, _ROLE, _fixed(role))
            self.table.setItem(row, _NAME, QTableWidgetItem(notation(self.names.get(bit, bit))))
        self.table.blockSignals(False)
        self._told()

    def _told(self) -> None:
        names = f", with {self.names_path.name}" if self.names_path else ""
        self.chosen.setText(f"{self._source}{names}" if self.logic else "None is chosen.")
        self.own.setEnabled(bool(self.document.project.tracks))
        self.load.setEnabled(self.logic is not None)
        self.save.setEnabled(bool(self.names))
        self.changed.emit()

    def _typed(self, item: QTableWidgetItem) -> None:
        bit = self._roles()[item.row()][0]
        with reporting(self):
            name = parse_name(item.text().strip() or bit)
            self.names = {old: new for old, new in (self.names | {bit: name}).items() if old != new}
            self.names_path = None
        self.table.blockSignals(True)
        item.setText(notation(self.names.get(bit, bit)))
        self.table.blockSignals(False)
        self._told()

    def _take(self, content: bytes, path: Path | None) -> None:
        notes: list[str] = []
        self.logic = read_logic(decode_text(content, path, notes) if path else content.decode(), path, notes)
        self._source = path.name if path else f"The logic of {self.document.project.name or 'this project'}"
        self.path, self._hash, self._notes = path, _digest(content), notes
        self.names, self.names_path, self._names_notes = {}, None, []
        self._fill()

    def _choose_file(self) -> None:
        if path := choose_file(self, f"{self.side} logic", _LOGIC):
            with reporting(self):
                self._take(read_bytes(path), path)

    def _choose_own(self) -> None:
        design = self.document.design
        with reporting(self):
            if text := with_progress(self, "Making the interlocking", lambda: logic_text(design)):
                self._take(text.encode(), None)

    def _project_changed(self) -> None:
        """The project's logic is then out of date, and must be chosen again."""
        if self.logic and not self.path:
            self.logic = None
            self._fill()
        self.own.setEnabled(bool(self.document.project.tracks))

    def _load_names(self) -> None:
        if path := choose_file(self, f"{self.side} names", SCHEDULES):
            with reporting(self):
                notes: list[str] = []
                self.names, self._names_hash = read_name_map(path, notes), _digest(read_bytes(path))
                self.names_path, self._names_notes = path, notes
                self._fill()

    def _names_table(self) -> bytes:
        return csv_bytes([("foreign", "lineside"), *((bit, notation(name)) for bit, name in self.names.items())])

    def _save_names(self) -> None:
        if path := choose_file(self, "Save names", "CSV (*.csv)", f"{self.side.lower()}-names.csv", exact=True):
            with reporting(self):
                write_atomically(path, content := self._names_table())
                self.names_path, self._names_hash = path, _digest(content)
                self._told()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _fixed(text: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
    return item
