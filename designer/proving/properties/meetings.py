"""Where trains on two ways would meet or foul, from the geometry alone."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from designer.interlocking.tables.control_tables import agree
from designer.interlocking.tables.layout import Layout, Path, Run
from designer.proving.properties.trains import Move, Trains


class Reach:
    """A move's path, or with `overlap`, a way beyond it on which its train would overrun if the points were `sent`
    so."""

    def __init__(self, trains: Trains, move: Move, overlap: Path | None) -> None:
        own = move.authority.path
        self.move, self.overlap, self.path = move, overlap, overlap or own
        self.sent = trains.sent_along(move, overlap) if overlap else True
        self.lies = {**own.lies, **self.path.lies}
        self.stages = dict(_parts(trains.layout, move, overlap))
        """Each part, with the number of the move's section that a train there is in, or beyond."""
        self.runs = (*own.runs, *(overlap.runs if overlap else ()))


class Meeting(NamedTuple):
    """A train on `other` is in the way until it has left its section of number `stage`."""

    other: Reach
    stage: int


def meetings(trains: Trains) -> dict[Reach, list[Meeting]]:
    """Two that follow each other are left out, since train detection keeps those apart."""
    reaches = [Reach(trains, move, path) for move in trains.moves for path in (None, *move.authority.open_overlaps)]
    users: dict[Run, list[Reach]] = {}
    for reach in reaches:
        for part in reach.stages:
            users.setdefault(part, []).append(reach)
    on_track: dict[str, list[Run]] = {}
    for part in users:
        on_track.setdefault(part.track, []).append(part)
    fouling = trains.claims.tables.fouling

    @cache
    def in_the_way(part: Run) -> list[Reach]:
        places = [zone[:3] for zone in fouling.zones(Path((part,)))]
        found = [each for place in places for each in on_track.get(place[0], ()) if each.shared(*place)]
        found += [each for each in on_track[part.track] if _share([each], [part], -1)]
        return list(dict.fromkeys(reach for each in found for reach in users[each]))

    found: dict[Reach, list[Meeting]] = {reach: [] for reach in reaches}
    for first in reaches:
        last: dict[Reach, int] = {}
        for part, stage in first.stages.items():
            section = first.move.authority.sections[stage]
            for second in in_the_way(part):
                # A train that is called on into a road looks out for one that has gone in before it.
                if not (section in second.move.authority.permissive and _share(first.path.runs, second.path.runs, 1)):
                    last[second] = stage
        for second, stage in last.items():
            if not _follow(first, second):
                found[second].append(Meeting(first, stage))
    return found


def is_called_on_against(reach: Reach, other: Reach) -> bool:
    """Whether `reach` leads into the road in which a main route ends, from its other end."""
    theirs = other.move.authority
    ends_there = not (other.overlap or theirs.shunt) and theirs.sections[-1] in reach.move.authority.permissive
    return ends_there and _share(reach.path.runs, other.path.runs, -1)


def _parts(layout: Layout, move: Move, overlap: Path | None) -> Iterator[tuple[Run, int]]:
    """The path, cut at each joint."""
    sections, stage = move.authority.sections, 0
    for run in (overlap or move.authority.path).runs:
        low, high = sorted((run.start, run.end))
        for piece in layout.design.sections.pieces(run.track)[:: run.direction]:
            if shared := run.shared(piece.track, max(piece.start, low), min(piece.end, high)):
                first, last = shared[:: run.direction]
                part = Run(run.track, first, last, run.direction)
                stage = max(
                    [stage, *(sections.index(name) for name in layout.sections((part,))[:1] if name in sections)]
                )
                yield part, len(sections) - 1 if overlap else stage


def _share(ones: Sequence[Run], others: Sequence[Run], way: int) -> bool:
    """Whether they run over some track together: with `way` 1 in the same direction, and with -1 in opposite ones."""
    return any(
        a.track == b.track and a.direction * b.direction == way and a.shared(b.track, *sorted((b.start, b.end)))
        for a in ones
        for b in others
    )


def _follow(one: Reach, other: Reach) -> bool:
    """It is one train, or two that run the same way along the same line."""
    first, second = one.move.authority, other.move.authority
    if first is second:
        return True
    if second.signal is first.path.stop or first.signal is second.path.stop:
        return not _share(one.path.runs, other.path.runs, -1)
    return agree(one.lies, other.lies) and _share(one.runs, other.runs, 1)
