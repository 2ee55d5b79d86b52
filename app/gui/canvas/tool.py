"""What every tool has."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.viewport import GRAB, Aim
from app.gui.qt.prompts import sentence
from designer.errors import InputError
from designer.model.equipment import Item
from designer.model.project import Project
from designer.model.track import Element, Position
from designer.railway.design import Design
from drawings.plans.composing.plan import Stroke
from drawings.plans.composing.track_marks import track_stroke


@dataclass
class Sketch:
    """What a tool shows before anything is done. `box` is two corners in pixels."""

    strokes: list[Stroke] = field(default_factory=list)
    handles: Sequence[complex] = ()
    items: Sequence[Item] = ()
    box: tuple[complex, complex] | None = None
    words: str = ""


def outline(elements: Iterable[Element]) -> Stroke:
    return track_stroke("rail", elements)


class Tool:
    title = ""
    shortcut = ""
    prompt = ""
    """How to use it, in a sentence or two."""
    cursor = Qt.CursorShape.CrossCursor
    reach = GRAB
    snapping = True
    takes_places = True
    """Whether a typed place counts as a click there."""
    on_toolbar = True
    tells_findings = False
    """Whether pointing at a finding's flag shows its message."""

    def __init__(self, canvas: PlanView) -> None:
        self.canvas, self.document = canvas, canvas.document
        self.sketch = Sketch()
        self.in_use = False
        self.options: list[tuple[str, QWidget]] = []
        self.digits: QLineEdit | None = None
        """Where digits typed on the plan go, if they are not a place."""

    @property
    def design(self) -> Design:
        return self.document.design

    @property
    def begun(self) -> bool:
        """Whether it is between clicks."""
        return False

    def reset(self) -> None:
        self.sketch = Sketch()

    def project_changed(self) -> None:
        """By undo or a panel, perhaps, so that what the tool has begun may no longer exist."""
        self.reset()

    def moved(self, aim: Aim) -> None:
        try:
            self.sketch = self.show(aim)
        except InputError as error:
            self.sketch = Sketch(words=sentence(error))

    def pressed(self, aim: Aim) -> None:
        try:
            self.click(aim)
        except InputError as error:
            self.document.refused.emit(sentence(error))

    def released(self, aim: Aim) -> None:
        pass

    def double_clicked(self, aim: Aim) -> None:
        self.pressed(aim)

    def show(self, aim: Aim) -> Sketch:
        """What a click here would do."""
        return Sketch()

    def click(self, aim: Aim) -> None:
        pass

    def make(self, title: str, change: Callable[[], Project]) -> bool:
        """An edit that selects what it adds."""
        before = self.document.project
        done = self.document.edit(title, change)
        if done:
            self.document.select_new(before)
        return done


class TrackTool(Tool):
    """Its first click is on a track."""

    reach = 30.0

    def __init__(self, canvas: PlanView) -> None:
        super().__init__(canvas)
        self.picked: list[Position] = []

    @property
    def begun(self) -> bool:
        return bool(self.picked)

    def reset(self) -> None:
        super().reset()
        self.picked = []

    def on_track(self, aim: Aim) -> Position:
        if aim.position is None:
            raise InputError("point at a track")
        return aim.position

    def bearing(self, aim: Aim) -> tuple[int, int]:
        """Seen from the first click: which way along the track the pointer is, and on which hand when facing so."""
        track, distance = self.picked[0]
        along, offset = self.design.index.centrelines[track].foot(aim.free)
        direction = 1 if along + offset.real >= distance else -1
        return direction, direction if offset.imag >= 0 else -direction

    def hover(self, aim: Aim) -> Sketch:
        return Sketch(handles=[aim.point], words=self.design.where(aim.position)) if aim.position else Sketch()
