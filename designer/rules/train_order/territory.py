"""Following the line out of each train order location, to see that a change of system is signed."""

import math

from designer.model.catalogue import TYPES, TypeName
from designer.model.equipment import Item
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.sites import Site, sites
from designer.rules.checking.finding import Exempt, Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every_site
from designer.rules.checking.verdicts import about, or_exempt
from designer.rules.train_order.locations import open_ends


@rule("boundary-signs", each=every_site)
def territory_ends(design: Design, site: Site) -> Verdicts:
    if not site.train_order:
        return iter([Exempt("It is not a train order location.")])
    # With no turnouts, a train that reads one Yard Limit sign goes on through the location and out of it.
    signs = [sign.course for sign in site.location.all("yard-limit") if sign.course]
    ways_out = [end.course for end in open_ends(design, site)] or signs
    found = (result for course in ways_out for result in _leaving(design, site, course))
    return or_exempt(found, "No other system of working is drawn next to it.")


def _leaving(design: Design, site: Site, outward: Course) -> Verdicts:
    end_sign: TypeName = "end-atms" if site.atms else "end-tow"

    def tells(seen: Sighting) -> bool:
        item = seen.item
        if item.type == "signal":
            return item.role != "distant"
        if item.type == "points":
            return sites(design).of(item).location.kind == "signalled"
        return seen.facing and not (item.type == "yard-limit" and design.belongs(item, site.location))

    for seen in design.first(
        outward, math.inf, end_sign, "yard-limit", "signal", "stop-sign", "points", where=tells, leaving=bool(site.ends)
    ):
        item, other = seen.item, sites(design).of(seen.item)
        if item.type == end_sign or design.around(item.position, design.limits["adjacent"].value, end_sign):
            yield Exempt(f"The End sign at {design.where(item.position)} is checked itself.")
        elif item.type == "yard-limit" and (other.atms == site.atms or not other.location.system):
            yield Exempt(f"{other.location.name}, the next location, is under the same system.")
        else:
            yield _unsigned(site, item, end_sign)
            yield _unsigned(site, item, "begin-atms" if site.atms else "begin-tow")


def _unsigned(site: Site, met: Item, wanted: TypeName) -> Finding:
    what = "another system's Yard Limit sign" if met.type == "yard-limit" else met.kind.title.lower()
    statement = (
        f"Trains from {site.location.name} come to {what} {met.id} with no {TYPES[wanted].title} at the boundary."
    )
    clause = (
        "§2.14" if wanted == "end-atms" else "§2.12" if site.atms else "§9.2" if met.type == "stop-sign" else "§8.2"
    )
    return about(
        "error", statement, met, site.location.row, cure="Add one.", subject=wanted, clause=f"ESD-08-01 {clause}"
    )
