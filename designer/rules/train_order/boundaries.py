"""Where train order working ends: at signals, at a terminus, or at another controller's territory."""

from collections.abc import Iterator

from msgspec.structs import replace

from designer.model.catalogue import TypeName
from designer.model.columns import Role
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.sites import LOCATION_REACH, sites
from designer.rules.checking.finding import Finding
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import (
    SIGN_REACH,
    about,
    along,
    beside,
    no_direction,
    not_checked,
    same_way,
    spacing,
    verdict,
)


def _role(seen: Sighting, role: Role) -> bool:
    return seen.item.type == "signal" and seen.item.role == role


@rule("boundary-signs")
def boundary_signs(design: Design) -> Iterator[Finding]:
    """An End sign has its name plate and a Begin sign at its back. It stands at a home signal or Stop sign with warning
    before it, and a starting signal has its Do Not Pass sign."""
    adjacent = design.limits["adjacent"].value
    for sign in design.all("end-atms"):
        yield beside(design, sign, "location-name", "same_post", facing=True, clause="ESD-08-01 §2.14")
    for sign in design.all("begin-tow"):
        yield beside(design, sign, "end-tow", "adjacent", facing=False)
    for sign in design.all("end-tow"):
        yield beside(design, sign, "location-name", "same_post", facing=True, clause="ESD-08-01 §2.13")
        yield beside(design, sign, "begin-tow", "adjacent", facing=False)
        if sign.course is None or design.around(sign.position, adjacent, "begin-atms"):
            continue
        if design.around(sign.position, adjacent, "stop-sign"):
            yield beside(design, sign, "stop-sign", "same_post", facing=True, clause="ESD-08-01 §9.2")
            continue
        yield beside(design, sign, "signal", "adjacent", facing=True)
        warnings = design.first(
            sign.course.turned(),
            LOCATION_REACH,
            "landmark",
            "yard-limit",
            "signal",
            where=lambda s: s.backing and (s.item.type != "signal" or _role(s, "distant")) and s.distance > adjacent,
        )
        bad = f"Trains reach {sign.id} with no landmark, distant signal or train order location before it."
        yield verdict(bool(warnings), f"Trains are warned of {sign.id}.", bad, sign, subject="warning")

        begins = design.around(sign.position, adjacent, "begin-tow")
        starters = design.first(
            sign.course, LOCATION_REACH, "signal", where=lambda s: s.backing and _role(s, "starting")
        )
        if not starters:
            yield not_checked(f"No signal with the role 'starting' leads out past {sign.id}.", sign, subject="starting")
        for starter in starters:
            limits = [s for s in design.every(sign.course, starter.distance + 0.001, "shunting-limit") if s.backing]
            last = limits[0] if limits else starter
            if last.distance > adjacent or not begins:
                yield beside(
                    design,
                    last.item,
                    "authority-sign",
                    "adjacent",
                    facing=True,
                    clause="ESD-08-01 §8.5" if limits else "",
                )


@rule("boundary-distance", each=every("end-tow"))
def boundary_distance(design: Design, sign: Item) -> Iterator[Finding]:
    """A train order location outside a home signal has its Yard Limit sign the set distance out. A starting signal or
    Shunting Limit sign set back from the boundary leaves an overlap."""
    adjacent = design.limits["adjacent"].value
    homes = [s.item for s in design.around(sign.position, adjacent, "signal") if same_way(design, sign, s.item)]
    if not homes or homes[0].course is None:
        return
    home, course = homes[0], homes[0].course
    for seen in design.first(
        course.turned(), SIGN_REACH, "yard-limit", where=lambda s: s.backing and s.distance > adjacent
    ):
        if design.location_of(seen.item).kind == "boundary":
            words = f"before home signal {home.id}"
            yield spacing(
                design,
                seen.item,
                seen.distance,
                design.limits["home_to_yard_limit"],
                datum=home.position,
                datum_id=home.id,
                words=(words, words),
                away=seen.direction,
            )
            yield beside(design, home, "yard-limit", "adjacent", facing=False)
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
                words=(words, words),
                away=seen.direction,
                severity="warning",
            )


@rule("terminus-landmark", each=every("stop-sign"))
def terminus_landmark(design: Design, stop: Item) -> Iterator[Finding]:
    """A Stop sign that ends train order working has a landmark at braking distance, unless a location lies before
    it."""
    if not design.around(stop.position, design.limits["adjacent"].value, "end-tow"):
        return
    if stop.course is None:
        yield no_direction(stop)
        return
    location = sites(design).of(stop).location
    finding, seen = along(design, stop.course.turned(), SIGN_REACH, "landmark", stop, f"before {stop.id}")
    braking = location.row.braking_distance
    if any(
        sign.backing and design.belongs(sign.item, location)
        for sign in design.every(stop.course.turned(), SIGN_REACH, "yard-limit")
    ):
        yield about("pass", f"Trains reach {stop.id} through the yard limits of {location.name}.", stop)
    elif seen is None:
        yield finding
    elif braking is None:
        yield not_checked(f"{seen.item.id} cannot be judged: {location.name} has no braking_distance.", seen.item, stop)
    else:
        words = f"before Stop sign {stop.id}"
        yield spacing(
            design,
            seen.item,
            seen.distance,
            Limit(braking, ""),
            datum=stop.position,
            datum_id=stop.id,
            words=(words, words),
            away=seen.direction,
        )


@rule("control-boundary")
def control_boundary(design: Design) -> Iterator[Finding]:
    """Begin and End Control signs stand together for each direction with a name plate, a train length from the
    junction's
    Yard Limit sign, and the junction points have an advisory sign."""
    for sign in design.all("begin-control", "end-control"):
        other: TypeName = "end-control" if sign.type == "begin-control" else "begin-control"
        on_its_post: list[tuple[TypeName, bool]] = [(other, True), ("location-name", True), (sign.type, False)]
        for wanted, facing in on_its_post:
            yield beside(design, sign, wanted, "same_post", facing=facing, clause="ESD-08-01 §2.15")
    for sign in design.all("begin-control"):
        if sign.course is None:
            continue
        for seen in design.first(sign.course, SIGN_REACH, "yard-limit"):
            site = sites(design).of(seen.item)
            if site.location.kind != "junction":
                continue
            length = site.location.row.train_length
            if length is None:
                yield not_checked(
                    f"{sign.id} cannot be judged: {site.location.name} has no train_length.", sign, seen.item
                )
            else:
                words = (f"outside Yard Limit sign {seen.item.id}", f"inside Yard Limit sign {seen.item.id}")
                distance, away = (
                    (seen.distance, -sign.course.direction) if seen.facing else (-seen.distance, sign.course.direction)
                )
                finding = spacing(
                    design,
                    sign,
                    distance,
                    Limit(length, ""),
                    datum=seen.item.position,
                    datum_id=seen.item.id,
                    words=words,
                    away=away,
                )
                yield replace(finding, cure=None)
            for end in site.ends:
                points = design.points_of.get(end.turnout)
                if points and design.network.reach(end.course, sign.position, SIGN_REACH):
                    yield beside(design, points, "advisory-sign", "near_points")
