"""Changing a route, and the interlocking's settings."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

import resources
from app.gui.document.columns import column_title
from app.gui.document.open_project import Document
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.prompts import sentence
from app.gui.qt.widgets import choice
from designer.editing.routes import with_route_added, with_route_changed, with_settings
from designer.errors import InputError
from designer.interlocking.tables.aspects import Sequences
from designer.interlocking.tables.routes import Route
from designer.interlocking.tables.ways import entry_signals
from designer.model.catalogue import FIELDS, TYPES
from designer.model.numbers import plain
from designer.model.project import Project
from designer.railway.design import Design

_HINTS = {"via": "101 R, 102 N", "also_clear": "7AT, 7BT", "also_points": "103 N", "also_conflicts": "5A, 12"}
_USUAL = "The usual one"


def _exits(design: Design) -> list[str]:
    """A track is the exit of a route onto open line, and can be chosen to bring back one that was removed."""
    tracks = (row.exit for row in design.all("route") if row.removed and row.exit in design.index.tracks)
    return list(dict.fromkeys([*tracks, *(item.id for item in design.project.items if item.track)]))


def change_route(parent: QWidget, document: Document, route: Route | None) -> None:
    """With no route, it adds one."""
    design, title = document.design, f"Route {route.name}" if route else "Add route"
    dialog = FormDialog(
        parent, title, "A section that is also needed must be clear to set the route, and to clear its signal."
    )
    fields: dict[str, QLineEdit | QComboBox] = {}
    if route is None:
        fields["entry"] = dialog.add("Entry", choice(item.id for item in entry_signals(design)))
        fields["exit"] = dialog.add("Exit", choice(_exits(design)))
        fields["route_class"] = dialog.add("Class", choice(("", *FIELDS["route_class"].choices)))
    for name in (*(() if route else ("via",)), "name", "also_clear", "also_points", "also_conflicts", "remarks"):
        known = "" if route is None else route.name if name == "name" else route.row.cell(name) if route.row else ""
        fields[name] = edit = dialog.text(column_title(name), known)
        edit.setPlaceholderText(_HINTS.get(name, ""))

    def change() -> Project:
        cells = {
            name: each.text() if isinstance(each, QLineEdit) else each.currentText() for name, each in fields.items()
        }
        return with_route_changed(design, route, cells) if route else with_route_added(design, cells)

    if dialog.ask(change):
        document.edit(f"Change route {route.name}" if route else "Add route", change)


def change_settings(parent: QWidget, document: Document) -> None:
    design, usual = document.design, resources.table("interlocking")["settings"]
    introduction = "These are assumptions, and are printed on the control tables. A blank takes the grey figure."
    dialog, rows = FormDialog(parent, "Interlocking settings", introduction), design.all("settings")
    stored = {name: rows[0].cell(name) if rows else "" for name in TYPES["settings"].fields}
    try:
        sequences = list(Sequences(design).all)
    except InputError as error:
        sequences = []
        dialog.fault.setText(sentence(error))
    options = dict.fromkeys(filter(None, (_USUAL, *sequences, stored["aspects"])))
    aspects = dialog.add(column_title("aspects"), choice(options, stored["aspects"]))
    if sequences:
        aspects.setItemText(0, f"{_USUAL} ({sequences[0]})")
    fields = {name: dialog.text(column_title(name), text) for name, text in stored.items() if name != "aspects"}
    for name, edit in fields.items():
        edit.setPlaceholderText(plain(usual[name]) if name in usual else "None")

    def change() -> Project:
        cells = {name: edit.text() for name, edit in fields.items()}
        return with_settings(design, cells | {"aspects": aspects.currentText() if aspects.currentIndex() else ""})

    if dialog.ask(change):
        document.edit("Change settings", change)
