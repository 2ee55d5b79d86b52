"""A project from a track file and a schedule."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace

from designer.geometry.track_index import TrackIndex
from designer.model.project import Project, Source
from designer.storage.files import read_bytes
from drawings.readers.tables.schedule import read_schedule
from drawings.readers.tracks.track_file import read_tracks, within_limits


def with_source(project: Project, path: Path) -> Project:
    source = Source(path.name, hashlib.sha256(read_bytes(path)).hexdigest())
    return replace(project, sources=(*(old for old in project.sources if old.name != source.name), source))


def with_schedule(project: Project, path: Path, notes: list[str], encoding: str | None = None) -> Project:
    """A row replaces any item that has its id."""
    return with_source(project.with_items(read_schedule(path, TrackIndex(project.tracks), notes, encoding)), path)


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
    project = with_source(Project(name=name or tracks.stem, tracks=tuple(within_limits(found, tracks))), tracks)
    return (with_schedule(project, equipment, notes, encoding) if equipment else project), notes
