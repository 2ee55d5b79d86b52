"""Main Line Indicators and their repeaters."""

import re
from collections.abc import Iterator

from msgspec.structs import replace

from designer.model.catalogue import TypeName
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.sites import LOCATION_REACH, Site, operation, sites
from designer.rules.checking.finding import Finding, Severity, Spacing
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_site
from designer.rules.checking.verdicts import (
    SIGN_REACH,
    about,
    along,
    no_direction,
    not_checked,
    shift,
    side,
    spacing,
    verdict,
)

_CROSSING_REACH = 1000.0


@rule("indicator-distance", each=every("main-line-indicator"))
def indicator_distance(design: Design, indicator: Item) -> Iterator[Finding]:
    """A Main Line Indicator stands at its facing points, or within the limit before them."""
    if not crossing_ahead(design, indicator):
        yield before_facing_points(design, indicator, design.limits["indicator_to_points"])


def indicator_letter(indicator: Item) -> str:
    """From its letter column, or from an id such as `A` or `MLI-A`."""
    in_id = re.fullmatch(r"(?:.*[\s_-])?([A-Za-z])", indicator.id)
    return (indicator.letter or (in_id[1] if in_id else "")).upper()


def crossing_ahead(design: Design, indicator: Item) -> Sighting | None:
    """The level crossing that an indicator is purely for. Such a one is lettered X or Y (§2.9)."""
    if indicator.course is None or indicator_letter(indicator) not in ("X", "Y"):
        return None
    ahead = design.first(indicator.course, _CROSSING_REACH, "level-crossing")
    return ahead[0] if ahead else None


def before_facing_points(design: Design, indicator: Item, limit: Limit) -> Finding:
    course = indicator.course
    if course is None:
        return no_direction(indicator)
    ahead = design.facing_points(course, SIGN_REACH)
    in_range = ahead is not None and round(ahead[1], 3) <= limit.value
    # Points close behind it are more likely to be its own than points that are far ahead.
    if not in_range and (overrun := _past_its_points(design, indicator, course, limit)):
        return overrun
    if ahead is None:
        return not_checked(f"{indicator.id} has no facing points ahead of it.", indicator, cure="Check its direction.")
    turnout, distance = ahead
    name = design.turnout_ids[turnout]
    return spacing(
        design,
        indicator,
        distance,
        limit,
        datum=turnout.toe,
        datum_id=name,
        relation=f"before facing points {name}",
        if_negative=f"past facing points {name}",
        away=-course.direction,
        at_most=True,
    )


def _past_its_points(design: Design, indicator: Item, course: Course, limit: Limit) -> Finding | None:
    """The error, if it stands beyond the toe of points that its trains meet facing."""
    for leg in design.network.walk(course.turned(), limit.value):
        if turnout := design.network.trailed_by(leg):
            name = design.turnout_ids[turnout]
            return Finding(
                "error",
                Spacing(indicator.id, f"past the toe of {name}, its facing points"),
                (indicator.id, name),
                indicator.position,
                turnout.toe,
                measured=-round(leg.total, 3),
                required=0.0,
                cure=shift(design, indicator, -course.direction, leg.total),
                clause=limit.clause,
            )
    return None


@rule("repeater-read-through")
def repeater_read_through(design: Design) -> Iterator[Finding]:
    """No Yard Limit sign stands so near a repeater that a driver could read through it."""
    limit = design.limits["repeater_to_yard_limit"]
    # §6.2 holds a level crossing's indicator to the same rule.
    at_crossings = [item for item in design.all("main-line-indicator") if crossing_ahead(design, item)]
    for repeater in (*design.all("repeater"), *at_crossings):
        signs = design.around(repeater.position, SIGN_REACH, "yard-limit")
        if not signs and repeater.type == "repeater":
            yield not_checked(f"{repeater.id} has no Yard Limit sign on its line to measure to.", repeater)
        for seen in [seen for seen in signs if seen.distance < limit.value] or signs[:1]:
            sign, words = seen.item, f"from Yard Limit sign {seen.item.id}"
            leg = design.network.between(sign.position, repeater.position, seen.distance + 1)
            yield spacing(
                design,
                repeater,
                seen.distance,
                limit,
                datum=sign.position,
                datum_id=sign.id,
                relation=words,
                away=leg.start.direction if leg else 1,
            )


@rule("repeater-order", each=every("repeater", "light-indicator-repeater"))
def repeater_order(design: Design, repeater: Item) -> Iterator[Finding]:
    """A repeater comes before the indicator that it repeats, and faces the same way."""
    wanted: TypeName = "main-line-indicator" if repeater.type == "repeater" else "light-indicator"
    if repeater.course is None:
        yield no_direction(repeater)
    else:
        where, own = f"ahead of repeater {repeater.id}", design.location_of(repeater)
        yield along(design, repeater.course, SIGN_REACH, wanted, repeater, where, leaving=True, own=own)[0]


@rule("indicator-provision", each=every_site)
def indicator_provision(design: Design, site: Site) -> Iterator[Finding]:
    """Where Main Line Indicators are used, or the points are motorised, each end with facing points has one."""
    location = site.location
    used = any(not crossing_ahead(design, item) for item in location.all("main-line-indicator"))
    for end in site.ends if site.train_order and not site.light_indicators else ():
        points = design.points_of.get(end.turnout)
        if end.facing and (used or (points and operation(points) == "power")):
            severity: Severity = "error" if used or (points and points.operation) else "warning"
            where = side(design, end.course, end.turnout)
            yield along(
                design,
                end.course,
                LOCATION_REACH,
                "main-line-indicator",
                location.row,
                where,
                severity=severity,
                own=location,
            )[0]


@rule("indicator-reach", each=every_site)
def indicator_reach(design: Design, site: Site) -> Iterator[Finding]:
    """Facing points more than the limit beyond a location's Main Line Indicator have an indicator of their own."""
    own = site.location.all("main-line-indicator")
    for turnout in filter(sites(design).on_running_line, site.turnouts if own else ()):
        behind = (
            seen
            for back in design.network.exits[turnout.through][:1]
            for seen in design.every(back, SIGN_REACH, "main-line-indicator")
        )
        nearest = next((seen for seen in behind if seen.backing and seen.item in own), None)
        if nearest is None:
            continue
        name = design.turnout_ids[turnout]
        finding = spacing(
            design,
            nearest.item,
            nearest.distance,
            design.limits["indicator_reach"],
            datum=turnout.toe,
            datum_id=name,
            relation=f"before facing points {name}",
            away=nearest.direction,
            at_most=True,
        )
        yield finding if finding.severity == "pass" else replace(finding, cure="Add an indicator for these points.")


@rule("indicator-name", each=every("main-line-indicator"))
def indicator_name(design: Design, indicator: Item) -> Iterator[Finding]:
    """A Main Line Indicator bears the letter of the first ground frame beyond it, or X or Y at a level crossing."""
    letter, own = indicator_letter(indicator), design.location_of(indicator).all("ground-frame")
    if crossing := crossing_ahead(design, indicator):
        yield about("pass", f"{indicator.id} is lettered {letter}, for crossing {crossing.item.id}.", indicator)
    elif indicator.course and own:
        frames = [seen.item for seen in design.every(indicator.course, SIGN_REACH, "ground-frame") if seen.item in own]
        # A frame may stand a little before its points, and so behind an indicator that is at them.
        frames = [
            s.item for s in design.around(indicator.position, design.limits["adjacent"].value, "ground-frame")
        ] + frames
        wanted = frames[0].letter.upper() if frames else ""
        if wanted and not letter:
            yield not_checked(f"{indicator.id} has no letter.", indicator, frames[0], cure=f"It should be {wanted}.")
        elif wanted:
            bad = f"{indicator.id} is lettered {letter}, but the first frame beyond it is {wanted}."
            yield verdict(letter == wanted, f"{indicator.id} is lettered {letter}.", bad, indicator, frames[0])
