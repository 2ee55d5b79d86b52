"""What the rules need to know of the routes."""

from typing import NamedTuple

from designer.geometry.network import Turnout
from designer.interlocking.tables.layout import Layout
from designer.interlocking.tables.route_finder import RouteFinder
from designer.interlocking.tables.routes import listed
from designer.interlocking.tables.ways import ROUTE_ENDS, entry_signals
from designer.railway.design import Design
from designer.railway.point_sets import TRAPS
from designer.railway.reads import derived, recorded


class RouteSummary(NamedTuple):
    """`passed` is the turnouts on each signal's routes, and `orphans` why each route item fits nothing."""

    passed: dict[str, set[Turnout]]
    orphans: dict[str, str]


@derived
def route_summary(design: Design) -> RouteSummary:
    """The route finder reads everything, to give each route its sections. Far less decides whether a route exists and
    where it goes, so that is read here, and the finder's own reads are dropped."""
    design.all(*ROUTE_ENDS)
    design.turnout_ids  # noqa: B018
    for row in design.all("route"):
        design.all("points", "line", "location", *TRAPS)
        design.has(row.exit)
        for name in listed(row.also_clear):
            if design.has(name) and design.item(name).type == "section":
                design.named_section(design.item(name).position)
    return recorded(_summary, design)[0]


def _summary(design: Design) -> RouteSummary:
    finder = RouteFinder(Layout(design, with_sections=bool(design.all("route"))), with_overlaps=False)
    passed: dict[str, set[Turnout]] = {}
    if design.all("route"):
        ways = [(route.entry, route.way.path) for route in (*finder.routes(), *finder.barred) if not route.open_line]
    else:  # Nothing is changed by hand, so the paths alone say where the routes go.
        ways = [
            (s.id, path) for s in entry_signals(design) for path in finder.ways_from(s, None, s.type == "shunt-signal")
        ]
    for entry, path in ways:
        passed.setdefault(entry, set()).update(
            each.end.turnout
            for each in path.passages
            if each.end.turnout and each.end is finder.layout.end_at[each.end.turnout]
        )
    return RouteSummary(passed, {row.id: why for row, why in finder.orphans})
