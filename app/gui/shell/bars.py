"""Where the menus' sections go, the actions that belong to no feature, and the toolbar."""

from PySide6.QtGui import QKeySequence, QUndoStack
from PySide6.QtWidgets import QSizePolicy, QToolBar, QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.canvas.navigation import SearchBox, StretchBox
from app.gui.canvas.toolbox import Toolbox
from app.gui.qt.menus import Menus

SECTIONS = {
    "&File": ("project", "import", "issue", "quit"),
    "&Edit": ("history", "selection", "details"),
    "&Draw": ("tools", "proposals"),
    "&Track": ("track",),
    "C&orrelate": ("compare", "job"),
    "&View": ("view", "panels", "themes"),
    "&Help": ("help",),
}


def add_history(menus: Menus, history: QUndoStack) -> None:
    undo, redo = history.createUndoAction(menus.window), history.createRedoAction(menus.window)
    for name, action, keys in (("Undo", undo, ["Ctrl+Z"]), ("Redo", redo, ["Ctrl+Y", "Ctrl+Shift+Z"])):
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setIconText(name)
        action.setToolTip(f"{name} ({keys[0]})")
        menus.insert("history", action, always=True)
        menus.named[name] = action


def add_navigation(menus: Menus, canvas: Canvas, search: SearchBox, stretch: StretchBox) -> None:
    menus.add("details", "&Find", search.begin, "Ctrl+F")
    menus.add("view", "&Fit", canvas.fit, "F", "Ctrl+0")
    menus.add("view", "Zoom &in", lambda: canvas.zoom(1.5), "+", "=", "Ctrl++")
    menus.add("view", "Zoom &out", lambda: canvas.zoom(1 / 1.5), "-", "Ctrl+-")
    menus.add("view", "&Straighten", stretch.toggle, "G")


def toolbar(menus: Menus, toolbox: Toolbox, search: SearchBox, stretch: StretchBox) -> QToolBar:
    bar = menus.window.addToolBar("Tools")
    bar.setObjectName("Tools")
    bar.setMovable(False)
    bar.toggleViewAction().setVisible(False)
    bar.addActions([menus.named[name] for name in ("Save", "Undo", "Redo")])
    bar.addSeparator()
    bar.addActions([action for kind, action in toolbox.choices.items() if kind.on_toolbar])
    bar.addAction(menus.named["Place it for me"])
    bar.addSeparator()
    bar.addAction(menus.named["Fit"])
    bar.addWidget(stretch)
    spacer = QWidget()
    spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(spacer)
    bar.addWidget(search)
    return bar
