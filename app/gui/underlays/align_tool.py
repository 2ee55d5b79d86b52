"""Placing an underlay by two known points."""

from msgspec.structs import replace

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.tool import Sketch, Tool
from app.gui.canvas.viewport import Aim
from designer.errors import InputError
from designer.model.project import Project

_STEPS = (
    "Click a known point on the underlay",
    "Click where it belongs, or type its easting and northing",
    "Click a second known point, far from the first",
    "Click where it belongs, or type its easting and northing",
)


class AlignTool(Tool):
    title = "Place underlay"
    on_toolbar = False
    prompt = (
        "Twice: click a known point on the underlay, then click where it belongs or type that place and press Enter."
    )

    def __init__(self, canvas: PlanView) -> None:
        super().__init__(canvas)
        self.number = -1
        """Which of the project's underlays."""
        self._points: list[complex] = []

    @property
    def begun(self) -> bool:
        return bool(self._points)

    def reset(self) -> None:
        super().reset()
        self._points = []

    def show(self, aim: Aim) -> Sketch:
        return Sketch(handles=self._points, words=_STEPS[len(self._points)])

    def click(self, aim: Aim) -> None:
        if not -len(self.document.project.underlays) <= self.number < len(self.document.project.underlays):
            raise InputError("add an underlay first, from the File menu")
        self._points.append(self._known(aim) if len(self._points) % 2 else self._seen(aim))
        if len(self._points) < len(_STEPS):
            self.sketch = self.show(aim)
        elif self.document.edit("Place underlay", self._placed):
            self.canvas.fit_next = True
            self.canvas.finished.emit()
        else:
            self.reset()

    def _on_own_line(self, aim: Aim) -> bool:
        return bool(aim.underlay and aim.underlay.linework.underlay == self.document.project.underlays[self.number])

    def _seen(self, aim: Aim) -> complex:
        return aim.off_track if self._on_own_line(aim) else aim.free

    def _known(self, aim: Aim) -> complex:
        """The underlay that is being moved cannot say where it belongs."""
        if self._on_own_line(aim):
            return self.canvas.port.aim(self.design, aim.pixel, aim.modifiers).point
        return aim.point

    def _placed(self) -> Project:
        underlays, (seen, known, other_seen, other_known) = list(self.document.project.underlays), self._points
        underlays[self.number] = underlays[self.number].placed((seen, other_seen), (known, other_known))
        return replace(self.document.project, underlays=tuple(underlays))
