"""The drawing tools, templates and Place it for me."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from app.gui.canvas.toolbox import Toolbox
from app.gui.document.open_project import Document
from app.gui.drafting import track_actions
from app.gui.drafting.cut_tools import ParallelTool, SplitTool, TrimTool
from app.gui.drafting.equipment_tool import PlaceTool
from app.gui.drafting.measure_tool import MeasureTool
from app.gui.drafting.note_dialog import edit_selected_note
from app.gui.drafting.note_tools import DimensionTool, LeaderTool, NoteTool
from app.gui.drafting.palette import PalettePanel
from app.gui.drafting.placement_dialog import place_for_me
from app.gui.drafting.select_tool import SelectTool
from app.gui.drafting.template_dialog import from_template
from app.gui.drafting.track_tool import DrawTool
from app.gui.drafting.turnout_tools import CrossoverTool, DiamondTool, TurnoutTool
from app.gui.qt.menus import Menus
from designer.editing.templates import TITLES, Kind

_TOOLS = (
    SelectTool,
    DrawTool,
    ParallelTool,
    TurnoutTool,
    CrossoverTool,
    DiamondTool,
    SplitTool,
    TrimTool,
    PlaceTool,
    MeasureTool,
    NoteTool,
    LeaderTool,
    DimensionTool,
)


def register(menus: Menus, toolbox: Toolbox, palette: PalettePanel) -> None:
    window, canvas, document = menus.window, toolbox.canvas, toolbox.canvas.document
    for tool in _TOOLS:
        toolbox.add(tool(canvas))
    palette.chosen.connect(lambda name: toolbox.use(PlaceTool).choose(name))
    menus.add(
        "selection",
        "Edit &note…",
        partial(edit_selected_note, window, document),
        when=lambda: len(document.selection.notes) == 1,
    )
    track_actions.register(menus, document)
    menus.add("proposals", "Place it for me…", lambda: place_for_me(window, canvas.theme, document), "Ctrl+L")
    menus.submenu("proposals", "Template", "templates")
    for kind, title in TITLES.items():
        menus.add("templates", f"{title}…", partial(add_template, window, document, kind), always=True)


def add_template(window: QWidget, document: Document, kind: Kind) -> None:
    before = document.project
    if project := from_template(window, before, kind):
        name = before.name or next(i.id for i in project.items if i.type == "location" and i not in before.items)
        document.add(f"Add {TITLES[kind].lower()}", lambda: replace(project, name=name))
