"""Mechanically worked points: their indicators, and what stops a train from running through them."""

from collections.abc import Iterator

from designer.geometry.network import Turnout
from designer.model.catalogue import TypeName
from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.point_sets import TRAP_REACH, TRAPS, point_sets
from designer.railway.sites import LOCATION_REACH, Site, operation, sites
from designer.rules.checking.finding import Finding
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_points_end, every_site
from designer.rules.checking.verdicts import about, along, beside, figure, side, stated, verdict
from designer.rules.signals.indicators import crossing_ahead


def indicator_leads_over(design: Design, turnout: Turnout, *types: TypeName) -> list[Sighting]:
    """The first signal or indicator of these types, on each line, that reads over the points in the facing
    direction."""
    return [
        seen
        for back in design.network.exits[turnout.through][:1]
        for seen in design.first(back, design.limits["indicator_reach"].value, *types, where=lambda seen: seen.backing)
    ]


def has_mechanical_indicator(design: Design, turnout: Turnout) -> bool:
    return bool(design.around(turnout.toe, design.limits["adjacent"].value, "mechanical-point-indicator"))


@rule("points-indicator", each=every_site)
def points_indicator(design: Design, site: Site) -> Iterator[Finding]:
    """Mechanical points in a train order main line have a Mechanical Point Indicator, unless a light indicator reads
    over them."""
    found = sites(design)
    for turnout in filter(found.on_running_line, site.turnouts if site.train_order else ()):
        points, name = design.points_of.get(turnout), design.turnout_ids[turnout]
        if points is None:
            yield Finding(
                "not-checked", f"How {name} is worked is unknown.", (name,), turnout.toe, cure="Give it a points item."
            )
        elif operation(points) in ("ground-frame", "mechanical", "switch-stand") and not points.out_of_service:
            lights = [
                s
                for s in indicator_leads_over(design, turnout, "main-line-indicator", "light-indicator")
                if design.belongs(s.item, site.location)
            ]
            if lights:
                yield about("pass", f"{lights[0].item.id} reads over {points.id}.", points, lights[0].item)
            else:
                yield beside(design, points, "mechanical-point-indicator", "adjacent")


@rule("run-through-protection", each=every_points_end)
def run_through_protection(design: Design, points: Item) -> Iterator[Finding]:
    """Points with a Mechanical Point Indicator have catch points or a derailer against a run through, unless
    trailable."""
    sets = point_sets(design)
    turnout = design.turnout_of[points.id]
    if operation(points) != "trailable" and has_mechanical_indicator(design, turnout):
        for leg in (turnout.branch, *([turnout.through] if points.both_ways_lock else [])):
            trap, where = sets.trap(leg), side(design, leg, turnout)
            bad = f"{points.id} could be run through: no catch points or derailer faces trains arriving {where}."
            yield verdict(trap is not None, f"A trap stands {where}.", bad, points, subject=leg.track)


@rule("trap-sign", each=every(*TRAPS))
def trap_sign(design: Design, trap: Item) -> Iterator[Finding]:
    """At a train order location, catch points and derailers each have their sign."""
    if sites(design).of(trap).train_order:
        yield beside(design, trap, "trap-sign", "adjacent", facing=True)


@rule("trailable-points", each=every_points_end)
def trailable_points(design: Design, points: Item) -> Iterator[Finding]:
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


@rule("both-ways-lock", each=every_points_end)
def both_ways_lock(design: Design, points: Item) -> Iterator[Finding]:
    """Points that lock both ways show their lie by a Main Line Indicator, or by both mechanical indicators with a Check
    Position of Points sign on each approach."""
    turnout = design.turnout_of[points.id]
    if not points.both_ways_lock:
        return
    if lights := indicator_leads_over(design, turnout, "main-line-indicator"):
        yield about("pass", f"{lights[0].item.id} shows the lie of {points.id}.", points, lights[0].item)
        return
    for wanted in ("mechanical-point-indicator", "points-setting-indicator"):
        yield beside(design, points, wanted, "adjacent")
    for course in sites(design).approaches(turnout):
        yield along(design, course, LOCATION_REACH, "check-points-sign", points, side(design, course, turnout))[0]


@rule("frame-read-through")
def frame_read_through(design: Design) -> Iterator[Finding]:
    """A home signal or a crossing's indicator proves the frame of any Mechanical Point Indicator close to it."""
    homes = [(signal, "home_read_through") for signal in design.all("signal") if signal.role == "home"]
    crossings = [
        (item, "crossing_read_through") for item in design.all("main-line-indicator") if crossing_ahead(design, item)
    ]
    for light, name in (*homes, *crossings):
        limit = design.limits[name]
        near = design.around(light.position, limit.value + 1, "mechanical-point-indicator")
        if near and round(near[0].distance, 3) <= limit.value:
            what = f"the frame proved normal, since {near[0].item.id} is {metres(near[0].distance)} from it"
            yield stated(light, Item.proves_frame, what, clause=limit.clause)
