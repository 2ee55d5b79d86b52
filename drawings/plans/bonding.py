"""The bonding plan: two rails, joints, sections, proposed polarities and clearance points (ESI-05-14 §6)."""

from collections import defaultdict, deque

import numpy as np

from designer.geometry.clearances import ClearancePoint
from designer.geometry.curves import Points
from designer.model.equipment import DETECTION_LIMITS, Item
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.design import Design
from designer.rules.clearance.joints import JOINT_REACH, Offset, offsets
from drawings.plans.arrangement import Diagram, add_item, references
from drawings.plans.composing.ladders import LadderedSchematic
from drawings.plans.composing.plan import Dimension, Label, Marker, Plan, Stroke
from drawings.plans.composing.schematic import Schematic, groups

_HALF_GAUGE = 1.3
_DIMENSION = 5.0
_SPREAD = 1.6


def polarities(design: Design) -> tuple[dict[str, int], list[Item]]:
    """For each track circuit, 1 if its upper rail is positive, or else -1. Then the joints that cannot be staggered.

    A track circuit is a section with an insulated joint and a row in the schedule, or with two insulated joints.
    """
    sides = {
        joint.id: [design.sections.at(Course(*joint.position, way)).name for way in (1, -1)]
        for joint in design.all("joint")
    }
    neighbours = defaultdict(list)
    for one, other in sides.values():
        neighbours[one].append(other)
        neighbours[other].append(one)
    circuits = dict.fromkeys(s.name for s in design.sections.all if len(neighbours[s.name]) >= (1 if s.rows else 2))
    signs: dict[str, int] = {}
    for first in circuits:
        waiting = deque([(first, 1)])
        while waiting:
            name, sign = waiting.popleft()
            if name in circuits and name not in signs:
                signs[name] = sign
                waiting.extend((other, -sign) for other in neighbours[name])
    alike = [joint for joint, (one, other) in sides.items() if one in signs and signs[one] == signs.get(other)]
    return signs, [design.items[joint] for joint in alike]


def bonding(design: Design, width: float) -> list[Diagram]:
    signs, alike = polarities(design)
    joints: dict[ClearancePoint, list[Offset]] = defaultdict(list)
    for offset in offsets(design):
        joints[offset.point].append(offset)
    diagrams = []
    for tracks in groups(design):
        items = [item for item in design.all(*DETECTION_LIMITS, "buffer-stop") if item.track in tracks]
        points = [p for p in design.clearances.governing if p.track in tracks and p.status != "never-clear"]
        places = [item.position for item in items] + [point.course.position for point in points]
        schematic = LadderedSchematic(design, tracks, places, width, {}, _SPREAD)
        plan = references(schematic, named=True)
        _add_sections(plan, schematic, signs)
        for item in items:
            at = schematic.point(item.position)
            add_item(plan, design, item, at, 1 if at.imag > 0 else -1)
            if item in alike:
                plan.labels.append(Label("error", (f"{item.id} not staggered",), at, 1j, 1, bold=True))
        for point in points:
            _add_clearance(plan, schematic, point, joints[point])
        diagrams.append(Diagram(schematic, plan))
    return diagrams


def _rail(line: Points, side: int) -> Points:
    """Beside a line, mitred at its bends."""
    normals = 1j * np.exp(1j * np.angle(np.diff(line)))
    before, after = np.append(normals[:1], normals), np.append(normals, normals[-1:])
    return np.asarray(line + side * _HALF_GAUGE * (before + after) / (1 + (before / after).real))


def _add_sections(plan: Plan, schematic: Schematic, signs: dict[str, int]) -> None:
    for section in schematic.design.sections.all:
        lines = [schematic.line(*piece) for piece in section.pieces if piece.track in schematic.tracks]
        sign = signs.get(section.name)
        for line in lines:
            plan.strokes += [Stroke("positive" if side == sign else "rail", _rail(line, side)) for side in (1, -1)]
        if lines and (sign or section.rows):
            line = max(lines, key=lambda line: line[-1].real - line[0].real)
            x = (line[0].real + line[-1].real) / 2
            at = complex(x, np.interp(x, line.real, line.imag))
            words = section.name + " (+)" * bool(sign)
            plan.labels.append(Label("detection", (words,), at + 1j * _HALF_GAUGE * (sign or 1), 1j * (sign or 1), 2))


def _add_clearance(plan: Plan, schematic: Schematic, point: ClearancePoint, joints: list[Offset]) -> None:
    design, at = schematic.design, schematic.point(point.course)
    side = -1 if point.other_track in schematic.tracks and schematic.point(point.opposite).imag > at.imag else 1
    name = f"CP {design.turnout_ids[point.turnout]}" if point.turnout else f"CP against {point.other_track}"
    remark = {"needs-engineer": " (indicative)", "engineer": " (engineer)"}.get(point.status, "")
    symbol = "clearance-point" if point.settled else "indicative-point"
    plan.markers.append(Marker("clearance", symbol, at, schematic.heading(point.course)))
    lines = (name + remark, design.where(point.course), *([] if joints else [f"no joint in {JOINT_REACH:g} m"]))
    plan.labels.append(Label("clearance", lines, at, 1j * side, 0, bold=True))
    nearest = sorted(joints, key=lambda offset: abs(offset.distance))
    too_near = [offset for offset in nearest[1:] if offset.distance < design.limits["joint_offset"].value]
    for number, offset in enumerate(nearest[:1] + too_near):
        end = schematic.point(offset.joint.position)
        words = f"{metres(abs(offset.distance))} to {offset.joint.id}" + ", inside" * (offset.distance < 0)
        left, right = sorted((at, end), key=lambda place: place.real)
        plan.dimensions.append(Dimension(left, right, words, side * (_DIMENSION + 2 * number)))
