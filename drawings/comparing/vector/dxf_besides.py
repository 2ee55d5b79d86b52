"""Another colour or weight, besides, for what was moved or reworded."""

from dataclasses import replace

import numpy as np

from designer.correlation.changes import Change
from drawings.comparing.vector.drawing import VectorDrawing, key_of
from drawings.comparing.vector.dxf_styles import OF_A_LAYER
from drawings.comparing.vector.dxf_traits import Difference, Fit, differences
from drawings.comparing.vector.marks import Mark


def with_restyling(changes: list[Change], olds: list[Mark], news: list[Mark], fit: Fit) -> list[Change]:
    """`olds` and `news` are what the other sheet lacks. A difference is told if it holds whichever a mark came from."""
    if not olds or not news:
        return changes
    before, boxes = VectorDrawing(olds), np.array([mark.outline.bounds for mark in news])

    def besides(change: Change) -> Change:
        low, high = np.array(change.box[:2]) - fit.tolerance, np.array(change.box[2:]) + fit.tolerance
        found: dict[Difference, None] = {}
        for index in np.flatnonzero(((boxes[:, :2] >= low) & (boxes[:, 2:] <= high)).all(1)).tolist():
            new = news[index]
            if change.kind == "moved":
                like = (before.keys == key_of(new)) & (abs(before.sizes - new.size) <= 2 * fit.tolerance)
            elif new.text and new.text == change.new:
                like = (before.keys == key_of(replace(new, text=change.old))) & (
                    abs(before.centres - new.centre) <= new.width
                )
            else:
                continue
            pens = {id(olds[i].pen): olds[i] for i in np.flatnonzero(like).tolist()}
            if len(ways := {_restyling(old, new, fit) for old in pens.values()}) == 1:
                found |= dict.fromkeys(ways.pop())
        label = "; ".join([change.label, *map(str, found)])
        return replace(change, label=label, filed_as=change.filed_as or change.label) if found else change

    return [besides(change) if change.kind in ("moved", "changed") else change for change in changes]


def _restyling(old: Mark, new: Mark, fit: Fit) -> tuple[Difference, ...]:
    look = [Difference("", old.pen.look, new.pen.look)] * (old.pen.look != new.pen.look)
    return *look, *(each for each in differences(old, new, fit, fit) if each.name in OF_A_LAYER)
