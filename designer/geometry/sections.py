"""Detection sections: the parts into which joints and axle counter heads cut the network."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, pairwise
from typing import NamedTuple, Protocol

from designer.geometry.diamonds import Diamond
from designer.geometry.network import SAME_PLACE, Network
from designer.model.catalogue import TypeName
from designer.model.equipment import DETECTION_LIMITS, Item, natural_order
from designer.model.track import Course, Position

_TOGETHER = 2 * SAME_PLACE
"""Joints this close to each other, to a junction or to a track's end make one cut."""


class Piece(NamedTuple):
    track: str
    start: float
    end: float


@dataclass(frozen=True)
class Section:
    """`rows` are the section items that lie in it. With none, its name is made up."""

    name: str
    pieces: tuple[Piece, ...]
    rows: tuple[Item, ...]


class Finder(Protocol):
    def distances(self, track: str, *types: TypeName) -> list[float]: ...

    def within(self, track: str, low: float, high: float, *types: TypeName) -> list[Item]: ...


class Pieces:
    """Finds one section at a time. It asks the finder for every item on which the answer depends."""

    def __init__(self, network: Network, finder: Finder) -> None:
        self.network, self._finder, self._find = network, finder, finder.within
        self._known: dict[str, list[float]] = {}

    def _edges(self, track: str) -> list[float]:
        """The track's ends, and the cuts between them."""
        if track not in self._known:
            cuts, length = self._finder.distances(track, *DETECTION_LIMITS), self.network.index.length(track)
            inner = [b for a, b in pairwise([0.0, *cuts]) if a + _TOGETHER < b and _TOGETHER < b < length - _TOGETHER]
            self._known[track] = [0.0, *inner, length]
        return self._known[track]

    def pieces(self, track: str) -> list[Piece]:
        return [Piece(track, start, end) for start, end in pairwise(self._edges(track))]

    def piece(self, place: Position | Course) -> Piece:
        edges = self._edges(place.track)
        distance = place.distance + (3 * SAME_PLACE * place.direction if isinstance(place, Course) else 0.0)
        number = min(max(bisect_right(edges, distance), 1), len(edges) - 1)
        return Piece(place.track, edges[number - 1], edges[number])

    def section(self, first: Piece) -> Section:
        """With no name, unless a section item gives it one."""
        found, queue, rows = {first}, [first], []
        while queue:
            piece = queue.pop()
            track, low, high = piece.track, piece.start - 2 * _TOGETHER, piece.end + 2 * _TOGETHER
            self._find(track, low, high, *DETECTION_LIMITS)
            rows += [row for row in self._find(track, low, high, "section") if self.piece(row.position) == piece]
            for group in self._groups(track, low, high):
                if piece in group:
                    queue += group - found
                    found |= group
        rows.sort(key=lambda row: natural_order(row.id))
        pieces = sorted(found, key=lambda piece: (self.network.index.order[piece.track], piece.start))
        return Section(rows[0].id if rows else "", tuple(pieces), tuple(rows))

    def _groups(self, track: str, low: float, high: float) -> Iterator[set[Piece]]:
        """The pieces that are one section because they meet on this part of a track."""
        for meeting in self.network.meetings(track, low, high):
            if isinstance(meeting, Diamond):
                yield {self.piece(meeting.first), self.piece(meeting.second)}
                continue
            ports = (*meeting.sides[0], *meeting.sides[1])
            cut = any(
                self._find(p.track, p.distance - _TOGETHER, p.distance + _TOGETHER, *DETECTION_LIMITS) for p in ports
            )
            yield from (set(map(self.piece, group)) for group in (meeting.sides if cut else (ports,)))


class Sections(Pieces):
    def __init__(self, network: Network, finder: Finder, names: set[str]) -> None:
        """`names` are taken by section items."""
        super().__init__(network, finder)
        spare = (name for number in count(1) if (name := f"U{number}T") not in names)
        self.all: list[Section] = []
        self._holding: dict[Piece, Section] = {}
        for piece in (piece for track in network.index.names for piece in self.pieces(track)):
            if piece not in self._holding:
                section = self.section(piece)
                self.all.append(section if section.rows else replace(section, name=next(spare)))
                self._holding |= dict.fromkeys(section.pieces, self.all[-1])

    def at(self, place: Position | Course) -> Section:
        """For a course that stands at a joint, the section that it is entering."""
        return self._holding[self.piece(place)]

    def over(self, track: str, first: float, last: float) -> list[Section]:
        """The sections that part of a track runs through, in order from `first`."""
        low, high = sorted((first, last))
        edges = self._edges(track)
        near = edges[max(bisect_right(edges, low) - 1, 0) : bisect_right(edges, high) + 1]
        within = [Piece(track, a, b) for a, b in pairwise(near) if min(b, high) - max(a, low) > _TOGETHER]
        return [self._holding[piece] for piece in within[:: 1 if first <= last else -1]]
