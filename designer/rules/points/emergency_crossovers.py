"""Emergency crossovers, with a mechanical frame (ESS-06-02 §3) or an electric one (§4)."""

from typing import Any

from msgspec.structs import replace

import resources
from designer.model.columns import Column
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.turnout_sizes import catalogue_name
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.point_sets import PointSet, point_sets
from designer.railway.sites import POWERED, operation, sites
from designer.rules.checking.finding import Exempt, Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every_point_set
from designer.rules.checking.verdicts import (
    SIGN_REACH,
    about,
    beside,
    fact,
    figure,
    first_blank,
    not_checked,
    stated,
    verdict,
)

_MECHANICAL, _ELECTRIC = "ESS-06-02 §3.1", "ESS-06-02 §4.1"


@rule("emergency-crossover", each=every_point_set)
def emergency_crossover(design: Design, points: PointSet) -> Verdicts:
    """An emergency crossover has a mechanical frame with its levers, key and hut, or an electric one with A lights and
    notice boards. Each end is clipped and padlocked."""
    sets = point_sets(design)
    first, frames = points.ends[0], sets.frames(points)
    if not any(end.emergency for end in points.ends):
        yield _not_declared(points, frames if sets.is_crossover(points) else [])
        return
    if not sets.is_crossover(points) or not frames:
        yield about("error", f"Emergency points {points.name} must be a crossover with a ground frame.", first)
    elif not frames[0].frame_type:
        yield not_checked(f"{frames[0].id} has no {Item.frame_type.title}.", frames[0], asks=Item.frame_type)
    elif unsuited := [e for e in points.ends if (operation(e) in POWERED) != (frames[0].frame_type == "electric")]:
        statement = (
            f"{unsuited[0].id} is given {operation(unsuited[0])} working, which a frame of type "
            f"{frames[0].frame_type} does not give, so it is not known whether §3 or §4 applies."
        )
        yield about("error", statement, unsuited[0], frames[0], subject="working", asks=Item.operation)
    elif frames[0].frame_type != "electric":
        frame, release = frames[0], frames[0].release
        yield figure(frame, Item.levers, _levers_needed(design, points))
        bad = f"{frame.id} must be locked by an Annett or Fortress key."
        yield verdict(
            release in ("annett-key", "fortress-key"),
            f"{frame.id} takes an {release}.",
            bad,
            frame,
            subject="key",
            clause=_MECHANICAL,
            severity="error" if release else "not-checked",
            asks=Item.release,
        )
        yield beside(design, frame, "traffic-hut", "near_points", clause=_MECHANICAL)
        for end in points.ends:
            yield from _secured(design, end, _MECHANICAL)
    else:
        for end in points.ends:
            yield from _secured(design, end, _ELECTRIC)
            yield from _protecting_signals(design, end)


def _levers_needed(design: Design, points: PointSet) -> Limit:
    """With claw locks each end has a lever of its own (§13.1, Table 3)."""
    usual = design.limits["emergency_levers"]
    rows = (resources.table("rodding").get(catalogue_name(end.size) or "", {}) for end in points.ends)
    return replace(usual, value=usual.value + 1) if any(row.get("claw_lock") for row in rows) else usual


def _not_declared(points: PointSet, frames: list[Item]) -> Finding | Exempt:
    """A blank does not say no, where the frame is of a kind that emergency crossovers have."""
    telling = (f for f in frames if f.frame_type == "electric" or f.release in ("emergency-lock", "pilotmans-lock"))
    if (frame := next(telling, None)) and all(end.emergency is None for end in points.ends):
        reason = f"{frame.id} is like the frame of an emergency crossover, and {points.name} does not say if it is one."
        return not_checked(reason, points.ends[0], frame, asks=Item.emergency)
    return Exempt("They are not an emergency crossover.")


def _secured(design: Design, end: Item, clause: str) -> Verdicts:
    row = sites(design).of(end).location.row
    padlocks = ("XL",) if row.state in ("NSW", "QLD") else ("S",) if row.state else ("XL", "S")
    needs: list[tuple[Column[Any], bool, str]] = [
        (Item.clips, bool(end.clips), "a clip on its closed switch"),
        (Item.padlock, end.padlock in padlocks, f"an {' or '.join(padlocks)} padlock"),
    ]
    if clause == _MECHANICAL:
        needs.append((Item.both_ways_lock, bool(end.both_ways_lock), "a lock for both ways"))
    for column, is_met, wanted in needs:
        if blank := first_blank((end, column)):
            reason = f"{end.id} must have {wanted}, and its {column.title} is blank."
            yield not_checked(reason, end, subject=column.key, clause=clause, asks=blank)
        elif column is Item.padlock and is_met and not row.state:
            reason = f"The padlock of {end.id} depends on the location's state."
            yield not_checked(reason, end, subject=column.key, clause=clause, asks=fact(row, Item.state))
        else:
            good, bad = f"{end.id} has {wanted}.", f"{end.id} must have {wanted}."
            yield verdict(is_met, good, bad, end, subject=column.key, clause=clause, asks=column)


def _protecting_signals(design: Design, end: Item) -> Verdicts:
    def signal(seen: Sighting) -> bool:
        return seen.backing and seen.distance > 0.01

    clause, turnout = _ELECTRIC, design.turnout_of[end.id]
    leading = [
        seen.item
        for back in design.network.exits[turnout.through][:1]
        for seen in design.first(back, SIGN_REACH, "signal", where=signal)
    ]
    if not leading:
        yield not_checked(f"No signal is drawn that reads over {end.id} in the facing direction.", end, clause=clause)
    for first in leading:
        yield stated(first, Item.a_light, "an A light", clause=clause)
        rear = (
            [seen.item for seen in design.first(first.course.turned(), SIGN_REACH, "signal", where=signal)]
            if first.course
            else []
        )
        if not rear:
            yield not_checked(f"The signal in rear of {first.id} is not drawn.", first, subject="rear", clause=clause)
        for each in (first, *rear):
            yield beside(design, each, "notice-board", "adjacent", facing=True, clause=clause)
