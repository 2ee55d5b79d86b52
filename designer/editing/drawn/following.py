"""Laying again all the track that hangs on track that has changed."""

from collections import Counter, deque
from collections.abc import Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from designer.editing.drawn.bending import carried_by_its_ends
from designer.editing.drawn.ends import end_poses, pose_on, resting_on, room_ahead
from designer.editing.drawn.laying_out import body_of, elements_of
from designer.editing.drawn.leads import STUB
from designer.editing.drawn.locks import LockedError
from designer.editing.drawn.relaid import STILL, Distances, Relaid, has_moved, onto, same, with_figures
from designer.editing.neighbourhood import circle_of
from designer.errors import InputError
from designer.geometry.centreline import centreline
from designer.geometry.curves import Pose
from designer.model.chainage import chainage_at
from designer.model.intent import hosts_of, places_of, repointed, toes_of
from designer.model.project import Project
from designer.model.track import Beside, Course, Derived, Open, Position, Spur, Toe, Track

_MOST_TIMES = 8
_LIKE_CHAINAGE = 50.0


class Following:
    """`reshaped` tracks are given as they now are. `meant` gives new intents, in terms of the tracks as they were.

    `pinned` says where one end of a freehand track is now to rest: 0 is its start, and 1 its far end.
    """

    def __init__(
        self,
        project: Project,
        reshaped: Sequence[Relaid] = (),
        meant: Mapping[str, Derived] | None = None,
        pinned: Mapping[tuple[str, int], Course] | None = None,
    ) -> None:
        self.old = {track.name: track for track in project.tracks}
        self.new = self.old | {each.track.name: each.track for each in reshaped}
        self.relaid = {each.track.name: each for each in reshaped}
        self._given, self._meant, self._pinned = set(self.relaid), meant or {}, pinned or {}

    def run(self, leaving_locked: bool = False) -> dict[str, Relaid]:
        """Every track that changes. Locked track that would have to move stops it, unless `leaving_locked`."""
        queue = deque([*self._meant, *(name for name, _ in self._pinned)])
        queue += [guest for name in self._given for guest in self._guests(name)]
        times, locked = Counter[str](), dict[str, None]()
        while queue:
            name = queue.popleft()
            if name in self._given or name in queue:
                continue
            times[name] += 1
            if times[name] > _MOST_TIMES:
                raise InputError(f"{name} and the track beside it are each drawn from the other. Make one freehand")
            try:
                result = self._laid_again(self.old[name])
            except InputError as error:
                raise InputError(f"{name} does not fit: {error.cause}") from error
            if result and self.old[name].intent is None:
                locked[name] = None
            elif result and result.track != self.new[name]:
                self.relaid[name], self.new[name] = result, result.track
                queue += self._guests(name)
        if locked and not leaving_locked:
            raise LockedError(locked, ", and would be left behind")
        return self.relaid

    def _guests(self, name: str) -> list[str]:
        host, found = self.old[name], []
        circle = circle_of(host)
        for track in self.old.values():
            if self._intent(track):
                found += [track.name] if name in hosts_of(self._intent(track)) else []
            elif track is not host and circle.meets(circle_of(track)):
                found += [track.name] if any(any(resting_on(end, [host])) for end in end_poses(track)) else []
        return found

    def _intent(self, track: Track) -> Derived | None:
        intent = self._meant.get(track.name, track.intent)
        return intent if isinstance(intent, Derived) and all(n in self.old for n in hosts_of(intent)) else None

    def where(self, place: Position) -> Position:
        host = self.relaid.get(place.track)
        return Position(place.track, host.where(place.distance)) if host else place

    def _laid_again(self, old: Track) -> Relaid | None:
        intent = self._intent(old)
        return self._derived(old, intent) if intent else self._freehand(old)

    # Track that is laid from its hosts.

    def _derived(self, old: Track, meant: Derived) -> Relaid:
        for track, distance in places_of(meant):
            if track in self.relaid and not self.relaid[track].fits(distance):
                raise InputError(f"{track} would no longer be parallel where it needs it")
        intent = repointed(meant, self.where)
        if old.name not in self._meant and not self._hosts_have_moved(old, meant):
            return Relaid(self._chained(old, replace(old, intent=intent), same))
        intent = self._with_room(old.intent, intent) if isinstance(old.intent, Beside) else intent
        new = replace(old, elements=elements_of(intent, self.new), intent=intent)
        if isinstance(old.intent, Beside) and isinstance(intent, Beside):
            relaid = self._alongside(old, old.intent, new, intent)
        else:
            was, now = centreline(old).length, centreline(new).length
            lead = (now - was) * intent.turned if isinstance(intent, Spur) else 0.0

            def where(distance: float) -> float:
                if not isinstance(intent, Spur) or min(distance, was - distance) < STILL:
                    return distance * now / was
                return min(max(distance + lead, 0.0), now)

            relaid = Relaid(new, where, where)
        return relaid._replace(track=self._chained(old, with_figures(new, relaid.ground), relaid.where))

    def _with_room(self, was: Beside, now: Derived) -> Derived:
        """A siding's dead end gives way to its turnout, unless it is that end that is being moved."""
        if not isinstance(now, Beside) or len(toes_of(now)) != 1:
            return now
        field, outward = ("down", 1) if isinstance(now.up, Toe) else ("up", -1)
        end: Open = getattr(now, field)
        if end.distance != getattr(repointed(was, self.where), field).distance:
            return now
        (old_first, old_last), (first, last) = body_of(was, self.old), body_of(now, self.new)
        short = min(old_last - old_first, STUB) - (last - first)
        return replace(now, **{field: replace(end, distance=end.distance + outward * short)}) if short > 0.001 else now

    def _hosts_have_moved(self, old: Track, intent: Derived) -> bool:
        own = centreline(old)
        points = own.at(np.linspace(0, own.length, int(own.length / 40) + 3))[0].tolist()
        for host in (self.relaid[name] for name in hosts_of(intent) if name in self.relaid):
            was, now = centreline(self.old[host.track.name]), centreline(host.track)
            if host.track.elements is not self.old[host.track.name].elements:
                abreast = (was.foot(point)[0] for point in points)
                if any(has_moved(was.pose(each), now.pose(host.where(each))) for each in abreast):
                    return True
        return False

    def _alongside(self, old: Track, was: Beside, new: Track, now: Beside) -> Relaid:
        """The parallel part keeps its place along the host. Each lead, and each tail, goes with its end of that."""
        old_host, new_host = self.old[was.host], self.new[now.host]
        old_line, new_line = centreline(old), centreline(new)

        def heels(track: Track, intent: Beside, tracks: Mapping[str, Track]) -> list[float]:
            poses = (centreline(tracks[intent.host]).pose(each) for each in body_of(intent, tracks))
            return sorted(centreline(track).foot(pose.beside(intent.offset))[0] for pose in poses)

        (old_first, old_last), (new_first, new_last) = heels(old, was, self.old), heels(new, now, self.new)
        first_end, last_end = (was.down, was.up) if was.turned else (was.up, was.down)

        def ground(distance: float) -> float:
            inner = min(max(distance, 0.0), old_line.length)
            along, offset = centreline(old_host).foot(old_line.pose(inner).point)
            pose = centreline(new_host).pose(self.where(Position(old_host.name, along)).distance)
            point = pose.point + pose.tangent * complex(offset.real, offset.imag * now.offset / was.offset)
            return onto(new)(point) + distance - inner

        def where(distance: float) -> float:
            if distance < old_first + STILL:
                if isinstance(first_end, Toe):
                    return distance * new_first / old_first
                return max(new_first - (old_first - distance), 0.0)
            if distance > old_last - STILL:
                if isinstance(last_end, Toe):
                    share = (distance - old_last) / (old_line.length - old_last)
                    return new_last + share * (new_line.length - new_last)
                return min(new_last + distance - old_last, new_line.length)
            return min(max(ground(distance), new_first), new_last)

        def fits(distance: float) -> bool:
            in_body = old_first + STILL <= distance <= old_last - STILL
            return not in_body or new_first - 0.01 <= ground(distance) <= new_last + 0.01

        return Relaid(new, where, ground, fits)

    def _chained(self, old: Track, new: Track, where: Distances) -> Track:
        """An end that had its host's chainage still has. Otherwise the middle keeps its own, unless that was like the
        host's and the host has been chained afresh."""
        name = old.intent.host if isinstance(old.intent, Beside) else places_of(old.intent)[0].track
        old_host, new_host, length = self.old[name], self.new[name], centreline(old).length

        def lead_over(host: Track, track: Track, distance: float) -> float:
            abreast = onto(host)(centreline(track).pose(distance).point)
            return chainage_at(track, distance) - chainage_at(host, abreast)

        tied = (end for end in (0.0, length) if abs(lead_over(old_host, old, end)) < 0.002)
        at = next(tied, length / 2)
        if abs(ahead := lead_over(old_host, old, at)) < _LIKE_CHAINAGE and not old.equations:
            shift = ahead - lead_over(new_host, new, where(at))
        else:
            shift = at - where(at)
        return replace(new, start_chainage=round(new.start_chainage + shift, 3)) if abs(shift) > 0.0011 else new

    # Freehand track, which goes where its ends are taken.

    def _freehand(self, old: Track) -> Relaid | None:
        ends = end_poses(old)
        if not self._is_shifted(old):
            return None
        targets = [self._target(old, number, end) for number, end in enumerate(ends)]
        moved = [bool(target and has_moved(end, target)) for end, target in zip(ends, targets, strict=True)]
        if not any(moved):
            return None
        return Relaid(old) if old.intent is None else carried_by_its_ends(old, targets)

    def _is_shifted(self, old: Track) -> bool:
        """Whether it is pinned afresh, or rests on a part of a changed track that has moved."""
        hosts = [self.old[name] for name in self.relaid if name != old.name]
        return any(name == old.name for name, _ in self._pinned) or any(
            has_moved(
                self._pose(self.old, rest), self._pose(self.new, rest._replace(distance=self.where(rest.position)[1]))
            )
            for end in end_poses(old)
            for rest in resting_on(end, hosts)
        )

    @staticmethod
    def _pose(tracks: Mapping[str, Track], course: Course) -> Pose:
        return pose_on(tracks[course.track], course.distance, course.direction)

    def _target(self, old: Track, number: int, end: Pose) -> Pose | None:
        """Where an end must now be, if it rests on other track."""
        others = (t for t in self.old.values() if t is not old and old.name not in hosts_of(t.intent))
        rests = sorted(resting_on(end, others), key=lambda each: -room_ahead(self.old[each.track], each))
        if not rests:
            return None
        rest = next((each for each in rests if each.track in self.relaid), rests[0])
        to = self._pinned.get((old.name, number), rest)
        was = pose_on(self.old[rest.track], rest.distance, rest.direction)
        now = pose_on(self.new[to.track], self.where(to.position).distance, to.direction)
        return Pose(now.point + end.point - was.point, now.heading + end.heading - was.heading)
