"""The Edit menu's actions on what is selected."""

from app.gui.equipment.clipboard import Clipboard
from app.gui.qt.menus import Menus
from designer.editing.items import turned_round


def register(menus: Menus, clipboard: Clipboard) -> None:
    document = clipboard.document

    def select_all() -> None:
        document.select(document.items, document.design.index.names, (n.id for n in document.project.notes))

    def turn_round() -> None:
        document.edit("Turn round", lambda: turned_round(document.project, document.selection.items))

    def any_faces() -> bool:
        return any(document.items[name].kind.faces for name in document.selection.items)

    menus.add("selection", "Cu&t", clipboard.cut, "Ctrl+X", when=lambda: document.selection)
    menus.add("selection", "&Copy", clipboard.copy, "Ctrl+C", when=lambda: document.selection)
    menus.add("selection", "&Paste", clipboard.paste, "Ctrl+V")
    menus.add("selection", "&Delete", clipboard.delete, "Del", "Backspace", when=lambda: document.selection)
    menus.add("selection", "Select &all", select_all, "Ctrl+A")
    menus.add("selection", "Turn &round", turn_round, "R", when=any_faces)
