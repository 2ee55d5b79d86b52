"""The project's brake tables: importing them, giving lengths and nominating trains."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox, QHeaderView, QPlainTextEdit, QTreeWidgetItem, QWidget

from app.gui.qt.background import with_progress
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.prompts import choose_file, reporting
from app.gui.qt.widgets import NumberEdit, button, listing, named, tip
from designer.editing.brakes import lengths_wanted, nominated, with_figures, with_nominated, without_train
from designer.model.brakes import FASTEST, LONGEST_TRAIN, BrakeTable, grade_text, made_up_train, train_key
from designer.model.numbers import plain
from designer.model.project import Project
from drawings.readers.project_import import with_brakes

TABLES = "Brake tables (*.csv *.xlsx *.tsv *.txt);;All files (*)"
_INTRODUCTION = (
    "Tick the trains that run here. The worst of them governs each braking distance. A location that names its own "
    "trains uses those. A train with no length takes its location's longest train."
)
_LENGTH, _TOP_SPEED = 1, 2


class TrainsDialog(FormDialog):
    """`project` has what was done in it, once it is accepted."""

    def __init__(self, parent: QWidget, project: Project) -> None:
        super().__init__(parent, "Trains and brake tables", _INTRODUCTION)
        self.project = project
        self.trains = listing("Trains", "Train", "Length, m", "Top speed, km/h", "Table covers", "From")
        self.trains.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.notes = named(QPlainTextEdit(readOnly=True), "Notes on the import")
        self.notes.setMaximumHeight(90)
        self.notes.hide()
        self.importing = button("&Import a table…", self.import_table, "A train replaces any of its name")
        self.removing = button("&Remove", self._remove, "Delete the selected train's table")
        for each in (self.importing, self.removing):
            each.setAutoDefault(False)
            self.buttons.addButton(each, QDialogButtonBox.ButtonRole.ResetRole)
        self.insert(self.trains)
        self.insert(self.notes)
        self.resize(900, 500)
        self.fields: dict[str, tuple[NumberEdit, NumberEdit]] = {}
        self._rows: dict[str, QTreeWidgetItem] = {}
        self.trains.itemSelectionChanged.connect(self._offer_removal)
        self._list()

    def import_table(self, path: Path | None = None) -> None:
        with reporting(self.fault.setText):
            self.keep()
            if not (source := path or choose_file(self, "Import a brake table", TABLES)):
                return
            before, notes = self.project, list[str]()
            if after := with_progress(self, f"Reading {source.name}", lambda: with_brakes(before, source, notes)):
                self.project = after
                self.notes.setPlainText("\n".join([f"Read {source.name}.", *lengths_wanted(after), *notes]))
                self.notes.show()
                self._list()

    def keep(self) -> None:
        """Take in what has been typed and ticked. A name that has no table stays nominated until it has one."""
        project = self.project
        for name, (length, top_speed) in self.fields.items():
            project = with_figures(project, name, length.optional(), top_speed.optional())
        ticked = [name for name, row in self._rows.items() if row.checkState(0) == Qt.CheckState.Checked]
        if set(map(train_key, ticked)) != set(map(train_key, nominated(project))):
            project = with_nominated(project, ticked)
        self.project = project

    def _list(self) -> None:
        self.fields, self._rows = {}, {}
        self.trains.clear()
        self.fault.clear()
        chosen = {train_key(name): name for name in nominated(self.project)}
        for train in self.project.brakes:
            row = self._row(train.name, chosen, "", "", _covers(train), train.source)
            self.fields[train.name] = fields = (
                NumberEdit(f"length of {train.name}", train.length, low=1, high=LONGEST_TRAIN),
                NumberEdit(f"top speed of {train.name}", train.top_speed, "If it is below the line speed", 1, FASTEST),
            )
            self.trains.setItemWidget(row, _LENGTH, fields[0])
            self.trains.setItemWidget(row, _TOP_SPEED, fields[1])
        made_up = made_up_train()
        self._row(made_up.name, chosen, plain(made_up.length or 0), "", _covers(made_up), made_up.source)
        for name in list(chosen.values()):
            self._row(name, chosen, "", "", "It has no table", "")
        self._offer_removal()

    def _row(self, name: str, chosen: dict[str, str], *cells: str) -> QTreeWidgetItem:
        row = self._rows[name] = QTreeWidgetItem(self.trains, [name, *cells])
        row.setCheckState(0, Qt.CheckState.Checked if chosen.pop(train_key(name), "") else Qt.CheckState.Unchecked)
        row.setToolTip(len(cells), tip(cells[-1]))
        return row

    def _selected(self) -> list[str]:
        return [name for name in self.fields if self._rows[name].isSelected()]

    def _offer_removal(self) -> None:
        self.removing.setEnabled(bool(self._selected()))

    def _remove(self) -> None:
        with reporting(self.fault.setText):
            self.keep()
            for name in self._selected():
                self.project = without_train(self.project, name)
            self._list()


def _covers(train: BrakeTable) -> str:
    return f"To {plain(train.speeds[-1])} km/h; {grade_text(train.grades[0])} to {grade_text(train.grades[-1])}"
