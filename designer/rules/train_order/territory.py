"""Following the line out of each train order location, to see that a change of system is signed."""

import math

from msgspec.structs import replace

from designer.model.catalogue import TYPES, TypeName, Types
from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.model.track import Course
from designer.railway.design import Design
from designer.railway.inventory import Sighting
from designer.railway.lines import line_at
from designer.railway.ownership import between_turnouts
from designer.railway.sites import Site, sites
from designer.rules.checking.finding import Exempt, Finding, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_site
from designer.rules.checking.verdicts import about, about_turnout, or_exempt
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


_SYSTEMS: dict[TypeName, tuple[TypeName, TypeName]] = {
    name: pair for pair in (("begin-tow", "end-tow"), ("begin-atms", "end-atms")) for name in pair
}


@rule("boundary-signs", each=every(*_SYSTEMS))
def territory_holds_its_locations(design: Design, sign: Item) -> Verdicts:
    """No location of a system lies behind its Begin sign, beyond its End sign, or astride either."""
    if sign.course is None:
        yield Exempt("It has no direction, which is reported.")
        return
    begin, end = _SYSTEMS[sign.type]
    adjacent, outward = design.limits["adjacent"].value, sign.course if sign.type == end else sign.course.turned()

    def is_of_the_system(site: Site) -> bool:
        return site.train_order and site.atms == (begin == "begin-atms")

    firsts = design.first(outward, math.inf, begin, end, "yard-limit", where=lambda seen: seen.distance > adjacent)
    outside = [s.item for s in firsts if s.item.type == "yard-limit" and is_of_the_system(sites(design).of(s.item))]
    astride = between_turnouts(design, sign.position) if line_at(design, sign.position).use != "siding" else None
    cure = "Move it, or turn it round."
    if outside:
        name = sites(design).of(outside[0]).location.name
        statement = f"{sign.id} leaves {outside[0].id}, at {name}, outside the territory that {name} is worked in."
        yield about("error", statement, sign, outside[0], cure=cure, subject="side")
    elif astride and is_of_the_system(site := sites(design).at(astride[0])):
        statement = f"{sign.id} stands between the turnouts of {site.location.name}, so trains can go round it."
        yield about("error", statement, sign, cure=cure, subject="side")
    else:
        yield Exempt("No location of its system lies outside it.")


@rule("boundary-signs", each=every("begin-tow"))
def no_signals_in_the_section(design: Design, sign: Item) -> Verdicts:
    """Signals that stop trains, and signalled shunts, stay within the signalled location."""
    adjacent = design.limits["adjacent"].value

    def tells(seen: Sighting) -> bool:
        return seen.distance > adjacent and not (seen.item.type == "signal" and seen.item.role == "distant")

    yield from _turnouts_in_the_section(design, sign)
    signalled: Types = ("shunting-limit", "shunt-signal", "signal")
    firsts = (
        design.first(sign.course, math.inf, *signalled, "end-tow", "yard-limit", where=tells) if sign.course else []
    )
    strays = (
        about(
            "error",
            f"{seen.item.id} lies {metres(seen.distance)} past {sign.id}, so it could let a train move in train order "
            "territory with no order.",
            seen.item,
            sign,
            cure="Move it inside the signalled location, or give it boundary signs of its own.",
            clause="ESD-08-01 §8.2" if seen.item.type == "signal" else "ESD-08-01 §8.5",
        )
        for seen in firsts
        if seen.item.type in signalled and not design.around(seen.item.position, adjacent, "end-tow")
    )
    yield from or_exempt(strays, "No signal or Shunting Limit sign lies past it.")


def _turnouts_in_the_section(design: Design, sign: Item) -> Verdicts:
    """Any that trains come to under train orders needs a train order location round it (§8.6)."""
    if sign.course is None:
        return
    ends = design.first(
        sign.course, math.inf, "end-tow", "yard-limit", where=lambda seen: seen.distance > 1 and seen.facing
    )
    for leg in design.laid.lines.line(sign.course, ends[0].distance if ends else math.inf):
        for port in (leg.arrival, *design.network.exits.get(leg.arrival, ())):
            turnout = design.network.passing.get(port) or design.network.branching.get(port)
            if turnout and (site := sites(design).at(turnout)).location.kind == "signalled":
                statement = (
                    f"{design.turnout_ids[turnout]} lies {metres(leg.total)} past {sign.id}, in train order territory, "
                    f"but belongs to {site.location.name}, which is signalled."
                )
                cure = "Give it a train order location of its own."
                yield replace(about_turnout(design, "error", statement, turnout, cure), clause="ESD-08-01 §8.6")
                return
