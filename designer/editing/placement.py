"""Proposing the joints, posts, signs and indicators that a location needs. What is already there is kept."""

from collections.abc import Iterator
from dataclasses import dataclass

from msgspec.structs import replace

from designer.editing.points_proposal import equip_turnouts
from designer.editing.proposal import Draft
from designer.editing.signs_proposal import sign_ends
from designer.errors import InputError
from designer.model.catalogue import FIELDS
from designer.model.equipment import Item
from designer.model.project import Project
from designer.model.track import Position
from designer.railway.assumptions import listed, of_lies, of_lines, of_toes, unconfirmed
from designer.railway.braking import in_use
from designer.railway.design import Design
from designer.railway.lines import line_at
from designer.railway.ownership import clusters, yard_around
from designer.railway.sites import sites
from designer.rules.checking.report import check
from designer.rules.train_order.braking_needs import braking_need


@dataclass(frozen=True)
class Proposal:
    """`problems` says what could not be placed, and why. `notes` give its guesses, and errors that it leaves."""

    items: tuple[Item, ...]
    problems: tuple[str, ...]
    notes: tuple[str, ...] = ()


def with_location(project: Project, name: str, position: Position | None, **facts: str) -> Project:
    """With these columns typed for a location, which is added at `position` if it is new."""
    row = next((item for item in project.items if item.id.casefold() == name.casefold()), None)
    if not name or (row and (row.type != "location" or row.id != name)):
        raise InputError(f"the id {row.id} is already used" if row else "a location needs a name")
    if row is None:
        project = _with_owners_named(project)
        row = Item(name, "location").at(position) if position else Item(name, "location")
    typed = {column: FIELDS[column].parse(text) if text.strip() else None for column, text in facts.items()}
    return project.with_items([row.with_details(**typed)])


def _with_owners_named(project: Project) -> Project:
    """With one location, an item need not name it. Before a second is added, the first's items are given its name."""
    design = Design(project)
    location = design.location(design.only_location)
    if not design.only_location or not location.all("yard-limit"):
        return project
    signs = location.all("yard-limit", "location-ahead", "strike-in")
    own = (i for i in location.members if not i.location and (i in signs or yard_around(design, i.position)))
    return project.with_items(replace(item, location=location.id) for item in own)


def _require_one_place(design: Design, name: str) -> None:
    """Turnouts that lie far apart make one location only if the designer says that they do."""
    site = sites(design).named(name)
    if not site.train_order or site.location.all("yard-limit"):
        return
    groups = [cluster for cluster in clusters(design) if not set(cluster).isdisjoint(site.turnouts)]
    unnamed = [c for c in groups if not any(t in design.points_of and design.points_of[t].location for t in c)]
    if len(groups) > 1 and unnamed:
        places = listed(design.where(cluster[0].toe) for cluster in groups)
        raise InputError(f"there are turnouts at {places}. Say where {name} is, and give its points their location")


def _require_its_kind(draft: Draft) -> None:
    for finding in check(draft.design).errors:
        if finding.rule == "location-kind" and draft.location in finding.items:
            raise InputError(f"{finding.what} Give it another kind, or put it somewhere else")


def _braking_doubts(draft: Draft) -> Iterator[str]:
    location = draft.site.location
    for sign in location.all("yard-limit") if in_use(draft.design, location) else ():
        if sign in draft.items and (doubt := braking_need(draft.design, sign.course, location).doubt):
            yield f"The braking distance to {sign.id} is not known, so its sign may need to be further out: {doubt}."


def propose(design: Design, location: str) -> Proposal:
    row = design.items.get(location)
    if row is None or row.type != "location":
        raise InputError(f"there is no location '{location}'")
    if not row.location_kind:
        raise InputError(f"give {location} a kind first, so that it is known what it needs")
    if not design.project.tracks:
        raise InputError("there is no track to place anything on")
    _require_one_place(design, location)
    draft = Draft(design, location)
    legs = [leg for turnout in draft.site.turnouts for leg in turnout.legs]
    guessed = {line_at(design, leg).name for leg in legs} | {design.turnout_ids[t] for t in draft.site.turnouts}
    guesses = unconfirmed(design, (*of_toes(design), *of_lines(design), *of_lies(design)))
    assumed = tuple(f"{each.statement} {each.cure}" for each in guesses if each.subject in guessed)
    equip_turnouts(draft)
    sign_ends(draft)
    _require_its_kind(draft)

    # The rules have the last word: nothing is proposed that they would reject.
    items, before = list(draft.items), {finding.key for finding in check(design).errors}
    while True:
        names = {item.id for item in items}
        errors = check(Design(design.project.with_items(items))).errors
        errors = [f for f in errors if f.rule != "close-locations" or f.at_most or f.items[0] not in draft.provisional]
        faults = {f.items[0]: f for f in errors if f.key not in before and f.items and f.items[0] in names}
        rejected = {name: f for name, f in faults.items() if f.measured is not None}
        if not rejected:
            own = {location, *(item.id for item in draft.site.location.members)}
            left = (
                f"This error remains: {f.message}" for f in errors if own.intersection(f.items) and not draft.problems
            )
            return Proposal(tuple(items), tuple(draft.problems), (*assumed, *_braking_doubts(draft), *left))
        draft.problems += [f"There is no room for {name}: {f.what}" for name, f in rejected.items()]
        items = [item for item in items if item.id not in rejected]
