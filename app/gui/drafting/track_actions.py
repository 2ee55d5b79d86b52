"""The Track menu's actions on what is selected."""

from app.gui.document.open_project import Document
from app.gui.qt.menus import Menus
from designer.editing.drawn.change import Edit
from designer.editing.drawn.track_edits import made_freehand, taken_over
from designer.editing.drawn.turnout_edits import branch_of, other_hand
from designer.errors import InputError
from designer.model.track import Derived, Track


def register(menus: Menus, document: Document) -> None:
    def tracks() -> list[Track]:
        return [track for track in document.project.tracks if track.name in document.selection.tracks]

    def is_one_set_of_points() -> bool:
        selection = document.selection
        return (
            len(selection.items) == 1 and not selection.tracks and document.items[min(selection.items)].type == "points"
        )

    def meant() -> list[str]:
        """For points, the track that their turnout leads to."""
        if not is_one_set_of_points():
            return [track.name for track in tracks()]
        name = min(document.selection.items)
        if branch := branch_of(document.project, document.items[name]):
            return [branch.track.name]
        raise InputError(f"{name} stands at no toe")

    def take_over() -> Edit:
        return taken_over(document.project, meant())

    menus.add(
        "track",
        "Take &over",
        lambda: document.edit("Take over", take_over),
        when=lambda: any(track.intent is None for track in tracks()),
    )
    menus.add(
        "track",
        "Other &hand",
        lambda: document.edit("Other hand", lambda: other_hand(document.project, meant()[0])),
        "H",
        when=lambda: is_one_set_of_points() or [isinstance(track.intent, Derived) for track in tracks()] == [True],
    )
    menus.add(
        "track",
        "Make &freehand",
        lambda: document.edit("Make freehand", lambda: made_freehand(document.project, meant())),
        when=lambda: any(isinstance(track.intent, Derived) for track in tracks()),
    )
