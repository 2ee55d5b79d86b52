"""How good an instrument says that a position is, under such headings as `H Precision` and `Easting RMS`."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache

from designer.errors import InputError
from designer.model.numbers import parse_number, tidy
from drawings.readers.tables.wording import WORDING

_WORDS = WORDING["precision"]
_UNITS = {"mm": 0.001, "cm": 0.01, "m": 1.0}
_HEADING = re.compile(rf"(.*?)(?:{'|'.join(_WORDS['measures'])})+(.*?)")
_CELL = re.compile(r"±?(\d[\d.,]*)([cm]?m)?")


@lru_cache(maxsize=1024)
def _meaning(heading: str) -> tuple[str, float] | None:
    """Its axis and its unit in metres, if every word of it is known."""
    words = re.findall(r"[^\W_]+", heading.casefold())
    unit = next((_UNITS[word] for word in words if word in _UNITS), 1.0)
    found = _HEADING.fullmatch("".join(word for word in words if word not in (*_UNITS, *_WORDS["fillers"])))
    axes = [axis for axis in ("plan", "east", "north", "height") if found and found[1] + found[2] in _WORDS[axis]]
    return (axes[0], unit) if axes else None


def precision_in(cells: Mapping[str, str], mark_of: Callable[[str], str | None]) -> tuple[float | None, list[str]]:
    """The worst that a row gives in plan, in metres, and the columns that were understood."""
    worst, read = dict[str, float](), []
    for heading, cell in cells.items():
        if (meaning := _meaning(heading)) and (found := _CELL.fullmatch(tidy(cell))):
            with suppress(InputError):
                figure = parse_number(found[1], mark_of(cell)) * _UNITS.get(found[2], meaning[1])
                worst[meaning[0]] = max(figure, worst.get(meaning[0], 0.0))
                read.append(heading)
    if not worst.keys() - {"height"}:
        return None, read
    return max(worst.get("plan", 0.0), math.hypot(worst.get("east", 0.0), worst.get("north", 0.0))), read
