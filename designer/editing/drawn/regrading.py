"""Which levels and typed braking distances a change of grade leaves out of date."""

from collections.abc import Iterable, Mapping

import numpy as np

from designer.editing.drawn.ends import end_poses
from designer.editing.neighbourhood import Circle, circle_of
from designer.geometry.centreline import centreline
from designer.geometry.junctions import TOLERANCE
from designer.model.catalogue import Types
from designer.model.equipment import Item
from designer.model.item_search import places_of
from designer.model.project import Project
from designer.model.track import Track

_STOPS: Types = ("yard-limit", "signal", "stop-sign")
_SAME_LEVEL = 0.01
_LONGEST_TRAIN = 1800.0
_LONGEST_RUN = 5000.0
"""Of a braking train, with its own length."""


def _level(levels: list[tuple[float, float]], distance: float) -> float:
    return float(np.interp(distance, [at for at, _ in levels], [level for _, level in levels])) if levels else 0.0


def lifted_with_their_hosts(old: Mapping[str, Track], new: Mapping[str, Track], regraded: set[str]) -> list[str]:
    """The other tracks that end on a regraded one where its level has changed, and those that end on them in turn."""

    def has_moved(host: str, point: complex, whatever_its_level: bool) -> bool:
        along, offset = centreline(old[host]).foot(point)
        was, now = ([(each.distance, each.metres) for each in tracks[host].profile] for tracks in (old, new))
        there = centreline(new[host]).foot(point)[0]
        differs = bool(was and now) and abs(_level(was, along) - _level(now, there)) > _SAME_LEVEL
        return abs(offset) <= TOLERANCE and (whatever_its_level or differs)

    hosts, found = sorted(regraded), list[str]()
    for host in hosts:
        for name, track in old.items():
            is_near = name not in hosts and circle_of(track).meets(circle_of(old[host]))
            if is_near and any(has_moved(host, end.point, host in found) for end in end_poses(track)):
                found.append(name)
                hosts.append(name)
    return found


def braking_outdated(
    before: Project, after: Project, pairs: Iterable[tuple[Item, Item]], regraded: set[str]
) -> list[Item]:
    """The locations with a typed braking distance whose trains now stop over regraded track, or after a greater fall.

    `pairs` are the items that may have moved, as they were and as they are.
    """
    moved = [(was, now) for was, now in pairs if now.type in _STOPS and was.position != now.position]
    if not moved and not regraded:
        return []
    rows = [after.items[place] for place in places_of(after.items, ["location"])]
    circles = [circle_of(after.track(name)) for name in regraded]

    def is_near_regrading(stop: Item) -> bool:
        here = Circle(centreline(after.track(stop.track)).pose(stop.distance).point, _LONGEST_RUN)
        return any(circle.meets(here) for circle in circles)

    stops = [after.items[place] for place in places_of(after.items, _STOPS)] if regraded else []
    names = {stop.location for stop in stops if is_near_regrading(stop)}
    for was, now in moved:
        own = [row for row in rows if row.braking_distance and now.location in (row.id, "")]
        # A train feels the grade under its whole length, from where it starts to brake.
        reach = max(((row.braking_distance or 0.0) + (row.train_length or _LONGEST_TRAIN) for row in own), default=0.0)
        runs = np.linspace(0, reach, 25)[1:]
        if reach and (_falls(after, now, runs) > _falls(before, was, runs) + _SAME_LEVEL).any():
            names.add(now.location)
    return [row for row in rows if row.braking_distance and (row.id in names or "" in names)]


def braking_orphaned(before: Project, after: Project) -> list[Item]:
    """The locations with a typed braking distance that have lost a stopping place on track of known, uneven grade. A
    new one may be put on other grades."""

    def is_uneven(stop: Item) -> bool:
        distances, heights = np.array(_levels(before, stop.track) or [(0.0, 0.0)]).T
        return (
            bool(np.ptp(np.diff(heights) / np.maximum(np.diff(distances), 1e-3)) > 1e-5) if len(heights) > 2 else False
        )

    left = {item.id for item in after.items if item.type in _STOPS}
    names = {item.location for item in before.items if item.type in _STOPS and item.id not in left and is_uneven(item)}
    rows = (item for item in after.items if item.type == "location" and item.braking_distance)
    return [row for row in rows if row.id in names or "" in names]


def _levels(project: Project, track: str) -> list[tuple[float, float]]:
    typed = (project.items[place] for place in places_of(project.items, ["level"]))
    levels = sorted((each.distance, each.level) for each in typed if each.track == track and each.level is not None)
    return levels if len(levels) > 1 else [(each.distance, each.metres) for each in project.track(track).profile]


def _falls(project: Project, stop: Item, runs: np.ndarray) -> np.ndarray:
    """Over each braking run to a stop, as far as the levels of its own track tell."""
    distances, heights = np.array(_levels(project, stop.track) or [(0.0, 0.0)]).T
    starts = stop.distance - runs * (stop.course.direction if stop.course else 1)
    return np.asarray(np.interp(starts, distances, heights) - np.interp(stop.distance, distances, heights))
