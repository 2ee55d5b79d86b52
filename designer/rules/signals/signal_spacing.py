"""Whether the first warning of a stop leaves a train room to brake."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from designer.errors import InputError
from designer.geometry.network import SAME_PLACE, Leg
from designer.interlocking.tables.aspects import CLEAR, STOP, Sequences
from designer.interlocking.tables.ways import BUFFERS, SIGNALS, is_distant, is_stop_signal
from designer.model.catalogue import TypeName
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.location import Location
from designer.model.numbers import metres
from designer.model.track import DOWN, UP, Course
from designer.railway.advance_warnings import (
    LIMITS,
    SIGNAL_REACH,
    STOPPING_INDICATORS,
    STOPS,
    has_warning,
    only_warns,
    warns_of,
)
from designer.railway.braking import (
    braking_before,
    in_use,
    nominations,
    trains,
    unknown_trains,
    worst_stopping_distance,
)
from designer.railway.braking_locations import braking_locations, known_location, typed_for
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import line_at
from designer.railway.ownership import LOCATION_REACH
from designer.railway.reads import derived
from designer.railway.speeds import has_speeds, stretches
from designer.rules.checking.finding import Exempt, Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import about, fact, graded, no_direction, not_checked, same_way, spacing

_MOST_LEGS = 4000
_BEHIND_A_BUFFER = 100.0
"""Metres. So little track on one side of a buffer stop is what was drawn beyond it."""
_NO_FIGURE = "No line speed, train or braking distance is given to judge it by, as the control tables say."


class _Approach(NamedTuple):
    """`legs` are walked back from `target` as far as `first`, the furthest signal or landmark that warns of the stop.

    It is `open` if the drawing ends where an earlier warning might stand. `last` is the last stop signal that was met,
    or the stop itself, and `ahead` is what that shows. `is_minor` is that only a shunt move or a wrong-road one could
    come this way, and `in_yard` that trains have passed a Yard Limit sign.
    """

    target: Course
    last: Item
    legs: tuple[Leg, ...] = ()
    first: Item | None = None
    distance: float = 0.0
    open: bool = True
    ahead: str = STOP
    is_minor: bool = False
    in_yard: bool = False

    @property
    def is_signalled(self) -> bool:
        return self.ahead != STOP


@derived
def _sequences(design: Design) -> Sequences:
    return Sequences(design)


@rule("signal-spacing", each=every(*STOPS, *STOPPING_INDICATORS, *LIMITS))
def signal_spacing(design: Design, stop: Item) -> Verdicts:
    """The first warning of a signal at stop, of the end of a signal's route, or of whatever a landmark or distant
    stands before, is at least the braking distance before it, on every approach."""
    is_warned = has_warning(design, stop)
    if is_distant(stop):
        yield from _warns_of_something(design, stop)
    elif not is_warned and stop.type not in STOPS:
        yield Exempt("No landmark or distant signal warns of it.")
    elif not is_warned and not _has_figures(design, braking_locations(design, stop)):
        yield Exempt(_NO_FIGURE)
    elif stop.course is None and stop.type not in BUFFERS:
        yield no_direction(stop)
    else:
        ways = [stop.course] if stop.course else [Course(*stop.position, way) for way in (DOWN, UP)]
        try:
            approaches = [each for way in ways for each in _approaches(design, stop, way)]
        except InputError as error:
            yield not_checked(f"The spacing of {stop.id} is not checked: {error}.", stop)
            return
        yield from _worst_for_each_warning(design, stop, [a for a in approaches if _is_judged_here(design, stop, a)])


@rule("signal-spacing", each=every("route"))
def _added_route(design: Design, row: Item) -> Verdicts:
    ends = [design.item(name) for name in (row.entry, row.exit) if design.has(name)]
    is_main = len(ends) == 2 and (row.route_class or ("main" if ends[0].type == "signal" else "shunt")) == "main"
    if row.added and is_main and not (is_stop_signal(ends[1]) or ends[1].type in ("stop-sign", *BUFFERS)):
        statement = f"{row.id} adds a main route that ends at {row.exit}, with no overlap and no measured warning."
        cure = "Make it a shunt route, or end it at a stop signal or a Stop sign."
        yield Finding("not-checked", statement, items=(row.id, row.exit), cure=cure)
    else:
        yield Exempt("It adds no place at which a main route ends.")


@rule("signal-spacing", each=every("landmark"))
def _warns_of_something(design: Design, warning: Item) -> Verdicts:
    if warns_of(design, warning):
        yield Exempt("It stops no train, and is measured from what it warns of.")
    elif is_distant(warning) and not _has_figures(design, braking_locations(design, warning)):
        yield Exempt(_NO_FIGURE)
    elif warning.course is None:
        yield no_direction(warning)
    else:
        reason = f"{warning.id} has no signal, indicator or sign ahead of it to be measured to."
        yield not_checked(reason, warning, cure="Check its direction, or add what it warns of.")


def _has_figures(design: Design, locations: list[Location]) -> bool:
    return has_speeds(design) or in_use(design, *locations) or typed_for(locations) is not None


def _is_judged_here(design: Design, stop: Item, approach: _Approach) -> bool:
    """Where train order working ends, the warning is for `boundary-signs` or `terminus-landmark`."""
    if approach.is_signalled:
        return True
    if _ends_train_orders(design, stop):
        return not (approach.first or approach.in_yard) and stop.type == "signal" and has_warning(design, stop)
    if approach.first:
        return stop.type == "signal" or stop.id in warns_of(design, approach.first)
    if stop.type == "signal":
        return not _leaves_an_undrawn_area(design, stop, approach.target)
    is_behind_it = stop.type in BUFFERS and approach.distance <= _BEHIND_A_BUFFER
    return stop.type in STOPS and has_speeds(design) and not (approach.in_yard or is_behind_it)


def _ends_train_orders(design: Design, stop: Item) -> bool:
    def beside(*types: TypeName) -> list[Sighting]:
        return design.around(stop.position, design.limits["adjacent"].value, *types)

    is_home = stop.type == "signal" and not beside("stop-sign", "begin-atms")
    return (is_home or stop.type == "stop-sign") and any(same_way(design, stop, s.item) for s in beside("end-tow"))


def _leaves_an_undrawn_area(design: Design, signal: Item, course: Course) -> bool:
    """A drawing of a boundary shows the starting signal, and not the interlocking behind it. Its typed distance is for
    the trains that arrive."""
    if signal.role != "starting" or in_use(design, *braking_locations(design, signal)):
        return False
    begins = design.around(course.position, LOCATION_REACH, "begin-tow", "begin-atms")
    return any(same_way(design, signal, seen.item) for seen in begins)


def _approaches(design: Design, stop: Item, target: Course) -> Iterator[_Approach]:
    """One that starts in a siding, or within a train's length of a buffer stop, with no signal on it, carries no train
    at speed."""
    network, count = design.network, 0
    waiting = [(network.leg(target.turned(), 0.0, SIGNAL_REACH, None, False), _Approach(target, stop))]
    while waiting:
        if (count := count + 1) > _MOST_LEGS:
            raise InputError("there are too many ways to approach it")
        leg, found = waiting.pop()
        found, end = _back_along(design, leg, found)
        ports = network.exits.get(leg.arrival, ()) if leg.total < SIGNAL_REACH and end is None else ()
        waiting += [(network.leg(port, leg.total, SIGNAL_REACH, leg, True), found) for port in ports]
        is_short = end is not None and end <= design.limits["longest_train"].value
        if not ports and found.first:
            yield found._replace(open=found.open and end is None)
        elif not (ports or is_short or found.is_minor) and line_at(design, leg.start).running:
            yield found._replace(legs=tuple(leg.path()), distance=end or leg.total, open=end is None)


def _back_along(design: Design, leg: Leg, found: _Approach) -> tuple[_Approach, float | None]:
    """With the warnings on one more leg, and how far off a buffer stop or a clear aspect there ends the search."""
    found = found._replace(is_minor=found.is_minor or line_at(design, leg.start).use == "crossover")
    for seen in design.on(leg, *SIGNALS, "landmark", "yard-limit", *BUFFERS):
        item = seen.item
        if seen.distance <= 1 and not only_warns(item):
            continue
        # No aspect warns of an indicator or a limit, so a stop signal ends the search for one.
        if item.type in BUFFERS or (seen.backing and is_stop_signal(item) and found.last.type not in STOPS):
            return found, seen.distance
        if not seen.backing or (only_warns(item) and not _counts(design, seen, found)):
            continue
        if item.type == "yard-limit":
            found = found._replace(in_yard=True)
        elif item.type == "shunt-signal":
            found = found._replace(is_minor=True)
        elif (shown := _sequences(design).of(item).shown(found.ahead, diverging=False)) == CLEAR:
            return found, seen.distance
        else:
            found = found._replace(legs=tuple(leg.path()), first=item, distance=seen.distance, open=False)
            if is_stop_signal(item):
                is_open = _sequences(design).of(item).shown(shown, diverging=False) != CLEAR
                found = found._replace(last=item, ahead=shown, open=is_open)
    return found, None


def _counts(design: Design, warning: Sighting, found: _Approach) -> bool:
    """A landmark or distant that is for something else must not hide a nearer one. Failing any, it serves a signal."""
    if warning.item.type == "landmark" and found.is_signalled:
        return False
    stands_in = found.first is None and found.last.type == "signal" and warning.distance <= LOCATION_REACH
    return stands_in or found.last.id in warns_of(design, warning.item)


def _worst_for_each_warning(design: Design, stop: Item, approaches: list[_Approach]) -> Verdicts:
    worst: dict[str, tuple[float, Finding]] = {}
    for approach in approaches:
        warning = [approach.first] if approach.first and only_warns(approach.first) else []
        locations = braking_locations(design, stop, *warning)
        if _has_figures(design, locations) or any(each.type == "landmark" for each in warning):
            margin, finding = _judged(design, stop, locations, approach)
            if finding.subject not in worst or margin < worst[finding.subject][0]:
                worst[finding.subject] = margin, finding
    yield from (finding for _, finding in worst.values())
    if not worst:
        yield Exempt(
            _NO_FIGURE if approaches else "No signalled train comes to it at speed, or another rule judges it."
        )


def _judged(design: Design, stop: Item, locations: list[Location], approach: _Approach) -> tuple[float, Finding]:
    """With its margin, by which the worst is chosen."""
    first, distance = approach.first, round(approach.distance, 3)
    needed, doubt, whose = _needed(design, stop, locations, approach)
    subject, is_short = first.id if first else "", distance < round(needed, 3)
    if approach.open and (is_short or (doubt and not first)):
        reason = f"The first warning of {stop.id} may lie beyond the drawing, so that approach is not judged."
        reason += f" Its braking distance is unknown: {doubt}." if doubt else ""
        cure = "Draw the line as far back as the warning, or waive this, naming the design that shows it."
        return distance - needed, graded(not_checked(reason, stop, cure=cure, subject="beyond"), distance - needed)
    if doubt and not is_short and (first or not needed):
        row = locations[0].row
        asks = None if nominations(design, *locations) else fact(row, Item.trains)
        asks = asks if _has_figures(design, locations) else fact(row, Item.braking_distance)
        reason = f"The braking distance to {stop.id} is unknown: {doubt}."
        return 0.0, graded(not_checked(reason, stop, subject=subject, asks=asks), distance)
    if first is None:
        statement = f"No signal or landmark warns of {stop.id}, and a train needs {metres(needed)} to stop{whose}."
        return -needed, about("error", statement, stop, cure="Add a distant signal.", subject="unwarned")
    finding = spacing(
        design,
        first,
        approach.distance,
        Limit(needed, ""),
        datum=stop.position,
        datum_id=stop.id,
        relation=f"before {stop.id}, of which it gives the first warning{whose}",
        away=approach.legs[-1].start.direction,
    )
    # A doubt counts as no margin, and so is worse than any pass.
    return distance - round(needed, 3) + (not is_short), replace(finding, subject=subject)


def _needed(design: Design, stop: Item, locations: list[Location], approach: _Approach) -> tuple[float, str, str]:
    """The least that is known to be needed, why it may be more, and a clause that says if a typed figure governs."""
    braking, own = braking_before(design, approach.target, *locations), _on_this_approach(design, locations, approach)
    # Where one train's distance is unknown, another's may still be too long.
    worked, doubt = max(filter(None, own), default=0.0), ""
    if not own or None in own:
        worked, doubt = braking.distance or worked, braking.reason
    place = typed_for(locations)
    if place is None or (typed := place.row.braking_distance) is None:
        return worked, doubt, ""
    # A typed figure is for line speed. A train on a loop may be slower, and need less.
    by_loop = any(not line_at(design, leg.start).running for leg in _as_far_as_the_warning(approach))
    if by_loop and (not doubt or round(approach.distance, 3) < typed):
        return worked, doubt and f"the figure typed for {place.name} is for the running line, and {doubt}", ""
    if not nominations(design, *locations) and (known_location(design, stop) or not has_speeds(design)):
        doubt = ""
    return max(worked, typed), doubt, f", by the braking distance of {place.name}" if typed > worked else ""


def _as_far_as_the_warning(approach: _Approach) -> list[Leg]:
    return [leg for leg in approach.legs if min(leg.total, approach.distance) - leg.travelled > SAME_PLACE]


def _on_this_approach(design: Design, locations: list[Location], approach: _Approach) -> list[float | None]:
    """For each train, from the highest speed between the warning and the stop, which may be less on a loop.

    Where that is unknown, it is followed by the distance from the highest speed there that has one.
    """
    limits = {each.speed for leg in approach.legs for each in stretches(design, leg) if each.near < approach.distance}
    is_unknown = None in limits or any(unknown_trains(design, row) for row in nominations(design, *locations))
    found: list[float | None] = [None] if is_unknown else []
    for train in trains(design, *locations):
        for speed in sorted({min(limit, train.top_speed or limit) for limit in limits if limit}, reverse=True):
            found.append(worst_stopping_distance(design, train, approach.legs, speed))
            if found[-1] is not None:
                break
    return found
