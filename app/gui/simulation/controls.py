"""What the panel offers for whatever was clicked: each button's text, with its scenario step."""

from designer.interlocking.simulation.field import Simulation
from designer.model.equipment import Item
from designer.model.track import Position
from designer.railway.point_sets import point_sets

Controls = dict[str, tuple[str, ...]]


def _either(on: bool, undo: tuple[str, str], do: tuple[str, str], name: str) -> Controls:
    text, verb = undo if on else do
    return {text: (verb, name)}


def for_points(simulation: Simulation, machine: str) -> Controls:
    end = simulation.layout.end_of[machine]
    points = simulation.layout.points[end.points]
    key_out = machine in simulation.keys_out
    word = "hand" if key_out else "call"
    controls: Controls = {f"{word.title()} {lie}": (word, machine, lie) for lie in ("normal", "reverse")}
    controls |= _either(machine in simulation.failed, ("Repair", "repair"), ("Fail", "fail"), machine)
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
    routes = [route for route in simulation.tables.routes if route.entry == item.id]
    controls: Controls = {f"Set {route.name} to {route.exit}": ("route", route.name) for route in routes}
    if fleetable := next((route for route in routes if simulation.is_set(route) and not route.shunt), None):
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
