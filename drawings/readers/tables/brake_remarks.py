"""What a brake table holds besides its figures, and whether that could change a distance."""

import re
from collections.abc import Collection, Iterable

from designer.model.assumed import Assumed
from designer.railway.assumptions import BRAKE_CURE, brake_subject
from drawings.readers.guesses import Guess
from drawings.readers.tables.brake_notes import REFERENCE, has_new_figure
from drawings.readers.tables.table import Row

_MOST_NAMED = 10
_LONGEST = 200
_DESCRIBES = re.compile(
    r"(note|remark|comment|description|(long|full)name|name|source(url)?|url|ref(erence)?|date|rev(ision)?|author)s?"
)
_TITLE_WORDS = re.compile(
    r"(brake|braking|stopping|distance|table|curve|train|speed|grade|gradient|note|freight|goods|passenger|metre)s?"
    r"|km/h|kph|m|issued|dated|office|the|of|for|by|and|in|are|all"
)
"""A line of only these is a title, or gives the units that are taken anyway."""
_QUALIFIES = re.compile(
    r"%|×|\b(add|plus|increas|multipl|doubl|factor|margin|allow|exclu|includ|wet|rain|adhesion|reaction|delay"
    r"|emergency|per ?cent|supersed|withdrawn|draft|obsolete|longer|further)"
    r"|(?<![a-z])(extra|dry|only|not|mph|m/s|feet|ft|yards?|yds?|chains?|miles?|km(?! ?/ ?h))\b",
    re.IGNORECASE,
)
"""Words that make a description of a train a condition on its figures."""


class Unread:
    """Each thing that is not read, as a sentence, and whether it could change a distance."""

    def __init__(self) -> None:
        self._lines: list[Row] = []
        self._columns: dict[str, list[tuple[Row, float | None]]] = {}
        self._sheets: list[str] = []

    def line(self, row: Row) -> None:
        # Excel writes such a line to say what separates the cells.
        if not re.fullmatch("sep=.?", "".join(row.cells.values())):
            self._lines.append(row)

    def cells(self, row: Row, read: Collection[str], length: float | None) -> None:
        """`length` is that of the row's train."""
        for heading in (heading for heading in row.cells if heading not in read):
            self._columns.setdefault(heading, []).append((row, length))

    def sheet(self, sentence: str) -> None:
        self._sheets.append(sentence)

    def notes(self, source: str, trains: Iterable[str], sheets: Iterable[str]) -> list[str]:
        """Those that could change a distance are guesses, and share one assumption. `sheets` are those read."""
        doubts, plain, names = list(self._sheets), list[str](), list(trains)
        for row in self._lines:
            text = " ".join(row.cells.values())
            sentence = f"This remark at {row.place} of the brake table is not read: {text[:_LONGEST]}"
            (plain if _is_title(text, names) else doubts).append(sentence)
        described = [name for name in self._columns if _DESCRIBES.fullmatch(_letters(name))]
        for heading, cells in self._columns.items():
            if heading not in described:
                doubts.append(f"The column '{heading[:_LONGEST]}' of the brake table is not read.")
                continue
            places: dict[str, str] = {}
            for row, length in cells:
                text = row.cells[heading]
                if _QUALIFIES.search(text) or has_new_figure(_letters(heading), text, row, length):
                    places.setdefault(text, row.place)
            doubts += (f"This remark at {p} of the brake table is not read: {t[:_LONGEST]}" for t, p in places.items())
        doubts += (
            f"The name of sheet {title} is not read."
            for title in sheets
            if title not in names and _QUALIFIES.search(title)
        )
        if described:
            plain.append(
                f"These columns of the brake table are only searched for stray figures and for words such as "
                f"'wet', so read them yourself: {', '.join(described)}."
            )
        doubts = _first_few(doubts)
        statement = (
            f"Part of {source} was left out, and could change a braking distance. {' '.join(map(_stopped, doubts))}"
        )
        assumed = Assumed("unread", brake_subject(source), "left out", (), statement, BRAKE_CURE)
        return [*_first_few(plain), *(Guess(assumed, sentence) for sentence in doubts)]


def _letters(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def _is_title(text: str, trains: list[str]) -> bool:
    rest = REFERENCE.sub(" ", text.casefold())
    names = {word for name in trains for word in name.casefold().split()}
    return all(word in names or _TITLE_WORDS.fullmatch(word) for word in re.findall(r"[\w/%×+]+", rest))


def _first_few(sentences: list[str]) -> list[str]:
    more = len(sentences) - _MOST_NAMED
    return sentences if more < 2 else [*sentences[:_MOST_NAMED], f"{more} more remarks or columns are not read."]


def _stopped(sentence: str) -> str:
    return sentence.removesuffix(".") + "."
