"""A plan laid out along one track, with distances across it stretched."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from designer.geometry.curves import Points
from designer.geometry.track_index import TrackIndex
from designer.model.track import Track
from drawings.plans.composing.plan import Annotation, Plan, Stroke


@dataclass(frozen=True)
class Straightening:
    """x is the distance along `track`, carried on past its ends. y is `stretch` times the offset to its left."""

    track: Track
    stretch: float

    @cached_property
    def _index(self) -> TrackIndex:
        return TrackIndex([self.track])

    def forward(self, points: Points) -> Points:
        if not len(points):
            return points
        spans, nearest = self._index.spans, self._index.nearest_spans(points)
        along, local = spans.foot(nearest, points)
        return spans.start[nearest] + along + local.real + 1j * self.stretch * local.imag

    def back(self, point: complex) -> complex:
        line = self._index.centrelines[self.track.name]
        along = min(max(point.real, 0.0), line.length)
        pose = line.pose(along)
        return pose.point + pose.tangent * complex(point.real - along, point.imag / self.stretch)

    def _directions(self, points: Points, directions: Points) -> list[complex]:
        step = self.forward(points + directions * 0.01) - self.forward(points)
        return list(np.exp(1j * np.arctan2(step.imag / self.stretch, step.real)).tolist())

    def of(self, plan: Plan) -> Plan:
        """Detail appears at a smaller scale here, because the stretch makes room for it."""
        lines = [stroke.flattened(0.02 / self.stretch, 20.0) for stroke in plan.strokes]
        flat = self.forward(np.concatenate(lines)) if lines else np.empty(0, complex)
        parts = np.split(flat, np.cumsum([len(line) for line in lines])[:-1]) if lines else []
        strokes = [
            Stroke(s.layer, part, None, s.filled, s.least_scale / self.stretch, s.greatest_scale / self.stretch)
            for s, part in zip(plan.strokes, parts, strict=True)
        ]
        tangents = self._directions(plan.marker_points, np.array([m.tangent for m in plan.markers], complex))
        markers = [
            replace(marker, at=at, tangent=tangent, least_scale=self._least(marker.layer, marker.least_scale))
            for marker, at, tangent in zip(
                plan.markers, self.forward(plan.marker_points).tolist(), tangents, strict=True
            )
        ]
        sides = self._directions(plan.label_points, np.array([label.towards for label in plan.labels], complex))
        labels = [
            replace(label, at=at, towards=towards, least_scale=self._least(label.layer, label.least_scale))
            for label, at, towards in zip(plan.labels, self.forward(plan.label_points).tolist(), sides, strict=True)
        ]
        ends = self.forward(np.array([end for d in plan.dimensions for end in (d.start, d.end)], complex))
        dimensions = [
            replace(dimension, start=start, end=end, offset=dimension.offset * self.stretch / 2)
            for dimension, (start, end) in zip(plan.dimensions, ends.reshape(-1, 2).tolist(), strict=True)
        ]
        return Plan(strokes, markers, labels, dimensions, list(map(self._annotation, plan.annotations)))

    def _annotation(self, true: Annotation) -> Annotation:
        run = Stroke("", np.array(true.run)).flattened(1.0, 20.0).tolist() if true.run else []
        at, *others = self.forward(np.array([true.at, *true.ends, *run])).tolist()
        towards = true.towards and self._directions(np.array([true.at]), np.array([true.towards]))[0]
        ends = len(true.ends)
        return replace(true, at=at, ends=tuple(others[:ends]), run=tuple(others[ends:]), towards=towards)

    def _least(self, layer: str, scale: float) -> float:
        return scale if layer in ("chainage", "track-name") else scale / min(self.stretch, 4)
