"""Exporting the control tables and their logic."""

from functools import partial

from app.gui.document.exports import export
from app.gui.document.open_project import Document
from app.gui.qt.menus import Menus
from designer.interlocking.compiler.assembly import logic_text
from forms.control_tables import rendered_tables


def register(menus: Menus, document: Document) -> None:
    write = partial(export, menus.window, document)
    for kind in ("PDF", "XLSX"):
        tables = partial(write, "Control tables", f"-tables.{kind.lower()}", rendered_tables)
        menus.add("exports", f"Control tables as {kind}…", tables)
    menus.add("exports", "Logic…", partial(write, "Logic", "-logic.txt", lambda design, _: logic_text(design).encode()))
