"""How much a DXF may hold. A small file can stand for a vast drawing, so that is reckoned before anything is drawn."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.document import Drawing
from ezdxf.entities import DXFEntity, Insert
from numpy.typing import NDArray

from designer.errors import InputError

MOST_BYTES = 200_000_000
MOST_LINES = 40_000_000
MOST_ENTITIES = 2_000_000
MOST_POINTS = 10_000_000
"""Vertices and characters, with blocks expanded and curves cut into chords."""
DEEPEST_BLOCK = 32
LARGEST_NUMBER = 1e12
"""An MGA northing in millimetres is under 1e10."""
MOST_FIT_POINTS = 2000
"""Of a spline that has no control points. Finding those takes the square of this in memory."""
MOST_ARCS, MOST_ARCS_EACH = 100_000, 5000
"""That are fitted to the splines and ellipses of tracks."""
MOST_OUTLINE_POINTS = 5_000_000
MOST_DASHES = 1_000_000
"""In a plot, with the lines of its hatching."""
MOST_PAIRS = 4_000_000
CHORDS = 32
"""To which a curve is cut where its size does not matter."""

_DRAWN_BY_BLOCK = {"DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "ACAD_TABLE"}
_HOLDING_BLOCKS = {"LEADER", "MULTILEADER", "MLEADER"}


class _Weight(NamedTuple):
    """`scale` is the most that blocks within blocks enlarge anything."""

    entities: int = 0
    points: int = 0
    depth: int = 0
    scale: float = 1.0


def require_within_limits(drawing: Drawing, file: Path | str, most_entities: int) -> None:
    """Of model space and every sheet together. Blocks that nothing uses do not count."""
    _Scales(drawing, file, most_entities).weigh((entity for layout in drawing.layouts for entity in layout), ())


class _Scales:
    def __init__(self, drawing: Drawing, file: Path | str, most_entities: int) -> None:
        self.drawing, self.file, self.most_entities = drawing, file, most_entities
        self.blocks: dict[str, _Weight] = {}

    def weigh(self, content: Iterable[DXFEntity], chain: tuple[str, ...]) -> _Weight:
        entities, points, depth, scale = _Weight()
        for entity in content:
            kind = entity.dxftype()
            try:
                entities, points = entities + 1, points + _points(entity, kind)
                if kind == "INSERT" or kind in _DRAWN_BY_BLOCK or kind in _HOLDING_BLOCKS:
                    inner = self._within(entity, chain)
                    entities, points = entities + inner.entities, points + inner.points
                    depth, scale = max(depth, inner.depth), max(scale, inner.scale)
                if entities > self.most_entities:
                    raise InputError(f"with blocks expanded, the drawing has more than {self.most_entities:,} entities")
                if points > MOST_POINTS:
                    raise InputError(f"with blocks expanded, the drawing has more than {MOST_POINTS:,} points")
                if scale > LARGEST_NUMBER:
                    raise InputError(f"its blocks enlarge one another more than {LARGEST_NUMBER:g} times")
            except InputError as error:
                place = f"block {chain[-1]}, " if chain else ""
                place = error.place or f"{place}{kind} {entity.dxf.handle or ''}".strip()
                raise InputError(error.cause, self.file, place) from None
        return _Weight(entities, points, depth, scale)

    def _within(self, entity: Any, chain: tuple[str, ...]) -> _Weight:
        dxf = entity.dxf
        if isinstance(entity, Insert):
            # ezdxf steps through every row and column, even those with no space between them.
            copies = max(dxf.row_count, 1) * max(dxf.column_count, 1)
            block, labels = self._block(dxf.name, chain), entity.attribs
            return _Weight(
                (1 + block.entities + len(labels)) * copies - 1,
                (block.points + sum(_points(label, "ATTRIB") for label in labels)) * copies,
                block.depth,
                block.scale * max(abs(dxf.xscale), abs(dxf.yscale), abs(dxf.zscale)),
            )
        if entity.dxftype() in _DRAWN_BY_BLOCK:
            return self._block(dxf.geometry, chain)
        try:
            parts = list(entity.virtual_entities())
        except Exception:  # Whatever draws it will fail in the same way, and say so.
            return _Weight()
        return self.weigh(parts, chain)

    def _block(self, name: str | None, chain: tuple[str, ...]) -> _Weight:
        block = self.drawing.blocks.get(name) if name else None
        if block is None:
            return _Weight()
        name = str(block.name)
        if name in chain:
            through = f", through {', '.join(chain[chain.index(name) + 1 :])}" if name != chain[-1] else ""
            raise InputError(f"it refers to itself{through}", place=f"block {name}")
        if name not in self.blocks and len(chain) < DEEPEST_BLOCK:
            weight = self.weigh(block, (*chain, name))
            self.blocks[name] = weight._replace(depth=weight.depth + 1)
        if name not in self.blocks or len(chain) + self.blocks[name].depth > DEEPEST_BLOCK:
            raise InputError(f"blocks nest more than {DEEPEST_BLOCK} deep", place=f"block {name}")
        return self.blocks[name]


def _points(entity: Any, kind: str) -> int:
    if kind in ("LINE", "ARC", "CIRCLE", "INSERT"):
        return 2
    if kind in ("TEXT", "ATTRIB", "ATTDEF"):
        embedded = kind != "TEXT" and entity.has_embedded_mtext_entity
        return len(entity.virtual_mtext_entity().text if embedded else entity.dxf.text)
    if kind == "MTEXT":
        return len(entity.text) + (max(entity.columns.count, 0) if entity.has_columns else 0)
    if kind == "LWPOLYLINE":
        return len(entity)
    if kind == "POLYLINE" and entity.is_polygon_mesh:
        return max(len(entity), int(entity.dxf.m_count * entity.dxf.n_count))
    if kind in ("POLYLINE", "LEADER", "MLINE", "MESH"):
        return len(entity.vertices)
    if kind in ("SPLINE", "HELIX"):
        return _spline_points(entity)
    if kind in ("HATCH", "MPOLYGON"):
        return sum(map(_boundary_points, entity.paths))
    if kind in ("IMAGE", "WIPEOUT"):
        return len(entity.boundary_path)
    return CHORDS + len(getattr(entity, "proxy_graphic", None) or b"") // 24


def _spline_points(spline: Any) -> int:
    if not len(spline.control_points) and len(spline.fit_points) > MOST_FIT_POINTS:
        raise InputError(f"a spline has more than {MOST_FIT_POINTS:,} fit points and no control points")
    return CHORDS + 8 * (len(spline.control_points) or len(spline.fit_points))


def _boundary_points(boundary: Any) -> int:
    if hasattr(boundary, "vertices"):
        return sum(CHORDS if bulge else 1 for _, _, bulge in boundary.vertices)
    return sum(
        CHORDS // 8 * _spline_points(edge) if hasattr(edge, "fit_points") else CHORDS if hasattr(edge, "center") else 1
        for edge in boundary.edges
    )


def flattened_count(shape: paths.Path, sag: float) -> float:
    """About how many points it has, once its curves are cut into chords that stray no more than `sag`."""
    count, at = 1.0, shape.start
    for command in shape:
        controls = [at, *command[1:], command.end]
        bend = max(
            (abs(a - 2 * b + c) for a, b, c in zip(controls, controls[1:], controls[2:], strict=False)), default=0
        )
        count, at = count + (max(4, math.sqrt(bend / sag)) if bend else 1), command.end
    return count


def near_pairs(tree: shapely.STRtree, shapes: Any, reach: Any) -> NDArray[np.intp]:
    """Two rows: the index of a shape, and of one in the tree within `reach` of it. Things heaped on one spot make as
    many pairs as the square of their number, so they are found a few at a time, and refused past a limit."""
    shapes, held = np.asarray(shapes, object), max(len(tree), 1)
    reach = np.broadcast_to(reach, len(shapes))
    step, most = min(max(4 * MOST_PAIRS // held, 1), 200), MOST_PAIRS + 4 * len(shapes)
    found, count = [np.empty((2, 0), np.intp)], 0
    for start in range(0, len(shapes), step):
        part = slice(start, start + step)
        found.append(pairs := tree.query(shapes[part], "dwithin", reach[part]))
        pairs[0] += start
        if (count := count + pairs.shape[1]) > most:
            x, y = shapely.get_coordinates(shapes[np.bincount(pairs[0]).argmax()])[0]
            raise InputError("thousands of things are drawn on top of one another", place=f"near {x:.3f}, {y:.3f}")
    return np.concatenate(found, axis=1)
