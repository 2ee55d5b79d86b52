"""Main Line Indicators and their repeaters."""

from functools import partial

from msgspec.structs import replace

from designer.geometry.network import Turnout
from designer.model.catalogue import TypeName
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.lines import in_running_line
from designer.railway.ownership import LOCATION_REACH
from designer.railway.readers import CROSSING_REACH, crossing_ahead, indicator_letter, serves_points
from designer.railway.sites import Site, operation, sites
from designer.rules.checking.finding import Exempt, Fact, Finding, Severity, Spacing, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import (
    every,
    every_site,
)
from designer.rules.checking.verdicts import (
    SIGN_REACH,
    about,
    along,
    no_direction,
    not_checked,
    right_value,
    same_way,
    shift,
    side,
    spacing,
    verdict,
)
from designer.rules.signals.crossed_tracks import unmarked_crossing_ahead


@rule("indicator-distance", each=every("main-line-indicator"))
def indicator_distance(design: Design, indicator: Item) -> Verdicts:
    """A Main Line Indicator stands at its facing points, or within the limit before them."""
    if crossing := crossing_ahead(design, indicator):
        yield Exempt(f"It is for level crossing {crossing.item.id}, and serves no points.")
    elif road := unmarked_crossing_ahead(design, indicator):
        yield Exempt(f"It seems to be for level crossing {road.id}, which indicator-name asks about.")
    else:
        yield before_facing_points(design, indicator, design.limits["indicator_to_points"])


def _at_a_trailing_end(design: Design, indicator: Item, course: Course) -> Turnout | None:
    """The first of its location's points that its trains meet, if they meet every one of them trailing.

    Only a Main Line Indicator may stand between the turnouts (§3.7, §4.9).
    """
    site = sites(design).of(indicator)
    outside = (leg for end in site.ends for leg in design.laid.lines.line(end.course, LOCATION_REACH, leaving=True))
    if indicator.type == "light-indicator" and site.ends and not any(leg.holds(indicator.position) for leg in outside):
        return None
    own, trailed = site.turnouts, []
    for leg in design.laid.lines.line(course, LOCATION_REACH):
        if any(design.network.branching.get(port) in own for port in design.network.exits.get(leg.arrival, ())):
            return None
        trailed += [turnout] if (turnout := design.network.trailed_by(leg)) in own else []
    return trailed[0] if trailed else None


def before_facing_points(design: Design, indicator: Item, limit: Limit) -> Finding:
    course = indicator.course
    if course is None:
        return no_direction(indicator)
    ahead = design.facing_points(course, SIGN_REACH)
    in_range = ahead is not None and round(ahead[1], 3) <= limit.value
    # Points close behind it are more likely to be its own than points that are far ahead.
    if not in_range and (overrun := _past_its_points(design, indicator, course, limit)):
        return overrun
    if not in_range and (trailed := _at_a_trailing_end(design, indicator, course)):
        statement = f"{indicator.id} is at an end that has only trailing points, {design.turnout_ids[trailed]}."
        return about("pass", statement, indicator, clause=limit.clause)
    if ahead is None:
        return not_checked(
            f"{indicator.id} has no facing points ahead of it.",
            indicator,
            cure="Check its direction.",
            asks=Fact(indicator.id, "direction"),
        )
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


@rule("repeater-read-through", each=every("repeater", "main-line-indicator", "signal"))
def repeater_read_through(design: Design, light: Item) -> Verdicts:
    """No Yard Limit sign stands so near a repeater, a crossing's indicator or a distant signal that a driver could read
    through it."""
    limit = design.limits["repeater_to_yard_limit"]
    if light.type == "main-line-indicator" and serves_points(design, light):
        yield Exempt("It serves points. Only a level crossing's indicator is held to this (§6.2).")
        return
    if light.type == "signal" and light.role not in ("distant", ""):
        yield Exempt("Only a distant signal is held to this (§8.3).")
        return
    is_signal = light.type == "signal"
    signs = design.around(light.position, limit.value + 1 if is_signal else SIGN_REACH, "yard-limit")
    if not signs and light.type == "repeater":
        yield not_checked(f"{light.id} has no Yard Limit sign on its line to measure to.", light)
    elif not signs:
        yield Exempt("No Yard Limit sign is near it.")
    elif is_signal and not light.role:
        yield not_checked(
            f"{light.id} is near {signs[0].item.id}, and has no {Item.role.title}.",
            light,
            clause="ESD-08-01 §8.3",
            asks=Item.role,
        )
        return
    for seen in [seen for seen in signs if seen.distance < limit.value] or signs[:1]:
        sign = seen.item
        leg = design.network.between(sign.position, light.position, seen.distance + 1)
        yield spacing(
            design,
            light,
            seen.distance,
            replace(limit, clause="ESD-08-01 §8.3") if is_signal else limit,
            datum=sign.position,
            datum_id=sign.id,
            relation=f"from Yard Limit sign {sign.id}",
            away=leg.start.direction if leg else 1,
        )


@rule("repeater-order", each=every("repeater", "light-indicator-repeater"))
def repeater_order(design: Design, repeater: Item) -> Verdicts:
    """A repeater comes before the indicator that it repeats, and faces the same way."""
    wanted: TypeName = "main-line-indicator" if repeater.type == "repeater" else "light-indicator"
    if repeater.course is None:
        yield no_direction(repeater)
    else:
        where, own = f"ahead of repeater {repeater.id}", design.location_of(repeater)
        yield along(
            design,
            repeater.course,
            SIGN_REACH,
            wanted,
            repeater,
            where,
            leaving=True,
            own=own,
            only=lambda each: same_way(design, repeater, each) is not False,
        )[0]


@rule("indicator-provision", each=every_site)
def indicator_provision(design: Design, site: Site) -> Verdicts:
    """Where Main Line Indicators are used, or the points are motorised, each end with facing points has just one."""
    if not site.train_order or site.light_indicators:
        yield Exempt("It is not a train order location with the indicators of §3.")
        return
    location, for_points = site.location, partial(serves_points, design)
    used = any(map(for_points, location.all("main-line-indicator")))
    if not site.ends:
        yield Exempt("It has no points in a running line.")
    for end in site.ends:
        points, where = design.points_of.get(end.turnout), side(design, end.course, end.turnout)
        if end.facing and (used or (points and operation(points) == "power")):
            # Points whose operation is blank are only assumed to be motorised.
            severity: Severity = "error" if used or (points and points.operation) else "warning"
            yield along(
                design,
                end.course,
                LOCATION_REACH,
                "main-line-indicator",
                location.row,
                where,
                severity=severity,
                own=location,
                only=for_points,
            )[0]
        else:
            yield Exempt(f"None is needed {where}: its points are {'not motorised' if end.facing else 'trailing'}.")
        seen = design.every(end.course, LOCATION_REACH, "main-line-indicator", leaving=True)
        own = [s.item for s in seen if s.backing and design.belongs(s.item, location) and for_points(s.item)]
        for second in own[1:]:
            statement = f"{second.id} is a second Main Line Indicator {where}, before {own[0].id}."
            yield about("warning", statement, second, own[0], cure="Make it a repeater.", subject="second")


@rule("indicator-reach", each=every_site)
def indicator_reach(design: Design, site: Site) -> Verdicts:
    """Facing points more than the limit beyond a location's Main Line Indicator have an indicator of their own."""
    own = [each for each in site.location.all("main-line-indicator") if serves_points(design, each)]
    turnouts = [turnout for turnout in site.turnouts if own and in_running_line(design, turnout)]
    if not turnouts:
        yield Exempt("It has no Main Line Indicator for points.")
    for turnout in turnouts:
        behind = (
            seen
            for back in design.network.exits[turnout.through][:1]
            for seen in design.every(back, SIGN_REACH, "main-line-indicator")
        )
        nearest = next((seen for seen in behind if seen.backing and seen.item in own), None)
        name = design.turnout_ids[turnout]
        if nearest is None:
            yield Exempt(f"No Main Line Indicator reads over {name} in the facing direction.")
            continue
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
def indicator_name(design: Design, indicator: Item) -> Verdicts:
    """A Main Line Indicator bears the letter of the first ground frame beyond it, or X or Y at a level crossing."""
    letter, own = indicator_letter(indicator), design.location_of(indicator).all("ground-frame")
    if crossing := crossing_ahead(design, indicator):
        yield about("pass", f"{indicator.id} is lettered {letter}, for crossing {crossing.item.id}.", indicator)
    elif indicator.course is None:
        yield no_direction(indicator)
    elif road := unmarked_crossing_ahead(design, indicator):
        reason = f"{indicator.id} seems to be for {road.id}, but its own track has no level crossing there."
        yield not_checked(reason, indicator, road, cure="Add a level crossing on that track.", subject="crossing")
    elif letter in ("X", "Y") and not any(frame.letter.upper() == letter for frame in own):
        statement = (
            f"{indicator.id} is lettered {letter}, but no level crossing lies within {metres(CROSSING_REACH)} ahead."
        )
        yield about(
            "error",
            statement,
            indicator,
            cure="Add the crossing, or change the letter.",
            subject="crossing",
            asks=Item.letter,
        )
    elif not own:
        yield Exempt("Its location has no ground frame to name it after.")
    else:
        frames = [seen.item for seen in design.every(indicator.course, SIGN_REACH, "ground-frame") if seen.item in own]
        # A frame may stand a little before its points, and so behind an indicator that is at them.
        frames = [
            s.item for s in design.around(indicator.position, design.limits["adjacent"].value, "ground-frame")
        ] + frames
        wanted = frames[0].letter.upper() if frames else ""
        answer = right_value(indicator, Item.letter, wanted)
        if not wanted:
            yield Exempt("No lettered frame lies beyond it.")
        elif not letter:
            yield not_checked(
                f"{indicator.id} has no letter.",
                indicator,
                frames[0],
                cure=f"It should be {wanted}.",
                asks=Item.letter,
                answer=answer,
            )
        else:
            bad = f"{indicator.id} is lettered {letter}, but the first frame beyond it is {wanted}."
            yield verdict(
                letter == wanted,
                f"{indicator.id} is lettered {letter}.",
                bad,
                indicator,
                frames[0],
                asks=Item.letter,
                answer=answer,
            )
