"""The signals and indicators that read over points."""

from designer.geometry.network import Turnout
from designer.model.catalogue import Types
from designer.model.equipment import Item
from designer.railway.design import Design
from designer.railway.lines import line_at
from designer.railway.ownership import LOCATION_REACH
from designer.railway.point_sets import TRAP_REACH
from designer.railway.sites import sites

READERS: Types = ("signal", "shunt-signal", "main-line-indicator", "light-indicator")


def facing_readers(design: Design, turnout: Turnout) -> list[Item]:
    """The first on each line that reads over the points in the facing direction."""
    backs = design.network.exits[turnout.through][:1]
    return [
        s.item for back in backs for s in design.first(back, LOCATION_REACH, *READERS, where=lambda seen: seen.backing)
    ]


def protected_by(design: Design, trap: Item) -> list[Item]:
    """Those whose trains a trap protects: they read over the points ahead of it, on a line that trains use."""
    found = []
    for leg in design.network.walk(trap.course, TRAP_REACH) if trap.course else ():
        turnout = design.network.trailed_by(leg)
        for course in sites(design).approaches(turnout) if turnout else ():
            if course != leg.arrival and not line_at(design, course).holds_wagons:
                seen = design.first(course, LOCATION_REACH, *READERS, where=lambda seen: seen.backing, leaving=True)
                found += [each.item for each in seen]
    own = sites(design).id_of(trap)
    return [item for item in found if item.type == "signal" or sites(design).id_of(item) == own]
