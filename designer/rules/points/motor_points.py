"""Motorised points at train order, ATMS and ICAPS locations."""

from collections.abc import Iterator

from msgspec.structs import replace

from designer.geometry.network import Turnout
from designer.model.equipment import DETECTION_LIMITS, Item
from designer.model.limits import Limit
from designer.model.track import Course, Position
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.point_sets import TRAP_REACH
from designer.railway.sites import LOCATION_REACH, POWERED, Site, operation, sites
from designer.rules.checking.finding import Finding, Severity
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_points_end, every_site
from designer.rules.checking.verdicts import SIGN_REACH, about, along, beside, figure, not_checked, side, spacing
from designer.rules.signals.indicators import before_facing_points


def motorised(design: Design, site: Site) -> list[tuple[Item, Turnout]]:
    """The site's power operated points in a running line."""
    named = ((design.points_of.get(turnout), turnout) for turnout in site.turnouts if site.train_order)
    return [(p, t) for p, t in named if p and operation(p) == "power" and sites(design).on_running_line(t)]


@rule("motor-points", each=every_site)
def motor_points(design: Design, site: Site) -> Iterator[Finding]:
    """Motorised points have a local control box and, where Main Line Indicators are used, a point indicator on each
    trailing leg."""
    for points, turnout in motorised(design, site):
        # Points whose operation is blank are only assumed to be motorised.
        severity: Severity = "error" if points.operation else "warning"
        clause = "ESD-08-01 " + ("§4.7" if site.atms else "§11.4" if site.light_indicators else "§5.4")
        yield beside(design, points, "local-control", "near_points", severity=severity, clause=clause)
        for leg in () if site.light_indicators else (turnout.through, turnout.branch):
            yield along(
                design, leg, TRAP_REACH, "point-indicator", points, side(design, leg, turnout), severity=severity
            )[0]


@rule("track-locking", each=every_points_end)
def track_locking(design: Design, points: Item) -> Iterator[Finding]:
    """Power operated points lie in a detection section that reaches at least to their clearance points."""
    crossover_legs = {end.branch for crossover in design.network.crossovers for end in crossover.ends}
    turnout = design.turnout_of[points.id]
    if operation(points) not in POWERED or points.out_of_service:
        return
    if design.named_section(turnout.through) is None:
        yield not_checked(f"No section item names the track over {points.id}, so it may have no detection.", points)
        return
    for leg in (turnout.through, turnout.branch):
        point, joint = design.clearance_on(turnout, leg), first_joint(design, leg)
        if leg in crossover_legs or joint is None:
            continue
        if point is None or not point[0].settled:
            yield not_checked(f"{points.id} has no settled clearance point on {leg.track}.", points, subject=leg.track)
            continue
        if round(joint.distance - point[1], 3) < 0 and not joint.item.foul:
            continue  # It is an error under joint-offset.
        # A joint declared foul ends the section short.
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


def first_joint(design: Design, leg: Course) -> Sighting | None:
    parts = design.network.line(leg, LOCATION_REACH, leaving=True)
    seen = (each for part in parts for each in design.on(part, *DETECTION_LIMITS))
    return next((each for each in seen if each.distance > 0.002), None)


@rule("track-locking-extent", each=every_site)
def track_locking_extent(design: Design, site: Site) -> Iterator[Finding]:
    """At a train order location, the section that locks motorised points goes no further than the clearance point
    needs."""
    limit = Limit(design.limits["joint_offset"].value + design.limits["locking_allowance"].value, "")
    for points, turnout in motorised(design, site):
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


@rule("light-indicators", each=every_site)
def light_indicators(design: Design, site: Site) -> Iterator[Finding]:
    """Under ATMS or ICAPS, each end of a crossing loop has one Light Indicator."""
    location = site.location
    for end in site.ends if site.light_indicators and location.kind == "loop" else ():
        if end.facing:
            where = side(design, end.course, end.turnout)
            finding, first = along(
                design, end.course, LOCATION_REACH, "light-indicator", location.row, where, own=location
            )
            yield finding
            for seen in design.every(end.course, LOCATION_REACH, "light-indicator") if first else ():
                if first and seen.backing and design.belongs(seen.item, location) and seen.item != first.item:
                    yield about(
                        "error",
                        f"{seen.item.id} is a second Light Indicator {where}.",
                        seen.item,
                        cure="Make it a repeater.",
                    )


@rule("light-indicator-distance", each=every("light-indicator"))
def light_indicator_distance(design: Design, indicator: Item) -> Iterator[Finding]:
    """A Light Indicator stands at its facing points, or within the limit before them."""
    yield before_facing_points(design, indicator, design.limits["light_indicator_to_points"])


@rule("light-indicator-sighting", each=every("light-indicator"))
def light_indicator_sighting(design: Design, indicator: Item) -> Iterator[Finding]:
    """A Light Indicator can be seen from the sighting distance, or has a repeater."""
    behind = (
        design.every(indicator.course.turned(), LOCATION_REACH, "light-indicator-repeater") if indicator.course else []
    )
    if repeaters := [
        seen.item for seen in behind if seen.backing and design.location_id(seen.item) == design.location_id(indicator)
    ]:
        yield about("pass", f"{indicator.id} has a repeater, {repeaters[0].id}.", indicator)
    else:
        yield figure(indicator, Item.sighting_distance, design.limits["light_indicator_sighting"], severity="warning")


@rule("icaps-strike-in", each=every_site)
def icaps_strike_in(design: Design, site: Site) -> Iterator[Finding]:
    """Under ICAPS, each approach has a strike-in of the right length that ends the set distance before the points."""
    for end in site.ends if site.location.row.icaps else ():
        if not end.facing:
            continue
        name, where = design.turnout_ids[end.turnout], side(design, end.course, end.turnout)
        finding, seen = along(design, end.course, SIGN_REACH, "strike-in", site.location.row, where, own=site.location)
        if seen is None:
            yield finding
            continue
        words = f"before facing points {name}"
        yield spacing(
            design,
            seen.item,
            seen.distance,
            design.limits["strike_in_distance"],
            datum=end.turnout.toe,
            datum_id=name,
            relation=words,
            away=seen.direction,
        )
        too_long = (seen.item.length or 0) > design.limits["strike_in_longest"].value
        yield figure(
            seen.item, Item.length, design.limits["strike_in_longest" if too_long else "strike_in_shortest"], too_long
        )


@rule("junction-approach", each=every_site)
def junction_approach(design: Design, site: Site) -> Iterator[Finding]:
    """Where a section calls junction points, both lines have one, and neither reaches past its Yard Limit sign."""
    rows = [row for row in site.location.all("section") if row.calls_points]
    calling = [section for row in rows if (section := design.named_section(row.position))]
    for end in site.ends if calling else ():
        if end.facing:
            continue
        row, where = site.location.row, side(design, end.course, end.turnout)
        covered = [
            (part.to(piece.end if part.start.direction > 0 else piece.start), section)
            for part in design.network.line(end.course, SIGN_REACH, leaving=True)
            for section in calling
            for piece in section.pieces
            if part.holds(Position(piece.track, piece.start)) or part.holds(Position(piece.track, piece.end))
        ]
        _, yard_limit = along(design, end.course, SIGN_REACH, "yard-limit", row, where, own=site.location)
        if not covered:
            yield about(
                "error",
                f"There is no approach section {where}.",
                row,
                subject=end.course.track,
                cure="Both lines need one.",
            )
        elif yard_limit is None:
            yield not_checked(f"There is no Yard Limit sign {where} to measure to.", row, subject=end.course.track)
        else:
            far, section = max(covered, key=lambda entry: entry[0])
            yield spacing(
                design,
                yard_limit.item,
                yard_limit.distance - far,
                Limit(0.0, ""),
                datum=design.network.advanced(end.course, far).position,
                datum_id=section.name,
                relation=f"beyond the end of approach section {section.name}",
                if_negative=f"inside approach section {section.name}",
                away=yard_limit.direction,
            )
