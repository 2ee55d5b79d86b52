"""The track under a train and ahead of it, as the blades lie. Every place is in metres from where its tail began."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Literal, NamedTuple, TypeVar

from designer.geometry.network import Leg
from designer.interlocking.tables.layout import Layout, Passage
from designer.model.catalogue import Types
from designer.model.track import Course
from designer.railway.inventory import Sighting
from designer.railway.sites import SELF_RESTORING, sites
from designer.railway.speeds import stretches

STOPS_TRAINS: Types = ("signal", "shunt-signal", "main-line-indicator", "light-indicator", "point-indicator")
_BUFFERS: Types = ("buffer-stop", "baulk")
_NEAR = 150.0
"""A joint or an indicator further than this from points is not theirs."""
_Value = TypeVar("_Value")


class Mark(NamedTuple):
    """A place at which a train may have to stop. The indicator of self-restoring points has their name as its `item`.
    Where a driver must see that trailing points lie for the train, `passage` is what it needs of them."""

    at: float
    item: str
    kind: Literal["signal", "sign", "buffer", "blades", "limit"] = "signal"
    passage: Passage | None = None


class Span(NamedTuple, Generic[_Value]):
    first: float
    last: float
    value: _Value


@dataclass
class Part:
    """From one junction to the next. `passages` lead onto it, and `exits` are the ways on from its end."""

    leg: Leg
    passages: list[Passage]
    exits: list[tuple[Course, list[Passage]]]
    marks: list[Mark]
    traps: list[tuple[float, str]]
    sections: list[Span[str]]
    speeds: list[Span[float]]
    """In m/s, where one is given."""
    fouls: list[Span[str]]
    """With the track that a vehicle there fouls."""


class Way:
    """The train has `entered` the first of its `parts`. The rest are where it would go as things now stand."""

    def __init__(self, layout: Layout, lie: Callable[[str], str], tail: Course, length: float) -> None:
        self.layout, self.design, self.lie, self.length = layout, layout.design, lie, length
        self.parts = [self._part(tail, None, [])]
        self.entered = 1

    @property
    def here(self) -> Part:
        return self.parts[self.entered - 1]

    @property
    def ahead(self) -> list[Part]:
        """From the one that the nose is on."""
        return self.parts[self.entered - 1 :]

    @property
    def end(self) -> float:
        return self.parts[-1].leg.total

    def allows(self, passage: Passage) -> bool:
        trailable = self.layout.points[passage.end.points].row.operation == "trailable"
        return self.lie(passage.end.name) == passage.lie or (trailable and not passage.facing)

    def follow_blades(self) -> None:
        """Forgets what lies beyond points that have moved."""
        for number in range(self.entered, len(self.parts)):
            if not all(map(self.allows, self.parts[number].passages)):
                del self.parts[number:]
                return

    def extend(self) -> bool:
        """False at the end of the track, or of the way that the blades give."""
        last = self.parts[-1]
        for port, passages in last.exits:
            if all(map(self.allows, passages)):
                self.parts.append(self._part(port, last.leg, passages))
                return True
        return False

    def enter(self) -> bool:
        """Takes the nose onto the next part, if there is one."""
        onward = self.entered < len(self.parts) or self.extend()
        self.entered += onward
        return onward

    def legs_to(self, at: float) -> list[Leg]:
        """As far as the one that holds that place."""
        return [part.leg for number, part in enumerate(self.parts) if part.leg.travelled < at or not number]

    def _part(self, start: Course, before: Leg | None, passages: list[Passage]) -> Part:
        design, network = self.design, self.layout.network
        leg = network.leg(start, before.total if before else 0.0, math.inf, None, leaving=before is not None)
        buffer = next((seen for seen in design.on(leg, *_BUFFERS) if seen.distance > self.length - 1e-6), None)
        leg = leg._replace(end=buffer.item.distance) if buffer else leg
        ports = () if buffer else network.exits.get(leg.arrival, ())
        exits = [(port, self.layout.passages(leg.arrival, port)) for port in ports]
        seen, sections = design.on(leg), list(self._sections(leg))
        marks = [*_signals(seen), *self._at_points(leg, exits, sections, seen)]
        marks += [Mark(leg.total, buffer.item.id, "buffer")] if buffer else []
        back = Leg(leg.arrival, start.distance, 0.0)
        return Part(
            leg,
            passages,
            exits,
            sorted((mark for mark in marks if mark.at >= self.length - 1e-6), key=lambda mark: mark.at),
            [(s.distance, s.item.id) for s in seen if s.item.id in self.layout.traps and s.distance > self.length],
            sections,
            [Span(leg.total - s.far, leg.total - s.near, s.speed / 3.6) for s in stretches(design, back) if s.speed],
            [
                Span(*span, each.other_track)
                for each in design.stretches_on(start.track)
                if (span := _within(leg, each.start, each.end))
            ],
        )

    def _sections(self, leg: Leg) -> Iterator[Span[str]]:
        for piece in self.design.sections.pieces(leg.start.track):
            if span := _within(leg, piece.start, piece.end):
                yield Span(*span, self.design.sections.at(Course(piece.track, piece.start, 1)).name)

    def _at_points(
        self, leg: Leg, exits: list[tuple[Course, list[Passage]]], sections: list[Span[str]], seen: list[Sighting]
    ) -> Iterator[Mark]:
        """Self-restoring points have their own indicator. Under train orders, with no indicator to read, a driver goes
        by the blades of trailing points. A train waits for either clear of their section and of the other road."""
        for passage in exits[0][1] if exits else ():
            end, points = passage.end, self.layout.points[passage.end.points]
            by_blades = (
                not passage.facing
                and points.working != "power"
                and sites(self.design).of(points.row).train_order
                and not any(s.facing and s.item.type in STOPS_TRAINS and leg.total - s.distance < _NEAR for s in seen)
            )
            if end.turnout and (points.working in SELF_RESTORING or by_blades):
                road = end.turnout.branch if passage.lie == "R" else end.turnout.through
                clear = None if passage.facing else self.design.clearance_on(end.turnout, road)
                joints = [s.first for s in sections if s.value == end.section and leg.total - s.first < _NEAR]
                at = max(min([leg.total - (clear[1] if clear else 0.0), *joints]), leg.travelled)
                needs = None if passage.facing else passage
                yield Mark(at, end.points, "signal" if points.working in SELF_RESTORING else "blades", needs)


def _signals(seen: list[Sighting]) -> Iterator[Mark]:
    for each in seen:
        item = each.item
        if each.facing and item.type == "stop-sign":
            yield Mark(each.distance, item.id, "sign")
        elif each.facing and item.type in ("shunting-limit", "shunt-limit"):
            yield Mark(each.distance, item.id, "limit")
        elif each.facing and item.type in STOPS_TRAINS and not (item.type == "signal" and item.role == "distant"):
            yield Mark(each.distance, item.id)


def _within(leg: Leg, start: float, end: float) -> tuple[float, float] | None:
    """Where a part of the leg's track is on the leg."""
    first, last = sorted(min(max(leg.to(edge), leg.travelled), leg.total) for edge in (start, end))
    return (first, last) if last - first > 0.003 else None
