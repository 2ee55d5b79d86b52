"""Writing on the plan: text notes, leaders and dimensions."""

from PySide6.QtCore import QTimer

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.tool import Sketch, Tool
from app.gui.canvas.viewport import GRAB, Aim
from app.gui.drafting.anchors import anchor_for, checked_design, tie_words
from app.gui.drafting.note_dialog import write_note
from designer.editing.annotations import anchor_at, dimension_through, free_note_id, with_notes
from designer.model.notes import Anchor, Leader, Note, PlacedDimension, TextNote, ToTrack
from designer.railway.design import Design
from designer.railway.note_places import spot_of
from drawings.plans.composing.note_marks import annotation, skeleton


class _AnnotatingTool(Tool):
    def __init__(self, canvas: PlanView) -> None:
        super().__init__(canvas)
        self.anchors: list[Anchor] = []

    @property
    def design(self) -> Design:
        return checked_design(self.canvas)

    @property
    def begun(self) -> bool:
        return bool(self.anchors)

    def reset(self) -> None:
        super().reset()
        self.anchors = []

    def hover(self, anchor: Anchor) -> Sketch:
        return Sketch(handles=[anchor.point], words=tie_words(self.design, anchor))

    def ask_for_text(self, note: Note) -> None:
        self.reset()
        # Later, so that the dialog does not open in the middle of the click.
        QTimer.singleShot(0, self.canvas, lambda: write_note(self.canvas, self.document, note, "Add"))


class NoteTool(_AnnotatingTool):
    title, shortcut = "Note", "N"
    prompt = "Click where the middle of the text goes, then type it."
    snapping = False

    def click(self, aim: Aim) -> None:
        at = anchor_at(aim.free)
        self.ask_for_text(TextNote(free_note_id(self.document.project), "", at.easting, at.northing))


class LeaderTool(_AnnotatingTool):
    title, shortcut = "Leader", "L"
    prompt = "Click what the arrow points at, then where the text goes. The arrow follows that thing. Alt: no tie."

    def _leader(self, aim: Aim) -> Leader:
        reach = aim.free - self.anchors[0].point
        name = free_note_id(self.document.project)
        return Leader(name, "", self.anchors[0], round(reach.real, 3), round(reach.imag, 3))

    def show(self, aim: Aim) -> Sketch:
        if not self.anchors:
            return self.hover(anchor_for(self.canvas, aim, self.design))
        return Sketch(skeleton(annotation(self.design, self._leader(aim))), words="Click where the text goes")

    def click(self, aim: Aim) -> None:
        if self.anchors:
            self.ask_for_text(self._leader(aim))
        else:
            self.anchors.append(anchor_for(self.canvas, aim, self.design))


class DimensionTool(_AnnotatingTool):
    title, shortcut = "Dimension", "I"
    prompt = "Click each end, then where the line goes. An end follows its item, toe or clearance point. Alt: no tie."

    def _end(self, aim: Aim) -> Anchor:
        """Near the point of another track that is square to the first end, it takes that point."""
        anchor = anchor_for(self.canvas, aim, self.design)
        if self.anchors and isinstance(anchor.tie, ToTrack) and not (aim.typed or aim.underlay):
            start, line = spot_of(self.design, self.anchors[0]), self.design.index.centrelines[anchor.tie.track]
            square = line.pose(line.foot(start.point)[0]).point
            if abs(square - start.point) > 0.01 and abs(self.canvas.port.pixel(square) - aim.pixel) <= GRAB:
                return anchor_at(square, anchor.tie)
        return anchor

    def _dimension(self, end: Anchor, through: complex) -> PlacedDimension:
        placed = PlacedDimension(free_note_id(self.document.project), self.anchors[0], end)
        return dimension_through(self.design, placed, through)

    def show(self, aim: Aim) -> Sketch:
        if not self.anchors:
            return self.hover(self._end(aim))
        placing = len(self.anchors) == 2
        end = self.anchors[1] if placing else self._end(aim)
        drawn = annotation(self.design, self._dimension(end, aim.free if placing else end.point))
        words = [*drawn.lines, "Click where the line goes" if placing else tie_words(self.design, end)]
        return Sketch(skeleton(drawn), drawn.ends, words="\n".join(filter(None, words)))

    def click(self, aim: Aim) -> None:
        if len(self.anchors) == 2:
            dimension = self._dimension(self.anchors[1], aim.free)
            # It is not selected, or its handles would lie over the items that it measures.
            self.document.edit("Add dimension", lambda: with_notes(self.document.project, [dimension]))
            return
        end = self._end(aim)
        if self.anchors:
            self._dimension(end, end.point)  # It refuses two ends in one place.
        self.anchors.append(end)
