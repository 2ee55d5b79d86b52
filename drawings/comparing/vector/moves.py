"""Finding things that were taken from one place and put in another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from designer.cancellation import cancellable
from drawings.comparing.vector.drawing import VectorDrawing, key_of
from drawings.comparing.vector.groups import close_pairs, clusters, connected
from drawings.comparing.vector.marks import Mark, Similarity, placed, span

REACH = 0.15
"""Of the drawing's diagonal. Further than this, a thing with no text is taken as removed, and its like as added."""
MOST_PLACES = 24


@dataclass(frozen=True)
class Side:
    """A drawing, and the marks in it that are not yet explained."""

    picture: VectorDrawing
    left: dict[Mark, list[Mark]]

    def explain(self, marks: Sequence[Mark]) -> None:
        for mark in marks:
            self.left.pop(mark, None)


@dataclass(frozen=True)
class Move:
    old: list[Mark]
    new: list[Mark]
    by: Similarity


def take_moves(old: Side, new: Side) -> list[Move]:
    """Whole symbols first, then loose strokes, then texts by themselves."""
    moves = list(_take(_symbols(old), old, new, whole=True))
    moves += [Move(m.new, m.old, m.by.inverse()) for m in _take(_symbols(new), new, old, whole=True)]
    loose = [mark for mark in old.left if mark.block is None]
    moves += _take(clusters(loose, new.picture.detail), old, new, whole=False)
    strokes = [mark for mark in old.left if mark.block is None and not mark.text]
    moves += _take(clusters(strokes, new.picture.tolerance), old, new, whole=False)
    moves += _take([[mark] for mark in old.left if mark.text], old, new, whole=True)
    return _joined(moves, new.picture)


def _symbols(side: Side) -> list[list[Mark]]:
    """Their strokes, with those of their texts that did not stay behind."""
    numbers = dict.fromkeys(mark.block for mark in side.left if mark.block is not None and not mark.text)
    return [[m for m in side.picture.blocks[number] if not m.text or m in side.left] for number in numbers]


def _take(things: list[list[Mark]], source: Side, target: Side, whole: bool) -> Iterator[Move]:
    """The surest and shortest moves are taken first."""
    if not things or not target.left:
        return
    pool = VectorDrawing(list(target.left))
    offers = []
    for thing in cancellable(things):
        for distance, by in _places(thing, source, pool, target.picture):
            if not whole and _is_reshaped(thing, by):
                continue
            twins = target.picture.twins(placed(thing, by))
            found = [mark for mark, twin in zip(thing, twins, strict=True) if twin]
            lost = sum(not twin and not mark.unseen for mark, twin in zip(thing, twins, strict=True))
            share = len(found) / max(len(found) + lost, 1)
            if share == 1 or (not whole and len(found) >= 3 and share >= 0.6):
                offers.append(((-share, -len(found), distance), Move(found, [m for t in twins for m in t], by)))
    for _, move in sorted(offers, key=lambda offer: offer[0]):
        gone, come = [m for m in move.old if m in source.left], [m for m in move.new if m in target.left]
        if gone and come and 3 * min(len(gone), len(come)) >= len(move.old) and _is_most_of(come, target):
            source.explain(gone)
            target.explain(come)
            yield Move(move.old, come, move.by)


def _is_reshaped(thing: list[Mark], by: Similarity) -> bool:
    """A stroke or two, turned over on the spot, is another symbol: a front contact made a back contact."""
    if len(thing) > 2 or abs(by.factor - 1) < 1 or any(mark.text for mark in thing):
        return False
    return abs(by(thing[0].centre) - thing[0].centre) <= span(thing)


def _is_most_of(marks: list[Mark], side: Side) -> bool:
    """A stroke that happens to be like one in a new symbol has not moved into it."""
    strokes = [mark for mark in marks if not mark.text]
    numbers = {mark.block for mark in strokes if mark.block is not None}
    return 2 * len(strokes) >= sum(m in side.left and not m.text for n in numbers for m in side.picture.blocks[n])


def _places(
    thing: list[Mark], source: Side, pool: VectorDrawing, picture: VectorDrawing
) -> list[tuple[float, Similarity]]:
    """Where the thing might have gone, judged by its text or its longest strokes. A turn counts as distance."""
    left = sorted((mark for mark in thing if mark in source.left), key=lambda m: (not m.text, -m.size))
    reach = picture.span * REACH + span(thing)
    leads = left[:1] if len(left) < 4 else [left[0], left[len(left) // 3], left[2 * len(left) // 3]]
    places = []
    for lead in leads:
        slack = 0.02 * lead.size if lead.text else 2 * picture.tolerance
        like = np.flatnonzero((pool.keys == key_of(lead)) & (np.abs(pool.sizes - lead.size) <= slack))
        distances = np.abs(pool.centres[like] - lead.centre)
        for index in np.argsort(distances, kind="stable")[:MOST_PLACES]:
            other, distance = pool.marks[like[index]], float(distances[index])
            for turn in _turns(lead, other, picture.tolerance) if lead.text or distance <= reach else ():
                by = Similarity(turn, other.centre - turn * lead.centre)
                places.append((distance + abs(turn - 1) * picture.detail, by))
    return sorted(places, key=lambda place: place[0])[:MOST_PLACES]


def _turns(a: Mark, b: Mark, tolerance: float) -> list[complex]:
    if a.text:
        return [b.direction / a.direction]
    chord, other = a.points[-1] - a.points[0], b.points[-1] - b.points[0]
    if min(abs(chord), abs(other)) <= tolerance:
        return [1]
    if min(abs(chord - other), abs(chord + other)) <= 2 * tolerance:
        return [1, -1]
    turn = other / chord / abs(other / chord)
    return [turn, -turn]


def _joined(moves: list[Move], picture: VectorDrawing) -> list[Move]:
    """Neighbours that moved together are one move."""
    owners = [number for number, move in enumerate(moves) for _ in move.new]
    marks = [mark for move in moves for mark in move.new]
    links = [
        (owners[i], owners[j])
        for i, j in close_pairs(marks, 2 * picture.detail)
        if all(
            abs(moves[owners[i]].by(place) - moves[owners[j]].by(place)) <= 3 * picture.tolerance
            for place in (moves[owners[i]].old[0].centre, moves[owners[j]].old[0].centre)
        )
    ]
    return [
        Move([m for i in group for m in moves[i].old], [m for i in group for m in moves[i].new], moves[group[0]].by)
        for group in connected(len(moves), links)
    ]
