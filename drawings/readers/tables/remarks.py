"""The words round a delivered table: titles, footnotes, comments and notes on other sheets."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from designer.correlation.existing.table import IGNORE
from drawings.readers.tables.questions import Question
from drawings.readers.tables.table import Row, Table, has_figures


class Remark(NamedTuple):
    """One that `is_title` stands apart from the entries, above the heading or on another sheet."""

    place: str
    text: str
    is_title: bool = False

    @property
    def name(self) -> str:
        return f"{self.place} ({self.text[:80]})"

    @property
    def is_margin(self) -> bool:
        return self.place.endswith(("page header", "page footer"))

    def question(self, answer: str = "", refusal: str = "") -> Question:
        return Question("remark", self.text, self.place, (IGNORE,), answer, refusal)


def _joined(rows: Iterable[Row], is_title: bool) -> Iterator[Remark]:
    return (Remark(row.place, " ".join(row.cells.values()), is_title) for row in rows)


def round_about(table: Table) -> list[Remark]:
    return [*_joined((*table.titles, *table.elsewhere), True), *_joined(table.comments, False)]


def parted(rows: Iterable[Row]) -> tuple[list[Row], list[Remark]]:
    """The entries, and each sentence that is alone in its row, such as a footnote."""
    kept, remarks = list[Row](), list[Row]()
    for row in (row for row in rows if row.cells):
        text = next(iter(row.cells.values()))
        is_comment = text.startswith("# ") and not has_figures(row.cells.values())
        (remarks if is_comment or (len(row.cells) == 1 and len(text.split()) > 2) else kept).append(row)
    return kept, list(_joined(remarks, False))
