"""Parallel, split and trim."""

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.tool import Sketch, TrackTool, outline
from app.gui.canvas.viewport import Aim
from app.gui.qt.widgets import NumberEdit
from designer.editing.drawn.leads import CENTRES
from designer.editing.drawn.removal import trimmed
from designer.editing.drawn.track_edits import split
from designer.editing.shapes import parallel
from designer.editing.tracks import drawable, portion
from designer.editing.turnouts import with_parallel
from designer.model.numbers import metres
from designer.model.track import DOWN, Course, Element, Position


class ParallelTool(TrackTool):
    title, shortcut = "Parallel", "P"
    prompt = "Click where it starts and where it ends on a track, then click the side. One place twice takes it all."

    def __init__(self, canvas: PlanView) -> None:
        super().__init__(canvas)
        self.centres = NumberEdit("track centres", CENTRES, "Metres between centrelines", low=1, high=200)
        self.options = [("Centres", self.centres)]

    def _along(self, aim: Aim) -> Position:
        track = self.picked[0].track
        if aim.position and aim.position.track == track:
            return aim.position
        return Position(track, self.design.index.centrelines[track].foot(aim.free)[0])

    def _extent(self, aim: Aim) -> tuple[float, float]:
        first, last = sorted(place.distance for place in (*self.picked, self._along(aim))[:2])
        return (first, last) if last - first >= 1 else (0.0, self.design.index.length(self.picked[0].track))

    def _elements(self, aim: Aim) -> list[Element]:
        direction, hand = self.bearing(aim)
        track = self.design.index.tracks[self.picked[0].track]
        return list(drawable(parallel(track, *self._extent(aim), direction * hand * self.centres.value())))

    def show(self, aim: Aim) -> Sketch:
        if not self.picked:
            return self.hover(aim)
        first, last = self._extent(aim)
        side = "left" if self.bearing(aim)[0] == self.bearing(aim)[1] else "right"
        words = f"Click the side: now {side} of Down" if len(self.picked) == 2 else self.design.where(self._along(aim))
        return Sketch([outline(self._elements(aim))], words=f"{words}\n{metres(last - first)} long")

    def click(self, aim: Aim) -> None:
        if len(self.picked) < 2:
            self.picked.append(self._along(aim) if self.picked else self.on_track(aim))
            return
        host, (direction, hand), extent = self.picked[0].track, self.bearing(aim), self._extent(aim)
        offset = direction * hand * self.centres.value()
        self.make("Add parallel track", lambda: with_parallel(self.document.project, "Loop", host, *extent, offset))


class SplitTool(TrackTool):
    title, shortcut = "Split", "S"
    prompt = "Click where a track should become two."

    def show(self, aim: Aim) -> Sketch:
        return self.hover(aim)

    def click(self, aim: Aim) -> None:
        self.make("Split track", lambda: split(self.document.project, self.on_track(aim)))


class TrimTool(TrackTool):
    title, shortcut = "Trim", "K"
    prompt = "Click where to cut, then click the part to remove. Equipment on that part moves to the new end."

    def show(self, aim: Aim) -> Sketch:
        if not self.picked:
            return self.hover(aim)
        name, distance = self.picked[0]
        track = self.design.index.tracks[name]
        doomed = portion(track, *((distance, track.length) if self.bearing(aim)[0] == DOWN else (0.0, distance)))
        return Sketch([outline(doomed.elements)], words=f"Remove {metres(doomed.length)}")

    def click(self, aim: Aim) -> None:
        if self.picked:
            cut = Course(*self.picked[0], self.bearing(aim)[0])
            self.document.edit("Trim track", lambda: trimmed(self.document.project, cut))
        else:
            self.picked.append(self.on_track(aim))
