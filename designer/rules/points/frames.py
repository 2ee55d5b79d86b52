"""Ground frames."""

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from designer.geometry.runs import Run, runs
from designer.model.equipment import Item
from designer.model.location import Location
from designer.model.track import Position
from designer.railway.assumptions import Assumption, listed
from designer.railway.design import Design
from designer.railway.lines import line_at, neighbours
from designer.railway.sites import Site, loop_turnouts
from designer.rules.checking.assumed import until_confirmed
from designer.rules.checking.finding import Exempt, Fill, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import (
    every_location,
    every_site,
)
from designer.rules.checking.verdicts import about, not_checked, right_value, verdict

_BESIDE = 30.0
_LETTERS = tuple("ABCDEFGHJKLMNPQRSTUVWXYZ")


@rule("frame-letter", each=every_location)
def frame_letter(design: Design, location: Location) -> Verdicts:
    """Ground frames are lettered from the Sydney (Up) end, each with its own letter, and never I or O."""
    lettered: dict[str, Item] = {}
    if not location.all("ground-frame"):
        yield Exempt("It has no ground frame.")
    for frame in location.all("ground-frame"):
        letter = frame.letter.upper()
        if not letter:
            yield not_checked(
                f"{frame.id} has no letter.", frame, asks=Item.letter, answer=_relettered(design, location, frame)
            )
        elif letter not in _LETTERS:
            yield about(
                "error",
                f"{frame.id} is lettered {letter}.",
                frame,
                cure="Use one letter, other than I or O.",
                asks=Item.letter,
                answer=_relettered(design, location, frame),
            )
        elif twin := lettered.get(letter):
            yield about(
                "error",
                f"{frame.id} and {twin.id} are both lettered {letter}.",
                frame,
                twin,
                cure="Change one.",
                asks=Item.letter,
                answer=_relettered(design, location, frame, twin),
            )
        else:
            lettered[letter] = frame
            yield about("pass", f"{frame.id} is lettered {letter}.", frame)

    # A connection added later takes the next letter wherever it lies, so a break in the order may be right.
    for first, second in pairwise(from_up_end(design, list(lettered.values()))):
        if first.letter.upper() > second.letter.upper():
            message = f"{second.id} ({second.letter}) lies on the Down side of {first.id} ({first.letter})."
            yield about(
                "warning",
                message,
                second,
                first,
                cure="Letter from the Up end, unless one was added later.",
                subject="order",
                asks=Item.letter,
            )


def _relettered(design: Design, location: Location, *frames: Item) -> Fill | None:
    """The letter for whichever of them lacks one of its own: that after the frame on its Up side or, if that is taken,
    the next after all that are in use. Of two with one letter, the frame nearer the Up end keeps it."""
    in_order = from_up_end(design, location.all("ground-frame"))
    keeper = {frame.letter.upper(): frame for frame in reversed(in_order) if frame.letter.upper() in _LETTERS}
    used, previous = {_LETTERS.index(letter) for letter in keeper}, -1
    for frame in in_order:
        if keeper.get(frame.letter.upper()) is frame:
            previous = _LETTERS.index(frame.letter.upper())
            continue
        previous = max(used) + 1 if previous + 1 in used else previous + 1
        used.add(previous)
        if frame in frames and previous < len(_LETTERS):
            return right_value(frame, Item.letter, _LETTERS[previous])
    return None


@rule("name-boards", each=every_site)
def name_boards(design: Design, site: Site) -> Verdicts:
    """Where there is both a loop and a siding, a name board at each frame tells them apart."""
    frames = site.location.all("ground-frame") if site.train_order else []
    has_siding = any(line_at(design, leg).use == "siding" for turnout in site.turnouts for leg in turnout.legs)
    if not (frames and has_siding and loop_turnouts(design, site)):
        yield Exempt("It is not a train order location with frames, a loop and a siding.")
        return
    reach = design.limits["near_points"].value
    bare = [frame for frame in frames if not design.around(frame.position, reach, "name-board")]
    bad = f"{site.location.name} has a loop and a siding, and no name board at {listed(frame.id for frame in bare)}."
    yield verdict(
        not bare,
        f"Each frame at {site.location.name} has a name board.",
        bad,
        site.location.row,
        cure="Consider them.",
        severity="info",
    )


class _Order(NamedTuple):
    """`tracks` are those whose chainage was read. If they are `opposed`, the first is followed."""

    items: list[Item]
    tracks: list[str]
    opposed: bool = False


@rule("assumption", each=every_location)
def up_end(design: Design, location: Location) -> Verdicts:
    frames, tracks, opposed = _in_order(design, location.all("ground-frame"))
    if not opposed:
        return until_confirmed(design, ())
    ids = tuple(frame.id for frame in frames)
    statement = (
        f"The chainages of {listed(tracks)} run opposite ways at the frames of {location.name}. The Up (Sydney) end "
        f"is taken from {tracks[0]}, so the frames are lettered from {ids[0]}."
    )
    cure = "Confirm it, or import the line with its chainage rising one way."
    subject, guess = f"Up end of {location.name}", f"{ids[0]} is at the Up end"
    return until_confirmed(design, [Assumption("location", subject, guess, statement, cure, frames[0].position, ids)])


def from_up_end(design: Design, items: list[Item]) -> list[Item]:
    return _in_order(design, items).items


def _in_order(design: Design, items: list[Item]) -> _Order:
    """Along the longest line that passes them, since each track may have a chainage of its own."""
    if len(items) < 2:
        return _Order(items, [])
    lines = runs(design.laid.lines)
    met, nearby = neighbours(design.laid.lines), {lines.at(item.position) for item in items}
    while all(run.parents for run in nearby) and (more := {o for run in nearby for o in met[run]} - nearby):
        nearby |= more
    longest, *others = sorted(nearby, key=lambda run: (round(run.length, 3), run.name), reverse=True)
    order = _along(design, longest, items)
    for run in (run for run in others if not run.parents and line_at(design, run.legs[0].start).running):
        if (other := _along(design, run, items)).items == order.items[::-1]:
            return _Order(order.items, [*order.tracks, *other.tracks], opposed=True)
    return order


@lru_cache(maxsize=4)
def _tracks(run: Run) -> list[str]:
    return list(dict.fromkeys(leg.start.track for leg in run.legs))


def _along(design: Design, run: Run, items: list[Item]) -> _Order:
    """The chainage of the run abreast of them says which end is Up."""
    index, lines, tracks = design.index, runs(design.laid.lines), _tracks(run)
    stations, ways = dict[str, float](), dict[str, int]()
    for item in items:
        point = index.point(item.position)
        near = {foot.position.track for foot in index.near(point, _BESIDE)} if len(tracks) > 1 else set()
        feet = [(*index.centrelines[track].foot(point), track) for track in [t for t in tracks if t in near] or tracks]
        distance, offset, track = min(feet, key=lambda foot: abs(foot[1]))
        leg, _ = lines.piece(Position(track, distance))
        stations[item.id], ways[track] = leg.to(distance + offset.real), leg.start.direction
    read = sorted(ways, key=lambda track: (-index.length(track), track))
    return _Order(sorted(items, key=lambda item: ways[read[0]] * stations[item.id]), read, len({*ways.values()}) > 1)
