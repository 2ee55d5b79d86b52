"""Faults in the layout itself, which would undermine the other rules."""

from collections.abc import Iterator

from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.railway.design import POINTS_REACH, Design
from designer.rules.checking.finding import Finding
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import about, not_checked


@rule("track-connection")
def track_connection(design: Design) -> Iterator[Finding]:
    """Tracks meet exactly or stay apart. A near miss is not taken for a connection."""
    if not design.index.tracks:
        yield not_checked("The project has no track, so nothing was checked.")
    for miss, message in zip(design.network.near_misses, design.near_misses, strict=True):
        subject = f"{miss.position.track} and {miss.other_track}"
        yield Finding(
            "warning", message, place=miss.position, measured=miss.gap and round(miss.gap, 3), subject=subject
        )


@rule("points-name", each=every("points"))
def points_name(design: Design, item: Item) -> Iterator[Finding]:
    """Each points item names one turnout of its own."""
    turnout = design.turnout_of.get(item.id)
    if turnout is None:
        message = f"{item.id} has no turnout within {metres(POINTS_REACH)}."
        yield about("error", message, item, cure="Move it to a toe, or connect the tracks.")
    elif (first := design.points_of[turnout]) != item:
        yield about(
            "error", f"{item.id} and {first.id} name the same turnout.", item, first, cure="Move one to its own toe."
        )
