"""The signs that bound a train order location."""

from msgspec.structs import replace

from designer.model.catalogue import TypeName
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.location import Location
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.braking_locations import braking_locations
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.sites import has_loop
from designer.rules.checking.finding import Exempt, Finding, Severity, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import (
    every_location,
)
from designer.rules.checking.verdicts import (
    SIGN_REACH,
    about,
    fact,
    first_blank,
    graded,
    no_direction,
    not_checked,
    same_way,
    spacing,
)
from designer.rules.train_order.braking_needs import Need, at_home_signal, braking_need
from designer.rules.train_order.unwarned import unwarned, without_location_ahead


def partners(design: Design, outward: Course, location: Location, wanted: TypeName) -> list[Sighting]:
    """The location's first sign of a type on each path outward, that arriving trains read.

    Failing that, the one that lies on the wrong side, with a negative distance.
    """
    ahead = design.first(outward, SIGN_REACH, wanted, where=lambda s: s.backing and design.belongs(s.item, location))
    if ahead:
        return ahead
    behind = design.first(
        outward.turned(), SIGN_REACH, wanted, where=lambda s: s.facing and design.belongs(s.item, location)
    )
    return [Sighting(item, -distance, -direction) for item, distance, direction in behind[:1]]


def _entered_past(design: Design, course: Course, location: Location) -> Sighting | None:
    """The Yard Limit sign by which a train on this course has yet to enter the location, and then leave by another."""

    def own(way: Course) -> list[Sighting]:
        met = (seen for leg in design.laid.lines.line(way, SIGN_REACH) for seen in design.on(leg, "yard-limit"))
        return [seen for seen in met if design.belongs(seen.item, location)]

    ahead = own(course)
    return ahead[0] if ahead and ahead[0].facing and ahead[-1].backing and not own(course.turned()) else None


def back_to_back(design: Design, yard_limit: Item) -> Item | None:
    """The next location's Yard Limit sign, if it shares this one's post."""
    near = design.around(yard_limit.position, design.limits["same_post"].value, "yard-limit")
    others = (seen.item for seen in near if design.location_id(seen.item) != design.location_id(yard_limit))
    return next((other for other in others if same_way(design, yard_limit, other) is False), None)


def from_sign(
    design: Design, seen: Sighting, limit: Limit, datum: Item, severity: Severity = "error", why: str = ""
) -> Finding:
    name = f"{datum.kind.title} {datum.id}"
    return spacing(
        design,
        seen.item,
        seen.distance,
        limit,
        datum=datum.position,
        datum_id=datum.id,
        relation=f"beyond {name}{why}",
        if_negative=f"on the wrong side of {name}",
        away=seen.direction,
        severity=severity,
    )


@rule("yard-limit-overlap", each=every_location)
def yard_limit_overlap(design: Design, location: Location) -> Verdicts:
    """A Yard Limit sign stands an overlap beyond the Shunt Limit sign, or beyond its fellow at a plain block
    location."""
    judged = set()
    # §4 sets no overlap of its own for ATMS, so there a shortfall is only a warning.
    severity: Severity = "warning" if location.system == "ATMS" else "error"
    shunt_limits = location.all("shunt-limit")
    if not location.all("shunt-limit", "yard-limit"):
        yield Exempt("It has no Shunt Limit or Yard Limit sign.")
    for sign in shunt_limits:
        if sign.course is None:
            yield no_direction(sign)
        elif entry := _entered_past(design, sign.course, location):
            statement = f"{sign.id} is outside the yard limits of {location.name}, before {entry.item.id}."
            finding = about("error", statement, sign, entry.item, cure="Move it inside and turn it, or remove it.")
            yield graded(finding, -entry.distance)
        elif yard_limits := partners(design, sign.course, location, "yard-limit"):
            for seen in yard_limits:
                judged.add(seen.item.id)
                # §3.6 allows a short overlap at back-to-back signs, if no order is issued during a shunt.
                excused = location.row.short_overlap and seen.distance > 0 and back_to_back(design, seen.item)
                yield from_sign(design, seen, design.limits["shunt_overlap"], sign, "warning" if excused else severity)
        else:
            yield not_checked(f"{sign.id} has no Yard Limit sign of {location.name} facing arriving trains.", sign)

    plain_block = location.kind == "block" and not shunt_limits
    for sign in location.all("yard-limit"):
        if sign.id in judged:
            continue
        if location.system == "ATMS" and not plain_block:
            yield Exempt("Under ATMS, Shunt Limit signs are optional.")
        elif at_home_signal(design, location, sign):
            yield Exempt(f"{sign.id} stands at the home signal.")
        elif sign.course is None:
            yield no_direction(sign)
        elif plain_block and (fellows := partners(design, sign.course, location, "yard-limit")):
            judged.update(fellow.item.id for fellow in fellows)
            yield from (from_sign(design, fellow, design.limits["block_overlap"], sign) for fellow in fellows)
        else:
            missing = "Yard Limit sign facing the other way" if plain_block else "Shunt Limit sign"
            yield not_checked(f"{sign.id} has no {missing} of {location.name} to measure to.", sign)


def location_ahead_limit(design: Design, location: Location, need: Need | None = None) -> Limit:
    """The least that the location's kind and system allow, or the braking distance if that is greater.

    Without the `need` of one Yard Limit sign, that is the distance typed for the location.
    """
    limit = design.limits["location_ahead"]
    if location.system == "ATMS":
        limit = design.limits["location_ahead_atms"]
    elif has_loop(design, location) and not location.row.location_ahead_reason:
        limit = design.limits["location_ahead_loop"]
    return replace(limit, value=max(limit.value, (need or braking_need(design, None, location)).least))


@rule("location-ahead-distance", each=every_location)
def location_ahead_distance(design: Design, location: Location) -> Verdicts:
    """A Location Ahead sign stands the fixed distance or the braking distance, whichever is greater, before the Yard
    Limit sign."""
    judged = set()
    if not location.all("yard-limit", "location-ahead"):
        yield Exempt("It has no Yard Limit or Location Ahead sign.")
    for yard_limit in location.all("yard-limit"):
        if yard_limit.course is None:
            yield no_direction(yard_limit)
            continue
        if at_home_signal(design, location, yard_limit):
            yield Exempt(f"{yard_limit.id} stands at the home signal.")
            continue
        signs = partners(design, yard_limit.course.turned(), location, "location-ahead")
        if not signs:
            reason = f"{yard_limit.id} has no Location Ahead sign of {location.name} facing the same way."
            yield not_checked(reason, yard_limit)
        need = braking_need(design, yard_limit.course, location, *braking_locations(design, yard_limit))
        limit = location_ahead_limit(design, location, need)
        for seen in signs:
            judged.add(seen.item.id)
            yield from_sign(design, seen, limit, yard_limit, why=need.whose if need.least == limit.value else "")
            yield from _may_need_more(design, location, seen, yard_limit, limit.value, need)
        for bypass in without_location_ahead(design, location, yard_limit):
            yield unwarned(design, yard_limit, bypass, f"Location Ahead sign of {location.name}", limit.value)

    for sign in location.all("location-ahead"):
        if sign.course is None:
            yield no_direction(sign)
        elif sign.id not in judged:
            yield not_checked(f"{sign.id} leads to no Yard Limit sign of {location.name} facing the same way.", sign)


def _may_need_more(
    design: Design, location: Location, seen: Sighting, yard_limit: Item, least: float, need: Need
) -> Verdicts:
    """A Location Ahead sign that meets what is known may still fail on a fact that the location leaves blank."""
    sign = seen.item
    strictest = max(design.limits[name].value for name in ("location_ahead_atms", "location_ahead_loop"))
    blanks = [word for word, value in (("kind", location.kind), ("system", location.system)) if not value]
    depends_on_them = location.system != "ATMS" and least <= round(seen.distance, 3) < strictest
    if blanks and depends_on_them:
        reason = f"{sign.id} may need {strictest:.0f} m: {location.name} has no {' or '.join(blanks)}."
        blank = first_blank((location.row, Item.location_kind), (location.row, Item.system))
        yield graded(not_checked(reason, sign, yard_limit, subject="kind", asks=blank), seen.distance)
    usual, reason = design.limits["location_ahead_loop"].value, location.row.location_ahead_reason
    if reason and least <= round(seen.distance, 3) < usual and has_loop(design, location):
        statement = f"{sign.id} is nearer than a crossing loop's usual {metres(usual)}, for this reason: {reason}"
        yield about("info", statement, sign, yard_limit, subject="reason")
    if need.doubt:
        reason = f"{sign.id} is checked against the fixed minimum {'and part of the braking ' * bool(need.least)}only"
        yield graded(
            not_checked(
                f"{reason}: {need.doubt}.",
                sign,
                yard_limit,
                subject="braking",
                asks=fact(location.row, Item.braking_distance),
            ),
            seen.distance,
        )
