"""The detection sections that hold power operated points."""

from itertools import pairwise

from msgspec.structs import replace

from designer.geometry.network import Leg, Turnout
from designer.interlocking.tables.ways import BUFFERS
from designer.model.equipment import DETECTION_LIMITS, Item
from designer.model.limits import Limit
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import carrying_on
from designer.railway.ownership import LOCATION_REACH
from designer.railway.reads import derived
from designer.railway.sites import POWERED, Site, operation, sites
from designer.rules.checking.finding import Exempt, Finding, Severity, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every_points_end, every_site
from designer.rules.checking.verdicts import about, graded, not_checked, spacing, verdict
from designer.rules.points.motor_points import motorised

_SHORT_LEG = 100.0
"""A run-off or slip that ends within this of the toe may lie wholly in the section over its points."""


@rule("track-locking", each=every_points_end)
def track_locking(design: Design, points: Item) -> Verdicts:
    """Power operated points lie in a detection section that reaches at least to their clearance points."""
    turnout = design.turnout_of[points.id]
    if operation(points) not in POWERED or points.out_of_service:
        yield Exempt("They are not power operated, or not in service.")
        return
    if design.named_section(turnout.through) is None:
        yield not_checked(f"No section item names the track over {points.id}, so it may have no detection.", points)
        return
    for leg in (turnout.through, turnout.branch):
        point, joint = design.clearance_on(turnout, leg), first_joint(design, leg)
        if leg in _crossover_legs(design):
            yield Exempt("One leg is a crossover, whose joint is foul by construction.")
            continue
        if joint is None:
            yield _without_a_joint(design, points, turnout, leg)
            continue
        if point is None or not point[0].settled:
            reason = f"{points.id} has no settled clearance point on {leg.track}."
            yield graded(not_checked(reason, points, subject=leg.track), joint.distance)
            continue
        # Declared foul or waived under joint-offset, a joint inside the clearance point still ends the section short.
        yield spacing(
            design,
            joint.item,
            joint.distance - point[1],
            Limit(0.0, ""),
            datum=point[0].course.position,
            datum_id=points.id,
            relation=f"beyond the clearance point of {points.id}",
            if_negative=f"short of the clearance point of {points.id}",
            away=joint.direction,
            severity="warning",
        )


def _without_a_joint(design: Design, points: Item, turnout: Turnout, leg: Course) -> Finding | Exempt:
    if (points, turnout) in motorised(design, sites(design).at(turnout)):
        return Exempt("One leg has no joint, which track-locking-extent asks about.")
    parts = list(design.network.line(leg, _SHORT_LEG, leaving=True))
    ends = [seen.item.id for part in parts for seen in design.on(part, *BUFFERS)]
    if joined := design.network.branching.get(parts[-1].arrival):
        ends.append(design.turnout_ids[joined])
    if ends:
        return about("pass", f"The section over {points.id} runs on to {ends[0]}.", points, subject=leg.track)
    reason = f"No joint ends the section over {points.id} on {leg.track}, so how far it reaches is unknown."
    return not_checked(reason, points, cure="Add one beyond the clearance point.", subject=leg.track)


@derived
def _crossover_legs(design: Design) -> set[Course]:
    return {end.branch for crossover in design.network.crossovers for end in crossover.ends}


def first_joint(design: Design, leg: Course) -> Sighting | None:
    parts = design.network.line(leg, LOCATION_REACH, leaving=True)
    seen = (each for part in parts for each in design.on(part, *DETECTION_LIMITS))
    return next((each for each in seen if each.distance > 0.002), None)


@rule("track-locking-extent", each=every_site)
def track_locking_extent(design: Design, site: Site) -> Verdicts:
    """At a train order location, the section that locks motorised points goes no further than the clearance point
    needs."""
    limit = Limit(design.limits["joint_offset"].value + design.limits["locking_allowance"].value, "")
    if not (motors := motorised(design, site)):
        yield Exempt("It is not a train order location with motorised points.")
    for points, turnout in motors:
        yield from _before_the_toe(design, points, turnout, "ESD-08-01 §4.5.2" if site.atms else "")
        for leg in (turnout.through, turnout.branch):
            point, joint = design.clearance_on(turnout, leg), first_joint(design, leg)
            if point and point[0].settled and joint:
                finding = spacing(
                    design,
                    joint.item,
                    joint.distance - point[1],
                    limit,
                    datum=point[0].course.position,
                    datum_id=points.id,
                    relation=f"beyond the clearance point of {points.id}",
                    if_negative=f"inside the clearance point of {points.id}",
                    away=joint.direction,
                    at_most=True,
                    severity="warning",
                )
                yield replace(finding, clause="ESD-08-01 §4.5.2" if site.atms else "")
            else:
                yield not_checked(
                    f"{points.id} has no joint or no settled clearance point on {leg.track}.",
                    points,
                    subject=leg.track,
                )


def _before_the_toe(design: Design, points: Item, turnout: Turnout, clause: str) -> Verdicts:
    """On this side the section need go no further than the indicator could stand, or than the next turnout."""
    limit = Limit(design.limits["indicator_to_points"].value, clause)
    for back in design.network.exits[turnout.through][:1]:
        near = design.network.line(back, limit.value, leaving=True)
        if any(design.network.trailed_by(leg) or len(design.network.exits.get(leg.arrival, ())) > 1 for leg in near):
            continue
        if joint := first_joint(design, back):
            words = f"before the toe of {points.id}"
            yield spacing(
                design,
                joint.item,
                joint.distance,
                limit,
                datum=turnout.toe,
                datum_id=points.id,
                relation=words,
                away=joint.direction,
                at_most=True,
                severity="warning",
            )
        elif not design.around(turnout.toe, 0.002, *DETECTION_LIMITS):
            reason = f"No joint ends the section over {points.id} before its toe."
            yield not_checked(reason, points, cure="Add one.", subject="toe", clause=clause)


def main_line_between(design: Design, site: Site) -> list[list[Leg]]:
    """The running line from each of a location's motorised points to the next that a train trails, once each."""
    motors, found = [turnout for _, turnout in motorised(design, site)], []
    for number, turnout in enumerate(motors):
        legs = []
        for leg in design.laid.lines.line(carrying_on(design, turnout), LOCATION_REACH, leaving=True):
            legs.append(leg)
            if (trailed := design.network.trailed_by(leg)) in motors:
                found += [legs] if number < motors.index(trailed) else []
                break
    return found


def undetected(design: Design, legs: list[Leg]) -> list[tuple[Course, float]]:
    """Where each section along them starts that no section item names, and how much of them it takes up."""
    joints = [seen for leg in legs for seen in design.on(leg, *DETECTION_LIMITS) if seen.distance < legs[-1].total]
    starts = [legs[0].start, *(Course(*seen.item.position, seen.direction) for seen in joints)]
    edges = pairwise([0.0, *(seen.distance for seen in joints), legs[-1].total])
    return [
        (start, far - near) for start, (near, far) in zip(starts, edges, strict=True) if not design.named_section(start)
    ]


@rule("main-line-detection", each=every_site)
def main_line_detection(design: Design, site: Site) -> Verdicts:
    """With Main Line Indicators, the main line between motorised points is detected throughout."""
    stretches = [] if site.light_indicators else main_line_between(design, site)
    if not stretches:
        yield Exempt("It has no two motorised points with Main Line Indicators and the main line between them.")
    for legs in stretches:
        ends = [
            design.network.passing.get(port) or design.network.branching[port]
            for port in (legs[0].start, legs[-1].arrival)
        ]
        one, other = (design.points_of[turnout] for turnout in ends)
        gaps, between = undetected(design, legs), f"The main line between {one.id} and {other.id}"
        bad = f"{between} has no detection section from {design.where(gaps[0][0])}." if gaps else ""
        severity: Severity = "error" if one.operation and other.operation else "warning"
        finding = verdict(
            not gaps,
            f"{between} is detected.",
            bad,
            one,
            other,
            cure="Add one, to hold the trailing end.",
            severity=severity,
        )
        yield (
            graded(replace(finding, place=gaps[0][0].position), -sum(length for _, length in gaps)) if gaps else finding
        )
