"""Things at which a train stops must leave it clear of other tracks."""

import math

from msgspec.structs import replace

from designer.geometry.clearances import ClearancePoint, FoulStretch
from designer.geometry.network import Leg
from designer.model.catalogue import Types
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.railway.design import Design
from designer.rules.checking.finding import Exempt, Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import (
    every,
    every_clearance_point,
)
from designer.rules.checking.verdicts import about, gap_to, graded, not_checked, or_exempt, spacing

_STOPPING: Types = (
    "signal",
    "shunt-signal",
    "clearance-post",
    "control-point",
    "point-indicator",
    "stop-sign",
    "no-standing-sign",
    "shunt-limit",
    "yard-limit",
    "catch-points",
    "derailer",
)
_NEAR = 100.0


@rule("stand-clear", each=every(*_STOPPING))
def stand_clear(design: Design, item: Item) -> Verdicts:
    """A signal, post, limit sign or trap stands at or beyond the clearance point."""
    if not (stretches := design.fouling(item.position)):
        yield Exempt("It is foul of no other track, and is measured from any clearance point that it follows.")
    for stretch in stretches:
        if way := _way_out(design, item, stretch):
            leg, point = way
            yield _judge(design, item, point, -leg.to(item.distance), -leg.start.direction)
        else:
            foul = about("error", f"{item.id} is foul of {stretch.other_track}.", item, subject=stretch.other_track)
            yield replace(foul, figures=gap_to(design, item, stretch.other_track))


@rule("stand-clear", each=every_clearance_point)
def standing_beyond(design: Design, point: ClearancePoint) -> Verdicts:
    return or_exempt(_beyond(design, point), "Nothing that stops a train stands near it.")


def _beyond(design: Design, point: ClearancePoint) -> Verdicts:
    for seen in design.every(point.course, _NEAR, *_STOPPING):
        ways = (_way_out(design, seen.item, stretch) for stretch in design.fouling(seen.item.position))
        # A signal that reads away from the points holds its train behind it, over them; that is for the locking.
        if not seen.facing and not any(way and way[1] == point for way in ways):
            yield _judge(design, seen.item, point, seen.distance, seen.direction)


def _way_out(design: Design, item: Item, stretch: FoulStretch) -> tuple[Leg, ClearancePoint] | None:
    """The nearest clearance point that the item is inside, and the leg on which a walk in from there meets it."""
    ways = [
        (leg, p) for p in stretch.points if (leg := design.network.reach(p.course.turned(), item.position, math.inf))
    ]
    return min(ways, key=lambda way: way[0].to(item.distance), default=None)


def _judge(design: Design, item: Item, point: ClearancePoint, distance: float, away: int) -> Finding:
    title, subject = design.title(point), f"{point.track} against {point.other_track}"
    if not point.settled:
        unjudged = not_checked(f"{item.id} cannot be judged: {title} is not settled.", item, subject=subject)
        return graded(unjudged, distance)
    finding = spacing(
        design,
        item,
        distance,
        Limit(0.0, ""),
        datum=point.course.position,
        datum_id=design.turnout_ids[point.turnout] if point.turnout else "",
        relation=f"beyond {title}",
        if_negative=f"inside {title}",
        away=away,
    )
    return replace(finding, subject=subject)


@rule("stand-clear", each=every("main-line-indicator", "light-indicator"))
def indicator_stands_clear(design: Design, indicator: Item) -> Verdicts:
    """One for a trailing move must stand clear. One for a facing move is at the toe, short of any fouling."""
    ways = (_way_out(design, indicator, stretch) for stretch in design.fouling(indicator.position))
    trailing = (
        way for way in ways if way and indicator.course and way[0].start.direction == indicator.course.direction
    )
    found = (
        _judge(design, indicator, point, -leg.to(indicator.distance), -leg.start.direction) for leg, point in trailing
    )
    return or_exempt(found, "A train that stops at it is foul of no other track.")
