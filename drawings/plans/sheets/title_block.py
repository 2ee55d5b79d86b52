"""The border, title block and revision table of an issued sheet."""

from collections.abc import Iterator, Mapping, Sequence

from designer.model.project import Revision
from drawings.plans.composing.fonts import CAP_HEIGHT, LEADING, wrap
from drawings.plans.composing.marks import Mark, Text, box, path

MARGIN = 10.0
FOOT = 36.0
CAPTION = 1.8
_ROW = 5.0
_CELLS = (
    (0.0, 1.0, 26, 10, "Project", "PROJECT", 4.2),
    (0.0, 0.65, 17, 9, "Drawing", "TITLE", 3.8),
    (0.65, 1.0, 17, 9, "Status", "STATUS", 3.2),
    (0.0, 0.3, 8.5, 8.5, "Job", "JOB", 2.8),
    (0.3, 0.65, 8.5, 8.5, "Scale", "SCALE", 2.8),
    (0.65, 0.85, 8.5, 8.5, "Date", "DATE", 2.8),
    (0.85, 1.0, 8.5, 8.5, "Revision", "REVISION", 2.8),
    (0.0, 0.3, 0, 8.5, "Designed", "", 2.8),
    (0.3, 0.55, 0, 8.5, "Checked", "", 2.8),
    (0.55, 0.8, 0, 8.5, "Approved", "", 2.8),
    (0.8, 1.0, 0, 8.5, "Sheet", "SHEET", 2.8),
)
"""Left and right as shares of the width, then bottom, height, caption, field and size of lettering."""


def fitted(words: str, low: complex, size: complex, largest: float, bold: bool = False) -> list[Text]:
    """Wrapped from the top left of a box, and made smaller until it fits. What still does not fit ends in dots."""
    em = largest
    while True:
        lines = [line for part in words.splitlines() for line in wrap(part, size.real, em, bold)]
        most = max(int((size.imag - em) / (em * LEADING)) + 1, 1)
        if len(lines) <= most or em <= 1.6:
            break
        em -= 0.2
    if len(lines) > most:
        lines = [*lines[: most - 1], lines[most - 1][:-2] + "…"]
    top = low + 1j * (size.imag - em * CAP_HEIGHT)
    return [Text("sheet", top - 1j * n * em * LEADING, line, em, bold=bold) for n, line in enumerate(lines) if line]


def cell(caption: str, low: complex, size: complex) -> list[Mark]:
    return [box("sheet", low, low + size), Text("sheet", low + 1.2 + 1j * (size.imag - 2.3), caption.upper(), CAPTION)]


def title_block(fields: Mapping[str, str], low: complex, width: float) -> Iterator[Mark]:
    for left, right, bottom, height, caption, field, em in _CELLS:
        corner, size = low + complex(left * width, bottom), complex((right - left) * width, height)
        yield from cell(caption, corner, size)
        yield from fitted(fields.get(field, ""), corner + 1.2 + 0.5j, size - 2.4 - 4.1j, em, bold=True)
    yield box("border", low, low + complex(width, FOOT))


def revision_table(revisions: Sequence[Revision], low: complex, width: float) -> Iterator[Mark]:
    """The latest six, newest first."""
    edges, top = (0.0, 9.0, 28.0, width), low + 1j * FOOT
    yield from (path("sheet", low + edge, top + edge) for edge in edges)
    rows = [("REV", "DATE", "DESCRIPTION"), *((r.name, r.date, r.description) for r in revisions[::-1])]
    for number in range(7):
        corner = top - 1j * _ROW * (number + 1)
        if number < 6:
            yield path("sheet", corner, corner + width)
        for words, left, right in zip(rows[number] if number < len(rows) else (), edges, edges[1:], strict=False):
            size = complex(right - left - 2, _ROW - 1.2)
            yield from fitted(words, corner + left + 1 + 0.3j, size, 2.4 if number else CAPTION)
