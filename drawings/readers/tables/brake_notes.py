"""Whether a note in a brake table has a figure that nothing accounts for.

Any figure could be a distance, so this lists what is harmless, and doubts the rest.
"""

import re

from designer.model.numbers import plain
from drawings.readers.tables.table import Row

_DATE = r"\b\d{1,4}(?P<mark>[-/.])\d{1,2}(?P=mark)\d{2,4}\b"
REFERENCE = re.compile(
    r"\b(issue|rev|revision|version|table|page|sheet|appendix)\.? ?(\d{1,3}(\.\d+)*|[a-z])\b(?! ?(%|m\b))"
    rf"|{_DATE}|\b[a-z]{{2,}}(-\d+){{2,}}\b|\b[a-z]{{2,}}-\d{{1,2}}\b"
)
_CITES = re.compile(r"(source(url)?|url|ref(erence)?|date|rev(ision)?|author)s?")
_NUMBERS = re.compile(r"(date|rev(ision)?)s?")
"""Headings under which a number alone is what the heading says."""
_KMH = r" ?(km/h|kph|kmh)\b"
_METRES = r" ?(m|metres?)\b"
_OF_A_TRAIN = re.compile(
    rf"\b\d+{_KMH}|\b\d[\d,.]* ?(t|tonnes?)\b|\b(\d+ ?x ?)?\d+ class\b|\bclass \d+\b|{_DATE}"
    rf"|\bloops (less than|shorter than|up to|of) \d+{_METRES}"
)
"""Its speed, mass and locomotives, the loops that it fits, and when it was tried."""
_IN_WORDS = re.compile(r"\b(twice|thrice|half|third|quarter|treble|triple|hundred|thousand)")


def has_new_figure(kind: str, text: str, row: Row, length: float | None) -> bool:
    """`kind` is the letters of its heading, and `length` is that of the row's train, as it was read.

    A row with no speed describes a train, and so may say more of it than a row of distances may.
    """
    rest = re.sub(r"(?<=\d),(?=\d{3}\b)", "", " ".join(text.casefold().split()))
    if _NUMBERS.fullmatch(kind) and re.fullmatch(r"[\d./: -]+|(\d\d? )?[a-z]{3,9} \d{4}(?<=(19|20)\d\d)", rest):
        return False
    rest = re.sub(r"\bhttps?://\S+", " ", rest)
    if _CITES.fullmatch(kind):
        rest = REFERENCE.sub(" ", rest)
    if "speed" not in row.cells:
        rest = _OF_A_TRAIN.sub(" ", rest)
    for given in _given(row, length):
        rest = re.sub(rf"(?<![\w.+-]){given}(?![\w%]|[.,]\d)", " ", rest)
    return any(map(str.isnumeric, rest)) or bool(_IN_WORDS.search(rest))


def _given(row: Row, length: float | None) -> list[str]:
    """A pattern for each figure of the row, with the unit that shows it to be that figure."""
    cells = {heading: re.escape(text.casefold().lstrip("+-")) for heading, text in row.cells.items()}
    name = " ?".join(map(re.escape, re.findall(r"\d+|[^\d\s]+", row.cells.get("train", "").casefold())))
    found = [name] if name else []
    found += (cells[heading] + _KMH for heading in ("speed", "top speed") if heading in cells)
    found += (f"1 in {cells[heading]}" for heading in ("grade", "1 in") if heading in cells)
    found += [f"{cells['distance']}({_METRES})?"] if "distance" in cells else []
    return [*found, re.escape(plain(length)) + _METRES] if length else found
