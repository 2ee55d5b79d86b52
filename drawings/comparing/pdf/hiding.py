"""Taking out what a page does not show: whatever is clipped away, or lies under a white fill painted later."""

from collections.abc import Sequence

import numpy as np
import shapely

from drawings.comparing.pdf.content import Array, Ink, Strokes, grown, within
from drawings.comparing.pdf.objects import Objects, area_of, is_see_through
from drawings.comparing.pdf.places import Grid, grouped

_EDGE = 0.01
"""Millimetres. A line along the edge of a clip or a cover still shows."""
_WHITE = 250


class Hiding:
    """A white fill draws nothing of its own on paper, so it counts only by what it covers."""

    def __init__(self, objects: Objects, strokes: Strokes, inks: Sequence[Ink]) -> None:
        self._clip_of = objects.rows["clip"]
        self._page = shapely.bounds(objects.clips[0])
        self._clips = shapely.buffer(np.array(objects.clips), _EDGE, join_style="mitre")
        shapely.prepare(self._clips)
        self._filled = np.array([ink.weight is None for ink in inks], bool)
        white = np.array([min(ink.colour) >= _WHITE and not ink.hidden for ink in inks], bool) & self._filled
        blank = white[strokes.ink]
        self._strokes, covering = (strokes[~blank] if blank.any() else strokes), strokes[blank]
        covers = {}
        for owner, rows in grouped(covering.owner).items():
            row = objects.rows[owner]
            if owner and not row["veiled"] and not is_see_through(int(row["handle"])):
                area = shapely.intersection(area_of(covering[rows], generous=False), objects.clips[row["clip"]])
                covers[owner] = area.buffer(-_EDGE, join_style="mitre")
        covers = {owner: area for owner, area in covers.items() if not area.is_empty}
        self._covers, self._painted = shapely.STRtree(list(covers.values())), np.array(list(covers), int)

    def shows(self, points: Array, owners: Array) -> Array:
        shown = shapely.intersects_xy(self._clips[self._clip_of[owners]], points.real, points.imag)
        if len(self._painted):
            i, j = self._covers.query(shapely.points(points.real, points.imag), "intersects")
            shown[i[self._painted[j] > owners[i]]] = False
        return np.asarray(shown)

    def strokes(self) -> Strokes:
        """What is left of them."""
        strokes = self._strokes
        at_risk = self._at_risk(strokes)
        if not at_risk.any():
            return strokes
        is_edge = self._filled[strokes.ink]
        lines = np.flatnonzero(at_risk & ~is_edge)
        edges = np.flatnonzero(strokes.in_rings_of(at_risk & is_edge))
        rings = [edges[rows] for rows in strokes[edges].rings() if len(rows) > 2 or strokes.curved[edges[rows]].any()]
        areas = [shapely.polygons(np.c_[trace.real, trace.imag]) for trace in map(strokes.traced, rings)]
        shapes = np.r_[
            _lines(strokes[lines]),
            shapely.make_valid(np.array(areas, object), method="structure", keep_collapsed=False),
        ]
        firsts = np.r_[lines, [rows[0] for rows in rings]].astype(int)
        cut = self._cut(shapes, strokes.owner[firsts])
        gone = np.zeros(len(strokes), bool)
        gone[lines[cut[: len(lines)]]] = True
        gone[strokes.in_rings_of(firsts[len(lines) :][cut[len(lines) :]])] = True
        shapes[len(lines) :] = [_boundary(shape) for shape in shapes[len(lines) :]]
        parts, source = shapely.get_parts(shapes[cut], return_index=True)
        xy, part = shapely.get_coordinates(parts, return_index=True)
        at, joined = xy[:, 0] + 1j * xy[:, 1], np.flatnonzero(part[1:] == part[:-1])
        rows, ring = firsts[cut][source[part[joined]]], strokes.ring.max() + 1 + part[joined]
        pieces = Strokes.lines(at[joined], at[joined + 1], strokes.ink[rows], ring, strokes.owner[rows])
        return Strokes.joined([strokes[~gone], pieces[pieces.lengths > 3 * _EDGE]])

    def _at_risk(self, strokes: Strokes) -> Array:
        """A quick sieve by boxes."""
        boxes = shapely.bounds(self._clips)
        oblong = shapely.area(self._clips) >= (1 - 1e-9) * (boxes[:, 2:] - boxes[:, :2]).prod(axis=1)
        clip = self._clip_of[strokes.owner]
        at_risk = ~oblong[clip] | ~within(strokes.boxes, boxes.astype("f4")[clip if clip.any() else 0])
        if len(self._painted):
            covered = Grid(self._page, grown(shapely.bounds(self._covers.geometries), _EDGE))
            # A cover may lie wholly inside a fill, far from its edges.
            under = covered.touches(strokes.boxes) | self._filled[strokes.ink]
            at_risk |= under & (strokes.owner < self._painted.max())
        return np.asarray(at_risk)

    def _cut(self, shapes: Array, owners: Array) -> Array:
        """Cuts the shapes down in place, and says which it cut."""
        clips = self._clips[self._clip_of[owners]]
        cut = ~shapely.covers(clips, shapes)
        shapes[cut] = shapely.intersection(shapes[cut], clips[cut])
        i, j = self._covers.query(shapes, "intersects")
        later = self._painted[j] > owners[i]
        for shape, cover in zip(i[later].tolist(), self._covers.geometries[j[later]], strict=True):
            shapes[shape], cut[shape] = shapely.difference(shapes[shape], cover), True
        return np.asarray(cut)


def _lines(strokes: Strokes) -> Array:
    shapes = np.empty(len(strokes), object)
    for rows, points in (strokes.curved, strokes.sampled()), (~strokes.curved, strokes.points[::3].T):
        if rows.any():
            shapes[rows] = shapely.linestrings(points[rows].real, points[rows].imag)
    dots = (strokes.lengths == 0) & ~strokes.curved
    shapes[dots] = shapely.points(strokes.points[0, dots].real, strokes.points[0, dots].imag)
    return shapes


def _boundary(area: shapely.Geometry) -> shapely.Geometry:
    return shapely.MultiLineString([ring.coords for ring in shapely.get_rings(shapely.get_parts(area))])
