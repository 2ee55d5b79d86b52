"""An invented corridor: one main line, with a location of 4 turnouts and 80 items every 8 km.

250 locations make 2,000 km, 1,000 turnouts and 20,000 items. Every fifth location has a joint too near its clearance
point. The locations take turns at being worked by ground frames and by motors, and every tenth is signalled.
"""

import math
from collections.abc import Iterator
from pathlib import Path

from benchmarks.landxml import landxml
from designer.geometry.curves import Pose, element_from, end_of, pose_at
from designer.geometry.track_index import TrackIndex
from designer.model.catalogue import Detail, TypeName
from designer.model.equipment import Direction, Item
from designer.model.project import Project
from designer.model.track import Element, Track
from drawings.writers.schedule import schedule_table
from drawings.writers.spreadsheet import csv_bytes

SPACING = 8000.0
_STRAIGHT = 1960.0
"""How far into each 8 km its long straight starts."""
_TOES = (3500.0, 4550.0)
_RADIUS, _ANGLE, _CENTRES = 300.0, math.atan(1 / 12), 4.5
_ARC = _RADIUS * _ANGLE
_SLOPE = (_CENTRES - 2 * _RADIUS * (1 - math.cos(_ANGLE))) / math.sin(_ANGLE)
_LEAD = 2 * _RADIUS * math.sin(_ANGLE) + _SLOPE * math.cos(_ANGLE)


def _laid(start: Pose, *shapes: tuple[float, ...]) -> tuple[Element, ...]:
    elements = []
    for shape in shapes:
        elements.append(element_from(start, *shape))
        start = end_of(elements[-1])
    return tuple(elements)


def _bend(curvature: float) -> list[tuple[float, ...]]:
    return [(80.0, 0.0, curvature), (1200.0, curvature), (80.0, curvature, 0.0)]


def _beside(name: str, toe: Pose, length: float) -> Track:
    """A line that leaves a straight to the left, and rejoins it `length` further on."""
    left, right = (_ARC, 1 / _RADIUS), (_ARC, -1 / _RADIUS)
    return Track(name, _laid(toe, left, (_SLOPE,), right, (length - 2 * _LEAD,), right, (_SLOPE,), left))


def _equipment(number: int, start: float, loop: Track, siding: Track) -> Iterator[Item]:
    place, motors = f"Place {number}", number % 2 == 0
    counts: dict[str, int] = {}

    def new(
        prefix: str, kind: TypeName, track: str, at: float, way: Direction | None = None, **details: Detail
    ) -> Item:
        counts[prefix] = counts.get(prefix, 0) + 1
        name = f"{prefix}{number * 100 + counts[prefix]}"
        return Item(name, kind, track, round(at + start * (track == "Main"), 3), way, place, details)

    facts: dict[str, Detail] = {"kind": "loop", "system": "TOW", "braking_distance": 1200.0, "state": "SA"}
    signalled = number % 10 == 0
    facts |= {"kind": "signalled", "state": "NSW"} if signalled else {}
    yield Item(place, "location", details=facts | {"icaps": motors and not signalled, "train_length": 900.0})
    frame: dict[str, Detail] = {"frame_type": "ground-frame", "release": "operators-key"}
    rodded: dict[str, Detail] = {"operation": "ground-frame", "size": "Tangential 300:12", "fpl": True}
    rodded |= {"detected": True, "back_drives": 1.0}
    inner = 150 + 2 * _ARC + _SLOPE - _LEAD
    ends: tuple[tuple[int, Direction, Direction], ...] = ((1, "down", "up"), (-1, "up", "down"))
    for end, (way, arriving, leaving) in enumerate(ends):
        toe, second = _TOES[end], end * loop.length + way * inner

        def into(track: Track, length: float, end: int = end, way: int = way) -> float:
            return end * track.length + way * length

        if signalled:
            yield (points := new("", "points", "Main", toe, operation="power", hand=("LHSNC", "RHSNC")[end]))
            yield new("K", "eol", "Main", toe + way * 15, points=points.id, warding=f"W{end}", walk=60.0)
            yield new("S", "signal", "Main", toe - way * 20, arriving, train_speed=80.0)
            yield new("S", "signal", "Main", toe + way * 70, leaving, train_speed=80.0)
        elif motors:
            yield new("", "points", "Main", toe, operation="power", hand=("LHSNC", "RHSNC")[end])
            yield new("LC", "local-control", "Main", toe + way * 15)
            yield new("LI", "light-indicator", "Main", toe - way * 20, arriving, sighting_distance=2600.0)
            yield new("SI", "strike-in", "Main", toe - way * 2000, arriving, length=4000.0)
        else:
            yield new("", "points", "Main", toe, None, **rodded)
            yield new("GF", "ground-frame", "Main", toe + way * 6, None, letter="AD"[end], **frame)
            yield new("MLI", "main-line-indicator", "Main", toe - way * 50, arriving, letter="AD"[end])
            yield new("SAFE", "key-safe", "Main", toe + way * 8)
        yield new("", "points", loop.name, second, None, **rodded)
        yield new("GF", "ground-frame", loop.name, second + way * 6, None, letter="BC"[end], **frame)
        yield new("MPI", "mechanical-point-indicator", loop.name, second + way * 3)
        yield new("CATCH", "catch-points", siding.name, into(siding, 80), leaving)
        yield new("DS", "trap-sign", siding.name, into(siding, 86), leaving)
        for at in (toe - way * 10, toe + way * (57 if number % 5 == 0 else 60), toe - way * 700):
            yield new("J", "joint", "Main", at)
        for track, at in ((loop, 60.0), (loop, inner - 10), (loop, inner + 60), (siding, 60.0)):
            yield new("J", "joint", track.name, into(track, at))
        for name, at in (("Main", toe + way * 20), ("Main", toe - way * 300), (loop.name, second + way * 20)):
            yield new("TS", "section", name, at)
        yield new("POST", "clearance-post", "Main", toe + way * 56.3)
        yield new("POST", "clearance-post", loop.name, into(loop, 56.4))
        yield new("SL", "shunt-limit", "Main", toe - way * 300, leaving)
        yield new("YL", "yard-limit", "Main", toe - way * 800, arriving)
        yield new("LA", "location-ahead", "Main", toe - way * 3300, arriving, shown_distance=2500.0)
        yield new("RL", "level", siding.name, into(siding, 0), level=212.4 + end)
        road = toe - way * 2400
        yield new("LX", "level-crossing", "Main", road, protection="type-f", approach=450.0)
        for at in (-450, -10, 10, 450):
            yield new("J", "joint", "Main", road + at)
        for at in (-200, 4, 200):
            yield new("TS", "section", "Main", road + at)
        for kilometre in range(4):
            at = 500 + 1000 * (kilometre + 4 * end)
            yield new("KM", "kilometrage-sign", "Main", at, arriving, kilometrage=f"{(start + at) / 1000:.1f} km")
        yield new("NAME", "name-board", "Main", toe + way * 200)
        yield new("TS", "section", (loop.name, "Main")[end], (500, 4000)[end])
    yield new("TS", "section", siding.name, 350)


def corridor(locations: int = 250, first: int = 1) -> Project:
    main: list[Element] = []
    tracks, items, pose = list[Track](), list[Item](), Pose(200_000 + 6_200_000j, 0.2)
    for number in range(first, first + locations):
        curvature = (1 if number % 3 else -1) / 2400
        main += _laid(pose, (600.0,), *_bend(curvature), (4080.0,), *_bend(-curvature), (600.0,))
        pose = end_of(main[-1])
        loop = _beside(f"Loop {number}", pose_at(main[-5], _TOES[0] - _STRAIGHT), _TOES[1] - _TOES[0])
        siding = _beside(f"Siding {number}", pose_at(loop.elements[3], 150 - _LEAD), _TOES[1] - _TOES[0] - 300)
        tracks += [loop, siding]
        items += _equipment(number, (number - first) * SPACING, loop, siding)
    return Project(name="Corridor", tracks=(Track("Main", tuple(main)), *tracks)).with_items(items)


def yard() -> tuple[Track, ...]:
    """35 km in 11 tracks, like a real station: two long winding lines, and a ladder of nine roads beside one."""
    winding = [shape for way in (1, -1) * 2 for shape in (*_bend(way / 2400), (150.0,))]
    tracks = [Track("Main", _laid(Pose(200_000 + 6_200_000j, 0.2), *winding, (2000.0,), *winding))]
    toe = pose_at(tracks[0].elements[len(winding)], 200)
    for number in range(9):
        tracks.append(_beside(f"Road {number + 1}", toe, 1500 - 150 * number))
        toe = pose_at(tracks[-1].elements[3], 75 - _LEAD)
    return *tracks, Track("Other main", _laid(Pose(200_000 + 6_199_990j, 0.2), *winding, (2000.0,), *winding[:10]))


def corridor_files(folder: Path, locations: int = 250) -> tuple[Path, Path]:
    """The corridor as a designer would receive it: LandXML, and a schedule."""
    project, paths = corridor(locations), (folder / f"corridor-{locations}.xml", folder / f"corridor-{locations}.csv")
    paths[0].write_text(landxml(*project.tracks), encoding="utf-8")
    paths[1].write_bytes(csv_bytes(schedule_table(project.items, TrackIndex(project.tracks))))
    return paths
