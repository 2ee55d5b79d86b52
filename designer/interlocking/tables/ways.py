"""Where a signal's authority goes: to which exits, over which sections, and with which overlaps beyond them."""

from collections.abc import Iterator, Mapping

from designer.geometry.network import Leg
from designer.interlocking.tables.layout import Layout, Passage, Path
from designer.model.catalogue import Types
from designer.model.equipment import Item, natural_order
from designer.model.track import Course, Position
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import line_at
from designer.railway.point_sets import TRAPS
from designer.railway.protection import protection
from designer.railway.settings import settings

SIGNALS: Types = ("signal", "shunt-signal")
BUFFERS: Types = ("buffer-stop", "baulk")
_MAIN_EXITS: Types = ("signal", "stop-sign", "begin-tow", "begin-atms")
_SHUNT_EXITS: Types = (*_MAIN_EXITS, "shunt-signal", "shunting-limit", "shunt-limit")
ROUTE_ENDS = (*BUFFERS, *_SHUNT_EXITS)
"""Every type of item at which a route starts or ends, unless the designer says otherwise."""
LONGEST = 30_000.0
REPLACEMENT = 50.0
"""A joint no further than this past a signal is that signal's joint."""
_LEAST_OPEN_LINE = 20.0
_USUAL_LEAD, _ONE_VEHICLE = 40.0, 15.0


def is_distant(item: Item) -> bool:
    return item.type == "signal" and item.role == "distant"


def is_stop_signal(item: Item) -> bool:
    return item.type == "signal" and not is_distant(item)


def entry_signals(design: Design) -> list[Item]:
    """Those that can show stop, and so have routes."""
    signals = (signal for signal in design.all(*SIGNALS) if not is_distant(signal))
    return sorted(signals, key=lambda signal: natural_order(signal.id))


def ends_route(seen: Sighting, shunt: bool) -> bool:
    exits = _SHUNT_EXITS if shunt else _MAIN_EXITS
    is_exit = seen.distance > 1 and seen.facing and seen.item.type in exits and not is_distant(seen.item)
    return is_exit or seen.item.type in BUFFERS


def onto_open_line(layout: Layout, start: Course) -> Iterator[Path]:
    """The shortest way to each place where a running line carries on beyond the drawing."""
    design, network, stopped = layout.design, layout.network, set[Course]()

    def has_exit(leg: Leg) -> bool:
        if any(ends_route(seen, False) for seen in design.on(leg, *ROUTE_ENDS)):
            stopped.add(leg.start)
        return leg.start in stopped

    for leg in list(network.walk(start, LONGEST, has_exit)):
        is_open = (
            leg.start not in stopped and leg.arrival not in network.exits and _LEAST_OPEN_LINE < leg.total < LONGEST
        )
        if is_open and line_at(design, Position(leg.start.track, (leg.start.distance + leg.end) / 2)).running:
            paths = layout.paths(start, LONGEST, only={part.start for part in leg.path()})
            yield from (path for path in paths if abs(path.length - leg.total) < 0.01)


def open_to_opposing(layout: Layout, path: Path) -> list[str]:
    """The sections beyond a path that ends outside the first signal for trains from open line. Nothing would stop a
    train that is on them before it met this one."""

    def opposes(seen: Sighting) -> bool:
        return seen.backing and is_stop_signal(seen.item)

    homes = [seen.item for seen in layout.standing_on(path, "signal") if opposes(seen)]
    if not (homes and homes[-1].course and path.stop):
        return []
    outward = next(
        layout.paths(
            homes[-1].course.turned(), LONGEST, lambda s: s.item.type in BUFFERS or (opposes(s) and s.distance > 1)
        ),
        None,
    )
    if not outward or outward.stop or any(layout.points[name].working == "power" for name in outward.lies):
        return []
    return layout.sections(outward.runs) if outward.distance_to(path.stop.position) is not None else []


def berth_and_sections(layout: Layout, signal: Item, path: Path) -> tuple[str | None, list[str]]:
    """The section in rear of a signal, if it has a joint of its own, and the sections of a path from it."""
    assert signal.course
    design, sections = layout.design, layout.sections(path.runs)
    berth = design.sections.at(signal.course.turned()).name
    if sections[:1] != [berth]:
        return berth, sections
    past_joint = design.sections.at(layout.network.advanced(signal.course, REPLACEMENT)).name
    if past_joint != berth and sections[1:] and all(passage.end.section != berth for passage in path.passages):
        return berth, sections[1:]
    return None, sections


def overlap_length(design: Design, signal: Item | None) -> float:
    """Beyond a route's exit. Only a stop signal has one."""
    if signal is None or not is_stop_signal(signal) or signal.course is None:
        return 0.0
    return settings(design)["overlap"] if signal.overlap is None else signal.overlap


def overlaps_of(layout: Layout, path: Path) -> list[Path]:
    """Each way that a train which overruns the end of a path may be sent.

    One ends early at a buffer stop, or at a trap that would derail that train. None leads into a trapped siding, or
    over points that the route cannot put and hold that way. If every way does, it ends short of those points.
    """
    if not (path.stop and path.stop.course and (reach := overlap_length(layout.design, path.stop))):
        return []

    def ends(seen: Sighting) -> bool:
        return seen.item.type in BUFFERS or (seen.item.type in TRAPS and seen.facing)

    def within(length: float) -> list[Path]:
        assert path.stop and path.stop.course
        return list(layout.paths(path.stop.course, length, ends, (*BUFFERS, *TRAPS)))

    def first_bar(way: Path) -> Passage | None:
        return next((each for each in way.passages if _bars_overlap(layout, each, path.lies)), None)

    ways = within(reach)
    if (usable := [way for way in ways if not first_bar(way)]) or not ways:
        return usable
    shorter = max(_room_before(layout, way, bar) for way in ways if (bar := first_bar(way)))
    return [way for way in within(max(shorter, 0.1)) if not first_bar(way)]


def _bars_overlap(layout: Layout, passage: Passage, held: Mapping[str, str]) -> bool:
    points, turnout = layout.points[passage.end.points], passage.end.turnout
    if points.name in held:
        return held[points.name] != passage.lie
    if points.undetected or turnout is None or (passage.lie == "R" and points.working != "power"):
        return True
    leg = turnout.branch if passage.lie == "R" else turnout.through
    is_siding = passage.facing and line_at(layout.design, leg).holds_wagons
    return is_siding and bool(protection(layout.design, leg, turnout).guards)


def _room_before(layout: Layout, way: Path, bar: Passage) -> float:
    """Up to the toe of facing points, or the clearance point of trailing ones."""
    turnout = bar.end.turnout
    if turnout is None:
        return (way.distance_to(bar.end.place) or 0.0) - 0.01
    leg = turnout.branch if bar.lie == "R" else turnout.through
    clear = None if bar.facing else layout.design.clearance_on(turnout, leg)
    return (way.distance_to(leg.position) or 0.0) - (clear[1] if clear else 0.0) - 0.01


def why_barred(layout: Layout, path: Path) -> str:
    """Why no signal may clear for a path, if that is so."""
    for end, lie, _ in path.passages:
        points = layout.points[end.points]
        if points.fixed and lie == "R":
            return f"{points.name} are out of service"
        if points.undetected:
            return f"{points.name} has no detection"
    for seen in path.traps:
        if seen.facing and seen.item.detected is False:
            return f"{seen.item.id} has no detection"
    return "it leads into a run-off" if ends_in_run_off(layout, path) else ""


def ends_in_run_off(layout: Layout, path: Path) -> bool:
    """At a buffer stop so near to the last facing points that nothing could stand clear of them."""
    last = next((each for each in reversed(path.passages) if each.end.turnout), None)
    if not (last and last.facing and (turnout := last.end.turnout) and path.stop and path.stop.type in BUFFERS):
        return False
    leg = turnout.branch if last.lie == "R" else turnout.through
    clear = layout.design.clearance_on(turnout, leg)
    return path.length - (path.distance_to(leg.position) or 0.0) < (clear[1] if clear else _USUAL_LEAD) + _ONE_VEHICLE
