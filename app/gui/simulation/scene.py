"""The mimic at one zoom, in pixels. Symbols and names keep a legible size, so each zoom finds room for them afresh."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF

from app.gui.qt.theme import plan_family
from app.gui.simulation.lamps import plate_font
from app.gui.simulation.mimic import Fixture, Mimic, OpenEnd, Strand, Switch
from designer.geometry.curves import Points
from designer.model.equipment import Item
from designer.model.track import Position

BADGE = 24.0
"""Pixels after the name of points, for their lie and a sign of their state."""
_CELL = 48
_SPACE = 4.0
_GRAB = 8.0
_PLATE = 12.0
_FULL_SIZE = complex(1.0, 2.3)
"""Pixels to the millimetre, along and across, below which symbols shrink."""


@cache
def font(bold: bool) -> QFont:
    face = QFont(plan_family())
    face.setPixelSize(12 if bold else 11)
    face.setBold(bold)
    face.setStretch(QFont.Stretch.SemiCondensed)
    return face


def text_size(text: str, bold: bool) -> complex:
    return complex(QFontMetricsF(font(bold)).horizontalAdvance(text) + 2, 13)


def box_at(centre: complex, size: complex) -> QRectF:
    return QRectF(centre.real - size.real / 2, centre.imag - size.imag / 2, size.real, size.imag)


def middle(box: QRectF) -> complex:
    return complex(box.center().x(), box.center().y())


class Symbol(NamedTuple):
    """`foot` is on the track, and `box` holds the head. Beyond the head may come an A plate, and an indication."""

    fixture: Fixture
    foot: complex
    box: QRectF
    plate: QRectF | None = None
    indication: QRectF | None = None

    @property
    def whole(self) -> QRectF:
        return self.box.united(self.plate or self.box).united(self.indication or self.box)


class Name(NamedTuple):
    """`colour` is a key of panel.toml."""

    text: str
    box: QRectF
    colour: str
    owner: Fixture | Switch | None = None


def _has_badge(owner: Fixture | Switch | None) -> bool:
    return owner is not None and owner.end is not None


def _with_plates(fixture: Fixture, foot: complex, head: QRectF) -> Symbol:
    names = [label for label in fixture.indications if label not in ("left", "right")]
    widest = max((QFontMetricsF(plate_font()).horizontalAdvance(name) + 4 for name in names), default=0.0)
    plates, used = list[QRectF | None](), head.width() / 2 + 2
    for width in (10.0 * fixture.automatic, max(widest, _PLATE) * bool(fixture.indications)):
        centre = middle(head) + fixture.way * (used + width / 2)
        plates.append(box_at(centre, complex(width, _PLATE)) if width else None)
        used += width
    return Symbol(fixture, foot, head, *plates)


class _Room:
    """What has been taken, in a grid of cells."""

    def __init__(self) -> None:
        self._cells: defaultdict[tuple[int, int], list[QRectF]] = defaultdict(list)

    def _under(self, box: QRectF) -> Iterator[list[QRectF]]:
        for column in range(int(box.left() // _CELL), int(box.right() // _CELL) + 1):
            for row in range(int(box.top() // _CELL), int(box.bottom() // _CELL) + 1):
                yield self._cells[column, row]

    def take(self, box: QRectF) -> QRectF:
        for cell in self._under(box):
            cell.append(box)
        return box

    def first_free(self, boxes: Iterable[QRectF], space: float = 0.0) -> QRectF | None:
        """It is taken. There must be `space` to its left and right as well."""
        for box in boxes:
            wider = box.adjusted(-space, 0, space, 0)
            if not any(wider.intersects(other) for cell in self._under(wider) for other in cell):
                return self.take(box)
        return None


class Scene:
    """The part from `left` to `right` pixels. `scale` is pixels to the millimetre, along and across."""

    def __init__(self, mimic: Mimic, scale: complex, left: float, right: float) -> None:
        self.mimic, self.scale, self.left, self.right = mimic, scale, left, right
        self.size = max(min(scale.real / _FULL_SIZE.real, scale.imag / _FULL_SIZE.imag, 1.0), 0.6)
        """Of symbols, as a part of their full size."""
        self.track_width = 6 * self.size
        low, high = left / scale.real, right / scale.real

        def within(line: Points) -> bool:
            return bool(line[0].real <= high and line[-1].real >= low)

        self.strands = [(each, self.pixels(each.line)) for each in mimic.strands if within(each.line)]
        self.lit = [(each, self.pixels(each.line)) for each in mimic.lit if within(each.line)]
        self.breaks = [self.pixels(line) for line in mimic.breaks if within(line)]
        self.switches = [each for each in mimic.switches if low <= each.at.real <= high]
        self.names: list[Name] = []
        self._room = _Room()
        for _, line in self.strands:
            self._take_line(line)
        self.open_ends = [(each, self._beyond(each)) for each in mimic.open_ends if low <= each.at.real <= high]
        fixtures = [each for each in mimic.fixtures if low <= each.at.real <= high]
        fixtures.sort(key=lambda each: (each.shape != "signal", each.shape == "box"))
        # A name that finds no room is left for a closer zoom, so the most needed come first.
        self.symbols = [self._stand(each) for each in fixtures if each.shape != "box"]
        for symbol in self.symbols:
            self._name_symbol(symbol)
        for switch in self.switches:
            self._name_switch(switch)
        boxes = [box for each in fixtures if each.shape == "box" and (box := self._tuck_in(each))]
        self.symbols += boxes
        self._name_sections()
        for symbol in boxes:
            self._name_symbol(symbol)
        self._name_tracks()
        for text, at in mimic.posts:
            if low <= at.real <= high:
                self._name(text, "track", [self.pixel(at) + 38j])

    def pixel(self, at: complex) -> complex:
        return complex(at.real * self.scale.real, at.imag * self.scale.imag)

    def pixels(self, line: Points) -> Points:
        return np.asarray(line.real * self.scale.real + 1j * line.imag * self.scale.imag, complex)

    def item_at(self, pixel: complex) -> Item | None:
        """The nearest whose symbol, toe or name is there."""
        targets = [(symbol.box.adjusted(-3, -3, 3, 3), symbol.fixture.item) for symbol in self.symbols]
        targets += [(box, each.fixture.item) for each in self.symbols for box in (each.plate, each.indication) if box]
        targets += [(box_at(self.pixel(switch.at), 22 + 22j), switch.item) for switch in self.switches]
        targets += [(name.box, name.owner.item) for name in self.names if name.owner]
        hits = [(box, item) for box, item in targets if box.contains(QPointF(pixel.real, pixel.imag))]
        return min(hits, key=lambda hit: abs(middle(hit[0]) - pixel))[1] if hits else None

    def position_at(self, pixel: complex) -> Position | None:
        for end, box in self.open_ends:
            if box.adjusted(-3, -3, 3, 3).contains(QPointF(pixel.real, pixel.imag)):
                return end.place
        feet = [(foot, strand) for strand, line in self.strands for foot in _feet(line, pixel)]
        if not feet:
            return None
        foot, strand = min(feet, key=lambda each: abs(each[0] - pixel))
        return self.mimic.position(strand.piece, foot.real / self.scale.real)

    def _take_line(self, line: Points) -> None:
        """A slope is taken as a stair of small boxes, so that names can tuck in beside it."""
        margin = (self.track_width + 2) * (1 + 1j)
        for start, end in pairwise(line.tolist()):
            steps = int(abs((end - start).imag) // 5) + 1
            for first, last in pairwise(start + (end - start) * step / steps for step in range(steps + 1)):
                left, right = max(first.real, self.left), min(last.real, self.right)
                if left <= right:
                    centre = complex(left + right, first.imag + last.imag) / 2
                    self._room.take(box_at(centre, complex(right - left, abs(last.imag - first.imag)) + margin))

    def _beyond(self, end: OpenEnd) -> QRectF:
        return self._room.take(box_at(self.pixel(end.at) + end.way * 12 * self.size, 18 * self.size * (1 + 1j)))

    def _stand(self, fixture: Fixture) -> Symbol:
        """To the left of the trains that read it, and further out if another is in the way."""
        foot, way, size = self.pixel(fixture.at), fixture.way, self.size
        if fixture.shape in ("buffer", "trap"):
            return Symbol(fixture, foot, self._room.take(box_at(foot, complex(12, 20) * size)))
        head = 18 * size * (1 + 1j)
        ahead, sides = (way * 15 * size, (way,)) if fixture.item.course else (0.0, (way, -way))
        outs = [self.track_width / 2 + 5 + head.imag / 2 + step * (head.imag + 2) for step in range(3)]
        boxes = (
            box_at(foot + along - 1j * side * out, head)
            for out in outs
            for along in (ahead, 0.0, -ahead)
            for side in sides
        )
        symbols = [_with_plates(fixture, foot, box) for box in boxes]
        symbol = next((each for each in symbols if self._room.first_free([each.whole])), symbols[0])
        self._room.take(symbol.whole)
        top = QPointF(foot.real + 1, symbol.box.center().y())
        self._room.take(QRectF(QPointF(foot.real - 1, foot.imag), top).normalized())
        return symbol

    def _tuck_in(self, fixture: Fixture) -> Symbol | None:
        """A frame or a machine goes hard by the track, or waits for a closer zoom."""
        foot, out = self.pixel(fixture.at), self.track_width / 2 + 2 + 5 * self.size
        places = (foot + along + 1j * side * out for along in (0, 7, -7, 14, -14) for side in (-1, 1))
        box = self._room.first_free(box_at(place, 10 * self.size * (1 + 1j)) for place in places)
        return Symbol(fixture, complex(box.center().x(), foot.imag), box) if box else None

    def _name(self, text: str, colour: str, centres: Iterable[complex], owner: Fixture | Switch | None = None) -> bool:
        size = text_size(text, colour == "name") + BADGE * _has_badge(owner)
        if box := self._room.first_free((box_at(centre, size) for centre in centres), _SPACE):
            self.names.append(Name(text, box, colour, owner))
        return box is not None

    def _name_symbol(self, symbol: Symbol) -> None:
        fixture, centre = symbol.fixture, middle(symbol.whole)
        if fixture.item.type == "points":  # Their own indicator needs no second name.
            return
        colour = "section" if fixture.shape in ("box", "buffer") else "name"
        width = text_size(fixture.item.id, colour == "name").real + BADGE * _has_badge(fixture)
        outward = 1j if centre.imag > symbol.foot.imag else -1j
        beside, beyond = (symbol.whole.width() + width) / 2 + _SPACE + 0.5, outward * (symbol.box.height() / 2 + 8)
        behind = complex(symbol.foot.real - fixture.way * (width / 2 + _SPACE + 1.5), centre.imag)
        centres = [centre + fixture.way * beside, behind, centre + beyond, centre - fixture.way * beside]
        centres += [centre + beyond + shift * width / 2 for shift in (1, -1)]
        centres += [centre + beyond + 14 * outward, complex(centre.real, symbol.foot.imag) - 17 * outward]
        if fixture.shape == "trap":
            centres += [centre + out + shift * width for out in (21j, -21j, 35j, -35j) for shift in (0, -0.6, 0.6)]
        self._name(fixture.item.id, colour, centres, fixture)

    def _name_switch(self, switch: Switch) -> None:
        """On the side away from the branch, if it can be."""
        toe, half = self.pixel(switch.at), (text_size(switch.end.name, True).real + BADGE) / 2
        away = 1j if switch.legs["R"][-1].imag < switch.legs["N"][-1].imag else -1j
        centres = (
            toe + side * out + shift * half
            for out in (15, 29, 42)
            for side in (away, -away)
            for shift in (0, -0.6, 0.6, -1.2, 1.2)
        )
        self._name(switch.end.name, "name", centres, switch)

    def _beside(self, lines: list[Points], parts: tuple[float, ...], outs: tuple[float, ...]) -> Iterator[complex]:
        """Places along the longest of these lines first, keeping to what is in the scene."""
        for line in sorted(lines, key=lambda line: line[0].real - line[-1].real)[:3]:
            left, right = max(line[0].real, self.left), min(line[-1].real, self.right)
            for x in (left + (right - left) * part for part in parts):
                yield from (complex(x, np.interp(x, line.real, line.imag) + out) for out in outs)

    def _gathered(self, by_track: bool) -> dict[str, list[Points]]:
        def key(strand: Strand) -> str:
            return strand.piece.track if by_track else strand.section

        lines: dict[str, list[Points]] = {}
        for strand, line in self.strands:
            lines.setdefault(key(strand), []).append(line)
        return lines

    def _name_sections(self) -> None:
        for section, lines in self._gathered(by_track=False).items():
            colour = "track" if section in self.mimic.unnamed else "section"
            self._name(section, colour, self._beside(lines, (0.5, 0.35, 0.65, 0.2, 0.8), (13, -13)))

    def _name_tracks(self) -> None:
        for track, lines in self._gathered(by_track=True).items():
            level = [line for line in lines if abs((line[-1] - line[0]).imag) < line[-1].real - line[0].real]
            self._name(track, "line", self._beside(level, (0.5, 0.25, 0.75), (-13, 13, -27, 27)))


def _feet(line: Points, pixel: complex) -> Iterator[complex]:
    """The nearest point of each part of the line that is within reach."""
    if line[0].real - _GRAB <= pixel.real <= line[-1].real + _GRAB:
        for start, end in pairwise(line.tolist()):
            part = min(max(((pixel - start) / (end - start)).real, 0.0), 1.0) if end != start else 0.0
            if abs((foot := start + (end - start) * part) - pixel) <= _GRAB:
                yield foot
