"""Control points and mapped track under ATMS."""

import re

from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.point_sets import TRAPS
from designer.railway.sites import Site, loop_turnouts
from designer.rules.checking.finding import Exempt, Finding, Severity, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_site
from designer.rules.checking.verdicts import SIGN_REACH, about, along, beside, no_direction, same_way, verdict
from designer.rules.train_order.posts import at_clearance_point, marks_clearance


@rule("control-points", each=every("begin-atms", "end-atms"))
def control_points(design: Design, sign: Item) -> Verdicts:
    """Under ATMS, each Yard Limit, Begin and End sign and each end of the main line and loop has a numbered Control
    Point sign of its own."""
    clause = "ESD-08-01 " + ("§2.12" if sign.type == "begin-atms" else "§2.14")
    yield beside(design, sign, "control-point", "same_post", facing=True, clause=clause)


@rule("control-points", each=every_site)
def control_points_of_site(design: Design, site: Site) -> Verdicts:
    if not site.atms or not site.location.all("yard-limit"):
        yield Exempt("It has no Yard Limit sign under ATMS.")
    for sign in site.location.all("yard-limit") if site.atms else ():
        yield beside(design, sign, "control-point", "same_post", facing=True, clause="ESD-08-01 §2.4")
    for turnout in loop_turnouts(design, site) if site.atms else ():
        for leg in (turnout.through, turnout.branch):
            name, signs = design.turnout_ids[turnout], marks_clearance(design, turnout, leg, "control-point")
            read = [seen for seen in signs or () if seen.backing]
            severity: Severity = "pass" if read else "not-checked" if signs is None else "error"
            message = (
                f"The clearance point of {name} on {leg.track} has {'a' if read else 'no'} Control Point "
                "sign facing departing trains."
            )
            answer = None if signs else at_clearance_point(design, site, turnout, "control-point", leg)
            yield Finding(
                severity, message, (name,), turnout.toe, subject=leg.track, clause="ESD-08-01 §4.4", answer=answer
            )

    numbered: dict[str, Item] = {}
    for sign in site.location.all("control-point"):
        number = sign.number
        twin = numbered.setdefault(_as_painted(number), sign) if number else sign
        bad = f"{sign.id} and {twin.id} are both numbered {number}." if number else f"{sign.id} has no number."
        yield verdict(
            bool(number) and twin == sign,
            f"{sign.id} is numbered {number}.",
            bad,
            sign,
            subject="number",
            asks=Item.number,
        )


def _as_painted(number: str) -> str:
    """`CP 1`, `01` and `1.0` are all one number on the sign."""
    return re.sub(r"^(cp|no\.?|#)?[\s-]*0*|\.0+$", "", number.casefold().strip())


@rule("mapped-track", each=every("begin-atms", "end-atms"))
def mapped_track(design: Design, sign: Item) -> Verdicts:
    """Trains pass over signed mapped track before they enter ATMS territory and after they leave it."""
    if sign.course is None:
        yield no_direction(sign)
    elif sign.type == "begin-atms":
        finding, seen = along(design, sign.course.turned(), SIGN_REACH, "begin-mapped-track", sign, f"before {sign.id}")
        yield _with_length(finding, seen, sign)
        yield from _unbroken(design, sign, sign.course, seen.distance if seen else 0.0)
    else:
        finding, seen = along(
            design, sign.course, SIGN_REACH, "end-mapped-track", sign, f"after {sign.id}", leaving=True
        )
        yield _with_length(finding, seen, sign)


@rule("mapped-track", each=every("begin-mapped-track", "end-mapped-track"))
def mapped_track_lies_outside(design: Design, sign: Item) -> Verdicts:
    """Mapped track is no part of the territory (§4.2.1), and one that begins leads to it or from it."""
    if sign.course is None:
        yield Exempt("It has no direction, which is reported.")
        return
    if design.around(sign.position, design.limits["adjacent"].value, "begin-atms", "end-atms"):
        yield Exempt("It stands at the boundary.")
        return
    ahead, behind = (design.first(way, SIGN_REACH, "end-atms") for way in (sign.course, sign.course.turned()))
    if exits := [seen.item for seen in (*ahead, *behind) if seen.facing]:
        statement = f"{sign.id} is inside the ATMS territory that {exits[0].id} ends, where there is no mapped track."
        yield about("error", statement, sign, exits[0], cure="Move it outside, or remove it.", subject="inside")
    elif sign.type == "begin-mapped-track" and behind and not ahead:
        statement = f"{sign.id} faces trains that have left ATMS territory, and leads to none."
        yield about("warning", statement, sign, cure="Turn it round, or remove it.", subject="direction")
    else:
        yield Exempt("It is outside the territory, and is judged with the boundary's signs.")


def _unbroken(design: Design, sign: Item, inward: Course, length: float) -> Verdicts:
    for seen in design.every(inward.turned(), length, "end-mapped-track"):
        if seen.backing and seen.distance > design.limits["same_post"].value:
            statement = f"{seen.item.id} ends the mapped track {metres(seen.distance)} before trains reach {sign.id}."
            yield about("error", statement, seen.item, sign, cure="Remove it.", subject="broken")


def _with_length(finding: Finding, seen: Sighting | None, sign: Item) -> Finding:
    if seen and seen.distance < 1:
        return about(
            "error", f"{seen.item.id} stands at {sign.id}, so the mapped track has no length.", seen.item, sign
        )
    return finding


@rule("atms-entry", each=every("begin-atms"))
def atms_entry(design: Design, sign: Item) -> Verdicts:
    """A track circuit detects a train that enters ATMS territory without authority, or a trap keeps it out."""
    if sign.course is None:
        yield no_direction(sign)
        return
    reach = design.limits["near_points"].value
    sections = [design.named_section(course) for course in (sign.course, sign.course.turned())]
    guards = [section.name for section in sections if section]
    guards += [s.item.id for s in design.around(sign.position, reach, *TRAPS) if same_way(design, sign, s.item)]
    bad = f"Neither a detection section nor a trap guards the entry to ATMS territory at {sign.id}."
    yield verdict(
        bool(guards),
        f"{''.join(guards[:1])} guards the entry at {sign.id}.",
        bad,
        sign,
        cure="Add one.",
        severity="warning",
    )
