"""Selecting, and dragging what is selected."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt, QTimer

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.tool import Sketch, Tool
from app.gui.canvas.viewport import GRAB, Aim
from app.gui.document.open_project import Selection
from app.gui.drafting.anchors import checked_design
from app.gui.drafting.note_dialog import write_note
from app.gui.drafting.note_drags import moving_end, moving_notes, note_handles
from app.gui.drafting.track_drags import Drag, moving_handle, moving_tracks, track_handles
from designer.editing.drawn.change import Edit
from designer.editing.drawn.item_edits import moved_items
from designer.editing.shapes import handles
from designer.editing.snaps import rounded
from designer.errors import InputError
from designer.model.intent import layout_of
from designer.model.project import Project
from designer.model.track import Beside, Position
from designer.rules.checking.finding import Finding
from drawings.plans.composing.note_marks import annotation

_DRAG_FROM = 4.0
_ADDING = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier


class SelectTool(Tool):
    title, shortcut = "Select", "V"
    prompt = "Click or drag a box; Shift adds. Drag equipment, notes, a selected track or its handles. Alt: no snap."
    cursor = Qt.CursorShape.ArrowCursor
    takes_places = False
    tells_findings = True

    def __init__(self, canvas: PlanView) -> None:
        super().__init__(canvas)
        self._start: Aim | None = None
        self._drag: tuple[str, Callable[[Aim], Project | Edit]] | None = None
        self._dragging = False
        self._drafted: tuple[Aim, Project | Edit] | None = None
        self._words = ""
        self._picked: Finding | None = None
        self.document.selected.connect(self._show_handles)
        canvas.analyst.checked.connect(self._follow_note)

    @property
    def begun(self) -> bool:
        return self._start is not None

    def reset(self) -> None:
        self.project_changed()
        self.document.preview(None)

    def project_changed(self) -> None:
        self._start, self._drag, self._dragging, self._drafted = None, None, False, None
        self._show_handles()

    def _handles(self) -> list[complex]:
        names = self.document.selection.tracks
        if len(names) != 1:
            return note_handles(self.canvas)
        return track_handles((self.document.draft or self.document.project).track(*names))

    def _show_handles(self) -> None:
        self.sketch = Sketch(handles=self._handles())

    def _follow_note(self) -> None:
        if self.document.selection.notes:
            self.sketch.handles = self._handles()

    def click(self, aim: Aim) -> None:
        self._start, self._drag, self._dragging = aim, None, False
        selection, adding = self.document.selection, bool(aim.modifiers & _ADDING)
        gaps = np.abs(self.canvas.port.pixels(np.array(self._handles(), complex)) - aim.pixel)
        if len(gaps) and gaps.min() <= GRAB and not adding:
            if selection.tracks:
                self._drag = "Reshape track", moving_handle(self.document, min(selection.tracks), int(gaps.argmin()))
            else:
                self._drag = "Move end of note", moving_end(self.canvas, int(gaps.argmin()))
        elif name := self.canvas.item_at(aim.pixel) or self._points_at(aim):
            if adding:
                self.document.select(selection.items ^ {name}, selection.tracks, selection.notes)
            else:
                if name not in selection.items:
                    self.document.select([name])
                self._drag = f"Move {name}", self._sliding(name, aim)
        elif name := self.canvas.note_at(aim.pixel):
            if adding:
                self.document.select(selection.items, selection.tracks, selection.notes ^ {name})
            else:
                if name not in selection.notes:
                    self.document.select(notes=[name])
                self._drag = "Move note", moving_notes(self.canvas, aim)
        elif aim.position and adding:
            self.document.select(selection.items, selection.tracks ^ {aim.position.track}, selection.notes)
        elif aim.position and aim.position.track in selection.tracks:
            self._drag = "Move track", moving_tracks(self.document, aim)
        elif not adding:
            self.document.select(tracks=[aim.position.track] if aim.position else [])

    def _points_at(self, aim: Aim) -> str | None:
        """A toe is taken hold of as its points."""
        return aim.snap.points if aim.snap and aim.snap.points in self.document.items else None

    def double_clicked(self, aim: Aim) -> None:
        if name := not self.canvas.item_at(aim.pixel) and self.canvas.note_at(aim.pixel):
            note = self.document.project.note(name)
            # Later, so that the dialog does not open in the middle of the click.
            QTimer.singleShot(0, self.canvas, lambda: write_note(self.canvas, self.document, note, "Edit"))
        else:
            self.pressed(aim)

    def _pick_finding(self, pixel: complex) -> None:
        """Where several share a flag, each click takes the next."""
        if findings := self.canvas.findings_at(pixel):
            last = findings.index(self._picked) if self._picked in findings else -1
            self._picked = findings[(last + 1) % len(findings)]
            self.canvas.finding_picked.emit(self._picked)

    def _sliding(self, name: str, start: Aim) -> Drag:
        # The item keeps its place under the pointer, wherever on its symbol or label it was taken hold of.
        item, names = self.document.project.item(name), self.document.selection.items
        hold = self.canvas.port.pixel(self.design.index.point(item.position)) - start.pixel

        def drag(aim: Aim) -> Edit:
            port = self.canvas.port
            held = self.canvas.aim_at(aim.pixel + hold, aim.modifiers)
            to = held.position
            along, offset = self.design.index.centrelines[item.track].foot(held.free)
            # It changes track only when it has plainly left its own.
            stays = abs(offset) * port.stretch / port.metres_a_pixel <= GRAB and abs(offset.real) < 1e-3
            if to is None or (to.track != item.track and (stays or item.type == "points")):
                to = rounded(self.design, Position(item.track, along), 3 * port.metres_a_pixel)
            self.canvas.aim = held if to == held.position else Aim(aim.free, aim.free, aim.pixel)
            self._words = self.design.where(to)
            return moved_items(self.design, names, name, to)

        return drag

    def show(self, aim: Aim) -> Sketch:
        if self._start is None:
            self.canvas.aim = Aim(aim.free, aim.free, aim.pixel, aim.position)
            return Sketch(handles=self._handles())
        self._dragging = self._dragging or abs(aim.pixel - self._start.pixel) >= _DRAG_FROM
        self._words = ""
        if self._dragging and self._drag:
            self._draft(self._drag[1], aim)
        box = (self._start.pixel, aim.pixel) if self._dragging and not self._drag else None
        return Sketch(handles=self._handles(), box=box, words=self._words)

    def _draft(self, drag: Callable[[Aim], Project | Edit], aim: Aim) -> None:
        """Where the change cannot be made, the plan shows that nothing would change."""
        self._drafted = None
        try:
            made = drag(aim)
        except InputError:
            self.document.preview(None)
            raise
        self._drafted, draft = (aim, made), made.project if isinstance(made, Edit) else made
        self.document.preview(draft)
        if len(names := self.document.selection.tracks) == 1 and isinstance(draft.track(*names).intent, Beside):
            self._words = f"{min(names)} is {layout_of(draft.track(*names))}"

    def released(self, aim: Aim) -> None:
        start, drag = self._start, self._drag
        if start and (self._dragging or abs(aim.pixel - start.pixel) >= _DRAG_FROM):
            if drag:
                # The draft has been checked already, or is being checked.
                made = self._drafted[1] if self._drafted and self._drafted[0] == aim else None
                if made is None:
                    self.canvas.analyst.expect_edit()
                self.document.edit(drag[0], lambda: made or drag[1](aim))
            else:
                self._select_box(start.pixel, aim.pixel, bool(aim.modifiers & _ADDING))
        elif start and not aim.modifiers & _ADDING:
            self._pick_finding(start.pixel)
        self.project_changed()

    def _select_box(self, first: complex, second: complex, adding: bool) -> None:
        """Equipment inside it, and tracks and notes that are wholly inside it."""
        middle, half = (first + second) / 2, (second - first) / 2

        def inside(points: list[complex]) -> np.ndarray:
            offsets = self.canvas.port.pixels(np.array(points, complex)) - middle
            return (np.abs(offsets.real) <= abs(half.real)) & (np.abs(offsets.imag) <= abs(half.imag))

        placed = [item for item in self.document.project.items if item.track]
        hits = inside([self.design.index.point(item.position) for item in placed])
        items = {item.id for item, hit in zip(placed, hits, strict=True) if hit}
        tracks = {track.name for track in self.document.project.tracks if inside(handles(track)).all()}
        drawn = (annotation(checked_design(self.canvas), note) for note in self.document.project.notes)
        notes = {each.name for each in drawn if inside(each.points.tolist()).all()}
        kept = self.document.selection if adding else Selection()
        self.document.select(items | kept.items, tracks | kept.tracks, notes | kept.notes)
