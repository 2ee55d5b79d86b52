"""The handles of a selected track, and what dragging them, or the track itself, does."""

from collections.abc import Callable
from functools import lru_cache

from app.gui.canvas.viewport import Aim
from app.gui.document.open_project import Document
from designer.editing.drawn.change import Edit
from designer.editing.drawn.ends import end_poses
from designer.editing.drawn.locks import require_drawn
from designer.editing.drawn.track_edits import shifted, with_centres, with_end_at, with_handle_at
from designer.editing.drawn.turnout_edits import other_hand
from designer.editing.shapes import handles
from designer.geometry.centreline import centreline
from designer.model.track import Beside, Derived, Track

Drag = Callable[[Aim], Edit]
_CENTRES_STEP = 0.05


@lru_cache(maxsize=4)
def track_handles(track: Track) -> list[complex]:
    """Locked track has none. Track that is laid from its hosts has only its two ends."""
    if isinstance(track.intent, Derived):
        return [end.point for end in end_poses(track)]
    return handles(track) if track.intent else []


def moving_handle(document: Document, name: str, handle: int) -> Drag:
    def drag(aim: Aim) -> Edit:
        target = aim.point if aim.position and aim.position.track != name else aim.off_track
        move = with_end_at if isinstance(document.project.track(name).intent, Derived) else with_handle_at
        return move(document.project, name, handle, target)

    return drag


def moving_tracks(document: Document, start: Aim) -> Drag:
    """One that is drawn beside another moves only across, which changes its centres or its side."""
    names = document.selection.tracks

    def drag(aim: Aim) -> Edit:
        project = document.project
        require_drawn(*map(project.track, names))
        if len(names) == 1 and isinstance(intent := project.track(name := min(names)).intent, Beside):
            host = centreline(project.track(intent.host))
            offset = intent.offset + host.foot(aim.free)[1].imag - host.foot(start.free)[1].imag
            turned = other_hand(project, name) if offset * intent.offset < 0 else Edit(project)
            moved = with_centres(turned.project, name, round(round(abs(offset) / _CENTRES_STEP) * _CENTRES_STEP, 3))
            return Edit(moved.project, (*turned.notes, *moved.notes))
        onto_other_track = aim.position and aim.position.track not in names
        return shifted(project, names, aim.point - start.point if onto_other_track else aim.free - start.free)

    return drag
