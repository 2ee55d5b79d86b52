"""Whether the first warning of a stop leaves a train room to brake."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from designer.errors import InputError
from designer.geometry.network import Leg
from designer.interlocking.tables.aspects import CLEAR, STOP, Sequences
from designer.interlocking.tables.ways import BUFFERS, is_distant
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.location import Location
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.braking import braking_before, in_use, nominating, stopping_distance, trains, unknown_trains
from designer.railway.design import Design
from designer.railway.lines import line_at
from designer.railway.reads import derived
from designer.railway.sites import sites
from designer.railway.speeds import has_speeds, stretches
from designer.rules.checking.finding import Exempt, Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import about, no_direction, not_checked, spacing

_REACH = 15_000.0
_MOST_LEGS = 4000


class _Approach(NamedTuple):
    """`legs` are walked back as far as `first`, the furthest signal or landmark that warns of the stop. It is `open` if
    the drawing ends where another might stand."""

    legs: tuple[Leg, ...]
    first: Item | None
    distance: float
    open: bool


@derived
def _sequences(design: Design) -> Sequences:
    return Sequences(design)


@rule("signal-spacing", each=every("signal"))
def signal_spacing(design: Design, signal: Item) -> Verdicts:
    """The first warning of a signal at stop is at least the braking distance before it, on every approach."""
    location = sites(design).of(signal).location
    if is_distant(signal):
        yield Exempt("It is a distant, and stops no train.")
    elif not (in_use(design, location) or has_speeds(design)):
        yield Exempt("The project gives no line speed and no train to judge it by, as its control tables say.")
    elif signal.course is None:
        yield no_direction(signal)
    else:
        try:
            approaches = list(_approaches(design, signal.course))
        except InputError as error:
            yield not_checked(f"The spacing of {signal.id} is not checked: {error}.", signal)
            return
        yield from _worst_for_each_warning(design, signal, location, approaches)


def _approaches(design: Design, target: Course) -> Iterator[_Approach]:
    """One that starts in a siding or at a buffer stop, with no signal on it, carries no train at speed."""
    network, count = design.network, 0
    waiting: list[tuple[Leg, str, _Approach]] = [
        (network.leg(target.turned(), 0.0, _REACH, None, False), STOP, _Approach((), None, 0.0, True))
    ]
    while waiting:
        if (count := count + 1) > _MOST_LEGS:
            raise InputError("there are too many ways to approach it")
        leg, ahead, found = waiting.pop()
        for seen in design.on(leg, "signal", "landmark", *BUFFERS):
            if seen.item.type in BUFFERS:
                yield from [found._replace(open=False)] if found.first else []
                break
            if seen.backing and seen.distance > 1:
                sequence = _sequences(design).of(seen.item)
                ahead = sequence.shown(ahead, diverging=False)
                if ahead != CLEAR:
                    found = _Approach(tuple(leg.path()), seen.item, seen.distance, False)
                is_outermost = seen.item.type == "landmark" or is_distant(seen.item)
                if is_outermost or CLEAR in (ahead, sequence.shown(ahead, diverging=False)):
                    yield found
                    break
        else:
            ports = network.exits.get(leg.arrival, ()) if leg.total < _REACH else ()
            waiting += [(network.leg(port, leg.total, _REACH, leg, True), ahead, found) for port in ports]
            if not ports and (found.first or line_at(design, leg.start).running):
                yield found._replace(open=True) if found.first else _Approach(tuple(leg.path()), None, leg.total, True)


def _worst_for_each_warning(design: Design, signal: Item, location: Location, approaches: list[_Approach]) -> Verdicts:
    worst: dict[str, tuple[float, Finding]] = {}
    for approach in approaches:
        margin, finding = _judged(design, signal, location, approach)
        if finding.subject not in worst or margin < worst[finding.subject][0]:
            worst[finding.subject] = margin, finding
    yield from (finding for _, finding in worst.values())
    if not worst:
        yield Exempt("Trains come to it only from a siding or a buffer stop.")


def _judged(design: Design, signal: Item, location: Location, approach: _Approach) -> tuple[float, Finding]:
    """With its margin, by which the worst is chosen."""
    assert signal.course
    first, braking = approach.first, braking_before(design, signal.course, location)
    subject, needed = first.id if first else "", _on_this_approach(design, location, approach) or braking.distance
    if approach.open and (needed is None or approach.distance < needed):
        note = f"The first warning of {signal.id} may lie beyond the drawing, so that approach is not judged here."
        return 0.0, about("info", note, signal, subject="beyond")
    if needed is None:
        reason = f"The braking distance to {signal.id} is unknown: {braking.reason}."
        return -_REACH, not_checked(reason, signal, subject=subject)
    if first is None:
        statement = f"No signal or landmark warns of {signal.id}, and a train needs {metres(needed)} to stop."
        return -needed, about("error", statement, signal, cure="Add a distant signal.", subject="unwarned")
    finding = spacing(
        design,
        first,
        approach.distance,
        Limit(needed, ""),
        datum=signal.position,
        datum_id=signal.id,
        relation=f"before {signal.id}, of which it gives the first warning",
        away=approach.legs[-1].start.direction,
    )
    return approach.distance - needed, replace(finding, subject=subject)


def _on_this_approach(design: Design, location: Location, approach: _Approach) -> float | None:
    """From the highest speed between the warning and the stop, which on a loop may be less than on the main line."""
    limits = [each.speed for leg in approach.legs for each in stretches(design, leg) if each.near < approach.distance]
    row = nominating(design, location)
    if not limits or None in limits or row is None or unknown_trains(design, row):
        return None
    legs, highest = list(approach.legs), max(filter(None, limits))
    while legs[-1].total < _REACH and (ports := design.network.exits.get(legs[-1].arrival)):
        legs.append(design.network.leg(ports[0], legs[-1].total, _REACH, legs[-1], True))
    distances = [
        stopping_distance(design, train, legs, min(highest, train.top_speed or highest))
        for train in trains(design, location)
    ]
    return None if None in distances else max(filter(None, distances), default=None)
