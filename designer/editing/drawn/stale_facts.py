"""What was measured or calculated for track as it was, and so cannot be relied on once that has changed."""

from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache

import numpy as np
from msgspec.structs import replace

from designer.editing.drawn.regrading import braking_outdated, lifted_with_their_hosts
from designer.editing.neighbourhood import Circle, circle_of
from designer.geometry.centreline import centreline
from designer.model.assumed import Assumed
from designer.model.equipment import Item
from designer.model.item_search import WHOLE, places_of, places_within, replaced
from designer.model.project import Project
from designer.model.track import Course, Freehand, Position, Track
from designer.railway.assumptions import listed
from designer.railway.point_sets import TRAP_REACH, TRAPS
from designer.railway.set_names import set_name

SAME_GROUND = 0.01
"""A figure holds within this many metres of where it was taken. Any more would let small moves add up unnoticed."""
_SAME_CURVE = 2e-5
_PACED = {"eol": Item.walk, "ground-frame": Item.rodding}
_AT_POINTS = frozenset((*_PACED, "points", *TRAPS))
_WAIVED_PLACE = 10.0
Grounds = Mapping[str, Callable[[float], float]]


def without_stale_facts(before: Project, after: Project, grounds: Grounds) -> tuple[Project, list[str]]:
    """With notes on what was withdrawn. For each track that changed, `grounds` gives where each old distance now is.

    Both have the same items, in the same order. A track that is locked is the track engineer's, and so are its levels
    and its cant.
    """
    old, new = ({track.name: track for track in each.tracks} for each in (before, after))
    places = {*replaced(before.items, after.items), *places_within(before.items, dict.fromkeys(grounds, WHOLE))}
    if before.tracks is not after.tracks:
        places.update(places_of(before.items, ["clearance-point", "level", *Item.sighting_distance.types]))
    pairs = [(before.items[place], after.items[place]) for place in sorted(places)]

    def point(tracks: dict[str, Track], place: Position) -> complex:
        return centreline(tracks[place.track]).pose(place.distance).point

    def stays(one: Item, other: Item) -> bool:
        return one is other and old[one.track].elements is new[one.track].elements

    def moved(one: Item, other: Item) -> float:
        return 0.0 if stays(one, other) else abs(point(old, one.position) - point(new, other.position))

    figures = [b for a, b in pairs if a.type == "clearance-point" and b.reference and not _lies_alike(old, a, new, b)]
    regraded = {name for name in grounds if new[name].intent is None and new[name].profile != old[name].profile}
    # A typed level would hide the track engineer's new profile.
    lifted = lifted_with_their_hosts(old, new, regraded)
    superseded = {*lifted, *(name for name in regraded if new[name].profile)}
    typed = ((a, b) for a, b in pairs if a.type == "level" and b.level is not None)
    levels = [b for a, b in typed if moved(a, b) > SAME_GROUND or b.track in superseded]
    sighted = [(a, b) for a, b in pairs if a.type in Item.sighting_distance.types and b.sighting_distance]
    reworked = [name for name in grounds if name in regraded or new[name].elements is not old[name].elements]
    disturbed = cache(lambda: _disturbed(old, new, {name: grounds[name] for name in reworked}, regraded))

    def has_another_view(one: Item, other: Item) -> bool:
        if not stays(one, other) and not _is_seen_alike(old[one.track], one, new[other.track], other):
            return True
        view = Circle(point(old, one.position), one.sighting_distance or 0.0)
        is_near = any(view.meets(circle_of(old[name])) for name in reworked)
        return is_near and _looks_over(old[one.track], one, disturbed())

    views = [b for a, b in sighted if has_another_view(a, b)]
    paced = _paced_to_points(before, after, {b.id for _, b in pairs if b.type in _AT_POINTS})
    walks = [item for item, change in paced if item.type == "eol" and abs(change) > SAME_GROUND]
    rods = [(item, change) for item, change in paced if item.type == "ground-frame" and change > SAME_GROUND]
    braked = braking_outdated(before, after, pairs, regraded)
    waived = {name for waiver in after.waivers for name in waiver.key.split("/")}
    strayed = [b.id for a, b in pairs if b.id in waived and moved(a, b) > _WAIVED_PLACE]
    own = [name for name in grounds if new[name].intent and new[name].elements is not old[name].elements]
    unlevelled = [
        name for name in own if new[name].profile and _has_left_its_ground(old[name], new[name], grounds[name])
    ]
    unlevelled += [name for name in lifted if new[name].intent and new[name].profile and name not in unlevelled]
    recurved = [
        name for name in own if _has_cant_to_settle(old[name]) and _is_recurved(old[name], new[name], grounds[name])
    ]

    after = after.with_items(
        [
            *(item.with_details(reference=None) for item in figures),
            *(item.with_details(level=None) for item in levels),
            *(item.with_details(sighting_distance=None) for item in views),
            *(item.with_details(braking_distance=None) for item in braked),
            *(item.with_details(walk=None) for item in walks),
            *(item.with_details(rodding=round((item.rodding or 0.0) + more, 2)) for item, more in rods),
        ]
    )
    after = after.with_tracks(replace(new[name], profile=()) for name in unlevelled) if unlevelled else after
    notes = (
        ([i.id for i in figures], "The track engineer's figure no longer holds. Give a new reference for {}."),
        (
            [*unlevelled, *(i.id for i in levels)],
            "The levels of {} were taken on other ground or are superseded, and are cleared.",
        ),
        ([i.id for i in views], "The sighting distance of {} must be measured again."),
        ([i.id for i in braked], "The braking distance of {} was for other grades, and is cleared."),
        ([i.id for i in walks], "The walk from {} to its points has changed, so the figure for it is cleared."),
        ([i.id for i, _ in rods], "The rodding of {} is lengthened by as much as what it works is now further off."),
        (strayed, "A waiver was given for {} at another place. See that its reason still holds."),
    )
    return _asking_about_cant(after, recurved), [words.format(listed(names)) for names, words in notes if names]


def _paced_to_points(before: Project, after: Project, shifted: set[str]) -> list[tuple[Item, float]]:
    """Each key with a typed walk and frame with typed rodding, and the most by which the way to its points has grown,
    or else shrunk. If it names no points, they are the nearest. A frame works the traps near it too.
    Only the items in `shifted` may have moved."""
    fitted = [after.items[place] for place in places_of(after.items, _AT_POINTS)] if shifted else []
    ends = [item for item in fitted if item.type not in _PACED]

    @cache
    def point(name: str, earlier: bool) -> complex:
        project = before if earlier else after
        track, distance = project.item(name).position
        return centreline(project.track(track)).pose(distance).point

    def names(end: Item) -> tuple[str, ...]:
        return end.id, set_name(end.id), end.cell("points")

    def change(item: Item) -> float:
        own = [end.id for end in ends if item.points in names(end)] if item.points else []
        own = own or sorted((end.id for end in ends), key=lambda end: abs(point(item.id, True) - point(end, True)))[:1]
        if item.type == "ground-frame":
            loose = (end.id for end in ends if end.type in TRAPS and not end.cell("points"))
            own += [trap for trap in loose if abs(point(trap, True) - point(item.id, True)) <= TRAP_REACH]
        gaps = [[abs(point(item.id, earlier) - point(end, earlier)) for earlier in (True, False)] for end in own]
        return max((now - was for was, now in gaps), key=abs if item.type == "eol" else float, default=0.0)

    concerned = {"", *(name for end in ends if end.id in shifted for name in names(end))}
    typed = (item for item in fitted if item.type in _PACED and _PACED[item.type].key in item.details)
    trap_moved = any(end.id in shifted for end in ends if end.type in TRAPS)
    return [
        (item, change(item))
        for item in typed
        if item.id in shifted or item.points in concerned or (trap_moved and item.type == "ground-frame")
    ]


def _lies_alike(old: dict[str, Track], was: Item, new: dict[str, Track], now: Item) -> bool:
    """Whether the two tracks at an engineer's figure are as far apart, and have the same curve, gauge and cant, with
    the same one on the inside."""
    if was.other_track not in old or was.other_track not in new:
        return True

    def lie(tracks: dict[str, Track], figure: Item) -> Iterator[float]:
        own, other = tracks[figure.track], tracks[figure.other_track]
        for step in (-20.0, 0.0, 20.0):
            pose = centreline(own).pose(figure.distance + step)
            along, offset = centreline(other).foot(pose.point)
            side = np.sign(((centreline(other).pose(along).point - pose.point) / pose.tangent).imag)
            yield from (abs(offset.imag), 100 * pose.curvature * side, own.gauge, other.gauge)
            yield from (own.cant_at(figure.distance + step) / 1000, other.cant_at(along) / 1000)

    return all(abs(one - other) < 0.0005 for one, other in zip(lie(old, was), lie(new, now), strict=True))


def _is_seen_alike(old: Track, was: Item, new: Track, now: Item) -> bool:
    def approach(track: Track, indicator: Item) -> np.ndarray:
        course = indicator.course or Course(*indicator.position, 1)
        back = np.linspace(0, was.sighting_distance or 0.0, 30)
        return centreline(track).at(course.distance - course.direction * back)[0]

    return bool(np.abs(approach(old, was) - approach(new, now)).max() <= SAME_GROUND)


def _disturbed(old: dict[str, Track], new: dict[str, Track], grounds: Grounds, regraded: set[str]) -> np.ndarray:
    """Places where track was, and has since moved, gone or been regraded."""
    found: list[complex] = []
    for name, ground in grounds.items():
        was, now = centreline(old[name]), centreline(new[name])
        places = np.linspace(0, was.length, int(min(was.length / 25, 2000)) + 3)
        points = was.at(places)[0]
        if name not in regraded:
            # Between its turnouts, a loop only slides along itself. That is quicker to show than where each place went.
            slide = ground(was.length / 2) - was.length / 2
            suspect = np.abs(points - now.at(places + slide)[0]) > SAME_GROUND
            there = now.at(np.array([ground(each) for each in places[suspect].tolist()], float))[0]
            points = points[suspect][np.abs(points[suspect] - there) > SAME_GROUND]
        found += points.tolist()
    return np.array(found, complex)


def _looks_over(track: Track, item: Item, places: np.ndarray) -> bool:
    """Whether any of them lies in front of its face, and within its sighting distance, on whichever track."""
    course = item.course or Course(*item.position, 1)
    pose = centreline(track).pose(course.distance)
    seen = (places - pose.point) / (pose.tangent * course.direction)
    return bool(((seen.real < 0) & (np.abs(seen) <= (item.sighting_distance or 0.0))).any())


def _samples(old: Track, new: Track, ground: Callable[[float], float]) -> Iterator[tuple[float, float]]:
    """Distances along both, of places that both have."""
    was, now = centreline(old).length, centreline(new).length
    places = np.linspace(0, was, int(min(was / 25, 2000)) + 3).tolist()
    return ((distance, there) for distance in places if 0 <= (there := ground(distance)) <= now)


def _has_left_its_ground(old: Track, new: Track, ground: Callable[[float], float]) -> bool:
    was, now = centreline(old), centreline(new)
    return any(abs(was.pose(a).point - now.pose(b).point) > SAME_GROUND for a, b in _samples(old, new, ground))


def _has_cant_to_settle(track: Track) -> bool:
    """Track that the designer drew, and gave no cant, is flat by design."""
    return track.taken_over or bool(track.cant)


def _is_recurved(old: Track, new: Track, ground: Callable[[float], float]) -> bool:
    """A turnout's own curves take no cant, so only a track that is not laid from a host counts."""
    was, now = centreline(old), centreline(new)
    changes = (abs(was.pose(a).curvature - now.pose(b).curvature) for a, b in _samples(old, new, ground))
    return isinstance(new.intent, Freehand) and any(change > _SAME_CURVE for change in changes)


def _asking_about_cant(project: Project, names: Collection[str]) -> Project:
    asked = [
        Assumed(
            "cant",
            f"{name} reshaped",
            "as it was",
            (name,),
            f"{name} has a new curve, and is taken to have the cant that it had before.",
            "Confirm it, or enter the cant in the track's properties.",
        )
        for name in names
    ]
    subjects = {(each.topic, each.subject) for each in asked}
    kept = (each for each in project.assumed if (each.topic, each.subject) not in subjects)
    return replace(project, assumed=(*kept, *asked)) if asked else project
