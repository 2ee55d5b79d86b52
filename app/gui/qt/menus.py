"""The menu bar, with which each feature registers its actions."""

from collections.abc import Callable, Iterator, Mapping, Sequence

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from app.gui.qt.icons import icon
from app.gui.qt.prompts import reporting
from app.gui.qt.theme import MENU_STYLE, Theme

Condition = Callable[[], object]


def action_name(text: str) -> str:
    """Without its access key and ellipsis."""
    return text.replace("&", "").removesuffix("…")


class Menus:
    """`layout` gives each menu's sections, in order. A feature names the section that an action goes in."""

    def __init__(self, window: QMainWindow, layout: Mapping[str, Sequence[str]]) -> None:
        self.window = window
        self.named: dict[str, QAction] = {}
        self.submenus: dict[str, QMenu] = {}
        self._editing = False
        self._need_project: list[QAction] = []
        self._conditions: dict[QAction, Condition] = {}
        self._section_of: dict[QAction, str] = {}
        self._sections: dict[str, tuple[QMenu, QAction | None]] = {}
        """Each with its menu, and the separator that ends it."""
        window.menuBar().setStyleSheet(MENU_STYLE)
        for title, sections in layout.items():
            menu = window.menuBar().addMenu(title)
            menu.aboutToShow.connect(self.refresh)
            for section in sections:
                self._sections[section] = menu, None if section == sections[-1] else menu.addSeparator()

    def add(
        self,
        section: str,
        text: str,
        act: Callable[[], object],
        *keys: str,
        always: bool = False,
        when: Condition | None = None,
    ) -> QAction:
        """Bad input is told in a box. Unless it is `always` there, the action needs an open project.

        With `when`, it is enabled, and offered on a right click, only while that is true. It is asked after each edit
        and each change of selection, so it must be quick.
        """
        action = QAction(text, self.window)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setToolTip(f"{action.toolTip()} ({keys[0]})" if keys else action.toolTip())
        action.triggered.connect(lambda: reporting(self.window)(act)())
        self.insert(section, action, always=always)
        if when:
            self.only_when(action, when)
        return action

    def insert(self, section: str, action: QAction, always: bool = False, name: str = "") -> None:
        """`name` is for an action whose text changes."""
        self.named[name or action_name(action.text())] = action
        self.move(action, section)
        if not always:
            self._need_project.append(action)

    def move(self, action: QAction, section: str) -> None:
        """To the end of that section."""
        if action in self._section_of:
            self._sections[self._section_of.pop(action)][0].removeAction(action)
        self._section_of[action] = section
        menu, end = self._sections[section]
        if end:
            menu.insertAction(end, action)
        else:
            menu.addAction(action)

    def only_when(self, action: QAction, condition: Condition) -> None:
        """Unless it has a condition already."""
        self._conditions.setdefault(action, condition)

    def submenu(self, section: str, title: str, name: str) -> QMenu:
        """It is then a section itself, called `name`."""
        menu = self.submenus[name] = QMenu(title, self.window.menuBar())
        self.insert(section, menu.menuAction(), always=True)
        self._sections[name] = menu, None
        return menu

    def section(self, name: str) -> list[QAction]:
        return [action for action, section in self._section_of.items() if section == name]

    def offered(self, section: str) -> list[QAction]:
        """Those of its actions that apply now."""
        self.refresh()
        return [action for action in self.section(section) if action.isEnabled()]

    def commands(self) -> Iterator[tuple[str, QAction]]:
        """Every action that does something itself, with the title of its menu."""
        self.refresh()
        openers = {menu.menuAction() for menu in self.submenus.values()}
        for section, (menu, _) in self._sections.items():
            yield from ((action_name(menu.title()), each) for each in self.section(section) if each not in openers)

    def set_editing(self, editing: bool) -> None:
        self._editing = editing
        for action in self._need_project:
            action.setEnabled(editing)
        self.refresh()

    def refresh(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(self._editing and bool(condition()))

    def set_theme(self, theme: Theme) -> None:
        for name, action in self.named.items():
            action.setIcon(icon(name, theme))
