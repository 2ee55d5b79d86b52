"""The keys and crank handles that release power operated points for hand working."""

from collections.abc import Iterator

from msgspec.structs import replace

from designer.geometry.network import Turnout
from designer.interlocking.tables.routes import SIGNALS
from designer.model.catalogue import Types
from designer.model.equipment import Item
from designer.model.location import Location
from designer.model.numbers import metres
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.point_sets import PointSet, point_sets
from designer.railway.reads import derived
from designer.railway.sites import LOCATION_REACH, operation, sites
from designer.rules.checking.finding import Finding
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every_location, every_point_set
from designer.rules.checking.verdicts import about, not_checked, verdict
from designer.rules.signals.route_summary import route_summary

_INDEXED = ("NSW", "QLD")
_PROTECTING: Types = ("signal", "shunt-signal", "main-line-indicator", "light-indicator")


def keys_for(keys: list[Item], machine: Item) -> list[Item]:
    return [key for key in keys if key.points.casefold() == machine.id.casefold()]


@derived
def _sets_by_location(design: Design) -> dict[str, list[PointSet]]:
    groups: dict[str, list[PointSet]] = {}
    for points in point_sets(design).all.values():
        groups.setdefault(sites(design).id_of(points.ends[0]), []).append(points)
    return groups


@rule("emergency-keys", each=every_location)
def emergency_keys(design: Design, location: Location) -> Iterator[Finding]:
    """In NSW and Queensland, a set of power operated points has one crank handle or an EOL key for each end,
    indexed alike
    and like no other set's."""
    sets, state = point_sets(design), location.row.state
    indexes: dict[str, Item] = {}
    for points in _sets_by_location(design).get(location.id, ()):
        first, keys = points.ends[0], sets.keys(points)
        if operation(first) != "power" or (state and state not in _INDEXED) or first.out_of_service:
            continue
        if not keys:
            message = f"{points.name} has no EOL key or crank handle"
            yield (
                about("error", f"{message}. Add one.", first, clause="ESS-06-02 §7.2.2")
                if state
                else not_checked(f"{message}, and the state is not given.", first)
            )
            continue
        if not points.split:
            handles = [key for key in keys if key.key_type == "ESML"]
            each_end = (
                len(keys) == 1 if len(points.ends) == 1 else all(len(keys_for(keys, end)) == 1 for end in points.ends)
            )
            bad = f"{points.name} needs either one crank handle for the set, or one EOL key that names each end."
            yield verdict(
                len(keys) == 1 if handles else each_end,
                f"{points.name} has the right keys.",
                bad,
                first,
                subject="count",
            )
            if len({key.warding for key in keys} - {""}) > 1:
                yield about("error", f"The keys of {points.name} must all have one warding.", first, subject="alike")
        for key in keys:
            warding = key.warding
            twin = indexes.setdefault(warding.casefold(), key)
            if not warding:
                yield not_checked(f"{key.id} gives no warding.", key)
            else:
                bad = f"{key.id} has the same warding as {twin.id}, which is for other points."
                yield verdict(twin in keys, f"The warding of {key.id} is not repeated.", bad, key)


def _protecting(design: Design, turnout: Turnout) -> list[Sighting]:
    """The last signal or indicator before the points on each line, leaving out a signal with no route over them."""
    guards = [
        seen
        for course in sites(design).approaches(turnout)
        for seen in design.first(course, LOCATION_REACH, *_PROTECTING, where=lambda seen: seen.backing)
    ]
    passed = route_summary(design).passed if any(seen.item.type in SIGNALS for seen in guards) else {}
    return [seen for seen in guards if turnout in passed.get(seen.item.id, (turnout,))]


@rule("key-walking-time", each=every_point_set)
def key_walking_time(design: Design, points: PointSet) -> Iterator[Finding]:
    """A train that has just passed the protecting signal reaches the points before someone who takes the key can."""
    sets, pace = point_sets(design), design.limits["walking_speed"].value
    for key in sets.keys(points):
        for end in [
            end for end in points.ends if any(keys_for([key], m) for m in sets.motors(points, end))
        ] or points.ends:
            turnout = design.turnout_of[end.id]
            walk = key.walk or abs(design.index.point(key.position) - design.index.point(turnout.toe))
            guards = _protecting(design, turnout)
            unknown = [seen.item.id for seen in guards if seen.item.train_speed is None]
            if unknown or not guards:
                reason = f"{', '.join(unknown)} gives no train_speed" if unknown else "no signal protects it"
                yield not_checked(f"The train's time to {end.id} is unknown: {reason}.", key, end, subject="speed")
            times = [(seen.distance * 3.6 / speed, seen.item.id) for seen in guards if (speed := seen.item.train_speed)]
            if times:
                seconds, signal = round(max(times)[0], 2), max(times)[1]
                words = (
                    f"The walk from {key.id} to {end.id} takes {walk / pace:.1f} s, and a train from "
                    f"{signal} takes {seconds:.1f} s."
                )
                bad = f"{words} Put the key at least {metres(seconds * pace)} from the points."
                finding = verdict(round(walk / pace, 2) >= seconds, words, bad, key, end)
                yield replace(finding, measured=round(walk / pace, 2), required=seconds, unit="s")
