"""What the pictures of two pages show that their paths and text did not: in images, in shadings, or anywhere."""

from collections.abc import Iterator, Sequence

import numpy as np

from designer.correlation.changes import Change
from drawings.comparing.pdf.content import Array, Picture, box_of, grown, overlapping
from drawings.comparing.pdf.places import around, grouped, merged
from drawings.comparing.pdf.sifting import Sifted
from drawings.comparing.pdf.sight import FAINT, Sight
from drawings.comparing.pdf.wording import change_in, is_unreadable

_TOGETHER = 30.0
"""Millimetres. Suspects in one such square get one close look."""


def unlike_pictures(ours: Sequence[Picture], theirs: Sequence[Picture], reach: float) -> list[Picture]:
    """Those of ours that the other page does not have, with the same data in the same place."""
    places: dict[bytes, list[tuple[complex, ...]]] = {}
    for picture in theirs:
        places.setdefault(picture.digest, []).append(picture.corners)
    held = {digest: np.array(corners) for digest, corners in places.items() if digest}
    return [p for p in ours if p.digest not in held or np.abs(held[p.digest] - p.corners).max(axis=1).min() > reach]


def _boxes(pictures: Sequence[Picture]) -> Array:
    return np.reshape([box_of(picture.corners) for picture in pictures], (-1, 4))


def second_opinion(sifted: Sifted, sight: Sight, explained: Array) -> Iterator[Change]:
    """`explained` are the boxes of what has been listed already."""
    old, new = sifted.old.page, sifted.new.page
    gone, come = (unlike_pictures(a.pictures, b.pictures, sifted.tolerance) for a, b in ((old, new), (new, old)))
    pictures, frames = [*gone, *come], _boxes([*gone, *come])
    unreadable = new.word_boxes[np.array([not w.unseen and is_unreadable(w.text) for w in new.words], bool)]
    suspects = np.vstack([sight.suspects(explained), frames, unreadable[:0] if sight.exactly else unreadable])
    heights, dots = np.array([word.height for word in new.words]), np.array([picture.pixel for picture in pictures])
    spots = []
    squares = np.floor((suspects[:, :2] + suspects[:, 2:]) / 2 / _TOGETHER) @ (1, 1e6)
    for rows in grouped(squares.astype(int)).values():
        box, pixel = around(suspects[rows]), max(sifted.tolerance, 0.04)
        if sight.exactly:
            finest = np.r_[
                heights[overlapping(new.word_boxes, box)] / 24, dots[overlapping(frames, box) & (dots > 0)] / 2
            ]
            pixel = max(finest.min(initial=pixel), 0.01)
        lines = not overlapping(np.vstack([frames, unreadable]), box).any()
        spots += [spot for spot in sight.spots(box, pixel, lines=lines) if not overlapping(explained, spot).any()]
    found = np.reshape(spots, (-1, 4))
    listed = np.zeros(len(found), bool)
    for rows in merged(frames, sifted.bounds, 0.0):
        box = around(frames[rows])
        olds, news = (
            [pictures[row] for row in rows if row < len(gone)],
            [pictures[row] for row in rows if row >= len(gone)],
        )
        kind, inside = pictures[rows[0]].kind, overlapping(found, box)
        listed |= inside
        if inside.any() and not (olds and news):
            yield change_in(box, "added" if news else "removed", f"{kind} {'added' if news else 'removed'}")
        elif inside.any() and olds[0].digest and [p.digest for p in olds] == [p.digest for p in news]:
            yield change_in(box, "moved", f"{kind} moved, turned or resized")
        elif inside.any():
            for group in merged(found[inside], sifted.bounds, 5.0):
                yield change_in(around(found[inside][group]), "changed", f"{kind} changed")
        elif sight.exactly and any(not overlapping(explained, spot).any() for spot in sight.spots(box, 0.04, FAINT)):
            yield change_in(box, "changed", f"{kind} differs faintly", doubtful=True)
    for rows in merged(found := found[~listed], sifted.bounds, 3.0):
        box = grown(around(found[rows]), 0.2)
        if overlapping(unreadable, box).any():
            yield change_in(box, "changed", "lettering changed, in a font that does not say what it reads")
        else:
            yield change_in(box, "changed", "ink differs, though the paths and text agree", doubtful=True)
