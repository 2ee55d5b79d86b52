"""A DXF entity's strokes. What lies flat is worked out here, since ezdxf's general way takes many times as long."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from ezdxf.entities import Arc, Circle, DXFGraphic, Ellipse, Face3d, Line, LWPolyline, Mesh, Point, Polyline, Spline
from ezdxf.math import ConstructionEllipse, Vec3

from drawings.comparing.vector.dxf_traits import DxfPen, Trait, heights, measure, unspoken
from drawings.comparing.vector.marks import Mark, arc_points
from drawings.readers.dxf.limits import CHORDS

STROKED = (Line, Circle, LWPolyline, Polyline, Point, Ellipse, Spline, Face3d, Mesh)
DOT = "dot"
"""The form of a line that has no length."""
DASHING = "dashing"
_DASHES_RUN_ON = 128
_FARTHEST = 1e30


def facing(entity: DXFGraphic) -> int:
    """1 if its plane is the plan's, -1 if that is seen from below, and 0 if it is tilted."""
    normal = vars(entity.dxf).get("extrusion")
    if normal is None:
        return 1
    return 0 if normal.x or normal.y else -1 if normal.z < 0 else 1


def flat(vertices: Iterable[Vec3]) -> tuple[complex, ...]:
    points = tuple(complex(vertex.x, vertex.y) for vertex in vertices)
    if not all(abs(point) < _FARTHEST for point in points):
        raise ValueError("degenerate geometry")
    return points


def at_heights(pen: DxfPen, values: Sequence[float]) -> DxfPen:
    return pen.having([heights(values)]) if any(values) else pen


def strokes_of(entity: DXFGraphic, pen: DxfPen) -> list[Mark]:
    """Of any kind in `STROKED`."""
    dxf = entity.dxf
    if isinstance(entity, Line):
        return [_edge(dxf.start, dxf.end, pen)]
    if isinstance(entity, Circle):
        return _round(entity, pen)
    if isinstance(entity, LWPolyline) or (isinstance(entity, Polyline) and entity.is_2d_polyline):
        return _polyline(entity, pen)
    if isinstance(entity, Point):
        return [Mark("point", flat([dxf.location]), 0.0, at_heights(_symbol(entity, pen), [dxf.location.z]))]
    if isinstance(entity, Ellipse):
        return [_conic(entity.construction_tool(), pen)]
    if isinstance(entity, Spline):
        return [_spline(entity, pen.having([Trait("closing", "on", usual="off")] * entity.closed))]
    if isinstance(entity, Polyline) and entity.is_poly_face_mesh:
        own = [(each.dxf.get("color"), each.dxf.get("true_color")) for each in entity.vertices if each.is_face_record]
        pen = pen.having([unspoken("colours of faces", [(n, each) for n, each in enumerate(own) if any(each)], None)])
    if isinstance(entity, Mesh):
        creases = list(entity.creases) if dxf.subdivision_levels else []
        pen = pen.having(
            [Trait("smoothing", str(dxf.subdivision_levels), usual="0"), unspoken("creases", creases, None)]
        )
    return [_edge(start, end, pen) for start, end in dict.fromkeys(_edges(entity))]


def length_of(points: tuple[complex, ...]) -> float:
    return sum(abs(b - a) for a, b in pairwise(points))


def _edge(start: Vec3, end: Vec3, pen: DxfPen) -> Mark:
    a, b = complex(start.x, start.y), complex(end.x, end.y)
    if a == b:
        form = DOT if start.z == end.z else ""
        return Mark("point", (a,), 0.0, at_heights(pen, sorted((start.z, end.z))), form=form)
    return Mark("line", (a, b), abs(b - a), at_heights(pen, (start.z, end.z)) if start.z or end.z else pen)


def _edges(entity: Any) -> Iterator[tuple[Vec3, Vec3]]:
    """Those that show, of a face, a mesh or a 3D polyline."""
    if isinstance(entity, Face3d):
        corners = [entity.dxf.get(f"vtx{number}", entity.dxf.vtx2) for number in (0, 1, 2, 3, 0)]
        sides = zip(pairwise(corners), entity.get_edges_visibility(), strict=True)
        yield from ((a, b) for (a, b), shows in sides if shows and a != b)
    elif isinstance(entity, Mesh):
        corners = Vec3.list(entity.vertices)
        ends = [*(pair for face in entity.faces for pair in pairwise([*face, face[0]])), *entity.edges]
        yield from ((corners[min(pair)], corners[max(pair)]) for pair in ends)
    elif entity.is_3d_polyline:
        corners = list(entity.points())
        yield from pairwise(corners + corners[:1] if entity.is_closed or len(corners) == 1 else corners)
    elif entity.is_polygon_mesh:
        corners, across = list(entity.points()), entity.dxf.n_count
        rows = [corners[start : start + across] for start in range(0, len(corners), across)]
        columns = [corners[start::across] for start in range(across)]
        for lines, closed in (rows, entity.is_n_closed), (columns, entity.is_m_closed):
            yield from (pair for line in lines for pair in pairwise(line + line[:1] if closed else line))
    else:
        yield from (edge for face in entity.virtual_entities() for edge in _edges(face))


def _symbol(point: Point, pen: DxfPen) -> DxfPen:
    """Every point of a drawing is shown in one way, except those that define dimensions."""
    header = point.doc.header if point.doc else None
    if header is None or pen.layer == "defpoints" or not (mode := header.get("$PDMODE", 0)):
        return pen
    size = Trait("point size", (header.get("$PDSIZE", 0.0),), "dashes", None)
    turn = Trait("point angle", (point.dxf.angle,), "number", (0,))
    return pen.having([Trait("point style", str(mode), usual="0"), size, turn])


def _corners(entity: Any) -> list[list[float]]:
    """Each has x, y, the widths at the start and the end of the side that follows, and that side's bulge."""
    if isinstance(entity, LWPolyline):
        corners: list[list[float]] = entity.lwpoints.values.tolist()
        if width := vars(entity.dxf).get("const_width"):
            corners = [[x, y, first or width, last or width, bulge] for x, y, first, last, bulge in corners]
    else:
        first, last = entity.dxf.default_start_width, entity.dxf.default_end_width
        corners = [
            [at.x, at.y, dxf.get("start_width", first), dxf.get("end_width", last), dxf.bulge]
            for dxf, at in ((vertex.dxf, vertex.dxf.location) for vertex in entity.vertices)
        ]
    return corners + corners[:1] if entity.is_closed else corners


def loose_parts(polyline: Any, pen: DxfPen, scale: float = 1.0) -> tuple[list[DXFGraphic], DxfPen]:
    """The lines and arcs of one that is tilted or stretched. Each is given the widths of them all."""
    widths = [width * scale for corner in _corners(polyline)[:-1] for width in corner[2:4]]
    wide = [Trait("widths", tuple(widths), "length")] * any(widths)
    return list(polyline.virtual_entities()), pen.having(wide)


def _polyline(entity: LWPolyline | Polyline, pen: DxfPen) -> list[Mark]:
    given, side = vars(entity.dxf).get, facing(entity)
    if given("flags", 0) & _DASHES_RUN_ON and "continuous" not in pen.look:
        pen = pen.having([Trait(DASHING, "round corners", usual="side by side")])
    if not side:
        parts, pen = loose_parts(entity, pen)
        return [mark for part in parts for mark in strokes_of(part, pen)]
    if level := given("elevation"):
        pen = at_heights(pen, [side * (level.z if isinstance(level, Vec3) else level)])
    corners, marks = _corners(entity), []
    for (x, y, first, last, bulge), (to_x, to_y, _, _, _) in pairwise(corners):
        start, end = complex(x * side, y), complex(to_x * side, to_y)
        chord, own = abs(end - start), pen.having([measure("width", (first, last))]) if first or last else pen
        if abs(bulge) * chord > 1e-9:
            turn = 4 * math.atan(bulge * side)
            marks.append(Mark("arc", arc_points(start, end, turn, 4), chord * turn / 2 / math.sin(turn / 2), own))
        elif chord:
            marks.append(Mark("line", (start, end), chord, own))
    if not marks and len(corners) > 1:
        return [Mark("point", (start,), 0.0, own, form=DOT)]
    return marks


def _round(entity: Circle, pen: DxfPen) -> list[Mark]:
    dxf = entity.dxf
    start, end = (dxf.start_angle, dxf.end_angle) if isinstance(entity, Arc) else (0, 360)
    at, radius = dxf.center, abs(dxf.radius)
    if not radius or start == end:
        return []
    if facing(entity) != 1:
        return [_conic(ConstructionEllipse.from_arc(at, radius, dxf.extrusion, start, end), pen)]
    pen = at_heights(pen, [at.z]) if at.z else pen
    centre, first, sweep = complex(at.x, at.y), math.radians(start), math.radians((end - start) % 360 or 360)
    if sweep > math.tau - 1e-6:
        return [Mark("circle", (centre,), 2 * radius, pen)]
    points = tuple([centre + cmath.rect(radius, first + sweep * step / 4) for step in range(5)])
    return [Mark("arc", points, radius * sweep, pen)]


def _conic(ellipse: ConstructionEllipse, pen: DxfPen) -> Mark:
    centre, major, minor = flat([ellipse.center, ellipse.major_axis, ellipse.minor_axis])
    sweep = ellipse.param_span or math.tau
    whole = math.isclose(sweep, math.tau, abs_tol=1e-6)
    circular = min(abs(minor - major * 1j), abs(minor + major * 1j)) <= 1e-7 * abs(major)
    if whole and circular:
        return Mark("circle", (centre,), 2 * abs(major), at_heights(pen, [ellipse.center.z]))
    start, steps = 0 if whole else ellipse.start_param, 4 if circular else CHORDS
    angles = [start + sweep * step / steps for step in range(steps + 1)]
    points = tuple(centre + major * math.cos(angle) + minor * math.sin(angle) for angle in angles)
    rise, lean = ellipse.major_axis.z, ellipse.minor_axis.z
    if whole and abs(rise) + abs(lean) > 1e-9 * abs(major):
        # It may start anywhere and run either way, so its tilt is known by the way to its highest point.
        pen = pen.having([Trait("tilt", ((major * rise + minor * lean) / math.hypot(rise, lean),), "vector")])
    levels = [ellipse.center.z + (not whole) * (rise * math.cos(a) + lean * math.sin(a)) for a in angles]
    pen = at_heights(pen, levels)
    if circular:
        return Mark("arc", points, abs(major) * sweep, pen)
    return (
        Mark("fill", points, length_of(points), pen, curved=1.0)
        if whole
        else Mark("curve", points, length_of(points), pen)
    )


def _spline(entity: Spline, pen: DxfPen) -> Mark:
    """Sampled between each knot and the next, so that a change to a short span cannot fall between samples."""
    spline = entity.construction_tool()
    knots = sorted(set(spline.knots()[spline.degree : spline.count + 1]))
    steps = max(4, CHORDS // (len(knots) - 1))
    along = [first + (last - first) * step / steps for first, last in pairwise(knots) for step in range(steps)]
    samples = list(spline.points([*along, knots[-1]]))
    points = flat(samples)
    return Mark("curve", points, length_of(points), at_heights(pen, [sample.z for sample in samples]))
