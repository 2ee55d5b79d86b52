"""Distances that follow from the line speed and a time. No standard of ours fixes the times, so they are settings."""

from msgspec.structs import replace

from designer.model.equipment import Item, direction_name
from designer.model.numbers import metres, plain
from designer.model.track import DOWN, UP
from designer.railway.design import Design
from designer.railway.ownership import LOCATION_REACH
from designer.railway.settings import settings
from designer.railway.speeds import crossing_approach, has_speeds, sighting_needed
from designer.rules.checking.finding import Exempt, Finding, Severity, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import about, not_checked


@rule("line-speed", each=every("speed"))
def line_speed_given(design: Design, item: Item) -> Verdicts:
    """A line speed gives its speed."""
    if item.speed is None:
        yield not_checked(f"{item.id} gives no speed, so none is known beyond it.", item, asks=Item.speed)
    else:
        yield Exempt("It gives its speed.")


@rule("crossing-approach", each=every("level-crossing"))
def crossing_approach_length(design: Design, crossing: Item) -> Verdicts:
    """A level crossing's typed approach gives the warning time at line speed, from each side."""
    if crossing.approach is None or crossing.protection == "passive":
        yield Exempt("It is passive, or has no typed approach.")
        return
    if not has_speeds(design):
        yield Exempt("The project has no line speeds to measure it against.")
        return
    needs = {way: crossing_approach(design, crossing, way) for way in (DOWN, UP)}
    for way in (way for way, needed in needs.items() if needed is None):
        trains = direction_name(way)
        reason = f"No line speed is given for {trains.title()} trains at {crossing.id}, to judge its approach by."
        yield not_checked(reason, crossing, subject=trains)
    if needed := max(filter(None, needs.values()), default=None):
        finding = _long_enough(design, crossing, "approach", crossing.approach, needed, "warning_time", "error")
        yield replace(finding, cure="Lengthen the approach.") if finding.severity == "error" else finding


@rule("sighting-time", each=every(*Item.sighting_distance.types))
def sighting_time(design: Design, item: Item) -> Verdicts:
    """A signal or indicator that gives its sighting distance is in view for the sighting time at line speed."""
    if item.sighting_distance is None or item.course is None or not has_speeds(design):
        yield Exempt("It gives no sighting distance or no direction, or the project has no line speeds.")
    elif item.type == "light-indicator" and any(
        seen.backing and design.location_id(seen.item) == design.location_id(item)
        for seen in design.every(item.course.turned(), LOCATION_REACH, "light-indicator-repeater")
    ):
        yield Exempt("It has a repeater.")
    elif (needed := sighting_needed(design, item.course)) is None:
        yield not_checked(f"No line speed is given for the trains that read {item.id}, to judge its sighting by.", item)
    else:
        yield _long_enough(
            design, item, "sighting distance", item.sighting_distance, needed, "sighting_time", "warning"
        )


def _long_enough(
    design: Design, item: Item, what: str, given: float, needed: float, setting: str, severity: Severity
) -> Finding:
    seconds, required = settings(design)[setting], round(needed, 3)
    statement = (
        f"The {what} of {item.id} is {metres(given)}; {metres(required)} is required, "
        f"for {plain(seconds)} s at {plain(needed / seconds * 3.6, 3)} km/h."
    )
    if given >= required:
        return replace(about("pass", statement, item), measured=given, required=required)
    column = Item.approach if item.type == "level-crossing" else Item.sighting_distance
    return replace(about(severity, statement, item, asks=column), measured=given, required=required)
