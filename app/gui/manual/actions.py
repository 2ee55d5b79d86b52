"""The Help menu."""

from functools import partial

from app.gui.qt.menus import Menus
from app.gui.qt.prompts import tell

_ABOUT = (
    "Lineside aids a competent signal designer. It is not certified, is not approved by ARTC, and controls no trains."
)


def register(menus: Menus) -> None:
    def show(page: str = "", heading: str = "") -> None:
        from app.gui.manual.window import show_help

        show_help(menus.window, page, heading)

    menus.add("help", "&Manual", show, "F1", always=True)
    menus.add("help", "&Tutorial", partial(show, "tutorial.md"), always=True)
    menus.add("help", "Mouse and &keys", partial(show, "design.md", "mouse-and-keys"), always=True)
    menus.add("help", "&About", lambda: tell(menus.window, _ABOUT), always=True)
