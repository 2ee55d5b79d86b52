"""A sign or a repeater on one approach does nothing for trains that join the line after it."""

from collections.abc import Iterator

from msgspec.structs import replace

from designer.model.equipment import Item, direction_name
from designer.model.location import Location
from designer.railway.advance_warnings import INDICATORS, STOPS, has_warning, only_warns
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


@rule("signal-spacing", each=every("stop-sign", *INDICATORS))
def _on_every_line(design: Design, stop: Item) -> Verdicts:
    return or_exempt(_unwarned_lines(design, stop), "No running line joins between it and a landmark of its own.")


def _unwarned_lines(design: Design, stop: Item) -> Iterator[Finding]:
    """A line needs no landmark if a signal or a Stop sign holds its trains, or they start from a buffer stop nearby."""

    def serves(seen: Sighting) -> bool:
        if seen.item.type in ("buffer-stop", "baulk"):
            return seen.distance <= design.limits["longest_train"].value
        return seen.backing and (only_warns(seen.item) or seen.distance > 1)

    if stop.course is None or not has_warning(design, stop):
        return
    locations = braking_locations(design, stop)
    if stop.type == "stop-sign" and is_warned_of(design, locations[0], stop):
        return  # Train order working ends here, so `without_landmark` judges it.
    for bypass in bypasses(design, stop.course.turned(), LOCATION_REACH, "landmark", *STOPS, where=serves):
        need = braking_need(design, stop.course, *locations)
        yield unwarned(design, stop, bypass, "landmark or distant signal", need.least)


def unwarned(design: Design, stop: Item, bypass: Bypass, title: str, least: float = 0.0) -> Finding:
    """`least` is how far out the sign must be, where that is known."""
    fork, name = bypass.fork.start, line_at(design, bypass.legs[-1].start).name
    trains = f"Trains that come from {name}, joining at {design.where(fork)},"
    if bypass.by_crossover:
        statement = f"{trains} pass no {title} before {stop.id}. It is not known whether any arrive by that crossover."
        finding = about("not-checked", statement, stop, cure="Add one, or waive this if none does.")
    elif round(bypass.legs[-1].total, 3) < round(least, 3):
        statement = f"{trains} pass no {title} before {stop.id}, but that line ends short of where it would stand."
        finding = about("not-checked", statement, stop, cure="Draw the line as far back as the sign, and add it.")
    else:
        finding = about("error", f"{trains} pass no {title} before {stop.id}.", stop, cure="Add one on that line.")
    return replace(finding, place=fork.position, subject=f"from {name}, {direction_name(-fork.direction)}")
