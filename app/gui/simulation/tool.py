"""Working the interlocking by clicking on the plan."""

from PySide6.QtCore import Qt

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.tool import Sketch, Tool
from app.gui.canvas.viewport import Aim
from app.gui.simulation.panel import SimulatePanel


class SimulateTool(Tool):
    title, shortcut = "Simulate", "F5"
    prompt = (
        "Click an entry signal and then an exit to set a route. Click points, a signal or a track for more. "
        "Any edit ends the run."
    )
    cursor = Qt.CursorShape.PointingHandCursor
    snapping = takes_places = False

    def __init__(self, canvas: PlanView, panel: SimulatePanel) -> None:
        super().__init__(canvas)
        self.panel = panel
        self._entry = ""

    @property
    def begun(self) -> bool:
        return bool(self._entry)

    def reset(self) -> None:
        super().reset()
        self._entry = ""

    def project_changed(self) -> None:
        self.canvas.finished.emit()

    def show(self, aim: Aim) -> Sketch:
        routes = self.panel.run.simulation.tables.routes if self.panel.run else []
        exits = list(dict.fromkeys(route.exit for route in routes if route.entry == self._entry))
        points = [self.design.index.point(self.design.items[name].position) for name in exits]
        return Sketch(handles=points, words=f"From {self._entry} to {' or '.join(exits)}" if exits else "")

    def click(self, aim: Aim) -> None:
        panel, name = self.panel, self.canvas.item_at(aim.pixel)
        if panel.run is None or not panel.live:
            return
        routes, entry = panel.run.simulation.tables.routes, self._entry
        self._entry = ""
        if name and any((route.entry, route.exit) == (entry, name) for route in routes):
            panel.run.do("set", entry, name)
        else:
            item = self.design.items[name] if name else None
            self._entry = name if name and any(route.entry == name for route in routes) else ""
            self.document.select([name] if name else [])
            panel.choose(item.position if item and item.kind.group == "Train detection" else item or aim.position)
        self.sketch = self.show(aim)
