"""The control tables as rows of text, and as PDF and XLSX."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from designer.errors import InputError
from designer.interlocking.tables.aspects import CALL_ON, CAUTION, STOP
from designer.interlocking.tables.control_tables import ControlTables, control_tables
from designer.interlocking.tables.doubts import unused_facts
from designer.interlocking.tables.indications import diverges, indications
from designer.interlocking.tables.layout import Points
from designer.interlocking.tables.routes import Route, Way
from designer.interlocking.tables.settings import assumptions
from designer.interlocking.tables.timings import creeping_time
from designer.interlocking.tables.ways import is_distant
from designer.model.chainage import format_chainage
from designer.model.equipment import Item, natural_order
from designer.model.numbers import plain
from designer.railway.design import Design
from forms.route_words import destination, signal_kind, working_words

ROUTE_HEADINGS = (
    "Route",
    "From",
    "To",
    "Class",
    "Points",
    "Flank",
    "Sections",
    "Foul sections",
    "Overlap",
    "Approach locking",
    "Conflicts",
    "Special locking and Remarks",
)
SIGNAL_HEADINGS = ("Signal", "Kind", "Sequence", "Reading to", "Shows", "Indication", "Running shunts")
POINT_HEADINGS = ("Points", "Ends", "Working", "Track locked by", "Locked normal by", "Locked reverse by")
CLEARANCE_HEADINGS = ("Points", "Track", "Against", "Chainage", "Status", "Routes that depend on it")


def _lies(lies: Mapping[str, str]) -> str:
    return ", ".join(f"{name} {lie}" for name, lie in lies.items())


def _overlap(way: Way) -> str:
    needs = ", ".join(filter(None, (_lies(way.lies), *way.sections, *(f"foul ({foul})" for foul in way.fouls))))
    return f"{way.path.length:.0f} m: {needs or 'no further section'}"


def route_row(tables: ControlTables, route: Route) -> list[str]:
    special, way = route.special, route.way
    also = {
        "Also clear": ", ".join(special.clear),
        "Also locks": _lies(special.lies),
        "Also conflicts with": ", ".join(special.conflicts),
        "ORPHANED": ", ".join(special.broken),
    }
    return [
        route.name,
        route.entry,
        route.exit,
        "Automatic" if tables.is_automatic(route) else route.kind.capitalize(),
        route.via,
        _lies(way.flank),
        ", ".join(name + " (may be occupied)" * (name in route.permissive) for name in way.sections),
        "; ".join(map(str, way.fouls)),
        "\nor ".join(map(_overlap, route.overlaps)) + f"; {plain(route.release_time)} s" * bool(route.overlaps),
        f"{', '.join(route.approach) or 'none'}; {plain(route.approach_time)} s",
        ", ".join(other.name for other in tables.conflicts[route]),
        " ".join([*(f"{title} {names}." for title, names in also.items() if names), special.remarks]).strip(),
    ]


def _shows(tables: ControlTables, signal: Item, route: Route) -> str:
    """For each aspect of the signal ahead."""
    ahead = route.way.path.stop
    if route.kind == "call-on":
        against = tables.called_on_against.get(route, ())
        times = {other.name: creeping_time(tables.layout, other.way.path, bool(other.overlaps)) for other in against}
        waits = (f", and {plain(seconds)} s after a train releases {name}" for name, seconds in times.items())
        return f"{CALL_ON}, for a train that has stood at it{''.join(waits)}"
    if route.shunt or ahead is None or ahead.type != "signal":
        return f"{CAUTION} only"
    sequence, diverging = tables.sequences.of(signal), diverges(tables.layout, route.way.path)
    before: dict[str, list[str]] = {}
    for aspect in (STOP, *tables.sequences.of(ahead).aspects):
        before.setdefault(sequence.shown(aspect, diverging), []).append(aspect)
    return "; ".join(f"{shown} before {' or '.join(aspects)}" for shown, aspects in before.items())


def signal_rows(tables: ControlTables) -> list[list[str]]:
    """What each main signal shows, for each of its routes."""
    rows = []
    for signal in sorted(tables.design.all("signal"), key=lambda each: natural_order(each.id)):
        sequence, routes = tables.sequences.of(signal), tables.from_signal.get(signal.id, [])
        own, labels = (
            [signal.id, signal_kind(tables, signal), sequence.title],
            indications(tables.layout, sequence, routes),
        )
        rows += [
            [
                *own,
                f"{destination(route)} (route {route.name})",
                _shows(tables, signal, route),
                labels.get(route, ""),
                ", ".join(preset.signal for preset in route.presets),
            ]
            for route in routes
        ]
        if is_distant(signal):
            rows.append([*own, "the next stop signal", f"by its sequence, and never less than {CAUTION}", "", ""])
        elif not routes:
            rows.append([*own, "nothing", f"{STOP} only", "", ""])
    return rows


def _held_until(route: Route, points: Points) -> str:
    """The last section of a route that holds these points."""
    way = route.way
    crossed = [passage.end.section for passage in way.path.passages if passage.end.points == points.name]
    beside = [name for name in way.sections if any(end.section == name for end in points.ends)]
    protected = [way.flank_until[points.name]] if points.name in way.flank_until else beside
    return "".join((crossed or protected or way.sections)[-1:])


def point_rows(tables: ControlTables) -> list[list[str]]:
    def locking(name: str, lie: str) -> Iterable[str]:
        points = tables.layout.points[name]
        for route in tables.routes:
            if points.working == "hand" and not points.interlocked:
                is_over = any(lies.get(name) == lie for lies in (route.lies, *(way.lies for way in route.overlaps)))
                yield from [f"{route.name} (proved only)"] if is_over else ()
            elif route.lies.get(name) == lie:
                yield f"{route.name} (until {_held_until(route, points)} is released)"
            elif any(way.lies.get(name) == lie for way in route.overlaps):
                yield f"{route.name} (overlap)"

    return [
        [
            name,
            ", ".join("/".join(end.machines) for end in points.ends),
            working_words(points),
            "" if points.working == "hand" else ", ".join(dict.fromkeys(end.section for end in points.ends)),
            *(", ".join(locking(name, lie)) for lie in "NR"),
        ]
        for name, points in sorted(tables.layout.points.items(), key=lambda entry: natural_order(entry[0]))
    ]


def clearance_rows(tables: ControlTables) -> list[list[str]]:
    return [
        [
            tables.design.turnout_ids[point.turnout] if point.turnout else "",
            point.track,
            point.other_track,
            "none" if point.chainage is None else format_chainage(point.chainage),
            point.status,
            ", ".join(route.name for route in routes) or "none",
        ]
        for point, routes in tables.dependents.items()
    ]


def notes(tables: ControlTables) -> list[str]:
    overrides = [
        f"This project overrides {each.limit} to {plain(each.value)}: {each.reason}"
        for each in tables.design.project.overrides
    ]
    sequences = (tables.sequences.of(signal).words for signal in tables.design.all("signal"))
    source, unused = "this office's" if tables.sequences.is_own else "the bundled", unused_facts(tables.design)
    return [
        *tables.notes,
        *overrides,
        "Assumed, since ESD-05-01 is not covered. " + "; ".join(assumptions(tables.design)) + ".",
        *(f"Assumed, from {source} table of aspects. {words}." for words in dict.fromkeys(sequences)),
        *([f"The interlocking does not use: {'; '.join(unused)}."] if unused else []),
    ]


def rendered_tables(design: Design, path: Path) -> bytes:
    tables, name = control_tables(design), design.project.name or "Untitled"
    parts = {
        "Routes": (
            ROUTE_HEADINGS,
            [route_row(tables, route) for route in tables.routes],
            [14, 12, 12, 18, 18, 13, 26, 23, 40, 29, 40, 22],
        ),
        "Signals": (SIGNAL_HEADINGS, signal_rows(tables), [16, 30, 28, 52, 97, 20, 24]),
        "Points": (POINT_HEADINGS, point_rows(tables), [18, 35, 34, 30, 75, 75]),
        "Clearance points": (CLEARANCE_HEADINGS, clearance_rows(tables), [20, 35, 35, 30, 30, 117]),
    }
    if path.suffix.lower() == ".xlsx":
        from drawings.writers.spreadsheet import xlsx_bytes

        return xlsx_bytes(
            {
                **{title: [heads, *rows] for title, (heads, rows, _) in parts.items()},
                "Notes": [["Note"], *([n] for n in notes(tables))],
            }
        )
    if path.suffix.lower() != ".pdf":
        raise InputError("the name must end in .pdf or .xlsx", path)
    from forms import paper

    story = [paper.title(f"Control tables: {name}"), *map(paper.words, notes(tables))]
    for title, (heads, rows, widths) in parts.items():
        kept = [[re.sub(r" (?=[NR]\b)", "\N{NO-BREAK SPACE}", cell) for cell in row] for row in rows]
        story += [*paper.heading(title), paper.table(heads, kept, widths) if rows else paper.words("None.")]
    return paper.document(
        f"Control tables: {name}",
        "Derived from the drawing. Not checked or approved, and not for controlling trains.",
        story,
        wide=True,
        gauge=design.project.gauge_note,
    )
