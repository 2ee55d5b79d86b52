"""Deleting and trimming, so that no turnout is left half there and nothing is left that only served it."""

from collections.abc import Collection, Iterable

from msgspec.structs import replace

from designer.editing import tracks as plain_edits
from designer.editing.annotations import with_ties_cut
from designer.editing.drawn.carrying import AT_THE_TOE, NEAR
from designer.editing.drawn.change import Edit, surroundings
from designer.editing.drawn.ends import end_poses, resting_on, room_ahead
from designer.editing.drawn.laying_out import body_of
from designer.editing.drawn.locks import LockedError, require_drawn
from designer.editing.drawn.pairing import paired
from designer.editing.drawn.regrading import braking_orphaned
from designer.editing.drawn.relaid import onto
from designer.editing.drawn.track_edits import reread
from designer.editing.drawn.turnout_edits import branch_of
from designer.editing.items import without_items
from designer.editing.neighbourhood import Circle, circle_of, circle_round
from designer.errors import InputError
from designer.geometry.centreline import centreline
from designer.model.catalogue import Types
from designer.model.intent import hosts_of, places_of
from designer.model.project import Project
from designer.model.track import DOWN, UP, Beside, Course, Derived, Link, Position, Track
from designer.railway.assumptions import listed
from designer.railway.design import Design
from designer.railway.point_sets import TRAPS, worked
from designer.railway.set_names import set_name

_OF_A_TURNOUT: Types = (
    *TRAPS, "trap-sign", "clearance-post", "clearance-point", "control-point", "name-board", "point-indicator",
    "trailable-points-sign", "clip-points-sign",
)  # fmt: skip
_PAST_THE_CLEARANCE_POINT = 5.0


def removed(project: Project, items: Collection[str] = (), tracks: Collection[str] = ()) -> Edit:
    """Points take their turnout with them, unless it is locked."""
    require_drawn(*map(project.track, tracks))
    after, notes = _without_tracks(project, tracks), []
    for name in sorted(items):
        points = next((item for item in after.items if item.id == name and item.type == "points"), None)
        if points and (branch := branch_of(after, points)):
            if branch.track.intent is None:
                notes.append(f"{branch.track.name} is locked, so the turnout of {name} stays, with no points.")
            else:
                after = _without_turnout(after, branch.track, branch.end)
    after = with_ties_cut(Design(project), without_items(after, items))
    if braked := braking_orphaned(project, after):
        after = after.with_items(row.with_details(braking_distance=None) for row in braked)
        notes.append(f"The braking distance of {listed(row.id for row in braked)} was for that place, and is cleared.")
    return Edit(after, (*notes, *_what_went(project, after, {*items, *tracks})))


def trimmed(project: Project, cut: Course) -> Edit:
    """Without the track ahead of `cut`. Equipment there moves to the new end, unless it served a turnout that goes."""
    require_drawn(track := project.track(cut.track))
    others = [other for other in project.tracks if other is not track]
    for end, pose in enumerate(end_poses(track)):
        if any(room_ahead(project.track(rest.track), rest) > 1 for rest in resting_on(pose, others)):
            into_the_lead = (_end_of_the_lead(project, track, end) - cut.distance) * (-1 if end else 1)
            if into_the_lead > 0.001 or isinstance(track.intent, Link):
                raise InputError("that would cut a turnout in two. Delete its points instead")
    after = with_ties_cut(Design(project), _cut_back(project, cut))
    return Edit(after, _what_went(project, after, ()))


def _what_went(before: Project, after: Project, asked: Collection[str]) -> tuple[str, ...]:
    left = {*asked, *(track.name for track in after.tracks), *(item.id for item in after.items)}
    names = [*(track.name for track in before.tracks), *(item.id for item in before.items)]
    gone = [name for name in names if name not in left]
    return (f"Deleted too: {', '.join(gone) if len(gone) <= 30 else listed(gone)}.",) if gone else ()


def _hosts_under(project: Project, track: Track) -> list[str]:
    """For each end that rests on another track, that track's name."""
    others = [
        other for other in project.tracks if other.name != track.name and track.name not in hosts_of(other.intent)
    ]
    return [rests[0].track for end in end_poses(track) if (rests := list(resting_on(end, others)))]


def _guests(project: Project, host: Track) -> Iterable[tuple[Track, int, Course]]:
    """Each end of another track that branches from this one."""
    for guest in (t for t in project.tracks if t.name != host.name and circle_of(t).meets(circle_of(host))):
        for number, end in enumerate(end_poses(guest)):
            yield from ((guest, number, rest) for rest in resting_on(end, [host]) if room_ahead(host, rest) > 1)


def _ways_in(project: Project, track: Track) -> int:
    """Its own ends that rest on other track, and the crossovers that lead to it."""
    links = (t for t in project.tracks if isinstance(t.intent, Link) and track.name in hosts_of(t.intent))
    return len(_hosts_under(project, track)) + len(list(links))


def _without_turnout(project: Project, track: Track, end: int) -> Project:
    """A track that could then be reached by no train goes altogether."""
    if isinstance(track.intent, Link) or _ways_in(project, track) < 2:
        return _without_tracks(project, [track.name])
    cut = Course(track.name, _end_of_the_lead(project, track, end), DOWN if end else UP)
    on_the_lead = [
        i.id for i in project.items if i.track == track.name and (i.distance - cut.distance) * cut.direction > 0.001
    ]
    return without_items(_cut_back(project, cut), on_the_lead)


def _end_of_the_lead(project: Project, track: Track, end: int) -> float:
    intent, length = track.intent, centreline(track).length
    if isinstance(intent, Beside):
        heel = body_of(intent, {each.name: each for each in project.tracks})[bool(end) != intent.turned]
        return onto(track)(centreline(project.track(intent.host)).pose(heel).beside(intent.offset))
    design = surroundings(project, Circle(end_poses(track)[end].point, 0.0)).design
    leg = Course(track.name, design.index.length(track.name), UP) if end else Course(track.name, 0.0, DOWN)
    turnout = design.network.branching.get(leg) or design.network.passing.get(leg)
    clear = design.clearance_on(turnout, leg) if turnout else None
    lead = min((clear[1] if clear else 0.0) + _PAST_THE_CLEARANCE_POINT, length / 2)
    return length - lead if end else lead


def _cut_back(project: Project, cut: Course) -> Project:
    track = project.track(cut.track)
    tied = [(guest.name, rest.distance) for guest, _, rest in _guests(project, track)]
    tied += [(t.name, at.distance) for t in project.tracks for at in places_of(t.intent) if at.track == track.name]
    beside = (t for t in project.tracks if isinstance(t.intent, Derived) and track.name in hosts_of(t.intent))
    tied += [
        (guest.name, onto(track)(end.point))
        for guest in beside
        for end in end_poses(guest)
        if isinstance(guest.intent, Link)
    ]
    if hanging := [name for name, distance in tied if (distance - cut.distance) * cut.direction > 0.001]:
        raise InputError(f"{listed(hanging)} would be left with nothing to hang on. Move or delete that first")
    after = plain_edits.trimmed(project, cut)
    after = reread(after, cut.track) if isinstance(track.intent, Derived) else after
    lost = cut.distance if cut.direction == UP else 0.0
    return _without_orphans(project, after, [track], {cut.track: lost})


def _without_tracks(project: Project, names: Collection[str]) -> Project:
    """The turnouts in them go too, and so does whatever could be reached only by those."""
    for name in names:
        while (track := next((each for each in project.tracks if each.name == name), None)) is not None:
            guest = next(iter(_guests(project, track)), None)
            if guest is None:
                project = _alone_deleted(project, track)
            elif guest[0].intent is None:
                raise LockedError([guest[0].name], ", and would be left behind")
            elif name in _hosts_under(project, guest[0]) and guest[0].name not in _hosts_under(project, track):
                both_ends = _hosts_under(project, guest[0]).count(name) >= _ways_in(project, guest[0])
                project = (
                    _without_tracks(project, [guest[0].name]) if both_ends else _without_turnout(project, *guest[:2])
                )
            else:
                project = _alone_deleted(project, track)
    return project


def _alone_deleted(project: Project, track: Track) -> Project:
    freed = (t for t in project.tracks if track.name in hosts_of(t.intent))
    after = project.with_tracks(replace(t, intent=plain_edits.FREEHAND) for t in freed)
    return _without_orphans(project, plain_edits.without_tracks(after, [track.name]), [track], {})


def _without_orphans(before: Project, after: Project, tracks: list[Track], lost: dict[str, float]) -> Project:
    """`lost` is how much was cut from the start of a track."""
    circle = circle_round(map(circle_of, tracks))
    was, now = surroundings(before, circle), surroundings(after, circle)

    def where(place: Position) -> Position:
        track, distance = was.near.outside(place)
        return now.near.inside(Position(track, distance - lost.get(track, 0.0)))

    design, kept = was.design, paired(was.design, now.design, where)
    standing = {set_name(design.turnout_ids[turnout]) for turnout in kept}
    gone = {name for name, turnout in design.turnout_of.items() if turnout not in kept}
    gone |= {name for name, points in worked(design).items() if points not in standing}
    for name, tie in was.ties.items():
        kind = design.item(name).type
        serves_it = kind in (*AT_THE_TOE, *_OF_A_TURNOUT) and abs(tie.distance) <= NEAR
        if tie.turnout not in kept and serves_it and name not in worked(design):
            gone.add(name)
    return without_items(after, gone)
