"""What marks the clearance points of a crossing loop (ESD-08-01 §2.6)."""

from designer.geometry.network import Turnout
from designer.model.catalogue import TypeName
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.location import Location
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import line_at, use_at
from designer.railway.sites import Site, loop_turnouts
from designer.rules.checking.finding import Add, Exempt, Finding, Severity, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every_site
from designer.rules.checking.verdicts import (
    about,
    about_turnout,
    graded,
    missing,
    not_checked,
    or_exempt,
    spacing,
    whole_millimetre,
)

_LONGEST_THROAT = 200


def marks_clearance(design: Design, turnout: Turnout, leg: Course, wanted: TypeName) -> list[Sighting] | None:
    """The posts or signs from the toe to a little past a leg's clearance point, or None if it has no such point."""
    line, reach = line_at(design, leg), design.limits["post_reach"].value
    if line.use == "crossover":
        return _past_the_crossover(design, leg, line.run.length + reach, wanted)
    if (point := design.clearance_on(turnout, leg)) is None:
        return None
    parts = design.laid.lines.line(leg, _first_clear(design, leg, point[1]) + reach, leaving=True)
    return [seen for part in parts for seen in design.on(part, wanted)]


def _first_clear(design: Design, leg: Course, distance: float) -> float:
    """A clearance point may lie inside that of the next turnout. The road then starts past that one."""
    ahead = (distance + step for step in range(0, _LONGEST_THROAT, 2))
    return next((d for d in ahead if not design.fouling(design.network.advanced(leg, d + 0.5).position)), distance)


def at_clearance_point(design: Design, site: Site, turnout: Turnout, wanted: TypeName, *legs: Course) -> Add | None:
    """One post or sign for those legs, at the furthest of their clearance points, read by departing trains."""
    found = [point for leg in legs if (point := design.clearance_on(turnout, leg)) and point[0].settled]
    if len(found) < len(legs) or any(use_at(design, leg) == "crossover" for leg in legs):
        return None
    clear = design.network.advanced(legs[-1], max(distance for _, distance in found))
    read_by = Course(*whole_millimetre(design, clear), -clear.direction)
    return missing(wanted, read_by, site.location.id if site.location.declared else "")


def _past_the_crossover(design: Design, leg: Course, reach: float, wanted: TypeName) -> list[Sighting]:
    """A loop with a headshunt starts at the far end of the crossover that leads to it."""
    lines = design.laid.lines
    link = list(lines.line(leg, reach, leaving=True))
    onward = lines.exits.get(link[-1].arrival, ())[:1]
    beyond = (part for port in onward for part in lines.line(port, reach - link[-1].total, leaving=True))
    loop = [part._replace(travelled=part.travelled + link[-1].total) for part in beyond]
    return [seen for part in (*link, *loop) for seen in design.on(part, wanted)]


@rule("clearance-posts", each=every_site)
def clearance_posts(design: Design, site: Site) -> Verdicts:
    """A crossing loop has a clearance post at each end and nowhere else, and a location with no loop has none."""
    location = site.location
    turnouts, posts = loop_turnouts(design, site), location.all("clearance-post")
    if not site.train_order:
        yield Exempt("It is not a train order location.")
    elif location.kind == "loop" and not turnouts:
        cure = "Connect both its ends, or give its use."
        yield not_checked(f"No loop was found at {location.name}.", location.row, cure=cure)
    elif location.kind in ("block", "siding") or not turnouts:
        yield from or_exempt((_marks_no_loop(post, location) for post in posts), "It has no loop, and no posts.")
    else:
        marks = {t: [marks_clearance(design, t, leg, "clearance-post") for leg in t.legs] for t in turnouts}
        if site.atms:
            yield Exempt("Under ATMS, Control Points mark a loop.")
        for turnout, legs in marks.items() if not site.atms else ():
            yield from _has_its_post(design, site, turnout, legs)
        yield from _others(site, [leg for legs in marks.values() for leg in legs])


def _has_its_post(design: Design, site: Site, turnout: Turnout, legs: list[list[Sighting] | None]) -> Verdicts:
    yield from _marks_both_legs(design, turnout, legs)
    message = f"The clearance point of {design.turnout_ids[turnout]} has {'a' if any(legs) else 'no'} clearance post."
    answer = None if any(legs) else at_clearance_point(design, site, turnout, "clearance-post", *turnout.legs)
    severity: Severity = "pass" if any(legs) else "not-checked" if None in legs else "error"
    yield about_turnout(design, severity, message, turnout, answer=answer)


def _others(site: Site, legs: list[list[Sighting] | None]) -> Verdicts:
    """Any post is a limit of authority, so one in the right place does not excuse another in the wrong one."""
    placed = {seen.item.id for leg in legs for seen in leg or ()}
    for post in (each for each in site.location.all("clearance-post") if each.id not in placed):
        if None in legs:
            reason = f"{post.id} cannot be judged: the loop at {site.location.name} lacks a clearance point."
            yield not_checked(reason, post, subject="place")
        else:
            statement = f"{post.id} is not at a clearance point of the loop at {site.location.name}."
            yield about("error", statement, post, cure="Move it there, or remove it.", subject="place")


def _marks_both_legs(design: Design, turnout: Turnout, posts: list[list[Sighting] | None]) -> Verdicts:
    """A post that stands on one leg serves the other too, so it is clear of that one's clearance point as well."""
    for leg, own, shared in zip(turnout.legs, posts, posts[::-1], strict=True):
        point = design.clearance_on(turnout, leg)
        if shared and not own and point and use_at(design, leg) != "crossover":
            post, name = shared[-1], design.turnout_ids[turnout]
            if not point[0].settled:
                reason = (
                    f"{post.item.id} cannot be judged: the clearance point of {name} on {leg.track} is not settled."
                )
                yield graded(not_checked(reason, post.item, subject=leg.track), post.distance)
            elif post.distance < point[1] - design.limits["same_post"].value:
                yield spacing(
                    design,
                    post.item,
                    post.distance - point[1],
                    Limit(0.0, ""),
                    datum=point[0].course.position,
                    datum_id=name,
                    relation="",
                    if_negative=f"short of the clearance point of {name} on {leg.track}",
                    away=post.direction,
                )


def _marks_no_loop(post: Item, location: Location) -> Finding:
    """§3.2 is written for plain locations. A junction, terminus or boundary is a special type, so it is only warned."""
    statement = f"{post.id} would mark a crossing loop, but {location.name} has none."
    severity: Severity = "error" if location.kind in ("block", "siding") else "warning"
    return about(severity, statement, post, clause="ESD-08-01 §3.2", cure="Remove it.")
