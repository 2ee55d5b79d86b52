"""The actions that compare two drawings, or two folders of them."""

from app.gui.document.open_project import Document
from app.gui.qt.menus import Menus


def register(menus: Menus, document: Document) -> None:
    def compare(folders: bool) -> None:
        from app.gui.comparison.window import open_comparison

        open_comparison(menus.window, document.raise_discrepancies, folders)

    menus.add("compare", "&Compare drawings…", lambda: compare(False), always=True)
    menus.add("compare", "Compare f&olders…", lambda: compare(True), always=True)
