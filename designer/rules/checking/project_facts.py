"""What the designer has decided or left unsaid, which a checker must see."""

from designer.geometry.network import Leg
from designer.model.catalogue import TYPE_NAMES, TYPES
from designer.model.equipment import Item
from designer.model.limits import LIMITS
from designer.model.location import Location
from designer.model.numbers import plain
from designer.railway.assumptions import listed
from designer.railway.design import Design
from designer.railway.lines import line_at
from designer.railway.point_sets import TRAP_REACH, TRAPS, point_sets
from designer.railway.protection import own_traps
from designer.railway.set_names import set_name
from designer.rules.checking.coverage import COVERAGE, applies
from designer.rules.checking.finding import Exempt, Fact, Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import (
    every,
    every_location,
)
from designer.rules.checking.verdicts import about, no_direction, not_checked, or_exempt

_FACING = [name for name in TYPE_NAMES if TYPES[name].faces and not TYPES[name].both_ways]


@rule("item-facts")
def directions(design: Design) -> Verdicts:
    """Items give what the other rules need: a direction, a location that exists, and points that exist."""
    undirected = (no_direction(item) for item in design.all(*_FACING) if item.direction is None)
    return or_exempt(undirected, "Every item that faces trains has its direction.")


def _guarded_by(design: Design, item: Item) -> list[str]:
    """The sets of points that a vehicle would come to but for this trap, as far as another line that trains use. Where
    the trap is what keeps it off that line, only the points there count."""
    if item.type not in TRAPS or item.course is None:
        return []
    network, own = design.network, line_at(design, item.course)

    def joins_a_line(leg: Leg) -> bool:
        onward = (line_at(design, port) for port in network.exits.get(leg.arrival, ()))
        return bool(network.trailed_by(leg)) and any(line is not own and not line.holds_wagons for line in onward)

    trailed = [
        (leg, t) for leg in network.walk(item.course, TRAP_REACH, joins_a_line) if (t := network.trailed_by(leg))
    ]
    relying = [
        t for leg, t in trailed if joins_a_line(leg) and item in (g.item for g in own_traps(design, leg.arrival, t))
    ]
    ahead = (design.points_of.get(turnout) for turnout in relying or [turnout for _, turnout in trailed])
    return list(dict.fromkeys(set_name(points.id) for points in ahead if points))


@rule("item-facts", each=every(*Item.points.types))
def points_worked(design: Design, item: Item) -> Verdicts:
    if not item.points:
        yield Exempt("It names no points.")
    elif (guarded := _guarded_by(design, item)) and set_name(item.points) not in guarded:
        statement = f"{item.id} guards {listed(guarded)}, but names {item.points}, so it would not move with them."
        yield about("error", statement, item, cure="Correct what it names.", subject="points", asks=Item.points)
    elif set_name(item.points) in point_sets(design).all:
        yield Exempt(f"The points that it names, {item.points}, exist.")
    else:
        yield about(
            "error",
            f"{item.id} works points {item.points}, but there are none of that name.",
            item,
            subject="points",
            asks=Item.points,
        )


@rule("item-facts", each=every_location)
def location_declared(design: Design, location: Location) -> Verdicts:
    if location.id and not location.declared:
        message = f"{location.members[0].id} is at {location.id}, but no location has that id."
        yield not_checked(
            message, location.members[0], subject="location", asks=Fact(location.members[0].id, "location")
        )
    else:
        yield Exempt("No item names a location that is not declared.")


@rule("item-facts", each=every("section"))
def section_named_once(design: Design, row: Item) -> Verdicts:
    section = design.named_section(row.position)
    if section and len(section.rows) > 1 and section.name == row.id:
        yield about(
            "warning",
            f"{row.id} and {section.rows[1].id} name one section.",
            *section.rows[:2],
            cure="Is a joint missing?",
        )
    else:
        yield Exempt("It is not the first of two names for one section.")


@rule("limit-override")
def limit_override(design: Design) -> Verdicts:
    """Every limit that the project overrides is shown."""
    if not design.project.overrides:
        yield Exempt("No limit is overridden.")
    for override in design.project.overrides:
        limit = LIMITS[override.limit]
        message = (
            f"This project overrides a limit. {limit.title}: {plain(override.value)} {limit.unit} in place of "
            f"{plain(limit.value)} {limit.unit}. Reason: {override.reason}"
        )
        yield Finding("warning", message, subject=override.limit, clause=limit.clause)


@rule("taken-over")
def taken_over(design: Design) -> Verdicts:
    """Track that the designer has taken over is no longer the track engineer's, and every report says so."""
    if names := [track.name for track in design.index.tracks.values() if track.taken_over]:
        statement = (
            f"The designer has taken over {listed(names)}, which may now differ from the track engineer's design."
        )
        yield Finding("info", statement)
    else:
        yield Exempt("No track has been taken over.")


@rule("checklist")
def checklist(design: Design) -> Verdicts:
    """A question that the designer has answered with no is a departure from its clause."""
    refused = {answer.question: answer for answer in design.project.answers if answer.answer == "no"}
    departures = (
        Finding(
            "warning", f"Answered no: {entry.question} {answer.note}".strip(), subject=entry.id, clause=entry.clause
        )
        for entry in COVERAGE
        if (answer := refused.get(entry.id)) and applies(design, entry)
    )
    return or_exempt(departures, "No question is answered with no.")
