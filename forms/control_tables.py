"""The control tables as rows of text, and as PDF and XLSX."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from designer.errors import InputError
from designer.interlocking.tables.control_tables import ControlTables, control_tables
from designer.interlocking.tables.doubts import unused_facts
from designer.interlocking.tables.routes import Route, Way
from designer.interlocking.tables.settings import assumptions
from designer.model.chainage import format_chainage
from designer.model.numbers import plain
from designer.railway.design import Design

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


def point_rows(tables: ControlTables) -> list[list[str]]:
    def locking(name: str, lie: str) -> Iterable[str]:
        for route in tables.routes:
            if route.lies.get(name) == lie:
                until = [p.end.section for p in route.way.path.passages if p.end.points == name][
                    -1:
                ] or route.way.sections[-1:]
                yield f"{route.name} (until {''.join(until)} is released)"
            elif any(way.lies.get(name) == lie for way in route.overlaps):
                yield f"{route.name} (overlap)"

    return [
        [
            name,
            ", ".join("/".join(end.machines) for end in points.ends),
            "out of service" if points.fixed else points.working + (", split detection" if points.split else ""),
            "" if points.working == "hand" else ", ".join(dict.fromkeys(end.section for end in points.ends)),
            *(", ".join(locking(name, lie)) for lie in "NR"),
        ]
        for name, points in tables.layout.points.items()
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
            [13, 13, 13, 12, 18, 13, 24, 25, 48, 26, 26, 36],
        ),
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
        story += [*paper.heading(title), paper.table(heads, rows, widths) if rows else paper.words("None.")]
    return paper.document(
        f"Control tables: {name}",
        "Derived from the drawing. Not checked or approved, and not for controlling trains.",
        story,
        wide=True,
        gauge=design.project.gauge_note,
    )
