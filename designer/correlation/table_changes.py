"""How the control tables of two projects differ."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from designer.correlation.track_changes import differing, listing
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.routes import Route, Way
from designer.model.equipment import natural_order
from designer.model.numbers import plain


@dataclass(frozen=True)
class RouteChange:
    """`one` and `many` say what happened, after one route's name and after several. `sections` came or went."""

    route: Route
    one: str
    many: str
    old: str
    new: str
    sections: frozenset[str]


def _lies(lies: Mapping[str, str]) -> str:
    return ", ".join(f"{name} {lie}" for name, lie in sorted(lies.items()))


def _overlap(way: Way) -> str:
    needs = ", ".join(filter(None, (_lies(way.lies), *way.sections, *(f"foul ({foul})" for foul in way.fouls))))
    return f"{way.path.length:.0f} m ({needs or 'no further section'})"


def route_facts(tables: ControlTables, route: Route) -> dict[str, str]:
    special = route.special
    return {
        "entry": route.entry,
        "exit": route.exit,
        "class": "automatic" if tables.is_automatic(route) else route.kind,
        "points": route.via,
        "flank": _lies(route.way.flank),
        "sections": ", ".join(route.way.sections),
        "sections that may be occupied": ", ".join(route.permissive),
        "running shunts": ", ".join(preset.signal for preset in route.presets),
        "foul sections": ", ".join(map(str, route.way.fouls)),
        "overlap": " or ".join(map(_overlap, route.overlaps)),
        "overlap release": f"{plain(route.release_time)} s" * bool(route.overlaps),
        "berth": route.berth or "",
        "approach locking": ", ".join(route.approach),
        "approach locking time": f"{plain(route.approach_time)} s",
        "signals in rear": ", ".join(route.rear),
        "conflicts": ", ".join(sorted((other.name for other in tables.conflicts[route]), key=natural_order)),
        "special locking": ", ".join(filter(None, (*special.clear, _lies(special.lies), *special.conflicts))),
        "orphaned locking": ", ".join(special.broken),
        "remarks": special.remarks,
    }


def _proved(route: Route) -> set[str]:
    return {*route.proved, *(foul.section for foul in route.way.fouls)}


def _counted(sections: set[str]) -> str:
    count = "a section" if len(sections) == 1 else f"{len(sections)} sections"
    return f"{count} ({', '.join(sorted(sections, key=natural_order))})"


def route_changes(old: ControlTables, new: ControlTables) -> Iterator[RouteChange]:
    """Of the routes that both have."""
    before = {route.name: route for route in old.routes}
    for route in new.routes:
        if route.name not in before:
            continue
        earlier = before[route.name]
        names, was, now = differing(route_facts(old, earlier), route_facts(new, route))
        gained, lost = _proved(route) - _proved(earlier), _proved(earlier) - _proved(route)
        said = [(verb, _counted(sections)) for verb, sections in (("gain", gained), ("lose", lost)) if sections]
        if rest := [name for name in names if not (said and name in ("sections", "foul sections"))]:
            said.append(("change", f"in {listing(rest)}"))
        if said:
            one, many = (listing(f"{verb}{ending} {what}" for verb, what in said) for ending in ("s", ""))
            yield RouteChange(route, one, many, was, now, frozenset(gained | lost))


def points_facts(tables: ControlTables) -> dict[str, dict[str, str]]:
    """By the name of each set."""
    return {
        name: {
            "ends": ", ".join("/".join(end.machines) for end in points.ends),
            "working": "out of service"
            if points.fixed
            else points.working + ", split detection" * points.split + ", no detection" * points.undetected,
            "track locking": ", ".join(dict.fromkeys(end.section for end in points.ends)),
        }
        for name, points in tables.layout.points.items()
    }
