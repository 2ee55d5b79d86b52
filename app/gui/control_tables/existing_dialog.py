"""Sets an existing control table against the derived one, and adopts its conditions (ESI-05-14 §3)."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPlainTextEdit, QPushButton, QTabWidget, QVBoxLayout, QWidget

from app.gui.control_tables.mapping_page import MappingPage
from app.gui.document.exports import suggested_name
from app.gui.document.open_project import Document
from app.gui.qt.background import Worker
from app.gui.qt.prompts import choose_file, reporting, sentence, tell
from app.gui.qt.questions import add_row, fit_columns
from app.gui.qt.widgets import button, label, listing, named
from designer.correlation.existing.comparison import Lock, TableComparison
from designer.correlation.existing.table import NAME_KINDS, TableMap
from designer.editing.special_locking import with_special_locking
from designer.errors import InputError
from designer.model.project import Project
from designer.railway.design import Design
from designer.storage.files import read_bytes, write_atomically
from drawings.readers.tables.control_map import read_control_map
from drawings.readers.tables.control_table import read_control_table
from forms import existing_table as printed

TABLES = "Tables (*.csv *.xlsx *.tsv *.txt);;All files (*)"


class ExistingTableDialog(QDialog):
    """It compares again whenever the project or the mapping changes."""

    def __init__(self, window: QWidget, document: Document, path: Path) -> None:
        super().__init__(window)
        self.setWindowTitle(f"Control tables against {path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1080, 680)
        self.document, self.path, self.mapping = document, path, TableMap()
        self.comparison: TableComparison | None = None
        self.adopters: dict[tuple[str, str], QPushButton] = {}
        """By route and condition."""
        self._map_path: Path | None = None
        self._map_notes: list[str] = []
        self._first = True
        self.status, self.tabs, self.page = label(), named(QTabWidget(), "Comparison"), MappingPage()
        headings = ("Route", "From", "To", "Column", "Condition", "Only in", "Place", "Special locking")
        self.differences = listing("Differences", *headings)
        self.unread = listing("Not compared", *printed.UNREAD_HEADINGS)
        self.notes = named(QPlainTextEdit(readOnly=True), "Notes")
        for widget in (self.differences, self.unread, self.page, self.notes):
            self.tabs.addTab(widget, widget.accessibleName() or "Mapping")
        self.adopt_all = button("Adopt all", self._adopt_all, "Every condition that can be special locking")
        self.again = button("Read again", self._compare, "After the table's file has been changed")
        self.load_map = button("Load mapping…", self._load_map)
        self.save_map = button("Save mapping…", self._save_map, "For next time, and for --map")
        self.save = button("Save report…", self._save, "As PDF or XLSX")
        column, row = QVBoxLayout(self), QHBoxLayout()
        for each in (self.adopt_all, self.again, self.load_map, self.save_map, self.save, button("Close", self.reject)):
            each.setAutoDefault(False)
            row.addWidget(each)
        column.addWidget(self.status)
        column.addWidget(self.tabs, 1)
        column.addLayout(row)
        self._worker = Worker(self, superseding=True)
        self._worker.done.connect(self._show)
        self.page.chosen.connect(self._map)
        document.changed.connect(self._compare)
        self._compare()

    def _compare(self) -> None:
        design, path, mapping = self.document.design, self.path, self.mapping
        self.comparison = None
        self.status.setText(f"Comparing {path.name}")
        for widget in (self.differences, self.adopt_all, self.save):
            widget.setEnabled(False)
        self.save_map.setEnabled(bool(mapping.entries))
        self._worker.submit(
            lambda: printed.compared_with(design, read_control_table(read_bytes(path), path, mapping), mapping)
        )

    def _show(self, generation: int, found: TableComparison | Exception) -> None:
        if generation != self._worker.generation:
            return
        scrolled = self.differences.verticalScrollBar().value()
        self.differences.clear()
        self.unread.clear()
        self.adopters = {}
        if isinstance(found, InputError):
            self.status.setText(sentence(found))
            self._count()
            return
        if isinstance(found, Exception):
            raise found
        self.page.show_reading(found, self.mapping)
        headed = bool(found.table.rows) or {"entry", "exit"} <= set(found.table.headings.values())
        if not headed or (self._first and any(each.kind in ("column", *NAME_KINDS) for each in found.not_compared)):
            self.tabs.setCurrentWidget(self.page)
        self._first = False
        if headed:
            self._list(found)
            self.differences.doItemsLayout()
            self.differences.verticalScrollBar().setValue(scrolled)
        elif found.table.headings:
            self.status.setText("Nothing is compared yet. Say which columns are the entry signal and the exit.")
        else:
            self.status.setText(f"Nothing is compared: {self.path.name} has no row of headings.")
        self._count()

    def _count(self) -> None:
        for view in (self.differences, self.unread):
            fit_columns(view)
            self.tabs.setTabText(self.tabs.indexOf(view), f"{view.accessibleName()} ({view.topLevelItemCount()})")

    def _list(self, found: TableComparison) -> None:
        self.comparison = found
        self.status.setText(printed.summary(found))
        self.notes.setPlainText("\n".join([*self._map_notes, *printed.notes(found)]))
        for each in found.differences:
            route = [printed.route_title(each), each.entry, each.exit, printed.in_words(each.column)]
            for text, lock, why_not in each.only_existing:
                item = add_row(self.differences, [*route, text, "Existing table", each.place, why_not])
                if lock:
                    self.differences.setItemWidget(item, 7, self._adopter(text, lock))
            for text in each.only_derived:
                add_row(self.differences, [*route, text, "Lineside", each.place])
        for unread in found.not_compared:
            add_row(self.unread, printed.unread_row(unread))
        self.differences.setEnabled(True)
        self.save.setEnabled(True)
        self.adopt_all.setEnabled(bool(found.locks))

    def _adopter(self, text: str, lock: Lock) -> QWidget:
        title = f"Adopt {lock.text or 'the Remarks'} for route {lock.route}"
        words = ("Adopt", "With the row's Remarks") if lock.text else ("Copy Remarks", "They lock nothing")
        adopter = self.adopters[lock.route, text] = button(words[0], partial(self._adopt, title, [lock]), words[1])
        adopter.setAutoDefault(False)
        adopter.setAccessibleName(title)
        row = QHBoxLayout(holder := QWidget())
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(adopter)
        row.addStretch()
        return holder

    def _adopt(self, title: str, locks: list[Lock]) -> None:
        refused: dict[str, str] = {}

        def change() -> Project:
            project, why = with_special_locking(self.document.design, locks)
            refused.update(why)
            return project

        self.document.edit(title, change)
        if refused:
            tell(self, "\n".join(refused.values()))

    def _adopt_all(self) -> None:
        if self.comparison:
            self._adopt(f"Adopt the conditions of {self.path.name}", self.comparison.locks)

    def _map(self, kind: str, theirs: str, ours: str) -> None:
        self.mapping = self.mapping.having(kind, theirs, ours)
        self._compare()

    def _load_map(self) -> None:
        if path := choose_file(self, "Load mapping", TABLES):
            with reporting(self):
                notes: list[str] = []
                self.mapping, self._map_notes, self._map_path = read_control_map(path, notes), notes, path
                self._compare()

    def _write(self, path: Path, content: bytes, *kept: Path | None) -> None:
        if path.resolve() in {each.resolve() for each in (self.path, *kept) if each}:
            raise InputError("this is one of the files being compared; choose another name", path)
        write_atomically(path, content)
        self.document.reported.emit(f"Wrote {path}")

    def _save_map(self) -> None:
        if path := choose_file(self, "Save mapping", "Mapping (*.csv *.xlsx)", f"{self.path.stem}-map.csv"):
            with reporting(self):
                self._write(path, printed.rendered_map(self.mapping, path), self.document.path)

    def _save(self) -> None:
        found, design = self.comparison, Design(self.document.project)
        name = f"{suggested_name(self.document)}-differences.pdf"
        if found and (path := choose_file(self, "Save report", "Report (*.pdf *.xlsx)", name)):
            with reporting(self):
                self._write(path, printed.rendered_comparison(design, self.path.name, found, path), self._map_path)
