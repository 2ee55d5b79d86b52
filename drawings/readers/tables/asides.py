"""Rows of a table that are not one of its entries: the units under its heading, its totals, and ruled lines."""

import re
from collections.abc import Collection

_UNIT = re.compile(
    r"[kcm]?m|(kilo|milli)?met(re|er)s?|kms|m ?ahd|ft|feet|foot|miles?|yards?|km/hr?|kph|mph|m/s[²2]?|s|secs?|seconds"
    r"|°|deg(rees)?|dms|%|‰|per ?(cent|mille)|1 in( [xn])?"
)
_NO_UNIT = re.compile(r"[-–—]*|units?:?|text|no\.?|n/a|y/n|yes/no|up/(down|dn)|(down|dn)/up|l/r|left/right")
_TOTAL = re.compile(r"((grand|sub)[- ]?)?totals?([ :][a-z ]*)?:? ?\d*|(sum|count):?", re.IGNORECASE)
_FIGURE = re.compile(r"[-+]?[\d.,+ ]+(E[-+]\d+|k?m| items?| rows?| points?)?|[-–—]")


def _bare(cell: str) -> str:
    return cell.casefold().strip("()[] ")


def is_units(cells: Collection[str]) -> bool:
    return all(_UNIT.fullmatch(_bare(cell)) or _NO_UNIT.fullmatch(_bare(cell)) for cell in cells)


def with_unit(heading: str, cell: str) -> str:
    """The heading, with the unit that this cell of a row of units gives it."""
    unit = _bare(cell)
    if not _UNIT.fullmatch(unit) or re.search(rf"(?<![a-z]){re.escape(unit)}(?![a-z/])", heading.casefold()):
        return heading
    return f"{heading} ({re.sub('^met(re|er)s?$', 'm', unit)})"


def is_ruled(cells: Collection[str]) -> bool:
    """Whether it is only a line across the table."""
    return not "".join(cells).strip("-=_*`") and all(len(cell) > 2 for cell in cells)


def is_total(cells: Collection[str]) -> bool:
    """A word such as Total, and then only figures."""
    each = iter(cells)
    return bool(_TOTAL.fullmatch(next(each))) and all(map(_FIGURE.fullmatch, each))
