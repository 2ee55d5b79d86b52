"""Crossovers whose two ends are detected separately."""

from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.railway.design import Design
from designer.railway.point_sets import PointSet, point_sets
from designer.railway.set_names import set_name
from designer.railway.sites import operation, sites
from designer.rules.checking.finding import Exempt, Fact, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_point_set
from designer.rules.checking.verdicts import about, fact, first_blank, not_checked, verdict
from designer.rules.points.emergency_keys import keys_for


@rule("split-detection-scope", each=every_point_set)
def split_detection_scope(design: Design, points: PointSet) -> Verdicts:
    """Split detection is only for a double ended crossover, on a computer based interlocking, where it was
    nominated."""
    sets = point_sets(design)
    if not points.split:
        yield Exempt("They have no split detection.")
        return
    first, row = points.ends[0], sites(design).of(points.ends[0]).location.row
    bad = f"{points.name} has split detection, but is not a double ended crossover."
    yield verdict(sets.is_crossover(points), f"{points.name} is a double ended crossover.", bad, *points.ends)
    if dissenting := [end for end in points.ends if end.split_detection is False]:
        yield about(
            "error",
            f"The ends of {points.name} disagree about split detection.",
            dissenting[0],
            subject="ends",
            asks=Item.split_detection,
        )
    if (kind := row.interlocking) not in ("", "CBI") or operation(first) != "power":
        message = (
            f"Split detection needs power operated points on a CBI, but {points.name} has "
            f"{kind if kind not in ('', 'CBI') else operation(first)} working."
        )
        yield about("error", message, first, subject="interlocking", clause="ESD-05-21 §1.3")


@rule("split-detection-keys", each=every_point_set)
def split_detection_keys(design: Design, points: PointSet) -> Verdicts:
    """With split detection each motor has its own key, the two ends have different wardings, and all share one
    cabinet."""
    sets = point_sets(design)
    if not (points.split and sets.is_crossover(points)):
        yield Exempt("They are not a crossover with split detection.")
        return
    first, keys, motors = points.ends[0], sets.keys(points), (*points.ends, *points.noses)
    row = sites(design).of(first).location.row
    if blank := [column.title for column in (Item.interlocking, Item.split_detection_reference) if not column.of(row)]:
        yield not_checked(
            f"The location of {points.name} gives no {' or '.join(blank)}.",
            first,
            subject="scope",
            clause="ESD-05-21 §1.3",
            asks=first_blank((row, Item.interlocking), (row, Item.split_detection_reference)),
        )
    else:
        statement = f"Split detection of {points.name} is nominated in {row.split_detection_reference}."
        yield about("pass", statement, first, subject="scope", clause="ESD-05-21 §1.3")
    if not keys:
        yield not_checked(f"No EOL key is scheduled for {points.name}.", first, cure="Each motor needs its own.")
        return
    for motor in motors:
        bad = f"{motor.id} needs exactly one EOL key of its own, which names it."
        yield verdict(len(keys_for(keys, motor)) == 1, f"{motor.id} has its own key.", bad, motor)
    for key in (key for key in keys if not any(keys_for([key], motor) for motor in motors)):
        statement = f"{key.id} is for {points.name}, but for no one motor of it, so it may release both ends."
        yield about("error", statement, key, cure="Name its motor, or remove it.", subject="motor", asks=Item.points)
    one_end, other_end = (
        {key.warding.casefold() for motor in sets.motors(points, end) for key in keys_for(keys, motor)}
        for end in points.ends
    )
    both = f"The two ends' keys of {points.name}"
    if "" in one_end | other_end:
        unwarded = first_blank(*((key, Item.warding) for key in keys))
        yield not_checked(f"A key of {points.name} gives no warding.", first, subject="warding", asks=unwarded)
    else:
        good, bad = f"{both} have different wardings.", f"{both} must have different wardings."
        yield verdict(
            one_end.isdisjoint(other_end), good, bad, first, subject="warding", asks=fact(keys[0], Item.warding)
        )

    cabinets = {key.cabinet.casefold() for key in keys}
    if "" in cabinets:
        unhoused = first_blank(*((key, Item.cabinet) for key in keys))
        yield not_checked(f"A key of {points.name} gives no cabinet.", first, subject="cabinet", asks=unhoused)
    else:
        good, bad = f"{both} share a cabinet.", f"{both} must share one cabinet."
        places = [design.index.point(key.position) for key in keys]
        apart = max(abs(one - other) for one in places for other in places)
        if len(cabinets) == 1 and apart > design.limits["adjacent"].value:
            yield about("error", f"{bad} They stand {metres(apart)} apart.", first, subject="cabinet")
            return
        yield verdict(len(cabinets) == 1, good, bad, first, subject="cabinet", asks=fact(keys[0], Item.cabinet))


@rule("points-end-names", each=every_point_set)
def points_end_names(design: Design, points: PointSet) -> Verdicts:
    """The ends of a crossover with split detection are lettered A and B or, with swing noses, A/B and C/D."""
    sets = point_sets(design)
    if not (points.split and sets.is_crossover(points)):
        yield Exempt("They are not a crossover with split detection.")
        return
    letters = sorted(
        "".join(sorted(m.id.removeprefix(points.name).upper() for m in sets.motors(points, end))) for end in points.ends
    )
    wanted = ["AB", "CD"] if points.noses else ["A", "B"]
    names = " and ".join(points.name + "/".join(end) for end in wanted)
    yield verdict(
        letters == wanted, f"The ends are {names}.", f"The ends of {points.name} must be {names}.", *points.ends
    )


@rule("points-end-names", each=every("swing-nose"))
def swing_nose_named(design: Design, nose: Item) -> Verdicts:
    if set_name(nose.id) in point_sets(design).all:
        yield Exempt("It is judged with its set.")
    else:
        yield about(
            "error",
            f"{nose.id} belongs to no set of points.",
            nose,
            cure="Name it like 101B.",
            asks=Fact(nose.id, "id"),
        )
