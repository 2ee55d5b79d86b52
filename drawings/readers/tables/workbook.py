"""The filled cells of an XLSX workbook.

It is read as a stream of XML, since spreadsheet libraries make every blank cell up to the last that is used.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string, get_column_letter
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from designer.errors import InputError
from designer.model.numbers import plain
from drawings.readers.tables.cells import LONGEST_CELL, MOST_CELLS, TOO_LONG, Line, Number
from drawings.readers.text import clean
from drawings.readers.xml_file import stream, tree

LARGEST_WORKBOOK = 200_000_000
"""Bytes, unpacked."""
MOST_PARTS = 10_000
_LAST_COLUMN = 16_384
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")
# What zipfile, expat and the conversion of numbers raise for a damaged file.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, OverflowError, RuntimeError, OSError)


class _Link(NamedTuple):
    kind: str
    part: str


@contextmanager
def _reading(place: str | None = None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, place=", ".join(filter(None, (place, error.place))) or None) from error
    except _DAMAGE as error:
        raise InputError(f"it is not an XLSX workbook, or is damaged ({str(error)[:100]})", place=place) from error


class _Text:
    """Gathers a cell's or a shared string's text, without its guide to pronunciation."""

    def __init__(self) -> None:
        self.text, self.open, self.phonetic = "", False, False

    def start(self, tag: str) -> None:
        self.phonetic |= tag == "rPh"
        self.open = tag in ("t", "v") and not self.phonetic

    def end(self, tag: str) -> None:
        self.phonetic &= tag != "rPh"
        self.open = False

    def add(self, text: str) -> None:
        if self.open:
            self.text += text
            if len(self.text) > LONGEST_CELL:
                raise InputError(TOO_LONG)

    def take(self) -> str:
        text, self.text = self.text, ""
        return clean(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


class Workbook:
    """`sheets` has the title and the part of each."""

    def __init__(self, content: bytes) -> None:
        with _reading():
            if content.count(b"PK\x01\x02") > MOST_PARTS:
                raise InputError(f"the workbook has more than {MOST_PARTS:,} parts")
            self._zip, self._unpacked = zipfile.ZipFile(io.BytesIO(content)), 0
            main = {link.kind: link.part for link in self._links("").values()}["officeDocument"]
            links, book = self._links(main), tree(self._part(main), ("sheet", "workbookPr"))
            self.sheets = [
                (clean(sheet.get("name", ""))[:100], links[value].part)
                for sheet in book.iter("sheet")
                for name, value in sheet.items()
                if name.endswith(":id") and value and links[value].kind == "worksheet"
            ]
            if len({part for _, part in self.sheets}) < len(self.sheets):
                raise ValueError("two sheets are one part")
            mac = any(each.get("date1904") in ("1", "true") for each in book.iter("workbookPr"))
            self._epoch = MAC_EPOCH if mac else WINDOWS_EPOCH
            parts = {link.kind: link.part for link in links.values()}
            self._formats = self._read_formats(parts["styles"]) if "styles" in parts else []
        with _reading("shared text"):
            self._strings = self._read_strings(parts["sharedStrings"]) if "sharedStrings" in parts else []

    def _part(self, name: str) -> bytes:
        entry = self._zip.getinfo(name)
        self._unpacked += entry.file_size
        if self._unpacked > LARGEST_WORKBOOK:
            raise InputError(f"the workbook unpacks to more than {LARGEST_WORKBOOK // 1_000_000} MB")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("no spreadsheet packs a file in this way")
        with self._zip.open(entry) as part:
            # With no size given, it would unpack all there is before it believed the stated size.
            return part.read(entry.file_size + 1)

    def _links(self, owner: str) -> dict[str, _Link]:
        folder, name = posixpath.split(owner)
        return {
            link.attrib["Id"]: _Link(
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"].replace("\\", "/"))).lstrip("/"),
            )
            for link in tree(self._part(posixpath.join(folder, "_rels", f"{name}.rels")), ("Relationship",))
        }

    def _read_formats(self, part: str) -> list[str]:
        styles = tree(self._part(part), ("numFmts", "cellXfs"))
        own = {int(each.attrib["numFmtId"]): each.get("formatCode", "")[:255] for each in styles.iter("numFmt")}
        codes = BUILTIN_FORMATS | own
        return [codes.get(int(style.get("numFmtId", 0)), "") for style in styles.iterfind("cellXfs/xf")]

    def _read_strings(self, part: str) -> list[str]:
        strings, text = list[str](), _Text()

        def end(tag: str) -> None:
            text.end(tag)
            if tag == "si":
                strings.append(text.take())

        for _ in stream(self._part(part), lambda tag, _: text.start(tag), end, text.add):
            if len(strings) > MOST_CELLS:
                raise InputError(f"there are more than {MOST_CELLS:,} texts")
        return strings

    def _value(self, text: str, attributes: dict[str, str]) -> str:
        kind = attributes.get("t", "n")
        if kind == "s":
            return self._strings[abs(int(text))]
        if kind == "b":
            return "no" if text in ("0", "false") else "yes"
        if kind != "n":
            return text
        style = int(attributes.get("s") or 0)
        dated, lasting = _times(self._formats[style] if 0 <= style < len(self._formats) else "")
        try:
            return str(from_excel(float(text), self._epoch, lasting)) if dated else Number(plain(float(text), 9))
        except (OverflowError, ValueError):
            return "#VALUE!"

    def lines(self, title: str, part: str) -> Iterator[Line]:
        ready, cells, cell, text = list[Line](), dict[int, str](), dict[str, str](), _Text()
        row, column, formula = 0, 0, False

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal row, column, cell, formula
            if tag == "c":
                letters, cell, formula = attributes.get("r", "").rstrip("0123456789"), attributes, False
                column, text.text = column_index_from_string(letters) if letters else column + 1, ""
                if column > _LAST_COLUMN:
                    raise ValueError("a cell lies beyond the last column")
            elif tag == "row":
                row, column = int(float(attributes.get("r", row + 1))), 0
            elif tag == "f":
                formula = True
            else:
                text.start(tag)

        def end(tag: str) -> None:
            nonlocal cells
            if tag == "c":
                if value := text.take():
                    if value := self._value(value, cell):
                        cells[column - 1] = value
                elif formula and cell.get("t") != "str":
                    cause = "its formula has no saved result; open the workbook in a spreadsheet and save it"
                    raise InputError(cause, place=f"cell {get_column_letter(column)}{row}")
            elif tag != "row":
                text.end(tag)
            elif cells:
                ready.append(Line(row, column, cells))
                cells = {}

        with _reading(f"sheet {title}"):
            for _ in stream(self._part(part), start, end, text.add):
                yield from ready
                ready.clear()


@lru_cache(maxsize=1024)
def _times(code: str) -> tuple[bool, bool]:
    """Whether a number in this format is a date or time, and whether it is a length of time."""
    return is_date_format(code), is_timedelta_format(code)
