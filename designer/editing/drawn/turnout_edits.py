"""Moving a turnout, and changing its size or its hand."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from designer.editing.drawn.change import Change, Edit, changed, surroundings
from designer.editing.drawn.following import Following
from designer.editing.drawn.locks import LockedError, require_drawn
from designer.editing.drawn.recognising import dependants
from designer.editing.drawn.relaid import onto
from designer.editing.neighbourhood import Circle
from designer.errors import InputError
from designer.geometry.centreline import centreline
from designer.geometry.junctions import TOLERANCE
from designer.model.equipment import Item
from designer.model.project import Project
from designer.model.track import (
    Arc,
    Beside,
    Clothoid,
    Course,
    CubicParabola,
    Derived,
    Element,
    Link,
    Open,
    Position,
    Spur,
    Toe,
    Track,
)
from designer.model.turnout_sizes import NOMINAL, TurnoutSize, catalogue_name
from designer.railway.assumptions import listed
from designer.railway.lines import carrying_on, diverging
from designer.rules.points.point_machines import geometric_hand


class Branch(NamedTuple):
    """The track that makes a turnout by ending on another. `end` is 0 if that is its start. `toe` is on that other."""

    track: Track
    end: int
    toe: Course
    hand: int


def _round(project: Project, points: Item) -> Circle:
    return Circle(centreline(project.track(points.track)).pose(points.distance).point, 0.0)


def branch_of(project: Project, points: Item) -> Branch | None:
    """None if the points item stands at no toe."""
    around = surroundings(project, _round(project, points))
    design, turnout = around.design, around.design.turnout_of.get(points.id)
    if turnout is None or design.from_toe(design.item(points.id), turnout) > design.limits["points_to_toe"].value:
        return None
    legs = diverging(design, turnout), carrying_on(design, turnout)

    def starts_there(leg: Course) -> tuple[bool, bool]:
        at_an_end = min(leg.distance, design.index.length(leg.track) - leg.distance) <= TOLERANCE
        return at_an_end, at_an_end and isinstance(project.track(leg.track).intent, Derived)

    own, other = sorted(legs, key=starts_there, reverse=True)
    hand = design.network.hand(turnout) * (1 if own == turnout.branch else -1)
    toe = Course(*around.near.outside(other.position), other.direction)
    return Branch(project.track(own.track), int(own.direction < 0), toe, hand)


def _toe_field(intent: Beside, end: int) -> str:
    return "down" if bool(end) != intent.turned else "up"


def moved_points(project: Project, moves: Mapping[str, Position]) -> Edit:
    """Each points item goes to its place, and takes its turnout along.

    On locked track it may only be put right: at a toe, or nearer to one.
    """
    meant, pinned, alone = dict[str, Derived](), dict[tuple[str, int], Course](), list[Item]()
    for points, to in ((project.item(name), to) for name, to in moves.items()):
        branch = branch_of(project, points)
        if branch and branch.track.intent is None and not branch_of(project.with_items([points.at(to)]), points.at(to)):
            raise LockedError([branch.track.name], f", so the turnout of {points.id} stays where it is")
        shift = _shift(project, points, to, branch.toe.track) if branch else 0.0
        if branch is None or branch.track.intent is None or abs(shift) < 1e-6:
            alone.append(points.at(to))
        elif not isinstance(intent := branch.track.intent, Derived):
            pinned[branch.track.name, branch.end] = branch.toe._replace(distance=branch.toe.distance + shift)
        else:
            meant[branch.track.name] = _slid(project, intent, meant.get(branch.track.name, intent), branch, shift)
    project = project.with_items(alone)
    return changed(project, Following(project, meant=meant, pinned=pinned).run())


def _shift(project: Project, points: Item, to: Position, host: str) -> float:
    """How far a move takes it along the through track."""
    if points.track == to.track == host:
        return to.distance - points.distance
    here, there = (centreline(project.track(track)).pose(distance).point for track, distance in (points.position, to))
    return onto(project.track(host))(there) - onto(project.track(host))(here)


def _slid(project: Project, was: Derived, intent: Derived, branch: Branch, shift: float) -> Derived:
    if isinstance(intent, Beside):
        field = _toe_field(intent, branch.end)
        end: Toe | Open = getattr(intent, field)
        return replace(intent, **{field: replace(end, distance=end.distance + shift)})
    if branch.toe.track != intent.toe.track:
        far, near = centreline(project.track(branch.toe.track)), onto(project.track(intent.toe.track))
        shift = near(far.pose(branch.toe.distance + shift).point) - near(far.pose(branch.toe.distance).point)
    assert not isinstance(was, Beside)
    return replace(intent, toe=replace(intent.toe, distance=was.toe.distance + shift))


def resized(project: Project, name: str, text: str, own_sizes: Mapping[str, TurnoutSize]) -> Edit:
    """A drawn turnout is drawn again, from the same toe. Of any other, the size only says what is there."""
    points = project.item(name)
    branch = branch_of(project, points) if text else None
    intent = branch.track.intent if branch else None
    if branch is None or not isinstance(intent, Derived):
        kind = "freehand" if intent else "locked"
        said = (f"{branch.track.name} is {kind}, so the turnout of {name} is not drawn again.",) if branch else ()
        return Edit(project.with_items([points.with_details(size=text)]), said)
    title = text if text in own_sizes else catalogue_name(text)
    if title is None:
        raise InputError(f"'{text}' is not a size that can be drawn. Choose from {', '.join({**NOMINAL, **own_sizes})}")
    size, ends = ({**NOMINAL, **own_sizes})[title], [points]
    field = _toe_field(intent, branch.end) if isinstance(intent, Beside) else "toe"
    toe = replace(getattr(intent, field), radius=float(size.radius), rate=float(size.rate))
    if isinstance(intent, Link):
        ends = _points_on(project, points, {branch.track.name})
    edit = changed(project, Following(project, meant={branch.track.name: replace(intent, **{field: toe})}).run())
    labelled = [_sized(edit.project.item(end.id), title, size) for end in ends]
    notes = [f"Both ends of a crossover take one size, so {end.id} has it too." for end in ends if end.id != name]
    if redriven := [now.id for was, now in zip(ends, labelled, strict=True) if was.back_drives != now.back_drives]:
        notes.append(f"The back-drives of {listed(redriven)} are now {size.back_drives}, as usual for that size.")
    return Edit(edit.project.with_items(labelled), (*edit.notes, *notes))


def _points_on(project: Project, near: Item, tracks: Collection[str]) -> list[Item]:
    """Those whose turnouts have a leg on one of these tracks."""
    named = surroundings(project, _round(project, near)).design.turnout_of
    return [project.item(name) for name, turnout in named.items() if any(leg.track in tracks for leg in turnout.legs)]


def _sized(points: Item, title: str, size: TurnoutSize) -> Item:
    """Back-drives that were those of the old size become those of the new."""
    old = NOMINAL.get(catalogue_name(points.size) or "")
    usual = old is not None and (points.back_drives or 0) == (old.back_drives or 0)
    if usual and size.back_drives is not None:
        points = points.with_details(back_drives=float(size.back_drives))
    return points.with_details(size=title)


def other_hand(project: Project, name: str) -> Edit:
    """A loop, siding or spur goes over to the other side, with all that is drawn from it. A crossover runs the other
    way between the same two places."""
    track = project.track(name)
    require_drawn(track)
    if isinstance(track.intent, Link):
        return _turned_crossover(project, track, track.intent)
    if not isinstance(track.intent, Derived):
        raise InputError(f"{name} is freehand, so it has no hand to change. Draw it again with the Turnout tool")
    intents = ((each.name, each.intent) for each in project.tracks if each.name in dependants(project, name))
    meant = {each: _mirrored(intent) for each, intent in intents if isinstance(intent, Beside | Spur)}
    return changed(project, Following(project, meant=meant).run())


def _mirrored(intent: Beside | Spur) -> Derived:
    if isinstance(intent, Spur):
        return replace(intent, hand=-intent.hand, tail=_mirror_image(intent.tail))
    up, down = (e if isinstance(e, Toe) else replace(e, tail=_mirror_image(e.tail)) for e in (intent.up, intent.down))
    return replace(intent, offset=-intent.offset, up=up, down=down)


def _mirror_image(elements: Sequence[Element]) -> tuple[Element, ...]:
    bending = {Arc: ("curvature",), Clothoid: ("start_curvature", "end_curvature"), CubicParabola: ("coefficient",)}
    return tuple(
        replace(each, **{name: -getattr(each, name) for name in ("northing", "heading", *bending.get(type(each), ()))})
        for each in elements
    )


def _turned_crossover(project: Project, track: Track, link: Link) -> Edit:
    line = centreline(track)
    far = onto(project.track(link.toe.track))(line.pose(0.0 if link.turned else line.length).point)
    meant = replace(link, toe=replace(link.toe, distance=far, direction=-link.toe.direction))
    change = Change(project, Following(project, meant={track.name: meant}).run())
    own = {n: t for n, t in change.before.turnout_of.items() if any(leg.track == track.name for leg in t.legs)}
    ends = [t for t in change.before.network.turnouts if any(leg.track == track.name for leg in t.legs)]
    edit = change.require_fit(dropped=[change.before.turnout_ids[turnout] for turnout in ends]).made()
    handed = (
        edit.project.item(name).with_details(hand=geometric_hand(change.after, change.after.turnout_of[name]))
        for name, turnout in own.items()
        if project.item(name).hand == geometric_hand(change.before, turnout) and name in change.after.turnout_of
    )
    note = "Its toes have changed ends. The equipment round it has stayed where it was."
    return Edit(edit.project.with_items(handed), (*edit.notes, note))
