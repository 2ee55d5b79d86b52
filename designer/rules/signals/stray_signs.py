"""Signs and indicators that stand by nothing. Each may be all that is left of something that was deleted or moved."""

from designer.model.catalogue import TYPES, TypeName, Types
from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.point_sets import TRAPS
from designer.rules.checking.finding import Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import verdict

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
    "notice-board": (("signal",), 100.0),
    "begin-mapped-track": (("begin-atms",), 20_000.0),
    "end-mapped-track": (("end-atms",), 20_000.0),
    "landmark": (
        ("signal", "stop-sign", "main-line-indicator", "light-indicator", "yard-limit", "end-tow", "end-atms"),
        6000.0,
    ),
}
"""For each type, what it may serve and how far off that may be. The rules of those things judge the exact place."""


@rule("stray-sign", each=every(*_SERVES))
def stray_sign(design: Design, sign: Item) -> Verdicts:
    """A sign or indicator has something near it to serve."""
    types, reach = _SERVES[sign.type]
    near = [seen.item for way in (1, -1) for seen in design.first(Course(*sign.position, way), reach, *types)]
    # The points item of a turnout may stand on its other leg.
    if not near and "points" in types:
        legs = (leg for way in (1, -1) for leg in design.network.walk(Course(*sign.position, way), reach))
        near = [design.points_of[t] for leg in legs if (t := design.network.trailed_by(leg)) in design.points_of]
    good = f"{sign.id} stands near {near[0].id}." if near else ""
    bad = f"{sign.id} has no {TYPES[types[0]].title.lower()} within {metres(reach)} to serve."
    yield verdict(bool(near), good, bad, sign, cure="Move it, or add what is missing.", severity="warning")
