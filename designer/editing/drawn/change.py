"""One change to drawn track, from the tracks that it lays again to the project that results."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from designer.editing.annotations import with_ends_carried
from designer.editing.drawn.carrying import AT_AN_END, ON_THE_GROUND, REACH, Tie, carried, ties
from designer.editing.drawn.fit import require_fit
from designer.editing.drawn.pairing import paired, twin_leg
from designer.editing.drawn.relaid import Relaid
from designer.editing.drawn.stale_facts import without_stale_facts
from designer.editing.neighbourhood import Circle, Identical, Neighbourhood, circle_of, circle_round, neighbourhood
from designer.errors import InputError
from designer.geometry.centreline import centreline
from designer.geometry.network import Turnout
from designer.model.equipment import Item
from designer.model.item_search import WHOLE, places_within
from designer.model.project import Project
from designer.model.track import Position, Track
from designer.railway.assumptions import listed
from designer.railway.design import Design
from designer.railway.point_sets import worked
from designer.railway.set_names import set_name
from designer.rules.points.point_machines import geometric_hand

_AT_THE_END = 30.0
_STILL = 1e-4


class Edit(NamedTuple):
    """`notes` tell the designer what else it did."""

    project: Project
    notes: tuple[str, ...] = ()


class Surroundings:
    """The railway round a change. Its clearance points are the flat ones, since an engineer's figure cannot follow."""

    def __init__(self, project: Project, circle: Circle) -> None:
        self.near: Neighbourhood = neighbourhood(project, circle)
        items = (i.with_details(reference=None) if i.type == "clearance-point" else i for i in self.near.project.items)
        self.design = Design(replace(self.near.project, items=tuple(items)))

    @cached_property
    def ties(self) -> dict[str, Tie]:
        return ties(self.design)


@lru_cache(maxsize=4)
def _before(key: Identical, circle: Circle) -> Surroundings:
    """Each step of a drag starts from the same project."""
    return Surroundings(key.project, circle)


def surroundings(project: Project, circle: Circle) -> Surroundings:
    return _before(Identical(project), circle.grown(REACH))


class Change:
    """`relaid` holds every track that changes. `turnouts` gives what each turnout of `before` is in `after`.

    An item that would be left off the end of its track stops it. With `clamping`, that is put at the end instead.
    """

    def __init__(
        self, project: Project, relaid: Mapping[str, Relaid], added: Sequence[Track] = (), clamping: bool = False
    ) -> None:
        self.project, self.relaid, self.notes, self._clamping = project, relaid, list[str](), clamping
        self._old = {track.name: track for track in project.tracks}
        tracks = [each.track for each in relaid.values()]
        reshaped = [t for t in tracks if t.elements is not self._old[t.name].elements] or tracks
        circle = circle_round(circle_of(each) for new in reshaped for each in (new, self._old[new.name]))
        self._was = surroundings(project, circle)
        self._laid = project.with_tracks([*tracks, *added])
        riding = (project.items[place] for place in places_within(project.items, dict.fromkeys(relaid, WHOLE)))
        self._moved = {item.id: self._with_its_track(item) for item in riding}
        self._moved |= {item.id: item for item in self._points_at_their_toes()}
        self._now = Surroundings(self._laid.with_items(self._moved.values()), circle.grown(REACH))
        self.before, self.after = self._was.design, self._now.design
        self.turnouts = paired(self.before, self.after, self._where)

    def require_fit(self, dropped: Collection[str] = ()) -> "Change":
        require_fit(self.before, self.after, self.turnouts, dropped)
        return self

    def made(self, carrying: bool = True) -> Edit:
        """Without `carrying`, only points go with their turnouts, and all else keeps its place along its track."""
        for name, tie in self._was.ties.items():
            item, turnout = self.before.item(name), self.turnouts.get(tie.turnout)
            if turnout and (carrying or item.type == "points"):
                now = carried(self.after.items.get(name, item), tie, self.after, turnout)
                now = now.at(self._now.near.outside(now.position))
                was = self._moved.get(name, item.at(self._was.near.outside(item.position)))
                if now.track != was.track or abs(now.distance - was.distance) > _STILL:
                    self._moved[name] = now
        self._moved |= {item.id: item for item in self._frames_alongside()} if carrying else {}
        for was_turnout, turnout in self.turnouts.items():
            self._keep_hand(was_turnout, turnout)
        for figure in (each for each in self.before.all("clearance-point") if each.id in self._moved):
            reference = self.project.item(figure.id).reference
            self._moved[figure.id] = self._moved[figure.id].with_details(reference=reference)
        grounds = {name: each.ground for name, each in self.relaid.items()}
        project, stale = without_stale_facts(self.project, self._laid.with_items(self._moved.values()), grounds)
        project = with_ends_carried(self.project, project, {name: each.where for name, each in self.relaid.items()})
        bent = [name for name, each in self.relaid.items() if each.bent]
        bending = [f"Freehand track was bent to stay connected: {listed(bent)}."] if bent else []
        return Edit(project, (*self.notes, *bending, *stale))

    def _where(self, place: Position) -> Position:
        track, distance = self._was.near.outside(place)
        return self._now.near.inside(
            Position(track, self.relaid[track].where(distance) if track in self.relaid else distance)
        )

    def _with_its_track(self, item: Item) -> Item:
        relaid = self.relaid[item.track]
        was, now = centreline(self._old[item.track]).length, centreline(relaid.track).length
        if item.type in AT_AN_END and (short := min(item.distance, was - item.distance)) <= _AT_THE_END:
            end = 0.0 if item.distance < was / 2 else was
            distance = short if relaid.where(end) <= relaid.where(was - end) else now - short
        else:
            distance = (relaid.ground if item.type in ON_THE_GROUND else relaid.where)(item.distance)
        if not -0.001 <= distance <= now + 0.001:
            if item.type == "level":
                self.notes.append(f"{item.id} was left off the end of {item.track}, and needs its level again.")
                item = item.with_details(level=None)
            elif self._clamping:
                self.notes.append(f"{item.id} was left off the end of {item.track}, and is put at that end.")
            elif item.kind.place != "none":
                raise InputError(f"{item.id} would be left off the end of {item.track}. Move it or delete it first")
        distance = min(max(distance, 0.0), now)
        return item if abs(distance - item.distance) < 1e-6 else item.at(Position(item.track, distance))

    def _points_at_their_toes(self) -> Iterator[Item]:
        """Roughly, and before all else, since the railway is read by where they stand."""
        design, near = self._was.design, self._was.near
        for name, turnout in design.turnout_of.items():
            points = design.item(name)
            for track, distance in (near.outside(leg.position) for leg in turnout.legs if leg.track != points.track):
                length = centreline(self._old[track]).length
                if track in self.relaid and min(distance, length - distance) < 0.001:
                    new, own = self.relaid[track].track, self._laid.track(points.track)
                    toe = centreline(new).pose(0.0 if distance < length / 2 else new.length).point
                    short = (
                        design.index.centrelines[points.track].foot(design.index.point(turnout.toe))[0]
                        - points.distance
                    )
                    along = min(max(centreline(own).foot(toe)[0] - short, 0.0), centreline(own).length)
                    if abs(along - near.outside(points.position).distance) > _STILL or name in self._moved:
                        yield points.at(Position(points.track, along))

    def _frames_alongside(self) -> Iterator[Item]:
        """A frame or key that is placed on another line than its points keeps its place beside their toe."""
        before, after = self.before, self.after
        for name, points in worked(before).items():
            item = before.item(name)
            own = [t for t in self.turnouts if set_name(before.turnout_ids[t]) == points]
            if name not in self._was.ties and own:
                point = before.index.point(item.position)
                turnout = min(own, key=lambda each: abs(before.index.point(each.toe) - point))
                leg = turnout.through
                was, now = before.index.pose(leg), after.index.pose(twin_leg(leg, self.turnouts[turnout]))
                moved = now.point + (point - was.point) * now.tangent / was.tangent
                if abs(moved - point) > _STILL:
                    along = after.index.centrelines[item.track].foot(moved)[0]
                    yield item.at(self._now.near.outside(Position(item.track, along)))

    def _keep_hand(self, was: Turnout, now: Turnout) -> None:
        """A hand that was right stays right."""
        points = self.before.points_of.get(was)
        if points and points.hand == geometric_hand(self.before, was) != geometric_hand(self.after, now):
            placed = self._moved.get(points.id) or self.project.item(points.id)
            self._moved[points.id] = placed.with_details(hand=geometric_hand(self.after, now))


def changed(project: Project, relaid: Mapping[str, Relaid]) -> Edit:
    return Change(project, relaid).require_fit().made() if relaid else Edit(project)
