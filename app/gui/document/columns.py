"""A schedule's columns, as the property panel and the equipment table offer them."""

from designer.errors import InputError
from designer.model.catalogue import FIELDS, TYPES
from designer.model.turnout_sizes import NOMINAL
from designer.railway.design import Design
from designer.storage.own_turnouts import users_sizes

COMMON = ("id", "type", "track", "chainage", "direction", "location")


def column_title(column: str) -> str:
    if column in FIELDS:
        return f"{FIELDS[column].title}, {FIELDS[column].unit}" if FIELDS[column].unit else FIELDS[column].title
    return {"direction": "Read by"}.get(column, column.capitalize() if column in COMMON else column)


def column_choices(design: Design, column: str) -> list[str] | None:
    """None if any text will do."""
    if column in ("track", "other_track"):
        return [track.name for track in design.project.tracks]
    if column == "normal":
        return ["", *(track.name for track in design.project.tracks)]
    if column == "location":
        return ["", *filter(None, design.locations)]
    if column == "type":
        return list(TYPES)
    if column == "direction":
        return ["", "down", "up"]
    if column == "size":
        return ["", *_sizes()]
    if column in FIELDS and FIELDS[column].kind in ("flag", "choice"):
        return ["", *(FIELDS[column].choices or ("yes", "no"))]
    return None


def _sizes() -> list[str]:
    try:
        return [*NOMINAL, *users_sizes()]
    except InputError:  # The Turnout tool says what is wrong with that file.
        return [*NOMINAL]
