"""The actions that start a proof."""

from collections.abc import Callable

from app.gui.document.open_project import Document
from app.gui.qt.menus import Menus


def register(menus: Menus, document: Document, replay: Callable[[list[str]], None]) -> None:
    """`replay` runs a scenario's lines in the simulation."""

    def prove() -> None:
        from app.gui.proof.dialog import ProofDialog

        ProofDialog(menus.window, document, replay).show()

    def compare() -> None:
        from app.gui.proof.equivalence_dialog import EquivalenceDialog

        EquivalenceDialog(menus.window, document).show()

    menus.add("interlocking", "Prove the interlocking…", prove)
    menus.add("interlocking", "Compare two logics…", compare, always=True)
