"""The interlocking's assumptions: figures that the five standards leave to another, or leave open."""

import resources
from designer.model.catalogue import FIELDS
from designer.model.numbers import plain
from designer.railway.design import Design


def settings(design: Design) -> dict[str, float]:
    """By column of the project's `settings` item, with the usual value where that is blank or absent."""
    rows = design.all("settings")
    given = rows[0].details if rows else {}
    return {name: float(given.get(name, usual)) for name, usual in resources.table("interlocking")["settings"].items()}


def assumptions(design: Design) -> list[str]:
    return [f"{FIELDS[name].title}: {plain(value)} {FIELDS[name].unit}" for name, value in settings(design).items()]


def period(name: str) -> float:
    """One that a clause fixes, in seconds."""
    return float(resources.table("interlocking")["periods"][name]["seconds"])
