"""The keys and crank handles that release power operated points for hand working."""

from msgspec.structs import replace

from designer.geometry.network import Turnout
from designer.interlocking.tables.ways import SIGNALS
from designer.model.catalogue import Types
from designer.model.columns import State
from designer.model.equipment import Item
from designer.model.location import Location
from designer.model.numbers import metres
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.ownership import LOCATION_REACH
from designer.railway.point_sets import PointSet, point_sets, worked
from designer.railway.readers import READERS, can_stop_a_train
from designer.railway.reads import derived
from designer.railway.sites import operation, sites
from designer.rules.checking.finding import Exempt, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_location, every_point_set
from designer.rules.checking.verdicts import about, fact, first_blank, graded, not_checked, verdict
from designer.rules.signals.route_summary import route_summary

_RUNNING_READERS: Types = tuple(name for name in READERS if name != "shunt-signal")
_INDEXED: tuple[State, ...] = ("NSW", "QLD")


def keys_for(keys: list[Item], machine: Item) -> list[Item]:
    return [key for key in keys if key.points.casefold() == machine.id.casefold()]


@derived
def _sets_by_location(design: Design) -> dict[str, list[PointSet]]:
    groups: dict[str, list[PointSet]] = {}
    for points in point_sets(design).all.values():
        groups.setdefault(sites(design).id_of(points.ends[0]), []).append(points)
    return groups


@rule("emergency-keys", each=every_location)
def emergency_keys(design: Design, location: Location) -> Verdicts:
    """In NSW and Queensland, a set of power operated points has one crank handle or an EOL key for each end, indexed
    alike and like no other set's."""
    state = location.row.state
    if state and state not in _INDEXED:
        yield Exempt(f"The clause is for NSW and Queensland, not {state}.")
        return
    sets = _sets_by_location(design).get(location.id, ())
    powered = [points for points in sets if any(operation(e) == "power" and not e.out_of_service for e in points.ends)]
    if not powered:
        yield Exempt("It has no power operated points in service.")
    first_with_warding: dict[str, Item] = {}
    for points in powered:
        first, keys = points.ends[0], point_sets(design).keys(points)
        missing = f"{points.name} has no EOL key or crank handle"
        if not keys and state:
            yield about("error", f"{missing}.", first, cure="Add one.", clause="ESS-06-02 §7.2.2")
        elif not keys:
            yield not_checked(f"{missing}, and the state is not given.", first, asks=fact(location.row, Item.state))
        elif not points.split:
            yield from _keys_of_one_set(points, keys)
        for key in keys:
            twin = first_with_warding.setdefault(key.warding.casefold(), key)
            if key.warding:
                bad = f"{key.id} has the same warding as {twin.id}, which is for other points."
                yield verdict(twin in keys, f"The warding of {key.id} is not repeated.", bad, key, asks=Item.warding)
            else:
                yield not_checked(f"{key.id} gives no warding.", key, asks=Item.warding)


@rule("emergency-keys", each=every("eol"))
def key_works_points(design: Design, key: Item) -> Verdicts:
    if key.points or key.id in worked(design):
        yield Exempt("It is judged with its points.")
    else:
        reason = f"{key.id} is for no points: it names none, and none are near it."
        yield not_checked(reason, key, cure=f"Fill in its {Item.points.title}.", subject="works", asks=Item.points)


def _keys_of_one_set(points: PointSet, keys: list[Item]) -> Verdicts:
    first, has_crank_handle = points.ends[0], any(key.key_type == "ESML" for key in keys)
    if has_crank_handle or len(points.ends) == 1:
        right_number = len(keys) == 1
    else:
        right_number = all(len(keys_for(keys, end)) == 1 for end in points.ends)
    bad = f"{points.name} needs either one crank handle for the set, or one EOL key that names each end."
    yield verdict(right_number, f"{points.name} has the right keys.", bad, first, subject="count")
    if len({key.warding for key in keys if key.warding}) > 1:
        yield about(
            "error",
            f"The keys of {points.name} must all have one warding.",
            first,
            subject="alike",
            asks=fact(keys[0], Item.warding),
        )


def _protecting(design: Design, turnout: Turnout) -> list[Sighting]:
    """The last signal or indicator before the points on each line, leaving out a signal with no route over them.

    A train on a running signal is not stopped by a shunt signal within its route, so that running signal counts too.
    """
    guards = [
        seen
        for course in sites(design).approaches(turnout)
        for types in (READERS, _RUNNING_READERS)
        for seen in design.first(course, LOCATION_REACH, *types, where=can_stop_a_train)
    ]
    passed = route_summary(design).passed if any(seen.item.type in SIGNALS for seen in guards) else {}

    def reads_over(signal: Item) -> bool:
        """A route ends at any signal, even a distant, though its train runs on."""
        ahead = design.first(signal.course, LOCATION_REACH, "signal", where=_is_another) if signal.course else []
        distants = (seen.item.id for seen in ahead if seen.item.role == "distant")
        return any(turnout in passed.get(name, (turnout,)) for name in (signal.id, *distants))

    return [seen for seen in guards if reads_over(seen.item)]


def _is_another(seen: Sighting) -> bool:
    return seen.facing and seen.distance > 0.01


@rule("key-walking-time", each=every_point_set)
def key_walking_time(design: Design, points: PointSet) -> Verdicts:
    """A train that has just passed the protecting signal reaches the points before someone who takes the key can."""
    sets = point_sets(design)
    if not sets.keys(points):
        yield Exempt("They have no key or crank handle.")
    for key in sets.keys(points):
        named = [end for end in points.ends if any(keys_for([key], motor) for motor in sets.motors(points, end))]
        for end in named or points.ends:
            yield from _train_arrives_first(design, key, end)


def _train_arrives_first(design: Design, key: Item, end: Item) -> Verdicts:
    turnout, pace = design.turnout_of[end.id], design.limits["walking_speed"].value
    guards = _protecting(design, turnout)
    walk = key.walk or abs(design.index.point(key.position) - design.index.point(turnout.toe))
    # One signal may be met by more than one path.
    unknown = list(dict.fromkeys(seen.item.id for seen in guards if seen.item.train_speed is None))
    if unknown or not guards:
        reason = f"{', '.join(unknown)} gives no {Item.train_speed.title}" if unknown else "no signal protects it"
        finding = not_checked(
            f"The train's time to {end.id} is unknown: {reason}.",
            key,
            end,
            subject="speed",
            asks=first_blank(*((seen.item, Item.train_speed) for seen in guards)),
        )
        yield graded(finding, walk, -max((seen.distance for seen in guards), default=0.0))
    runs = [(seen.distance * 3.6 / speed, seen.item.id) for seen in guards if (speed := seen.item.train_speed)]
    if not runs:
        return
    slowest, signal = max(runs)
    walking, running = round(walk / pace, 2), round(slowest, 2)
    statement = (
        f"The walk from {key.id} to {end.id} takes {walk / pace:.1f} s, "
        f"and a train from {signal} takes {running:.1f} s."
    )
    cure = f"Put the key at least {metres(running * pace)} from the points."
    finding = verdict(walking >= running, statement, statement, key, end, cure=cure)
    yield replace(finding, measured=walking, required=running, unit="s")
