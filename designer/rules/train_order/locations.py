"""What a train order location must have, and how it stands to its neighbours."""

from collections.abc import Iterator
from itertools import combinations

from msgspec.structs import replace

from designer.errors import InputError
from designer.geometry.network import Turnout
from designer.model.catalogue import TYPES, TypeName, Types
from designer.model.chainage import parse_chainage
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.location import Location
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.sites import LOCATION_REACH, End, Site, sites
from designer.rules.checking.finding import Finding, Severity
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_location, every_site
from designer.rules.checking.verdicts import SIGN_REACH, about, along, not_checked, same_way, side, spacing, verdict
from designer.rules.train_order.limit_signs import back_to_back, partners

_APPROACH_SIGNS: Types = ("location-ahead", "yard-limit")


def open_ends(design: Design, site: Site) -> list[End]:
    """Those by which trains arrive from a section, leaving out any that lead to a buffer stop or a Stop sign."""

    def closed(end: End) -> bool:
        kinds: Types = ("yard-limit", "buffer-stop", "baulk", "stop-sign")
        first = design.first(end.course, LOCATION_REACH, *kinds)
        return site.location.kind == "terminus" and bool(first) and first[0].item.type != "yard-limit"

    return [end for end in site.ends if not closed(end)]


@rule("location-signs", each=every_site)
def location_signs(design: Design, site: Site) -> Iterator[Finding]:
    """Each end of a location has its Location Ahead and Yard Limit signs, and where trains shunt, a Shunt Limit
    sign."""
    location, row = site.location, site.location.row
    if not location.kind:
        if signs := location.all("yard-limit", "shunt-limit", "location-ahead"):
            yield not_checked(f"The signs of {location.name} may be incomplete: it has no kind.", signs[0])
    elif location.kind == "block":
        for wanted in _APPROACH_SIGNS:
            signs = location.all(wanted)
            ways = [same_way(design, one, other) for one, other in combinations(signs, 2)]
            bad = f"{location.name} needs a {TYPES[wanted].title} facing each way."
            good, severity = f"{location.name} has a {TYPES[wanted].title} facing each way.", _doubt(None in ways)
            yield verdict(False in ways, good, bad, row, subject=wanted, severity=severity)
        for sign in location.all("shunt-limit"):
            yield about("warning", f"{sign.id} is at a plain block location, where trains do not shunt.", sign)
    elif site.train_order:
        if not site.ends:
            yield not_checked(f"{location.name} has no turnout on a running line, so its ends are unknown.", row)
        for end in open_ends(design, site):
            where = f"of {location.name} {side(design, end.course, end.turnout)}"
            shunting: Types = () if site.atms else ("shunt-limit",)
            for wanted in (*_APPROACH_SIGNS, *shunting):
                yield along(
                    design,
                    end.course,
                    SIGN_REACH,
                    wanted,
                    row,
                    where,
                    leaving=wanted == "shunt-limit",
                    own=location,
                )[0]


def _doubt(unknown: bool) -> Severity:
    return "not-checked" if unknown else "error"


@rule("sign-face", each=every_location)
def sign_face(design: Design, location: Location) -> Iterator[Finding]:
    """A location's name has no punctuation, and a distance or kilometrage on a sign is the true one."""
    if location.declared and location.all("location-ahead"):
        bad = f"The name {location.id} has punctuation, which its signs must not show."
        plain_name = all(character.isalnum() or character == " " for character in location.id)
        yield verdict(plain_name, f"The name {location.id} has no punctuation.", bad, location.row, severity="warning")
    for yard_limit in location.all("yard-limit"):
        for seen in (
            partners(design, yard_limit.course.turned(), location, "location-ahead") if yard_limit.course else ()
        ):
            if (shown := seen.item.shown_distance) is not None:
                yield _shows(design, seen.item, shown, seen.distance)


@rule("sign-face", each=every("kilometrage-sign"))
def kilometrage_shown(design: Design, sign: Item) -> Iterator[Finding]:
    try:
        yield replace(
            _shows(design, sign, parse_chainage(sign.kilometrage), design.chainage(sign.position)),
            clause="ESD-08-01 §2.21",
        )
    except InputError:
        yield not_checked(f"{sign.id} gives no kilometrage that can be read. Write it as 412+350.", sign)


def _shows(design: Design, sign: Item, shown: float, true: float) -> Finding:
    tolerance = design.limits["shown_distance_tolerance"].value
    words, error = (
        f"{sign.id} shows {metres(shown)}, and the true figure is {metres(true)}.",
        round(abs(shown - true), 3),
    )
    return replace(verdict(error <= tolerance, words, words, sign), measured=error, required=tolerance, at_most=True)


def loop_turnouts(design: Design, site: Site) -> list[Turnout]:
    found = sites(design)
    return [t for t in site.turnouts if found.on_running_line(t) and found.use[t.branch.track] == "loop"]


def marks_clearance(design: Design, turnout: Turnout, leg: Course, wanted: TypeName) -> list[Sighting] | None:
    """The posts or signs from the toe to a little past a leg's clearance point, or None if it has no such point."""
    point = design.clearance_on(turnout, leg)
    if point is None:
        return None
    parts = design.network.line(leg, point[1] + design.limits["post_reach"].value, leaving=True)
    return [seen for part in parts for seen in design.on(part, wanted)]


@rule("clearance-posts", each=every_site)
def clearance_posts(design: Design, site: Site) -> Iterator[Finding]:
    """A crossing loop has a clearance post at each end, and a location with no loop has none."""
    location = site.location
    if location.kind in ("block", "siding"):
        for post in location.all("clearance-post"):
            yield about(
                "error",
                f"{post.id} would mark a crossing loop, but {location.name} has none. Remove it.",
                post,
                clause="ESD-08-01 §3.2",
            )
    elif site.train_order and not site.atms:
        turnouts = loop_turnouts(design, site)
        if location.kind == "loop" and not turnouts:
            yield not_checked(
                f"No loop was found at {location.name}. Connect both its ends, or give its use.", location.row
            )
        for turnout in turnouts:
            name = design.turnout_ids[turnout]
            legs = [
                marks_clearance(design, turnout, leg, "clearance-post") for leg in (turnout.through, turnout.branch)
            ]
            severity = "pass" if any(legs) else _doubt(None in legs)
            message = f"The clearance point of {name} has {'a' if any(legs) else 'no'} clearance post."
            yield Finding(severity, message, (name,), turnout.toe)


@rule("close-locations", each=every_location)
def close_locations(design: Design, location: Location) -> Iterator[Finding]:
    """Neighbouring locations do not overlap, and one's Location Ahead sign lies outside the other's yard limits, unless
    their Yard Limit signs are back to back."""
    for own in location.all("yard-limit"):
        if own.course is None:
            continue
        signs = partners(design, own.course.turned(), location, "location-ahead")
        if back_to_back(design, own):
            for seen in signs:
                words = f"before Yard Limit sign {own.id}"
                yield spacing(
                    design,
                    seen.item,
                    seen.distance,
                    design.limits["location_ahead_most"],
                    datum=own.position,
                    datum_id=own.id,
                    words=(words, words),
                    away=seen.direction,
                    at_most=True,
                )
            continue

        def another(seen: Sighting, own: Item = own) -> bool:
            return seen.item != own

        for other in design.first(own.course, SIGN_REACH, "yard-limit", where=another):
            if other.facing and not design.belongs(other.item, location) and location.kind != "boundary":
                message = (
                    f"{other.item.id} lies inside the yard limits of {location.name}. Separate them, or "
                    "make them one location."
                )
                yield about("error", message, other.item, own)
        for other in design.first(own.course.turned(), SIGN_REACH, "yard-limit", where=another):
            for seen in signs if other.backing is False and not design.belongs(other.item, location) else ():
                words_ = (
                    f"outside the next location's {other.item.id}",
                    f"inside the next location's {other.item.id}",
                )
                yield spacing(
                    design,
                    seen.item,
                    other.distance - seen.distance,
                    Limit(0.0, ""),
                    datum=other.item.position,
                    datum_id=other.item.id,
                    words=words_,
                    away=-seen.direction,
                )


@rule("key-safe", each=every_location)
def key_safe(design: Design, location: Location) -> Iterator[Finding]:
    """Where points take a master key and a train can be stabled, there is a lineside safe."""
    if frames := [frame for frame in location.all("ground-frame") if frame.release == "master-key"]:
        if location.all("key-safe") or location.row.stabling:
            bad = f"Trains stable at {location.name}, and {frames[0].id} takes a master key. Add a key safe."
            yield verdict(bool(location.all("key-safe")), f"{location.name} has a key safe.", bad, frames[0])
        elif location.row.stabling is None:
            yield not_checked(
                f"{location.name} has no key safe, and does not say whether trains stable there.", frames[0]
            )


@rule("train-order-suitability", each=every_location)
def train_order_suitability(design: Design, location: Location) -> Iterator[Finding]:
    """A location that needs running signals is a signalled area, not a train order location."""
    if location.kind in ("block", "siding", "loop", "junction") and location.system == "TOW":
        signals = location.all("signal")
        bad = f"{location.name} has running signals. Consider making it a signalled area."
        yield verdict(
            not signals,
            f"{location.name} has no running signals.",
            bad,
            location.row,
            *signals[:1],
            severity="warning",
        )
