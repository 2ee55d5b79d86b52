"""Mechanical frames: how they are released, and how far their rodding may run."""

import resources
from designer.model.catalogue import FIELDS
from designer.model.columns import Release
from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.model.track import Position
from designer.model.turnout_sizes import catalogue_name
from designer.railway.assumptions import listed
from designer.railway.design import Design
from designer.railway.lines import carrying_on, in_running_line, use_at
from designer.railway.point_sets import LOOSE_KEYS, PointSet, point_sets, worked
from designer.railway.protection import traps_of_set
from designer.railway.sites import POWERED, Site, operation, sites
from designer.rules.checking.finding import Exempt, Fact, Finding, Severity, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_point_set
from designer.rules.checking.verdicts import about, beside, fact, graded, not_checked, spacing, stated, too_few, verdict

_EMERGENCY_RELEASES: tuple[Release, ...] = (
    "annett-key",
    "fortress-key",
    "duplex-lock",
    "emergency-lock",
    "pilotmans-lock",
    "releasing-switch",
)
_TRAIN_ORDER_RELEASES: tuple[Release, ...] = ("operators-key", "master-key", "releasing-switch", "duplex-lock")
_POINT_LOCKS = ("OSL", "HLM")
_TABLES = {"turnout": "Table 1", "with_catch_points": "Table 2", "crossover": "Table 3"}


@rule("frame-release", each=every_point_set)
def frame_release(design: Design, points: PointSet) -> Verdicts:
    """Points worked from a ground frame have one, released in a way that suits its place. A switch stand has its
    lock."""
    frames = point_sets(design).frames(points)
    for end in points.ends:
        yield from _worked_as_said(design, end, frames)
    if len(points.ends) > 1 and (len(frames) > 1 or len({operation(end) for end in points.ends}) > 1):
        how = f"from frames {listed(frame.id for frame in frames)}" if len(frames) > 1 else "in different ways"
        statement = f"The ends of {points.name} are worked {how}, so they may not move together as one set does."
        yield about("warning", statement, *points.ends, cure="Number them apart.", subject="together")
    site, emergency = sites(design).of(points.ends[0]), any(end.emergency for end in points.ends)
    for frame in frames:
        yield from _released(design, frame, site, emergency)


def _worked_as_said(design: Design, end: Item, frames: list[Item]) -> Verdicts:
    site = sites(design).of(end)
    if operation(end) == "switch-stand" and site.location.row.state == "SA":
        bad = f"{end.id} is a switch stand in South Australia."
        severity: Severity = "error" if end.padlock else "not-checked"
        yield verdict(
            end.padlock in _POINT_LOCKS,
            f"{end.id} has its point lock.",
            bad,
            end,
            severity=severity,
            clause="ESS-06-02 §12.1",
            cure="Give its padlock as OSL or HLM.",
            asks=Item.padlock,
        )
    elif (
        operation(end) == "switch-stand"
        and not site.location.row.state
        and (in_running_line(design, design.turnout_of[end.id]) or end.padlock not in _POINT_LOCKS)
    ):
        yield not_checked(
            f"The lock of {end.id} depends on the location's state.",
            end,
            clause="ESS-06-02 §12.1",
            asks=fact(site.location.row, Item.state),
        )
    elif operation(end) == "switch-stand" and not end.padlock and in_running_line(design, design.turnout_of[end.id]):
        reason = f"{end.id} is a switch stand in a running line, and gives no {Item.padlock.title}."
        yield not_checked(reason, end, clause="ESD-08-01 §2.16", asks=Item.padlock)
    elif operation(end) == "ground-frame" and not frames:
        yield about("error", f"{end.id} is worked from a ground frame, but none is near it or names it.", end)
    elif operation(end) == "mechanical" and not frames:
        reason = f"{end.id} is worked mechanically, but no frame is near it or names it, so its rodding is not checked."
        yield not_checked(reason, end, cure=f"Add its frame, and fill in {Item.points.title} there.")
    else:
        yield Exempt("They lack no frame or switch stand lock.")


def _released(design: Design, frame: Item, site: Site, emergency: bool) -> Verdicts:
    release = frame.release
    if frame.frame_type in ("electric", "elevated") and not release and not site.train_order:
        yield Exempt(f"{frame.id} is {frame.frame_type}, and takes no release.")
        return
    if not release:
        yield not_checked(f"{frame.id} does not say what releases it.", frame, asks=Item.release)
        return
    allowed: tuple[str, ...] = FIELDS["release"].choices
    clause = ""
    if emergency:
        allowed, clause = _EMERGENCY_RELEASES, "ESS-06-02 §11.3.1"
    elif site.train_order:
        allowed, clause = _TRAIN_ORDER_RELEASES, "ESD-08-01 §2.16"
    elif site.location.kind == "signalled" and release in (*LOOSE_KEYS, "emergency-lock", "pilotmans-lock"):
        statement = (
            f"{frame.id} is inside an interlocking, but is released by {release}, which no signal is locked with."
        )
        cure = "Use a releasing switch, or a key from the main frame."
        yield about("warning", statement, frame, cure=cure, clause="ESS-06-02 §11.2", asks=Item.release)
        return
    bad = f"{frame.id} is released by {release}; here it must be one of {', '.join(allowed)}."
    yield verdict(
        release in allowed, f"{frame.id} is released by {release}.", bad, frame, clause=clause, asks=Item.release
    )
    if release == "releasing-switch":
        yield beside(design, frame, "releasing-switch", "near_points", clause="ESS-06-02 §11.2.2")
        yield from _shares_no_switch(design, frame)


def _shares_no_switch(design: Design, frame: Item) -> Verdicts:
    """A releasing switch holds one key, which is that of one frame."""
    near = design.around(frame.position, 2 * design.limits["near_points"].value, "ground-frame")
    rivals = (seen.item for seen in near if seen.item.release == "releasing-switch")
    if sharing := too_few(design, frame, rivals, "releasing-switch", "near_points"):
        statement = f"{frame.id} shares its releasing switch with {listed(sharing)}."
        yield about(
            "warning", statement, frame, cure="Give each its own.", clause="ESS-06-02 §11.2.2", subject="shared"
        )


@rule("frame-release", each=every("ground-frame"))
def frame_works_points(design: Design, frame: Item) -> Verdicts:
    if points := worked(design).get(frame.id):
        yield about("pass", f"{frame.id} works {points}.", frame, subject="works")
    elif frame.points:
        yield Exempt("The points that it names do not exist, which item-facts reports.")
    else:
        statement = f"{frame.id} works no points: it names none, and none that take a frame are near it."
        yield about(
            "error", statement, frame, cure=f"Fill in its {Item.points.title}.", subject="works", asks=Item.points
        )


def rodding_run(design: Design, frame: Item, points: PointSet) -> tuple[float, Position, list[Item]]:
    """From a frame to the furthest thing that it works, where that is, and the traps that it works."""
    traps = traps_of_set(design, points)
    places = [*(design.turnout_of[end.id].toe for end in points.ends), *(trap.position for trap in traps)]
    origin = design.index.point(frame.position)

    def run(place: Position) -> float:
        along_rails = design.network.distance(frame.position, place, 1000.0)
        return abs(design.index.point(place) - origin) if along_rails is None else along_rails

    furthest = max(places, key=run)
    return max(run(furthest), frame.rodding or 0.0), furthest, traps


@rule("rodding-distance", each=every_point_set)
def rodding_distance(design: Design, points: PointSet) -> Verdicts:
    """A mechanical frame is within the tabled distance of the furthest points or trap that it works. A blank in the
    table is not permitted."""
    sizes = [catalogue_name(end.size) or "" for end in points.ends]
    tabled = len(sizes) <= 2 and all(size in resources.table("rodding") for size in sizes)
    if not (frames := point_sets(design).frames(points)):
        yield Exempt("No frame works them.")
    for frame in frames:
        by_hand = frame.rodding or any(operation(end) not in POWERED for end in points.ends)
        if frame.frame_type == "electric" and by_hand:
            needed = f"its type settled: it is given as electric, but {points.name} is rodded or has no machine"
            yield _unjudged(design, frame, points, needed, fact(frame, Item.frame_type))
        elif frame.frame_type == "electric":
            yield Exempt(f"{frame.id} is electric, and has no rodding.")
        elif not frame.frame_type:
            yield _unjudged(design, frame, points, f"its {Item.frame_type.title}", fact(frame, Item.frame_type))
        elif not tabled:
            needed = f"a size for {points.name} that the tables list, with two ends at most"
            unlisted = (
                end for end, size in zip(points.ends, sizes, strict=True) if size not in resources.table("rodding")
            )
            yield _unjudged(design, frame, points, needed, next((fact(end, Item.size) for end in unlisted), None))
        else:
            yield from _within_the_table(design, frame, points, sizes)


def _unjudged(design: Design, frame: Item, points: PointSet, needed: str, asks: Fact | None) -> Finding:
    return graded(
        not_checked(f"The rodding of {frame.id} needs {needed}.", frame, asks=asks),
        -rodding_run(design, frame, points)[0],
    )


def _within_the_table(design: Design, frame: Item, points: PointSet, sizes: list[str]) -> Verdicts:
    run, furthest, traps = rodding_run(design, frame, points)
    table = "crossover" if len(sizes) == 2 else "with_catch_points" if traps else "turnout"
    rows, first = [resources.table("rodding")[size] for size in sizes], points.ends[0]
    single_lever = frame.frame_type == "single-lever" or frame.levers == 1
    frame_type = "single-lever" if single_lever else frame.frame_type
    allowed = min(row[table].get(frame_type, 0) for row in rows)
    if table == "with_catch_points" and all(trap.type == "derailer" for trap in traps):
        if single_lever and sizes == ["47 kg"]:
            allowed = design.limits["single_lever_with_derail"].value
        elif allowed:
            allowed += design.limits["derail_rodding_allowance"].value
    elif single_lever and use_at(design, carrying_on(design, design.turnout_of[first.id])) == "main":
        allowed = 0
    if not allowed:
        size = min(sizes, key=lambda each: resources.table("rodding")[each][table].get(frame_type, 0))
        forbidden = f"{frame.id}, of type {frame_type}, to work {size} points here"
        yield graded(
            about("error", f"{_TABLES[table]} does not permit {forbidden}.", frame, first, asks=Item.frame_type), -run
        )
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
