"""The main window, which only puts the parts together."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QSizePolicy, QStackedWidget, QVBoxLayout, QWidget

from app.gui.analysis import Analyst
from app.gui.canvas import Canvas
from app.gui.clipboard import Clipboard
from app.gui.dialogs.prompts import ask, reporting
from app.gui.dialogs.template import from_template
from app.gui.document import Document
from app.gui.exchange import Exchange
from app.gui.filing import Filing, suggested_name
from app.gui.folders import settings
from app.gui.menus import Menus
from app.gui.navigation import SearchBox, StretchBox
from app.gui.overview import Overview
from app.gui.panels.checklist import ChecklistPanel
from app.gui.panels.control_tables import ControlTablesPanel
from app.gui.panels.equipment_table import EquipmentTable
from app.gui.panels.findings import FindingsPanel
from app.gui.panels.layers import LayersPanel
from app.gui.panels.palette import PalettePanel
from app.gui.panels.properties import PropertiesPanel
from app.gui.simulating.panel import SimulatePanel
from app.gui.start_page import StartPage
from app.gui.theme import NAMES, apply_theme
from app.gui.toolbox import Toolbox
from app.gui.tools.aligning import AlignTool
from app.gui.tools.placing import PlaceTool
from app.gui.tools.simulating import SimulateTool
from app.gui.tools.tool import Tool
from app.gui.widgets import label, named
from designer.editing.templates import TITLES, Kind
from designer.model.project import Project
from designer.storage.project_file import SUFFIX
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
        self.filing, self.exchange = Filing(self, self.document), Exchange(self, self.canvas)
        self.clipboard = Clipboard(self.canvas, self.table)
        self._panels: dict[str, tuple[QWidget, Qt.DockWidgetArea]] = {
            "Palette": (self.equipment, _AREA.LeftDockWidgetArea),
            "Layers": (self.layers, _AREA.LeftDockWidgetArea),
            "Properties": (self.properties, _AREA.RightDockWidgetArea),
            "Simulate": (self.simulate, _AREA.RightDockWidgetArea),
            "Findings": (self.findings, _AREA.BottomDockWidgetArea),
            "Equipment": (self.table, _AREA.BottomDockWidgetArea),
            "Checklist": (self.checklist, _AREA.BottomDockWidgetArea),
            "Control tables": (self.tables, _AREA.BottomDockWidgetArea),
            "Timeline": (self.simulate.timeline, _AREA.BottomDockWidgetArea),
        }
        self.docks = {name: named(QDockWidget(name, self), name) for name in self._panels}
        for name, (panel, _) in self._panels.items():
            self.docks[name].setWidget(panel)
        self._simulating = False
        self.menus = Menus(self)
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

    def _build_pages(self) -> None:
        beginnings: dict[str, Callable[[], object]] = {"New empty project": self.filing.new}
        beginnings |= {"Open a project…": self.filing.open, "Import LandXML or DXF…": self.import_tracks}
        beginnings |= {f"New {title.lower()}…": partial(self.add_template, kind) for kind, title in TITLES.items()}
        self.start_page, self.editor = StartPage(beginnings), QWidget()
        column = QVBoxLayout(self.editor)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.toolbox)
        column.addWidget(self.canvas, 1)
        column.addWidget(self.overview)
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
        self.document.changed.connect(self._entitle)
        self.document.history.cleanChanged.connect(self._entitle)
        self.filing.filed.connect(self._entitle)
        self.document.refused.connect(self._refuse)
        self.canvas.reported.connect(self._say)
        self.canvas.aimed.connect(self._read_out)
        self.equipment.chosen.connect(lambda name: self.toolbox.use(PlaceTool).choose(name))
        self.toolbox.chosen.connect(self._follow_tool)
        self.simulate.started.connect(lambda: self.toolbox.use(SimulateTool))
        self.docks["Control tables"].visibilityChanged.connect(self.tables.set_in_front)
        self.layers.placing.connect(self._place_underlay)
        self.start_page.file_chosen.connect(self.filing.open)
        self.start_page.example_chosen.connect(lambda name: self.filing.adopt(example(name)))

    @property
    def editing(self) -> bool:
        return self.pages.currentWidget() is self.editor

    def start(self, project: Project | None = None, path: Path | None = None) -> None:
        if project is not None:
            self.filing.adopt(project, path)
        self.filing.offer_recovery()

    def arrange(self) -> None:
        """The panels where they started."""
        firsts: dict[Qt.DockWidgetArea, QDockWidget] = {}
        self.setCorner(Qt.Corner.BottomRightCorner, _AREA.RightDockWidgetArea)
        for name, (_, area) in self._panels.items():
            dock = self.docks[name]
            dock.setFloating(False)
            self.addDockWidget(area, dock)
            if firsts.setdefault(area, dock) is not dock:
                self.tabifyDockWidget(firsts[area], dock)
            dock.show()
        for dock in firsts.values():
            dock.raise_()
        self.resizeDocks([self.docks["Palette"], self.docks["Properties"]], [235, 280], Qt.Orientation.Horizontal)
        self.resizeDocks([self.docks["Findings"]], [150], Qt.Orientation.Vertical)

    def set_theme(self, name: str) -> None:
        name = name if name in NAMES else NAMES[0]
        theme = apply_theme(name)
        settings().setValue("theme", name)
        self.menus.named[f"{name} theme"].setChecked(True)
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

    def _follow_tool(self, tool: Tool) -> None:
        """The simulation runs while its tool is chosen."""
        if not isinstance(tool, SimulateTool):
            if self._simulating:
                self.simulate.stop()
                self.docks["Properties"].raise_()
        elif self.simulate.live or self.simulate.start():
            tool.panel = self.simulate
            for name in ("Simulate", "Timeline"):
                self.docks[name].show()
                self.docks[name].raise_()
        self._simulating = isinstance(tool, SimulateTool)

    def _read_out(self) -> None:
        if aim := self.canvas.aim:
            where = f"{self.document.design.where(aim.position)}    " if aim.position else ""
            self.read_out.setText(f"{where}E {aim.point.real:.2f}  N {aim.point.imag:.2f}")

    def close_project(self) -> None:
        if self.filing.new():
            self._set_editing(False)

    def import_tracks(self, path: Path | None = None) -> None:
        with reporting(self):
            if self.exchange.import_tracks(path):
                self._opened()

    def add_underlay(self, path: Path | None = None) -> None:
        if self.exchange.add_underlay(path):
            self._set_editing(True)
            if not self.document.project.underlays[-1].file.endswith(".dxf"):
                self._place_underlay(-1)

    def _place_underlay(self, number: int) -> None:
        self.analyst.straighten(0.0)
        self.toolbox.use(AlignTool).number = number

    def add_template(self, kind: Kind) -> None:
        before = self.document.project
        if project := from_template(self, before, kind):
            name = before.name or next(i.id for i in project.items if i.type == "location" and i not in before.items)
            self.document.edit(f"Add {TITLES[kind].lower()}", lambda: replace(project, name=name))
            self._opened()

    def take_file(self, path: Path) -> None:
        """Whatever a dropped file calls for."""
        suffix = path.suffix.lower()
        if suffix == SUFFIX:
            self.filing.open(path)
        elif suffix in (".csv", ".tsv", ".txt", ".xlsx", ".xls"):
            self.exchange.import_schedule(path)
        elif suffix in (".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp"):
            self.add_underlay(path)
        else:
            use = ask(self, f"Use {path.name} as", "Track", "Underlay", "Cancel") if suffix == ".dxf" else "Track"
            if use != "Cancel":
                (self.import_tracks if use == "Track" else self.add_underlay)(path)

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
        if not self.filing.may_discard():
            event.ignore()
            return
        stored = settings()
        stored.setValue("geometry", self.saveGeometry())
        if layout := self.saveState() if self.editing else self._layout:
            stored.setValue("layout", layout)
        self.document.history.setClean()
        self.filing.autosave.clear()
        self.document.history.blockSignals(True)  # It signals once more as it is destroyed.
