"""LandXML's lines, curves and spirals. Exporters disagree on directions and angle units, so only coordinates count."""

import cmath
import math
from itertools import pairwise
from xml.etree.ElementTree import Element as Node

from msgspec.structs import replace

from designer.errors import InputError
from designer.geometry.curves import Pose, element_from, end_of, reversed_element
from designer.geometry.fitting import chord_arc, cubic_parabola, swung_to
from designer.model.extent import MOST_ELEMENTS
from designer.model.numbers import metres
from designer.model.track import LARGEST_COORDINATE, LONGEST_ELEMENT, TIGHTEST_CURVATURE, CubicParabola, Element

_NO_LENGTH = 1e-5
_ROUNDING = 0.002


def finite(text: str, what: str) -> float:
    try:
        value = float(text.replace(",", ".")) if len(text) < 100 else math.nan
    except ValueError:
        value = math.nan
    if not abs(value) <= LARGEST_COORDINATE * 1000:
        raise InputError(f"{what} is '{text[:100]}', which is not a usable number")
    # Angles cannot be taken of the very least numbers.
    return value if abs(value) > 1e-12 else 0.0


def number(node: Node, name: str, default: float | None = None) -> float:
    text = node.get(name, "").strip()
    if text:
        return finite(text, name)
    if default is None:
        raise InputError(f"{node.tag} has no {name}")
    return default


class ElementReader:
    """`unit` is the length of the file's unit, in metres."""

    def __init__(self, root: Node, unit: float) -> None:
        self.unit, self._room = unit, MOST_ELEMENTS
        self.eastings_first = False
        self._named = {point.get("name"): _first_two(point) for point in root.iter("CgPoint")}

    def read(self, node: Node, before: Pose | None) -> list[Element]:
        """Nothing for an element of no length. `before` is where the previous element ended."""
        if node.tag not in ("Line", "IrregularLine", "Curve", "Spiral"):
            raise InputError("this kind of element is not supported; export lines, curves and spirals")
        self._use(1)
        start, end = self.point(node, "Start"), self.point(node, "End")
        if start is None or end is None:
            raise InputError("it needs both a Start and an End")
        if node.tag in ("Line", "IrregularLine"):
            points = [start, *self._list(node), end]
            return [chord_arc(one, other) for one, other in pairwise(points) if abs(other - one) > _NO_LENGTH]
        if abs(end - start) <= _NO_LENGTH:
            if self.length(node) > 1:
                raise InputError("it ends where it starts; split a full circle in two")
            return []
        return [self._curve(node, start, end) if node.tag == "Curve" else self._spiral(node, start, end, before)]

    def _use(self, elements: int) -> None:
        self._room -= elements
        if self._room < 0:
            raise InputError(f"the alignments have more than {MOST_ELEMENTS:,} elements")

    def _coordinates(self, words: list[str], what: str) -> complex:
        if len(words) < 2:
            raise InputError(f"{what} needs a northing and an easting")
        first, second = finite(words[0], what), finite(words[1], what)
        point = (complex(first, second) if self.eastings_first else complex(second, first)) * self.unit
        if abs(point) > LARGEST_COORDINATE:
            raise InputError(f"{what} lies off the Earth; check the file's units")
        return point

    def point(self, node: Node, name: str) -> complex | None:
        child = node.find(name)
        if child is None:
            return None
        return self._coordinates(_first_two(child) or self._named.get(child.get("pntRef", ""), []), name)

    def _list(self, node: Node) -> list[complex]:
        for name, size in (("PntList2D", 2), ("PntList3D", 3)):
            if words := node.findtext(name, "").split(None, size * (self._room + 1)):
                self._use(len(words) // size)
                return [self._coordinates(words[first : first + size], name) for first in range(0, len(words), size)]
        return []

    def length(self, node: Node) -> float:
        return abs(number(node, "length", 0.0)) * self.unit

    def _curvature(self, node: Node, name: str) -> float:
        """Unsigned. Exporters write a straight as INF, as 0, as a huge number or not at all."""
        text = node.get(name, "").strip()
        try:
            radius = abs(float(text.replace(",", ".") or 0)) * self.unit
        except ValueError:
            radius = math.inf if "INF" in text.upper() else math.nan
        if radius == 0 or radius > 1e8:
            return 0.0
        if not radius >= 1 / TIGHTEST_CURVATURE:
            raise InputError(f"{name} is '{text}', which is not a usable radius")
        return 1 / radius

    def _curve(self, node: Node, start: complex, end: complex) -> Element:
        centre, length, hand = self.point(node, "Center"), self.length(node), hand_of(node)
        if centre is not None and centre not in (start, end):
            radius, minor = abs(start - centre), cmath.phase((end - centre) / (start - centre))
            if abs(abs(end - centre) - radius) > 0.05:
                raise InputError("its Start and End are not the same distance from its Center")
            turns = [minor, minor - math.copysign(math.tau, minor)]
            # A length tells the long way round from the short one. Near a half circle only `rot` can.
            if length and abs(abs(minor) - math.pi) > 0.1:
                turn = min(turns, key=lambda turn: abs(abs(turn) * radius - length))
            else:
                turn = next((turn for turn in turns if turn * hand > 0), minor)
        else:
            curvature = self._curvature(node, "radius")
            if not hand or not curvature or abs(end - start) * curvature > 2.001:
                raise InputError("it needs a Center, or a rot and a radius that spans its ends")
            turn = 2 * math.asin(min(abs(end - start) * curvature / 2, 1))
            turn = hand * (math.tau - turn if length * curvature > math.pi else turn)
        return chord_arc(start, end, turn)

    def _spiral(self, node: Node, start: complex, end: complex, before: Pose | None) -> Element:
        kind = node.get("spiType", "clothoid").strip().lower()
        if kind not in ("clothoid", "cubicparabola", "cubic"):
            raise InputError(f"a {kind} transition is not supported; export it as a clothoid or a cubic parabola")
        corner, hand, chord = self.point(node, "PI"), hand_of(node), abs(end - start)
        if corner is not None and abs(bulge := ((corner - start) / (end - start)).imag * chord) > _ROUNDING:
            hand = -1 if bulge > 0 else 1
        if not hand:
            raise InputError("it needs a PI or a rot")
        first, last = (hand * self._curvature(node, name) for name in ("radiusStart", "radiusEnd"))
        length = self.length(node) or chord
        if length > LONGEST_ELEMENT or abs(first + last) * length / 2 > math.tau:
            raise InputError("its length and radii do not make a transition")

        if kind == "clothoid" or first == last:
            return _closed(element_from(Pose(start, 0.0), length, first, last), end)
        if first == 0 or last == 0:
            straight, curved = (start, end) if first == 0 else (end, start)
            towards = corner - straight if corner is not None else before.tangent if before and first == 0 else 0
            if towards and abs(cmath.phase((curved - straight) / towards)) < 0.4:
                cubic = cubic_parabola(Pose(straight, cmath.phase(towards)), curved)
                return cubic if first == 0 else reversed_element(cubic)
        coefficient = (last - first) / (6 * length)
        return _closed(CubicParabola(start.real, start.imag, 0.0, length, coefficient, first / (6 * coefficient)), end)


def _first_two(node: Node) -> list[str]:
    return (node.text or "").split(None, 2)[:2]


def hand_of(node: Node) -> int:
    return {"ccw": 1, "cw": -1}.get(node.get("rot", "").strip().lower(), 0)


def _closed(element: Element, end: complex) -> Element:
    """Turned, and if need be lengthened or shortened, to finish at `end`."""
    chord = abs(end - element.start)
    for _ in range(8):
        reached = abs(end_of(element).point - element.start)
        if abs(reached - chord) <= _ROUNDING:
            return swung_to(element, end)
        if not 0.5 < reached / chord < 2:
            break
        element = replace(element, length=element.length * chord / reached)
    raise InputError(f"its length and radii cannot reach its End, {metres(chord)} away")
