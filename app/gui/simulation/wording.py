"""The state of one thing on the panel, in words."""

from designer.interlocking.compiler.points_logic import LIES
from designer.interlocking.simulation.field import AT_STOP, Simulation
from designer.model.equipment import Item
from designer.model.track import Position

Subject = Item | Position


def describe(simulation: Simulation, subject: Subject) -> str:
    design, displays = simulation.tables.design, simulation.wiring.displays
    if not isinstance(subject, Item):
        section = design.sections.at(subject).name
        return f"{design.where(subject)}: {section} is {'occupied' if simulation.is_occupied(section) else 'clear'}"
    end, states = simulation.layout.end_of.get(subject.id), []
    if end:
        states.append(LIES.get(simulation.lie(end.name), "moving"))
        states += ["failed"] * (subject.id in simulation.failed) + ["key out"] * (subject.id in simulation.keys_out)
    owners = [subject.id, *([end.name, end.points] if end else [])]
    for kind in ("signal", "indicator", "crossing", "detection", "locking", "alarm"):
        owner = next((name for name in owners if (kind, name) in displays), None)
        if owner and (state := simulation.shows(kind, owner)) != "off":
            states.append(state if kind in ("signal", "locking", "crossing") else f"{kind} {state}")
    return f"{subject.kind.title} {subject.id}" + (f": {', '.join(states)}" if states else "")


def why_at_stop(simulation: Simulation, subject: Subject | None) -> str:
    """Blank, unless it is a signal or an indicator at stop."""
    if not isinstance(subject, Item):
        return ""
    for kind in ("signal", "indicator"):
        if (kind, subject.id) in simulation.wiring.displays and simulation.shows(kind, subject.id) in AT_STOP:
            reasons = simulation.why_at_stop(subject.id) or ["its logic does not clear it"]
            return f"At stop because {'; '.join(reasons)}."
    return ""
