"""Whether the first warning of a stop leaves a train room to brake."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from designer.errors import InputError
from designer.geometry.network import Leg
from designer.interlocking.tables.aspects import CLEAR, STOP, Sequences
from designer.interlocking.tables.ways import BUFFERS, SIGNALS, is_distant, is_stop_signal
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.location import Location
from designer.model.numbers import metres
from designer.model.track import DOWN, UP, Course
from designer.railway.braking import braking_before, in_use, nominating, stopping_distance, trains, unknown_trains
from designer.railway.design import Design
from designer.railway.lines import line_at
from designer.railway.reads import derived
from designer.railway.sites import sites
from designer.railway.speeds import has_speeds, stretches
from designer.rules.checking.finding import Exempt, Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import about, fact, no_direction, not_checked, spacing

_REACH = 15_000.0
_MOST_LEGS = 4000


class _Approach(NamedTuple):
    """`legs` are walked back from `target` as far as `first`, the furthest signal or landmark that warns of the stop.

    It is `open` if the drawing ends where an earlier warning might stand. `ahead` is what the last stop signal that was
    met shows, and `is_minor` that only a shunt move or a wrong-road one could come this way.
    """

    target: Course
    legs: tuple[Leg, ...] = ()
    first: Item | None = None
    distance: float = 0.0
    open: bool = True
    ahead: str = STOP
    is_minor: bool = False

    @property
    def is_signalled(self) -> bool:
        return self.ahead != STOP


@derived
def _sequences(design: Design) -> Sequences:
    return Sequences(design)


@rule("signal-spacing", each=every("signal", "stop-sign", *BUFFERS))
def signal_spacing(design: Design, stop: Item) -> Verdicts:
    """The first warning of a signal at stop, or of the end of a signal's route, is at least the braking distance before
    it, on every approach."""
    location = sites(design).of(stop).location
    if is_distant(stop):
        yield Exempt("It is a distant, and stops no train.")
    elif not (in_use(design, location) or has_speeds(design)):
        yield Exempt("The project gives no line speed and no train to judge it by, as its control tables say.")
    elif stop.course is None and stop.type not in BUFFERS:
        yield no_direction(stop)
    else:
        ways = [stop.course] if stop.course else [Course(*stop.position, way) for way in (DOWN, UP)]
        try:
            approaches = [each for way in ways for each in _approaches(design, way)]
        except InputError as error:
            yield not_checked(f"The spacing of {stop.id} is not checked: {error}.", stop)
            return
        # What trains come to under train orders is for the rules on signs and landmarks.
        signalled = [each for each in approaches if stop.type == "signal" or each.is_signalled]
        yield from _worst_for_each_warning(design, stop, location, signalled)


def _approaches(design: Design, target: Course) -> Iterator[_Approach]:
    """One that starts in a siding or at a buffer stop, with no signal on it, carries no train at speed."""
    network, count = design.network, 0
    waiting = [(network.leg(target.turned(), 0.0, _REACH, None, False), _Approach(target))]
    while waiting:
        if (count := count + 1) > _MOST_LEGS:
            raise InputError("there are too many ways to approach it")
        leg, found = waiting.pop()
        found, ended = _back_along(design, leg, found)
        ports = network.exits.get(leg.arrival, ()) if leg.total < _REACH and not ended else ()
        waiting += [(network.leg(port, leg.total, _REACH, leg, True), found) for port in ports]
        if not ports and found.first:
            yield found._replace(open=found.open and not ended)
        elif not (ports or ended or found.is_minor) and line_at(design, leg.start).running:
            yield found._replace(legs=tuple(leg.path()), distance=leg.total)


def _back_along(design: Design, leg: Leg, found: _Approach) -> tuple[_Approach, bool]:
    """With the warnings on one more leg, and whether a buffer stop or a clear aspect there ends the search."""
    found = found._replace(is_minor=found.is_minor or line_at(design, leg.start).use == "crossover")
    for seen in (each for each in design.on(leg, *SIGNALS, "landmark", *BUFFERS) if each.distance > 1):
        item = seen.item
        if item.type in BUFFERS:
            return found, True
        if not seen.backing or (item.type == "landmark" and found.is_signalled):
            continue
        if item.type == "shunt-signal":
            found = found._replace(is_minor=True)
            continue
        sequence = _sequences(design).of(item)
        if (shown := sequence.shown(found.ahead, diverging=False)) == CLEAR:
            return found, True
        found = found._replace(legs=tuple(leg.path()), first=item, distance=seen.distance, open=False)
        if is_stop_signal(item):
            found = found._replace(ahead=shown, open=sequence.shown(shown, diverging=False) != CLEAR)
    return found, False


def _worst_for_each_warning(design: Design, signal: Item, location: Location, approaches: list[_Approach]) -> Verdicts:
    worst: dict[str, tuple[float, Finding]] = {}
    for approach in approaches:
        margin, finding = _judged(design, signal, location, approach)
        if finding.subject not in worst or margin < worst[finding.subject][0]:
            worst[finding.subject] = margin, finding
    yield from (finding for _, finding in worst.values())
    if not worst:
        yield Exempt("No signalled train comes to it at speed.")


def _judged(design: Design, signal: Item, location: Location, approach: _Approach) -> tuple[float, Finding]:
    """With its margin, by which the worst is chosen."""
    first, braking = approach.first, braking_before(design, approach.target, location)
    subject, own = first.id if first else "", _on_this_approach(design, location, approach)
    # Where one train's distance is unknown, another's may still be too long.
    longest = max(filter(None, own), default=0.0)
    needed = longest if longest > approach.distance or (own and None not in own) else braking.distance
    if approach.open and (needed is None or approach.distance < needed):
        note = f"The first warning of {signal.id} may lie beyond the drawing, so that approach is not judged here."
        return 0.0, about("info", note, signal, subject="beyond")
    if needed is None:
        reason = f"The braking distance to {signal.id} is unknown: {braking.reason}."
        asks = None if nominating(design, location) else fact(location.row, Item.trains)
        return -_REACH, not_checked(reason, signal, subject=subject, asks=asks)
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


def _on_this_approach(design: Design, location: Location, approach: _Approach) -> list[float | None]:
    """For each train, from the highest speed between the warning and the stop, which may be less on a loop."""
    limits = [each.speed for leg in approach.legs for each in stretches(design, leg) if each.near < approach.distance]
    row = nominating(design, location)
    if not limits or None in limits or row is None or unknown_trains(design, row):
        return []
    legs, highest = list(approach.legs), max(filter(None, limits))
    while legs[-1].total < _REACH and (ports := design.network.exits.get(legs[-1].arrival)):
        legs.append(design.network.leg(ports[0], legs[-1].total, _REACH, legs[-1], True))
    return [
        stopping_distance(design, train, legs, min(highest, train.top_speed or highest))
        for train in trains(design, location)
    ]
