"""A project's notes, leaders and dimensions as a plan shows them, tied to where things are now."""

import numpy as np

from designer.geometry.curves import Points
from designer.geometry.sections import Piece
from designer.model.notes import Leader, Note, PlacedDimension
from designer.railway.design import Design
from designer.railway.note_places import measure, spot_of, text_point, wording
from drawings.plans.composing.fonts import wrap
from drawings.plans.composing.labels import SIZE
from drawings.plans.composing.plan import NOTES, Annotation, Stroke

_WIDTH = 70.0
"""Millimetres of paper at which text wraps."""
_STRAIGHT = 0.0005
"""Metres. Track that is no longer than its chord by this much is dimensioned by that chord."""


def annotation(design: Design, note: Note) -> Annotation:
    lines = tuple(line for paragraph in wording(design, note) for line in wrap(paragraph, _WIDTH, SIZE))
    if isinstance(note, PlacedDimension):
        return _dimension(design, note, lines)
    if isinstance(note, Leader):
        return Annotation(note.id, "leader", lines, text_point(design, note), (spot_of(design, note.tip).point,))
    return Annotation(note.id, "text", lines, text_point(design, note))


def skeleton(drawn: Annotation) -> list[Stroke]:
    """The bare lines of a leader or dimension, to show while it is being placed."""
    return [Stroke(NOTES, np.array([drawn.ends[0], *(drawn.run or [drawn.at]), *drawn.ends[1:]]))]


def _dimension(design: Design, note: PlacedDimension, lines: tuple[str, ...]) -> Annotation:
    start, end = spot_of(design, note.start), spot_of(design, note.end)
    length, along, _ = measure(design, start, end)
    chord = end.point - start.point
    if along and length and length - abs(chord) > _STRAIGHT:
        run = np.concatenate([_beside(design, piece, note.offset) for piece in along])
        run = run[np.abs(np.diff(run, prepend=np.inf)) > 1e-6]
    else:
        run = np.array([start.point, end.point]) + 1j * note.offset * (chord / abs(chord) if chord else 1)
    reached = np.concatenate([[0.0], np.cumsum(np.abs(np.diff(run)))])
    after = min(max(int(np.searchsorted(reached, reached[-1] / 2)), 1), len(run) - 1)
    step = complex(run[after] - run[after - 1])
    hand = -1 if note.offset < 0 else 1
    towards = hand * (1j * step / abs(step) if step else 1j)
    middle = complex(np.interp(reached[-1] / 2, reached, run))
    ends = start.point, end.point
    return Annotation(note.id, "dimension", lines, middle, ends, tuple(run.tolist()), towards, hand, length is not None)


def _beside(design: Design, piece: Piece, offset: float) -> Points:
    line, way = design.index.centrelines[piece.track], 1 if piece.end > piece.start else -1
    points, tangents = line.at(line.stations(*sorted((piece.start, piece.end))))
    return np.asarray((points + 1j * way * offset * tangents)[::way])
