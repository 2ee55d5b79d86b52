"""Motorised points at train order, ATMS and ICAPS locations."""

from designer.geometry.network import Turnout
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.track import Position
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import in_running_line
from designer.railway.ownership import LOCATION_REACH
from designer.railway.point_sets import TRAP_REACH
from designer.railway.sites import Site, has_loop, loop_turnouts, operation, sites
from designer.rules.checking.finding import Exempt, Severity, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_site
from designer.rules.checking.verdicts import SIGN_REACH, about, along, beside, figure, not_checked, side, spacing
from designer.rules.signals.indicators import before_facing_points


def motorised(design: Design, site: Site) -> list[tuple[Item, Turnout]]:
    """The site's power operated points in a running line."""
    named = ((design.points_of.get(turnout), turnout) for turnout in site.turnouts if site.train_order)
    return [(p, t) for p, t in named if p and operation(p) == "power" and in_running_line(design, t)]


@rule("motor-points", each=every_site)
def motor_points(design: Design, site: Site) -> Verdicts:
    """Motorised points have a local control box and, where Main Line Indicators are used, a point indicator on each
    trailing leg."""
    yield from _loop_is_motorised(design, site)
    if not (motors := motorised(design, site)):
        yield Exempt("It is not a train order location with motorised points.")
    for points, turnout in motors:
        # Points whose operation is blank are only assumed to be motorised.
        severity: Severity = "error" if points.operation else "warning"
        clause = "ESD-08-01 " + ("§4.7" if site.atms else "§11.4" if site.light_indicators else "§5.4")
        yield beside(design, points, "local-control", "near_points", severity=severity, clause=clause)
        for leg in () if site.light_indicators else (turnout.through, turnout.branch):
            yield along(
                design, leg, TRAP_REACH, "point-indicator", points, side(design, leg, turnout), severity=severity
            )[0]


def _loop_is_motorised(design: Design, site: Site) -> Verdicts:
    """Under ATMS and ICAPS, each end of a loop is worked remotely and from push buttons."""
    for turnout in loop_turnouts(design, site) if site.light_indicators else ():
        if (points := design.points_of.get(turnout)) and operation(points) != "power" and not points.out_of_service:
            system, clause = ("ATMS", "§4.6, §4.7") if site.atms else ("ICAPS", "§11.1, §11.4")
            statement = f"{points.id} is given {operation(points)} working, but an {system} loop has motorised points."
            yield about(
                "error", statement, points, clause=f"ESD-08-01 {clause}", subject="working", asks=Item.operation
            )


@rule("light-indicators", each=every_site)
def light_indicators(design: Design, site: Site) -> Verdicts:
    """Under ATMS or ICAPS, each end with facing points has one Light Indicator, unless they are a siding's and are
    worked by hand."""
    location, powered = site.location, {turnout for _, turnout in motorised(design, site)}
    always = location.kind in ("loop", "junction") or has_loop(design, location)
    ends = [end for end in site.ends if site.light_indicators and end.facing and (always or end.turnout in powered)]
    if not ends:
        yield Exempt("It has no end that takes a Light Indicator.")
    for end in ends:
        where = side(design, end.course, end.turnout)
        finding, first = along(design, end.course, LOCATION_REACH, "light-indicator", location.row, where, own=location)
        yield finding
        for seen in design.every(end.course, LOCATION_REACH, "light-indicator", leaving=True):
            if first and seen.backing and design.belongs(seen.item, location) and seen.item != first.item:
                statement = f"{seen.item.id} is a second Light Indicator {where}."
                yield about("error", statement, seen.item, cure="Make it a repeater.")


@rule("light-indicator-distance", each=every("light-indicator"))
def light_indicator_distance(design: Design, indicator: Item) -> Verdicts:
    """A Light Indicator stands at its facing points, or within the limit before them."""
    yield before_facing_points(design, indicator, design.limits["light_indicator_to_points"])


@rule("light-indicator-sighting", each=every("light-indicator"))
def light_indicator_sighting(design: Design, indicator: Item) -> Verdicts:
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
def icaps_strike_in(design: Design, site: Site) -> Verdicts:
    """Under ICAPS, each approach has a strike-in of the right length that ends the set distance before the points."""
    ends = [end for end in site.ends if end.facing and site.location.row.icaps]
    if not ends:
        yield Exempt("It has no ICAPS, or no end with facing points.")
    for end in ends:
        name, where = design.turnout_ids[end.turnout], side(design, end.course, end.turnout)
        finding, seen = along(design, end.course, SIGN_REACH, "strike-in", site.location.row, where, own=site.location)
        if seen is None:
            yield finding
            continue
        ahead = design.laid.lines.line(end.course, SIGN_REACH, leaving=True)
        for each in (each for leg in ahead for each in design.on(leg, "strike-in")):
            if each.backing and design.belongs(each.item, site.location):
                yield from _strike_in(design, each, end.turnout, name)


@rule("icaps-strike-in", each=every("strike-in"))
def strike_in_leads_to_points(design: Design, strike_in: Item) -> Verdicts:
    site = sites(design).of(strike_in)
    outside = (leg for end in site.ends for leg in design.laid.lines.line(end.course, SIGN_REACH, leaving=True))
    if strike_in.course is None:
        yield Exempt("It has no direction, which is reported.")
    elif not site.location.row.icaps:
        statement = f"{strike_in.id} is an ICAPS strike-in, but its location does not have ICAPS."
        yield about("warning", statement, strike_in, cure="Remove it, or correct the location.", subject="surplus")
    elif any(seen.item == strike_in and seen.backing for leg in outside for seen in design.on(leg, "strike-in")):
        yield Exempt("It is on an approach, and is judged with its location.")
    else:
        statement = f"{strike_in.id} is not met by trains that approach {site.location.name}."
        yield about("warning", statement, strike_in, cure="Move it, turn it round or remove it.", subject="surplus")


def _strike_in(design: Design, seen: Sighting, turnout: Turnout, name: str) -> Verdicts:
    too_far = round(seen.distance, 3) > design.limits["strike_in_furthest"].value
    yield spacing(
        design,
        seen.item,
        seen.distance,
        design.limits["strike_in_furthest" if too_far else "strike_in_distance"],
        datum=turnout.toe,
        datum_id=name,
        relation=f"before facing points {name}",
        away=seen.direction,
        at_most=too_far,
        severity="warning" if too_far else "error",
    )
    too_long = (seen.item.length or 0) > design.limits["strike_in_longest"].value
    limit = design.limits["strike_in_longest" if too_long else "strike_in_shortest"]
    yield figure(seen.item, Item.length, limit, too_long)


@rule("junction-approach", each=every_site)
def junction_approach(design: Design, site: Site) -> Verdicts:
    """Where a section calls junction points, both lines have one, and neither reaches past its Yard Limit sign."""
    rows = [row for row in site.location.all("section") if row.calls_points]
    named = [section for row in rows if (section := design.named_section(row.position))]
    over_points = [design.named_section(turnout.through) for turnout in site.turnouts] if named else []
    calling = [section for section in named if section not in over_points]
    ends = [end for end in site.ends if named and not end.facing]
    if not ends:
        yield Exempt("No section calls its points for a trailing move.")
    for end in ends:
        row, where = site.location.row, side(design, end.course, end.turnout)
        covered = [
            (part.to(piece.end if part.start.direction > 0 else piece.start), section)
            for part in design.laid.lines.line(end.course, SIGN_REACH, leaving=True)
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
