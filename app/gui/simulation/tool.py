"""The tool that puts the signaller's panel in place of the plan."""

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.tool import Tool
from app.gui.simulation.diagram import Diagram


class SimulateTool(Tool):
    title, shortcut = "Simulate", "F5"
    prompt = "Click an entry signal and then an exit to set a route. Right-click for more. Esc or an edit ends the run."
    snapping = takes_places = False

    def __init__(self, canvas: PlanView, diagram: Diagram) -> None:
        super().__init__(canvas)
        self.diagram = diagram

    @property
    def begun(self) -> bool:
        return bool(self.diagram.entry)

    def reset(self) -> None:
        super().reset()
        self.diagram.entry = ""
        self.diagram.update()

    def project_changed(self) -> None:
        self.canvas.finished.emit()
