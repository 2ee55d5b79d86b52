"""Type F level crossings at train order locations."""

from collections.abc import Iterator

from designer.model.equipment import Item
from designer.model.limits import Limit
from designer.railway.design import Design
from designer.railway.sites import sites
from designer.rules.checking.finding import Finding
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import SIGN_REACH, about, not_checked, spacing, verdict
from designer.rules.signals.indicators import crossing_ahead


@rule("level-crossing", each=every("level-crossing"))
def level_crossing(design: Design, crossing: Item) -> Iterator[Finding]:
    """Neither shunting nor a train waiting at the Yard Limit sign works a Type F crossing needlessly, unless a
    Main Line
    Indicator controls it."""
    site = sites(design).of(crossing)
    if not site.train_order or crossing.protection == "passive":
        return
    approach, place = crossing.approach, site.location
    if approach is None or not crossing.protection:
        yield not_checked(f"{crossing.id} gives no protection or no approach length.", crossing)
        return
    signs = [
        s
        for s in design.around(crossing.position, SIGN_REACH, "yard-limit", "shunt-limit")
        if design.belongs(s.item, place)
    ]
    shunt_limits = [seen for seen in signs if seen.item.type == "shunt-limit"]
    yard_limits = [seen for seen in signs if seen.item.type == "yard-limit"]
    if not yard_limits or any(seen.item.course is None for seen in signs):
        yield not_checked(
            f"{place.name} has no Yard Limit sign to measure {crossing.id} to, or a sign has no direction.",
            crossing,
        )
        return
    controlling = [
        seen
        for seen in design.around(crossing.position, approach, "main-line-indicator")
        if seen.backing and crossing_ahead(design, seen.item)
    ]

    # Walking away from a crossing that lies between the Shunt Limit signs, one meets them face on.
    if shunt_limits and (shunt_limits[0].facing or round(shunt_limits[0].distance, 3) < approach):
        sides = 2 if shunt_limits[0].facing else 1
        met = (
            len({seen.direction for seen in controlling if sides == 2 or seen.direction == shunt_limits[0].direction})
            >= sides
        )
        statement = f"Shunting at {place.name} occupies the approach to {crossing.id}"
        bad = f"{statement}. Add a Main Line Indicator, lettered X or Y, on each side that is shunted."
        yield verdict(met, f"{statement}, which has its indicators.", bad, crossing, clause="ESD-08-01 §6.3")
        return
    yard_limit = yard_limits[0]
    # Arriving trains read the sign face on after the crossing, and so stand with their tails toward it.
    needed = place.row.train_length if yard_limit.facing else approach
    if controlling:
        yield about("pass", f"{controlling[0].item.id} controls {crossing.id}.", crossing, controlling[0].item)
    elif needed is None:
        yield not_checked(
            f"A train at {yard_limit.item.id} may stand on {crossing.id}: {place.name} has no train_length.",
            crossing,
        )
    else:
        words = f"from {crossing.id}, for a waiting train to keep clear of it"
        yield spacing(
            design,
            yard_limit.item,
            yard_limit.distance,
            Limit(needed, ""),
            datum=crossing.position,
            datum_id=crossing.id,
            words=(words, words),
            away=yard_limit.direction,
            severity="warning",
        )
