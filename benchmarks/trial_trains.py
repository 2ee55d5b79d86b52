"""One train for each route, to show that the logic is not safe merely because it stops everything."""

from collections.abc import Iterator

from designer.interlocking.simulation.field import Simulation
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.routes import Route
from designer.model.track import Course

_LENGTH = 20.0
_SPEED = 10.0
_PATIENCE = 1000.0
"""Seconds, which is longer than any release or call-on takes."""


def stopped_short(tables: ControlTables) -> Iterator[str]:
    """Each route that does not carry a train from its signal to its end, and why."""
    simulation = Simulation(tables)
    for route in tables.routes:
        if why := _why_not(simulation, route):
            yield f"{route.name}: {why}"
        if why or any(tables.layout.points[name].working == "hand" for name in route.lies):
            simulation = Simulation(tables)
        simulation.trains.all.clear()
        simulation.switch(simulation.occupied, set(route.permissive), False)


def _why_not(simulation: Simulation, route: Route) -> str:
    layout, path, signal = simulation.layout, route.way.path, simulation.layout.design.items[route.entry].course
    assert signal
    for other in filter(simulation.is_set, simulation.tables.routes):
        simulation.cancel(other.entry)
    simulation.wait(_PATIENCE)
    for name, lie in route.lies.items():
        if (points := layout.points[name]).working == "hand" and lie == "R":
            simulation.press(name)
            simulation.wait(_PATIENCE)
            simulation.key(set(points.ends[0].machines), out=True)
            simulation.call(points, lie)
            simulation.key(set(points.ends[0].machines), out=False)
    # A call-on is only for a road that is occupied.
    simulation.switch(simulation.occupied, set(route.permissive), True)
    refusal = simulation.set_route(route)
    simulation.wait(30)
    back = layout.network.advanced(signal.turned(), _LENGTH + 1)
    if not simulation.trains.add("Trial", Course(back.track, back.distance, -back.direction), _LENGTH, _SPEED):
        return "there is no room for a train at its signal"
    simulation.settle()
    train = simulation.trains.all["Trial"]
    simulation.wait(_PATIENCE + path.length / _SPEED * 2)
    if simulation.incidents or simulation.trains.overruns:
        return " ".join([*simulation.incidents, *simulation.trains.overruns])
    last = path.runs[-1]
    legs = (part.leg for part in train.way.parts[: train.way.entered])
    end = Course(last.track, last.end, last.direction).position
    if any(leg.holds(end) and leg.to(end.distance) <= train.nose + 0.01 for leg in legs):
        return ""
    reasons = simulation.why_at_stop(train.waiting) if train.waiting in simulation.tables.from_signal else []
    return refusal or f"the train stops at {train.waiting or layout.design.where(train.head)}: {'; '.join(reasons)}"
