"""Imported track is the track engineer's, and never moves until the designer takes it over."""

from collections.abc import Iterable

from designer.errors import InputError
from designer.model.track import Track
from designer.railway.assumptions import listed


class LockedError(InputError):
    def __init__(self, tracks: Iterable[str], consequence: str = "") -> None:
        self.tracks = tuple(tracks)
        verb, them = ("are", "them") if len(self.tracks) > 1 else ("is", "it")
        super().__init__(
            f"{listed(self.tracks)} {verb} locked, as imported or older track is{consequence}. "
            f"Take {them} over to change {them}"
        )


def require_drawn(*tracks: Track) -> None:
    if locked := [track.name for track in tracks if track.intent is None]:
        raise LockedError(locked)
