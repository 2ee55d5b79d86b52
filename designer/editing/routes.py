"""The designer's changes to the interlocking. Each is an item, so that it is in the schedule too."""

from collections.abc import Mapping

from designer.editing.brakes import with_nominated
from designer.editing.items import free_id, without_items
from designer.errors import InputError
from designer.interlocking.tables.aspects import Sequences
from designer.interlocking.tables.control_tables import ControlTables, agree, control_tables
from designer.interlocking.tables.routes import Route, listed, parse_lies
from designer.model.brakes import train_names
from designer.model.catalogue import FIELDS, TYPES
from designer.model.equipment import Item
from designer.model.keywords import choose
from designer.model.project import Project
from designer.railway.design import Design


def _typed(row: Item, cells: Mapping[str, str]) -> Item:
    return row.with_details(
        **{name: FIELDS[name].parse(" ".join(text.split())) if text.strip() else None for name, text in cells.items()}
    )


def _fitting(project: Project, row: Item) -> Project:
    project = project.with_items([row])
    for orphan, why in ControlTables(Design(project)).orphans:
        if orphan.id == row.id:
            raise InputError(why)
    return project


def _removed(design: Design, entry: str, stop: str) -> list[Item]:
    return [row for row in design.all("route") if row.removed and (row.entry, row.exit) == (entry, stop)]


def with_route_changed(design: Design, route: Route, cells: Mapping[str, str]) -> Project:
    """`cells` are columns of a `route` item, as typed."""
    routes = control_tables(design).routes
    if route.row and route.row.added and cells.get("removed"):
        return without_items(design.project, [route.row.id])
    name = cells.get("name", "").strip()
    if name != route.name and any(other.name == name for other in routes):
        raise InputError(f"another route is already called {name}")
    ends = route.entry, route.exit
    twins = sum((other.entry, other.exit) == ends for other in routes) + len(_removed(design, *ends)) > 1
    identity = {"entry": route.entry, "exit": route.exit} | (
        {"via": route.via, "route_class": route.kind} if twins or route.kind == "call-on" else {}
    )
    row = route.row or _typed(Item(free_id(design.items, TYPES["route"].prefix), "route"), identity)
    # Other routes' special locking names this one, and follows its new name.
    followers = [
        other.with_details(
            also_conflicts=", ".join(name if each == route.name else each for each in listed(other.also_conflicts))
        )
        for other in design.all("route")
        if name and route.name in listed(other.also_conflicts)
    ]
    return _fitting(design.project.with_items(followers), _typed(row, cells))


def with_route_added(design: Design, cells: Mapping[str, str]) -> Project:
    """Adding a route that was removed brings it back. A call-on must be asked for by its class."""
    kind, via = cells.get("route_class", ""), parse_lies(cells.get("via", ""))
    removed = [
        row
        for row in _removed(design, cells["entry"], cells["exit"])
        if (row.route_class == "call-on") == (kind == "call-on") and agree(via, parse_lies(row.via))
    ]
    row = (
        removed[0].with_details(removed=None)
        if removed
        else Item(free_id(design.items, TYPES["route"].prefix), "route")
    )
    return _fitting(
        design.project, _typed(row.with_details(added=None if removed else True), {n: t for n, t in cells.items() if t})
    )


def with_settings(design: Design, cells: Mapping[str, str]) -> Project:
    """Only what differs from the stored text is stored, and a blank goes back to the usual value."""
    rows = design.all("settings") or [Item(free_id(design.items, TYPES["settings"].prefix), "settings")]
    changed = {name: text for name, text in cells.items() if text.strip() != rows[0].cell(name)}
    if not changed:
        return design.project
    if changed.get("aspects"):
        changed["aspects"] = choose(changed["aspects"], Sequences(design).all, "aspect sequence")
    trains = changed.pop("trains") if changed.get("trains", "").strip() else ""
    project = design.project.with_items([_typed(rows[0], changed)])
    return with_nominated(project, train_names(trains)) if trains else project
