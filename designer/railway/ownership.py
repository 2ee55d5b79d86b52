"""Which location each turnout belongs to. A points item says so; the others go with the turnouts around them."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from designer.geometry.curves import Points
from designer.geometry.network import Network, Turnout
from designer.geometry.runs import runs
from designer.model.track import Course, Position
from designer.railway.design import Design
from designer.railway.reads import EVERYTHING, derived, note

LOCATION_REACH = 6000.0
_NEIGHBOURING = 1000.0
"""Turnouts this near each other are at one place, since two locations need a 500 m overlap each."""
_LONGEST_LOOP = 4000.0


@lru_cache(maxsize=4)
def _clustered(network: Network, lines: Network) -> list[tuple[Turnout, ...]]:
    at_leg = {leg: turnout for turnout in network.turnouts for leg in turnout.legs}
    cluster = {turnout: [turnout] for turnout in network.turnouts}

    def unite(one: Turnout, other: Turnout) -> None:
        if (kept := cluster[one]) is not (gone := cluster[other]):
            kept += gone
            cluster.update(dict.fromkeys(gone, kept))

    longest = max(runs(lines).all, key=lambda run: run.length, default=None)
    for run in runs(lines).all:
        is_short = run is not longest and run.length <= _LONGEST_LOOP
        stops = [(0.0, run.legs[0].start), *((leg.total, leg.arrival) for leg in run.legs)]
        met = [(far, at_leg[p]) for far, port in stops for p in (port, *network.exits.get(port, ())) if p in at_leg]
        for (here, one), (there, other) in pairwise(met):
            if is_short or there - here <= _NEIGHBOURING:
                unite(one, other)
    return list({id(group): tuple(group) for group in cluster.values()}.values())


def clusters(design: Design) -> list[tuple[Turnout, ...]]:
    """The turnouts that lie together, or that one loop or siding joins."""
    return _clustered(design.network, design.laid.lines)


@lru_cache(maxsize=4)
def _members(design: Design) -> tuple[list[str], Points]:
    placed = [
        (location.id, item.position)
        for location in design.locations.values()
        if location.declared
        for item in (location.row, *location.members)
        # Where the location itself is marked, what belongs to it only by default says nothing of where it is.
        if item.track and (item is location.row or item.location or not location.row.track)
    ]
    return [name for name, _ in placed], design.index.points([position for _, position in placed])


def nearest_location(design: Design, position: Position) -> str:
    """The id of the declared location that has an item nearest to `position`, or of the only one."""
    if len(declared := design.all("location")) < 2:
        return declared[0].id if declared else ""
    return _nearest_within_reach(design, position)


def _nearest_within_reach(design: Design, position: Position) -> str:
    note(EVERYTHING)
    names, points = _members(design)
    gaps = np.abs(points - design.index.point(position))
    return names[gaps.argmin()] if names and gaps.min() < LOCATION_REACH else ""


def locations_near(design: Design, position: Position) -> list[str]:
    """The ids of those that it might be at: the only one, any with an item within reach, and any with no place."""
    if len(declared := design.all("location")) < 2:
        return [row.id for row in declared]
    note(EVERYTHING)
    names, points = _members(design)
    near = {names[row] for row in np.flatnonzero(np.abs(points - design.index.point(position)) < LOCATION_REACH)}
    far = set(names) - near
    return [row.id for row in declared if row.id not in far]


def yard_around(design: Design, position: Position) -> str:
    """The id of the location whose Yard Limit signs a position lies inside, if there is one."""
    for direction in (1, -1):
        seen = design.every(Course(*position, direction), LOCATION_REACH, "yard-limit")
        nearest = [each for each in seen if each.distance <= seen[0].distance + design.limits["same_post"].value]
        if inside := [each.item for each in nearest if each.backing]:
            return design.location_id(inside[0])
    return ""


@derived
def owners(design: Design) -> dict[Turnout, str]:
    """The id of each turnout's location, which may be blank."""
    found = {turnout: design.location_id(points) for turnout, points in design.points_of.items()}
    strays = []
    for cluster in clusters(design):
        named = [turnout for turnout in cluster if found.get(turnout)]
        for turnout in (turnout for turnout in cluster if turnout not in named):
            toe = design.index.point(turnout.toe)
            fellow = min(named, key=lambda other: abs(design.index.point(other.toe) - toe), default=None)
            found[turnout] = yard_around(design, turnout.toe) or (found[fellow] if fellow else "")
        strays += [] if any(found[turnout] for turnout in cluster) else [cluster]
    for cluster, name in _adopted(design, strays, set(found.values())).items():
        found |= dict.fromkeys(cluster, name)
    return {turnout: found[turnout] for turnout in design.network.turnouts}


def _adopted(design: Design, strays: list[tuple[Turnout, ...]], provided: set[str]) -> dict[tuple[Turnout, ...], str]:
    """A signalled area takes each group that it is nearest to. Another location takes its nearest, if it has none."""
    if not strays:
        return {}
    note(EVERYTHING)
    names, points = _members(design)
    if design.only_location and not names:
        return dict.fromkeys(strays, design.only_location)
    needy = {
        name
        for name, location in design.locations.items()
        if name not in provided and not location.all("yard-limit") and location.kind not in ("block", "signalled")
    }
    adopted, offers = dict[tuple[Turnout, ...], str](), list[tuple[float, str, int]]()
    for number, cluster in enumerate(strays if names else ()):
        gaps = np.min([np.abs(points - design.index.point(turnout.toe)) for turnout in cluster], axis=0)
        near = [(gaps.item(row), names[row]) for row in np.flatnonzero(gaps < LOCATION_REACH)]
        offers += [(gap, name, number) for gap, name in near if name in needy]
        if near and design.location(name := min(near)[1]).kind == "signalled":
            offers.append((min(near)[0], name, number))
    for _, name, number in sorted(offers):
        if strays[number] not in adopted and (name in needy or design.location(name).kind == "signalled"):
            adopted[strays[number]] = name
            needy.discard(name)
    return adopted


def between_turnouts(design: Design, position: Position) -> tuple[Turnout, Turnout] | None:
    """The next turnout on each side of a position, if both are of one place."""

    def first(direction: int) -> Turnout | None:
        for leg in design.laid.lines.line(Course(*position, direction), _LONGEST_LOOP):
            ports = (leg.arrival, *design.network.exits.get(leg.arrival, ()))
            if turnout := next(
                filter(None, (design.network.branching.get(p) or design.network.passing.get(p) for p in ports)), None
            ):
                return turnout
        return None

    one, other = first(1), first(-1)
    return (one, other) if one and other and any(one in each and other in each for each in clusters(design)) else None
