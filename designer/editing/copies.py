"""Copies of tracks, equipment and notes."""

from collections.abc import Collection

from msgspec.structs import replace

from designer.editing.annotations import copied_notes, pasted_notes
from designer.editing.items import next_like
from designer.editing.tracks import free_name, translated
from designer.errors import InputError
from designer.model.notes import Note, TextNote, anchors_of
from designer.model.project import Project
from designer.model.track import Position
from designer.railway.design import Design


def cutting(
    project: Project, tracks: Collection[str], items: Collection[str], notes: Collection[str] = ()
) -> tuple[Project, list[str]]:
    """A project of just these, for the clipboard, and the names of the tracks that are there only to carry items."""
    chosen = tuple(item for item in project.items if item.id in items or item.track in tracks)
    carriers = sorted({item.track for item in chosen if item.track and item.track not in tracks})
    copy = Project(tracks=tuple(t for t in project.tracks if t.name in (*tracks, *carriers)), items=chosen)
    return copied_notes(Design(project), copy, notes, tracks), carriers


def pasted(design: Design, copy: Project, carriers: Collection[str], point: complex, on: Position | None) -> Project:
    """Tracks start at `point`. Loose items keep their spacing, with the first at `on`. All take free names."""
    project, names = design.project, {}
    tracks = [track for track in copy.tracks if track.name not in carriers]
    for track in tracks:
        names[track.name] = free_name(project, track.name)
        project = project.with_tracks(
            [replace(translated(track, point - tracks[0].elements[0].start), name=names[track.name])]
        )

    loose = [item for item in copy.items if item.track in carriers]
    if loose and on is None:
        raise InputError("point at a track to paste equipment")
    first = min(loose, key=lambda item: item.position, default=None)
    source, taken, ids, items = Design(copy), list(design.items), {}, []
    for item in copy.items:
        ids[item.id] = item.id if item.id.casefold() not in map(str.casefold, taken) else next_like(taken, item.id)
        taken.append(ids[item.id])
    for item in copy.items:
        if first and on and item.track in carriers:
            along = source.index.centrelines[first.track].foot(source.index.point(item.position))[0]
            distance = on.distance + along - first.distance
            if not -0.001 <= distance <= design.index.length(on.track) + 0.001:
                raise InputError(f"{item.id} would lie off the end of {on.track}")
            item = item.at(Position(on.track, distance))
        elif item.track:
            item = replace(item, track=names[item.track])
        if item.type == "clearance-point" and item.other_track in names:
            item = item.with_details(other_track=names[item.other_track])
        items.append(replace(item, id=ids[item.id], location=ids.get(item.location, item.location)))
    if tracks:
        origin = tracks[0].elements[0].start
    elif first:
        origin = source.index.point(first.position)
    else:
        origin = next(map(_place_of, copy.notes), point)
    return pasted_notes(project.with_items(items), copy, point - origin, ids, names)


def _place_of(note: Note) -> complex:
    if isinstance(note, TextNote):
        return complex(note.easting, note.northing)
    return next(iter(anchors_of(note).values())).point
