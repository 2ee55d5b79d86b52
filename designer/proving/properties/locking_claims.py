"""What a route must hold, from its request until its train has gone."""

from designer.interlocking.compiler.wiring import BUTTON, CANCEL, FLEET, REQUEST
from designer.interlocking.logic.equations import Expression, all_, any_, not_
from designer.interlocking.tables.control_tables import agree
from designer.interlocking.tables.layout import Passage, Path, Run
from designer.interlocking.tables.routes import Route
from designer.interlocking.tables.settings import period
from designer.proving.properties.claims import running, was
from designer.proving.properties.signal_claims import Authority, SignalClaims
from designer.proving.properties.trains import Move, Trains

_HOLDING, _FLEETING = "ESS-06-02 §9.2", "ESD-05-21 §2"


class LockingClaims:
    """`still_set` has, for each move, that its route was given and has been neither cancelled nor used. `asked` has,
    for each route, notes that a request stands and that it is fleeted."""

    def __init__(self, signals: SignalClaims, trains: Trains, routes: list[Route]) -> None:
        self.signals, self.claims, self.layout = signals, signals.claims, signals.layout
        claims, every = self.claims, self.layout.points.values()
        emergency = [points for points in every if points.working == "hand" and points.row.emergency]
        self._no_release = all_(
            *(all_(not_(claims.bit(points.name, BUTTON)), claims.key_in(points.ends[0])) for points in emergency)
        )
        self._needing: dict[tuple[str, str], list[tuple[str, str]]] = {}
        """By points and lie, each signal with a note that it, or a train that has passed it, needs them so."""
        self.still_set: dict[Move, str] = {}
        self.asked: dict[Route, tuple[str, str]] = {}
        self.bad_swings: list[Expression] = []
        """Hazards that facing points start to swing an overlap to where there is no room."""
        self._meeting: dict[tuple[str, tuple[Run, ...]], list[str]] = {}
        for pair in signals.meeting:
            for one, other in (pair, pair[::-1]):
                self._meeting.setdefault((one.signal.id, one.path.runs), []).append(other.given)
        for move in trains.moves:
            self._holding(move)
        for points in (points for points in every if points.split):
            alarm, name = (
                claims.bit(points.name, "_ALARM"),
                f"Lost detection of {points.name} ends fleeting, with an alarm",
            )
            soon = alarm in claims.timers and claims.timers[alarm].set <= period("bob") and running(alarm)
            for end in points.ends:
                lost = not_(any_(claims.made(end, "N"), claims.made(end, "R"), claims.motor(end)))
                claims.never(name, _FLEETING, not_(alarm), not_(soon), lost)
            for route in (route for route in routes if points.name in self._over(route)):
                claims.never(name, _FLEETING, claims.lit("fleeting", route.name, "on"), alarm)
        asked = {route: self._asked(route) for route in routes}
        for route in (route for route in routes if not claims.tables.is_automatic(route)):
            self._requests(route, {other: note for other, note in asked.items() if other.entry == route.entry})

    def _disturbed(self, passages: list[Passage]) -> Expression:
        """Every end of a set counts, since the far one protects the flank."""
        sets = ((self.layout.points[passage.end.points], passage.lie) for passage in passages)
        return any_(*(self.claims.disturbed(end, lie) for points, lie in sets for end in points.ends))

    def _holding(self, move: Move) -> None:
        claims, each, name = self.claims, move.authority, move.signal
        passages = list(each.path.passages)
        kept = all_(not_(claims.bit(name, CANCEL)), claims.clear(each.sections[0]), self._no_release)
        if automatic := [r for r in claims.tables.from_signal.get(name, ()) if claims.tables.is_automatic(r)]:
            kept = all_(kept, claims.bit(automatic[0].name, "UR"))
        self.still_set[move] = claims.note(f"{each.given} still set", all_(was(f"{each.given} set"), kept))
        is_set = claims.note(f"{each.given} set", any_(all_(each.given, kept), self.still_set[move]))
        claims.never(
            f"Points stay locked while a route from {name} is set", _HOLDING, is_set, self._disturbed(passages)
        )
        title = f"Points stay locked while a train approaches {name}"
        claims.never(title, _HOLDING, move.coming, self._disturbed(passages))
        for passage in passages:
            stage, title = move.stage(passage), f"Points stay locked ahead of a train that has passed {name}"
            claims.never(title, _HOLDING, any_(*move.inside[: stage + 1]), self._disturbed([passage]))
            if self.layout.points[passage.end.points].working != "hand":
                notes = self._needing.setdefault((passage.end.points, passage.lie), [])
                notes += [(name, each.given), (name, move.on_its_way[stage])]
        self._overlap(
            each, any_(is_set, move.may_reach[-1]), any_(not automatic and self.still_set[move], move.on_its_way[-1])
        )

    def _overlap(self, each: Authority, holds: Expression, still_holds: Expression) -> None:
        """Facing points may swing to another overlap that is clear."""
        claims, paths = self.claims, each.open_overlaps
        name = f"Points stay locked in the overlap of a route from {each.signal.id}"
        for passage in (p for p in each.in_every_overlap if p.end.points not in each.path.lies):
            end, lies = passage.end, {path.lies[passage.end.points] for path in paths}
            if len(lies) == 1:
                claims.never(name, "ESS-06-02 §5.2.2", holds, self._disturbed([passage]))
            for lie in sorted(lies) if len(lies) > 1 and passage.facing else ():
                room = any_(*(self._room(each, path) for path in paths if path.lies[end.points] == lie))
                self.bad_swings.append(all_(still_holds, claims.starts(end, lie), not_(room)))
                claims.never(name, "ESS-06-02 §5.2.2", self.bad_swings[-1])

    def _room(self, each: Authority, overlap: Path) -> Expression:
        return self.claims.clear(*(name for name in self.layout.sections(overlap.runs) if name not in each.sections))

    @staticmethod
    def _over(route: Route) -> set[str]:
        return {name for way in (route.way, *route.overlaps) for name in way.path.lies}

    def _asked(self, route: Route) -> str:
        """A note that a request still stands. One that had to be refused when it was made does not."""
        claims, entry, path = self.claims, route.entry, route.way.path
        barred: list[Expression] = [not_(claims.clear(*route.special.clear))]
        for (points, lie), notes in self._needing.items():
            barred += [note for signal, note in notes if signal != entry and path.lies.get(points, lie) != lie]
        barred += self._meeting.get((entry, path.runs), [])
        request, fleet, cancel = (
            claims.bit(route.name, REQUEST),
            claims.bit(route.name, FLEET),
            claims.bit(entry, CANCEL),
        )
        alarms = (claims.bit(name, "_ALARM") for name in sorted(self._over(route)) if self.layout.points[name].split)
        fleeted = claims.stick(f"{route.name} fleeted", fleet, not_(any_(cancel, *alarms)))
        shown = self.signals.proceed(entry)
        entered = all_(isinstance(shown, str) and was(shown), not_(claims.clear(*route.way.sections[:1])))
        name = f"{route.name} asked for"
        stands = all_(was(name), not_(cancel), any_(not_(entered), fleeted))
        claims.related.append(([name, fleeted], [request, fleet]))
        self.asked[route] = name, fleeted
        return claims.note(name, any_(all_(any_(request, fleet), not_(any_(*barred))), stands))

    def _requests(self, route: Route, asked: dict[Route, str]) -> None:
        claims, signals, path = self.claims, self.signals, route.way.path
        name = f"{route.entry} clears only on a request that was not refused, cancelled or used"
        twins = (note for other, note in asked.items() if agree(other.way.path.lies, path.lies))
        claims.never(name, "ESI-05-14 case study 3", signals.given(route), not_(any_(*twins)))
        claims.never(name, "ESI-05-14 case study 3", signals.proceed(route.entry), not_(any_(*asked.values())))
        # Before its signal clears, only the logic's own word says that a route is set.
        if (own := claims.bit(route.name, "UR")) in claims.logic.equations:
            name = f"Points stay locked while a route from {route.entry} is set"
            claims.never(name, _HOLDING, own, self._disturbed(list(path.passages)))
