"""The state of the simulation, painted on a scene."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPainterPathStroker

from app.gui.simulation.lamps import colour, paint_automatic, paint_indication, paint_lamp, paint_sign, pen, through
from app.gui.simulation.mimic import Fixture, Lit, Mimic, Switch
from app.gui.simulation.scene import BADGE, Name, Scene, Symbol, box_at, font, middle, text_size
from designer.geometry.curves import Points
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.trains import Train
from designer.interlocking.tables.aspects import CALL_ON, CAUTION, CLEAR, STOP
from designer.interlocking.tables.layout import PointEnd

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
_MARKED = (STOP, CAUTION, "medium", CLEAR, CALL_ON)
"""The aspects of a signal that have marks of their own."""


def state_of(simulation: Simulation, end: PointEnd) -> str:
    """What matters most about one end of points, beside its lie. Blank if they are simply free."""
    if simulation.failed.intersection(end.machines):
        return "failed"
    if simulation.layout.points[end.points].fixed:
        return "out of service"
    if simulation.keys_out.intersection(end.machines):
        return "key out"
    if not simulation.lie(end.name):
        return "moving"
    owners = (name for name in (end.name, end.points) if ("locking", name) in simulation.wiring.displays)
    return "locked" if any(simulation.shows("locking", name) == "locked" for name in owners) else ""


def _lamp(simulation: Simulation, fixture: Fixture, aspect: str) -> str | int:
    """An aspect that an office names is shown by its place in that signal's sequence."""
    if fixture.shape != "signal" or aspect in _MARKED:
        return aspect
    return simulation.tables.sequences.of(fixture.item).aspects.index(aspect) + 1


def further_aspects(mimic: Mimic, simulation: Simulation) -> dict[str, str | int]:
    """Those beyond the usual three that some signal can show, each with its lamp."""
    return {
        aspect: _lamp(simulation, fixture, aspect)
        for fixture in mimic.fixtures
        if fixture.display and fixture.item.type == "signal"
        for aspect, _ in simulation.wiring.displays[fixture.display].aspects[::-1]
        if aspect not in (CAUTION, CLEAR)
    }


def paint_scene(painter: QPainter, scene: Scene, simulation: Simulation, dim: bool) -> None:
    """With `dim`, whatever flashes is dark."""
    _paint_track(painter, scene, simulation)
    for switch in scene.switches:
        _paint_blades(painter, scene, simulation, switch, dim)
    for before, after in scene.breaks:
        at, across = (before + after) / 2, 1j * (after - before) / abs(after - before)
        for name, width, proud in (("background", 5.0, 1.5), ("post", 1.0, 3.0)):
            reach = across * (scene.track_width / 2 + proud)
            painter.setPen(pen(name, width))
            painter.drawPolyline(through(at - reach, at + reach))
    painter.setPen(pen("post", 1.5))
    for symbol in scene.symbols:
        centre = middle(symbol.box)
        painter.drawPolyline(through(symbol.foot, complex(symbol.foot.real, centre.imag), centre))
        if (
            symbol.fixture.display
            and symbol.fixture.item.course
            and (centre - symbol.foot).real * symbol.fixture.way < 1
        ):
            # There was no room to bend its post the way that trains read it, so an arrow says so.
            way = symbol.fixture.way
            tip = middle(symbol.whole) + way * (symbol.whole.width() / 2 + 5)
            painter.drawPolyline(through(tip - 4 * way - 5j, tip, tip - 4 * way + 5j))
    for end, box in scene.open_ends:
        along, up = end.way * box.width() / 2, 0.4j * box.height()
        for tip in (middle(box), middle(box) + 0.8 * along):
            painter.drawPolyline(through(tip - 0.8 * along - up, tip, tip - 0.8 * along + up))
    for symbol in scene.symbols:
        _paint_symbol(painter, symbol, simulation, dim)
    for each in scene.names:
        _paint_name(painter, each, simulation)
    for train in simulation.trains.all.values():
        _paint_train(painter, scene, train)


def _is_lit(simulation: Simulation, lit: Lit) -> bool:
    if lit.overlap is not None:
        return simulation.holds_overlap(lit.route, lit.overlap)
    if lit.section in lit.route.way.sections:
        return simulation.holds(lit.route, lit.section)
    return simulation.is_set(lit.route)


def _paint_track(painter: QPainter, scene: Scene, simulation: Simulation) -> None:
    """Occupation covers a route, and a route covers an overlap."""
    width = scene.track_width
    lit = [(each, line) for each, line in scene.lit if _is_lit(simulation, each)]
    # Each overlap is rubbed out first, or the dashes of two would fill each other's gaps.
    broken = (pen("background", width), pen("overlap", width, dashed=True))
    for stroke, lines in (
        (pen("track", width), [line for _, line in scene.strands]),
        *((stroke, [line]) for each, line in lit if each.overlap is not None for stroke in broken),
        (pen("route", width), [line for each, line in lit if each.overlap is None]),
        (pen("occupied", width + 2), [line for each, line in scene.strands if simulation.is_occupied(each.section)]),
    ):
        painter.setPen(stroke)
        for line in lines:
            painter.drawPolyline(through(*line.tolist()))


def _start_of(line: Points, length: float) -> list[complex]:
    part = [complex(line[0])]
    for start, end in pairwise(line.tolist()):
        if abs(end - start) >= length:
            return [*part, start + (end - start) * length / abs(end - start)]
        part.append(end)
        length -= abs(end - start)
    return part


def blades(scene: Scene, switch: Switch) -> dict[str, list[complex]]:
    """Each leg from the toe, for each lie, until the two are plainly apart. It stops short of a slip's far end."""
    legs = {lie: scene.pixels(line) for lie, line in switch.legs.items()}
    most = {lie: 0.35 * float(abs(np.diff(line)).sum()) for lie, line in legs.items()}
    for length in range(round(20 * scene.size), 70, 4):
        parts = {lie: _start_of(line, min(length, max(most[lie], 1.0))) for lie, line in legs.items()}
        if abs(parts["N"][-1] - parts["R"][-1]) > 2.6 * scene.track_width:
            break
    return parts


def _outline(line: list[complex], width: float) -> QPainterPath:
    path, stroker = QPainterPath(), QPainterPathStroker(pen("track", width))
    path.addPolygon(through(*line))
    return stroker.createStroke(path)


def _paint_blades(painter: QPainter, scene: Scene, simulation: Simulation, switch: Switch, dim: bool) -> None:
    """The leg for which the points do not lie is broken. While they move, both are."""
    legs, lie, width = blades(scene, switch), simulation.lie(switch.end.name), scene.track_width
    if lie:
        kept = width + 2 * simulation.is_occupied(switch.end.section)
        gap = _outline(legs["R" if lie == "N" else "N"], width + 3)
        whole = _start_of(scene.pixels(switch.legs[lie]), 100)
        rear = whole[0] - 10 * (1 if whole[-1].real >= whole[0].real else -1)
        painter.fillPath(gap.subtracted(_outline([rear, *whole], kept)), colour("background"))
    else:
        for stroke in (pen("background", width + 3), pen("track" if dim else "moving", width / 2, dashed=True)):
            painter.setPen(stroke)
            for leg in legs.values():
                painter.drawPolyline(through(*leg))
    if state_of(simulation, switch.end) in ("failed", "key out"):
        painter.setPen(pen("failed", 2, dashed=True))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(box_at(scene.pixel(switch.at), 20 * scene.size * (1 + 1j)))


def _paint_symbol(painter: QPainter, symbol: Symbol, simulation: Simulation, dim: bool) -> None:
    fixture, box = symbol.fixture, symbol.box
    if fixture.display:
        lamp = _lamp(simulation, fixture, simulation.shows(*fixture.display))
        paint_lamp(painter, box, fixture.kind, lamp, fixture.way, dim)
        if symbol.plate:
            paint_automatic(painter, symbol.plate)
        if symbol.indication:
            paint_indication(painter, symbol.indication, simulation.shows("indication", fixture.item.id), fixture.way)
        return
    centre, along, up = middle(box), fixture.way * box.width() / 2, -0.5j * box.height()
    painter.setPen(pen("failed" if fixture.item.id in simulation.failed else "post", 2))
    painter.setBrush(colour("background"))
    if fixture.shape == "buffer":
        painter.drawPolyline(through(centre + up - along, centre + up, centre - up, centre - up - along))
    elif fixture.shape == "trap":
        trap = simulation.layout.traps[fixture.item.id]
        if (lie := simulation.lie(trap.end.name)) == trap.closed:
            painter.drawPolyline(through(centre - along + up * 0.6, centre + along + up * 0.6))
        else:
            painter.fillRect(box, colour("background"))
            if not lie:
                painter.setPen(pen("track" if dim else "moving", 2))
            painter.drawPolyline(through(centre - along, centre + along + up * 0.9))
    elif fixture.shape == "board":
        painter.drawPolygon(through(centre + 0.8 * (up - along), centre + along, centre - 0.8 * (up + along)))
    else:
        painter.drawRect(box.adjusted(1, 1, -1, -1))


def _paint_name(painter: QPainter, name: Name, simulation: Simulation) -> None:
    painter.setFont(font(name.colour == "name"))
    painter.setPen(colour(name.colour))
    painter.drawText(name.box.adjusted(1, 0, 0, 0), _LEFT, name.text)
    if name.owner and (end := name.owner.end):
        badge = name.box.adjusted(name.box.width() - BADGE + 2, 0, 0, 0)
        painter.setPen(colour("line"))
        painter.drawText(badge, _LEFT, simulation.lie(end.name) or "–")
        if state := state_of(simulation, end):
            paint_sign(painter, complex(badge.right() - 6, badge.center().y()), state)


def _paint_train(painter: QPainter, scene: Scene, train: Train) -> None:
    """A line for its length, and its name on a plate whose point is its nose."""
    mimic = scene.mimic
    nose, way = scene.pixel(mimic.point(train.head)), mimic.heading(train.head)
    painter.setPen(pen("train", 2.5))
    for run in train.runs():
        painter.drawPolyline(through(*scene.pixels(mimic.line(run.track, run.start, run.end)).tolist()))
    front = nose - way * 7
    back = front - way * (text_size(train.name, False).real + 4)
    painter.setPen(pen("background", 1))
    painter.setBrush(colour("train"))
    painter.drawPolygon(through(nose, front - 6.5j, back - 6.5j, back + 6.5j, front + 6.5j))
    painter.setFont(font(False))
    plate = QRectF(QPointF(back.real, back.imag - 7), QPointF(front.real, front.imag + 7)).normalized()
    painter.drawText(plate, Qt.AlignmentFlag.AlignCenter, train.name)


def paint_key(painter: QPainter, width: float, height: float, further: Mapping[str, str | int]) -> None:
    """What the colours and signs mean, in a row across the top, for as far as there is room."""
    x, y = 8.0, height / 2
    lamps: dict[str, str | int] = {STOP: STOP, CAUTION: CAUTION, **further, CLEAR: CLEAR}
    lamps = dict(sorted(lamps.items(), key=lambda entry: entry[0] == CALL_ON))
    entries = [("track", name) for name in ("route", "overlap", "occupied")] + [("lamp", name) for name in lamps]
    entries += [("sign", name) for name in ("locked", "moving", "failed", "key out", "out of service")]
    for kind, name in entries:
        words = text_size(name, False).real
        if x + 24 + words > width:
            break
        if kind == "track":
            painter.setPen(pen(name, 5, dashed=name == "overlap"))
            painter.drawLine(QPointF(x, y), QPointF(x + 16, y))
        elif kind == "lamp":
            paint_lamp(painter, box_at(complex(x + 10, y), 13 + 13j), "signal", lamps[name])
        else:
            paint_sign(painter, complex(x + 11, y), name)
        painter.setFont(font(False))
        painter.setPen(colour("section"))
        painter.drawText(QRectF(x + 21, 0, words, height), _LEFT, name)
        x += words + 30
