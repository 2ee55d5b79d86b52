"""Dragging notes, and the ends of leaders and dimensions, with the Select tool."""

from collections.abc import Callable

from msgspec.structs import replace

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.viewport import Aim
from app.gui.drafting.anchors import anchor_for, checked_design
from designer.editing.annotations import dimension_through, shifted, with_anchor, with_notes
from designer.model.notes import Note, PlacedDimension, anchors_of
from designer.model.project import Project
from designer.railway.note_places import spot_of


def note_handles(canvas: PlanView) -> list[complex]:
    """The ends of the selected leader or dimension, if nothing else is selected."""
    document = canvas.document
    if len(document.selection.notes) != 1 or document.selection.items or document.selection.tracks:
        return []
    note = (document.draft or document.project).note(*document.selection.notes)
    # The last design that was checked has its clearance points ready, so this never holds up the window.
    return [spot_of(canvas.analyst.design, anchor).point for anchor in anchors_of(note).values()]


def moving_end(canvas: PlanView, handle: int) -> Callable[[Aim], Project]:
    design, project = checked_design(canvas), canvas.document.project
    note = project.note(*canvas.document.selection.notes)
    field = list(anchors_of(note))[handle]
    return lambda aim: with_notes(project, [with_anchor(design, note, field, anchor_for(canvas, aim, design))])


def moving_notes(canvas: PlanView, start: Aim) -> Callable[[Aim], Project]:
    """Text moves with the pointer, and a dimension's line moves in or out. What they point at stays."""
    design, project = checked_design(canvas), canvas.document.project
    notes = [note for note in project.notes if note.id in canvas.document.selection.notes]

    def moved(note: Note, aim: Aim) -> Note:
        if not isinstance(note, PlacedDimension):
            return shifted(note, aim.free - start.free)
        held, now = (dimension_through(design, note, each.free).offset for each in (start, aim))
        return replace(note, offset=round(note.offset + now - held, 3))

    return lambda aim: with_notes(project, [moved(note, aim) for note in notes])
