"""What a route must hold, from its request until its train has gone."""

from designer.interlocking.compiler.wiring import BUTTON, CANCEL, FLEET, REQUEST
from designer.interlocking.logic.equations import Expression, all_, any_, not_
from designer.interlocking.tables.control_tables import agree
from designer.interlocking.tables.layout import Passage
from designer.interlocking.tables.routes import Route
from designer.interlocking.tables.settings import period
from designer.interlocking.tables.timings import approach_time, release_time
from designer.proving.properties.claims import running, was
from designer.proving.properties.signal_claims import Authority, SignalClaims

_HOLDING, _FLEETING = "ESS-06-02 §9.2", "ESD-05-21 §2"


class LockingClaims:
    """A train is followed from section to section, for as long as it never vanishes."""

    def __init__(self, signals: SignalClaims, routes: list[Route]) -> None:
        self.signals, self.claims, self.layout = signals, signals.claims, signals.layout
        claims, every = self.claims, self.layout.points.values()
        emergency = [points for points in every if points.working == "hand" and points.row.emergency]
        self._no_release = all_(
            *(all_(not_(claims.bit(points.name, BUTTON)), claims.key_in(points.ends[0])) for points in emergency)
        )
        self._needing: dict[tuple[str, str], list[tuple[str, str]]] = {}
        """By points and lie, each signal with a note that it, or a train that has passed it, needs them so."""
        for each in signals.authorities:
            self._holding(each)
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

    def _holding(self, each: Authority) -> None:
        claims, name, sections, passages = self.claims, each.signal.id, each.sections, list(each.path.passages)
        delay = approach_time(self.layout, each.signal, each.shunt)
        early = bool(delay) and not_(claims.waited(delay))
        release = release_time(self.layout, each.path, each.shunt, bool(each.overlaps))
        may_be_moving = bool(release) and not_(claims.waited(release))
        first = claims.clear(*sections[:1])
        kept = all_(not_(claims.bit(name, CANCEL)), first, self._no_release)
        if automatic := [r for r in claims.tables.from_signal.get(name, ()) if claims.tables.is_automatic(r)]:
            kept = all_(kept, claims.bit(automatic[0].name, "UR"))
        holders = [claims.stick(f"{each.given} set", each.given, kept)]
        claims.never(
            f"Points stay locked while a route from {name} is set", _HOLDING, holders[0], self._disturbed(passages)
        )
        self._need(name, each.given, passages)

        assert each.signal.course
        berth = self.signals.design.sections.at(each.signal.course.turned()).name
        if delay and berth not in sections:
            holders.append(
                claims.stick(f"{each.given} seen", each.given, all_(not_(claims.clear(berth)), first, early))
            )
            claims.trains.append((holders[-1], berth))
            claims.never(
                f"Points stay locked while a train approaches {name}", _HOLDING, holders[-1], self._disturbed(passages)
            )

        behind = each.given
        for number, section in enumerate(sections):
            ahead = [passage for passage in passages if passage.end.section in sections[number:]]
            # A train that has been long in the last section has stopped, and holds nothing more.
            moving = (section != sections[-1] and section not in each.permissive) or may_be_moving
            if not (moving and (ahead or each.in_every_overlap)):
                break
            inside, before = all_(not_(claims.clear(section)), moving), behind
            behind = claims.stick(f"{each.given} train in {section}", was(before), inside)
            claims.trains += [(before, section), (behind, section)]
            title = f"Points stay locked ahead of a train that has passed {name}"
            claims.never(title, _HOLDING, behind, self._disturbed(ahead))
            self._need(name, behind, ahead)
            holders.append(behind)
        for holder in holders:
            self._overlap(each, holder)

    def _need(self, signal: str, note: str, passages: list[Passage]) -> None:
        for end, lie, _ in passages:
            if self.layout.points[end.points].working != "hand":
                self._needing.setdefault((end.points, lie), []).append((signal, note))

    def _overlap(self, each: Authority, holder: str) -> None:
        """Facing points may swing to another overlap that is clear."""
        claims, paths = self.claims, each.open_overlaps
        name = f"Points stay locked in the overlap of a route from {each.signal.id}"
        for passage in (p for p in each.in_every_overlap if p.end.points not in each.path.lies):
            end, lies = passage.end, {path.lies[passage.end.points] for path in paths}
            if len(lies) == 1:
                claims.never(name, "ESS-06-02 §5.2.2", holder, self._disturbed([passage]))
            for lie in sorted(lies) if len(lies) > 1 and passage.facing else ():
                beyond = (self.layout.sections(path.runs) for path in paths if path.lies[end.points] == lie)
                room = any_(*(claims.clear(*(s for s in names if s not in each.sections)) for names in beyond))
                # A motor that was held up by its key or its section only finishes an earlier throw.
                motor, free = claims.bit(end.name, f"{lie}WR"), (claims.key_in(end), claims.bit(end.section, ""))
                starts = all_(claims.motor(end, lie), not_(was(motor)), *map(was, free))
                claims.never(name, "ESS-06-02 §5.2.2", holder, was(holder), starts, not_(room))

    @staticmethod
    def _over(route: Route) -> set[str]:
        return {name for way in (route.way, *route.overlaps) for name in way.path.lies}

    def _asked(self, route: Route) -> str:
        """A note that a request still stands. One that had to be refused when it was made does not."""
        claims, entry, path = self.claims, route.entry, route.way.path
        barred: list[Expression] = [not_(claims.clear(*route.special.clear))]
        for (points, lie), notes in self._needing.items():
            barred += [note for signal, note in notes if signal != entry and path.lies.get(points, lie) != lie]
        for pair in self.signals.meeting:
            barred += [b.given for a, b in (pair, pair[::-1]) if a.signal.id == entry and a.path.runs == path.runs]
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
