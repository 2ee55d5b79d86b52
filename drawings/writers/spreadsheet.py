"""Tables as CSV and XLSX, in which users' text stays text."""

import csv
import io
import re
from collections.abc import Mapping, Sequence

from designer.cancellation import cancellable
from designer.model.numbers import plain

Cell = str | float | None
Table = Sequence[Sequence[Cell]]
_NOT_XML = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_text(table: Table, separator: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe, which the reader takes off."""

    def text(cell: Cell) -> str:
        if isinstance(cell, str):
            return f"'{cell.lstrip()}" if re.match(r"\s*'*[-=+@]", cell) else cell
        return "" if cell is None else plain(cell)

    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows([text(cell) for cell in row] for row in table)
    return stream.getvalue()


def csv_bytes(table: Table) -> bytes:
    # Without the byte-order mark, Excel takes UTF-8 for the local code page.
    return csv_text(table).encode("utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, Table]) -> bytes:
    """The first row of each table is its heading."""
    from openpyxl import Workbook
    from openpyxl.cell.rich_text import CellRichText
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.active)
    bold, wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row_number, row in enumerate(cancellable(table), 1):
            for column, value in enumerate(row, 1):
                if value is None or value == "":
                    continue
                text = isinstance(value, str)
                cell = sheet.cell(row_number, column, _NOT_XML.sub(" ", str(value)) if text else value)
                cell.alignment = wrapped
                if text:
                    # Excel reads _x0041_ as A, unless it is divided between two runs of text.
                    if len(runs := re.split(r"(?<=_x)(?=[0-9A-Fa-f]{4}_)", cell.value)) > 1:
                        cell.value = CellRichText(runs)
                    cell.data_type, cell.number_format = "s", "@"
                if row_number == 1:
                    cell.font = bold
        for column, cells in enumerate(zip(*table, strict=True), 1):
            widest = max(len(str(cell or "")) for cell in cells)
            sheet.column_dimensions[get_column_letter(column)].width = min(widest + 3, 70)
        sheet.freeze_panes = "A2"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
