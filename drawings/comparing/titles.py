"""What tells a sheet from others: its title block, its number and tokens of what it draws.

The sheet is upright, and a point is a complex number, right and up.
"""

import re
import zlib
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_LONGEST, _CELLS = 300, 150
_HEADING = re.compile(
    r"\b(sheet|sht|rev|revision|date|drawn|checked|approved|designed|title|scale|drg|dwg|drawing|issue|size)\b", re.I
)
_CALLED = r"\b(?:(?P<sheet>sheet|sht|sh|page)|drawing|drg|dwg)\b\.?\s*(?:no\b\.?|number|n°|#)?\s*[:.]?\s*"
_NUMBER = r"(?P<number>(?=[\w./-]*\d)\w[\w./-]*)(?:\s+of\s+\d+)?"
_STATED, _HEADED, _VALUE = (re.compile(pattern, re.I) for pattern in (_CALLED + _NUMBER, _CALLED, _NUMBER))
_ELSEWHERE = re.compile(r"\b(see|to|from|on|refer|ref|cont\w*|for)\b\W*$", re.I)


class Lettered(NamedTuple):
    text: str
    at: complex
    height: float


def title_block(lines: Array, words: Sequence[Lettered] | None) -> Array | None:
    """Its left, bottom, right and top. `lines` are two rows, of starts and ends. A scan has no `words`.

    It is a ruled box in the frame's bottom right corner, or a strip along the bottom or the right. Of those, it is the
    smallest that holds the most different headings, such as "Drawn". With no words, it is the smallest box that is
    divided.
    """
    if not lines.shape[1]:
        return None
    slack = float(np.hypot(np.ptp(lines.real), np.ptp(lines.imag))) / 500
    level, upright = _rules(lines, slack), _rules(lines.imag + 1j * lines.real, slack)
    if not len(level) or not len(upright):
        return None
    long_level, long_upright = (
        each[np.diff(each[:, 1:])[:, 0] > 0.7 * np.ptp(each[:, 1:])] for each in (level, upright)
    )
    if len(long_level) < 2 or len(long_upright) < 2:
        return None
    (bottom, top), (left, right) = (each[[0, -1], 0] for each in (long_level, long_upright))
    width, height = right - left, top - bottom
    headings = [
        (word.at, heading[0].lower())
        for word in words or ()
        if (heading := _HEADING.search(word.text)) and _is_heading(word.text)
    ]
    found = []
    for y, start, _ in level[(level[:, 2] > right - 0.04 * width) & (level[:, 0] > bottom + 0.02 * height)]:
        reaching = upright[(upright[:, 1] < bottom + 0.04 * height) & (upright[:, 2] > y - slack)]
        for x, _, end in reaching[(reaching[:, 0] > start - slack) & (reaching[:, 0] < right - 0.04 * width)]:
            across, up = (right - x) / width, (y - bottom) / height
            corner = abs(x - start) < slack and abs(y - end) < slack
            strip = (abs(x - start) < slack and across > 0.9) or (abs(y - end) < slack and up > 0.9)
            # Headings show where the block ends, so it may be ruled off from a table or a strip that adjoins it.
            ruled_off = bool(words) and (abs(x - start) < slack or abs(y - end) < slack)
            if (corner or strip or ruled_off) and across * up <= (0.2 if words else 0.12):
                inner = (level[:, 0] > bottom + 0.02 * height) & (level[:, 0] < y - slack) & (level[:, 1] > x - slack)
                named = {name for at, name in headings if at.real > x and at.imag < y}
                held = len(named) if words else int(inner.any())
                found += [(-held, across * up, (x - slack, bottom - slack, right + slack, y + slack))] * bool(held)
    return np.array(min(found)[2]) if found else None


def _is_heading(text: str) -> bool:
    found = _HEADING.search(text)
    return bool(found and not _ELSEWHERE.search(text[: found.start()]))


def _rules(lines: Array, slack: float) -> Array:
    """A row for each long level line, from the lowest: its y, and the x of its ends. Pieces of one are joined."""
    starts, ends = lines[:, np.abs(lines[0].imag - lines[1].imag) <= slack / 4]
    rows = np.c_[(starts.imag + ends.imag) / 2, np.minimum(starts.real, ends.real), np.maximum(starts.real, ends.real)]
    rules: list[list[float]] = []
    for y, left, right in rows[np.lexsort((rows[:, 1], np.round(rows[:, 0] / slack * 4)))].tolist():
        if rules and abs(y - rules[-1][0]) <= slack / 4 and rules[-1][1] <= left <= rules[-1][2] + slack / 4:
            rules[-1][2] = max(rules[-1][2], right)
        else:
            rules.append([y, left, right])
    return np.reshape([rule for rule in rules if rule[2] - rule[1] > 8 * slack], (-1, 3))


def sheet_number(words: Sequence[Lettered], page: Array, block: Array | None) -> str:
    """As the title block gives it, or else the sheet's margin, after any drawing number. It may be empty."""
    corner, (width, height) = complex(page[2], page[1]), page[2:] - page[:2]
    if block is not None:
        words = [word for word in words if word.at.real > block[0] and word.at.imag < block[3]]
    else:
        words = [word for word in words if not page[1] + 0.2 * height < word.at.imag < page[3] - 0.08 * height]
    found: dict[bool, str] = {}
    for word in sorted(words, key=lambda word: abs(word.at - corner) / width):
        if (stated := _STATED.search(word.text)) and not _ELSEWHERE.search(word.text[: stated.start()]):
            found.setdefault(bool(stated["sheet"]), stated["number"])
        elif (heading := _HEADED.fullmatch(word.text)) and (number := _under(word, words)):
            found.setdefault(bool(heading["sheet"]), number)
    return " ".join(re.sub(r"^(\d+)/\d+$", r"\1", found[kind].rstrip(".")) for kind in sorted(found)).upper()


def _under(heading: Lettered, words: Sequence[Lettered]) -> str:
    """The number below a heading, or beside it."""
    values = []
    for word in words:
        step = (word.at - heading.at) / max(word.height, heading.height)
        if (value := _VALUE.fullmatch(word.text)) and -1 < step.real < len(heading.text) + 5 and -4 < step.imag < 0.5:
            values.append((abs(step), value["number"]))
    return min(values)[1] if values else ""


def tokens_of(words: Sequence[Lettered], lines: Array, paper: Array) -> Array:
    """Each word by its place and by the word after it, and the first `lines` by their places and lengths."""
    lines, scale = lines[:, :_LONGEST], _CELLS / max(float(paper[2] - paper[0]), 1e-9)

    def cells(points: Array) -> Array:
        across, up = np.round((points - complex(*paper[:2])) * scale).view(float).reshape(-1, 2).T.astype("i8")
        return np.asarray(across * 1009 + up)

    texts = np.array([zlib.crc32(word.text.encode("utf-8", "replace")) for word in words], "i8")
    features = np.r_[
        texts + (cells(np.array([word.at for word in words], complex)) << 32),
        texts[:-1] * 65_599 + texts[1:],
        cells(lines.mean(axis=0)) * 1013 + np.round(np.abs(lines[1] - lines[0]) * scale).astype("i8"),
    ]
    return np.unique((features.astype("u8") * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32)).astype("u4"))
