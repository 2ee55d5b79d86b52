"""What signals must never do. Paths are walked on the track, and the blades say which one a train would take."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from designer.interlocking.logic.equations import Expression, all_, any_, not_
from designer.interlocking.tables.control_tables import agree
from designer.interlocking.tables.fouls import Zone
from designer.interlocking.tables.layout import Passage, Path, PointEnd
from designer.interlocking.tables.routes import Preset, Route
from designer.interlocking.tables.settings import period
from designer.interlocking.tables.ways import (
    LONGEST,
    berth_and_sections,
    ends_route,
    entry_signals,
    is_distant,
    overlaps_of,
)
from designer.model.equipment import Item
from designer.proving.properties.claims import FOULING, Claims, running, was

_SPLIT = "ESD-05-21 §2"


class Authority(NamedTuple):
    """`given` is the note that the signal shows proceed with the blades lying for this path. `routes` are those of
    the control tables that take it. `presets` are notes that a running shunt on it is clear, each with its berth."""

    signal: Item
    path: Path
    shunt: bool
    sections: list[str]
    permissive: tuple[str, ...]
    zones: list[Zone]
    overlaps: list[Path]
    given: str
    berth: str | None
    routes: list[Route]
    presets: list[tuple[str, str]]

    def choosing(self, overlap: Path) -> list[Passage]:
        """The facing points that choose that overlap from the others."""
        others = self.open_overlaps
        return [
            p for p in overlap.passages if p.facing and any(o.lies.get(p.end.points, p.lie) != p.lie for o in others)
        ]

    @property
    def open_overlaps(self) -> list[Path]:
        """Those that its own points do not lie against."""
        return [path for path in self.overlaps if agree(path.lies, self.path.lies)]

    @property
    def in_every_overlap(self) -> list[Passage]:
        """Points that are passed over whichever way the overlap lies, each with the lie that the first one needs."""
        paths = self.open_overlaps
        ends = [{passage.end for passage in path.passages} for path in paths]
        return [p for path in paths[:1] for p in path.passages if all(p.end in each for each in ends)]


class SignalClaims:
    """`routes` are read only for what the designer asked for: added routes, call-ons, special locking, and which
    shunt signals stand in a main route."""

    def __init__(self, claims: Claims, routes: list[Route]) -> None:
        self.claims, self.layout, self.design = claims, claims.layout, claims.design
        self.fouling, self.asked = claims.tables.fouling, [route for route in routes if route.row]
        self._chosen_by_hand = [r for r in routes if r.kind == "call-on" or (r.row and r.row.added)]
        self._presets: dict[str, list[str]] = {}
        self._running_shunts: dict[Route, list[tuple[str, str]]] = {route: [] for route in routes}
        for route in routes:
            for preset in route.presets:
                self._presets.setdefault(preset.signal, []).append(shown := self._preset(route, preset))
                self._running_shunts[route] += [(shown, berth) for berth in preset.behind[-1:]]
        self.lately_normal: dict[str, str] = {}
        """By a flank end, the note that it still counts as normal."""
        self.unproved: dict[str, Expression] = {}
        """By signal, that it shows proceed with its points detected for no path."""
        self.has_overlap: dict[str, Expression] = {}
        """By an authority's `given`."""
        self.authorities: list[Authority] = []
        for signal in filter(is_distant, self.design.all("signal")):
            self._distant(signal)
        for signal in entry_signals(self.design):
            own = list(self._authorities(signal))
            self.authorities += own
            has_points = not own or any(each.path.passages for each in own)
            lying = any_(*(each.given for each in own))
            self.unproved[signal.id] = all_(has_points, self.proceed(signal.id), not_(lying))
            claims.never(
                f"{signal.id} clears only with its points detected", "ESS-06-02 §5.2", self.unproved[signal.id]
            )
            for each in own:
                self._aspect(each)
                self._overlap(each)
        self.meeting: list[tuple[Authority, Authority]] = []
        for one, other in combinations(self.authorities, 2):
            if one.signal is not other.signal and (_meets(one, other) or _meets(other, one)):
                self.meeting.append((one, other))
                name = f"{one.signal.id} and {other.signal.id} never clear over paths that meet or foul"
                claims.never(name, FOULING, one.given, other.given)
        for route in self.asked:
            self._special(route, routes)

    def proceed(self, signal: str) -> Expression:
        """For a move of its own, and not because a main route passes it."""
        return all_(self.claims.lit("signal", signal, "caution"), not_(any_(*self._presets.get(signal, ()))))

    def _better(self, signal: str) -> Expression:
        """It shows better than caution."""
        aspects = (aspect for aspect, _ in self.claims.wiring.displays["signal", signal].aspects)
        return self.claims.lit("signal", signal, *(each for each in aspects if each not in ("caution", "call-on")))

    def _preset(self, route: Route, preset: Preset) -> str:
        claims, bit = self.claims, self.claims.bit(f"{route.name}_{preset.signal}", "_PSR")
        ahead = [each for each in route.way.path.passages if each.end.section in preset.ahead]
        kept = (all_(claims.made(end, lie), not_(claims.disturbed(end, lie))) for end, lie, _ in ahead)
        name = f"{preset.signal} clears for route {route.name} only with the rest of that route clear and detected"
        shown = claims.note(f"{bit} shown", bit in claims.logic.equations and bit)
        claims.never(name, "ESS-06-02 §5.2", shown, not_(all_(claims.clear(*preset.ahead), *kept)))
        return shown

    def _distant(self, signal: Item) -> None:
        paths = self.layout.paths(signal.course, LONGEST, lambda seen: ends_route(seen, False)) if signal.course else ()
        onward = any_(*(all_(self._lying(path), self.proceed(path.stop.id)) for path in paths if path.stop))
        name = f"{signal.id} shows clear only if the next signal shows proceed"
        self.claims.never(name, "", self._better(signal.id), not_(onward))

    def given(self, route: Route) -> Expression:
        """Its signal shows proceed, and the blades lie for it."""
        return all_(self.proceed(route.entry), self._lying(route.way.path))

    def _lying(self, path: Path) -> Expression:
        return all_(*(self.claims.made(passage.end, passage.lie) for passage in path.passages))

    def _authorities(self, signal: Item) -> Iterator[Authority]:
        shunt = signal.type == "shunt-signal"
        if not signal.course:
            return
        added = {self.claims.bit(r.name, "UR"): r for r in self._chosen_by_hand if r.entry == signal.id}
        added = {bit: route for bit, route in added.items() if bit in self.claims.logic.equations}
        paths = self.layout.paths(signal.course, LONGEST, lambda seen: ends_route(seen, shunt))
        ways = [(path, shunt, not_(any_(*added)), tuple[str, ...]()) for path in paths]
        ways += [(route.way.path, route.shunt, chosen, route.permissive) for chosen, route in added.items()]
        for number, (path, is_shunt, chosen, permissive) in enumerate(ways):
            berth, sections = berth_and_sections(self.layout, signal, path)
            given = self.claims.note(
                f"{signal.id} path {number}", all_(self.proceed(signal.id), self._lying(path), chosen)
            )
            overlaps = [] if is_shunt else overlaps_of(self.layout, path)
            own = self.claims.tables.from_signal.get(signal.id, ())
            routes = [r for r in own if (r.way.path.runs, r.shunt, r.permissive) == (path.runs, is_shunt, permissive)]
            presets = [each for route in routes for each in self._running_shunts[route]]
            zones = self.fouling.zones(path)
            yield Authority(
                signal, path, is_shunt, sections, permissive, zones, overlaps, given, berth, routes, presets
            )

    def _protecting(self, end: PointEnd) -> Expression:
        """A flank end is normal, or was until a bob timer of lawful length began to run (ESD-05-21 §3.4)."""
        claims = self.claims
        normal, bob = all_(claims.made(end, "N"), claims.key_in(end)), claims.bit(end.name, "NWKR")
        timer = claims.logic.timers.get(bob)
        if not (self.layout.points[end.points].split and timer and timer.clear <= period("bob")):
            return normal
        name = self.lately_normal[end.name] = f"{end.name} lately normal"
        return claims.note(name, any_(normal, all_(was(name), bob, running(bob))))

    def unfouled(self, path: Path, zones: list[Zone], own: list[str]) -> Expression:
        return all_(
            *(
                any_(self.claims.clear(foul.section), self._protecting(foul.unless) if foul.unless else False)
                for foul in self.fouling.fouls(path, zones, set(own))
            )
        )

    def _split_keys(self, path: Path) -> Expression:
        sets = (self.layout.points[name] for name in path.lies)
        return all_(*(self.claims.key_in(end) for points in sets if points.split for end in points.ends))

    def _aspect(self, each: Authority) -> None:
        claims, name, path, given = self.claims, each.signal.id, each.path, each.given
        proved = (section for section in each.sections if section not in each.permissive)
        claims.never(f"{name} clears only with its path clear", FOULING, given, not_(claims.clear(*proved)))
        unfouled = self.unfouled(path, each.zones, each.sections)
        claims.never(f"{name} clears only with nothing foul", FOULING, given, not_(unfouled))
        for end, lie, _ in path.passages:
            points = self.layout.points[end.points]
            for other in (end,) if points.split and lie == "N" else points.ends:
                lost = any_(not_(claims.made(other, lie)), claims.motor(other))
                claims.never(f"{name} clears only with its points detected", "ESS-06-02 §5.2", given, lost)
                if points.working != "hand" or lie == "N":
                    claims.never(f"A key out puts {name} to stop", _SPLIT, given, not_(claims.key_in(other)))
        for crossover in self.layout.network.crossovers:
            ends = [self.layout.end_at[turnout] for turnout in crossover.ends]
            for near, far in (ends, ends[::-1]):
                if far.points not in path.lies and any(p.end is near and p.lie == "N" for p in path.passages):
                    lost = not_(claims.made(far, "N"))
                    claims.never(f"{name} clears only with its points detected", "ESS-06-02 §5.2", given, lost)
        green = self._better(name)
        claims.never(f"A flank key out holds {name} at caution", _SPLIT, given, green, not_(self._split_keys(path)))
        onward = self.proceed(path.stop.id) if path.stop else False
        claims.never(f"{name} shows clear only if the next signal shows proceed", "", given, green, not_(onward))

    def _overlap(self, each: Authority) -> None:
        claims, name = self.claims, each.signal.id
        if not each.overlaps:
            self.has_overlap[each.given] = True
            return
        paths, usable, lying = each.open_overlaps, [], []
        for path in paths:
            sections = self.layout.sections(path.runs)
            unfouled = self.unfouled(path, self.fouling.zones(path), [*each.sections, *sections])
            keyed = (p.end for p in path.passages if p.lie == "N" or self.layout.points[p.end.points].working != "hand")
            facing = {p.end.points for p in path.passages if p.facing}
            kept = (not_(claims.disturbed(p.end, p.lie)) for p in path.passages if p.end.points not in facing)
            usable.append(all_(claims.clear(*sections), unfouled, *map(claims.key_in, keyed), *kept))
            proved = (p for p in path.passages if p.facing or self.layout.points[p.end.points].split)
            lying.append(all_(usable[-1], *(claims.made(p.end, p.lie) for p in proved)))
        either = len(usable) > 1 and all_(*usable)
        clause = f"ESS-06-02 §5.2.2; {_SPLIT}"
        self.has_overlap[each.given] = any_(*lying, either)
        claims.never(f"{name} clears only with an overlap", clause, each.given, not_(self.has_overlap[each.given]))
        green = self._better(name)
        keyed_in = (all_(any_(lies, either), self._split_keys(path)) for path, lies in zip(paths, lying, strict=True))
        if any(self._split_keys(path) is not True for path in paths):
            claims.never(f"A flank key out holds {name} at caution", _SPLIT, each.given, green, not_(any_(*keyed_in)))
        for end, _, _ in each.in_every_overlap:
            if self.layout.points[end.points].split and end.points not in each.path.lies:
                flank = all_(*map(claims.key_in, self.layout.points[end.points].ends))
                kept_in = all_(claims.key_in(end), any_(flank, claims.made(end, "N")))
                claims.never(f"A key out puts {name} to stop", _SPLIT, each.given, not_(kept_in))

    def _special(self, route: Route, routes: list[Route]) -> None:
        claims, special = self.claims, route.special
        lying = (claims.made(end, lie) for name, lie in special.lies.items() for end in self.layout.points[name].ends)
        rivals = (not_(self._chosen(other, routes)) for other in routes if other.name in special.conflicts)
        kept = all_(claims.clear(*special.clear), *lying, *rivals)
        name = f"Route {route.name} keeps its special locking"
        claims.never(name, "ESI-05-14 §3", self._chosen(route, routes), not_(kept))

    def _chosen(self, route: Route, routes: list[Route]) -> Expression:
        """Where the blades cannot tell two routes of a signal apart, the logic's own word is taken."""
        twin = any(
            r is not route and r.entry == route.entry and agree(r.way.path.lies, route.way.path.lies) for r in routes
        )
        other = any_(*(self.claims.bit(r.name, "UR") for r in routes if r is not route and r.entry == route.entry))
        return all_(self.given(route), not_(other) if twin else True)


def _meets(one: Authority, other: Authority) -> bool:
    own = {(run.track, run.direction) for run in one.path.runs}
    return agree(one.path.lies, other.path.lies) and any(
        any(theirs.shared(run.track, *sorted((run.start, run.end))) for run in one.path.runs)
        or ((theirs.track, theirs.direction) not in own and any(theirs.shared(*zone[:3]) for zone in one.zones))
        for theirs in other.path.runs
    )
