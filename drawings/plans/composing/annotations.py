"""A designer's own notes on paper. Each gets room before any label does, and none is ever left out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from designer.cancellation import cancellable
from designer.geometry.curves import Points, Reals
from drawings.plans.composing.fonts import CAP_HEIGHT, LEADING, text_width
from drawings.plans.composing.labels import SIZE
from drawings.plans.composing.marks import Mark, Path, Text, path
from drawings.plans.composing.plan import NOTES, Annotation
from drawings.plans.composing.view import View

PADDING = 0.6
ARROW = 2.2
_TICK = 0.7
_LEGIBLE = 3.0
"""Millimetres. The ends of a shorter dimension cannot be told apart."""
_WORTH_A_FIGURE = 20.0
"""Millimetres of a dimension's line."""
_STRAYED = 3.0
"""Text that had to stand further off than this has a thin line back to its place."""
_ASIDE = np.array(
    [0, *(reach * np.exp(0.25j * np.pi * turn) for reach in (1, 2, 4, 7, 11, 16, 23, 32) for turn in range(8))]
)


@dataclass(frozen=True)
class Written:
    """An annotation on paper. `frame` is the left, bottom, right and top of its text, if that is in view.

    It is `clear` if its text lies on nothing, and whatever it points at or measures can be made out.
    """

    annotation: Annotation
    lines: list[Path]
    frame: Reals | None
    clear: bool

    @property
    def marks(self) -> Iterator[Mark]:
        yield from self.lines
        if self.frame is not None:
            left, _, right, top = self.frame.tolist()
            centred = self.annotation.kind == "dimension"
            for number, line in enumerate(self.annotation.lines):
                baseline = top - PADDING - SIZE * (CAP_HEIGHT + LEADING * number)
                at = complex((left + right) / 2 if centred else left + PADDING, baseline)
                yield Text(NOTES, at, line, SIZE, "centre" if centred else "left")

    def gap(self, at: complex) -> float:
        """How far a point on paper is from its text or its lines."""
        shapes = [shapely.linestrings(line.points.real, line.points.imag) for line in self.lines]
        shapes += [] if self.frame is None else [shapely.box(*self.frame)]
        return float(shapely.distance(shapes, shapely.Point(at.real, at.imag)).min(initial=np.inf))


def write(annotations: Sequence[Annotation], view: View, lines: Sequence[Points], symbols: Reals) -> list[Written]:
    """Text stands where it was put. If at this scale it would cover `lines` or `symbols`, it steps aside."""
    seen = [each for each in annotations if each.touches(view)]
    if not seen:
        return []
    measures = [list(_dimension(each, view)) if each.kind == "dimension" else [] for each in seen]
    drawn = [*lines, *(line.points for measure in measures for line in measure)]
    ends = np.concatenate([np.empty((0, 2), complex), *(np.stack([line[:-1], line[1:]], axis=1) for line in drawn)])
    segments = shapely.linestrings(np.stack([ends.real, ends.imag], axis=2))
    tree = shapely.STRtree(np.concatenate([segments, shapely.box(*symbols.reshape(-1, 4).T)]))
    found, taken = [], np.empty((0, 4))
    for annotation, measure in zip(cancellable(seen), measures, strict=True):
        frame, clear, in_sight = None, False, _in_sight(annotation, view)
        at = view.paper((in_sight or annotation).at)
        if in_sight:
            frames = _frames(in_sight, view)
            overlaps = (frames[:, None, :2] < taken[None, :, 2:]) & (frames[:, None, 2:] > taken[None, :, :2])
            on_text = np.count_nonzero(overlaps.all(axis=2), axis=1) > 0
            on_lines = np.zeros(len(frames), bool)
            on_lines[tree.query(shapely.box(*frames.T), "intersects")[0]] = True
            best = int(np.argmin(2 * on_text + on_lines))
            frame, clear = frames[best], not (on_text[best] or on_lines[best])
            taken = np.vstack([taken, frame])
        if annotation.kind == "leader":
            measure += _leader(view.paper(annotation.ends[0]), at, frame)
            clear = clear and bool(view.shows(np.array(annotation.ends)).all())
        elif frame is not None and abs((edge := _nearest(frame, at)) - at) > _STRAYED:
            measure.append(path(NOTES, at, edge))
        if annotation.kind == "dimension":
            clear = clear and abs(annotation.ends[1] - annotation.ends[0]) * view.scale >= _LEGIBLE
        found.append(Written(annotation, measure, frame, clear))
    return found


def _in_sight(annotation: Annotation, view: View) -> Annotation | None:
    """Itself, if its text is on the paper. The figure of a long dimension slides to the part of its line that is."""
    if view.shows(np.array([annotation.at]))[0]:
        return annotation
    if not annotation.run:
        return None
    run = view.paper(np.array(annotation.run))
    seen = shapely.clip_by_rect(shapely.linestrings(run.real, run.imag), 0, 0, view.size.real, view.size.imag)
    if seen.length < _WORTH_A_FIGURE:
        return None
    middle, ahead = (complex(*seen.interpolate(seen.length / 2 + step).coords[0]) for step in (0, 0.01))
    left = 1j * (ahead - middle) / abs(ahead - middle) / view.east
    return replace(annotation, at=view.grid(middle), towards=left * annotation.hand)


def _frames(annotation: Annotation, view: View) -> Reals:
    """Where the text could go, best first. Each is wholly on the paper."""
    width = max((text_width(line, SIZE) for line in annotation.lines), default=0.0) + 2 * PADDING
    height = SIZE * (CAP_HEIGHT + 0.2 + LEADING * (len(annotation.lines) - 1)) + 2 * PADDING
    towards = annotation.towards * view.east
    beside = towards * ((abs(towards.real) * width + abs(towards.imag) * height) / 2 + 0.3)
    aside = (towards or 1j) * _ASIDE
    # A wide text must go further sideways than up or down to get off what it covers.
    centres = view.paper(annotation.at) + beside + aside.real * max(width / 25, 1) + 1j * aside.imag
    across = np.clip(centres.real, width / 2, view.size.real - width / 2)
    up = np.clip(centres.imag, height / 2, view.size.imag - height / 2)
    return np.stack([across - width / 2, up - height / 2, across + width / 2, up + height / 2], axis=1)


def _nearest(frame: Reals, point: complex) -> complex:
    return complex(np.clip(point.real, frame[0], frame[2]), np.clip(point.imag, frame[1], frame[3]))


def _leader(tip: complex, at: complex, frame: Reals | None) -> list[Path]:
    """Its line from the tip, and then its arrowhead."""
    points = [tip, at]
    if frame is not None:
        left, bottom, right, top = frame.tolist()
        if left - ARROW <= tip.real <= right + ARROW:
            points = [tip, _nearest(frame, tip)]
        else:
            edge = complex(left if tip.real < left else right, (bottom + top) / 2)
            points = [tip, edge + (-1.5 if tip.real < left else 1.5), edge]
    back = (points[1] - tip) / abs(points[1] - tip) if points[1] != tip else 1j
    head = (tip + back * ARROW * corner for corner in (0, 1 + 0.17j, 1 - 0.17j, 0))
    return [path(NOTES, *points), path(NOTES, *head, filled=True)]


def _dimension(annotation: Annotation, view: View) -> Iterator[Path]:
    """Its line, and at each end a tick and a line back to what is measured."""
    run = view.paper(np.array(annotation.run))
    yield Path(NOTES, run)
    for end, tick, inner in zip(annotation.ends, run[[0, -1]].tolist(), run[[1, -2]].tolist(), strict=True):
        slant = _TICK * (1 + 1j) * ((inner - tick) / abs(inner - tick) if inner != tick else 1)
        yield path(NOTES, tick - slant, tick + slant)
        if abs(out := tick - view.paper(end)) > 0.01:
            yield path(NOTES, tick - out, tick + out / abs(out))
