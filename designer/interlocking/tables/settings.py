"""The interlocking's assumptions: figures that the five standards leave to another, or leave open."""

import resources
from designer.model.catalogue import FIELDS
from designer.model.numbers import plain
from designer.railway.design import Design
from designer.railway.settings import settings


def assumptions(design: Design) -> list[str]:
    return [f"{FIELDS[name].title}: {plain(value)} {FIELDS[name].unit}" for name, value in settings(design).items()]


def period(name: str) -> float:
    """One that a clause fixes, in seconds."""
    return float(resources.table("interlocking")["periods"][name]["seconds"])
