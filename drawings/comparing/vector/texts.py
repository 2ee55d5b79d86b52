"""A DXF's lettering as marks. A bar over, under or through a word can change its meaning, so it is kept."""

import cmath
import math
import re
from collections.abc import Iterator
from dataclasses import replace

from ezdxf.entities import AttDef, Attrib, MText, Text
from ezdxf.math import Vec3
from ezdxf.tools.text import MTextParser, TokenType, plain_text

from drawings.comparing.vector.entities import facing, flat
from drawings.comparing.vector.marks import Mark, Pen
from drawings.readers.text import clean

LINE_PITCH = 5 / 3
_BARS = {"o": "overlined", "u": "underlined", "k": "struck through"}
_RISE = {1: 0.25, 2: -0.5, 3: -1.0}
"""Of its height: how far the baseline is above the anchor, for each vertical justification."""

Runs = list[tuple[str, str]]
"""Pieces of one line, each with the letters of the bars that it has."""


def texts_of(entity: Text | MText, pen: Pen) -> list[Mark]:
    if isinstance(entity, MText):
        return list(_paragraphs(entity, pen))
    if not isinstance(entity, Attrib | AttDef):
        return _line(entity, pen)
    # The plain text of an attribute with several lines may be only the first of them.
    several = entity.has_embedded_mtext_entity
    marks = list(_paragraphs(entity.virtual_mtext_entity(), pen)) if several else _line(entity, pen)
    for mark in marks:
        mark.tag, mark.unseen = entity.dxf.tag, entity.is_invisible
    return marks


def _line(entity: Text, pen: Pen) -> list[Mark]:
    dxf, given = entity.dxf, vars(entity.dxf)
    raw = dxf.text
    words, pen = _worded(_toggled(raw), pen) if "%" in raw or "^" in raw else (_cleaned(raw), pen)
    if not words:
        return []
    across, up, height = given.get("halign", 0), given.get("valign", 0), abs(dxf.height)
    if across == 4:
        across, up = 1, 2
    elif across in (3, 5):
        across, up = 0, 0
    anchor, degrees = given.get("align_point", dxf.insert) if across or up else dxf.insert, given.get("rotation", 0)
    if facing(entity) == 1:
        place, direction = complex(anchor.x, anchor.y), cmath.rect(1, math.radians(degrees))
    else:
        place, heading = flat(entity.ocs().points_to_wcs([anchor, Vec3.from_deg_angle(degrees)]))
        direction = cmath.rect(1, cmath.phase(heading))
    place += direction * 1j * height * _RISE.get(up, 0.0)
    return [Mark("text", (place,), height, pen, words, direction, across / 2, f"text {across} {up}")]


def _toggled(raw: str) -> Runs:
    first, *rest = re.split("%%([oukOUK])", raw)
    runs, bars = [(plain_text(first), "")], set[str]()
    for letter, text in zip(rest[::2], rest[1::2], strict=True):
        bars ^= {letter.lower()}
        runs.append((plain_text(text), "".join(bars)))
    return runs


def _paragraphs(entity: MText, pen: Pen) -> Iterator[Mark]:
    """A mark for each paragraph, as if it were exploded."""
    lines = _parsed(entity.all_columns_raw_content())
    row, across = divmod(entity.dxf.attachment_point - 1, 3)
    place, heading = flat([entity.dxf.insert, entity.get_text_direction()])
    direction, height = cmath.rect(1, cmath.phase(heading)), abs(entity.dxf.char_height)
    pitch = LINE_PITCH * height * entity.dxf.line_spacing_factor
    top = (height + pitch * (len(lines) - 1)) * row / 2
    for number, runs in enumerate(lines):
        words, barred = _worded(runs, pen)
        if words:
            anchor = place + direction * 1j * (top - height - number * pitch)
            yield Mark("text", (anchor,), height, barred, words, direction, across / 2, f"mtext {across} {row}")


def _parsed(content: str) -> list[Runs]:
    lines: list[Runs] = [[]]
    for token in MTextParser(content):
        if token.type in (TokenType.NEW_PARAGRAPH, TokenType.NEW_COLUMN):
            lines.append([])
        elif token.type in (TokenType.WORD, TokenType.STACK):
            text = token.data if token.type == TokenType.WORD else "{0}{2}{1}".format(*token.data)
            lines[-1].append(
                (text, "o" * token.ctx.overline + "u" * token.ctx.underline + "k" * token.ctx.strike_through)
            )
        else:
            lines[-1].append((" ", ""))
    return lines if lines[-1] else lines[:-1]


def _worded(runs: Runs, pen: Pen) -> tuple[str, Pen]:
    """The words, and the pen with any bars added to its look."""
    words = _cleaned("".join([text for text, _ in runs]))
    for letter, name in _BARS.items() if any(bars for _, bars in runs) else ():
        if barred := _cleaned("".join(text if letter in bars else " " for text, bars in runs)):
            bar = f", {name}" if barred == words else f", '{barred}' {name}"
            pen = replace(pen, look=pen.look + bar, own=pen.own + bar)
    return words, pen


def _cleaned(text: str) -> str:
    return " ".join(text.split()) if text.isprintable() else clean(text)
