"""The work instruction to measure and record each clearance point (ESI-05-14 §6)."""

from collections.abc import Iterator

import numpy as np
from reportlab.platypus import Flowable, KeepTogether

from designer.geometry.clearances import ClearancePoint
from designer.interlocking.tables.control_tables import control_tables
from designer.model.numbers import metres
from designer.railway.design import Design
from designer.rules.clearance.joints import Offset, offsets
from drawings.plans.composing.compose import compose
from drawings.plans.composing.plan import Plan
from drawings.plans.composing.view import along, framing
from drawings.plans.scale_plan import scale_plan
from forms.paper import Blank, Illustration, document, heading, table, title, words

_SKETCH = 176 + 55j
_SKETCHED = 25.0
"""A joint further off than this is left out of the sketch."""


def work_instruction(design: Design) -> bytes:
    name = f"Work instruction, clearance points: {design.project.name or 'Untitled'}"
    gap, overhang = design.limits["running_face_gap"].value, design.limits["joint_offset"].value
    steps = (
        f"Between the two tracks, find where the running faces of the adjacent rails are {gap * 1000:.0f} mm apart, "
        "measured the shortest way. Mark the rail, and record the chainage and the gap.",
        "Check the cant on both tracks. If there is any, the mark is not the clearance point: the track design "
        "engineer's figure applies.",
        f"Measure along the track from the clearance point to each joint or axle counter head. It must be "
        f"{metres(overhang)} or more beyond. Record one that lies inside as negative.",
        "If it is less, and the design does not declare the joint foul, stop and refer it to the designer.",
    )
    story = [title(name), table(None, [[str(n), step] for n, step in enumerate(steps, 1)], [8, 172])]
    plan, joints = scale_plan(design), offsets(design)
    for number, (point, routes) in enumerate(control_tables(design).dependents.items(), 1):
        own = sorted((offset for offset in joints if offset.point == point), key=lambda offset: offset.distance)
        story.append(KeepTogether(list(_point(design, plan, number, point, own, [route.name for route in routes]))))
    if not design.clearances.governing:
        story.append(words("The design has no clearance points."))
    signing = ["Name", "Competency", "Signature", "Date"]
    rows = [[role, *map(Blank, signing)] for role in ("Measured by", "Checked by")]
    story += [*heading("Sign-off"), table(["Role", *signing], rows, [36, 44, 36, 40, 24], writing=True)]
    return document(
        name, "ESI-05-14 §6. Design values are derived from the drawing.", story, gauge=design.project.gauge_note
    )


def _point(
    design: Design, plan: Plan, number: int, point: ClearancePoint, joints: list[Offset], routes: list[str]
) -> Iterator[Flowable]:
    yield heading(f"{number}  Clearance point of {design.owner(point)}, on {point.track}")[-1]
    yield words(f"Against {point.other_track}. Routes that depend on it: {', '.join(routes) or 'none'}.")
    near = [offset.joint.position for offset in joints if abs(offset.distance) <= _SKETCHED]
    tangent = design.index.pose(point.course.position).tangent
    places = np.array([point.face, point.other_face, *map(design.index.point, (point.course.position, *near))])
    view = framing(places, _SKETCH, along(tangent), margin=20, closest=4.0)
    yield table(None, [[Illustration(compose(plan, view).marks, _SKETCH)]], [180])
    place = "None: the tracks never get clear as drawn" if point.chainage is None else design.where(point.course)
    if point.status == "needs-engineer":
        place += ". Indicative only, until the track engineer gives a figure"
    elif point.figure:
        place += f". Track engineer: {point.figure.reference}"
    gap = f"{design.limits['running_face_gap'].value * 1000:.0f} mm" if point.status == "computed" else "Not fixed"
    rows = [("Chainage", place), ("Gap between running faces", gap), ("Cant", f"{point.cant:.0f} mm")]
    for joint, _, distance, _ in joints:
        value = f"{distance:+.3f} m" if point.settled else "Not checked"
        rows.append((f"Offset of {joint.id}", value + ", declared foul" * bool(joint.foul)))
    cells = [[what, value, Blank("Measured"), Blank("Acceptable?")] for what, value in rows]
    yield table(["Measure", "Design", "Measured", "Acceptable?"], cells, [48, 66, 40, 26])
