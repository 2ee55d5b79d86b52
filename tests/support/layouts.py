"""Small layouts whose clearance points have closed forms, and short ways to equip and check them."""

import cmath
import math

from designer.editing.confirming import all_confirmed
from designer.editing.decisions import waived
from designer.geometry.curves import Pose, element_from, end_of
from designer.model.equipment import Item
from designer.model.project import Project
from designer.model.track import Track
from designer.railway.design import Design
from designer.rules.checking.report import check

MGA = 598_000 + 6_352_000j
GAP = 2.170
HALF = 1.435 / 2
CENTRES = GAP + 2 * HALF


def track(name, start, heading, *shapes, **fields):
    """Each shape is a length, or a length with one or two curvatures. `start` is measured from MGA."""
    pose, elements = Pose(MGA + start, heading), []
    for shape in shapes:
        elements.append(element_from(pose, *(shape if isinstance(shape, tuple) else (shape,))))
        pose = end_of(elements[-1])
    return Track(name, tuple(elements), **fields)


def straight(name, start, end, **fields):
    return track(name, start, cmath.phase(end - start), abs(end - start), **fields)


def wedge_distance(angle, half=HALF, other_half=HALF):
    """From the toe to the clearance point of two straights: s·sin(a) − half·cos(a) − other_half = gap."""
    return (GAP + other_half + half * math.cos(angle)) / math.sin(angle)


ANGLE = math.atan(1 / 10)
WEDGE = wedge_distance(ANGLE)


def junction(toe=100.0, length=400.0, **fields):
    """A straight branch that leaves Main to the left at 1 in 10."""
    return straight("Main", 0, length, **fields), track("Branch", toe, ANGLE, 200.0)


def crossover(centres=4.5):
    return (
        straight("Down", 0, 600),
        straight("Up", centres * 1j, 600 + centres * 1j),
        straight("Link", 100, 100 + centres * 10 + centres * 1j),
    )


def loop(first=4000.0, last=5000.0, length=9000.0):
    """Main, with a loop at 4.5 m centres between two toes."""
    ramp = math.hypot(45, 4.5)
    corners = (first, first + 45 + 4.5j, last - 45 + 4.5j)
    parts = zip(corners, (ANGLE, 0.0, -ANGLE), (ramp, last - first - 90, ramp), strict=True)
    elements = tuple(element_from(Pose(MGA + start, heading), size) for start, heading, size in parts)
    return straight("Main", 0, length), Track("Loop", elements)


def siding():
    """Main, with a siding that leaves at 4000 and runs parallel at 4.5 m centres from 45 m on."""
    main, line = loop()
    return main, Track("Siding", line.elements[:2])


def item(name, type_name, /, track="", distance=0.0, direction=None, location="", **details):
    details = {
        key: float(value) if type(value) is int else value for key, value in details.items() if value is not None
    }
    return Item(name, type_name, track, float(distance), direction, location, details)


def project(tracks, *items):
    return Project(tracks=tuple(tracks)).with_items(items)


def design(tracks, *items):
    return Design(project(tracks, *items))


def settled(project):
    """With every assumption confirmed, and all else that is not checked waived."""
    project = all_confirmed(project)
    for finding in check(Design(project)).findings:
        if finding.severity == "not-checked":
            project = waived(project, finding, "W-1", "Outside this job")
    return project


def results(rule, tracks, *items):
    """Findings and passes of one rule."""
    report = check(design(tracks, *items))
    return [finding for finding in (*report.findings, *report.passed) if finding.rule == rule]


def worst(rule, tracks, *items):
    """The rule's gravest result, or None if it has nothing to say. A later item replaces an earlier one of its id."""
    found = results(rule, tracks, *items)
    return found[0].severity if found else None


def severities(rule, tracks, *items):
    return [finding.severity for finding in results(rule, tracks, *items)]


def points(tracks, *items):
    """Track, other track and distance of every clearance point that governs."""
    found = design(tracks, *items).clearances.governing
    return sorted((point.track, point.other_track, point.course.distance) for point in found)
