"""Labels that found no room. A sheet lists them, so that nothing on it goes unnamed and unnoticed."""

from collections.abc import Iterable

import numpy as np

from designer.geometry.curves import Points
from designer.model.catalogue import TYPES
from drawings.plans.composing.compose import Composition
from drawings.plans.composing.plan import NOTES, Annotation, Label, Plan

_ALWAYS = ("clearance", "new", "removed")


def essential(plan: Plan) -> list[Label]:
    """Those that name an item, a clearance point or a change, and one that stands for each note."""
    labels = [label for label in plan.labels if label.item or label.layer in _ALWAYS]
    return [*labels, *map(_standing_for, plan.annotations)]


def _standing_for(note: Annotation) -> Label:
    return Label(NOTES, note.lines, note.at, 1j, 0)


def places(plan: Plan, labels: Iterable[Label]) -> list[Points]:
    """For each, the points that a closer view of it should hold."""
    ends = {_standing_for(note): note.ends for note in plan.annotations}
    return [np.array([label.at, *ends.get(label, ())]) for label in labels]


def unplaced(labels: Iterable[Label], drawn: Iterable[Composition]) -> list[Label]:
    """Those of `labels` that none of the compositions shows whole."""
    shown = set()
    for composition in drawn:
        shown |= {(placed.label.lines, placed.label.at) for placed in composition.labels if placed.whole}
        shown |= {(note.annotation.lines, note.annotation.at) for note in composition.notes if note.clear}
    return [label for label in labels if (label.lines, label.at) not in shown]


def listed(plan: Plan, labels: Iterable[Label]) -> list[str]:
    """Each in words. An item's also says what it is and where, since its symbol may be hidden too."""
    facts = {marker.item: dict(marker.attributes) for marker in plan.markers if marker.item}
    return [
        ", ".join(label.lines) + (f": {TYPES[known['TYPE']].title} on {known['TRACK']}" if known else "")
        for label in labels
        for known in [facts.get(label.item)]
    ]
