"""Edits to the notes, leaders and dimensions on the plan."""

from collections.abc import Callable, Collection, Iterable, Mapping

from msgspec.structs import replace

from designer.errors import InputError
from designer.geometry.centreline import centreline
from designer.geometry.network import Turnout
from designer.model.equipment import direction_name
from designer.model.notes import (
    MOST_CHARACTERS,
    Anchor,
    Cut,
    Leader,
    Note,
    PlacedDimension,
    TextNote,
    Tie,
    ToItem,
    ToTrack,
    ToTurnout,
    TurnoutLeg,
    anchors_of,
    title_of,
)
from designer.model.project import Project
from designer.model.track import LARGEST_COORDINATE, Position
from designer.railway.design import Design
from designer.railway.note_places import clearance_of, measure, spot_of

MOST_LINES = 12
_LEGS: tuple[TurnoutLeg, ...] = ("through", "branch")
_SAME = 0.005
"""Metres. A snap to a clearance point is rounded to the millimetre."""


def free_note_id(project: Project) -> str:
    """One past the highest, so that a comparison seldom takes a new note for a deleted one."""
    numbers = (int(note.id[1:]) for note in project.notes if note.id[1:].isdecimal())
    return f"N{max(numbers, default=0) + 1}"


def with_notes(project: Project, notes: Iterable[Note]) -> Project:
    """With these added, each in place of any note with its id."""
    by_id = {note.id: note for note in (*project.notes, *map(_checked, notes))}
    return replace(project, notes=tuple(by_id.values()))


def without_notes(project: Project, names: Collection[str]) -> Project:
    return replace(project, notes=tuple(note for note in project.notes if note.id not in names))


def _checked(note: Note) -> Note:
    lines = [line.strip() for line in note.text.splitlines() if line.strip()]
    text = "\n".join(lines)
    if not text and not isinstance(note, PlacedDimension):
        raise InputError(f"a {title_of(note)} needs some text")
    if len(text) > MOST_CHARACTERS or len(lines) > MOST_LINES:
        raise InputError(f"a {title_of(note)} may have at most {MOST_CHARACTERS} characters, on {MOST_LINES} lines")
    reaches = [anchor.point for anchor in anchors_of(note).values()]
    if isinstance(note, TextNote):
        reaches.append(complex(note.easting, note.northing))
    else:
        reaches.append(complex(note.east, note.north) if isinstance(note, Leader) else note.offset)
    if not all(abs(reach) < LARGEST_COORDINATE for reach in reaches):
        raise InputError("that is too far off the plan")
    return replace(note, text=text)


def anchor_at(point: complex, tie: Tie | None = None) -> Anchor:
    return Anchor(round(point.real, 4), round(point.imag, 4), tie)


def item_anchor(design: Design, name: str) -> Anchor:
    anchor = anchor_at(design.index.point(design.items[name].position), ToItem(name))
    spot = spot_of(design, anchor)
    if spot.gone:
        raise InputError(f"{name} is not at a turnout, so it has no toe")
    return anchor_at(spot.point, anchor.tie)


def track_anchor(design: Design, position: Position) -> Anchor:
    """Tied to the toe or clearance point that is there, or else to the track."""
    point = design.index.point(position)

    def here(other: Position) -> bool:
        return other.track == position.track and abs(other.distance - position.distance) < _SAME

    for turnout in design.network.turnouts:
        if here(turnout.toe):
            return anchor_at(point, _to_turnout(design, turnout, None))
    for clearance in design.clearances.governing:
        if clearance.turnout and here(clearance.course.position):
            for leg in _LEGS:
                if clearance_of(design, clearance.turnout, leg) == clearance:
                    return anchor_at(point, _to_turnout(design, clearance.turnout, leg))
    return anchor_at(point, ToTrack(position.track))


def _to_turnout(design: Design, turnout: Turnout, clearance: TurnoutLeg | None) -> Tie:
    if points := design.points_of.get(turnout):
        return ToItem(points.id, clearance)
    return ToTurnout(turnout.branch.track, direction_name(turnout.branch.direction), clearance)


def dimension_through(design: Design, dimension: PlacedDimension, point: complex) -> PlacedDimension:
    """With its line moved to pass through `point`."""
    start, end = spot_of(design, dimension.start), spot_of(design, dimension.end)
    if abs(end.point - start.point) < 0.001:
        raise InputError("the two ends of a dimension must be apart")
    run = end.point - start.point
    offsets = []
    for piece in measure(design, start, end).along:
        line, (low, high) = design.index.centrelines[piece.track], sorted((piece.start, piece.end))
        pose = line.pose(min(max(line.foot(point)[0], low), high))
        offsets.append((point - pose.point) / pose.tangent * (1 if piece.end > piece.start else -1))
    offset = min(offsets, key=abs, default=(point - start.point) / run * abs(run))
    return replace(dimension, offset=round(offset.imag, 3))


def with_anchor(design: Design, note: Note, field: str, anchor: Anchor) -> Note:
    """With one end somewhere else. A leader's text stays where it is."""
    if isinstance(note, Leader):
        shift = spot_of(design, note.tip).point - spot_of(design, anchor).point
        return replace(note, tip=anchor, east=round(note.east + shift.real, 3), north=round(note.north + shift.imag, 3))
    moved = replace(note, **{field: anchor})
    first, second = (spot_of(design, each).point for each in anchors_of(moved).values())
    if abs(first - second) < 0.001:
        raise InputError("the two ends of a dimension must be apart")
    return moved


def shifted(note: TextNote | Leader, shift: complex) -> Note:
    """With its text moved. A leader goes on pointing at the same place."""
    if isinstance(note, Leader):
        return replace(note, east=round(note.east + shift.real, 3), north=round(note.north + shift.imag, 3))
    return replace(note, easting=round(note.easting + shift.real, 3), northing=round(note.northing + shift.imag, 3))


def _with_anchors(project: Project, change: Callable[[Anchor], Anchor]) -> Project:
    notes = tuple(
        replace(note, **{field: change(anchor) for field, anchor in anchors_of(note).items()}) for note in project.notes
    )
    return project if notes == project.notes else replace(project, notes=notes)


def with_item_renamed(project: Project, old: str, new: str) -> Project:
    """What was tied to the item stays tied to it. The item itself is left to the caller."""

    def change(anchor: Anchor) -> Anchor:
        tie = anchor.tie
        return replace(anchor, tie=replace(tie, item=new)) if isinstance(tie, ToItem) and tie.item == old else anchor

    return _with_anchors(project, change)


def with_track_renamed(project: Project, old: str, new: str) -> Project:
    """What was tied to the track, or to its turnouts, stays tied. The track itself is left to the caller."""

    def change(anchor: Anchor) -> Anchor:
        tie = anchor.tie
        if isinstance(tie, ToTrack) and tie.track == old:
            return replace(anchor, tie=ToTrack(new))
        if isinstance(tie, ToTurnout) and tie.branch == old:
            return replace(anchor, tie=replace(tie, branch=new))
        return anchor

    return _with_anchors(project, change)


def copied_notes(design: Design, copy: Project, names: Collection[str], tracks: Collection[str]) -> Project:
    """`copy` with these notes of the design. An end stays tied only to the copy's items, or to these `tracks`."""
    items = {item.id for item in copy.items}

    def change(anchor: Anchor) -> Anchor:
        tie, spot = anchor.tie, spot_of(design, anchor)
        if spot.gone:
            return replace(anchor, tie=Cut(spot.name))
        if isinstance(tie, ToItem):
            return anchor_at(spot.point, tie if tie.item in items else None)
        track = tie.track if isinstance(tie, ToTrack) else tie.branch if isinstance(tie, ToTurnout) else None
        return anchor_at(spot.point, tie if track in tracks else None)

    return _with_anchors(replace(copy, notes=tuple(n for n in design.project.notes if n.id in names)), change)


def pasted_notes(
    project: Project, copy: Project, shift: complex, items: Mapping[str, str], tracks: Mapping[str, str]
) -> Project:
    """With the notes of `copy`, moved. `items` and `tracks` give the names that the rest of the copy has taken."""

    def change(anchor: Anchor) -> Anchor:
        tie = anchor.tie
        if isinstance(tie, ToItem):
            tie = replace(tie, item=items.get(tie.item, tie.item))
        elif isinstance(tie, ToTrack):
            tie = ToTrack(tracks.get(tie.track, tie.track))
        elif isinstance(tie, ToTurnout):
            tie = replace(tie, branch=tracks.get(tie.branch, tie.branch))
        return anchor_at(anchor.point + shift, tie)

    for note in _with_anchors(copy, change).notes:
        moved = shifted(note, shift) if isinstance(note, TextNote) else note
        project = with_notes(project, [replace(moved, id=free_note_id(project))])
    return project


def with_ties_cut(before: Design, after: Project) -> Project:
    """After a deletion. An end whose item or track has gone stays where that last was, tied to nothing new."""
    if not after.notes:
        return after
    items, tracks = {item.id for item in after.items}, {track.name for track in after.tracks}

    def change(anchor: Anchor) -> Anchor:
        tie = anchor.tie
        if isinstance(tie, ToItem) and tie.item not in items:
            name = tie.item
        elif isinstance(tie, ToTrack) and tie.track not in tracks:
            name = f"track {tie.track}"
        elif isinstance(tie, ToTurnout) and tie.branch not in tracks:
            name = f"the turnout to {tie.branch}"
        else:
            return anchor
        return anchor_at(spot_of(before, anchor).point, Cut(name))

    return _with_anchors(after, change)


def with_ends_carried(before: Project, after: Project, places: Mapping[str, Callable[[float], float]]) -> Project:
    """After track is laid again. `places` gives, for each such track, where each distance along it has gone.

    A dimension that was square from one track to another, as track centres are, stays square.
    """

    def foot(project: Project, track: str, point: complex) -> tuple[float, complex]:
        return centreline(project.track(track)).foot(point)

    def put(track: str, distance: float) -> Anchor:
        return anchor_at(centreline(after.track(track)).pose(distance).point, ToTrack(track))

    def carry(anchor: Anchor) -> Anchor:
        if not isinstance(tie := anchor.tie, ToTrack) or tie.track not in places:
            return anchor
        was, offset = foot(before, tie.track, anchor.point)
        now = places[tie.track](was)
        is_there = abs(offset.real) <= _SAME and 0 <= now <= centreline(after.track(tie.track)).length
        return put(tie.track, now) if is_there else anchor

    def squared(was: Note, now: Note) -> Note:
        if not (isinstance(was, PlacedDimension) and isinstance(now, PlacedDimension)) or was == now:
            return now
        if not isinstance(tie := was.end.tie, ToTrack) or all(track.name != tie.track for track in after.tracks):
            return now
        apart = foot(before, tie.track, was.start.point)[0] - foot(before, tie.track, was.end.point)[0]
        if not isinstance(was.start.tie, ToTrack) or abs(apart) > _SAME:
            return now
        along, offset = foot(after, tie.track, now.start.point)
        return replace(now, end=put(tie.track, along) if abs(offset.real) <= _SAME else was.end)

    notes = tuple(map(squared, after.notes, _with_anchors(after, carry).notes))
    return after if notes == after.notes else replace(after, notes=notes)
