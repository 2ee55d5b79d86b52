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
    location = site.location
    if not location.kind:
        if signs := location.all("yard-limit", "shunt-limit", "location-ahead"):
            yield not_checked(f"The signs of {location.name} may be incomplete: it has no kind.", signs[0])
    elif location.kind == "block":
        yield from _block_signs(design, location)
    elif site.train_order:
        yield from _signs_at_each_end(design, site)


def _block_signs(design: Design, location: Location) -> Iterator[Finding]:
    for wanted in _APPROACH_SIGNS:
        ways = [same_way(design, one, other) for one, other in combinations(location.all(wanted), 2)]
        both_ways, undirected = False in ways, None in ways
        pair = f"a {TYPES[wanted].title} facing each way"
        good, bad = f"{location.name} has {pair}.", f"{location.name} needs {pair}."
        yield verdict(both_ways, good, bad, location.row, subject=wanted, severity=_doubt(undirected))
    for sign in location.all("shunt-limit"):
        yield about("warning", f"{sign.id} is at a plain block location, where trains do not shunt.", sign)


def _signs_at_each_end(design: Design, site: Site) -> Iterator[Finding]:
    location = site.location
    if not site.ends:
        yield not_checked(f"{location.name} has no turnout on a running line, so its ends are unknown.", location.row)
    shunting: Types = () if site.atms else ("shunt-limit",)
    for end in open_ends(design, site):
        where = f"of {location.name} {side(design, end.course, end.turnout)}"
        for wanted in (*_APPROACH_SIGNS, *shunting):
            leaving = wanted == "shunt-limit"
            yield along(design, end.course, SIGN_REACH, wanted, location.row, where, leaving=leaving, own=location)[0]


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
        yield not_checked(f"{sign.id} gives no kilometrage that can be read.", sign, cure="Write it as 412+350.")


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
                f"{post.id} would mark a crossing loop, but {location.name} has none.",
                post,
                clause="ESD-08-01 §3.2",
                cure="Remove it.",
            )
    elif site.train_order and not site.atms:
        turnouts = loop_turnouts(design, site)
        if location.kind == "loop" and not turnouts:
            yield not_checked(
                f"No loop was found at {location.name}.", location.row, cure="Connect both its ends, or give its use."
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
        warnings = partners(design, own.course.turned(), location, "location-ahead")
        if back_to_back(design, own):
            yield from (_not_too_far_out(design, seen, own) for seen in warnings)
            continue
        for other in _neighbours_signs(design, location, own, own.course):
            if other.facing and location.kind != "boundary":
                statement = f"{other.item.id} lies inside the yard limits of {location.name}."
                yield about("error", statement, other.item, own, cure="Separate them, or make them one location.")
        for other in _neighbours_signs(design, location, own, own.course.turned()):
            if not other.backing:
                yield from (_outside_neighbour(design, seen, other) for seen in warnings)


def _neighbours_signs(design: Design, location: Location, own: Item, course: Course) -> list[Sighting]:
    """The next Yard Limit sign on each path from one of the location's own, where that is another location's."""
    following = design.first(course, SIGN_REACH, "yard-limit", where=lambda seen: seen.item != own)
    return [seen for seen in following if not design.belongs(seen.item, location)]


def _not_too_far_out(design: Design, warning: Sighting, yard_limit: Item) -> Finding:
    return spacing(
        design,
        warning.item,
        warning.distance,
        design.limits["location_ahead_most"],
        datum=yard_limit.position,
        datum_id=yard_limit.id,
        relation=f"before Yard Limit sign {yard_limit.id}",
        away=warning.direction,
        at_most=True,
    )


def _outside_neighbour(design: Design, warning: Sighting, neighbour: Sighting) -> Finding:
    """Both were met walking out from the location's own Yard Limit sign."""
    name = f"the next location's {neighbour.item.id}"
    return spacing(
        design,
        warning.item,
        neighbour.distance - warning.distance,
        Limit(0.0, ""),
        datum=neighbour.item.position,
        datum_id=neighbour.item.id,
        relation=f"outside {name}",
        if_negative=f"inside {name}",
        away=-warning.direction,
    )


@rule("key-safe", each=every_location)
def key_safe(design: Design, location: Location) -> Iterator[Finding]:
    """Where points take a master key and a train can be stabled, there is a lineside safe."""
    if frames := [frame for frame in location.all("ground-frame") if frame.release == "master-key"]:
        if location.all("key-safe") or location.row.stabling:
            bad = f"Trains stable at {location.name}, and {frames[0].id} takes a master key."
            yield verdict(
                bool(location.all("key-safe")),
                f"{location.name} has a key safe.",
                bad,
                frames[0],
                cure="Add a key safe.",
            )
        elif location.row.stabling is None:
            yield not_checked(
                f"{location.name} has no key safe, and does not say whether trains stable there.", frames[0]
            )


@rule("train-order-suitability", each=every_location)
def train_order_suitability(design: Design, location: Location) -> Iterator[Finding]:
    """A location that needs running signals is a signalled area, not a train order location."""
    if location.kind in ("block", "siding", "loop", "junction") and location.system == "TOW":
        signals = location.all("signal")
        bad = f"{location.name} has running signals."
        yield verdict(
            not signals,
            f"{location.name} has no running signals.",
            bad,
            location.row,
            *signals[:1],
            severity="warning",
            cure="Consider making it a signalled area.",
        )
