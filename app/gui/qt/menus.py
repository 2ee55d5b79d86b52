"""The menu bar, with which each feature registers its actions."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from app.gui.qt.prompts import reporting


class Menus:
    """`layout` gives each menu's sections, in order. A feature names the section that an action goes in."""

    def __init__(self, window: QMainWindow, layout: Mapping[str, Sequence[str]]) -> None:
        self.window = window
        self.named: dict[str, QAction] = {}
        self.submenus: dict[str, QMenu] = {}
        self._need_project: list[QAction] = []
        self._sections: dict[str, tuple[QMenu, QAction | None]] = {}
        """Each with its menu, and the separator that ends it."""
        for title, sections in layout.items():
            menu = window.menuBar().addMenu(title)
            for section in sections:
                self._sections[section] = menu, None if section == sections[-1] else menu.addSeparator()

    def add(self, section: str, text: str, act: Callable[[], object], *keys: str, always: bool = False) -> QAction:
        """Bad input is told in a box. Unless it is `always` there, the action needs an open project."""
        action = QAction(text, self.window)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setToolTip(f"{action.toolTip()} ({keys[0]})" if keys else action.toolTip())
        action.triggered.connect(lambda: reporting(self.window)(act)())
        self.named[text.replace("&", "").removesuffix("…")] = action
        self.insert(section, action, always=always)
        return action

    def insert(self, section: str, action: QAction, always: bool = False) -> None:
        menu, end = self._sections[section]
        if end:
            menu.insertAction(end, action)
        else:
            menu.addAction(action)
        if not always:
            self._need_project.append(action)

    def submenu(self, section: str, title: str, name: str) -> QMenu:
        """It is then a section itself, called `name`."""
        menu = self.submenus[name] = QMenu(title, self.window)
        self.insert(section, menu.menuAction(), always=True)
        self._sections[name] = menu, None
        return menu

    def set_editing(self, editing: bool) -> None:
        for action in self._need_project:
            action.setEnabled(editing)
