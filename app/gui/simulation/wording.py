"""The state of one thing on the panel, in words."""

from collections.abc import Sequence

from designer.interlocking.compiler.points_logic import LIES
from designer.interlocking.simulation.field import AT_STOP, Simulation
from designer.interlocking.tables.routes import Route
from designer.model.equipment import Item
from designer.model.track import Position
from forms.route_words import destination, indication_words, signal_kind

Subject = Item | Position


def describe(simulation: Simulation, subject: Subject) -> str:
    design, displays = simulation.tables.design, simulation.wiring.displays
    if not isinstance(subject, Item):
        section = design.sections.at(subject).name
        return f"{design.where(subject)}: {section} is {'occupied' if simulation.is_occupied(section) else 'clear'}"
    end, states = simulation.layout.end_of.get(subject.id), []
    if end:
        lie, trap = simulation.lie(end.name), simulation.layout.traps.get(subject.id)
        states += ["closed" if lie == trap.closed else "open"] if trap and lie else []
        states.append(LIES.get(lie, "moving"))
        states += ["out of service"] * simulation.layout.points[end.points].fixed
        states += ["failed"] * (subject.id in simulation.failed) + ["key out"] * (subject.id in simulation.keys_out)
    owners = [subject.id, *([end.name, end.points] if end else [])]
    for kind in ("signal", "indicator", "crossing", "detection", "locking", "alarm"):
        owner = next((name for name in owners if (kind, name) in displays), None)
        if owner and (state := simulation.shows(kind, owner)) != "off":
            states.append(state if kind in ("signal", "locking", "crossing") else f"{kind} {state}")
    if ("indication", subject.id) in displays and (shown := simulation.shows("indication", subject.id)) != "none":
        states.append(indication_words(shown))
    return f"{signal_kind(simulation.tables, subject)} {subject.id}" + (f": {', '.join(states)}" if states else "")


def prompt_for(routes: Sequence[Route]) -> str:
    """After a click on the entry of these."""
    exits = " or ".join(dict.fromkeys(map(destination, routes)))
    call_on = " Hold Shift for a call-on." * any(route.kind == "call-on" for route in routes)
    return f"From {routes[0].entry}, click an exit: {exits}.{call_on}"


def why_at_stop(simulation: Simulation, subject: Subject | None) -> str:
    """Blank, unless it is a signal or an indicator at stop."""
    if not isinstance(subject, Item):
        return ""
    for kind in ("signal", "indicator"):
        if (kind, subject.id) in simulation.wiring.displays and simulation.shows(kind, subject.id) in AT_STOP:
            reasons = (
                _why_not_called(simulation, subject)
                or simulation.why_at_stop(subject.id)
                or ["its logic does not clear it"]
            )
            return f"At stop because {'; '.join(reasons)}."
    return ""


def _why_not_called(simulation: Simulation, signal: Item) -> list[str]:
    """Nobody sets the route of an automatic signal, so it is no answer that none is set."""
    routes = simulation.tables.from_signal.get(signal.id, [])
    idle = () if any(map(simulation.is_set, routes)) else filter(simulation.tables.is_automatic, routes)
    return simulation.why(*(simulation.wiring.names[route.name, "UR"] for route in idle))
