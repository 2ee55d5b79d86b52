"""The window's menus, toolbar and shortcuts."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QWidget

from app.gui.correlating.commands import Correlating
from app.gui.dialogs.decisions import override_limit
from app.gui.dialogs.placement import place_for_me
from app.gui.dialogs.prompts import reporting, tell
from app.gui.filing import recent_files
from app.gui.sheets import edit_revisions, export_plan, nudge_arrangement
from app.gui.theme import NAMES
from app.gui.tools.aligning import AlignTool
from designer.editing.items import turned_round
from designer.editing.templates import TITLES
from designer.interlocking.compiler.assembly import logic_text
from designer.railway.design import Design
from drawings.export import KINDS, rendered
from forms.control_tables import rendered_tables

if TYPE_CHECKING:
    from app.gui.window import Window

_ABOUT = (
    "Lineside aids a competent signal designer. It is not certified, is not approved by ARTC, and controls no trains."
)


def _report(design: Design, path: Path) -> bytes:
    from forms.check_report import check_report

    return check_report([design], path)


def _prove(window: "Window") -> None:
    from app.gui.proving.dialog import prove_in_window

    prove_in_window(window)


def _help(window: "Window", page: str = "", heading: str = "") -> None:
    from app.gui.help import show_help

    show_help(window, page, heading)


class Menus:
    def __init__(self, window: "Window") -> None:
        self.window = window
        self.named: dict[str, QAction] = {}
        self._editing: list[QAction] = []
        """Actions that need a project."""
        self.correlating = Correlating(window, window.exchange)
        self._file()
        self._edit()
        self._draw()
        self._correlate()
        self._view()
        help_menu = window.menuBar().addMenu("&Help")
        self.add(help_menu, "&Manual", partial(_help, window), "F1", always=True)
        self.add(help_menu, "&Tutorial", partial(_help, window, "tutorial.md"), always=True)
        self.add(help_menu, "Mouse and &keys", partial(_help, window, "design.md", "mouse-and-keys"), always=True)
        self.add(help_menu, "&About", lambda: tell(window, _ABOUT), always=True)
        self.toolbar = self._toolbar()

    def add(self, menu: QMenu, text: str, act: Callable[[], object], *keys: str, always: bool = False) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setToolTip(f"{action.toolTip()} ({keys[0]})" if keys else action.toolTip())
        action.triggered.connect(lambda: reporting(self.window)(act)())
        self.named[text.replace("&", "").removesuffix("…")] = action
        if not always:
            self._editing.append(action)
        return action

    def set_editing(self, editing: bool) -> None:
        for action in (*self._editing, *self.window.toolbox.choices.values()):
            action.setEnabled(editing)
        self.toolbar.setVisible(editing)

    def _file(self) -> None:
        window, filing, exchange = self.window, self.window.filing, self.window.exchange
        menu = window.menuBar().addMenu("&File")
        self.add(menu, "&New", filing.new, "Ctrl+N", always=True)
        self.add(menu, "&Open…", filing.open, "Ctrl+O", always=True)
        recent = menu.addMenu("Open &recent")

        def list_recent() -> None:
            recent.clear()
            for path in recent_files():
                recent.addAction(str(path).replace("&", "&&")).triggered.connect(
                    lambda _=False, path=path: filing.open(path)
                )

        recent.aboutToShow.connect(list_recent)
        self.add(menu, "&Save", filing.save, "Ctrl+S")
        self.add(menu, "Save &as…", filing.save_as, "Ctrl+Shift+S")
        self.add(menu, "&Close", window.close_project, "Ctrl+W")
        menu.addSeparator()
        self.add(menu, "&Import track…", window.import_tracks, "Ctrl+I", always=True)
        self.add(menu, "Import sc&hedule…", exchange.import_schedule)
        self.add(menu, "Add &underlay…", window.add_underlay)
        menu.addSeparator()
        self.exports = menu.addMenu("&Export")
        for suffix, title in KINDS.items():
            write = partial(exchange.write, title, f"-{title.split()[0].lower()}{suffix}", rendered)
            self.add(self.exports, f"{title}…", write, *(["Ctrl+E"] if suffix == ".dxf" else []))
        self.add(self.exports, "Form ESI0514F-01…", partial(self.correlating.print_form, "ESI0514F-01"))
        self.add(self.exports, "Form ESI0514F-02…", partial(self.correlating.print_form, "ESI0514F-02"))
        self.add(self.exports, "Site checklist…", partial(self.correlating.print_form, "site-checklist"))
        for kind in ("PDF", "XLSX"):
            write = partial(exchange.write, "Design check report", f"-check.{kind.lower()}", _report)
            self.add(self.exports, f"Check report as {kind}…", write)
        for kind in ("PDF", "XLSX"):
            write = partial(exchange.write, "Control tables", f"-tables.{kind.lower()}", rendered_tables)
            self.add(self.exports, f"Control tables as {kind}…", write)
        write_logic = partial(exchange.write, "Logic", "-logic.txt", lambda design, _: logic_text(design).encode())
        self.add(self.exports, "Logic…", write_logic)
        self.add(menu, "Issue a p&lan…", lambda: export_plan(window, window.document))
        self.add(menu, "Commissioning &package…", self.correlating.package, "Ctrl+P")
        menu.addSeparator()
        self.add(menu, "&Quit", window.close, "Ctrl+Q", always=True)

    def _edit(self) -> None:
        window, document, clipboard = self.window, self.window.document, self.window.clipboard
        menu = window.menuBar().addMenu("&Edit")
        undo, redo = document.history.createUndoAction(window), document.history.createRedoAction(window)
        for name, action, keys in (("Undo", undo, ["Ctrl+Z"]), ("Redo", redo, ["Ctrl+Y", "Ctrl+Shift+Z"])):
            action.setShortcuts([QKeySequence(key) for key in keys])
            action.setIconText(name)
            action.setToolTip(f"{name} ({keys[0]})")
            menu.addAction(action)
            self.named[name] = action
        menu.addSeparator()
        self.add(menu, "Cu&t", clipboard.cut, "Ctrl+X")
        self.add(menu, "&Copy", clipboard.copy, "Ctrl+C")
        self.add(menu, "&Paste", clipboard.paste, "Ctrl+V")
        self.add(menu, "&Delete", clipboard.delete, "Del", "Backspace")
        self.add(
            menu, "Select &all", lambda: document.select(document.design.items, document.design.index.names), "Ctrl+A"
        )
        turn = partial(document.edit, "Turn round", lambda: turned_round(document.project, document.selection.items))
        self.add(menu, "Turn &round", turn, "R")
        menu.addSeparator()
        self.add(menu, "Override a &limit…", lambda: override_limit(window, document))
        self.add(menu, "Re&visions…", lambda: edit_revisions(window, document))
        self.add(menu, "&Nudge the arrangement plan…", lambda: nudge_arrangement(window, document))
        self.add(menu, "&Find", window.search.begin, "Ctrl+F")

    def _draw(self) -> None:
        menu = self.window.menuBar().addMenu("&Draw")
        menu.addActions(list(self.window.toolbox.choices.values()))
        menu.addSeparator()
        window = self.window
        self.add(menu, "Place it for me…", lambda: place_for_me(window, window.canvas.theme, window.document), "Ctrl+L")
        self.add(menu, "Prove the interlocking…", partial(_prove, window))
        self.templates = menu.addMenu("Template")
        for kind, title in TITLES.items():
            self.add(self.templates, f"{title}…", partial(self.window.add_template, kind), always=True)

    def _correlate(self) -> None:
        menu, commands = self.window.menuBar().addMenu("C&orrelate"), self.correlating
        self.add(menu, "&Compare drawings…", commands.compare, always=True)
        self.add(menu, "Compare with a &survey…", commands.survey)
        self.add(menu, "Map &grid…", commands.grid)
        menu.addSeparator()
        self.add(menu, "&Job record…", commands.job_record, "Ctrl+J")
        self.add(menu, "Site &mode…", commands.site_mode, "F6")

    def _view(self) -> None:
        window, canvas = self.window, self.window.canvas
        menu = window.menuBar().addMenu("&View")
        self.add(menu, "&Fit", canvas.fit, "F", "Ctrl+0")
        self.add(menu, "Zoom &in", lambda: canvas.zoom(1.5), "+", "=", "Ctrl++")
        self.add(menu, "Zoom &out", lambda: canvas.zoom(1 / 1.5), "-", "Ctrl+-")
        self.add(menu, "&Straighten", window.stretch.toggle, "G")
        menu.addSeparator()
        for dock in window.docks.values():
            menu.addAction(dock.toggleViewAction())
            self._editing.append(dock.toggleViewAction())
        self.add(menu, "&Reset panels", window.arrange)
        menu.addSeparator()
        themes = QActionGroup(window)
        for name in NAMES:
            action = self.add(menu, f"{name} theme", partial(window.set_theme, name), always=True)
            action.setCheckable(True)
            themes.addAction(action)

    def _toolbar(self) -> QToolBar:
        window = self.window
        bar = window.addToolBar("Tools")
        bar.setObjectName("Tools")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.addActions([self.named[name] for name in ("Save", "Undo", "Redo")])
        bar.addSeparator()
        bar.addActions([action for kind, action in window.toolbox.choices.items() if kind is not AlignTool])
        bar.addAction(self.named["Place it for me"])
        bar.addSeparator()
        bar.addAction(self.named["Fit"])
        bar.addWidget(window.stretch)
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(spacer)
        bar.addWidget(window.search)
        return bar
