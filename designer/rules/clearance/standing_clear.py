"""Things at which a train stops must leave it clear of other tracks."""

import math

from msgspec.structs import replace

from designer.geometry.clearances import ClearancePoint, FoulStretch
from designer.geometry.network import Leg
from designer.interlocking.tables.ways import BUFFERS
from designer.model.catalogue import Types
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.track import Position
from designer.railway.advance_warnings import INDICATORS
from designer.railway.design import Design
from designer.railway.lines import use_at
from designer.rules.checking.finding import Exempt, Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import (
    every,
    every_clearance_point,
)
from designer.rules.checking.verdicts import about, gap_to, graded, not_checked, or_exempt, spacing
from designer.rules.clearance.fouled import fouled_by

STOPPING: Types = (
    "signal", "shunt-signal", "point-indicator", "stop-sign", "no-standing-sign", "authority-sign",
    "clearance-post", "control-point", "shunt-limit", "shunting-limit", "yard-limit",
    "begin-tow", "end-tow", "begin-atms", "end-atms", "begin-control", "end-control",
    "catch-points", "derailer", "scotch-block",
)  # fmt: skip
"""A train or vehicle is held at each of these, or its authority may end there."""
_NEAR = 100.0


@rule("stand-clear", each=every(*STOPPING))
def stand_clear(design: Design, item: Item) -> Verdicts:
    """A signal, post, trap, scotch block, or sign at which a train may have to stop, stands at or beyond the clearance
    point. So does the end of a track beside a running line or loop."""
    if not (stretches := fouled_by(design, item)):
        yield Exempt("It is foul of no other track, and is measured from any clearance point that it follows.")
    for stretch in stretches:
        if way := _way_out(design, item, stretch):
            leg, point = way
            yield _judge(design, item, point, -leg.to(item.distance), -leg.start.direction)
        else:
            foul = about("error", f"{item.id} is foul of {stretch.other_track}.", item, subject=stretch.other_track)
            yield replace(foul, figures=gap_to(design, item, stretch.other_track))


@rule("stand-clear", each=every(*BUFFERS))
def end_stands_clear(design: Design, end: Item) -> Verdicts:
    """A short run-off may end foul of the siding that it traps, so that is only a note."""
    if not (others := sorted({stretch.other_track for stretch in fouled_by(design, end)})):
        yield Exempt("A vehicle that stands at it is foul of no other track.")
    for other in others:
        abreast = Position(other, design.index.centrelines[other].foot(design.index.point(end.position))[0])
        finding = about(
            "info" if use_at(design, abreast) == "siding" else "warning",
            f"A vehicle that stands at {end.id} is foul of {other}.",
            end,
            cure="Carry its track on past the clearance point.",
            subject=other,
        )
        yield replace(finding, figures=gap_to(design, end, other))


@rule("stand-clear", each=every_clearance_point)
def standing_beyond(design: Design, point: ClearancePoint) -> Verdicts:
    return or_exempt(_beyond(design, point), "Nothing that stops a train stands near it.")


def _beyond(design: Design, point: ClearancePoint) -> Verdicts:
    for seen in design.every(point.course, _NEAR, *STOPPING):
        ways = (_way_out(design, seen.item, stretch) for stretch in fouled_by(design, seen.item))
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


@rule("stand-clear", each=every(*INDICATORS))
def indicator_stands_clear(design: Design, indicator: Item) -> Verdicts:
    """One for a trailing move must stand clear. One for a facing move is at the toe, short of any fouling."""
    ways = (_way_out(design, indicator, stretch) for stretch in fouled_by(design, indicator))
    trailing = (
        way for way in ways if way and indicator.course and way[0].start.direction == indicator.course.direction
    )
    found = (
        _judge(design, indicator, point, -leg.to(indicator.distance), -leg.start.direction) for leg, point in trailing
    )
    return or_exempt(found, "A train that stops at it is foul of no other track.")
