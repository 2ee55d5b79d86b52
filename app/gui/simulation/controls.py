"""What the panel offers for whatever was clicked: each button's text, with its scenario step."""

from collections.abc import Sequence

from designer.interlocking.simulation.field import Simulation
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.routes import Route
from designer.model.equipment import Item
from designer.model.track import Position
from designer.railway.point_sets import point_sets
from forms.route_words import destination

Controls = dict[str, tuple[str, ...]]


def _either(on: bool, undo: tuple[str, str], do: tuple[str, str], name: str) -> Controls:
    text, verb = undo if on else do
    return {text: (verb, name)}


def setting(tables: ControlTables, routes: Sequence[Route], call_on: bool) -> tuple[str, ...]:
    """The step for the first of these routes that is, or is not, a call-on. They share their entry and exit.

    Those two stand for the first route between them, so any other is set by its name.
    """

    def first(among: Sequence[Route]) -> Route | None:
        return next((r for r in among if r.exit == routes[0].exit and (r.kind == "call-on") == call_on), None)

    if (route := first(routes)) and route is not first(tables.from_signal[route.entry]):
        return "route", route.name
    return "call-on" if call_on else "set", routes[0].entry, routes[0].exit


def for_points(simulation: Simulation, machine: str) -> Controls:
    end = simulation.layout.end_of[machine]
    points = simulation.layout.points[end.points]
    detection = _either(machine in simulation.failed, ("Repair", "repair"), ("Fail", "fail"), machine)
    if points.fixed:
        return detection
    key_out = machine in simulation.keys_out
    word = "hand" if key_out else "call"
    controls: Controls = {f"{word.title()} {lie}": (word, machine, lie) for lie in ("normal", "reverse")}
    controls |= detection
    controls |= _either(key_out, ("Key in", "key-in"), ("Key out", "key-out"), machine)
    if points.working not in ("power", "hand"):
        controls |= _either(
            points.name in simulation.doors_open, ("Close door", "door-close"), ("Open door", "door-open"), points.name
        )
    if points.working not in ("power", "hand") or points.row.emergency:
        controls["Press button"] = ("press", points.name)
    if points.working == "icaps" or points.row.emergency:
        controls["Cancel"] = ("cancel", points.name)
    if points.working == "icaps":
        controls |= _either(
            points.name in simulation.struck_in,
            ("Leave strike-in", "strike-out"),
            ("Enter strike-in", "strike-in"),
            points.name,
        )
    return controls


def for_item(simulation: Simulation, item: Item) -> Controls:
    if item.id in simulation.layout.end_of:
        return for_points(simulation, item.id)
    if item.type in ("ground-frame", "eol", "local-control") and (
        worked := point_sets(simulation.tables.design).worked_by(item)
    ):
        named = item.points if item.type in Item.points.types else ""
        return for_points(simulation, named if named in simulation.layout.end_of else worked.ends[0].id)
    if ("crossing", item.id) in simulation.wiring.displays:
        return {"Press button": ("press", item.id), "Cancel": ("cancel", item.id)}
    tables, controls = simulation.tables, Controls()
    for route in (routes := tables.from_signal.get(item.id, [])):
        if route.kind == "call-on":
            controls[f"Call on {route.name} to {route.exit}"] = setting(tables, [route], call_on=True)
        else:
            controls[f"Set {route.name} to {destination(route)}"] = ("route", route.name)
    by_hand = (route for route in routes if not (route.shunt or tables.is_automatic(route)))
    if fleetable := next(filter(simulation.is_set, by_hand), None):
        controls["Fleet"] = ("fleet", fleetable.entry, fleetable.exit)
    return controls | ({"Cancel": ("cancel", item.id)} if routes else {})


def for_track(simulation: Simulation, position: Position) -> Controls:
    section = simulation.tables.design.sections.at(position).name
    controls = _either(
        section in simulation.occupied, (f"Clear {section}", "clear"), (f"Occupy {section}", "occupy"), section
    )
    for name, train in simulation.trains.all.items():
        if any(run.shared(position.track, position.distance - 5, position.distance + 5) for run in train.runs()):
            controls[f"Remove {name}"] = ("remove", name)
    return controls
