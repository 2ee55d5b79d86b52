"""A repeater excuses a Light Indicator's sighting only for the trains that pass it."""

from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.railway.approaches import bypasses
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import line_at
from designer.railway.ownership import LOCATION_REACH
from designer.railway.speeds import sighting_needed
from designer.rules.checking.finding import Exempt, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every
from designer.rules.checking.verdicts import about, graded


@rule("light-indicator-sighting", each=every("light-indicator"))
def _without_its_repeater(design: Design, indicator: Item) -> Verdicts:
    def repeats(seen: Sighting) -> bool:
        return seen.backing and design.location_id(seen.item) == design.location_id(indicator)

    course, given = indicator.course, indicator.sighting_distance
    found = (
        bypasses(design, course.turned(), LOCATION_REACH, "light-indicator-repeater", where=repeats) if course else []
    )
    if not (course and found):
        yield Exempt("No running line joins between it and a repeater.")
        return
    names = " and ".join(dict.fromkeys(line_at(design, each.legs[-1].start).name for each in found))
    needed = round(max(design.limits["light_indicator_sighting"].value, sighting_needed(design, course) or 0.0), 3)
    words = f"Trains from {names} pass no repeater of {indicator.id}, so it must be seen from {metres(needed)}"
    asks = Item.sighting_distance
    if given is None:
        yield about("not-checked", f"{words}. It gives no {asks.title}.", indicator, subject="unrepeated", asks=asks)
    elif given < needed:
        statement, cure = f"{words}. It gives {metres(given)}.", "Add a repeater on that line."
        yield graded(about("warning", statement, indicator, cure=cure, subject="unrepeated"), given - needed)
    else:
        yield about("pass", f"{words}, and it is.", indicator, subject="unrepeated")
