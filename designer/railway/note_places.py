"""Where the ends of leaders and dimensions are now, and what a dimension measures between them."""

from typing import NamedTuple

from designer.geometry.clearances import ClearancePoint
from designer.geometry.network import SAME_PLACE, Turnout
from designer.geometry.sections import Piece
from designer.model.equipment import direction_name
from designer.model.notes import (
    Anchor,
    Cut,
    Leader,
    Note,
    PlacedDimension,
    TextNote,
    ToItem,
    ToTrack,
    ToTurnout,
    TurnoutLeg,
)
from designer.model.numbers import metres
from designer.model.track import Position
from designer.railway.design import Design

_ON_TRACK = 0.005
_DETOUR = 50.0
"""Metres. A way from one track to another that is this much over twice the straight line is not one line."""


class Spot(NamedTuple):
    """`name` says what is there. If that is `gone`, `point` is where it last was, and nothing may be measured."""

    point: complex
    position: Position | None = None
    name: str = ""
    gone: bool = False
    indicative: bool = False


class Measure(NamedTuple):
    """`length` is None if an end has lost what it was tied to. `along` is the track that it follows, from its start."""

    length: float | None
    along: tuple[Piece, ...]
    words: str


def spot_of(design: Design, anchor: Anchor) -> Spot:
    tie = anchor.tie
    if tie is None:
        return Spot(anchor.point)
    if isinstance(tie, Cut):
        return Spot(anchor.point, name=tie.name, gone=True)
    if isinstance(tie, ToTrack):
        name, position = tie.track, _on_track(design, tie.track, anchor.point)
        lost = f"{'that part of ' * (name in design.index.tracks)}track {name}"
        return _at(design, position, name) if position else Spot(anchor.point, name=lost, gone=True)

    if isinstance(tie, ToItem):
        name, item = tie.item, design.items.get(tie.item)
        turnout = design.turnout_of.get(name) if item and item.type == "points" else None
        if item and item.track and item.type != "points" and not tie.clearance:
            return _at(design, item.position, name)
    else:
        name, turnout = f"the turnout to {tie.branch}", _turnout(design, tie, anchor.point)
    name = f"the {'clearance point' if tie.clearance else 'toe'} of {name}" if turnout or tie.clearance else name
    if turnout and not tie.clearance:
        return _at(design, turnout.toe, name)
    if turnout and tie.clearance and (point := clearance_of(design, turnout, tie.clearance)):
        return _at(design, point.course.position, name)._replace(indicative=not point.settled)
    return Spot(anchor.point, name=name, gone=True)


def _at(design: Design, position: Position, name: str) -> Spot:
    return Spot(design.index.point(position), position, name)


def _on_track(design: Design, track: str, point: complex) -> Position | None:
    if track not in design.index.tracks:
        return None
    along, offset = design.index.centrelines[track].foot(point)
    if abs(offset.real) <= _ON_TRACK:
        return Position(track, along)
    # The track now stops short of here. If it was only split, its other part is still under the point.
    return next((foot.position for foot in design.index.near(point, _ON_TRACK)), None)


def _turnout(design: Design, tie: ToTurnout, placed_at: complex) -> Turnout | None:
    alike = (
        turnout
        for turnout in design.network.turnouts
        if turnout.branch.track == tie.branch and direction_name(turnout.branch.direction) == tie.direction
    )
    return min(alike, key=lambda turnout: abs(design.index.point(turnout.toe) - placed_at), default=None)


def clearance_of(design: Design, turnout: Turnout, leg: TurnoutLeg) -> ClearancePoint | None:
    found = design.clearance_on(turnout, turnout.through if leg == "through" else turnout.branch)
    return found[0] if found else None


def measure(design: Design, start: Spot, end: Spot) -> Measure:
    """Along the track if a train can run from one to the other, and otherwise in a straight line."""
    if start.gone or end.gone:
        return Measure(None, (), f"No figure: {(start if start.gone else end).name} is gone")
    length, along, how = abs(end.point - start.point), tuple[Piece, ...](), "straight"
    if start.position and end.position and (way := _way(design, start.position, end.position, 2 * length + _DETOUR)):
        length, along = way
        tracks = list(dict.fromkeys(piece.track for piece in along))
        how = f"along {' and '.join(tracks) if 0 < len(tracks) < 3 else 'the track'}"
    return Measure(length, along, f"{metres(length)} {how}" + " (indicative)" * (start.indicative or end.indicative))


def _way(design: Design, start: Position, end: Position, reach: float) -> tuple[float, tuple[Piece, ...]] | None:
    if start.track == end.track:
        return abs(end.distance - start.distance), (Piece(start.track, start.distance, end.distance),)
    if (last := design.network.between(start, end, reach)) is None:
        return None
    pieces = (Piece(*leg.start.position, end.distance if leg is last else leg.end) for leg in last.path())
    return abs(last.to(end.distance)), tuple(piece for piece in pieces if abs(piece.end - piece.start) > SAME_PLACE)


def wording(design: Design, note: Note) -> list[str]:
    """What the plan says for a note, as paragraphs."""
    own = [line for line in note.text.splitlines() if line.strip()]
    if isinstance(note, PlacedDimension):
        return [measure(design, spot_of(design, note.start), spot_of(design, note.end)).words, *own]
    if isinstance(note, Leader) and (tip := spot_of(design, note.tip)).gone:
        return [*own, f"({tip.name} is gone)"]
    return own


def text_point(design: Design, note: TextNote | Leader) -> complex:
    if isinstance(note, TextNote):
        return complex(note.easting, note.northing)
    return spot_of(design, note.tip).point + complex(note.east, note.north)
