"""Finding any action, tool or type of equipment by a few letters of its name."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QIcon, QKeyEvent, QKeySequence, QPalette, QPixmap
from PySide6.QtWidgets import (
    QFrame,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from app.gui.qt.menus import action_name
from app.gui.qt.widgets import label, named

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Command(NamedTuple):
    name: str
    menu: str
    run: Callable[[], object]
    icon: QIcon
    keys: str = ""
    enabled: bool = True


def command(menu: str, action: QAction) -> Command:
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    return Command(action_name(action.text()), menu, action.trigger, action.icon(), keys, action.isEnabled())


def matching(commands: Sequence[Command], text: str) -> list[Command]:
    """Those that hold every word. First come those that apply, and of them the ones whose names fit best."""
    words = text.casefold().split()
    typed = " ".join(words)

    def rank(each: Command) -> tuple[bool, ...]:
        name = each.name.casefold()
        return each.enabled, name == typed, name.startswith(typed), all(word in name for word in words)

    found = (each for each in commands if all(word in f"{each.name} {each.menu}".casefold() for word in words))
    return sorted(found, key=rank, reverse=True)


class CommandSearch(QFrame):
    def __init__(self, window: QWidget, commands: Sequence[Command]) -> None:
        super().__init__(window, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setFrameShape(QFrame.Shape.Box)
        self._commands, self.found = commands, list[Command]()
        self.words = named(QLineEdit(placeholderText="Type a command, a tool or a type of equipment"), "Command")
        self.list, self.hint = named(QTreeWidget(columnCount=3), "Commands"), label()
        self.list.setRootIsDecorated(False)
        self.list.setHeaderHidden(True)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.header().setStretchLastSection(False)
        self.list.header().setDefaultSectionSize(105)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        column = QVBoxLayout(self)
        for widget in (self.words, self.list, self.hint):
            column.addWidget(widget)
        self.words.textChanged.connect(self._narrow)
        self.list.itemClicked.connect(self._run)
        self._narrow("")
        self.resize(560, 400)
        self.move(window.mapToGlobal(QPoint((window.width() - self.width()) // 2, 60)))
        self.words.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _LIST_KEYS:
            self.list.keyPressEvent(event)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._run()
        else:
            super().keyPressEvent(event)

    def _narrow(self, text: str) -> None:
        self.found = matching(self._commands, text)
        self.list.clear()
        faint = self.palette().brush(QPalette.ColorRole.PlaceholderText)
        blank = QPixmap(16, 16)
        blank.fill(Qt.GlobalColor.transparent)
        for each in self.found:
            row = QTreeWidgetItem(self.list, [each.name, each.menu, each.keys])
            row.setIcon(0, blank if each.icon.isNull() else each.icon)
            row.setForeground(1, faint)
            row.setDisabled(not each.enabled)
        if self.found and self.found[0].enabled:
            self.list.setCurrentIndex(self.list.model().index(0, 0))
            self.hint.setText("Enter runs it. Esc closes this.")
        else:
            self.hint.setText("That does not apply just now." if self.found else "No command has those words.")

    def _run(self) -> None:
        row = self.list.currentIndex().row()
        if row >= 0 and (chosen := self.found[row]).enabled:
            self.close()
            chosen.run()
