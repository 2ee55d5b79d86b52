"""The tracks as bare lines: quick to make, and quick enough to draw at any zoom in every frame."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely

from designer.geometry.curves import Points
from designer.model.track import Track
from drawings.plans.composing.plan import Plan, Stroke
from drawings.plans.composing.straightening import Straightening
from drawings.plans.composing.track_marks import track_line
from drawings.plans.composing.view import View

_TOLERANCES = (0.02, 0.3, 5.0, 30.0, 200.0)
"""Metres by which each level of detail may stray from the track."""
_STRIP_STEP = 250.0
_FINE = 0.2
"""Millimetres of paper that will not be missed."""


def _segments(lines: np.ndarray, tolerance: float) -> Points:
    """A row of start and end for each."""
    xy, owner = shapely.get_coordinates(shapely.simplify(lines, tolerance, preserve_topology=False), return_index=True)
    points = xy[:, 0] + 1j * xy[:, 1]
    return np.compress(owner[:-1] == owner[1:], np.stack([points[:-1], points[1:]], axis=1), axis=0)


@lru_cache(maxsize=4096)
def _line(track: Track, straightening: Straightening | None) -> Stroke:
    if straightening is None:
        return track_line(track)
    if track == straightening.track:
        return Stroke("rail", np.array([0, track.length], complex))
    return straightening.of(Plan([track_line(track)])).strokes[0]


def _straightened(tracks: Sequence[Track], strip: Straightening) -> list[Points]:
    """Roughly, and all at once, which is far quicker than one by one."""
    others = [track_line(track).flattened(0.5, _STRIP_STEP) for track in tracks if track != strip.track]
    flat = strip.forward(np.concatenate([*others, []]))
    return [
        _line(strip.track, strip).points,
        *np.split(flat, np.cumsum([len(each) for each in others], dtype=np.intp))[:-1],
    ]


@lru_cache(maxsize=4)
def _straightening(track: Track, stretch: float) -> Straightening:
    """Kept, since it holds an index of the track."""
    return Straightening(track, stretch)


class Outline:
    """With a `stretch`, it is straightened `along` that track, or else along the longest.

    `strip` straightens without stretching, for an overview, and `strip_lines` are the tracks as it shows them.
    """

    def __init__(self, tracks: Sequence[Track] = (), stretch: float = 0.0, along: str = "") -> None:
        spine = max(tracks, key=lambda track: (track.name == along, track.length), default=None)
        self.strip = _straightening(spine, 1.0) if spine else None
        self.straightening = _straightening(spine, stretch) if spine and stretch else None
        self.strip_lines = _straightened(tracks, self.strip) if self.strip else []
        self.lines = {track.name: _line(track, self.straightening) for track in tracks}
        flat = [line.flattened(_TOLERANCES[0]) for line in self.lines.values()]
        shapes = np.array([shapely.linestrings(line.real, line.imag) for line in flat], object)
        levels = [_segments(shapes, tolerance) for tolerance in _TOLERANCES]
        self._levels = [(ends, ends.mean(axis=1), np.abs(ends[:, 1] - ends[:, 0]) / 2) for ends in levels]
        self.points: Points = levels[1].ravel()
        """Enough to frame the tracks by."""

    def segments(self, view: View) -> Points:
        """A row of start and end, on paper, for each straight piece in view."""
        level = max(sum(tolerance * view.scale <= _FINE for tolerance in _TOLERANCES) - 1, 0)
        ends, middles, radii = self._levels[level]
        return np.asarray(view.paper(ends[view.shows(middles, radii * view.scale)]))
