"""A DXF's hatches and solid fills as marks."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise

import shapely
from ezdxf import path as paths
from ezdxf.entities import Solid
from ezdxf.entities.polygon import DXFPolygon

from drawings.comparing.vector.dxf_styles import colour_name
from drawings.comparing.vector.dxf_traits import DxfPen, Trait, pen_of, unspoken
from drawings.comparing.vector.entities import at_heights, facing, flat, length_of
from drawings.comparing.vector.marks import Mark
from drawings.readers.dxf.limits import CHORDS, near_pairs

FILLED = "filled"
"""The form of every such mark. Its pattern is a trait."""
PATTERN = "hatch pattern"


def fills_of(entity: Solid | DXFPolygon, pen: DxfPen) -> list[Mark]:
    if entity.doc and not entity.doc.header.get("$FILLMODE", 1):
        pen = pen.having([Trait("filling", "off", usual="on")])
    if isinstance(entity, Solid):
        corners = entity.wcs_vertices(close=True)
        points, pen = flat(corners), at_heights(pen, sorted({corner.z for corner in corners}))
        return [Mark("fill", points, length, pen, form=FILLED)] if (length := length_of(points)) else []
    pen = pen.having(_filling(entity))
    marks = [fill for loop in paths.from_hatch(entity) for fill in _loop(loop, pen)]
    for mark, depth in zip(marks, _depths(marks), strict=True):
        # By the hatch's style, every other island is filled, or only the outermost area, or everything.
        if depth and (depth % 2, True, False)[entity.dxf.hatch_style % 3]:
            mark.pen = pen.having([Trait("island", "clear", usual="filled")])
    for mark, shares in zip(marks, _crossings(marks), strict=True):
        if shares:
            count = Trait("overlapping loops of its hatch", str(len(shares)))
            mark.pen = pen_of(mark).having([count, Trait("share overlapped", (sum(shares),), "number", None)])
    return marks


def _loop(loop: paths.Path, pen: DxfPen) -> list[Mark]:
    points = flat(loop.flattening(math.inf, segments=CHORDS))
    if not (length := length_of(points)):
        return []
    corners = [loop.start, *(command.end for command in loop)]
    sides = zip(pairwise(flat(corners)), loop, strict=True)
    straight = sum(abs(b - a) for (a, b), command in sides if command.type == paths.Command.LINE_TO)
    pen = at_heights(pen, [min(corner.z for corner in corners), max(corner.z for corner in corners)])
    return [Mark("fill", points, length, pen, form=FILLED, curved=max(1 - straight / length, 0.0))]


def area_of(mark: Mark) -> shapely.Geometry:
    if mark.text or len(mark.points) < 4:
        return mark.outline
    return shapely.make_valid(shapely.Polygon([(point.real, point.imag) for point in mark.points]))


def _depths(loops: list[Mark]) -> list[int]:
    """How many of the others each lies within."""
    depths = [0] * len(loops)
    if len(loops) > 1:
        areas = [area_of(loop) for loop in loops]
        for i, j in near_pairs(shapely.STRtree(areas), areas, 0).T.tolist():
            inner, outer = areas[i], areas[j]
            depths[i] += inner.area < 0.999 * outer.area and inner.intersection(outer).area > 0.99 * inner.area
    return depths


def _crossings(loops: list[Mark]) -> list[list[float]]:
    """The share of each that is under each other which crosses or repeats it. One hatch leaves such a part clear,
    where two hatches would fill it."""
    shares: list[list[float]] = [[] for _ in loops]
    if len(loops) > 1:
        areas = [area_of(loop) for loop in loops]
        for i, j in near_pairs(shapely.STRtree(areas), areas, 0).T.tolist():
            less, more = sorted((areas[i].area, areas[j].area))
            common = areas[i].intersection(areas[j]).area if i != j and less else 0.0
            island = less < 0.999 * more and common > 0.99 * less
            if common > 1e-4 * less and not island:
                shares[i].append(common / areas[i].area)
    return shares


def _filling(hatch: DXFPolygon) -> Iterator[Trait]:
    dxf, gradient = hatch.dxf, hatch.gradient
    if dxf.is_supported("fill_color"):
        yield Trait("fill colour", colour_name(dxf.fill_color))
    if hatch.has_xdata("HATCHBACKGROUNDCOLOR"):
        yield unspoken("background colour", [value for _, value in hatch.get_xdata("HATCHBACKGROUNDCOLOR")][:1])
    if gradient and gradient.kind:
        colours = " to ".join(f"RGB {tuple(colour)}" for colour in (gradient.color1, gradient.color2))
        yield Trait("gradient", f"{gradient.name.lower()}, {colours}")
        yield Trait("gradient settings", (gradient.rotation, gradient.centered, gradient.tint), "number", None)
    if dxf.solid_fill:
        return
    yield Trait(PATTERN, dxf.pattern_name.upper().replace("SOLID", "none"), usual="SOLID")
    lines = hatch.pattern.lines if hatch.pattern else []
    mirror = -1 if facing(hatch) < 0 else 1

    def seen(vector: complex) -> complex:
        return complex(vector.real * mirror, vector.imag)

    yield Trait("hatch scale", (dxf.pattern_scale,), "length", None)
    yield Trait("hatch angle", (seen(cmath.rect(1, math.radians(dxf.pattern_angle))),), "direction", None)
    steps = [
        step
        for line in lines
        for step in (
            complex(*line.offset),
            cmath.rect(abs(line.offset), math.radians(line.angle)),
            *(cmath.rect(dash, math.radians(line.angle)) for dash in line.dash_length_items),
        )
    ]
    yield Trait("hatching", tuple(map(seen, steps)), "vector", None)
    yield Trait("hatch origin", tuple(seen(complex(*line.base_point)) for line in lines), "place", None)
