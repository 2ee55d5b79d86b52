"""Whose trains and typed braking distance apply at a place. A guess at its location may add to them, and never
takes any away."""

from dataclasses import replace

from designer.model.equipment import Item
from designer.model.location import Location
from designer.model.track import Position
from designer.railway.design import Design
from designer.railway.ownership import locations_near, yard_around


def known_location(design: Design, place: Item | Position) -> Location | None:
    """The one that an item names or is a Yard Limit sign of, or else the one whose yard limits it lies inside.

    A name that no location has is as good as a blank.
    """
    named = (
        design.location_of(place)
        if isinstance(place, Item) and (place.location or place.type == "yard-limit")
        else None
    )
    if named and named.declared:
        return named
    around = design.location(yard_around(design, _position(place)))
    return around if around.declared else None


def braking_locations(design: Design, *places: Item | Position) -> list[Location]:
    """For a place whose location is not known, each that it might be at, and that again with the project's trains."""
    found = []
    for place in places:
        if known := known_location(design, place):
            found.append(known)
            continue
        near = [design.location(name) for name in locations_near(design, _position(place)) or [""]]
        found += [*near, *(replace(each, row=each.row.with_details(trains=None)) for each in near if each.row.trains)]
    return found


def typed_for(locations: list[Location]) -> Location | None:
    """That with the longest typed braking distance."""
    typed = (each for each in locations if each.row.braking_distance)
    return max(typed, key=lambda each: each.row.braking_distance or 0.0, default=None)


def _position(place: Item | Position) -> Position:
    return place.position if isinstance(place, Item) else place
