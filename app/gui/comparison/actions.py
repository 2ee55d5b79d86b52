"""The action that compares two drawings."""

from app.gui.document.open_project import Document
from app.gui.qt.menus import Menus


def register(menus: Menus, document: Document) -> None:
    def compare() -> None:
        from app.gui.comparison.window import open_comparison

        open_comparison(menus.window, document.raise_discrepancies)

    menus.add("compare", "&Compare drawings…", compare, always=True)
