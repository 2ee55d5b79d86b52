"""Labels that found no room. A sheet lists them, so that nothing on it goes unnamed and unnoticed."""

from collections.abc import Iterable

from designer.model.catalogue import TYPES
from drawings.plans.composing.compose import Composition
from drawings.plans.composing.plan import Label, Plan

_ALWAYS = ("clearance", "new", "removed")


def essential(plan: Plan) -> list[Label]:
    """Those that name an item, a clearance point or a change."""
    return [label for label in plan.labels if label.item or label.layer in _ALWAYS]


def unplaced(labels: Iterable[Label], drawn: Iterable[Composition]) -> list[Label]:
    """Those of `labels` that none of the compositions shows whole."""
    shown = {(p.label.lines, p.label.at) for composition in drawn for p in composition.labels if p.whole}
    return [label for label in labels if (label.lines, label.at) not in shown]


def listed(plan: Plan, labels: Iterable[Label]) -> list[str]:
    """Each in words. An item's also says what it is and where, since its symbol may be hidden too."""
    facts = {marker.item: dict(marker.attributes) for marker in plan.markers if marker.item}
    return [
        ", ".join(label.lines) + (f": {TYPES[known['TYPE']].title} on {known['TRACK']}" if known else "")
        for label in labels
        for known in [facts.get(label.item)]
    ]
