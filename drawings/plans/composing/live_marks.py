"""A route of the control tables, to be shown over a plan."""

from collections.abc import Iterable

from designer.interlocking.tables.layout import Run
from designer.interlocking.tables.routes import Route
from designer.model.track import Position
from designer.railway.design import Design
from drawings.plans.composing.plan import Label, Plan, Stroke


def _strokes(design: Design, layer: str, parts: Iterable[tuple[str, float, float]]) -> list[Stroke]:
    lines = ((design.index.centrelines[track], sorted(ends)) for track, *ends in parts)
    return [Stroke(layer, line.at(line.stations(*ends))[0]) for line, ends in lines]


def _label(design: Design, layer: str, text: str, place: Position) -> Label:
    pose = design.index.pose(place)
    return Label(layer, (text,), pose.point, 1j * pose.tangent, -2, bold=True)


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
