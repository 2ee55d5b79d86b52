"""Self-restoring points, under Arc Infrastructure's Rule 9022."""

import re
from collections.abc import Iterator

from designer.geometry.network import Turnout
from designer.model.equipment import Item
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.point_sets import point_sets
from designer.railway.sites import LOCATION_REACH, RUNNING, SELF_RESTORING, operation, sites
from designer.rules.checking.finding import Finding
from designer.rules.checking.registry import rule
from designer.rules.checking.verdicts import along, beside, side, spacing, verdict

POSTS = "ABCDEF"


def _self_restoring(design: Design) -> list[tuple[Item, Turnout]]:
    return [(points, turnout) for points, turnout in point_sets(design).named() if operation(points) in SELF_RESTORING]


def signed_approaches(design: Design, turnout: Turnout) -> list[Course]:
    """Those on which a train can be 400 m out, which leaves out a short siding."""
    zone = design.limits["srp_zone"].value
    return [
        c
        for c in sites(design).approaches(turnout)
        if sites(design).use[c.track] in RUNNING
        or list(design.network.line(c, zone, leaving=True))[-1].total >= zone - 0.001
    ]


@rule("srp-speed-signs")
def srp_speed_signs(design: Design) -> Iterator[Finding]:
    """Each approach to self-restoring points has a 40 SRP sign where the speed zone starts, or before it."""
    for points, turnout in _self_restoring(design):
        for course in signed_approaches(design, turnout):
            finding, seen = along(
                design, course, LOCATION_REACH, "srp-speed-sign", points, side(design, course, turnout)
            )
            words = f"before {points.id}"
            yield (
                finding
                if seen is None
                else spacing(
                    design,
                    seen.item,
                    seen.distance,
                    design.limits["srp_zone"],
                    datum=turnout.toe,
                    datum_id=points.id,
                    relation=words,
                    away=seen.direction,
                )
            )


@rule("srp-equipment")
def srp_equipment(design: Design) -> Iterator[Finding]:
    """Self-restoring points have their indicator, crank handle case, No Standing signs, posts A to F, and a radio code
    that no other points share."""
    codes: dict[str, Item] = {}
    for points, turnout in _self_restoring(design):
        yield beside(design, points, "srp-indicator", "adjacent")
        yield beside(design, points, "local-control", "near_points")
        zone = design.limits["srp_zone"].value
        for course in sites(design).approaches(turnout):
            yield along(
                design, course, zone, "no-standing-sign", points, side(design, course, turnout), clause="Arc 9022 §5"
            )[0]
        posts = [
            [s.item for s in design.every(course, zone, "srp-post")] for course in sites(design).approaches(turnout)
        ]
        missing = sorted(set(POSTS) - {post.letter.upper() for each in posts for post in each})
        bad = (
            f"{points.id} lacks wayside post {', '.join(missing)}."
            if missing
            else f"An approach to {points.id} has no wayside post."
        )
        yield verdict(not missing and all(posts), f"{points.id} has posts A to F.", bad, points, subject="posts")

        signs = design.around(turnout.toe, design.limits["near_points"].value, "radio-code-sign")
        # The white light type has radio control only at some sites (§3.2.1).
        if signs or operation(points) == "self-restoring-colour":
            yield beside(design, points, "radio-code-sign", "near_points", severity="warning", clause="Arc 9022 §3.2.1")
        for sign in (seen.item for seen in signs[:1]):
            code = sign.code
            twin = codes.setdefault(code, points) if re.fullmatch(r"\d{3}", code) else None
            bad = (
                f"{points.id} and {twin.id} share radio code {code}."
                if twin
                else f"{sign.id} needs a code of three digits."
            )
            yield verdict(
                twin == points,
                f"{sign.id} shows code {code}.",
                bad,
                sign,
                subject="code",
                severity="error" if code else "not-checked",
                clause="Arc 9022 §3.2.1",
            )
