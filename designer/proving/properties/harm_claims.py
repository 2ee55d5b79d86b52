"""The harm itself: no two trains meet or foul, none runs through points, and none enters a trap."""

from designer.interlocking.compiler.points_logic import OTHER
from designer.interlocking.logic.equations import Expression, all_, any_, not_
from designer.interlocking.tables.layout import Passage
from designer.interlocking.tables.ways import ends_in_run_off, open_to_opposing
from designer.proving.properties.claims import FOULING
from designer.proving.properties.meetings import Meeting, Reach, is_called_on_against, meetings
from designer.proving.properties.signal_claims import SignalClaims
from designer.proving.properties.trains import Move, Trains


class HarmClaims:
    """A train is on its way as soon as it may no longer be able to stop, so each hazard comes before its wreck."""

    def __init__(self, signals: SignalClaims, trains: Trains) -> None:
        self.signals, self.trains, self.claims, self.layout = signals, trains, signals.claims, signals.layout
        self._running: dict[tuple[Reach, int], Expression] = {}
        for move in trains.moves:
            self._standing_vehicles(move)
            self._points(move)
        for signal, unproved in signals.unproved.items():
            self._derails(signal, unproved)
        for reach, others in meetings(trains).items():
            self._other_trains(reach, others)

    def _collides(self, signal: str, *hazard: Expression) -> None:
        self.claims.never(f"No train that {signal} lets past meets or fouls another", FOULING, *hazard)

    def _derails(self, signal: str, *hazard: Expression) -> None:
        name = f"No train that {signal} lets past runs through points that are moving or set against it"
        self.claims.never(name, "ESS-06-02 §5.2, §9.2", *hazard)

    def _is_trapped(self, signal: str, *hazard: Expression) -> None:
        self.claims.never(f"No train that {signal} lets past enters a trap", "ESS-06-02 §5.2.1", *hazard)

    def _standing_vehicles(self, move: Move) -> None:
        """Any occupied section may hold one, or a train that has come in from open line."""
        claims, each = self.claims, move.authority
        proved = [section for section in each.sections if section not in each.permissive]
        self._collides(move.signal, each.given, not_(claims.clear(*proved)))
        self._collides(move.signal, each.given, not_(self.signals.unfouled(each.path, each.zones, proved)))
        self._collides(move.signal, each.given, not_(claims.clear(*open_to_opposing(self.layout, each.path))))
        if move.standing:
            # A train that is still running could stop neither short of the one ahead, nor within the locking time.
            self._collides(move.signal, each.given, not_(move.standing))
            claims.never(f"{move.signal} calls on only a train that is at a stand", "", each.given, not_(move.standing))
        self._collides(move.signal, each.given, not_(self.signals.has_overlap[each.given]))

    def _points(self, move: Move) -> None:
        claims, each = self.claims, move.authority
        traps = {self.layout.traps[seen.item.id].end for seen in each.path.traps}
        for passage in each.path.passages:
            harm = self._is_trapped if passage.end in traps else self._derails
            harm(move.signal, move.may_reach[move.stage(passage)], claims.disturbed(passage.end, passage.lie))
            harm(move.signal, each.given, any_(claims.motor(passage.end), self._can_be_cranked(passage)))
        if ends_in_run_off(self.layout, each.path):
            self._is_trapped(move.signal, each.given)
        for overlap in each.open_overlaps:
            overruns = all_(move.may_reach[-1], self.trains.sent_along(move, overlap))
            choosing = each.choosing(overlap)
            for end, lie, _ in (passage for passage in overlap.passages if passage not in choosing):
                is_power = self.layout.points[end.points].working == "power"
                against = any_(claims.disturbed(end, lie), is_power and self.trains.sent_to(end, OTHER[lie]))
                self._derails(move.signal, overruns, end.points not in each.path.lies, against)

    def _can_be_cranked(self, passage: Passage) -> Expression:
        """Hand points are held reverse with their key out."""
        by_hand = self.layout.points[passage.end.points].working == "hand"
        return not (by_hand and passage.lie == "R") and not_(self.claims.key_in(passage.end))

    def _may_run(self, reach: Reach, stage: int) -> Expression:
        if (reach, stage) not in self._running:
            self._running[reach, stage] = all_(reach.move.may_reach[stage], reach.sent)
        return self._running[reach, stage]

    def _other_trains(self, reach: Reach, others: list[Meeting]) -> None:
        """A train is sent into the way of another: by its signal, or by its overlap as that swings."""
        move = reach.move
        in_the_way = any_(*(self._may_run(other, stage) for other, stage in others))
        self._collides(move.signal, move.authority.given, reach.sent, in_the_way)
        for each in dict.fromkeys(other.move for other, _ in others if is_called_on_against(reach, other)):
            self._collides(move.signal, move.authority.given, self.trains.may_creep(each))
        if reach.sent is not True:
            running = any_(*(self._may_run(other, min(stage, _parting(other, reach))) for other, stage in others))
            self._collides(move.signal, move.on_its_way[-1], reach.sent, running)


def _parting(other: Reach, reach: Reach) -> int:
    """Once a train has left the last points that the overlap needs the other way, it is only a vehicle that stands
    foul."""
    stages = (other.move.stage(p) for p in other.path.passages if reach.path.lies.get(p.end.points, p.lie) != p.lie)
    return max(() if other.overlap else stages, default=len(other.move.inside))
