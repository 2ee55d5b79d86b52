"""Cut, copy, paste and delete, on the plan or in the equipment table."""

import json

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from app.gui.canvas.canvas import Canvas
from app.gui.equipment.table import EquipmentTable
from designer.editing.annotations import without_notes
from designer.editing.copies import cutting, pasted
from designer.editing.drawn.change import Edit
from designer.editing.drawn.removal import removed
from designer.errors import InputError
from designer.model.project import Project
from designer.storage import project_file
from drawings.schedule_cells import pasted_rows
from drawings.writers.schedule import schedule_table
from drawings.writers.spreadsheet import csv_text

_PROJECT, _CARRIERS = "application/x-lineside", "application/x-lineside-carriers"
_REACH = 40.0


class Clipboard:
    def __init__(self, canvas: Canvas, table: EquipmentTable) -> None:
        self.canvas, self.table, self.document = canvas, table, canvas.document

    def copy(self) -> None:
        selection, data = self.document.selection, QMimeData()
        if not selection:
            return
        if self.table.hasFocus():
            data.setText(self.table.copied())
        else:
            copy, carriers = cutting(self.document.project, selection.tracks, selection.items, selection.notes)
            data.setText(csv_text(schedule_table(copy.items, self.document.design.index), "\t"))
            data.setData(_PROJECT, project_file.encode(copy))
            data.setData(_CARRIERS, json.dumps(carriers).encode())
        QGuiApplication.clipboard().setMimeData(data)

    def cut(self) -> None:
        self.copy()
        self.delete()

    def delete(self) -> None:
        selection = self.document.selection

        def change() -> Project | Edit:
            blanked = self.table.cleared() if self.table.hasFocus() else None
            return blanked or removed(
                without_notes(self.document.project, selection.notes), selection.items, selection.tracks
            )

        self.document.edit("Delete", change)

    def paste(self) -> None:
        before = self.document.project
        if self.document.edit("Paste", self._pasted) and not self.table.hasFocus():
            self.document.select_new(before)

    def _pasted(self) -> Project:
        data, canvas, design = QGuiApplication.clipboard().mimeData(), self.canvas, self.document.design
        text = QGuiApplication.clipboard().text()
        if self.table.hasFocus():
            return self.table.pasted(text)
        if data and data.hasFormat(_PROJECT):
            pixel = canvas.aim.pixel if canvas.aim else complex(canvas.width(), canvas.height()) / 2
            aim = canvas.port.aim(design, pixel, QGuiApplication.queryKeyboardModifiers(), _REACH)
            copy, carriers = (
                project_file.decode(bytes(data.data(_PROJECT).data())),
                json.loads(bytes(data.data(_CARRIERS).data())),
            )
            return pasted(design, copy, carriers, aim.point if aim.snap else aim.free, aim.position)
        if project := pasted_rows(design, text):
            return project
        raise InputError("the clipboard holds no track or equipment, and no table with id and type headings")
