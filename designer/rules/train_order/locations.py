"""What a train order location must have."""

from itertools import combinations

from msgspec.structs import replace

from designer.errors import InputError
from designer.geometry.network import Turnout
from designer.model.catalogue import TYPES, TypeName, Types
from designer.model.chainage import format_chainage, parse_chainage
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.location import Location
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import line_at, use_at
from designer.railway.ownership import LOCATION_REACH, yard_around
from designer.railway.sites import End, Site, loop_turnouts
from designer.rules.checking.finding import Add, Exempt, Fact, Fill, Finding, Severity, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_location, every_site
from designer.rules.checking.verdicts import (
    SIGN_REACH,
    Asked,
    about,
    about_turnout,
    along,
    fact,
    graded,
    missing,
    not_checked,
    or_exempt,
    right_value,
    same_way,
    side,
    spacing,
    verdict,
    whole_millimetre,
)
from designer.rules.train_order.limit_signs import partners

_APPROACH_SIGNS: Types = ("location-ahead", "yard-limit")
_LIMIT_SIGNS: Types = (*_APPROACH_SIGNS, "shunt-limit")


def open_ends(design: Design, site: Site) -> list[End]:
    """Those by which trains arrive from a section. A terminus has others that lead to a buffer stop or a Stop sign."""

    def closed(end: End) -> bool:
        kinds: Types = ("yard-limit", "buffer-stop", "baulk", "stop-sign")
        first = design.first(end.course, LOCATION_REACH, *kinds, leaving=True)
        return site.location.kind == "terminus" and bool(first) and all(s.item.type != "yard-limit" for s in first)

    return [end for end in site.ends if not closed(end)]


def meets_signals(design: Design, site: Site, end: End) -> bool:
    """Whether it is the end of a boundary location that a signalled area adjoins (§8.3, §8.6)."""

    def tells(seen: Sighting) -> bool:
        if seen.item.type == "location-ahead":
            return design.belongs(seen.item, site.location)
        return seen.facing and (seen.item.type != "signal" or seen.item.role != "distant")

    kinds: Types = ("location-ahead", "signal", "end-tow", "end-atms")
    first = (
        design.first(end.course, LOCATION_REACH, *kinds, where=tells, leaving=True)
        if site.location.kind == "boundary"
        else []
    )
    return bool(first) and first[0].item.type != "location-ahead"


@rule("location-signs", each=every_site)
def location_signs(design: Design, site: Site) -> Verdicts:
    """Each end of a location has its Location Ahead and Yard Limit signs, and where trains shunt, a Shunt Limit sign.
    None of them stands between its turnouts."""
    location, signs = site.location, site.location.all(*_LIMIT_SIGNS)
    if signs and not site.train_order:
        why = "it is signalled" if location.kind else "it has no kind"
        yield not_checked(
            f"The signs of {location.name} may be incomplete: {why}.",
            signs[0],
            asks=fact(location.row, Item.location_kind),
        )
    elif not site.train_order:
        yield Exempt("It is not a train order location.")
    elif location.kind == "block":
        yield from _block_signs(design, location)
    elif location.kind == "boundary" and not site.turnouts and location.all("begin-control") and not signs:
        yield Exempt("It is a Network Control boundary, which its Begin and End Control signs define (§10.2).")
    elif location.kind == "boundary" and not site.turnouts:
        yield _each_way(design, location, "yard-limit")
        has_warning = bool(location.all("location-ahead"))
        good, bad = (f"{location.name} {verb} a Location Ahead sign." for verb in ("has", "needs"))
        yield verdict(has_warning, good, bad, location.row, subject="location-ahead", clause="ESD-08-01 §8.3")
    else:
        yield from _signs_at_each_end(design, site)


def _each_way(design: Design, location: Location, wanted: TypeName) -> Finding:
    ways = [same_way(design, one, other) for one, other in combinations(location.all(wanted), 2)]
    both_ways, undirected = False in ways, None in ways
    pair = f"a {TYPES[wanted].title} facing each way"
    good, bad = f"{location.name} has {pair}.", f"{location.name} needs {pair}."
    finding = verdict(both_ways, good, bad, location.row, subject=wanted, severity=_doubt(undirected))
    return graded(finding, len(location.all(wanted)))


def _block_signs(design: Design, location: Location) -> Verdicts:
    yield from (_each_way(design, location, wanted) for wanted in _APPROACH_SIGNS)
    for sign in location.all("shunt-limit"):
        yield about("warning", f"{sign.id} is at a plain block location, where trains do not shunt.", sign)


def _signs_at_each_end(design: Design, site: Site) -> Verdicts:
    location, ends = site.location, open_ends(design, site)
    if not site.ends:
        yield not_checked(f"{location.name} has no turnout on a running line, so its ends are unknown.", location.row)
    elif not ends:
        yield about(
            "error",
            f"{location.name} has no Yard Limit sign on any line that leads to it.",
            location.row,
            cure="Add one.",
        )
    shunting: Types = () if site.atms else ("shunt-limit",)
    clause = "ESD-08-01 §8.6" if location.kind == "boundary" else ""
    accounted: set[str] = set()
    for end in ends:
        where = f"of {location.name} {side(design, end.course, end.turnout)}"
        inner: Types = ("yard-limit",)
        for wanted in inner if meets_signals(design, site, end) else (*_APPROACH_SIGNS, *shunting):
            leaving = wanted == "shunt-limit"
            finding, _ = along(
                design,
                end.course,
                SIGN_REACH,
                wanted,
                location.row,
                where,
                leaving=leaving,
                own=location,
                clause=clause,
            )
            accounted.update(finding.items)
            yield finding
    for sign in (sign for sign in location.all(*_LIMIT_SIGNS) if site.ends and sign.id not in accounted):
        if not any(
            leg.holds(sign.position)
            for end in site.ends
            for leg in design.laid.lines.line(end.course, SIGN_REACH, leaving=True)
        ):
            statement = f"{sign.id} is not on a running line outside the outermost turnouts of {location.name}."
            yield about(
                "error",
                statement,
                sign,
                cure="Move it, or correct its location.",
                subject="position",
                asks=Fact(sign.id, "location"),
            )


def _doubt(unknown: bool) -> Severity:
    return "not-checked" if unknown else "error"


@rule("sign-face", each=every_location)
def sign_face(design: Design, location: Location) -> Verdicts:
    """A location's name has no punctuation, and a distance or kilometrage on a sign is the true one."""
    if location.declared and location.all("location-ahead"):
        bad = f"The name {location.id} has punctuation, which its signs must not show."
        plain_name = all(character.isalnum() or character == " " for character in location.id)
        yield verdict(
            plain_name,
            f"The name {location.id} has no punctuation.",
            bad,
            location.row,
            severity="warning",
            asks=Fact(location.id, "id"),
        )
    else:
        yield Exempt("No Location Ahead sign shows its name.")
    for yard_limit in location.all("yard-limit"):
        for seen in (
            partners(design, yard_limit.course.turned(), location, "location-ahead") if yard_limit.course else ()
        ):
            if (shown := seen.item.shown_distance) is not None:
                true = round(seen.distance, 0)
                answer = right_value(seen.item, Item.shown_distance, true) if true > 0 else None
                yield _shows(design, seen.item, shown, seen.distance, Item.shown_distance, answer)


@rule("sign-face", each=every("kilometrage-sign"))
def kilometrage_shown(design: Design, sign: Item) -> Verdicts:
    true = design.chainage(sign.position)
    answer = right_value(sign, Item.kilometrage, format_chainage(true, 0))
    try:
        yield replace(
            _shows(design, sign, parse_chainage(sign.kilometrage), true, Item.kilometrage, answer),
            clause="ESD-08-01 §2.21",
        )
    except InputError:
        yield not_checked(
            f"{sign.id} gives no kilometrage that can be read.",
            sign,
            cure="Write it as 412+350.",
            asks=Item.kilometrage,
            answer=answer,
        )


def _shows(design: Design, sign: Item, shown: float, true: float, asks: Asked, answer: Fill | None) -> Finding:
    tolerance = design.limits["shown_distance_tolerance"].value
    words, error = (
        f"{sign.id} shows {metres(shown)}, and the true figure is {metres(true)}.",
        round(abs(shown - true), 3),
    )
    finding = verdict(error <= tolerance, words, words, sign, asks=asks, answer=answer)
    return replace(finding, measured=error, required=tolerance, at_most=True)


def marks_clearance(design: Design, turnout: Turnout, leg: Course, wanted: TypeName) -> list[Sighting] | None:
    """The posts or signs from the toe to a little past a leg's clearance point, or None if it has no such point."""
    line, reach = line_at(design, leg), design.limits["post_reach"].value
    if line.use == "crossover":
        return _past_the_crossover(design, leg, line.run.length + reach, wanted)
    if (point := design.clearance_on(turnout, leg)) is None:
        return None
    parts = design.laid.lines.line(leg, point[1] + reach, leaving=True)
    return [seen for part in parts for seen in design.on(part, wanted)]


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
    """A crossing loop has a clearance post at each end, and a location with no loop has none."""
    location = site.location
    turnouts = loop_turnouts(design, site)
    if not site.train_order:
        yield Exempt("It is not a train order location.")
    elif location.kind in ("block", "siding"):
        yield from or_exempt(
            (_marks_no_loop(post, location) for post in location.all("clearance-post")), "It has no loop, and no posts."
        )
    elif location.kind == "loop" and not turnouts:
        cure = "Connect both its ends, or give its use."
        yield not_checked(f"No loop was found at {location.name}.", location.row, cure=cure)
    elif site.atms or not turnouts:
        yield Exempt("Under ATMS, Control Points mark a loop." if turnouts else "It has no loop.")
    else:
        for turnout in turnouts:
            legs = [marks_clearance(design, turnout, leg, "clearance-post") for leg in turnout.legs]
            yield from _marks_both_legs(design, turnout, legs)
            message = (
                f"The clearance point of {design.turnout_ids[turnout]} has {'a' if any(legs) else 'no'} clearance post."
            )
            answer = None if any(legs) else at_clearance_point(design, site, turnout, "clearance-post", *turnout.legs)
            yield about_turnout(design, "pass" if any(legs) else _doubt(None in legs), message, turnout, answer=answer)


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
    statement = f"{post.id} would mark a crossing loop, but {location.name} has none."
    return about("error", statement, post, clause="ESD-08-01 §3.2", cure="Remove it.")


def _is_at(design: Design, safe: Item, location: Location, frames: list[Item]) -> bool:
    """Inside its yard limits, or by one of its frames."""
    near = design.around(safe.position, design.limits["near_points"].value, "ground-frame")
    return yard_around(design, safe.position) == location.id or any(seen.item in frames for seen in near)


@rule("key-safe", each=every_location)
def key_safe(design: Design, location: Location) -> Verdicts:
    """Where points take a master key and a train can be stabled, there is a lineside safe."""
    frames = [frame for frame in location.all("ground-frame") if frame.release == "master-key"]
    if not frames:
        yield Exempt("No frame takes a master key.")
    elif any(_is_at(design, safe, location, frames) for safe in location.all("key-safe")):
        yield about("pass", f"{location.name} has a key safe.", frames[0])
    elif location.row.stabling:
        statement = f"Trains stable at {location.name}, and {frames[0].id} takes a master key."
        yield about("error", statement, frames[0], cure="Add a key safe.")
    elif location.row.stabling is None:
        yield not_checked(
            f"{location.name} has no key safe, and does not say whether trains stable there.",
            frames[0],
            asks=fact(location.row, Item.stabling),
        )
    else:
        yield Exempt("No train stables there.")
