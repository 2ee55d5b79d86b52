"""A project from a track file and a schedule."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from designer.editing.tracks import free_name
from designer.geometry.track_index import TrackIndex
from designer.model.assumed import with_tracks_named
from designer.model.project import Project, Source
from designer.model.track import Track
from designer.storage.files import read_bytes
from drawings.readers.guesses import assumed_in
from drawings.readers.tables.schedule import read_schedule
from drawings.readers.tracks.track_file import read_tracks, within_limits


def with_source(project: Project, path: Path) -> Project:
    source = Source(path.name, hashlib.sha256(read_bytes(path)).hexdigest())
    return replace(project, sources=(*(old for old in project.sources if old.name != source.name), source))


def with_schedule(project: Project, path: Path, notes: list[str], encoding: str | None = None) -> Project:
    """A row replaces any item that has its id."""
    own: list[str] = []
    items = read_schedule(path, TrackIndex(project.tracks), own, encoding)
    notes += own
    known = {replace(each, confirmed=False) for each in project.assumed}
    return with_source(project.with_items(items), path).with_assumed(a for a in assumed_in(own) if a not in known)


def with_imported_tracks(project: Project, path: Path, tracks: Sequence[Track], notes: Sequence[str]) -> Project:
    """With what the reader guessed about them. A track whose name is taken gets another."""
    names = dict.fromkeys((name for each in assumed_in(notes) for name in each.tracks), tuple[str, ...]())
    for track in tracks:
        names[track.name] = (free_name(project, track.name),)
        project = project.with_tracks([replace(track, name=names[track.name][0])])
    project = with_source(project, path).with_assumed(with_tracks_named(assumed_in(notes), names))
    return replace(project, name=project.name or path.stem)


def import_project(
    tracks: Path,
    equipment: Path | None = None,
    *,
    layers: Sequence[str] = (),
    units: str | None = None,
    gauge: float | None = None,
    encoding: str | None = None,
    name: str = "",
) -> tuple[Project, list[str]]:
    """The project, and notes on everything that was assumed or left out. `gauge` is in metres."""
    notes: list[str] = []
    found = [replace(track, gauge=gauge) if gauge else track for track in read_tracks(tracks, notes, layers, units)]
    if gauge:
        notes = [note for note in notes if all(each.topic != "gauge" for each in assumed_in([note]))]
    project = with_source(Project(name=name or tracks.stem, tracks=tuple(within_limits(found, tracks))), tracks)
    project = project.with_assumed(assumed_in(notes))
    return (with_schedule(project, equipment, notes, encoding) if equipment else project), notes
