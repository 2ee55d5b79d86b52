"""Clearance points that geometry alone cannot settle."""

from collections.abc import Iterator

from designer.geometry.clearances import FIGURE_REACH, ClearancePoint
from designer.model.equipment import Item, direction_name
from designer.model.numbers import metres
from designer.railway.design import Design
from designer.rules.checking.finding import Finding, Severity
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every_clearance_point
from designer.rules.checking.verdicts import about


@rule("cant-clearance")
def cant_clearance(design: Design) -> Iterator[Finding]:
    """With cant on either track, the clearance point is the track engineer's figure, entered with its reference."""
    for point in design.clearances.governing:
        name = f"At {design.where(point.course)}, {design.title(point)}"
        if point.status == "needs-engineer":
            statement = f"{name} has {point.cant:.0f} mm of cant, so the flat figure is only indicative."
            cure = "Enter the track engineer's figure, with its reference, as a clearance-point item."
            yield _about_point(design, "not-checked", statement, point, cure)
        elif point.figure:
            flat, _ = design.index.centrelines[point.track].foot(point.face)
            inside = round((flat - point.course.distance) * point.course.direction, 3)
            statement = f"{name} is the track engineer's figure ({point.figure.reference})."
            if inside > 0:
                statement += f" It lies {metres(inside)} inside the flat figure; confirm that this is meant."
            yield _about_point(design, "warning" if inside > 0 else "info", statement, point)

    used = {point.figure.item for point in design.clearances.governing if point.figure}
    for item in design.all("clearance-point"):
        if not item.reference:
            yield about("error", f"{item.id} has no reference, so it is not used.", item, cure="Name the calculation.")
        elif item.id not in used:
            statement = (
                f"{item.id} is not used: {item.track} has no free clearance point against "
                f"'{item.other_track}' within {metres(FIGURE_REACH)}."
            )
            yield about("error", statement, item, cure=f"Check its position and {Item.other_track.title}.")


@rule("never-clear", each=every_clearance_point)
def never_clear(design: Design, point: ClearancePoint) -> Iterator[Finding]:
    """Tracks that foul each other get clear somewhere, so that a clearance point exists."""
    if point.status == "never-clear":
        message = (
            f"{point.track} has no clearance point against {point.other_track}: they are still foul where the "
            f"drawing of one stops, at {design.where(point.course)}."
        )
        yield _about_point(design, "not-checked", message, point, cure="Draw it further, or add its buffer stop.")


def _about_point(design: Design, severity: Severity, message: str, point: ClearancePoint, cure: str = "") -> Finding:
    items = [design.turnout_ids[point.turnout]] if point.turnout else []
    items += [point.figure.item] if point.figure else []
    subject = f"{point.track} against {point.other_track}, {direction_name(point.course.direction)}"
    return Finding(severity, message, tuple(items), point.course.position, cure=cure, subject=subject)
