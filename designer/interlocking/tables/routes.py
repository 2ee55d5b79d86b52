"""Routes: from each signal to the next, with the designer's own changes."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from string import ascii_uppercase

from designer.cancellation import cancellable
from designer.interlocking.tables.fouls import Foul, Fouling, Zone
from designer.interlocking.tables.layout import MOST_PATHS, Layout, Path
from designer.model.catalogue import Types
from designer.model.equipment import Item, natural_order
from designer.railway.inventory import Sighting

SIGNALS: Types = ("signal", "shunt-signal")
_ENDS: Types = ("buffer-stop", "baulk")
_MAIN_EXITS: Types = ("signal", "stop-sign", "begin-tow", "begin-atms")
_SHUNT_EXITS: Types = (*_MAIN_EXITS, "shunt-signal", "shunting-limit", "shunt-limit")
ROUTE_ENDS = (*_ENDS, *_SHUNT_EXITS)
"""Every type of item at which a route starts or ends, unless the designer says otherwise."""
_LONGEST = 30_000.0
_APPROACH = 3000.0
REPLACEMENT = 50.0
"""A joint no further than this past a signal is that signal's joint."""


@dataclass(frozen=True)
class Way:
    """A path with what it needs. `flank` is points off the path that are held to protect it."""

    path: Path
    sections: tuple[str, ...]
    zones: tuple[Zone, ...]
    fouls: tuple[Foul, ...]
    flank: Mapping[str, str]

    @property
    def lies(self) -> dict[str, str]:
        return {**self.flank, **self.path.lies}


@dataclass(frozen=True)
class Special:
    """The designer's own locking (ESI-05-14 §3). `broken` names what it refers to that no longer exists."""

    clear: tuple[str, ...] = ()
    lies: Mapping[str, str] = field(default_factory=dict)
    conflicts: tuple[str, ...] = ()
    remarks: str = ""
    broken: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Route:
    """`berth` is the section in rear of the signal. `approach` runs back to the signals in `rear`."""

    name: str
    entry: str
    exit: str
    shunt: bool
    way: Way
    overlaps: tuple[Way, ...]
    berth: str | None
    approach: tuple[str, ...]
    rear: tuple[str, ...]
    row: Item | None = None
    special: Special = field(default_factory=Special)

    @property
    def lies(self) -> dict[str, str]:
        return {**self.special.lies, **self.way.lies}

    @property
    def via(self) -> str:
        return ", ".join(f"{name} {lie}" for name, lie in self.way.path.lies.items())


def listed(text: str) -> tuple[str, ...]:
    return tuple(filter(None, (name.strip() for name in re.split("[,;]", text))))


def parse_lies(text: str) -> dict[str, str]:
    """From `101 N, 102 R`. A part that gives no lie gets a question mark."""
    parts = ((part, re.fullmatch(r"(.+?)\s*([NR])", part, re.IGNORECASE)) for part in listed(text))
    return {match[1] if match else part: match[2].upper() if match else "?" for part, match in parts}


class RouteFinder:
    """`notes` says what could not be done, and `orphans` which of the designer's rows fit nothing, and why."""

    def __init__(self, layout: Layout, overlap: float) -> None:
        self.layout, self.design, self.overlap = layout, layout.design, overlap
        self.fouling = Fouling(layout)
        self.notes: list[str] = []
        self.orphans: list[tuple[Item, str]] = []

    def routes(self) -> list[Route]:
        signals = sorted(self.design.all(*SIGNALS), key=lambda signal: natural_order(signal.id))
        found = [route for signal in cancellable(signals) for route in self._lettered(signal, list(self._from(signal)))]
        for row in self.design.all("route"):
            found = self._edited(found, row)
        names = [route.name for route in found]
        for number, route in enumerate(found):
            name = route.name
            while name in names[:number] or (name != route.name and name in names):
                name += "X"
            if name != route.name:
                self.notes.append(
                    f"Two routes are called {route.name}; the one from {route.entry} to {route.exit} is {name}."
                )
            names[number], found[number] = name, replace(route, name=name)
        served = {route.entry for route in found}
        self.notes += [
            f"{signal.id} has no route, so it stays at stop." for signal in signals if signal.id not in served
        ]
        return [self._with_special(route, set(names)) for route in found]

    def _lettered(self, signal: Item, routes: list[Route]) -> list[Route]:
        letters = [*ascii_uppercase, *(f"Z{number}" for number in range(MOST_PATHS))]
        return routes if len(routes) == 1 else [replace(r, name=signal.id + letters[n]) for n, r in enumerate(routes)]

    def _from(self, signal: Item, to: str | None = None, shunt: bool | None = None) -> Iterator[Route]:
        shunt = signal.type == "shunt-signal" if shunt is None else shunt
        return (self._route(signal, path, stop, shunt) for path, stop in self.ways_from(signal, to, shunt))

    def ways_from(self, signal: Item, to: str | None, shunt: bool) -> Iterator[tuple[Path, Item]]:
        """The path and the exit of each of its routes."""

        def ends(seen: Sighting) -> bool:
            exits = _SHUNT_EXITS if shunt else _MAIN_EXITS
            return seen.item.type in _ENDS or (
                seen.distance > 1 and (seen.item.id == to or (seen.facing and seen.item.type in exits))
            )

        types = () if to else ROUTE_ENDS
        if signal.course is None:
            return
        # Paths double at each loop, so they are followed only where something lies ahead at which one could end.
        useful = self.layout.leading_to(signal.course, _LONGEST, ends, types)
        paths = list(self.layout.paths(signal.course, _LONGEST, ends, types, useful)) if useful else []
        if len(paths) == MOST_PATHS:
            self.notes.append(f"{signal.id} has more than {MOST_PATHS} paths. Only the first are routes.")
        for path in sorted(paths, key=lambda path: list(path.lies.values()).count("R")):
            if path.stop and to in (None, path.stop.id):
                yield path, path.stop

    def _route(self, signal: Item, path: Path, stop: Item, shunt: bool) -> Route:
        assert signal.course
        sections, network = self.layout.sections(path.runs), self.layout.network
        berth: str | None = self.design.sections.at(signal.course.turned()).name
        past_joint = self.design.sections.at(network.advanced(signal.course, REPLACEMENT)).name
        if sections[:1] == [berth]:
            has_points = any(passage.end.section == berth for passage in path.passages)
            if past_joint != berth and len(sections) > 1 and not has_points:
                sections = sections[1:]
            else:
                berth = None
                note = f"{signal.id} has no joint within {REPLACEMENT:.0f} m ahead, so a train at it holds it at stop."
                self.notes += [] if note in self.notes else [note]
        way = self._way(path, sections, {*sections, *([berth] if berth else [])} - self._fouled_berth(path, berth), {})

        overlaps = []
        if not shunt and stop.type == "signal" and stop.course and self.overlap:
            for onward in self.layout.paths(stop.course, self.overlap, lambda seen: seen.item.type in _ENDS):
                if all(way.lies.get(name, lie) == lie for name, lie in onward.lies.items()):
                    beyond = [name for name in self.layout.sections(onward.runs) if name not in sections]
                    overlaps.append(self._way(onward, beyond, {*sections, *beyond}, way.lies))
            if not overlaps:
                self.notes.append(
                    f"The route from {signal.id} to {stop.id} has no overlap: its own points lie against it."
                )
        behind = list(
            self.layout.paths(
                signal.course.turned(), _APPROACH, lambda s: s.backing and s.item.type == "signal" and s.distance > 1
            )
        )
        approach = [name for back in behind for name in self.layout.sections(back.runs)]
        rear = tuple(dict.fromkeys(back.stop.id for back in behind if back.stop))
        return Route(
            signal.id, signal.id, stop.id, shunt, way, tuple(overlaps), berth, tuple(dict.fromkeys(approach)), rear
        )

    def _fouled_berth(self, path: Path, berth: str | None) -> set[str]:
        """The berth, if some other branch of it fouls the route. It must then be proved like any foul section."""
        fouls = self.fouling.fouls(path, self.fouling.zones(path), set()) if berth else []
        return {foul.section for foul in fouls if foul.section == berth}

    def _way(self, path: Path, sections: list[str], proved: set[str], held: Mapping[str, str]) -> Way:
        zones, flank = self.fouling.zones(path), {}
        for crossover in self.layout.network.crossovers:
            ends = [self.layout.end_at[turnout] for turnout in crossover.ends]
            for near, far in (ends, ends[::-1]):
                if far.points not in {**held, **path.lies} and any(
                    p.end is near and p.lie == "N" for p in path.passages
                ):
                    flank[far.points] = "N"
        return Way(path, tuple(sections), tuple(zones), tuple(self.fouling.fouls(path, zones, proved)), flank)

    def _edited(self, routes: list[Route], row: Item) -> list[Route]:
        entry, stop, via, kind = (
            row.entry,
            row.exit,
            parse_lies(row.via),
            row.route_class,
        )

        def fits(route: Route) -> bool:
            same = (route.entry, route.exit) == (entry, stop) and kind in ("", "shunt" if route.shunt else "main")
            return same and via.items() <= route.way.path.lies.items()

        matches, signal = list(filter(fits, routes)), self.design.items.get(entry)
        if not matches and row.added and signal and signal.type in SIGNALS:
            matches = [
                replace(r, name=f"{entry}-{stop}")
                for r in self._from(signal, stop, kind == "shunt" if kind else None)
                if fits(r)
            ][:1]
            routes = [*routes, *matches]
        if not matches:
            self.orphans.append((row, f"there is no route from {entry} to {stop}" + (f" via {row.via}" if via else "")))
        elif any(route.row for route in matches):
            self.orphans.append((row, "another row already changes that route"))
        elif row.removed:
            return [route for route in routes if route not in matches]
        else:
            return [replace(r, row=row, name=row.name or r.name) if r in matches else r for r in routes]
        return routes

    def _with_special(self, route: Route, names: set[str]) -> Route:
        if route.row is None:
            return route
        clear, conflicts = listed(route.row.also_clear), listed(route.row.also_conflicts)
        lies, sections = (
            parse_lies(route.row.also_points),
            {section.name for section in self.design.sections.all if section.rows},
        )
        broken = [name for name in clear if name not in sections] + [name for name in conflicts if name not in names]
        broken += [
            name
            for name, lie in lies.items()
            if name not in self.layout.points or lie == "?" or route.way.lies.get(name, lie) != lie
        ]
        if broken:
            self.orphans.append(
                (route.row, f"its locking cannot use {', '.join(broken)}, so route {route.name} cannot be set")
            )
        kept = Special(
            tuple(name for name in clear if name not in broken),
            {name: lie for name, lie in lies.items() if name not in broken},
            tuple(name for name in conflicts if name not in broken),
            route.row.remarks,
            tuple(broken),
        )
        return replace(route, special=kept)
