"""Moving or altering items, some of which may be points that take their turnouts along."""

from collections.abc import Collection

from designer.editing.drawn.change import Edit, surroundings
from designer.editing.drawn.stale_facts import without_stale_facts
from designer.editing.drawn.turnout_edits import branch_of, moved_points, resized
from designer.editing.items import slid, updated
from designer.editing.neighbourhood import circle_of, circle_round
from designer.model.equipment import Item
from designer.model.item_search import replaced
from designer.model.project import Project
from designer.model.track import Position
from designer.railway.design import Design
from designer.storage.own_turnouts import users_sizes

_CORRECTED = ("level", "clearance-point")


def altered(project: Project, name: str, item: Item) -> Edit:
    """With `item` in place of the one called `name`."""
    old = project.item(name)
    if old.type != item.type or not old.track or (old.position, old.cell("size")) == (item.position, item.cell("size")):
        return Edit(updated(project, name, item))
    if item.type != "points":
        in_place = updated(project, name, item.at(old.position))
        moved, said = _moved_by_hand(in_place, in_place.with_items([item]))
        typed = {column: value for column, value in item.details.items() if old.details.get(column) != value}
        kept = moved.item(item.id).with_details(**typed)
        return Edit(after := moved.with_items([kept]), said if after != in_place.with_items([item]) else ())
    edit = Edit(updated(project, name, item.at(old.position).with_details(size=old.cell("size"))))
    if item.position != old.position:
        edit = moved_points(edit.project, {item.id: item.position})
    if item.size == old.size:
        return edit
    project, notes = resized(edit.project, item.id, item.size, users_sizes())
    if item.back_drives != old.back_drives:
        project = project.with_items([project.item(item.id).with_details(back_drives=item.back_drives)])
    return Edit(project, (*edit.notes, *notes))


def _moved_by_hand(before: Project, after: Project) -> Edit:
    """Without what was measured at the old places. To move a level or an engineer's figure is to correct it."""
    corrected = [after.items[n] for n in replaced(before.items, after.items) if after.items[n].type in _CORRECTED]
    project, notes = without_stale_facts(before.with_items(corrected) if corrected else before, after, {})
    return Edit(project, tuple(notes))


def moved_items(design: Design, names: Collection[str], lead: str, to: Position) -> Edit:
    """`lead` goes to `to`, and the others move as far. What serves a turnout that moves is not moved twice."""
    project = design.project
    if len(names) == 1 and project.item(lead).type == "points":
        return moved_points(project, {lead: to})
    after = slid(design, names, lead, to)
    points = [item for item in map(project.item, sorted(names)) if item.type == "points"]
    branches = [branch.track for item in points if (branch := branch_of(project, item)) and branch.track.intent]
    if not points:
        return _moved_by_hand(project, after)
    following = {item.id for item in points}
    if branches:
        around = surroundings(project, circle_round(map(circle_of, branches)))
        moving = {around.design.turnout_of.get(item.id) for item in points}
        following |= {name for name, tie in around.ties.items() if tie.turnout in moving}
    others = project.with_items(item for item in after.items if item.id in names and item.id not in following)
    others, notes = _moved_by_hand(project, others)
    edit = moved_points(others, {item.id: after.item(item.id).position for item in points})
    return Edit(edit.project, (*notes, *edit.notes))
