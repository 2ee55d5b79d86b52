"""Figures that the five standards leave to another, or leave open, as the project's `settings` item gives them."""

import resources
from designer.railway.design import Design


def settings(design: Design) -> dict[str, float]:
    """By column, with the usual value where that is blank or absent."""
    rows = design.all("settings")
    given = rows[0].details if rows else {}
    return {name: float(given.get(name, usual)) for name, usual in resources.table("interlocking")["settings"].items()}
