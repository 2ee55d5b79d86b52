"""Catch points, derailers and baulks, and the runaways that they are for."""

import math
from collections.abc import Iterator
from functools import partial

from msgspec.structs import replace

from designer.geometry.nearby import Nearby
from designer.geometry.network import Turnout
from designer.model.columns import Padlock, State
from designer.model.equipment import Item
from designer.model.numbers import metres, plain
from designer.railway.design import Design
from designer.railway.point_sets import TRAP_REACH, TRAPS, point_sets
from designer.railway.reads import derived
from designer.railway.runaway import METHOD, runaway
from designer.railway.sites import RUNNING, sites
from designer.rules.checking.finding import Finding
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import about, no_direction, not_checked, spacing, stated, verdict
from designer.rules.points.mechanical_points import has_mechanical_indicator

_CONVERGING = 0.002
_BESIDE = 20.0
_DERAILER_LOCKS: dict[State, tuple[Padlock, ...]] = {"VIC": ("5PSW",), "NSW": ("SL", "XL")}


@derived
def _sidings(design: Design) -> set[str]:
    return {track for track, use in sites(design).use.items() if use == "siding"}


def siding_connections(design: Design) -> list[Turnout]:
    """Turnouts at which a siding meets a running line or a loop."""
    use = sites(design).use
    return [
        t
        for t in design.network.turnouts
        if use[t.branch.track] == "siding" and use[t.through.track] in (*RUNNING, "loop")
    ]


def _every_siding_connection(design: Design) -> dict[Turnout, Turnout]:
    return {turnout: turnout for turnout in siding_connections(design)}


@rule("runaway", each=_every_siding_connection)
def runaway_wagon(design: Design, turnout: Turnout) -> Iterator[Finding]:
    """A wagon that runs away in a siding is derailed, or stops, before it fouls a running line."""
    name, siding = design.turnout_ids[turnout], turnout.branch.track
    point, trap = design.clearance_on(turnout, turnout.branch), point_sets(design).trap(turnout.branch)
    result = runaway(design, point[0].course, _sidings(design)) if point else None
    found = partial(Finding, items=(name,), place=point[0].course.position if point else turnout.toe, unit="km/h")
    guard = f"{trap.item.id} stands in its way" if trap else "nothing derails it"
    if result is None:
        reason = "has no clearance point" if point is None else "has no levels over its whole length"
        yield found("not-checked", f"{siding} {reason}, so a runaway toward {name} cannot be calculated; {guard}.")
        if trap is None:
            statement = f"{siding} meets {turnout.through.track} at {name} with no catch points."
            yield found("warning", statement, cure="Consider them.", subject="provision", clause="ESS-06-02 §2.2")
    elif result.speed == 0:
        statement = f"No wagon in {siding} rolls as far as {name}. {METHOD}"
        yield found("pass", statement, measured=0.0, required=0.0, at_most=True)
    else:
        statement = (
            f"A wagon in {siding} would run {result.run:.0f} m and reach the clearance point of {name} at "
            f"{result.speed:.1f} km/h; {guard}. {METHOD}"
        )
        if trap:
            yield found("pass", statement, measured=result.speed)
        else:
            yield found("error", statement, measured=result.speed, required=0.0, at_most=True)


@rule("trap-position", each=every(*TRAPS))
def trap_position(design: Design, trap: Item) -> Iterator[Finding]:
    """Catch points and derailers stand off the running line, face a vehicle heading for it, and come before the tracks
    converge."""
    if trap.course is None:
        yield no_direction(trap)
        return
    ahead = map(design.network.trailed_by, design.network.line(trap.course, TRAP_REACH))
    turnout = next(filter(None, ahead), None)
    yield from _off_the_running_line(design, trap, turnout)
    if turnout is None:
        statement = f"{trap.id} has no trailing points within {metres(TRAP_REACH)} ahead."
        yield about("warning", statement, trap, cure="Check its direction.")
        return
    other_leg = turnout.through if turnout.branch.track == trap.track else turnout.branch
    other, pose = design.index.centrelines[other_leg.track], design.index.pose(trap.course)
    abreast = other.pose(other.foot(pose.point)[0])
    skew = abs(math.remainder(abreast.heading - pose.heading, math.pi))
    yield verdict(
        skew <= _CONVERGING,
        f"{trap.id} stands where the tracks are parallel.",
        f"{trap.id} stands where the tracks already converge.",
        trap,
        cure="Set it back to where they are parallel, if they ever are.",
        severity="warning",
    )


def _off_the_running_line(design: Design, trap: Item, turnout: Turnout | None) -> Iterator[Finding]:
    """`turnout` is the one that it protects."""
    use, clause = sites(design).use[trap.track], "ESS-06-02 " + ("§2.2.1" if trap.type == "catch-points" else "§2.3.1")
    if not use:
        reason = f"{trap.id} may be on a running line: give {trap.track} a line item with its use."
        yield not_checked(reason, trap, subject="line", clause=clause)
    if use not in RUNNING:
        return
    # ESD-08-01 asks for a trap on a running line at indicated junction points, and ESS-06-02 forbids one.
    asked_for = turnout is not None and has_mechanical_indicator(design, turnout)
    points = design.points_of.get(turnout) if turnout else None
    statement, cure = f"{trap.id} is on a running line.", "Remove it."
    if asked_for and points:
        statement, cure = (
            f"{trap.id} is on a running line, as ESD-08-01 asks for {points.id}. The standards conflict here.",
            "",
        )
    yield about("warning" if asked_for else "error", statement, trap, cure=cure, subject="line", clause=clause)


@derived
def _hazards(design: Design) -> Nearby[Item]:
    return Nearby((design.index.point(item.position), item) for item in design.all("hazard", "level-crossing"))


@rule("trap-hazard", each=every(*TRAPS))
def trap_hazard(design: Design, trap: Item) -> Iterator[Finding]:
    """A derailed vehicle has room to stop before any structure, level crossing or other marked hazard."""
    limit = design.limits["run_off"]
    if trap.course:
        pose = design.index.pose(trap.course)
        for hazard in _hazards(design).within(pose.point, 4 * limit.value + _BESIDE):
            ahead = (design.index.point(hazard.position) - pose.point) / pose.tangent
            if 0 <= ahead.real < 4 * limit.value and abs(ahead.imag) < _BESIDE:
                words = f"before {hazard.kind.title.lower()} {hazard.id}"
                yield spacing(
                    design,
                    trap,
                    ahead.real,
                    limit,
                    datum=hazard.position,
                    datum_id=hazard.id,
                    relation=words,
                    away=-trap.course.direction,
                    severity="warning",
                )


@derived
def _guarding_main(design: Design) -> set[str]:
    running = filter(sites(design).on_running_line, design.network.turnouts)
    return {seen.item.id for turnout in running if (seen := point_sets(design).trap(turnout.branch))}


@rule("derailer-use", each=every("derailer"))
def derailer_use(design: Design, derailer: Item) -> Iterator[Finding]:
    """A derailer has a crowder, a ballast drag and detection, is approved for the runaway speed, and protects a
    main line
    only if it is already there."""
    if derailer.id in _guarding_main(design):
        bad = f"{derailer.id} protects a main line, which a new derailer must not."
        yield verdict(
            bool(derailer.existing),
            f"{derailer.id} is existing.",
            bad,
            derailer,
            subject="existing",
            clause="ESS-06-02 §2.1",
            cure="Use catch points, or mark it existing.",
        )
    yield stated(derailer, Item.crowder, "a crowder, if its maker offers one", "warning")
    yield stated(derailer, Item.ballast_drag, "a ballast drag")
    yield stated(derailer, Item.detected, "detection", "warning")
    approved = derailer.approved_speed
    result = runaway(design, derailer.course.turned(), _sidings(design) | {derailer.track}) if derailer.course else None
    if approved is None or result is None:
        yield not_checked(
            f"The speed at {derailer.id} needs its direction, its {Item.approved_speed.title} and the siding's levels.",
            derailer,
            subject="speed",
            clause="ESS-06-02 §2.3",
        )
    else:
        words = (
            f"A runaway would meet {derailer.id} at {result.speed:.1f} km/h; it must be less than "
            f"{plain(approved)} km/h. {METHOD}"
        )
        finding = verdict(result.speed < approved, words, words, derailer, subject="speed", clause="ESS-06-02 §2.3")
        yield replace(finding, measured=result.speed, required=approved, at_most=True, unit="km/h")


@rule("derailer-lock", each=every("derailer"))
def derailer_lock(design: Design, derailer: Item) -> Iterator[Finding]:
    """A derailer at a train order location takes its state's safety lock."""
    site = sites(design).of(derailer)
    state, lock = site.location.row.state, derailer.padlock
    if site.train_order and (not state or (state in _DERAILER_LOCKS and not lock)):
        yield not_checked(f"The lock of {derailer.id} needs its padlock and the location's state.", derailer)
    elif site.train_order and (allowed := _DERAILER_LOCKS.get(state)):
        bad = f"{derailer.id} has a {lock} lock; {state} uses {' or '.join(allowed)}."
        yield verdict(lock in allowed, f"{derailer.id} has a {lock} lock.", bad, derailer)


@rule("baulk-clearance", each=every("baulk"))
def baulk_clearance(design: Design, baulk: Item) -> Iterator[Finding]:
    """A baulk is a wagon length, in any direction, from a running line and from any marked hazard."""
    length = design.limits["wagon_length"].value
    point = design.index.point(baulk.position)
    gaps = [
        (foot.gap, foot.position.track)
        for foot in design.index.near(point, 4 * length)
        if sites(design).use[foot.position.track] in RUNNING
    ]
    gaps += [
        (abs(design.index.point(item.position) - point), item.id) for item in design.all("hazard", "level-crossing")
    ]
    if not gaps:
        yield about("pass", f"{baulk.id} is far from any running line.", baulk)
        return
    gap, name = round(min(gaps)[0], 3), min(gaps)[1]
    words = f"{baulk.id} is {metres(gap)} from {name}; a wagon length is {metres(length)}."
    finding = verdict(gap >= length, words, words, baulk, cure="Move it, or use a buffer stop.", severity="warning")
    yield replace(finding, measured=gap, required=length)
