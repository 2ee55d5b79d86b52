"""The simulation runs while its tool is chosen."""

from collections.abc import Callable

from PySide6.QtCore import QTimer

from app.gui.canvas.tool import Tool
from app.gui.canvas.toolbox import Toolbox
from app.gui.simulation.panel import SimulatePanel
from app.gui.simulation.tool import SimulateTool


def register(toolbox: Toolbox, panel: SimulatePanel, show_panels: Callable[[bool], None]) -> None:
    """`show_panels` is told when the simulation's panels should come to the front, and when they should leave it."""
    own, simulating = toolbox.add(SimulateTool(toolbox.canvas, panel.diagram)), False

    def follow(tool: Tool) -> None:
        nonlocal simulating
        if tool is own and (panel.live or panel.start()):
            show_panels(True)
        elif tool is not own and simulating:
            panel.stop()
            show_panels(False)
        simulating = tool is own

    def leave() -> None:
        if toolbox.canvas.tool is own:
            toolbox.canvas.finished.emit()

    panel.diagram.escaped.connect(leave)
    # Later, so that all who follow the toolbox hear of this tool before they hear of the next.
    panel.abandoned.connect(lambda: QTimer.singleShot(0, panel, leave))
    toolbox.chosen.connect(follow)
    panel.started.connect(lambda: toolbox.use(SimulateTool))
