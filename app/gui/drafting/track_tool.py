"""Drawing new track, and extending track from a free end."""

from dataclasses import dataclass

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.tool import Sketch, Tool, outline
from app.gui.canvas.viewport import Aim
from app.gui.qt.prompts import sentence
from app.gui.qt.widgets import NumberEdit, choice
from designer.editing.drawn.track_edits import extended
from designer.editing.shapes import SHAPES, Shape, bearing_of, heading_of, pointed, typed
from designer.editing.tracks import TIGHTEST_RADIUS, drawable, with_new_track
from designer.errors import InputError
from designer.geometry.curves import Pose, end_of
from designer.geometry.fitting import biarc
from designer.model.numbers import metres
from designer.model.track import DOWN, Course, Element, Position


@dataclass(frozen=True)
class _Start:
    """Where the next element starts: in the open, at a free `end`, or `on` a track that it branches from."""

    point: complex
    end: Course | None = None
    on: Position | None = None


class DrawTool(Tool):
    title, shortcut = "Track", "T"
    prompt = (
        "Click to start, or click a free end to extend it. Click each next point, or type a length and press Enter. "
        "Shift allows a corner. Esc finishes."
    )

    def __init__(self, canvas: PlanView) -> None:
        super().__init__(canvas)
        self._start: _Start | None = None
        self.shape = choice(map(str.capitalize, SHAPES), tooltip="The next element")
        self.length = NumberEdit("length", tooltip="Metres. Enter adds the element.", low=0.1)
        self.radius = NumberEdit("radius", tooltip="Metres. Blank ends a transition straight.", low=TIGHTEST_RADIUS)
        self.hand = choice(("Left", "Right"), tooltip="Which way a typed curve turns")
        self.bearing = NumberEdit(
            "bearing", tooltip="Degrees clockwise from north. Blank carries straight on.", high=360
        )
        self.options = [("", self.shape), ("Length", self.length), ("Radius", self.radius), ("", self.hand)]
        self.digits = self.length
        self.options.append(("Bearing", self.bearing))
        for edit in (self.length, self.radius, self.bearing):
            edit.returnPressed.connect(self._add_typed)

    @property
    def begun(self) -> bool:
        return self._start is not None

    def reset(self) -> None:
        super().reset()
        self._start = None

    @property
    def _shape(self) -> Shape:
        return SHAPES[self.shape.currentIndex()]

    def _pose(self, start: _Start, towards: complex | None = None) -> Pose | None:
        """The heading that the next element must keep, if any."""
        if (bearing := self.bearing.optional()) is not None:
            return Pose(start.point, heading_of(bearing))
        if start.end:
            return self.design.index.pose(start.end)
        if start.on and (self._shape != "straight" or towards is None):
            pose = self.design.index.pose(start.on)
            return pose.turned() if towards is not None and ((towards - pose.point) / pose.tangent).real < 0 else pose
        return None

    def _pointed(self, start: _Start, aim: Aim) -> list[Element]:
        pose = self._pose(start, aim.point)
        if pose and aim.snap and aim.snap.end and aim.snap.end != start.end and not aim.shifted:
            return list(drawable(biarc(pose, self.design.index.pose(aim.snap.end).turned())))
        own = start.end or start.on
        target = aim.off_track if aim.position and own and aim.position.track == own.track else aim.point
        if abs(target - start.point) < 0.1:
            raise InputError("point where the element should end")
        if pose is None:
            if self._shape == "straight":
                return list(drawable([pointed("straight", Pose(start.point, 0.0), target, tangential=False)]))
            pose = Pose(start.point, heading_of(90))
        corner = aim.shifted and self._shape == "straight"
        return list(drawable([pointed(self._shape, pose, target, tangential=not corner)]))

    def show(self, aim: Aim) -> Sketch:
        if self._start is None:
            extending = aim.snap and aim.snap.end
            return Sketch(words=f"Extend {aim.position.track}" if extending and aim.position else "")
        elements = self._pointed(self._start, aim)
        end = end_of(elements[-1])
        words = f"{metres(sum(element.length for element in elements))}, bearing {bearing_of(end.heading):.2f}°"
        radius = f", radius {1 / abs(end.curvature):.0f} m" if abs(end.curvature) > 1e-6 else ""
        return Sketch([outline(elements)], [self._start.point], words=words + radius)

    def click(self, aim: Aim) -> None:
        if self._start is None:
            end = aim.snap.end if aim.snap else None
            self._start = _Start(aim.point, end, None if end else aim.position)
            self.sketch = Sketch(handles=[aim.point])
        else:
            self._add(self._start, self._pointed(self._start, aim))

    def _add_typed(self) -> None:
        start = self._start or _Start(0j if not self.document.project.tracks else self.canvas.view.centre)
        try:
            if self._start is None and self.document.project.tracks:
                raise InputError("click where the track starts")
            radius = self.radius.optional()
            curvature = (1 if self.hand.currentText() == "Left" else -1) / radius if radius else 0.0
            pose = self._pose(start) or Pose(start.point, heading_of(90))
            element = typed(self._shape, pose, self.length.value(), curvature)
        except InputError as error:
            self.document.refused.emit(sentence(error))
            return
        if self._add(start, [element]):
            self.length.selectAll()
            self.canvas.fit_next = not self.canvas.rect().contains(*self._pixel(end_of(element).point))

    def _pixel(self, point: complex) -> tuple[int, int]:
        pixel = self.canvas.port.pixel(point)
        return int(min(max(pixel.real, -1), 1e6)), int(min(max(pixel.imag, -1), 1e6))

    def _add(self, start: _Start, elements: list[Element]) -> bool:
        project, end = self.document.project, start.end
        if end:
            done = self.document.edit("Extend track", lambda: extended(project, end, elements))
        else:
            name = "Track" if project.tracks else "Main"
            done = self.document.edit("Draw track", lambda: with_new_track(project, name, elements, start.on))
        if done:
            name, direction = (end.track, end.direction) if end else (self.document.project.tracks[-1].name, DOWN)
            tip = Course(name, self.design.index.length(name) if direction == DOWN else 0.0, direction)
            self._start = (
                None if tip.turned() in self.design.network.exits else _Start(self.design.index.point(tip), tip)
            )
            self.bearing.clear()
            self.document.select(tracks=[name])
        return done
