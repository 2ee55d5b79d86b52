"""The signal arrangement plan: a schematic with signals, signs, points and kilometrages."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from designer.model.chainage import format_chainage
from designer.model.equipment import Item
from designer.model.track import DOWN, Course
from designer.railway.design import Design
from drawings.plans.composing.ladders import LadderedSchematic
from drawings.plans.composing.plan import Label, Marker, Plan, Stroke
from drawings.plans.composing.schematic import Schematic, groups
from drawings.plans.scale_plan import declared_foul, item_marker, speed_lines

_STACK = 5.0
_NAME_EVERY = 260.0


class Diagram(NamedTuple):
    schematic: Schematic
    plan: Plan


def arrangement(design: Design, width: float) -> list[Diagram]:
    """One diagram for each group of tracks, to be cut into strips of `width`."""
    nudges = design.project.nudges
    lifts = {nudge.name: nudge.up for nudge in nudges if nudge.subject == "track"}
    shifts = {nudge.name: complex(nudge.right, nudge.up) for nudge in nudges if nudge.subject == "item"}
    diagrams = []
    for tracks in groups(design):
        items = [item for item in design.project.items if item.track in tracks]
        schematic = LadderedSchematic(design, tracks, [item.position for item in items], width, lifts)
        plan = references(schematic)
        plan.strokes += [Stroke("track", schematic.line(track, 0, design.index.length(track))) for track in tracks]
        stacks: Counter[tuple[int, int, complex]] = Counter()
        for item in items:
            at, way = schematic.point(item.position), _way(schematic, item)
            shift, above = shifts.get(item.id, 0j), 0
            if item.kind.place != "rail":
                stack = (round(at.real / 3), round(at.imag), way)
                above = stacks[stack]
                shift += 1j * way * (0.8 + _STACK * above)
                stacks[stack] += 1
            add_item(plan, design, item, at + shift, way)
            if above:
                # Over a stack, a label would seem to belong to the top symbol.
                plan.labels[-1] = replace(
                    plan.labels[-1], at=at + shift + 2j * way, towards=way * (-1) ** above, rank=0
                )
            if item.id in shifts:
                plan.strokes.append(Stroke("chainage", np.array([at, at + shift])))
        diagrams.append(Diagram(schematic, plan))
    return diagrams


def _way(schematic: Schematic, item: Item) -> int:
    """1 if its symbol points to the right and stands above the line, and -1 if the opposite."""
    design = schematic.design
    down = (item_marker(design, item).tangent / design.index.pose(item.position).tangent).real > 0
    return schematic.heading(Course(*item.position, DOWN if down else -DOWN))


def add_item(plan: Plan, design: Design, item: Item, at: complex, way: int) -> None:
    marker = replace(item_marker(design, item), at=at, tangent=way, least_scale=0.0)
    lines: tuple[str, ...] = (item.id + " (foul)" * declared_foul(item), *speed_lines(item))
    if item.type not in ("section", "location"):
        lines += (format_chainage(design.chainage(item.position)),)
    plan.markers.append(marker)
    plan.labels.append(Label(marker.layer, lines, at, 1j * way, 1, item.id, True))


def references(schematic: Schematic, named: bool = False) -> Plan:
    """Track names, kilometre posts and toes. With `named`, even a turnout that has a points item is labelled."""
    design, plan = schematic.design, Plan()
    for place, chainage in schematic.posts.items():
        plan.markers.append(Marker("chainage", "tick", schematic.point(place), 1))
        plan.labels.append(Label("chainage", (format_chainage(chainage, 0),), schematic.point(place), -1j, 5))
    for turnout, name in design.turnout_ids.items():
        if turnout.toe.track in schematic.tracks:
            at = schematic.point(turnout.toe)
            plan.markers.append(Marker("rail", "toe", at, 1))
            if named or turnout not in design.points_of:
                side = -1j * schematic.heading(turnout.through) * design.network.hand(turnout)
                lines = (name, format_chainage(design.chainage(turnout.toe)))
                plan.labels.append(Label("equipment", lines, at, side, 2, bold=True))
    for track in schematic.tracks:
        line = schematic.line(track, 0, design.index.length(track))
        length = line[-1].real - line[0].real
        count = max(round(length / _NAME_EVERY), 1)
        for x in line[0].real + length * (np.arange(count) + 0.4) / count:
            at = complex(x, np.interp(x, line.real, line.imag))
            plan.labels.append(Label("track-name", (track,), at, 1j, 3, bold=True))
    return plan
