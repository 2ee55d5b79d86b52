"""Routes, occupation, aspects and trains, to be shown over a plan."""

from collections.abc import Iterable

from designer.interlocking.compiler.points_logic import LIES
from designer.interlocking.simulation.field import AT_STOP, Simulation
from designer.interlocking.tables.layout import Run
from designer.interlocking.tables.routes import Route
from designer.model.track import Position
from designer.railway.design import Design
from drawings.plans.composing.plan import Label, Plan, Stroke


def _strokes(design: Design, layer: str, parts: Iterable[tuple[str, float, float]]) -> list[Stroke]:
    lines = ((design.index.centrelines[track], sorted(ends)) for track, *ends in parts)
    return [Stroke(layer, line.at(line.stations(*ends))[0]) for line, ends in lines]


def _label(design: Design, layer: str, text: str, place: Position, side: int = 1) -> Label:
    pose = design.index.pose(place)
    return Label(layer, (text,), pose.point, 1j * side * pose.tangent, -2, bold=True)


def _parts(runs: Iterable[Run]) -> list[tuple[str, float, float]]:
    return [(run.track, run.start, run.end) for run in runs]


def route_plan(design: Design, route: Route) -> Plan:
    """A route, with its overlaps and its foul sections."""
    plan = Plan(_strokes(design, "route", _parts(route.way.path.runs)))
    plan.strokes += _strokes(design, "overlap", _parts(run for way in route.overlaps for run in way.path.runs))
    plan.labels.append(_label(design, "route", f"Route {route.name}", design.items[route.entry].position))
    fouls = {foul.section for foul in route.way.fouls}
    for section in (section for section in design.sections.all if section.name in fouls):
        plan.strokes += _strokes(design, "occupied", section.pieces)
        piece = max(section.pieces, key=lambda piece: piece.end - piece.start)
        plan.labels.append(
            _label(design, "occupied", f"{section.name} is foul", Position(piece.track, (piece.start + piece.end) / 2))
        )
    return plan


def simulation_plan(simulation: Simulation) -> Plan:
    design, plan = simulation.tables.design, Plan()
    sections = {section.name: section for section in design.sections.all}
    for route in simulation.tables.routes:
        held = [
            piece for name in route.way.sections if simulation.holds(route, name) for piece in sections[name].pieces
        ]
        lit = ((run.track, *part) for run in route.way.path.runs for piece in held if (part := run.shared(*piece)))
        plan.strokes += _strokes(design, "route", lit)
    for section in (section for name, section in sections.items() if simulation.is_occupied(name)):
        plan.strokes += _strokes(design, "occupied", section.pieces)
    for train in simulation.trains.all.values():
        plan.strokes += _strokes(design, "train", _parts(train.runs()))
        plan.labels.append(_label(design, "train", train.name, train.head.position, -train.head.direction))
    for kind, name in simulation.wiring.displays:
        item = design.items.get(name)
        if item and item.track and item.type != "points" and kind in ("signal", "indicator", "crossing"):
            aspect, side = simulation.shows(kind, name), item.course.direction if item.course else 1
            layer = "occupied" if aspect in (*AT_STOP, "operating") else "route"
            plan.labels.append(_label(design, layer, f"{name} {aspect.upper()}", item.position, side))
    for end in simulation.layout.ends.values():
        lie = LIES.get(simulation.lie(end.name), "moving")
        troubles = [
            word
            for word, state in (("failed", simulation.failed), ("key out", simulation.keys_out))
            if state.intersection(end.machines)
        ]
        plan.labels.append(
            _label(
                design,
                "occupied" if troubles else "train",
                ", ".join([f"{end.name} {lie}", *troubles]),
                end.turnout.toe,
                -1,
            )
        )
    return plan
