"""What a location is said to be, against what is there."""

from msgspec.structs import replace

from designer.geometry.nearby import Nearby
from designer.geometry.network import Turnout
from designer.model.catalogue import Types
from designer.model.equipment import Item
from designer.model.location import Location
from designer.railway.advance_warnings import warns_of
from designer.railway.assumptions import listed
from designer.railway.design import Design
from designer.railway.lines import RUNNING, Line, in_running_line, line_at
from designer.railway.ownership import between_turnouts, owners, yard_around
from designer.railway.reads import derived
from designer.railway.sites import Site, loop_turnouts, sites
from designer.rules.checking.finding import Exempt, Fact, Severity, Verdicts
from designer.rules.checking.registry import rule
from designer.rules.checking.subjects import every, every_location, every_site, every_turnout
from designer.rules.checking.verdicts import about, about_turnout, not_checked, verdict

_JUDGED_BY_LOCATION: Types = (
    "catch-points", "derailer", "ground-frame", "key-safe", "clearance-post", "control-point", "main-line-indicator",
    "light-indicator", "shunt-signal", "signal",
)  # fmt: skip
_AMONG_TURNOUTS = 1000.0


def _is_running(line: Line) -> bool:
    """Or is a crossover between two lines that are."""
    return all(use in RUNNING for use in line.linked or (line.use,))


def junction_turnouts(design: Design, site: Site) -> list[Turnout]:
    """Those at which two running lines part, whatever the location's kind."""
    return [turnout for turnout in site.turnouts if all(_is_running(line_at(design, leg)) for leg in turnout.legs)]


@rule("location-kind", each=every_site)
def location_kind(design: Design, site: Site) -> Verdicts:
    """A location has a kind and, under train orders, a system. Its kind is true of its track."""
    location, row = site.location, site.location.row
    if not location.declared:
        yield Exempt("It is not declared.")
        return
    if not location.kind:
        yield not_checked(
            f"{location.name} has no {Item.location_kind.title}, so it is not known what it needs.",
            row,
            asks=Item.location_kind,
        )
        return
    if site.train_order and not location.system:
        reason = f"{location.name} has no {Item.system.title}, so it is taken to be under train orders, not ATMS."
        yield not_checked(reason, row, subject="system", asks=Item.system)
    if row.icaps and not site.train_order:
        yield not_checked(
            f"{location.name} has ICAPS but is signalled, so ESD-08-01 §11 is not applied.",
            row,
            subject="icaps",
            asks=Item.icaps,
        )

    running = [turnout for turnout in site.turnouts if in_running_line(design, turnout)]
    if location.kind == "block" and not running:
        running = [t for sign in location.all("yard-limit") for t in between_turnouts(design, sign.position) or ()]
    loops = loop_turnouts(design, site)

    def names(turnouts: list[Turnout]) -> str:
        return listed(design.turnout_ids[turnout] for turnout in turnouts)

    if location.kind == "block" and running:
        statement = (
            f"{location.name} is a plain block location, which has no loop or siding, but it holds {names(running)}."
        )
        yield replace(
            about("error", statement, row, cure="Change its kind.", asks=Item.location_kind), place=running[0].toe
        )
    elif location.kind == "siding" and loops:
        statement = f"{location.name} is a siding location, but has a crossing loop at {names(loops)}."
        yield replace(
            about("error", statement, row, cure="Change its kind, or the use of that line.", asks=Item.location_kind),
            place=loops[0].toe,
        )
    elif location.kind == "junction" and not junction_turnouts(design, site):
        yield not_checked(f"No branch line was found at {location.name}.", row, cure="Connect it, or give its use.")
    elif location.kind == "signalled" and not location.all("signal", "shunt-signal"):
        reason = f"{location.name} is signalled but has no signals, so nothing is known to protect it."
        yield not_checked(reason, row, cure="Add them, or change its kind.", asks=Item.location_kind)
    else:
        yield about("pass", f"What is at {location.name} agrees with its kind, {location.kind}.", row)


@rule("location-kind", each=every_turnout)
def inside_its_own_yard(design: Design, turnout: Turnout) -> Verdicts:
    site = sites(design).at(turnout)
    if site.train_order:
        yield Exempt("It is at a train order location, whose signs are measured from it.")
    elif (yard := yard_around(design, turnout.toe)) in ("", site.id):
        yield Exempt("It is inside no other location's yard limits.")
    else:
        statement = (
            f"{design.turnout_ids[turnout]} lies inside the yard limits of {yard}, but belongs to {site.location.name}."
        )
        yield about_turnout(design, "error", statement, turnout, "Correct its location, or move the signs.")


@derived
def _toes(design: Design) -> Nearby[str]:
    """The location of each turnout."""
    return Nearby((design.index.point(turnout.toe), name) for turnout, name in owners(design).items())


@rule("location-kind", each=every(*_JUDGED_BY_LOCATION))
def at_the_location_that_it_names(design: Design, item: Item) -> Verdicts:
    """The rules for an item depend on its location, so to name the wrong one would switch them off."""
    near = _toes(design).within(design.index.point(item.position), _AMONG_TURNOUTS) if item.location else []
    if not item.location or near[:1] == [item.location]:
        yield Exempt("It names no location, or that of the nearest turnout.")
        return
    if any(sites(design).id_of(design.item(name)) == item.location for name in warns_of(design, item)):
        yield Exempt("It is a distant, and names the location of what it warns of (§8.3).")
        return
    # What stands at a Yard Limit sign, as a home signal does, may be on either side of the limit.
    at_a_limit = design.around(item.position, design.limits["adjacent"].value, "yard-limit")
    yard = yard_around(design, item.position)
    is_among = bool(near) and item.location not in near and item.type not in ("signal", "shunt-signal")
    other = yard or (near[0] if is_among and not design.location(near[0]).all("yard-limit") else "")
    if other in ("", item.location) or at_a_limit:
        yield Exempt("It is at no other location.")
    else:
        where = f"inside the yard limits of {other}" if yard else f"among the turnouts of {other}"
        statement = f"{item.id} stands {where}, but names {item.location}, whose rules are applied to it."
        severity: Severity = "error" if yard else "warning"
        yield about(severity, statement, item, cure="Correct its location.", asks=Fact(item.id, "location"))


@rule("train-order-suitability", each=every_location)
def train_order_suitability(design: Design, location: Location) -> Verdicts:
    """A location that needs running signals is a signalled area, not a train order location."""
    if location.kind not in ("block", "siding", "loop", "junction", "terminus"):
        yield Exempt("It is not wholly a train order location.")
        return
    signals, cure = [s for s in location.all("signal") if s.role != "distant"], "Consider making it a signalled area."
    good, bad = f"{location.name} has no running signals.", f"{location.name} has running signals."
    yield verdict(not signals, good, bad, location.row, *signals[:1], severity="warning", cure=cure)
