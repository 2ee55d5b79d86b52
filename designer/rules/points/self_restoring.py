"""Self-restoring points, under Arc Infrastructure's Rule 9022."""

import re

from designer.geometry.network import Turnout
from designer.model.equipment import Item
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.lines import line_at
from designer.railway.ownership import LOCATION_REACH
from designer.railway.point_sets import point_sets
from designer.railway.reads import derived
from designer.railway.sites import SELF_RESTORING, operation, sites
from designer.rules.checking.finding import Exempt, Severity, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_points_end
from designer.rules.checking.verdicts import (
    about,
    along,
    beside,
    first_blank,
    graded,
    side,
    spacing,
    verdict,
)

POSTS = "ABCDEF"


def signed_approaches(design: Design, turnout: Turnout) -> list[Course]:
    """Those on which a train can be 400 m out, which leaves out a short siding."""
    zone = design.limits["srp_zone"].value
    return [
        c
        for c in sites(design).approaches(turnout)
        if line_at(design, c).running or list(design.network.line(c, zone, leaving=True))[-1].total >= zone - 0.001
    ]


@rule("srp-speed-signs", each=every_points_end)
def srp_speed_signs(design: Design, points: Item) -> Verdicts:
    """Each approach to self-restoring points has a 40 SRP sign where the speed zone starts, or before it."""
    turnout = design.turnout_of[points.id]
    approaches = signed_approaches(design, turnout) if operation(points) in SELF_RESTORING else []
    if not approaches:
        yield Exempt("They are not self-restoring points in a running line.")
    for course in approaches:
        finding, seen = along(design, course, LOCATION_REACH, "srp-speed-sign", points, side(design, course, turnout))
        if seen is None:
            yield finding
            continue
        yield spacing(
            design,
            seen.item,
            seen.distance,
            design.limits["srp_zone"],
            datum=turnout.toe,
            datum_id=points.id,
            relation=f"before {points.id}",
            away=seen.direction,
        )


@rule("srp-equipment", each=every_points_end)
def srp_equipment(design: Design, points: Item) -> Verdicts:
    """Self-restoring points have their indicator, crank handle case, No Standing signs, posts A to F, and a radio code
    that no other points share."""
    if operation(points) not in SELF_RESTORING:
        yield Exempt("They are not self-restoring.")
        return
    turnout, zone = design.turnout_of[points.id], design.limits["srp_zone"].value
    approaches = sites(design).approaches(turnout)
    yield beside(design, points, "srp-indicator", "adjacent")
    yield beside(design, points, "local-control", "near_points")
    for course in approaches:
        where = side(design, course, turnout)
        finding, sign = along(design, course, zone, "no-standing-sign", points, where, clause="Arc 9022 §5")
        yield finding
        for indicator in design.every(course, design.limits["adjacent"].value, "srp-indicator", leaving=True):
            if sign and sign.distance < indicator.distance - design.limits["same_post"].value:
                statement = f"Trains pass {indicator.item.id} before they come to {sign.item.id}."
                cure = "Move the sign out, to the approach to the indicator."
                yield about("error", statement, sign.item, indicator.item, cure=cure, clause="Arc 9022 §5")
    posts = [[seen.item for seen in design.every(course, zone, "srp-post", leaving=True)] for course in approaches]
    missing = sorted(set(POSTS) - {post.letter.upper() for each in posts for post in each})
    bad = (
        f"{points.id} lacks wayside post {', '.join(missing)}."
        if missing
        else f"An approach to {points.id} has no wayside post."
    )
    unlettered = first_blank(*((post, Item.letter) for each in posts for post in each))
    finding = verdict(
        not missing and all(posts), f"{points.id} has posts A to F.", bad, points, subject="posts", asks=unlettered
    )
    yield graded(finding, -len(missing), -posts.count([]))
    yield from _radio_code(design, points)


def _code_sign(design: Design, points: Item) -> Item | None:
    signs = design.around(design.turnout_of[points.id].toe, design.limits["near_points"].value, "radio-code-sign")
    return signs[0].item if signs else None


def _radio_code(design: Design, points: Item) -> Verdicts:
    sign, clause = _code_sign(design, points), "Arc 9022 §3.2.1"
    # The white light type has radio control only at some sites (§3.2.1).
    if sign or operation(points) == "self-restoring-colour":
        yield beside(design, points, "radio-code-sign", "near_points", severity="warning", clause=clause)
    if sign:
        code = sign.code
        twin = _first_with_code(design)[code] if re.fullmatch(r"\d{3}", code) else None
        bad = f"{points.id} and {twin} share radio code {code}." if twin else f"{sign.id} needs a code of three digits."
        severity: Severity = "error" if code else "not-checked"
        yield verdict(
            twin == points.id,
            f"{sign.id} shows code {code}.",
            bad,
            sign,
            subject="code",
            severity=severity,
            clause=clause,
            asks=Item.code,
        )


@rule("srp-equipment", each=every("radio-code-sign"))
def further_code_sign(design: Design, sign: Item) -> Verdicts:
    """Every sign for one set of points shows the same code."""
    near = (seen.item for seen in design.around(sign.position, LOCATION_REACH, "points"))
    points = next((p for p in near if operation(p) in SELF_RESTORING and p.id in design.turnout_of), None)
    first = _code_sign(design, points) if points else None
    if points is None or first is None or first == sign:
        yield Exempt("It is the sign at its points, or has no points to serve, and is judged as that.")
    else:
        bad = f"{sign.id} shows code '{sign.code}', but the points nearest to it, {points.id}, answer to {first.code}."
        good = f"{sign.id} shows the code of {points.id}."
        yield verdict(
            sign.code == first.code, good, bad, sign, subject="code", clause="Arc 9022 §3.2.1", asks=Item.code
        )


@derived
def _first_with_code(design: Design) -> dict[str, str]:
    codes: dict[str, str] = {}
    for points, _ in point_sets(design).named():
        if operation(points) in SELF_RESTORING and (sign := _code_sign(design, points)):
            codes.setdefault(sign.code, points.id)
    return codes
