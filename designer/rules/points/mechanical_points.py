"""Mechanically worked points: their indicators, and what stops a train from running through them."""

from msgspec.structs import replace

from designer.geometry.network import Turnout
from designer.model.catalogue import TYPES, TypeName, Types
from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.railway.advance_warnings import INDICATORS
from designer.railway.assumptions import listed
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import in_running_line
from designer.railway.ownership import LOCATION_REACH
from designer.railway.point_sets import LOOSE_KEYS, TRAP_REACH, TRAPS, point_sets
from designer.railway.protection import protection
from designer.railway.readers import detected_in, serves_points
from designer.railway.set_names import set_name
from designer.railway.sites import POWERED, SELF_RESTORING, operation, sites
from designer.rules.checking.finding import Exempt, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_points_end, every_turnout
from designer.rules.checking.verdicts import (
    about,
    about_turnout,
    along,
    beside,
    figure,
    graded,
    missing_points,
    not_checked,
    side,
    stated,
    too_few,
    verdict,
)

_MECHANICAL: Types = ("mechanical-point-indicator", "points-setting-indicator")


def indicator_leads_over(design: Design, turnout: Turnout, *types: TypeName) -> list[Sighting]:
    """On each line, the first of its location's indicators for points that reads over them in the facing direction."""
    location = sites(design).at(turnout).location

    def serves(seen: Sighting) -> bool:
        return seen.backing and design.belongs(seen.item, location) and serves_points(design, seen.item)

    return [
        seen
        for back in design.network.exits[turnout.through][:1]
        for seen in design.first(back, design.limits["indicator_reach"].value, *types, where=serves)
    ]


def has_mechanical_indicator(design: Design, turnout: Turnout) -> bool:
    return bool(design.around(turnout.toe, design.limits["adjacent"].value, "mechanical-point-indicator"))


def _has_loose_key(design: Design, points: Item) -> bool:
    sets = point_sets(design)
    return any(frame.release in LOOSE_KEYS for frame in sets.frames(sets.all[set_name(points.id)]))


@rule("points-indicator", each=every_turnout)
def points_indicator(design: Design, turnout: Turnout) -> Verdicts:
    """Points in a train order main line have a light indicator that reads over them or, if they are mechanical, a
    Mechanical Point Indicator. Elsewhere, so have those that a loose key releases."""
    site, points, name = sites(design).at(turnout), design.points_of.get(turnout), design.turnout_ids[turnout]
    if not in_running_line(design, turnout):
        yield Exempt("They are not in a running line.")
    elif points and points.out_of_service and not (points.reference or detected_in(design, points)):
        yield beside(design, points, "mechanical-point-indicator", "adjacent", clause="ESS-06-02 §6.1.2")
    elif not site.train_order:
        if points and not points.out_of_service and not points.emergency and _has_loose_key(design, points):
            yield beside(design, points, "mechanical-point-indicator", "adjacent", clause="ESS-06-02 §11.5")
        else:
            yield Exempt("They are neither at a train order location nor released by a loose key.")
    elif points is None:
        yield about_turnout(
            design,
            "not-checked",
            f"How {name} is worked is unknown.",
            turnout,
            "Give it a points item.",
            answer=missing_points(design, turnout),
        )
    elif points.out_of_service:
        yield Exempt("They are not in service, and a signal, an indicator or a risk assessment covers them.")
    elif operation(points) in ("trailable", *SELF_RESTORING):
        yield Exempt("Points worked in that way have an indicator of their own kind.")
    elif lights := indicator_leads_over(design, turnout, *(INDICATORS if site.light_indicators else INDICATORS[:1])):
        yield about("pass", f"{lights[0].item.id} reads over {name}.", points, lights[0].item)
    elif operation(points) != "power":
        yield beside(design, points, "mechanical-point-indicator", "adjacent")
    elif any(end.facing and end.turnout == turnout for end in site.ends):
        yield Exempt("Their indicator is asked for at that end of the location.")
    else:
        statement = f"No indicator of {site.location.name} reads over motorised points {name} in the facing direction."
        yield about(
            "error" if points.operation else "warning", statement, points, cure="Add one.", clause="ESD-08-01 §5.2"
        )


@rule("points-indicator", each=every_points_end)
def indicator_of_its_own(design: Design, points: Item) -> Verdicts:
    """A mechanical indicator is driven by the blades of one turnout, so it shows nothing of another."""

    def needs_one(each: Item) -> bool:
        turnout = design.turnout_of.get(each.id)
        if turnout is None or operation(each) in POWERED or not in_running_line(design, turnout):
            return False
        return operation(each) == "trailable" or not indicator_leads_over(design, turnout, *INDICATORS)

    reach = 2 * design.limits["adjacent"].value + design.limits["points_to_toe"].value
    near = design.around(design.turnout_of[points.id].toe, reach, "points") if operation(points) not in POWERED else []
    rivals = [seen.item for seen in near if seen.item is not points and needs_one(seen.item)]
    for wanted in _MECHANICAL if rivals and needs_one(points) else ():
        if sharing := too_few(design, points, rivals, wanted, "adjacent"):
            statement = f"{points.id} shares its {TYPES[wanted].title} with {listed(sharing)}."
            yield about("error", statement, points, cure="Give each its own.", subject=wanted)
            return
        if owners := _nearer_to_each(design, points, rivals, wanted):
            statement = f"Every {TYPES[wanted].title} near {points.id} stands nearer to {listed(owners)}."
            yield about("warning", statement, points, cure="Put one at its own toe.", subject=wanted)
            return
    yield Exempt("They share no mechanical indicator with other points.")


def _nearer_to_each(design: Design, points: Item, rivals: list[Item], wanted: TypeName) -> list[str]:
    """The others whose toes are nearest to the indicators round these points, if none of those is nearest to theirs."""

    def gaps(each: Item) -> dict[str, float]:
        near = design.around(design.turnout_of[each.id].toe, design.limits["adjacent"].value, wanted)
        return {seen.item.id: round(seen.distance, 3) for seen in near}

    theirs = {rival.id: gaps(rival) for rival in rivals}
    nearer = [[name for name in theirs if theirs[name].get(each, gap) < gap] for each, gap in gaps(points).items()]
    return [name for names in nearer for name in names] if all(nearer) else []


def _in_emergency_crossover(design: Design, points: Item) -> bool:
    """Its lock holds it either way while it is in use, but it is always left normal (ESS-06-02 §3.1)."""
    return any(end.emergency for end in point_sets(design).all[set_name(points.id)].ends)


@rule("run-through-protection", each=every_points_end)
def run_through_protection(design: Design, points: Item) -> Verdicts:
    """Points with a Mechanical Point Indicator have catch points or a derailer against a run through, unless
    trailable."""
    turnout = design.turnout_of[points.id]
    if operation(points) == "trailable":
        yield Exempt("They are trailable.")
    elif not has_mechanical_indicator(design, turnout):
        yield Exempt("They have no Mechanical Point Indicator.")
    else:
        left_either_way = points.both_ways_lock and not _in_emergency_crossover(design, points)
        for leg in turnout.legs if left_either_way else (turnout.branch,):
            found, where = protection(design, leg, turnout), side(design, leg, turnout)
            roads = " by every road" if found.guards and found.exposed else ""
            bad = f"{points.id} could be run through: no catch points or derailer faces trains arriving{roads} {where}."
            finding = verdict(found.complete, f"A trap stands {where}.", bad, points, subject=leg.track)
            yield graded(finding, len(found.guards), -max((guard.distance for guard in found.guards), default=0.0))


@rule("trap-sign", each=every(*TRAPS))
def trap_sign(design: Design, trap: Item) -> Verdicts:
    """At a train order location, catch points and derailers each have their sign."""
    if sites(design).of(trap).train_order:
        yield beside(design, trap, "trap-sign", "adjacent", facing=True)
        adjacent, past = design.limits["adjacent"].value, design.limits["same_post"].value
        beyond = design.every(trap.course, adjacent, "trap-sign") if trap.course else []
        if (
            beyond
            and beyond[0].distance > past
            and len(beyond) == len(design.around(trap.position, adjacent, "trap-sign"))
        ):
            statement = f"Trains come to {trap.id} {metres(beyond[0].distance)} before its sign, {beyond[0].item.id}."
            yield about(
                "warning", statement, beyond[0].item, trap, cure="Move it to the approach side.", subject="side"
            )
    else:
        yield Exempt("It is not at a train order location.")


@rule("trailable-points", each=every_points_end)
def trailable_points(design: Design, points: Item) -> Verdicts:
    """Trailable points have a Mechanical Point Indicator, a sign on the trailable road and a limit on trailing
    speed."""
    turnout = design.turnout_of[points.id]
    if operation(points) == "trailable":
        yield beside(design, points, "mechanical-point-indicator", "adjacent", clause="ESS-06-02 §10.3")
        where = side(design, turnout.branch, turnout)
        yield along(
            design, turnout.branch, TRAP_REACH, "trailable-points-sign", points, where, clause="ESS-06-02 §10.4"
        )[0]
        yield figure(points, Item.trailing_speed, design.limits["trailing_speed"], at_most=True)
    else:
        yield Exempt("They are not trailable.")


@rule("both-ways-lock", each=every_points_end)
def both_ways_lock(design: Design, points: Item) -> Verdicts:
    """Points that lock both ways show their lie by a Main Line Indicator, or by both mechanical indicators with a Check
    Position of Points sign on each approach."""
    turnout = design.turnout_of[points.id]
    if not points.both_ways_lock:
        yield Exempt("They have no both-ways lock.")
        return
    if _in_emergency_crossover(design, points):
        yield Exempt("They are an emergency crossover, which is left locked normal.")
        return
    if sites(design).at(turnout).location.kind == "signalled":
        yield Exempt("They are at a signalled location, and the clause is for train order junctions.")
        return
    if lights := indicator_leads_over(design, turnout, "main-line-indicator"):
        yield about("pass", f"{lights[0].item.id} shows the lie of {points.id}.", points, lights[0].item)
        return
    for wanted in _MECHANICAL:
        yield beside(design, points, wanted, "adjacent")
    for course in sites(design).approaches(turnout):
        yield along(design, course, LOCATION_REACH, "check-points-sign", points, side(design, course, turnout))[0]


def _mechanically_indicated(design: Design, light: Item, reach: float) -> list[Sighting]:
    """Mechanical Point Indicators, and the points and frames that have one, nearest first. §6.4 measures to the points
    and §8.6 to the frame."""
    sets = point_sets(design)

    def counts(item: Item) -> bool:
        if item.type == "mechanical-point-indicator":
            return True
        own = sets.worked_by(item) if item.type == "ground-frame" else sets.all.get(set_name(item.id))
        return own is not None and any(has_mechanical_indicator(design, design.turnout_of[e.id]) for e in own.ends)

    near = design.around(light.position, reach, "mechanical-point-indicator", "points", "ground-frame")
    return [seen for seen in near if counts(seen.item)]


@rule("frame-read-through", each=every("signal", "main-line-indicator"))
def frame_read_through(design: Design, light: Item) -> Verdicts:
    """A home signal or a crossing's indicator proves the frame of any Mechanical Point Indicator close to it."""
    is_signal = light.type == "signal"
    if light.role not in ("home", "") if is_signal else serves_points(design, light):
        yield Exempt("It is neither a home signal nor a level crossing's indicator.")
        return
    limit = design.limits["home_read_through" if is_signal else "crossing_read_through"]
    near = _mechanically_indicated(design, light, limit.value + 1)
    if not near or round(near[0].distance, 3) > limit.value:
        yield Exempt(f"No Mechanical Point Indicator, nor its points or their frame, is within {metres(limit.value)}.")
    elif is_signal and not light.role and not light.proves_frame:
        reason = f"{light.id} is {metres(near[0].distance)} from {near[0].item.id}, and has no {Item.role.title}."
        yield not_checked(reason, light, subject="role", clause=limit.clause, asks=Item.role)
    else:
        what = f"the frame proved normal, since {near[0].item.id} is {metres(near[0].distance)} from it"
        yield replace(
            stated(light, Item.proves_frame, what, clause=limit.clause), figures=(round(near[0].distance, 3),)
        )
