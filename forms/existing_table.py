"""An existing control table set against the derived one, as rows of text, and as PDF and XLSX."""

from functools import lru_cache
from pathlib import Path

from designer.correlation.existing.comparison import Difference, TableComparison, compare_tables
from designer.correlation.existing.table import ExistingTable, TableMap, Unread
from designer.errors import InputError
from designer.interlocking.tables.control_tables import control_tables
from designer.railway.design import Design
from drawings.readers.tables.control_table import read_control_table
from drawings.readers.tables.map_file import MAP_HEADINGS
from drawings.writers.spreadsheet import csv_bytes, xlsx_bytes
from forms.control_tables import rendered_tables

DIFFERENCE_HEADINGS = ("Route", "From", "To", "Column", "Only in the existing table", "Only in Lineside's", "Place")
UNREAD_HEADINGS = ("Kind", "Not compared", "Place", "Why")


@lru_cache(maxsize=1)
def _as_printed(design: Design) -> ExistingTable:
    path = Path("tables.xlsx")
    return read_control_table(rendered_tables(design, path), path, TableMap())


def compared_with(design: Design, table: ExistingTable, mapping: TableMap) -> TableComparison:
    return compare_tables(control_tables(design), table, _as_printed(design), mapping)


def in_words(column: str) -> str:
    return column[:1].upper() + column[1:].replace("_", " ")


def route_title(difference: Difference) -> str:
    """Our name, and then theirs if it is another."""
    return " / ".join(dict.fromkeys(filter(None, (difference.route, difference.existing))))


def difference_rows(comparison: TableComparison) -> list[list[str]]:
    return [
        [
            *(route_title(each), each.entry, each.exit, in_words(each.column)),
            *(", ".join(extra.text for extra in each.only_existing), ", ".join(each.only_derived), each.place),
        ]
        for each in comparison.differences
    ]


def unread_row(unread: Unread) -> list[str]:
    return [in_words(unread.kind), unread.text, unread.place, f"{in_words(unread.reason[:1])}{unread.reason[1:]}."]


def summary(comparison: TableComparison) -> str:
    count = sum(len(each.only_existing) + len(each.only_derived) for each in comparison.differences)
    parts = [
        f"Result: {comparison.result}. Routes in both: {comparison.matched}. Differences: {count}.",
        f"Not compared: {len(comparison.not_compared)}.",
    ]
    if comparison.table.left_out:
        parts.append(f"Ignored by the mapping: {len(comparison.table.left_out)}.")
    if comparison.absent:
        parts.append(f"The table has no column for: {', '.join(comparison.absent).replace('_', ' ')}.")
    return " ".join(parts)


def notes(comparison: TableComparison) -> list[str]:
    ignored = [f"The mapping ignores {each.kind} '{each.text}' ({each.place})." for each in comparison.table.left_out]
    return [*ignored, *comparison.notes]


def rendered_map(mapping: TableMap, path: Path) -> bytes:
    rows = [MAP_HEADINGS, *((kind, theirs, ours) for (kind, theirs), ours in mapping.entries.items())]
    return xlsx_bytes({"Mapping": rows}) if path.suffix.lower() == ".xlsx" else csv_bytes(rows)


def rendered_comparison(design: Design, source: str, comparison: TableComparison, path: Path) -> bytes:
    """`source` is the name of the existing table's file."""
    name = f"Control tables of {design.project.name or 'Untitled'} against {source}"
    parts = {
        "Differences": (DIFFERENCE_HEADINGS, difference_rows(comparison), [28, 18, 18, 28, 70, 65, 40]),
        "Not compared": (UNREAD_HEADINGS, [*map(unread_row, comparison.not_compared)], [22, 95, 65, 85]),
    }
    said = [summary(comparison), *notes(comparison)]
    if path.suffix.lower() == ".xlsx":
        sheets = {title: [heads, *rows] for title, (heads, rows, _) in parts.items()}
        return xlsx_bytes({"Result": [[name], *([line] for line in said)], **sheets})
    if path.suffix.lower() != ".pdf":
        raise InputError("the name must end in .pdf or .xlsx", path)
    from forms import paper

    story = [paper.title(name), paper.words(said[0], bold=True), *map(paper.words, said[1:])]
    for title, (heads, rows, widths) in parts.items():
        story += [*paper.heading(title), paper.table(heads, rows, widths) if rows else paper.words("None.")]
    return paper.document(name, "Made by Lineside as an aid to checking. It certifies nothing.", story, wide=True)
