"""Signs and indicators that stand by nothing. Each may be all that is left of something that was deleted or moved."""

from collections.abc import Callable, Iterator

from designer.model.catalogue import TYPES, TypeName, Types
from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.advance_warnings import warns_of
from designer.railway.design import Design
from designer.railway.ownership import LOCATION_REACH
from designer.railway.point_sets import TRAPS
from designer.railway.sites import SELF_RESTORING, operation, sites
from designer.rules.checking.finding import Exempt, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import about, verdict

_AT_A_SIGN = 100.0
_SERVES: dict[TypeName, tuple[Types, float]] = {
    "trap-sign": (TRAPS, 100.0),
    "mechanical-point-indicator": (("points", *TRAPS), 100.0),
    "points-setting-indicator": (("points",), 100.0),
    "srp-indicator": (("points",), 100.0),
    "point-indicator": (("points",), 300.0),
    "trailable-points-sign": (("points",), 300.0),
    "clearance-post": (("points",), 300.0),
    "no-standing-sign": (("points",), 400.0),
    "srp-post": (("points",), 400.0),
    "radio-code-sign": (("points",), 3000.0),
    "srp-speed-sign": (("points",), 3000.0),
    "check-points-sign": (("points",), 6000.0),
    "authority-sign": (("signal", "shunting-limit"), 100.0),
    "shunting-limit": (("signal", "shunt-signal"), 6000.0),
    "strike-in": (("points",), 12_000.0),
    "clip-points-sign": (("points",), 100.0),
    "advisory-sign": (("points",), 300.0),
    "notice-board": (("signal",), 100.0),
    "begin-mapped-track": (("begin-atms",), 20_000.0),
    "end-mapped-track": (("end-atms",), 20_000.0),
    "landmark": (
        ("signal", "stop-sign", "main-line-indicator", "light-indicator", "yard-limit", "end-tow", "end-atms"),
        6000.0,
    ),
}
"""For each type, what it may serve and how far off that may be. The rules of those things judge the exact place."""


_Kind = tuple[str, Callable[[Item], bool]]
_SELF_RESTORING: _Kind = ("self-restoring points", lambda points: operation(points) in SELF_RESTORING)
_ONLY_FOR: dict[TypeName, _Kind] = {
    "trailable-points-sign": ("trailable points", lambda points: operation(points) == "trailable"),
    "check-points-sign": ("points with a both-ways lock", lambda points: bool(points.both_ways_lock)),
    "srp-indicator": _SELF_RESTORING,
    "srp-post": _SELF_RESTORING,
    "srp-speed-sign": _SELF_RESTORING,
    "no-standing-sign": _SELF_RESTORING,
}
"""These say something of their points that is untrue of any others."""
_READ_BEFORE: Types = (
    "point-indicator",
    "trailable-points-sign",
    "check-points-sign",
    "srp-speed-sign",
    "no-standing-sign",
)
"""These tell a driver of points ahead, so points behind them are not theirs."""


@rule("stray-sign", each=every(*_SERVES))
def stray_sign(design: Design, sign: Item) -> Verdicts:
    """A sign or indicator has something near it to serve, of the right kind and on the side that it is read from."""
    types, reach = _SERVES[sign.type]
    what, suits = _ONLY_FOR.get(sign.type, (TYPES[types[0]].title.lower(), lambda _: True))
    ahead = sign.course if sign.type in _READ_BEFORE else None
    courses = [ahead] if ahead else [Course(*sign.position, way) for way in (1, -1)]
    near = next(filter(suits, _within_reach(design, sign, courses)), None)
    good = f"{sign.id} stands near {near.id}." if near else ""
    bad = f"{sign.id} has no {what} within {metres(reach)}{' ahead' if ahead else ''} to serve."
    cure = f"Move it, {'turn it round, ' if ahead else ''}or add what is missing."
    yield verdict(bool(near), good, bad, sign, cure=cure, severity="warning")


def _within_reach(design: Design, sign: Item, courses: list[Course]) -> Iterator[Item]:
    types, reach = _SERVES[sign.type]
    look = design.every if sign.type in _ONLY_FOR else design.first
    yield from (seen.item for course in courses for seen in look(course, reach, *types))
    if sign.type == "landmark" and sign.course:
        # Only the end of a running line ahead of it will do, and not that of any siding nearby.
        ends = design.every(sign.course, reach, "buffer-stop", "baulk")
        yield from (seen.item for seen in ends if seen.item.id in warns_of(design, sign))
    if "points" in types:
        yield from (seen.item for seen in design.around(sign.position, design.limits["same_post"].value, "points"))
        # The points item of a turnout may stand on its other leg.
        legs = (leg for course in courses for leg in design.network.walk(course, reach))
        yield from (design.points_of[t] for leg in legs if (t := design.network.trailed_by(leg)) in design.points_of)


@rule("stray-sign", each=every("control-point", "shunt-signal"))
def of_another_system(design: Design, item: Item) -> Verdicts:
    """A Control Point belongs to ATMS (ESD-08-01 §2.6), and a shunt signal to a signalled area (§8.5)."""
    site = sites(design).of(item)
    if item.type == "control-point":
        at_boundary = design.around(item.position, _AT_A_SIGN, "begin-atms", "end-atms")
        stray, lacks = site.location.system == "TOW" and not at_boundary, "is not under ATMS"
    else:
        stray, lacks = site.train_order and not design.around(item.position, LOCATION_REACH, "signal"), "has no signals"
    if stray:
        statement = f"{item.id} is a {item.kind.title}, but {site.location.name} {lacks}."
        yield about("warning", statement, item, cure="Remove it, or correct its location.")
    else:
        yield Exempt("It suits the system of working at its location.")
