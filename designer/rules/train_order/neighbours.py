"""How a train order location stands to its neighbours."""

from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.location import Location
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.rules.checking.finding import Exempt, Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every_location
from designer.rules.checking.verdicts import SIGN_REACH, about, graded, or_exempt, spacing
from designer.rules.train_order.limit_signs import back_to_back, partners


@rule("close-locations", each=every_location)
def close_locations(design: Design, location: Location) -> Verdicts:
    """Neighbouring locations do not overlap, and one's Location Ahead sign lies outside the other's yard limits, unless
    their Yard Limit signs are back to back."""
    signs = [(own, own.course) for own in location.all("yard-limit") if own.course]
    if not signs:
        yield Exempt("It has no Yard Limit sign with a direction.")
    for own, inward in signs:
        for other in _neighbours_signs(design, location, inward):
            if other.facing:
                statement = f"{other.item.id} lies inside the yard limits of {location.name}."
                finding = about("error", statement, other.item, own, cure="Separate them, or make them one location.")
                yield graded(finding, other.distance)
        warnings = partners(design, inward.turned(), location, "location-ahead")
        if back_to_back(design, own):
            results = [_not_too_far_out(design, seen, own) for seen in warnings]
        else:
            others = [other for other in _neighbours_signs(design, location, inward.turned()) if not other.backing]
            results = [_outside_neighbour(design, seen, other) for other in others for seen in warnings]
        yield from or_exempt(results, f"No other location's yard lies beyond {own.id}.")


def _neighbours_signs(design: Design, location: Location, course: Course) -> list[Sighting]:
    """The next Yard Limit sign on each path from one of the location's own, unless one of its own is on that post."""
    post = design.limits["same_post"].value
    following = design.first(
        course, SIGN_REACH, "yard-limit", "end-tow", "end-atms", where=lambda seen: seen.distance > post
    )
    return [
        seen
        for seen in following
        if seen.item.type == "yard-limit"
        and not any(
            design.belongs(each.item, location) for each in design.around(seen.item.position, post, "yard-limit")
        )
    ]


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
