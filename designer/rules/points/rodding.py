"""Mechanical frames: how they are released, and how far their rodding may run."""

from collections.abc import Iterator

import resources
from designer.model.catalogue import FIELDS
from designer.model.columns import Release
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.track import Position
from designer.model.turnout_sizes import catalogue_name
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.point_sets import PointSet, point_sets, set_name
from designer.railway.sites import operation, sites
from designer.rules.checking.finding import Finding, Severity
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every_point_set
from designer.rules.checking.verdicts import SIGN_REACH, about, beside, figure, not_checked, spacing, stated, verdict

_EMERGENCY_RELEASES: tuple[Release, ...] = (
    "annett-key",
    "fortress-key",
    "duplex-lock",
    "emergency-lock",
    "pilotmans-lock",
    "releasing-switch",
)
_TRAIN_ORDER_RELEASES: tuple[Release, ...] = ("operators-key", "master-key", "releasing-switch", "duplex-lock")
_TABLES = {"turnout": "Table 1", "with_catch_points": "Table 2", "crossover": "Table 3"}


@rule("frame-release", each=every_point_set)
def frame_release(design: Design, points: PointSet) -> Iterator[Finding]:
    """Points worked from a ground frame have one, released in a way that suits its place. A switch stand has its
    lock."""
    sets = point_sets(design)
    end = points.ends[0]
    site, frames = sites(design).of(end), sets.frames(points)
    if operation(end) == "switch-stand" and site.location.row.state == "SA":
        bad = f"{end.id} is a switch stand in South Australia."
        severity: Severity = "error" if end.padlock else "not-checked"
        yield verdict(
            end.padlock in ("OSL", "HLM"),
            f"{end.id} has its point lock.",
            bad,
            end,
            severity=severity,
            clause="ESS-06-02 §12.1",
            cure="Give its padlock as OSL or HLM.",
        )
    if operation(end) == "ground-frame" and not frames:
        yield about("error", f"{end.id} is worked from a ground frame, but none is near it or names it.", end)
    for frame in frames:
        release = frame.release
        allowed = (
            _EMERGENCY_RELEASES
            if end.emergency
            else _TRAIN_ORDER_RELEASES
            if site.train_order
            else FIELDS["release"].choices
        )
        if frame.frame_type in ("electric", "elevated"):
            continue
        if not release:
            yield not_checked(f"{frame.id} does not say what releases it.", frame)
            continue
        bad = f"{frame.id} is released by {release}; here it must be one of {', '.join(allowed)}."
        clause = "ESS-06-02 §11.3.1" if end.emergency else "ESD-08-01 §2.16" if site.train_order else ""
        yield verdict(release in allowed, f"{frame.id} is released by {release}.", bad, frame, clause=clause)
        if release == "releasing-switch":
            yield beside(design, frame, "releasing-switch", "near_points", clause="ESS-06-02 §11.2.2")


def rodding_run(design: Design, frame: Item, points: PointSet) -> tuple[float, Position, Item | None]:
    """From a frame to the furthest thing that it works, where that is, and the trap if it works one."""
    sets, places, trap = point_sets(design), [], None
    for end in points.ends:
        turnout = design.turnout_of[end.id]
        places.append(turnout.toe)
        seen = sets.trap(turnout.branch)
        if seen and set_name(seen.item.points or end.id) == points.name:
            trap = seen.item
            places.append(trap.position)
    origin = design.index.point(frame.position)

    def run(place: Position) -> float:
        along_rails = design.network.distance(frame.position, place, 1000.0)
        return abs(design.index.point(place) - origin) if along_rails is None else along_rails

    furthest = max(places, key=run)
    return max(run(furthest), frame.rodding or 0.0), furthest, trap


@rule("rodding-distance", each=every_point_set)
def rodding_distance(design: Design, points: PointSet) -> Iterator[Finding]:
    """A mechanical frame is within the tabled distance of the furthest points or trap that it works. A blank in the
    table is not permitted."""
    sizes = [catalogue_name(end.size) or "" for end in points.ends]
    tabled = len(sizes) <= 2 and all(size in resources.table("rodding") for size in sizes)
    for frame in point_sets(design).frames(points):
        if frame.frame_type == "electric":
            continue
        if not frame.frame_type:
            yield not_checked(f"The rodding of {frame.id} needs its {Item.frame_type.title}.", frame)
        elif not tabled:
            needed = f"a size for {points.name} that the tables list, with two ends at most"
            yield not_checked(f"The rodding of {frame.id} needs {needed}.", frame)
        else:
            yield from _within_the_table(design, frame, points, sizes)


def _within_the_table(design: Design, frame: Item, points: PointSet, sizes: list[str]) -> Iterator[Finding]:
    run, furthest, trap = rodding_run(design, frame, points)
    table = "crossover" if len(sizes) == 2 else "with_catch_points" if trap else "turnout"
    rows, first = [resources.table("rodding")[size] for size in sizes], points.ends[0]
    allowed = min(row[table].get(frame.frame_type, 0) for row in rows)
    single_lever = frame.frame_type == "single-lever"
    if table == "with_catch_points" and trap and trap.type == "derailer":
        if single_lever and sizes == ["47 kg"]:
            allowed = design.limits["single_lever_with_derail"].value
        elif allowed:
            allowed += design.limits["derail_rodding_allowance"].value
    elif single_lever and sites(design).use[design.turnout_of[first.id].through.track] == "main":
        allowed = 0
    if not allowed:
        forbidden = f"{frame.id}, of type {frame.frame_type}, to work {sizes[0]} points here"
        yield about("error", f"{_TABLES[table]} does not permit {forbidden}.", frame, first)
        return
    toward = design.index.centrelines[frame.track].foot(design.index.point(furthest))[0] - frame.distance
    yield spacing(
        design,
        frame,
        run,
        Limit(allowed, ""),
        datum=furthest,
        datum_id=first.id,
        relation=f"from the furthest part of {points.name} ({_TABLES[table]})",
        away=-1 if toward > 0 else 1,
        at_most=True,
    )
    if table == "crossover" and frame.frame_type == "ground-frame" and any(row.get("claw_lock") for row in rows):
        yield from (stated(end, Item.claw_lock, "a claw lock, worked by a lever of its own") for end in points.ends)


@rule("emergency-crossover", each=every_point_set)
def emergency_crossover(design: Design, points: PointSet) -> Iterator[Finding]:
    """An emergency crossover has a mechanical frame with its levers, key and hut, or an electric one with A lights and
    notice boards."""
    sets = point_sets(design)
    if not any(end.emergency for end in points.ends):
        return
    first, frames = points.ends[0], sets.frames(points)
    if not sets.is_crossover(points) or not frames:
        yield about("error", f"Emergency points {points.name} must be a crossover with a ground frame.", first)
    elif not frames[0].frame_type:
        yield not_checked(f"{frames[0].id} has no {Item.frame_type.title}.", frames[0])
    elif frames[0].frame_type != "electric":
        frame, release = frames[0], frames[0].release
        yield figure(frame, Item.levers, design.limits["emergency_levers"])
        bad = f"{frame.id} must be locked by an Annett or Fortress key."
        yield verdict(
            release in ("annett-key", "fortress-key"),
            f"{frame.id} takes an {release}.",
            bad,
            frame,
            subject="key",
            severity="error" if release else "not-checked",
        )
        yield beside(design, frame, "traffic-hut", "near_points")
    else:
        for end in points.ends:
            yield from _protecting_signals(design, end)


def _protecting_signals(design: Design, end: Item) -> Iterator[Finding]:
    def signal(seen: Sighting) -> bool:
        return seen.backing and seen.distance > 0.01

    clause, turnout = "ESS-06-02 §4.1", design.turnout_of[end.id]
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
