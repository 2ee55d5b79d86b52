"""A datum or a zone that a table states, set against the project's."""

import re
from collections.abc import Iterator

from designer.correlation.unused import Unused
from designer.model.grid import Grid
from drawings.readers.tables.delivered_table import Delivery

_DATUM = re.compile(r"(?<![a-z])(gda|mga|agd|amg|wgs)[\W_]*(2020|(?:19)?(?:94|66|84))(?!\d)|\b(agd|amg|isg)\b")
_ZONE = re.compile(r"(?<![a-z])(?:zone|z|mga(?:\W*(?:2020|94))?|amg)[\W_]*(4[89]|5[0-8])(?![\d.+])")
_EPSG = re.compile(r"epsg\W*(283|78|202|203)(4[89]|5[0-8])\b")
_HEADING = re.compile(r"datum|zone|grid|projection|epsg|crs|system", re.IGNORECASE)


def _stated(text: str) -> Iterator[tuple[str, str]]:
    text = text.casefold()
    for name, year, old in _DATUM.findall(text):
        family = "GDA" if name == "mga" else (name or old).upper()
        yield "datum", family + (year if year == "2020" else year[-2:])
    yield from (("zone", zone) for zone in _ZONE.findall(text))
    for series, zone in _EPSG.findall(text):
        yield from (("datum", {"283": "GDA94", "78": "GDA2020"}.get(series, "AGD")), ("zone", zone))


def _texts(delivery: Delivery) -> Iterator[str]:
    yield from (each.label for each in delivery.headings.values())
    yield from (each.text for each in delivery.remarks)
    yield from dict.fromkeys(row.place.rpartition(", row ")[0] for row in delivery.rows)
    columns = dict.fromkeys(key for row in delivery.rows for key in row.cells)
    yield from columns
    for key in filter(_HEADING.search, columns):
        yield from dict.fromkeys(f"{key} {row.cells[key]}" for row in delivery.rows if key in row.cells)


def other_grids(delivery: Delivery, grid: Grid | None) -> list[Unused]:
    """With no grid, the file must agree with itself and be on an MGA. WGS 84 is as good as GDA2020."""
    found, ours = dict[str, Unused](), {"datum": grid.datum, "zone": str(grid.zone)} if grid else {}
    for text in _texts(delivery):
        for kind, said in _stated(text):
            if said == "WGS84" and (not grid or grid.datum == "GDA2020"):
                continue
            is_mga = kind == "zone" or said.startswith("GDA")
            used = ours.setdefault(kind, said) if is_mga else ours.get(kind, "the project's")
            if said != used:
                reason = f"it gives the {kind} as {said}, but the positions were taken to be on {used}"
                found.setdefault(said, Unused("remark", text[:80], reason, True))
    return list(found.values())
