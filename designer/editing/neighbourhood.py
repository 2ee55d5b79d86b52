"""The part of a long project that lies round one place, as a small project of its own.

An edit on a corridor is worked out, and first checked, on this.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from designer.editing.tracks import portion
from designer.geometry.centreline import centreline
from designer.model.item_search import WHOLE, places_within
from designer.model.project import Project
from designer.model.track import Position, Track

_NEVER_CUT = 12_000.0
"""A track no longer than this is taken whole."""
_GRAIN = 100.0


class Circle(NamedTuple):
    centre: complex
    radius: float

    def meets(self, other: "Circle") -> bool:
        return abs(self.centre - other.centre) <= self.radius + other.radius

    def grown(self, by: float) -> "Circle":
        """At least that much wider, and rounded so that small moves give the same circle."""
        centre = complex(round(self.centre.real / _GRAIN), round(self.centre.imag / _GRAIN)) * _GRAIN
        return Circle(centre, (round((self.radius + by) / _GRAIN) + 2) * _GRAIN)


@lru_cache(maxsize=32_768)
def circle_of(track: Track) -> Circle:
    spans = centreline(track).spans
    points = np.append(spans.origin, spans.end[-1])
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    return Circle((low + high) / 2, abs(high - low) / 2 + 1)


def circle_round(circles: Iterable[Circle]) -> Circle:
    centres, radii = map(np.array, zip(*circles, strict=True))
    low = complex((centres.real - radii).min(), (centres.imag - radii).min())
    centre = (low + complex((centres.real + radii).max(), (centres.imag + radii).max())) / 2
    return Circle(centre, float((np.abs(centres - centre) + radii).max()))


class Neighbourhood(NamedTuple):
    """`starts` gives, for each track that was cut, how far along the whole track its part starts.

    It is to be read, and not edited: the intents of its tracks still refer to the whole project.
    """

    project: Project
    starts: dict[str, float]

    def outside(self, position: Position) -> Position:
        """The same place in the whole project."""
        return Position(position.track, position.distance + self.starts.get(position.track, 0.0))

    def inside(self, position: Position) -> Position:
        return Position(position.track, position.distance - self.starts.get(position.track, 0.0))


@lru_cache(maxsize=16)
def _part(track: Track, circle: Circle) -> tuple[Track, float] | None:
    """From where it first comes into the circle to where it last leaves, and the distance at which that starts."""
    line = centreline(track)
    near = np.flatnonzero(np.abs(line.spans.origin - circle.centre) <= circle.radius + line.spans.length)
    if not len(near):
        return None
    first, last = line.spans.start.item(near[0]), line.spans.start.item(near[-1]) + line.spans.length.item(near[-1])
    return (
        (track, 0.0) if len(near) == len(line.spans.start) else (portion(track, first, min(last, line.length)), first)
    )


def neighbourhood(project: Project, circle: Circle) -> Neighbourhood:
    """If the circle takes in every track, it is the project itself."""
    tracks, starts, extents = list[Track](), dict[str, float](), dict[str, tuple[float, float]]()
    for track in (track for track in project.tracks if circle.meets(circle_of(track))):
        if found := (track, 0.0) if centreline(track).length <= _NEVER_CUT else _part(track, circle):
            part, start = found
            tracks.append(part)
            starts |= {} if part is track else {track.name: start}
            extents[track.name] = WHOLE if part is track else (start, start + part.length)
    if len(tracks) == len(project.tracks) and not starts:
        return Neighbourhood(project, {})

    near = [project.items[place] for place in places_within(project.items, extents | {"": WHOLE})]
    wanted = {item.location for item in near if item.track}
    declared = sum(item.type == "location" for item in near)
    kept = (item for item in near if item.track or item.type != "location" or item.id in wanted or declared == 1)
    items = tuple(replace(i, distance=i.distance - starts[i.track]) if i.track in starts else i for i in kept)
    return Neighbourhood(replace(project, tracks=tuple(tracks), items=items), starts)


class Identical:
    """A project as a key for a cache, since its items cannot be hashed."""

    def __init__(self, project: Project) -> None:
        self.project = project

    def __hash__(self) -> int:
        return id(self.project)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Identical) and other.project is self.project
