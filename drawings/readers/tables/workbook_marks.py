"""What a sheet shows besides its cells: comments, text boxes, headers, footers, and the rules that strike cells out."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element as Node

from openpyxl.utils import column_index_from_string, range_boundaries

from drawings.readers.tables.cells import LAST_ROW, MOST_COLUMNS
from drawings.readers.text import clean
from drawings.readers.xml_file import tree

_MOST_RULES = 100
_MARGIN_CODE = re.compile(r'(?:[Pp]age )?&P(?: of &N)?|&(?:"[^"]*"|K[\w+-]{6}|\d+|\[\w+\]|.)|_x000[AD]_')
_TEST = re.compile(r'(\$?)([A-Z]{1,3})(\d+) ?(=|<>) ?"([^"]*)"')


def notes_in(kind: str, part: bytes) -> Iterator[tuple[str, str]]:
    """The place and the words of each comment or text box. A spreadsheet starts a comment with its author."""
    if kind == "comments":
        root = tree(part, ("author", "comment"))
        authors = tuple(f"{each.text}:" for each in root.iter("author"))
        for comment in root.iter("comment"):
            text = "".join(each.text or "" for each in comment.iter("t"))
            first, _, rest = text.partition("\n")
            yield f"comment on {comment.get('ref', '')}", clean(rest if first.strip() in authors else text)
    else:
        for box in tree(part, ("txBody",)):
            yield "text box", clean(" ".join("".join(each.itertext()) for each in box.iter("p")))


def shapes_in(drawing: bytes) -> bool:
    """Whether it has a shape with no words, such as an arrow, a ring or a stroke of ink."""
    shapes = tree(drawing, ("sp", "cxnSp", "contentPart"))
    return any(not any(each.text for each in shape.iter("t")) for shape in shapes)


def margins_in(sheet: bytes) -> Iterator[tuple[str, str]]:
    """The place and the words of each page header and footer, without its fonts and page numbers."""
    for group in tree(sheet, ("headerFooter",)) if b"headerFooter" in sheet else ():
        for each in group:
            if text := clean(_MARGIN_CODE.sub(lambda code: "&" if code[0] == "&&" else " ", each.text or "")):
                yield "page header" if each.tag.endswith("Header") else "page footer", text


class Strike(NamedTuple):
    """A conditional format that strikes out a range where a cell of the same row is, or is not, some `text`.

    That cell is in `column`, or so many columns on if it is `relative`. With no `test`, the rule is not understood.
    """

    cells: str
    columns: range
    rows: range
    test: str = ""
    text: str = ""
    column: int = 0
    relative: bool = True

    def struck(self, row: int, cells: dict[int, str]) -> Iterator[int]:
        for n in cells if self.test and row in self.rows else ():
            value = cells.get(self.column + n * self.relative, "").casefold()
            holds = self.text in value if self.test == "has" else (value == self.text) == (self.test == "=")
            if holds and n in self.columns:
                yield n


def strikes(font: Node | None) -> bool:
    strike = None if font is None else font.find("strike")
    return strike is not None and strike.get("val", "1") not in ("0", "false")


def strike_rules(sheet: bytes, formats: Sequence[bool]) -> list[Strike]:
    """`formats` says which of the workbook's conditional formats strike out."""
    if b"conditionalFormatting" not in sheet:
        return []
    found = list[Strike]()
    for group in tree(sheet, ("conditionalFormatting",)):
        ranges = (group.get("sqref") or group.findtext("sqref") or "").split()
        for rule in group.iter("cfRule"):
            number = int(rule.get("dxfId", -1))
            if not (strikes(rule.find("dxf/font")) or (0 <= number < len(formats) and formats[number])):
                continue
            if len(found) + len(ranges) > _MOST_RULES:
                return [Strike("the sheet", range(0), range(0))]
            areas = [_area(each) for each in ranges]
            found += (_understood(area, rule, areas[0]) for area in areas)
    return found


def _area(cells: str) -> Strike:
    left, top, right, bottom = range_boundaries(cells)
    return Strike(cells, range((left or 1) - 1, right or MOST_COLUMNS), range(top or 1, (bottom or LAST_ROW) + 1))


def _understood(area: Strike, rule: Node, first: Strike) -> Strike:
    """A formula is written for the first cell of the `first` range."""
    kind, formula = rule.get("type"), rule.findtext("formula", "").strip().lstrip("=")
    if kind == "containsText" and (text := rule.get("text", "")) and not set(text) & set("*?"):
        return area._replace(test="has", text=text.casefold())
    if kind == "cellIs" and rule.get("operator") == "equal" and re.fullmatch(r'"[^"]*"', formula):
        return area._replace(test="=", text=formula[1:-1].casefold())
    if kind == "expression" and (found := _TEST.fullmatch(formula)) and int(found[3]) == first.rows.start:
        column = column_index_from_string(found[2]) - 1 - (0 if found[1] else first.columns.start)
        return area._replace(test=found[4], text=found[5].casefold(), column=column, relative=not found[1])
    return area
