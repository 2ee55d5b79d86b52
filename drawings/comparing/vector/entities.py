"""One DXF entity as marks. What lies flat is worked out here, since ezdxf's general way takes many times as long."""

import cmath
import math
from collections.abc import Iterable
from itertools import pairwise

from ezdxf import path as paths
from ezdxf.entities import Arc, Circle, DXFGraphic, Ellipse, Line, LWPolyline, Point, Polyline, Solid, Spline
from ezdxf.entities.polygon import DXFPolygon
from ezdxf.math import ConstructionEllipse, Vec3

from drawings.comparing.vector.marks import Mark, Pen, arc_points
from drawings.readers.dxf.limits import CHORDS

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


def strokes_of(entity: DXFGraphic, pen: Pen) -> list[Mark] | None:
    """None for what is not understood."""
    dxf = entity.dxf
    if isinstance(entity, Line):
        start, end = dxf.start, dxf.end
        return _segments([(start.x, start.y, 0.0), (end.x, end.y, 0.0)], pen)
    if isinstance(entity, Circle):
        return _round(entity, pen)
    if isinstance(entity, LWPolyline) and facing(entity) == 1:
        corners = [(x, y, bulge) for x, y, _, _, bulge in entity.lwpoints.values.tolist()]
        return _segments(corners + corners[:1] if entity.closed else corners, pen)
    if isinstance(entity, Polyline) and entity.is_2d_polyline and facing(entity) == 1:
        corners = [(v.dxf.location.x, v.dxf.location.y, v.dxf.bulge) for v in entity.vertices]
        return _segments(corners + corners[:1] if entity.is_closed else corners, pen)
    if isinstance(entity, Point):
        return [Mark("point", flat([dxf.location]), 0.0, pen)]
    if isinstance(entity, Ellipse):
        return [_conic(entity.construction_tool(), pen)]
    if isinstance(entity, Spline):
        return [_spline(entity, pen)]
    if isinstance(entity, Solid):
        points = flat(entity.wcs_vertices(close=True))
        return [Mark("fill", points, length, pen, form="SOLID")] if (length := _length(points)) else []
    if isinstance(entity, DXFPolygon):
        return [fill for loop in paths.from_hatch(entity) for fill in _fill(loop, dxf.pattern_name.upper(), pen)]
    return None


def _length(points: tuple[complex, ...]) -> float:
    return sum(abs(b - a) for a, b in pairwise(points))


def _segments(corners: list[tuple[float, float, float]], pen: Pen) -> list[Mark]:
    marks = []
    for (x, y, bulge), (to_x, to_y, _) in pairwise(corners):
        start, end = complex(x, y), complex(to_x, to_y)
        chord = abs(end - start)
        if abs(bulge) * chord > 1e-9:
            turn = 4 * math.atan(bulge)
            marks.append(Mark("arc", arc_points(start, end, turn, 4), chord * turn / 2 / math.sin(turn / 2), pen))
        elif chord:
            marks.append(Mark("line", (start, end), chord, pen))
    return marks


def _round(entity: Circle, pen: Pen) -> list[Mark]:
    dxf = entity.dxf
    start, end = (dxf.start_angle, dxf.end_angle) if isinstance(entity, Arc) else (0, 360)
    at, radius = dxf.center, abs(dxf.radius)
    if not radius or start == end:
        return []
    if facing(entity) != 1:
        return [_conic(ConstructionEllipse.from_arc(at, radius, dxf.extrusion, start, end), pen)]
    centre, first, sweep = complex(at.x, at.y), math.radians(start), math.radians((end - start) % 360 or 360)
    if sweep > math.tau - 1e-6:
        return [Mark("circle", (centre,), 2 * radius, pen)]
    points = tuple([centre + cmath.rect(radius, first + sweep * step / 4) for step in range(5)])
    return [Mark("arc", points, radius * sweep, pen)]


def _conic(ellipse: ConstructionEllipse, pen: Pen) -> Mark:
    centre, major, minor = flat([ellipse.center, ellipse.major_axis, ellipse.minor_axis])
    sweep = ellipse.param_span or math.tau
    whole = math.isclose(sweep, math.tau, abs_tol=1e-6)
    circular = min(abs(minor - major * 1j), abs(minor + major * 1j)) <= 1e-7 * abs(major)
    if whole and circular:
        return Mark("circle", (centre,), 2 * abs(major), pen)
    start, steps = 0 if whole else ellipse.start_param, 4 if circular else CHORDS
    angles = [start + sweep * step / steps for step in range(steps + 1)]
    points = tuple(centre + major * math.cos(angle) + minor * math.sin(angle) for angle in angles)
    if circular:
        return Mark("arc", points, abs(major) * sweep, pen)
    return (
        Mark("fill", points, _length(points), pen, curved=1.0) if whole else Mark("curve", points, _length(points), pen)
    )


def _spline(entity: Spline, pen: Pen) -> Mark:
    """Sampled between each knot and the next, so that a change to a short span cannot fall between samples."""
    spline = entity.construction_tool()
    knots = sorted(set(spline.knots()[spline.degree : spline.count + 1]))
    steps = max(4, CHORDS // (len(knots) - 1))
    along = [first + (last - first) * step / steps for first, last in pairwise(knots) for step in range(steps)]
    points = flat(spline.points([*along, knots[-1]]))
    return Mark("curve", points, _length(points), pen)


def _fill(loop: paths.Path, pattern: str, pen: Pen) -> list[Mark]:
    points = flat(loop.flattening(math.inf, segments=CHORDS))
    if not (length := _length(points)):
        return []
    sides = zip(pairwise(flat([loop.start, *(command.end for command in loop)])), loop, strict=True)
    straight = sum(abs(b - a) for (a, b), command in sides if command.type == paths.Command.LINE_TO)
    return [Mark("fill", points, length, pen, form=pattern, curved=max(1 - straight / length, 0.0))]
