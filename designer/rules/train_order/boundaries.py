"""Where train order working ends: at signals, at a terminus, or at another controller's territory."""

from msgspec.structs import replace

from designer.model.catalogue import TypeName
from designer.model.columns import Role
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.advance_warnings import only_warns, warns_of
from designer.railway.braking_locations import braking_locations
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.ownership import LOCATION_REACH
from designer.railway.sites import Site, sites
from designer.rules.checking.finding import Exempt, Finding, Shift, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import (
    every,
)
from designer.rules.checking.verdicts import (
    SIGN_REACH,
    about,
    along,
    beside,
    fact,
    first_blank,
    graded,
    no_direction,
    not_checked,
    or_exempt,
    same_way,
    spacing,
    verdict,
)
from designer.rules.train_order.braking_needs import braking_need
from designer.rules.train_order.kinds import junction_turnouts
from designer.rules.train_order.unwarned import without_landmark

_AT_ITS_BACK: dict[TypeName, tuple[TypeName, str]] = {
    "begin-tow": ("end-tow", ""),
    "end-tow": ("begin-tow", ""),
    "begin-atms": ("end-atms", "ESD-08-01 §2.14"),
    "end-atms": ("begin-atms", "ESD-08-01 §2.12"),
}


def _role(seen: Sighting, role: Role) -> bool:
    return seen.item.type == "signal" and seen.item.role == role


@rule("boundary-signs", each=every("begin-tow", "end-tow", "begin-atms", "end-atms"))
def boundary_signs(design: Design, sign: Item) -> Verdicts:
    """Where a system of working ends there is an End sign, with its name plate and a Begin sign at its back. It stands
    at a home signal or Stop sign with warning before it, and a starting signal has its Do Not Pass sign."""
    fellow, clause = _AT_ITS_BACK[sign.type]
    yield beside(design, sign, fellow, "adjacent", facing=False, clause=clause)
    if sign.type in ("end-tow", "end-atms"):
        clause = "ESD-08-01 " + ("§2.13" if sign.type == "end-tow" else "§2.14")
        yield beside(design, sign, "location-name", "same_post", facing=True, clause=clause)
    adjacent = design.limits["adjacent"].value
    if sign.type != "end-tow" or sign.course is None or design.around(sign.position, adjacent, "begin-atms"):
        return
    if design.around(sign.position, adjacent, "stop-sign"):
        yield beside(design, sign, "stop-sign", "same_post", facing=True, clause="ESD-08-01 §9.2")
    else:
        yield beside(design, sign, "signal", "adjacent", facing=True)
        yield from _is_a_home(design, sign)
        yield from _warning_before(design, sign, sign.course)
        yield from _authority_signs(design, sign, sign.course)


def _is_a_home(design: Design, end_sign: Item) -> Verdicts:
    near = design.around(end_sign.position, design.limits["adjacent"].value, "signal")
    signals = [seen.item for seen in near if same_way(design, end_sign, seen.item)]
    if signals and all(signal.role != "home" for signal in signals):
        if role := signals[0].role:
            statement = f"The signal at {end_sign.id} is {signals[0].id}, whose role is {role}, and not home."
            yield about(
                "error", statement, signals[0], end_sign, cure="Provide a home signal.", subject="home", asks=Item.role
            )
        else:
            reason = f"{signals[0].id}, at {end_sign.id}, has no {Item.role.title}. It must be a home signal."
            yield not_checked(reason, signals[0], end_sign, subject="home", asks=Item.role)


def _yard_before(design: Design, inward: Course) -> Item | None:
    """The Yard Limit sign by which trains come to a place, if it lies inside those yard limits."""
    adjacent = design.limits["adjacent"].value
    first = design.first(inward.turned(), LOCATION_REACH, "yard-limit", where=lambda seen: seen.distance > adjacent)
    on_its_post = [
        each.item
        for seen in first
        for each in design.every(inward.turned(), seen.distance + design.limits["same_post"].value, "yard-limit")
        if each.backing and each.distance >= seen.distance
    ]
    return on_its_post[0] if on_its_post else None


def _warning_before(design: Design, end_sign: Item, inward: Course) -> Verdicts:
    """Arriving trains come through a location's yard, or pass a landmark or distant signal. Either way, any landmark or
    distant signal is at braking distance."""
    near = design.around(end_sign.position, design.limits["adjacent"].value, "signal")
    homes = [seen for seen in near if same_way(design, end_sign, seen.item)]
    # From the home signal, as `boundary-distance` measures, so that one rule or the other always applies.
    yard = _yard_before(design, homes[0].item.course or inward if homes else inward)
    stop = homes[0].item if homes else end_sign
    warnings = _warnings(design, stop, inward, in_yard=yard is not None)
    bad = f"Trains reach {end_sign.id} with no landmark, distant signal or train order location before it."
    yield verdict(bool(yard or warnings), f"Trains are warned of {end_sign.id}.", bad, end_sign, subject="warning")
    yield from without_landmark(design, end_sign)
    for seen in warnings:
        distance = design.network.distance(stop.position, seen.item.position, 2 * LOCATION_REACH) or seen.distance
        yield _at_braking_distance(design, seen._replace(distance=distance), stop)


def _warnings(design: Design, stop: Item, inward: Course, in_yard: bool) -> list[Sighting]:
    """The nearest on each path. In a yard, one may be for an indicator instead."""

    def warns(seen: Sighting) -> bool:
        return only_warns(seen.item) and seen.backing and (not in_yard or stop.id in warns_of(design, seen.item))

    return design.first(inward.turned(), LOCATION_REACH, "landmark", "signal", where=warns)


def _at_braking_distance(design: Design, warning: Sighting, stop: Item) -> Finding:
    location = sites(design).of(stop).location
    need = braking_need(design, stop.course, *braking_locations(design, stop, warning.item))
    if need.doubt and not (need.least and round(warning.distance, 3) < need.least):
        reason = f"{warning.item.id} cannot be judged: {need.doubt}."
        return graded(
            not_checked(reason, warning.item, stop, asks=fact(location.row, Item.braking_distance)), warning.distance
        )
    return spacing(
        design,
        warning.item,
        warning.distance,
        Limit(need.least, ""),
        datum=stop.position,
        datum_id=stop.id,
        relation=f"before {stop.kind.title} {stop.id}{need.whose}",
        away=warning.direction,
    )


def _authority_signs(design: Design, end_sign: Item, inward: Course) -> Verdicts:
    """The last thing that holds a departing train has a Do Not Pass sign, unless it stands at the Begin sign."""
    adjacent = design.limits["adjacent"].value
    has_begin_sign = bool(design.around(end_sign.position, adjacent, "begin-tow"))
    starters = design.first(inward, LOCATION_REACH, "signal", where=lambda s: s.backing and _role(s, "starting"))
    signals = design.first(inward, LOCATION_REACH, "signal", where=lambda seen: seen.backing)
    for signal in (seen.item for seen in signals if starters and not seen.item.role):
        reason = f"{signal.id} leads out past {end_sign.id} and has no {Item.role.title}. It may be a starting signal."
        yield not_checked(reason, signal, end_sign, subject="starting", asks=Item.role)
    if not starters:
        reason = f"No signal with the role 'starting' leads out past {end_sign.id}."
        yield not_checked(
            reason, end_sign, subject="starting", asks=first_blank(*((seen.item, Item.role) for seen in signals))
        )
    for starter in starters:
        limits = [seen for seen in design.every(inward, starter.distance + 0.001, "shunting-limit") if seen.backing]
        last, clause = (limits[0], "ESD-08-01 §8.5") if limits else (starter, "")
        if last.distance > adjacent or not has_begin_sign:
            yield beside(design, last.item, "authority-sign", "adjacent", facing=True, clause=clause)


@rule("boundary-signs", each=every("authority-sign"))
def authority_sign_leads_out(design: Design, sign: Item) -> Verdicts:
    """A Do Not Pass sign is for trains that are about to enter the territory, so a Begin sign follows it."""
    if sign.course is None:
        yield Exempt("It has no direction, which is reported.")
        return
    adjacent = design.limits["adjacent"].value

    def begins(place: Item) -> bool:
        near = design.around(place.position, adjacent, "begin-tow", "begin-atms")
        return any(same_way(design, place, seen.item) is not False for seen in near)

    ahead = design.first(sign.course, LOCATION_REACH, *_AT_ITS_BACK, where=lambda seen: not seen.backing)
    if begins(sign) or any(begins(seen.item) for seen in ahead):
        yield Exempt("A Begin sign follows it, and is checked itself.")
    else:
        statement = f"Trains that pass {sign.id} come to no Begin sign within {metres(LOCATION_REACH)}."
        cure = "Add the boundary's Begin, End and name signs, or turn or remove this one."
        yield about("error", statement, sign, cure=cure, subject="begin")


@rule("boundary-distance", each=every("end-tow"))
def boundary_distance(design: Design, sign: Item) -> Verdicts:
    """A train order location outside a home signal has its Yard Limit sign the set distance out. A starting signal or
    Shunting Limit sign set back from the boundary leaves an overlap."""
    adjacent = design.limits["adjacent"].value
    homes = [s.item for s in design.around(sign.position, adjacent, "signal") if same_way(design, sign, s.item)]
    if not homes or homes[0].course is None:
        return iter([Exempt("It stands at no home signal.")])
    return or_exempt(
        _about_the_home(design, homes[0], homes[0].course),
        "No location adjoins it, and no starting signal is set back.",
    )


def _about_the_home(design: Design, home: Item, course: Course) -> Verdicts:
    adjacent = design.limits["adjacent"].value
    for seen in design.first(
        course.turned(), SIGN_REACH, "yard-limit", where=lambda s: s.backing and s.distance > adjacent
    ):
        if design.location_of(seen.item).kind == "boundary" or seen.item == _yard_before(design, course):
            words = f"before home signal {home.id}"
            yield spacing(
                design,
                seen.item,
                seen.distance,
                design.limits["home_to_yard_limit"],
                datum=home.position,
                datum_id=home.id,
                relation=words,
                away=seen.direction,
            )
            yield beside(design, home, "yard-limit", "adjacent", facing=False)
            for inner in design.around(home.position, adjacent, "yard-limit"):
                if same_way(design, home, inner.item) is False:
                    yield beside(design, inner.item, "location-name", "same_post", facing=True, severity="info")
    for seen in design.first(
        course,
        LOCATION_REACH,
        "shunting-limit",
        "signal",
        where=lambda s: s.backing and (s.item.type != "signal" or _role(s, "starting")),
    ):
        if seen.distance > adjacent:
            words = f"inside home signal {home.id}"
            yield spacing(
                design,
                seen.item,
                seen.distance,
                design.limits["boundary_overlap"],
                datum=home.position,
                datum_id=home.id,
                relation=words,
                away=seen.direction,
                severity="warning",
            )


@rule("terminus-landmark", each=every("stop-sign"))
def terminus_landmark(design: Design, stop: Item) -> Verdicts:
    """A Stop sign that ends train order working has a landmark at braking distance, unless it is inside a
    location."""
    if not design.around(stop.position, design.limits["adjacent"].value, "end-tow"):
        yield Exempt("No End Train Order Working sign is at it.")
    elif stop.course is None:
        yield no_direction(stop)
    else:
        if yard := _yard_before(design, stop.course):
            name = design.location_of(yard).name
            yield about("pass", f"Trains reach {stop.id} through the yard limits of {name}.", stop)
        else:
            finding, seen = along(design, stop.course.turned(), LOCATION_REACH, "landmark", stop, f"before {stop.id}")
            yield from () if seen else [finding]
        yield from without_landmark(design, stop)
        for warning in _warnings(design, stop, stop.course, in_yard=yard is not None):
            yield _at_braking_distance(design, warning, stop)


@rule("control-boundary", each=every("begin-control", "end-control"))
def control_boundary(design: Design, sign: Item) -> Verdicts:
    """Begin and End Control signs stand together for each direction with a name plate, a train length from the
    junction's Yard Limit sign, and the junction points have an advisory sign."""
    other: TypeName = "end-control" if sign.type == "begin-control" else "begin-control"
    on_its_post: list[tuple[TypeName, bool]] = [(other, True), ("location-name", True), (sign.type, False)]
    for wanted, facing in on_its_post:
        yield beside(design, sign, wanted, "same_post", facing=facing, clause="ESD-08-01 §2.15")
    if sign.type == "begin-control" and sign.course:
        for yard_limit in design.first(sign.course, SIGN_REACH, "yard-limit"):
            site = sites(design).of(yard_limit.item)
            if site.location.kind == "junction" or junction_turnouts(design, site):
                yield _train_length_outside(design, sign, yard_limit, site)
                yield from _advisory_signs(design, sign, site)


def _train_length_outside(design: Design, sign: Item, yard_limit: Sighting, site: Site) -> Finding:
    assert sign.course
    rows = (site.location.row, design.location_of(sign).row)
    length = max((row.train_length for row in rows if row.train_length), default=None)
    if length is None:
        reason = f"{sign.id} cannot be judged: {site.location.name} has no {Item.train_length.title}."
        return graded(
            not_checked(reason, sign, yard_limit.item, asks=fact(site.location.row, Item.train_length)),
            yard_limit.distance * (1 if yard_limit.facing else -1),
        )
    # A train that meets the Yard Limit sign from behind is already inside the yard.
    outside = 1 if yard_limit.facing else -1
    name = f"Yard Limit sign {yard_limit.item.id}"
    finding = spacing(
        design,
        sign,
        outside * yard_limit.distance,
        Limit(length, ""),
        datum=yard_limit.item.position,
        datum_id=yard_limit.item.id,
        relation=f"outside {name}",
        if_negative=f"inside {name}",
        away=-outside * sign.course.direction,
    )
    # The other signs on its post must go with it, so the move is only a guide.
    return replace(finding, cure=finding.cure._replace(to=None)) if isinstance(finding.cure, Shift) else finding


def _advisory_signs(design: Design, sign: Item, site: Site) -> Verdicts:
    """At the points that lead out to the boundary."""
    for end in site.ends:
        points = design.points_of.get(end.turnout)
        if points and design.network.reach(end.course, sign.position, SIGN_REACH):
            yield beside(design, points, "advisory-sign", "near_points")
