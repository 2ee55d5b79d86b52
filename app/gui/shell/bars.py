"""Where the menus' sections go, the actions that belong to no feature, and the toolbar."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QUndoStack
from PySide6.QtWidgets import QApplication, QSizePolicy, QToolBar, QToolButton, QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.canvas.navigation import SearchBox, StretchBox
from app.gui.canvas.toolbox import Toolbox
from app.gui.qt.menus import Menus
from app.gui.qt.theme import Theme
from app.gui.qt.undo_keys import UndoKeys
from app.gui.shell.docks import Docks
from app.gui.simulation.diagram import Diagram

SECTIONS = {
    "&File": ("project", "import", "export", "quit"),
    "&Edit": ("history", "selection", "find"),
    "&View": ("view", "panels", "tables", "layout", "themes"),
    "&Track": ("track tools", "track"),
    "&Draw": ("tools", "annotation", "proposals"),
    "&Check": ("findings", "limits"),
    "&Interlocking": ("interlocking",),
    "C&orrelate": ("compare", "job"),
    "&Print": ("issue", "details"),
    "&Help": ("search", "help"),
}
_TOOL_SECTIONS = {
    **dict.fromkeys(("Track", "Parallel", "Turnout", "Crossover", "Diamond", "Split", "Trim", "Trace"), "track tools"),
    **dict.fromkeys(("Note", "Leader", "Dimension"), "annotation"),
    "Simulate": "interlocking",
}
"""By title. Any other tool goes in "tools"."""
_PANELS = (
    ("panels", "Properties", "&Properties"),
    ("panels", "Palette", "P&alette"),
    ("panels", "Layers", "&Layers"),
    ("findings", "Findings", "&Findings"),
    ("findings", "Checks", "&Checks"),
    ("findings", "Assumptions", "A&ssumptions"),
    ("findings", "Checklist", "Chec&klist"),
    ("interlocking", "Control tables", "&Control tables"),
    ("tables", "Equipment", "&Equipment table"),
)
"""The section, the panel, and the action that brings it forward."""
_WITH_WORDS = ("Place it for me", "Simulate", "Tables")


def add_history(menus: Menus, history: QUndoStack) -> None:
    undo, redo = history.createUndoAction(menus.window), history.createRedoAction(menus.window)
    for name, action, keys in (("Undo", undo, ["Ctrl+Z"]), ("Redo", redo, ["Ctrl+Y", "Ctrl+Shift+Z"])):
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setIconText(name)
        action.setToolTip(f"{name} ({keys[0]})")
        menus.insert("history", action, always=True, name=name)
    UndoKeys(menus.window, undo, redo)


def add_navigation(menus: Menus, canvas: Canvas, diagram: Diagram, search: SearchBox, stretch: StretchBox) -> None:
    """Fit and zoom act on whichever of the plan and the simulation's diagram is showing."""

    def zoom(factor: float) -> None:
        diagram.zoom(factor, diagram.middle()) if diagram.isVisible() else canvas.zoom(factor)

    menus.add("find", "&Find", search.begin, "Ctrl+F")
    menus.add("view", "&Fit", lambda: (diagram if diagram.isVisible() else canvas).fit(), "F", "Ctrl+0")
    menus.add("view", "Zoom &in", partial(zoom, 1.5), "+", "=", "Ctrl++")
    menus.add("view", "Zoom &out", partial(zoom, 1 / 1.5), "-", "Ctrl+-")
    menus.add("view", "&Straighten", stretch.toggle, "G")


def add_tools(menus: Menus, toolbox: Toolbox) -> None:
    for kind, action in toolbox.choices.items():
        menus.insert(_TOOL_SECTIONS.get(kind.title, "tools"), action)


def add_panels(menus: Menus, docks: Docks) -> None:
    def full_size() -> None:
        docks.toggle_full_size(docks.full or docks.holding(QApplication.focusWidget()) or "Equipment")

    tables = menus.add("tables", "&Tables", docks.toggle_tables, "Ctrl+T")
    tables.setToolTip("Equipment, assumptions, checklist and control tables (Ctrl+T)")
    tables.setCheckable(True)
    docks.rearranged.connect(lambda: tables.setChecked(docks.tables_open))
    for section, name, text in _PANELS:
        menus.add(section, text, partial(docks.bring_forward, name))
    menus.add("layout", "F&ull size", full_size, "F11")
    menus.add("layout", "&Reset panels", docks.arrange)


def toolbar(menus: Menus, toolbox: Toolbox, search: SearchBox, stretch: StretchBox) -> QToolBar:
    bar = menus.window.addToolBar("Tools")
    bar.setObjectName("Tools")
    bar.setMovable(False)
    bar.setIconSize(QSize(20, 20))
    bar.toggleViewAction().setVisible(False)
    shown = [action for kind, action in toolbox.choices.items() if kind.on_toolbar]

    def called(*names: str) -> list[QAction]:
        return [menus.named[name] for name in names]

    def tools(section: str) -> list[QAction]:
        return [action for action in menus.section(section) if action in shown]

    groups = (
        called("Save", "Undo", "Redo"),
        tools("tools"),
        tools("track tools"),
        tools("annotation"),
        called("Place it for me", "Simulate", "Tables"),
    )
    for group in filter(None, groups):
        bar.addActions(group)
        bar.addSeparator()
    bar.addActions(called("Fit"))
    bar.addWidget(stretch)
    spacer = QWidget()
    spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(spacer)
    bar.addActions(called("Search commands"))
    bar.addWidget(search)
    for button in map(bar.widgetForAction, called(*_WITH_WORDS)):
        assert isinstance(button, QToolButton)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return bar


def toolbar_style(theme: Theme) -> str:
    """Qt only darkens the button of the tool in use, which hardly shows on a dark window."""
    return f"""
        QToolButton {{ border: 2px solid transparent; border-radius: 4px; padding: 0 }}
        QToolButton:hover {{ border-color: {theme.faint} }}
        QToolButton:checked, QToolButton:pressed {{ background: {theme.chosen}; border-color: {theme.chosen_edge} }}
    """
