"""The main window, which only puts the parts together."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSizePolicy, QStackedWidget, QVBoxLayout, QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.canvas.navigation import SearchBox, StretchBox
from app.gui.canvas.overview import Overview
from app.gui.canvas.toolbox import Toolbox
from app.gui.comparison import actions as comparison
from app.gui.control_tables import actions as control_tables
from app.gui.control_tables.panel import ControlTablesPanel
from app.gui.correlation import actions as correlation
from app.gui.document.analysis import Analyst
from app.gui.document.exports import suggested_name
from app.gui.document.open_project import Document
from app.gui.drafting import actions as drafting
from app.gui.drafting.palette import PalettePanel
from app.gui.equipment import actions as equipment
from app.gui.equipment.clipboard import Clipboard
from app.gui.equipment.properties import PropertiesPanel
from app.gui.equipment.table import EquipmentTable
from app.gui.files import actions as files
from app.gui.files.imports import Imports
from app.gui.files.open_and_save import OpenAndSave
from app.gui.findings import actions as findings
from app.gui.findings.assumptions import AssumptionsPanel
from app.gui.findings.checklist import ChecklistPanel
from app.gui.findings.checks import ChecksPanel
from app.gui.findings.panel import FindingsPanel
from app.gui.manual import actions as manual
from app.gui.printing import actions as printing
from app.gui.proof import actions as proof
from app.gui.qt.background import Worker
from app.gui.qt.menus import Menus
from app.gui.qt.prompts import ask, reporting
from app.gui.qt.settings import settings
from app.gui.qt.theme import NAMES, apply_theme
from app.gui.qt.widgets import label, named
from app.gui.shell import bars
from app.gui.shell.start_page import StartPage
from app.gui.simulation import actions as simulation
from app.gui.simulation.panel import SimulatePanel
from app.gui.underlays import actions as underlays
from app.gui.underlays.panel import LayersPanel
from designer.editing.templates import TITLES
from designer.storage import packed_job
from designer.storage.project_file import SUFFIX
from designer.storage.project_folder import ProjectFolder
from drawings.examples import example

_AREA = Qt.DockWidgetArea
_NOTICE_TIME = 12_000


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.document = Document(self)
        self.analyst = Analyst(self.document)
        self.canvas = Canvas(self.analyst)
        self.toolbox, self.overview = Toolbox(self.canvas), Overview(self.canvas)
        self.search, self.stretch = SearchBox(self.canvas), StretchBox(self.canvas)
        self.findings, self.table = FindingsPanel(self.canvas), EquipmentTable(self.document)
        self.equipment, self.layers = PalettePanel(), LayersPanel(self.canvas)
        self.properties, self.checklist = PropertiesPanel(self.document), ChecklistPanel(self.document)
        self.tables, self.simulate = ControlTablesPanel(self.canvas), SimulatePanel(self.canvas)
        self.assumptions, self.checks = AssumptionsPanel(self.canvas), ChecksPanel(self.analyst)
        self.files, self.imports = OpenAndSave(self, self.document), Imports(self, self.canvas)
        self.clipboard = Clipboard(self.canvas, self.table)
        self._panels: dict[str, tuple[QWidget, Qt.DockWidgetArea]] = {
            "Palette": (self.equipment, _AREA.LeftDockWidgetArea),
            "Layers": (self.layers, _AREA.LeftDockWidgetArea),
            "Properties": (self.properties, _AREA.RightDockWidgetArea),
            "Checks": (self.checks, _AREA.RightDockWidgetArea),
            "Simulate": (self.simulate, _AREA.RightDockWidgetArea),
            "Findings": (self.findings, _AREA.BottomDockWidgetArea),
            "Assumptions": (self.assumptions, _AREA.BottomDockWidgetArea),
            "Equipment": (self.table, _AREA.BottomDockWidgetArea),
            "Checklist": (self.checklist, _AREA.BottomDockWidgetArea),
            "Control tables": (self.tables, _AREA.BottomDockWidgetArea),
            "Timeline": (self.simulate.timeline, _AREA.BottomDockWidgetArea),
        }
        self.docks = {name: named(QDockWidget(name, self), name) for name in self._panels}
        for name, (panel, _) in self._panels.items():
            self.docks[name].setWidget(panel)
        self.menus = Menus(self, bars.SECTIONS)
        self._register_features()
        self._add_own_actions()
        self._build_pages()
        self._build_status()
        self._connect()

        stored = settings()
        self.resize(1340, 700)
        if isinstance(geometry := stored.value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        self._layout = layout if isinstance(layout := stored.value("layout"), QByteArray) else None
        self.set_theme(str(stored.value("theme", NAMES[0])))
        self._set_editing(False)

    def _register_features(self) -> None:
        """Within a section of a menu, and on the toolbar, actions come in this order."""
        menus, document, toolbox = self.menus, self.document, self.toolbox
        menus.submenu("issue", "&Export", "exports")
        files.register(menus, self.files, self.imports)
        drafting.register(menus, toolbox, self.equipment)
        simulation.register(toolbox, self.simulate, self._show_simulation)
        underlays.register(menus, toolbox, self.layers)
        equipment.register(menus, self.clipboard)
        printing.register(menus, document)
        findings.register(menus, document)
        control_tables.register(menus, document)
        proof.register(menus, document, self.simulate.play)
        comparison.register(menus, document)
        correlation.register(menus, document)
        manual.register(menus)

    def _add_own_actions(self) -> None:
        menus, themes = self.menus, QActionGroup(self)
        menus.add("project", "&Close", self.close_project, "Ctrl+W")
        menus.add("quit", "&Quit", self.close, "Ctrl+Q", always=True)
        bars.add_history(menus, self.document.history)
        bars.add_navigation(menus, self.canvas, self.search, self.stretch)
        for action in self.toolbox.choices.values():
            menus.insert("tools", action)
        for dock in self.docks.values():
            menus.insert("panels", dock.toggleViewAction())
        menus.add("panels", "&Reset panels", self.arrange)
        for name in NAMES:
            action = menus.add("themes", f"{name} theme", partial(self.set_theme, name), always=True)
            action.setCheckable(True)
            themes.addAction(action)
        self._toolbar = bars.toolbar(menus, self.toolbox, self.search, self.stretch)

    def _build_pages(self) -> None:
        actions = self.menus.named
        beginnings: dict[str, Callable[[], object]] = {"New empty project": self.files.new}
        beginnings |= {"Open a project…": self.files.open, "Import LandXML or DXF…": actions["Import track"].trigger}
        beginnings |= {f"New {title.lower()}…": actions[title].trigger for title in TITLES.values()}
        self.start_page, self.editor = StartPage(beginnings), QWidget()
        column = QVBoxLayout(self.editor)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.toolbox)
        column.addWidget(self.canvas, 1)
        column.addWidget(self.overview)
        column.addWidget(self.simulate.diagram, 1)
        self.simulate.diagram.hide()
        self.pages = QStackedWidget()
        self.pages.addWidget(self.start_page)
        self.pages.addWidget(self.editor)
        self.setCentralWidget(self.pages)

    def _build_status(self) -> None:
        self.notice, self.read_out = label(wrap=False), label(wrap=False)
        self.notice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.notice.setStyleSheet("font-weight: bold")
        self._notice_timer = QTimer(self, singleShot=True, interval=_NOTICE_TIME)
        self._notice_timer.timeout.connect(self.notice.clear)
        self.statusBar().addWidget(self.notice, 1)
        self.statusBar().addPermanentWidget(self.read_out)
        self.statusBar().addPermanentWidget(self.findings.summary)
        self.read_out.setContentsMargins(0, 0, 20, 0)

    def _connect(self) -> None:
        self.document.opened.connect(self._opened)
        self.document.filled.connect(self._opened)
        self.document.changed.connect(self._changed)
        self.document.history.cleanChanged.connect(self._entitle)
        self.files.filed.connect(self._entitle)
        self.document.refused.connect(self._refuse)
        self.document.reported.connect(self._say)
        self.canvas.aimed.connect(self._read_out)
        self.docks["Control tables"].visibilityChanged.connect(self.tables.set_in_front)
        self.docks["Checks"].visibilityChanged.connect(self.checks.set_in_front)
        self.docks["Assumptions"].visibilityChanged.connect(self.assumptions.set_in_front)
        self.assumptions.wanted.connect(self._show_assumptions)
        self.start_page.file_chosen.connect(self.files.open)
        self.start_page.example_chosen.connect(lambda name: self.files.adopt(ProjectFolder(example(name))))

    @property
    def editing(self) -> bool:
        return self.pages.currentWidget() is self.editor

    def start(self, opening: ProjectFolder | Path | None = None) -> None:
        """A path is that of a packed job, for which the user must first choose a place."""
        if isinstance(opening, ProjectFolder):
            self.files.adopt(opening)
        self.files.offer_recovery()
        if isinstance(opening, Path):
            self.files.open(opening)

    def arrange(self) -> None:
        """The panels where they started."""
        firsts: dict[Qt.DockWidgetArea, QDockWidget] = {}
        self.setCorner(Qt.Corner.BottomRightCorner, _AREA.RightDockWidgetArea)
        for name, (_, area) in self._panels.items():
            dock = self.docks[name]
            dock.setFloating(False)
            self.addDockWidget(area, dock)
            if name != "Checks" and firsts.setdefault(area, dock) is not dock:
                self.tabifyDockWidget(firsts[area], dock)
            dock.show()
        for dock in firsts.values():
            dock.raise_()
        self.resizeDocks([self.docks["Palette"], self.docks["Properties"]], [235, 280], Qt.Orientation.Horizontal)
        self.resizeDocks([self.docks["Findings"]], [150], Qt.Orientation.Vertical)
        self.resizeDocks([self.docks["Properties"], self.docks["Checks"]], [420, 170], Qt.Orientation.Vertical)

    def set_theme(self, name: str) -> None:
        name = name if name in NAMES else NAMES[0]
        theme = apply_theme(name)
        settings().setValue("theme", name)
        self.menus.named[f"{name} theme"].setChecked(True)
        self.menus.set_theme(theme)
        self.canvas.set_theme(theme)
        self.equipment.set_theme(theme)
        for styled in self.findChildren(QWidget):
            if sheet := styled.styleSheet():
                styled.setStyleSheet(sheet)  # A style sheet holds on to the old palette.

    def _set_editing(self, editing: bool) -> None:
        if self.editing and not editing:
            self._layout = self.saveState()
        if editing and not self.editing:
            self.arrange()
            if self._layout:
                self.restoreState(self._layout)
        self.pages.setCurrentWidget(self.editor if editing else self.start_page)
        self.menus.set_editing(editing)
        self._toolbar.setVisible(editing)
        self.statusBar().setVisible(editing)
        if not editing:
            for dock in self.docks.values():
                self.removeDockWidget(dock)
                dock.hide()
        self._entitle()

    def _opened(self) -> None:
        self._set_editing(True)
        self.canvas.fit_next = True
        self.canvas.setFocus()

    def _changed(self) -> None:
        if self.document.project.underlays and not self.editing:  # One was dropped on the start page.
            self._set_editing(True)
        self._entitle()

    def _entitle(self) -> None:
        self.setWindowTitle(f"{suggested_name(self.document)}[*] – Lineside" if self.editing else "Lineside[*]")
        self.setWindowModified(self.document.modified)

    def _say(self, text: str) -> None:
        self.notice.setText(text)
        self._notice_timer.start()

    def _refuse(self, text: str) -> None:
        """What will not fit the status bar is too important to cut short."""
        self._say(text.splitlines()[0])
        if "\n" in text or self.notice.fontMetrics().horizontalAdvance(text) > self.notice.width():
            QTimer.singleShot(0, self, lambda: ask(self, text, "OK"))

    def _show_simulation(self, running: bool) -> None:
        """The simulation's diagram stands in for the plan."""
        self.canvas.setVisible(not running)
        self.overview.setVisible(not running)
        self.simulate.diagram.setVisible(running)
        (self.simulate.diagram if running else self.canvas).setFocus()
        for name in ("Simulate", "Timeline") if running else ():
            self.docks[name].show()
            self.docks[name].raise_()
        if not running:
            self.docks["Properties"].raise_()

    def _show_assumptions(self) -> None:
        self.docks["Assumptions"].show()
        self.docks["Assumptions"].raise_()

    def _read_out(self) -> None:
        if aim := self.canvas.aim:
            where = f"{self.document.design.where(aim.position)}    " if aim.position else ""
            self.read_out.setText(f"{where}E {aim.point.real:.2f}  N {aim.point.imag:.2f}")

    def close_project(self) -> None:
        if self.files.new():
            self._set_editing(False)

    def take_file(self, path: Path) -> None:
        """Whatever a dropped file calls for."""
        suffix = path.suffix.lower()
        if suffix in (SUFFIX, packed_job.SUFFIX):
            self.files.open(path)
        elif suffix in (".csv", ".tsv", ".txt", ".xlsx", ".xls"):
            self.imports.schedule(path)
        elif suffix in (".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp"):
            underlays.add_underlay(self, self.toolbox, path)
        else:
            use = ask(self, f"Use {path.name} as", "Track", "Underlay", "Cancel") if suffix == ".dxf" else "Track"
            if use == "Track":
                self.imports.tracks(path)
            elif use == "Underlay":
                underlays.add_underlay(self, self.toolbox, path)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()

        def take() -> None:
            # Track first, since a schedule needs it.
            for path in sorted(paths, key=lambda path: path.suffix.lower() in (".csv", ".xlsx")):
                with reporting(self):
                    self.take_file(path)

        # Later, so that the program that they came from is not kept waiting on a dialog.
        QTimer.singleShot(0, self, take)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        stored = settings()
        stored.setValue("geometry", self.saveGeometry())
        if layout := self.saveState() if self.editing else self._layout:
            stored.setValue("layout", layout)
        for worker in self.findChildren(Worker):
            worker.cancel()
        self.document.history.setClean()
        self.files.autosave.clear()
        self.document.history.blockSignals(True)  # It signals once more as it is destroyed.
