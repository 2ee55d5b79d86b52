"""Edits to a project's brake tables, and to which trains it nominates."""

from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from designer.editing.items import free_id
from designer.errors import InputError
from designer.model.brakes import FASTEST, LONGEST_TRAIN, BrakeTable, made_up_train, train_key, train_names
from designer.model.equipment import Item
from designer.model.numbers import plain
from designer.model.project import Project


def train_named(project: Project, name: str) -> BrakeTable:
    for train in project.brakes:
        if train_key(train.name) == train_key(name):
            return train
    has = ", ".join(train.name for train in project.brakes) or "none"
    raise InputError(f"the project has no brake table for '{name}'; it has {has}")


def with_trains(project: Project, tables: Iterable[BrakeTable]) -> Project:
    """Each replaces any of its name. A length or top speed that the new table does not give is kept from the old."""
    kept = {train_key(train.name): train for train in project.brakes}
    for new in tables:
        old = kept.get(train_key(new.name), new)
        kept[train_key(new.name)] = replace(
            new, length=new.length or old.length, top_speed=new.top_speed or old.top_speed
        )
    return replace(project, brakes=tuple(kept.values()))


def with_figures(project: Project, name: str, length: float | None, top_speed: float | None) -> Project:
    """None clears a figure."""
    old = train_named(project, name)
    for what, value, most in (("length", length, LONGEST_TRAIN), ("top speed", top_speed, FASTEST)):
        if value is not None and not 1 <= value <= most:
            raise InputError(f"the {what} of {old.name} must be from 1 to {plain(most)}")
    new = replace(old, length=length, top_speed=top_speed)
    return replace(project, brakes=tuple(new if train is old else train for train in project.brakes))


def without_train(project: Project, name: str) -> Project:
    """A row that nominates it still does, and is then a finding, so that no distance shortens unseen."""
    gone = train_named(project, name)
    return replace(project, brakes=tuple(train for train in project.brakes if train is not gone))


def _settings_row(project: Project) -> Item | None:
    return next((item for item in project.items if item.type == "settings"), None)


def nominated(project: Project) -> list[str]:
    """For the whole project. A location may nominate its own in their place."""
    return train_names(row.trains) if (row := _settings_row(project)) else []


def with_nominated(project: Project, names: Sequence[str]) -> Project:
    """A name must have a table, unless it is nominated already."""
    spelt = {train_key(name): name for name in (*nominated(project), made_up_train().name)}
    known = [spelt.get(train_key(name)) or train_named(project, name).name for name in names]
    if (row := _settings_row(project)) is None:
        if not known:
            return project
        row = Item(free_id((item.id for item in project.items), "SETTINGS"), "settings")
    return project.with_items([row.with_details(trains=", ".join(known))])


def lengths_wanted(project: Project) -> list[str]:
    """A note, if any train has no length."""
    names = ", ".join(train.name for train in project.brakes if train.length is None)
    return [f"These trains have no length, and take their location's longest train: {names}."] * bool(names)
