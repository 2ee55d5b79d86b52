"""Wagons that run away in a siding."""

from functools import partial

import numpy as np

from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.railway.assumptions import listed
from designer.railway.design import Design
from designer.railway.levels import levels_on_its_line
from designer.railway.lines import line_at
from designer.railway.point_sets import TRAP_REACH
from designer.railway.protection import Connection, Guard, protection
from designer.railway.runaway import METHOD, Runaway, runaway
from designer.rules.checking.finding import Exempt, Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_connection
from designer.rules.checking.verdicts import about, graded, not_checked

_SAME_LEVEL = 0.1


@rule("runaway", each=every_connection)
def runaway_wagon(design: Design, connection: Connection) -> Verdicts:
    """A wagon that runs away on any road of a siding is derailed, or stops, before it fouls a line that trains use."""
    inward, turnout, siding = connection.inward, connection.turnout, line_at(design, connection.inward).name
    name = design.turnout_ids[turnout] if turnout else connection.onto
    point = design.clearance_on(turnout, inward) if turnout else None
    mouth, goal = (f"the clearance point of {name}", point[1]) if point else (name, 0.0)
    place = point[0].course.position if point else inward.position
    items, subject = ((name,), "") if turnout else ((), f"{siding} onto {name}")
    found = partial(Finding, items=items, place=place, unit="km/h", subject=subject)

    def reaching(result: Runaway) -> str:
        return f"A wagon in {result.road} would run {result.run:.0f} m and reach {mouth} at {result.speed:.1f} km/h"

    guarded = protection(design, inward, turnout)
    unguarded = runaway(design, guarded.exposed, goal)
    if_no_guards = runaway(design, protection(design, inward, turnout, past_traps=True).exposed, goal)
    guards = " and ".join(dict.fromkeys(guard.item.id for guard in guarded.guards))
    in_its_way = "nothing derails it" if guarded.exposed else f"{guards} stands in its way"
    if unguarded.speed:
        statement = f"{reaching(unguarded)}; nothing derails it. {METHOD}"
        yield found(
            "error",
            statement,
            measured=unguarded.speed,
            required=0.0,
            at_most=True,
            figures=(-len(unguarded.unlevelled),),
        )
    elif if_no_guards.unlevelled or (turnout and not point):
        roads, several = listed(if_no_guards.unlevelled), len(if_no_guards.unlevelled) > 1
        lacks = "have no levels over their whole length" if several else "has no levels over its whole length"
        reason = f"{roads} {lacks}" if point or not turnout else f"{siding} has no clearance point"
        yield found(
            "not-checked",
            f"{reason}, so a runaway toward {name} cannot be calculated; {in_its_way}.",
            figures=(-len(guarded.exposed),),
        )
        if guarded.exposed:
            bare = " on one of its roads" if guards else ""
            statement = f"{siding} meets {connection.onto} at {name} with no catch points{bare}."
            yield found(
                "warning",
                statement,
                cure="Consider them.",
                subject=f"{subject} provision".strip(),
                clause="ESS-06-02 §2.2",
                figures=(-len(guarded.exposed),),
            )
    elif if_no_guards.speed:
        yield found(
            "pass", f"{reaching(if_no_guards)}; {guards} stands in its way. {METHOD}", measured=if_no_guards.speed
        )
    else:
        yield found(
            "pass", f"No wagon in {siding} rolls as far as {name}. {METHOD}", measured=0.0, required=0.0, at_most=True
        )
    for guard in guarded.guards:
        yield from _below_the_guard(design, guard, goal, mouth)


def _below_the_guard(design: Design, guard: Guard, goal: float, mouth: str) -> Verdicts:
    """A trap does nothing for a wagon that is left between it and the points."""
    room, allowed = round(guard.distance - goal, 3), design.limits["standing_room"].value
    if room <= design.limits["wagon_length"].value:
        return
    result = runaway(design, guard.leg.path(), goal)
    is_long = room > allowed and bool(result.speed or result.unlevelled)
    if is_long or result.speed > design.limits["standing_speed"].value:
        outcome = f"would reach it at {result.speed:.1f} km/h" if result.speed else "might reach it"
        yield Finding(
            "error" if result.speed and guard.distance > TRAP_REACH else "warning",
            f"{guard.item.id} is {metres(room)} from {mouth}. A wagon left between them {outcome}.",
            (guard.item.id,),
            guard.item.position,
            figures=(-room, -result.speed),
            cure="Move it nearer, or add a trap.",
            subject=f"room at {mouth}",
        )


@rule("runaway", each=every("level"))
def level_is_used(design: Design, item: Item) -> Verdicts:
    """A gradient takes two levels, so one alone can only be held against the track's own profile."""
    own = design.index.tracks[item.track].profile
    if item.level is None:
        yield not_checked(f"{item.id} gives no level, so it is not used.", item, asks=Item.level)
    elif twins := [
        other
        for other in design.within(item.track, item.distance - 0.001, item.distance + 0.001, "level")
        if other.level is not None and abs(other.level - item.level) > _SAME_LEVEL
    ]:
        yield not_checked(f"{item.id} and {twins[0].id} give two levels for one place.", item, asks=Item.level)
    elif levels_on_its_line(design, item) > 1 and own:
        statement = f"{item.id} and the other levels on its line are used in place of the profile of {item.track}."
        yield about("info", statement, item, subject="replaces")
    elif levels_on_its_line(design, item) > 1:
        yield Exempt("With the other levels on its line, it gives the gradient.")
    elif not own:
        yield Exempt("It is the only level on its line. Where a gradient is needed, that is reported.")
    else:
        drawn = float(np.interp(item.distance, [each.distance for each in own], [each.metres for each in own]))
        if (apart := round(abs(item.level - drawn), 3)) <= _SAME_LEVEL:
            yield Exempt("It agrees with the track's profile.")
        else:
            statement = f"{item.id} is {metres(apart)} off the profile of {item.track}, which is used in its place."
            yield graded(
                not_checked(statement, item, cure="Correct it, or give the line a second level.", asks=Item.level),
                -apart,
            )
