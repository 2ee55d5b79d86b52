"""A sign or a repeater on one approach does nothing for trains that join the line after it."""

from collections.abc import Iterator

from msgspec.structs import replace

from designer.model.catalogue import TypeName, Types
from designer.model.equipment import Item, direction_name
from designer.model.location import Location
from designer.model.track import DOWN, UP, Course
from designer.railway.advance_warnings import (
    SIGNAL_REACH,
    STOPPING_INDICATORS,
    STOPS,
    has_warning,
    only_warns,
    warns_of,
)
from designer.railway.approaches import Bypass, bypasses
from designer.railway.braking_locations import braking_locations
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import line_at
from designer.railway.ownership import LOCATION_REACH
from designer.rules.checking.finding import Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import SIGN_REACH, about, or_exempt
from designer.rules.train_order.braking_needs import braking_need, is_warned_of

_BUFFERS: Types = ("buffer-stop", "baulk")
_ALSO_SERVED_BY: dict[TypeName, Types] = {
    "signal": ("shunt-signal",),
    "yard-limit": ("location-ahead",),
    "end-atms": ("yard-limit",),
}


def without_location_ahead(design: Design, location: Location, yard_limit: Item) -> list[Bypass]:
    def warns(seen: Sighting) -> bool:
        return seen.backing and design.belongs(seen.item, location)

    course = yard_limit.course
    return bypasses(design, course.turned(), SIGN_REACH, "location-ahead", where=warns) if course else []


def without_landmark(design: Design, stop: Item) -> Iterator[Finding]:
    """A distant signal or a location's yard does as well."""

    def warns(seen: Sighting) -> bool:
        return seen.backing and (seen.item.type == "yard-limit" or only_warns(seen.item))

    if course := stop.course:
        for each in bypasses(design, course.turned(), LOCATION_REACH, "landmark", "signal", "yard-limit", where=warns):
            yield unwarned(design, stop, each, "landmark or distant signal")


@rule("signal-spacing", each=every(*STOPS, *STOPPING_INDICATORS, "yard-limit", "end-atms"))
def _on_every_line(design: Design, stop: Item) -> Verdicts:
    return or_exempt(_unwarned_lines(design, stop), "No running line joins between it and a landmark of its own.")


def _unwarned_lines(design: Design, stop: Item) -> Iterator[Finding]:
    if not has_warning(design, stop):
        return
    locations = braking_locations(design, stop)
    if stop.type in ("stop-sign", "signal") and is_warned_of(design, locations[0], stop):
        return  # Train order working ends here, so `without_landmark` judges it.
    for course in _warned_ways(design, stop):
        for bypass in _ways_round(design, stop, course):
            need = braking_need(design, course, *locations)
            yield unwarned(design, stop, bypass, "landmark or distant signal", need.least)


def _warned_ways(design: Design, stop: Item) -> list[Course]:
    """A buffer stop or a baulk faces whichever way its warning comes from."""

    def warns(seen: Sighting) -> bool:
        return seen.backing and stop.id in warns_of(design, seen.item)

    if stop.type not in _BUFFERS:
        return [stop.course] if stop.course else []
    ways = (Course(*stop.position, way) for way in (DOWN, UP))
    return [way for way in ways if design.first(way.turned(), SIGNAL_REACH, "landmark", "signal", where=warns)]


def _ways_round(design: Design, stop: Item, course: Course) -> list[Bypass]:
    """A line needs no landmark if a signal or a Stop sign holds its trains, or they start from a buffer stop nearby."""

    def serves(seen: Sighting) -> bool:
        if seen.item.type in _BUFFERS:
            return seen.item.id != stop.id and seen.distance <= design.limits["longest_train"].value
        if seen.distance > LOCATION_REACH and stop.type != "signal":
            return seen.backing and stop.id in warns_of(design, seen.item)
        return seen.backing and (only_warns(seen.item) or seen.distance > 1)

    types = ("landmark", *STOPS, *_ALSO_SERVED_BY.get(stop.type, ()))
    found = bypasses(design, course.turned(), SIGNAL_REACH, *types, where=serves)
    if stop.type == "signal":
        return [each for each in found if each.by_crossover]  # `signal_spacing` follows every other way.
    if stop.type == "yard-limit" and found:
        judged = {each.fork.start for each in without_location_ahead(design, design.location_of(stop), stop)}
        return [each for each in found if each.fork.start not in judged]
    return found


def unwarned(design: Design, stop: Item, bypass: Bypass, title: str, least: float = 0.0) -> Finding:
    """`least` is how far out the sign must be, where that is known."""
    fork, name = bypass.fork.start, line_at(design, bypass.legs[-1].start).name
    trains = f"Trains that come from {name}, joining at {design.where(fork)},"
    if bypass.by_crossover:
        statement = f"{trains} pass no {title} before {stop.id}. It is not known whether any arrive by that crossover."
        finding = about("not-checked", statement, stop, cure="Add one, or waive this if none does.")
    elif bypass.loop:
        statement = f"Trains that run through {bypass.loop} pass no {title} before {stop.id}."
        statement += " It is not known whether any do so without stopping."
        cure = "Add one there, move the warning out beyond the points, or waive this if every train stops there."
        finding = about("not-checked", statement, stop, cure=cure)
    elif round(bypass.legs[-1].total, 3) < round(least, 3):
        statement = f"{trains} pass no {title} before {stop.id}, but that line ends short of where it would stand."
        finding = about("not-checked", statement, stop, cure="Draw the line as far back as the sign, and add it.")
    else:
        finding = about("error", f"{trains} pass no {title} before {stop.id}.", stop, cure="Add one on that line.")
    return replace(finding, place=fork.position, subject=f"from {name}, {direction_name(-fork.direction)}")
