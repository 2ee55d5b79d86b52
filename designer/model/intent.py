"""Reading and re-pointing what a drawn track refers to."""

from collections.abc import Callable
from typing import TypeVar

from msgspec.structs import replace

from designer.model.numbers import plain
from designer.model.track import Beside, Intent, Link, Open, Position, Spur, Toe, Track

_Intent = TypeVar("_Intent", bound=Intent | None)


def toes_of(intent: Intent | None) -> list[Toe]:
    """Those that it stores. The far toe of a crossover follows from the near one."""
    if isinstance(intent, Beside):
        return [end for end in (intent.up, intent.down) if isinstance(end, Toe)]
    return [intent.toe] if isinstance(intent, Link | Spur) else []


def hosts_of(intent: Intent | None) -> set[str]:
    """The tracks from which it is laid."""
    beside = [intent.host] if isinstance(intent, Beside) else [intent.other] if isinstance(intent, Link) else []
    return {*beside, *(toe.track for toe in toes_of(intent))}


def places_of(intent: Intent | None) -> list[Position]:
    """Where it is tied to its hosts."""
    ends = (intent.up, intent.down) if isinstance(intent, Beside) else ()
    opens = [Position(intent.host, e.distance) for e in ends if isinstance(e, Open) and isinstance(intent, Beside)]
    return [*(Position(toe.track, toe.distance) for toe in toes_of(intent)), *opens]


def repointed(intent: _Intent, where: Callable[[Position], Position]) -> _Intent:
    """After its hosts were renamed, cut or reshaped. `where` gives the new place of each old one."""

    def toe(old: Toe) -> Toe:
        track, distance = where(Position(old.track, old.distance))
        return replace(old, track=track, distance=distance)

    if isinstance(intent, Beside):
        up, down = (
            toe(end) if isinstance(end, Toe) else replace(end, distance=where(Position(intent.host, end.distance))[1])
            for end in (intent.up, intent.down)
        )
        own = next((place for place in places_of(intent) if place.track == intent.host), Position(intent.host, 0.0))
        return replace(intent, host=where(own).track, up=up, down=down)
    if isinstance(intent, Link):
        return replace(intent, toe=toe(intent.toe), other=where(Position(intent.other, 0.0)).track)
    return replace(intent, toe=toe(intent.toe)) if isinstance(intent, Spur) else intent


def standing_of(track: Track) -> str:
    return "taken over" if track.taken_over else "drawn" if track.intent else "locked"


def layout_of(track: Track) -> str:
    """What was meant by it, in words that hold no distance along another track."""
    intent = track.intent
    sizes = " and ".join(dict.fromkeys(f"R{plain(toe.radius)} 1 in {plain(toe.rate)}" for toe in toes_of(intent)))
    if isinstance(intent, Beside):
        return f"beside {intent.host} at {plain(abs(intent.offset), 3)} m" + f", with {sizes}" * bool(sizes)
    if isinstance(intent, Link):
        return f"a crossover from {intent.toe.track} to {intent.other}, with {sizes}"
    return f"a spur off {intent.toe.track}, with {sizes}" if isinstance(intent, Spur) else "freehand" * bool(intent)
