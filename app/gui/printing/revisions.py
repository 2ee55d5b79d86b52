"""Editing the revision table."""

from msgspec.structs import replace
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem, QWidget

from app.gui.document.open_project import Document
from app.gui.qt.form_dialog import FormDialog
from designer.errors import InputError
from designer.model.project import Revision

_HEADINGS = ("Revision", "Date", "Description")


def edit_revisions(parent: QWidget, document: Document) -> None:
    dialog = FormDialog(parent, "Revisions", "The last revision is the current one. Empty a row to remove it.")
    table = QTableWidget(len(document.project.revisions) + 1, len(_HEADINGS))
    table.setAccessibleName("Revisions")
    table.setHorizontalHeaderLabels(_HEADINGS)
    table.horizontalHeader().setStretchLastSection(True)
    for row, revision in enumerate(document.project.revisions):
        for column, text in enumerate((revision.name, revision.date, revision.description)):
            table.setItem(row, column, QTableWidgetItem(text))
    table.cellChanged.connect(lambda row, _: table.setRowCount(max(table.rowCount(), row + 2)))
    dialog.insert(table)
    dialog.resize(640, 360)

    def apply() -> None:
        table.setCurrentCell(-1, -1)
        revisions = _revisions(table)
        document.edit("Edit revisions", lambda: replace(document.project, revisions=revisions))

    dialog.ask(apply)


def _revisions(table: QTableWidget) -> tuple[Revision, ...]:
    revisions: dict[str, Revision] = {}
    for row in range(table.rowCount()):
        cells = (table.item(row, column) for column in range(len(_HEADINGS)))
        name, date, description = (cell.text().strip() if cell else "" for cell in cells)
        if name in revisions:
            raise InputError(f"revision {name} is there twice")
        if name:
            revisions[name] = Revision(name, date, description)
        elif date or description:
            raise InputError(f"row {row + 1} needs a revision, such as A")
    return tuple(revisions.values())
