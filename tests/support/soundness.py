"""Whether a layout is whole, judged from its elements alone and not by Lineside's own network."""

import math
from itertools import pairwise

import numpy as np
import shapely
import shapely.ops

from designer.geometry.curves import end_of, pose_at, states
from designer.model.intent import toes_of
from designer.model.track import Link


def polyline(track):
    parts = (states(each, np.linspace(0, each.length, int(each.length / 0.5) + 2))[0] for each in track.elements)
    points = np.concatenate([part if is_curved(part) else part[[0, -1]] for part in parts])
    return shapely.LineString(np.stack([points.real, points.imag], axis=1))


def is_curved(points):
    return abs(((points[len(points) // 2] - points[0]) / (points[-1] - points[0])).imag) > 1e-12


def place(line, distance):
    point = line.interpolate(distance)
    return complex(point.x, point.y)


def rests(pose, line):
    """Whether an end lies on a line, and tangent to it."""
    at = shapely.Point(pose.point.real, pose.point.imag)
    along = line.project(at)
    chord = place(line, min(along + 0.3, line.length)) - place(line, max(along - 0.3, 0))
    return line.distance(at) < 0.002 and abs(math.remainder(pose.heading - np.angle(chord), math.pi)) < 0.003


def faults(project):
    """Every kink, turnout that has come apart, crossing of tracks, and stranded item."""
    lines, toes = {track.name: polyline(track) for track in project.tracks}, []
    for track in project.tracks:
        for one, other in pairwise(track.elements):
            end = end_of(one)
            if (
                abs(end.point - other.start) > 0.002
                or abs(math.remainder(end.heading - other.heading, math.tau)) > 0.001
            ):
                yield f"{track.name} has a kink or a gap"
        ends = pose_at(track.elements[0], 0.0), end_of(track.elements[-1])
        resting = [end.point for end in ends if any(rests(end, lines[name]) for name in lines if name != track.name)]
        toes += resting
        if len(resting) < len(toes_of(track.intent)) + isinstance(track.intent, Link):
            yield f"a turnout of {track.name} has come apart"
        inner = shapely.ops.substring(lines[track.name], 8, lines[track.name].length - 8)
        yield from (
            f"{track.name} crosses {n}"
            for n in lines
            if n != track.name and inner.crosses(shapely.ops.substring(lines[n], 8, lines[n].length - 8))
        )
    points = {item.id: place(lines[item.track], item.distance) for item in project.items if item.type == "points"}
    for item in (item for item in project.items if item.track):
        line = lines.get(item.track)
        if line is None or not -0.002 <= item.distance <= line.length + 0.01:
            yield f"{item.id} is off its track"
        elif item.type == "points" and min((abs(points[item.id] - toe) for toe in toes), default=9) > 0.02:
            yield f"{item.id} is at no toe"
        elif (
            item.type in ("ground-frame", "eol")
            and min((abs(place(line, item.distance) - p) for p in points.values()), default=999) > 150
        ):
            yield f"{item.id} has no points near it"
        elif item.type == "buffer-stop" and min(item.distance, line.length - item.distance) > 0.02:
            yield f"{item.id} is not at the end of its track"
