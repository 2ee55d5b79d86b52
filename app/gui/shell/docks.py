"""Where the panels stand. Those at the side are always at hand, and the tables open under the plan when wanted."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QByteArray, QObject, QSize, Qt, Signal
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QDockWidget, QHBoxLayout, QMainWindow, QToolButton, QWidget

from app.gui.qt.icons import icon
from app.gui.qt.theme import LIGHT, Theme
from app.gui.qt.widgets import label, named

SIDE = ("Properties", "Palette", "Layers", "Checks", "Simulate")
TABLES = ("Equipment", "Assumptions", "Checklist", "Control tables", "Timeline")
SIMULATION = ("Simulate", "Timeline")
"""These are open only while it runs."""

_AREA = Qt.DockWidgetArea
_SIDE_WIDTH, _TABLE_HEIGHT, _TIMELINE_HEIGHT = 330, 230, 150
_LAYOUT_VERSION = 1
"""A layout that was stored for other panels is not restored."""


class _TitleBar(QWidget):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.full_size, self.shut = QToolButton(autoRaise=True), QToolButton(autoRaise=True)
        heading, row = label(title, wrap=False), QHBoxLayout(self)
        heading.setStyleSheet("font-weight: bold")
        row.setContentsMargins(6, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(heading, 1)
        for each in (self.full_size, self.shut):
            each.setIconSize(QSize(16, 16))
            row.addWidget(each)

    def dress(self, theme: Theme, full: bool) -> None:
        for each, name in ((self.full_size, "Back to the plan" if full else "Full size"), (self.shut, "Close")):
            each.setIcon(icon(name, theme))
            each.setText(name)
            each.setToolTip(name)
        style = Qt.ToolButtonStyle
        self.full_size.setToolButtonStyle(style.ToolButtonTextBesideIcon if full else style.ToolButtonIconOnly)
        self.shut.setVisible(not full)


class Docks(QObject):
    """`full` is the name of the panel that fills the window, if one does."""

    rearranged = Signal()

    def __init__(self, window: QMainWindow, panels: Mapping[str, QWidget]) -> None:
        super().__init__(window)
        self._window, self._theme, self.full = window, LIGHT, ""
        self._before_full: QByteArray | None = None
        self._before_simulation: QByteArray | None = None
        self.named = {name: named(QDockWidget(name, window), name) for name in panels}
        self.titles = {name: _TitleBar(name) for name in panels}
        for name, dock in self.named.items():
            dock.setWidget(panels[name])
            dock.setTitleBarWidget(self.titles[name])
            dock.visibilityChanged.connect(self.rearranged)
            self.titles[name].full_size.clicked.connect(partial(self.toggle_full_size, name))
            self.titles[name].shut.clicked.connect(partial(self._shut, name))
        self._escape = QShortcut(Qt.Key.Key_Escape, window)
        self._escape.activated.connect(self.back_to_the_plan)
        self._escape.setEnabled(False)

    def __getitem__(self, name: str) -> QDockWidget:
        return self.named[name]

    @property
    def layout(self) -> QByteArray:
        """As the user left it, without what a simulation or a full-size table has changed."""
        return self._before_simulation or self._before_full or self._state()

    @property
    def tables_open(self) -> bool:
        return any(not self[name].isHidden() for name in TABLES if name not in SIMULATION)

    def arrange(self, layout: QByteArray | None = None) -> None:
        """As they started, or as they were stored."""
        self.back_to_the_plan()
        window, simulating = self._window, self._before_simulation is not None
        window.setCorner(Qt.Corner.BottomRightCorner, _AREA.RightDockWidgetArea)
        side, below = _AREA.RightDockWidgetArea, _AREA.BottomDockWidgetArea
        for group, area in ((SIDE, side), (("Findings",), side), (TABLES, below)):
            for name in group:
                self[name].setFloating(False)
                window.addDockWidget(area, self[name])
                if name != group[0]:
                    window.tabifyDockWidget(self[group[0]], self[name])
                self[name].setVisible(name not in (*TABLES, *SIMULATION))
        self["Properties"].raise_()
        window.resizeDocks([self["Properties"]], [_SIDE_WIDTH], Qt.Orientation.Horizontal)
        window.resizeDocks([self["Properties"], self["Findings"]], [300, 320], Qt.Orientation.Vertical)
        if layout:
            window.restoreState(layout, _LAYOUT_VERSION)
        self._before_simulation = None
        self.show_simulation(simulating)

    def put_away(self) -> None:
        self.back_to_the_plan()
        for dock in self.named.values():
            self._window.removeDockWidget(dock)
            dock.hide()

    def bring_forward(self, name: str) -> None:
        if self.full != name:
            self.back_to_the_plan()
        if name in TABLES and name not in SIMULATION and not self.tables_open:
            self.toggle_tables()
        self[name].show()
        self[name].raise_()

    def toggle_tables(self) -> None:
        self.back_to_the_plan()
        wanted = not self.tables_open
        for name in TABLES:
            if name not in SIMULATION:
                self[name].setVisible(wanted)
        if wanted:
            self[TABLES[0]].raise_()
            self._window.resizeDocks([self[TABLES[0]]], [_TABLE_HEIGHT], Qt.Orientation.Vertical)
        self.rearranged.emit()

    def holding(self, widget: QWidget | None) -> str:
        """The name of the panel that it is in, if any."""
        return next((name for name, dock in self.named.items() if widget and dock.isAncestorOf(widget)), "")

    def toggle_full_size(self, name: str) -> None:
        was_full = self.full == name
        self.back_to_the_plan()
        if was_full:
            return
        self._before_full = self._state()
        self[name].setFloating(False)
        self._show_plan(False)
        for other, dock in self.named.items():
            dock.setVisible(other == name)
        self._set_full(name)

    def back_to_the_plan(self) -> None:
        if self._before_full:
            layout, self._before_full = self._before_full, None
            self._show_plan(True)
            self._window.restoreState(layout, _LAYOUT_VERSION)
            self._set_full("")

    def show_simulation(self, running: bool) -> None:
        """Its controls take the whole side, and everything goes back afterwards."""
        self.back_to_the_plan()
        if running and self._before_simulation is None:
            self._before_simulation = self._state()
            for dock in self.named.values():
                dock.hide()
            for name in SIMULATION:
                self.bring_forward(name)
            self._window.resizeDocks([self["Timeline"]], [_TIMELINE_HEIGHT], Qt.Orientation.Vertical)
        elif not running and self._before_simulation:
            self._window.restoreState(self._before_simulation, _LAYOUT_VERSION)
            self._before_simulation = None

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        for name, title in self.titles.items():
            title.dress(theme, name == self.full)

    def _shut(self, name: str) -> None:
        """Tables that share one place close together, since the user wants that room back for the plan."""
        sharing = self._window.tabifiedDockWidgets(self[name]) if name in TABLES else []
        for dock in (*sharing, self[name]):
            dock.close()
        self.rearranged.emit()

    def _show_plan(self, visible: bool) -> None:
        if plan := self._window.centralWidget():
            plan.setVisible(visible)

    def _set_full(self, name: str) -> None:
        self.full = name
        self._escape.setEnabled(bool(name))
        self.set_theme(self._theme)
        self.rearranged.emit()

    def _state(self) -> QByteArray:
        return self._window.saveState(_LAYOUT_VERSION)
