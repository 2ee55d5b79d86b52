"""What a chainage with no unit is in, and what its comma is. The track decides, where only one reading lies on it."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from designer.cancellation import cancellable
from designer.errors import InputError
from designer.model.numbers import parse_number, tidy
from drawings.readers.tables.cells import Number, without_exponent
from drawings.readers.tables.table import Row

Fit = Callable[[Row, float], bool]
"""Whether a row's item could be at this chainage."""
_BARE = re.compile(r"(ch\.?)?(?P<figure>-?\d[\d.,]*)", re.IGNORECASE)
_PLAIN = re.compile(r"\d{4,9}(\.\d{1,9})?|\d{1,3}(\.\d\d?)?", re.ASCII)
_COMMA = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}m?")


def has_open_comma(cell: str) -> bool:
    """Whether it is such as 2,500."""
    return "," in cell and not isinstance(cell, Number) and bool(_COMMA.fullmatch(tidy(cell)))


def with_comma_as(cell: str, meaning: str) -> Number:
    return Number(cell.replace(",", "." if meaning == "decimal" else ""))


def bare_figure(cell: str, mark: str | None) -> float | None:
    """None if it says its own unit, or is not a number."""
    if _PLAIN.fullmatch(cell):
        return float(cell)
    if found := _BARE.fullmatch(tidy(cell := without_exponent(cell))):
        with suppress(InputError):
            return parse_number(found["figure"], "." if isinstance(cell, Number) else mark)
    return None


def likeliest(
    figures: Sequence[tuple[Row, float]], factors: Mapping[str, float], on_track: Fit, as_designed: Fit | None
) -> str:
    """Which of two readings the figures have, or a blank if either could be right.

    The first is the small one. On a track that starts at nought it always fits, so it is not taken while the other
    fits most rows: one mistyped kilometrage must not turn all the rest into metres.
    """
    (small, one), (large, other) = factors.items()
    figures = [(row, figure) for row, figure in figures if figure]

    def count(fit: Fit, factor: float) -> int:
        return sum(fit(row, round(figure * factor, 6)) for row, figure in cancellable(figures))

    if (as_large := count(on_track, other)) == 0:
        return small
    if as_large > count(on_track, one):
        return large
    if 2 * as_large <= len(figures):
        return small
    near_small, near_large = (count(as_designed, one), count(as_designed, other)) if as_designed else (0, 0)
    return small if near_small > 2 * near_large else large if near_large > 2 * near_small else ""
