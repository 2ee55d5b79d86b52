"""Changing the shape, place or chainage of a track, and taking imported track over."""

from collections.abc import Callable, Collection, Sequence

from msgspec.structs import replace

from designer.editing import tracks as plain_edits
from designer.editing.drawn.change import Edit, changed
from designer.editing.drawn.ends import end_poses, resting_on
from designer.editing.drawn.following import Following
from designer.editing.drawn.laying_out import body_of
from designer.editing.drawn.leads import require_reach
from designer.editing.drawn.locks import LockedError, require_drawn
from designer.editing.drawn.recognising import recognised
from designer.editing.drawn.relaid import Relaid, onto, same, with_figures
from designer.editing.shapes import dragged
from designer.editing.tracks import FREEHAND, drawable, translated
from designer.errors import InputError
from designer.geometry.centreline import centreline
from designer.model.intent import layout_of, places_of, toes_of
from designer.model.numbers import metres
from designer.model.project import Project
from designer.model.track import Beside, Course, Derived, Element, Open, Position, Toe, Track

_MOST_NOTES = 12


def _beside(project: Project, name: str, wanted: str) -> Beside:
    track = project.track(name)
    require_drawn(track)
    if not isinstance(track.intent, Beside):
        raise InputError(f"{name} is {layout_of(track)}. Only a track that is drawn beside another has {wanted}")
    return track.intent


def _meant(project: Project, name: str, intent: Derived) -> Edit:
    return changed(project, Following(project, meant={name: intent}).run())


def with_centres(project: Project, name: str, centres: float) -> Edit:
    intent = _beside(project, name, "centres")
    if any(toe.track == intent.host for toe in toes_of(intent)):
        require_reach(centres)
    elif not 1 <= centres <= 200:
        raise InputError(f"{name} has no turnout in {intent.host}, and may lie from 1 to 200 m from it")
    return _meant(project, name, replace(intent, offset=centres if intent.offset > 0 else -centres))


def parallel_length(project: Project, intent: Beside) -> float:
    """Along its host."""
    first, last = body_of(intent, {track.name: track for track in project.tracks})
    return last - first


def with_length(project: Project, name: str, length: float) -> Edit:
    """Of its parallel part. Its Down end moves, unless only the Up one is a dead end."""
    intent = _beside(project, name, "a length to set")
    more = length - parallel_length(project, intent)
    moves_up = isinstance(intent.up, Open) and isinstance(intent.down, Toe)
    end = intent.up if moves_up else intent.down
    outward = -end.direction if isinstance(end, Toe) else -1 if moves_up else 1
    moved = replace(end, distance=end.distance + outward * more)
    return _meant(project, name, replace(intent, up=moved) if moves_up else replace(intent, down=moved))


def with_end_at(project: Project, name: str, end: int, point: complex) -> Edit:
    """One end of a loop, siding, crossover or spur slides along its host, to be abreast of a point. 0 is its start."""
    track = project.track(name)
    intent, now = track.intent, end_poses(track)[end].point
    assert isinstance(intent, Derived)
    field = ("down" if bool(end) != intent.turned else "up") if isinstance(intent, Beside) else "toe"
    place: Toe | Open = getattr(intent, field)
    host = intent.host if isinstance(intent, Beside) else intent.toe.track
    along = onto(project.track(place.track if isinstance(place, Toe) else host))
    moved = replace(place, distance=place.distance + along(point) - along(now))
    return _meant(project, name, replace(intent, **{field: moved}))


def _freehand(project: Project, name: str) -> Track:
    track = project.track(name)
    require_drawn(track)
    if isinstance(track.intent, Derived):
        raise InputError(f"{name} is {layout_of(track)}, and its elements follow from that. Make it freehand first")
    return track


def with_elements(project: Project, name: str, elements: Sequence[Element]) -> Edit:
    """Everything keeps its chainage, and so swings with the track."""
    new = replace(_freehand(project, name), elements=drawable(elements))
    return changed(project, Following(project, [Relaid(new)]).run())


def with_handle_at(project: Project, name: str, handle: int, point: complex) -> Edit:
    """Everything stays as near as it can to where it was on the ground."""
    old = _freehand(project, name)
    new = replace(old, elements=drawable(dragged(old.elements, handle, point)))
    was, now = centreline(old), centreline(new)

    def ground(distance: float) -> float:
        return onto(new)(was.pose(distance).point)

    def where(distance: float) -> float:
        at_an_end = min(distance, was.length - distance) < 1e-4
        return distance * now.length / was.length if at_an_end else ground(distance)

    # Chainage holds at the end that did not move.
    start = old.start_chainage + (old.length - new.length) * (handle == 0)
    relaid = Relaid(replace(with_figures(new, ground), start_chainage=start), where, ground)
    return changed(project, Following(project, [relaid]).run())


def shifted(project: Project, names: Collection[str], shift: complex) -> Edit:
    """Track that is drawn from one of these goes with it."""
    tracks = [project.track(name) for name in names]
    require_drawn(*tracks)
    free = [track for track in tracks if not isinstance(track.intent, Derived)] or [_freehand(project, min(names))]
    return changed(project, Following(project, [Relaid(translated(track, shift)) for track in free]).run())


def rechained(project: Project, track: Track) -> Project:
    """`track` has a new chainage, and nothing moves. Drawn track that had its chainage has the new one."""
    relaid = Following(project, [Relaid(track, same)]).run()
    return project.with_tracks(each.track for each in relaid.values())


def reread(project: Project, name: str, beside: str = "") -> Project:
    """After it was cut or run on, a track's intent is read again from how it lies."""
    return project.with_tracks([replace(project.track(name), intent=recognised(project, name, beside=beside)[0])])


def extended(project: Project, end: Course, elements: Sequence[Element]) -> Project:
    require_drawn(track := project.track(end.track))
    longer = plain_edits.extended(project, end, elements)
    return reread(longer, end.track) if isinstance(track.intent, Derived) else longer


def split(project: Project, at: Position) -> Project:
    require_drawn(track := project.track(at.track))
    for guest in project.tracks:
        own = [place.distance for place in places_of(guest.intent) if place.track == at.track]
        own += [rest.distance for end in end_poses(guest) for rest in resting_on(end, [track]) if guest is not track]
        own += [onto(track)(end.point) for end in end_poses(guest)] if own else []
        if isinstance(guest.intent, Derived) and own and min(own) < at.distance < max(own):
            raise InputError(f"{guest.name} is drawn along {at.track} there. Split it elsewhere, or make that freehand")
    halves = plain_edits.split(project, at)
    if isinstance(track.intent, Derived):
        for name in (at.track, halves.tracks[-1].name):
            halves = reread(halves, name)
    return halves


def made_freehand(project: Project, names: Collection[str]) -> Project:
    tracks = [project.track(name) for name in names]
    require_drawn(*tracks)
    return project.with_tracks(replace(track, intent=FREEHAND) for track in tracks)


def taken_over(project: Project, names: Collection[str]) -> Edit:
    """Nothing moves. Each track is read for what it is, so that it can follow later changes."""
    notes = []
    for track in (track for track in project.tracks if track.name in names and not isinstance(track.intent, Derived)):
        intent, gap = recognised(project, track.name)
        track = replace(track, intent=intent, taken_over=track.taken_over or track.intent is None)
        project = project.with_tracks([track])
        nominal = f" When it is next changed, it is drawn with nominal turnouts, within {metres(gap)} of where it is."
        notes.append(f"{track.name} is now {layout_of(track)}." + nominal * (gap > 0.001))
    return Edit(project, tuple(notes) if len(notes) <= _MOST_NOTES else (f"{len(notes)} tracks are taken over.",))


def taking_over_as_needed(
    project: Project, change: Callable[[Project], Edit], agreed: Callable[[LockedError], bool] = lambda _: True
) -> Edit:
    """Makes a change, and first takes over whatever locked track would stop it, if that is `agreed`."""
    notes: tuple[str, ...] = ()
    while True:
        try:
            edit = change(project)
        except LockedError as error:
            if not agreed(error):
                raise
            project, said = taken_over(project, error.tracks)
            notes += said
        else:
            return Edit(edit.project, (*notes, *edit.notes))
