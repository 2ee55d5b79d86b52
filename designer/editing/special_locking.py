"""Adding special locking to routes, beside any that they have (ESI-05-14 §3)."""

from collections.abc import Iterable

from designer.cancellation import cancellable
from designer.editing.routes import with_route_changed
from designer.errors import InputError
from designer.interlocking.tables.control_tables import control_tables
from designer.interlocking.tables.routes import listed
from designer.model.project import Project
from designer.railway.design import Design

Addition = tuple[str, str, str, str]
"""A route's name, a column of its `route` item, an entry for that column, and Remarks. Either text may be blank."""


def _with_additions(design: Design, name: str, additions: list[Addition]) -> Design:
    before = {route.name: route for route in control_tables(design).routes}
    route, cells = before[name], dict[str, str]()
    for _, column, entry, remarks in additions:
        for key, text, joint in ((column, entry, ", "), ("remarks", remarks, " ")):
            old = cells.get(key, route.row.cell(key) if route.row else "")
            if text and not (text.casefold() in old.casefold() if key == "remarks" else text in listed(old)):
                cells[key] = joint.join(filter(None, (old, text)))
    if not cells:
        return design
    if route.row is None and route.kind == "call-on":
        cells["route_class"] = route.kind
    changed = Design(with_route_changed(design, route, cells))
    after = {each.name: each.special for each in control_tables(changed).routes}
    if others := [other for other, each in before.items() if other != name and after.get(other) != each.special]:
        raise InputError(f"its route item would change {', '.join(others)} too. Give each an item of its own, by via")
    if after.get(name) == route.special:
        raise InputError("no route item can pick it out")
    return changed


def with_special_locking(design: Design, additions: Iterable[Addition]) -> tuple[Project, dict[str, str]]:
    """The project, and why for each route that could not take its additions and is left as it was."""
    by_route: dict[str, list[Addition]] = {}
    for addition in additions:
        by_route.setdefault(addition[0], []).append(addition)
    refused = {}
    for name, each in cancellable(by_route.items()):
        try:
            design = _with_additions(design, name, each)
        except InputError as error:
            refused[name] = f"Route {name} is unchanged: {error.cause}."
    return design.project, refused
