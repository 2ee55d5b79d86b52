"""Turnouts, crossovers and diamonds."""

from PySide6.QtWidgets import QCheckBox

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.tool import Sketch, TrackTool, outline
from app.gui.canvas.viewport import Aim
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.prompts import sentence
from app.gui.qt.widgets import NumberEdit, button, choice
from designer.editing.drawn.leads import CENTRES
from designer.editing.turnouts import with_crossover, with_diamond, with_turnout
from designer.errors import InputError
from designer.model.project import Project
from designer.model.track import Course
from designer.model.turnout_sizes import NOMINAL, USUAL, TurnoutSize
from designer.storage.own_turnouts import add_own_size, users_file, users_sizes


class _ConnectionTool(TrackTool):
    """The first click is the place. The second shows which way, and on which hand."""

    def __init__(self, canvas: PlanView) -> None:
        super().__init__(canvas)
        self.size = choice((), tooltip="Nominal geometry is for planning. Use the track engineer's for what is built.")
        self.options = [("Size", self.size), ("", button("Own size…", self._add_size, "Add a size of your own"))]
        self._sizes: dict[str, TurnoutSize] = {}
        self._tried: dict[tuple[int, int], Project] = {}
        self._list_sizes(USUAL)

    def _list_sizes(self, current: str) -> None:
        try:
            self._sizes = NOMINAL | users_sizes()
        except InputError as error:
            self._sizes = dict(NOMINAL)
            self.document.refused.emit(sentence(error))
        self.size.clear()
        for name in self._sizes:
            self.size.addItem(f"{name} (nominal)" if name in NOMINAL else name, name)
        self.size.setCurrentIndex(max(self.size.findData(current), 0))

    def _add_size(self) -> None:
        dialog = FormDialog(
            self.canvas, "Own turnout size", "An arc from the toe to the crossing angle, then a straight."
        )
        name = dialog.text("Name")
        radius = dialog.add("Radius, m", NumberEdit("radius", 300, low=30, high=20_000))
        rate = dialog.add("Crossing, 1 in", NumberEdit("crossing rate", 12, low=3, high=100))
        if dialog.ask(
            lambda: add_own_size(users_file(), name.text().strip(), TurnoutSize(radius.value(), rate.value()))
        ):
            self._list_sizes(name.text().strip())

    def reset(self) -> None:
        super().reset()
        self._tried = {}
        if self.size.count() and self.in_use:
            self._list_sizes(self.size.currentData())

    def build(self, toe: Course, hand: int, size: TurnoutSize, name: str) -> Project:
        raise NotImplementedError

    def _project(self, aim: Aim) -> Project:
        (direction, hand), name = self.bearing(aim), self.size.currentData()
        return self.build(Course(*self.picked[0], direction), hand, self._sizes[name], name)

    def show(self, aim: Aim) -> Sketch:
        if not self.picked:
            return self.hover(aim)
        direction, hand = way = self.bearing(aim)
        if way not in self._tried:
            self._tried = {way: self._project(aim)}
        changed = [track for track in self._tried[way].tracks if track not in self.document.project.tracks]
        words = f"{'Left' if hand > 0 else 'Right'} hand, toward {'Down' if direction > 0 else 'Up'}"
        joining = [f", joining {track.name}" for track in changed if track.name in self.design.index.tracks]
        return Sketch([outline(track.elements) for track in changed], words=words + "".join(joining))

    def click(self, aim: Aim) -> None:
        if self.picked:
            self.make(f"Add {self.title.lower()}", lambda: self._project(aim))
        else:
            self.picked.append(self.on_track(aim))


class TurnoutTool(_ConnectionTool):
    title, shortcut = "Turnout", "U"
    prompt = "Click the toe, then click toward where the branch goes. It joins a parallel track that ends nearby."

    def __init__(self, canvas: PlanView) -> None:
        super().__init__(canvas)
        self.returning = QCheckBox("Come parallel at")
        self.returning.setChecked(True)
        self.returning.setToolTip("Otherwise a new branch carries on at the crossing angle")
        self.centres = NumberEdit("track centres", CENTRES, "Metres between centrelines", low=2, high=20)
        self.options += [("", self.returning), ("", self.centres)]

    def build(self, toe: Course, hand: int, size: TurnoutSize, name: str) -> Project:
        return with_turnout(
            self.design, toe, hand, size, name, self.centres.value() if self.returning.isChecked() else None
        )


class CrossoverTool(_ConnectionTool):
    title, shortcut = "Crossover", "X"
    prompt = "Click the first toe, then click toward the other track, the way that the crossover runs."

    def build(self, toe: Course, hand: int, size: TurnoutSize, name: str) -> Project:
        return with_crossover(self.design, toe, hand, size, name)


class DiamondTool(_ConnectionTool):
    title, shortcut = "Diamond", "D"
    prompt = "Click its centre, then click toward where the crossing track goes. The size gives its angle."

    def build(self, toe: Course, hand: int, size: TurnoutSize, name: str) -> Project:
        return with_diamond(self.design, toe.position, hand, size.rate)
