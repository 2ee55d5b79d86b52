"""Changing a route, and the interlocking's settings."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from app.gui.document.columns import column_title
from app.gui.document.open_project import Document
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.widgets import choice
from designer.editing.routes import with_route_added, with_route_changed, with_settings
from designer.interlocking.tables.routes import Route
from designer.interlocking.tables.ways import SIGNALS
from designer.model.numbers import plain
from designer.model.project import Project
from designer.railway.settings import settings

_HINTS = {"via": "101 R, 102 N", "also_clear": "7AT, 7BT", "also_points": "103 N", "also_conflicts": "5A, 12"}


def change_route(parent: QWidget, document: Document, route: Route | None) -> None:
    """With no route, it adds one."""
    design, title = document.design, f"Route {route.name}" if route else "Add route"
    dialog = FormDialog(
        parent, title, "A section that is also needed must be clear to set the route, and to clear its signal."
    )
    fields: dict[str, QLineEdit | QComboBox] = {}
    if route is None:
        fields["entry"] = dialog.add("Entry", choice(item.id for item in design.all(*SIGNALS)))
        fields["exit"] = dialog.add("Exit", choice(item.id for item in design.project.items if item.track))
        fields["route_class"] = dialog.add("Class", choice(("", "main", "shunt")))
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
    dialog = FormDialog(
        parent, "Interlocking settings", "These are assumptions, and are printed on the control tables."
    )
    fields = {name: dialog.text(column_title(name), plain(value)) for name, value in settings(document.design).items()}

    def change() -> Project:
        return with_settings(document.design, {name: edit.text() for name, edit in fields.items()})

    if dialog.ask(change):
        document.edit("Change settings", change)
