"""The bundled typeface, and the room that text takes in it. Sizes are the em, in millimetres."""

from functools import cache
from typing import Any

import resources

FAMILY = "DejaVu Sans Condensed"
FILES = {
    False: resources.FOLDER / "fonts" / "DejaVuSansCondensed.ttf",
    True: resources.FOLDER / "fonts" / "DejaVuSansCondensed-Bold.ttf",
}
CAP_HEIGHT = 0.73
LEADING = 1.2


@cache
def _font(bold: bool) -> Any:
    from reportlab.pdfbase import pdfmetrics, ttfonts

    font = ttfonts.TTFont("Lineside-Bold" if bold else "Lineside", str(FILES[bold]))
    pdfmetrics.registerFont(font)
    return font


def pdf_font(bold: bool = False) -> str:
    return str(_font(bold).fontName)


def text_width(text: str, size: float, bold: bool = False) -> float:
    return float(_font(bold).stringWidth(text, size))


def printable(text: str) -> str:
    """A character with no glyph shows as its code, such as [U+99C5], so that it is never lost unseen."""
    glyphs = _font(False).face.charToGlyph
    return "".join(c if ord(c) in glyphs else " " if c.isspace() else f"[U+{ord(c):04X}]" for c in text)


def wrap(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    """Lines no wider than `width`. A word that is too long by itself is broken."""
    lines = [""]
    for word in printable(text).split():
        if lines[-1] and text_width(f"{lines[-1]} {word}", size, bold) <= width:
            lines[-1] += f" {word}"
            continue
        if lines[-1]:
            lines.append("")
        for character in word:
            if lines[-1] and text_width(lines[-1] + character, size, bold) > width:
                lines.append("")
            lines[-1] += character
    return lines
