"""What an end of a leader or dimension is tied to, when it is put where the pointer is."""

from PySide6.QtCore import Qt

from app.gui.canvas.plan_view import PlanView
from app.gui.canvas.viewport import Aim
from designer.editing.annotations import anchor_at, item_anchor, track_anchor
from designer.model.notes import Anchor, ToTrack
from designer.railway.design import Design
from designer.railway.note_places import spot_of


def checked_design(canvas: PlanView) -> Design:
    """The project's design, with its clearance points already worked out if the check has finished."""
    checked = canvas.analyst.design
    return checked if checked.project is canvas.document.project else canvas.document.design


def anchor_for(canvas: PlanView, aim: Aim, design: Design) -> Anchor:
    """Of an item and a toe or clearance point that are both in reach, the nearer. With Alt it is tied to nothing."""
    if aim.modifiers & Qt.KeyboardModifier.AltModifier:
        return anchor_at(aim.free)
    typed = (name for name in design.items if name.casefold() == aim.typed.casefold())
    name = next(typed, None) if aim.typed else canvas.item_at(aim.pixel)
    on_track = track_anchor(design, aim.position) if aim.position else None
    if name is None or not design.items[name].track:
        return on_track or anchor_at(aim.point)
    on_item = item_anchor(design, name)
    if on_track is None or aim.typed or isinstance(on_track.tie, ToTrack):
        return on_item
    return min(on_item, on_track, key=lambda anchor: abs(canvas.port.pixel(anchor.point) - aim.pixel))


def tie_words(design: Design, anchor: Anchor) -> str:
    spot = spot_of(design, anchor)
    if spot.position and isinstance(anchor.tie, ToTrack):
        return f"On {design.where(spot.position)}"
    return f"Tied to {spot.name}" if anchor.tie else ""
