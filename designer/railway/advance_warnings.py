"""What each landmark and distant signal warns of."""

from designer.model.catalogue import Types
from designer.model.equipment import Item
from designer.model.track import Course, Position
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import line_at
from designer.railway.ownership import LOCATION_REACH
from designer.railway.reads import derived

SIGNAL_REACH = 15_000.0
"""The furthest that one signal may be from another that it warns of."""
STOPS: Types = ("signal", "stop-sign", "buffer-stop", "baulk")
INDICATORS: Types = ("main-line-indicator", "light-indicator")
STOPPING_INDICATORS: Types = (*INDICATORS, "point-indicator")
LIMITS: Types = ("yard-limit", "end-tow", "end-atms")
"""These have signs of their own before them, so a warning is theirs only if nothing else follows it."""


def only_warns(item: Item) -> bool:
    return item.type == "landmark" or (item.type == "signal" and item.role == "distant")


def warns_of(design: Design, warning: Item) -> tuple[str, ...]:
    """The id of the first thing on each path at which its trains must be ready to stop (ESD-08-01 §2.18)."""
    return _targets(design).get(warning.id, ())


def has_warning(design: Design, stop: Item) -> bool:
    """Whether a landmark or a distant signal warns of it."""
    return stop.id in _warned_of(design)


@derived
def _warned_of(design: Design) -> frozenset[str]:
    return frozenset(name for names in _targets(design).values() for name in names)


@derived
def _targets(design: Design) -> dict[str, tuple[str, ...]]:
    return {item.id: _ahead_of(design, item) for item in design.all("landmark", "signal") if only_warns(item)}


def _ahead_of(design: Design, warning: Item) -> tuple[str, ...]:
    def stops_it(seen: Sighting) -> bool:
        item = seen.item
        if item.type == "signal":
            return seen.facing and not only_warns(item)
        line = line_at(design, item.position)
        # A train that is turned into a siding is shunting. One that has no other way to go is not.
        is_shunting = line.holds_wagons and not is_straight_ahead(item) and not _follows_a_line(design, item)
        return seen.facing and not is_shunting if item.kind.faces else line.running

    def is_straight_ahead(item: Item) -> bool:
        assert warning.course
        return any(leg.holds(item.position) for leg in design.network.line(warning.course, SIGNAL_REACH))

    if warning.course is None:
        return ()
    is_landmark = warning.type == "landmark"
    reach, found = LOCATION_REACH if is_landmark else SIGNAL_REACH, dict[str, None]()
    better: Types = ()
    for types in [(*STOPS, *STOPPING_INDICATORS), LIMITS] if is_landmark else [STOPS, STOPPING_INDICATORS, LIMITS]:
        for seen in design.first(warning.course, reach, *better, *types, where=stops_it):
            onward = Course(*seen.item.position, seen.direction)
            # Each path has its own: one of these counts unless something of a better kind follows it there.
            if seen.item.type in types and not (
                better and design.first(onward, reach - seen.distance, *better, where=stops_it)
            ):
                found[seen.item.id] = None
        better = (*better, *types)
    return tuple(found)


def _follows_a_line(design: Design, item: Item) -> bool:
    """Whether the siding that it stands in carries on from other track, with no points between."""
    for leg in design.network.line(item.course.turned(), SIGNAL_REACH) if item.course else ():
        if not line_at(design, Position(leg.start.track, (leg.start.distance + leg.end) / 2)).holds_wagons:
            return True
        if leg.arrival in design.network.branching or leg.arrival in design.network.passing:
            break
    return False
