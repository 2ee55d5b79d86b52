"""Proposing the joints, posts, signs and indicators that a location needs. What is already there is kept."""

from dataclasses import dataclass

from designer.editing.points_proposal import equip_turnouts
from designer.editing.proposal import Draft
from designer.editing.signs_proposal import sign_ends
from designer.errors import InputError
from designer.model.catalogue import FIELDS
from designer.model.equipment import Item
from designer.model.project import Project
from designer.model.track import Position
from designer.railway.design import Design
from designer.rules.checking.report import check


@dataclass(frozen=True)
class Proposal:
    """`problems` says what could not be placed, and why."""

    items: tuple[Item, ...]
    problems: tuple[str, ...]


def with_location(project: Project, name: str, position: Position | None, **facts: str) -> Project:
    """With these columns typed for a location, which is added at `position` if it is new."""
    row = next((item for item in project.items if item.id.casefold() == name.casefold()), None)
    if not name or (row and (row.type != "location" or row.id != name)):
        raise InputError(f"the id {row.id} is already used" if row else "a location needs a name")
    if row is None:
        row = Item(name, "location").at(position) if position else Item(name, "location")
    typed = {column: FIELDS[column].parse(text) if text.strip() else None for column, text in facts.items()}
    return project.with_items([row.with_details(**typed)])


def propose(design: Design, location: str) -> Proposal:
    row = design.items.get(location)
    if row is None or row.type != "location":
        raise InputError(f"there is no location '{location}'")
    if not row.location_kind:
        raise InputError(f"give {location} a kind first, so that it is known what it needs")
    if not design.project.tracks:
        raise InputError("there is no track to place anything on")
    draft = Draft(design, location)
    equip_turnouts(draft)
    sign_ends(draft)

    # The rules have the last word: nothing is proposed that they would reject.
    items, before = list(draft.items), {finding.key for finding in check(design).errors}
    while True:
        names = {item.id for item in items}
        errors = check(Design(design.project.with_items(items))).errors
        faults = {f.items[0]: f for f in errors if f.key not in before and f.items and f.items[0] in names}
        rejected = {name: f for name, f in faults.items() if f.measured is not None}
        if not rejected:
            return Proposal(tuple(items), tuple(draft.problems))
        draft.problems += [f"There is no room for {name}: {f.what}" for name, f in rejected.items()]
        items = [item for item in items if item.id not in rejected]
