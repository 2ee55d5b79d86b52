"""The signals and indicators that read over points."""

import re

from designer.geometry.network import Turnout
from designer.model.catalogue import Types
from designer.model.equipment import Item
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import in_running_line, line_at
from designer.railway.ownership import LOCATION_REACH
from designer.railway.point_sets import TRAP_REACH, point_sets
from designer.railway.reads import shared
from designer.railway.set_names import set_name
from designer.railway.sites import POWERED, operation, sites

READERS: Types = ("signal", "shunt-signal", "main-line-indicator", "light-indicator")
CROSSING_REACH = 1000.0


def can_stop_a_train(seen: Sighting) -> bool:
    """Of one that is coming the other way from this walk. A distant signal only warns."""
    return seen.backing and not (seen.item.type == "signal" and seen.item.role == "distant")


@shared
def facing_readers(design: Design, turnout: Turnout) -> list[Item]:
    """The first on each line that reads over the points in the facing direction."""
    backs = design.network.exits[turnout.through][:1]
    return [s.item for back in backs for s in design.first(back, LOCATION_REACH, *READERS, where=can_stop_a_train)]


def indicator_letter(indicator: Item) -> str:
    """From its letter column, or from an id such as `A` or `MLI-A`."""
    in_id = re.fullmatch(r"(?:.*[\s_-])?([A-Za-z])", indicator.id)
    return (indicator.letter or (in_id[1] if in_id else "")).upper()


def crossing_ahead(design: Design, indicator: Item) -> Sighting | None:
    """The level crossing that an indicator is purely for. Such a one is lettered X or Y (ESD-08-01 §2.9)."""
    if indicator.course is None or indicator_letter(indicator) not in ("X", "Y"):
        return None
    ahead = design.first(indicator.course, CROSSING_REACH, "level-crossing")
    return ahead[0] if ahead else None


def serves_points(design: Design, indicator: Item) -> bool:
    return indicator.type != "main-line-indicator" or not crossing_ahead(design, indicator)


@shared
def _reading_over(design: Design, turnout: Turnout, *courses: Course) -> list[Item]:
    """The first on each of these approaches that trains use. An indicator answers only for its own location."""
    own = sites(design).at(turnout).id
    firsts = (
        seen.item
        for course in courses
        if not line_at(design, course).holds_wagons
        for seen in design.first(course, LOCATION_REACH, *READERS, where=can_stop_a_train, leaving=True)
    )
    return [i for i in firsts if i.type == "signal" or (sites(design).id_of(i) == own and serves_points(design, i))]


def protected_by(design: Design, trap: Item) -> list[Item]:
    """Those whose trains a trap protects: they read over the points ahead of it."""
    found = []
    for leg in design.network.walk(trap.course, TRAP_REACH) if trap.course else ():
        if turnout := design.network.trailed_by(leg):
            found += _reading_over(design, turnout, *(c for c in sites(design).approaches(turnout) if c != leg.arrival))
    return found


def detected_in(design: Design, points: Item) -> list[Item]:
    """Those that must detect an end: any that face it, and most that trail it or that it protects.

    A signal need not detect mechanical points that it trails (ESS-06-02 §5.1.1), but an indicator must
    (ESD-08-01 §3.4).
    """
    turnout = design.turnout_of[points.id]
    if facing := facing_readers(design, turnout):
        return facing
    if in_running_line(design, turnout):
        trailing = _reading_over(design, turnout, *turnout.legs)
        return [each for each in trailing if operation(points) in POWERED or "indicator" in each.type]
    fellows = (design.turnout_of[end.id] for end in point_sets(design).all[set_name(points.id)].ends if end != points)
    return [each for other in fellows for each in _reading_over(design, other, *sites(design).approaches(other))]
