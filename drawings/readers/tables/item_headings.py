"""Which column of a schedule or a survey each heading is."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from designer.correlation.existing.table import IGNORE, TableMap
from designer.model.catalogue import FIELDS
from designer.model.keywords import keyword
from drawings.readers.tables.cells import MOST_COLUMNS
from drawings.readers.tables.table import LONGEST_HEADING, Layout
from drawings.readers.tables.wording import WORDING, letters, words_for

COLUMNS = ("id", "type", "track", "chainage", "easting", "northing", "direction", "location")
REQUIRED = {"id", "type"}
CHAINAGES = ("chainage", "chainage_m", "chainage_km")
"""With no unit, and with each."""
SURVEY_COLUMNS = (*WORDING["survey_headings"], "offset_mm", "accuracy_mm")
ITEM_COLUMNS = (*COLUMNS[:4], *CHAINAGES[1:], *COLUMNS[4:])
PAST_THE_KM = "metres_past"
"""The column of metres beside one of whole kilometres."""
READ = "read"
MAPPED, MEASURED, OWN, USUAL, FALLBACK = range(5)
"""How sure a heading's meaning is, surest first. Each later fallback ranks one lower."""

_TITLED = {"readby": "direction"} | {
    letters(spelling + unit): name
    for name, field in FIELDS.items()
    for spelling in (name, field.title)
    for unit in ("", field.unit)
}
"""Each column by its title in the manual or the window, with or without its unit."""
_USUAL, _OF_SURVEYS = (
    {letters(word): name for name, words in WORDING[table].items() for word in words}
    for table in ("headings", "survey_headings")
)
_FALLBACKS = {name: list(map(letters, words)) for name, words in WORDING["fallbacks"].items()}
_GRID = re.compile(r"(?<![a-z])(mga|gda|wgs|zone|grid|z(?=\d\d))[ \d]*|°|\b(deg(rees)?|dms|dd)\b")
_UNIT = re.compile(r"(.*?[\W_])(?:in )?(k?m|mm|(?:kilo)?met(?:re|er)s)\W*")
_MEASURED, _DESIGNED = words_for("measured"), words_for("designed")
_PAST = words_for("metres_past")
_ALSO_NOUNS = ("survey", "site", "field", "plan", "drawing", "design")
_MEASURES = (*CHAINAGES, "easting", "northing", "offset", "offset_mm", "direction", "hand", "side")


def column_name(heading: str) -> str:
    """`Braking Distance (m)` is `braking_distance`, and `Facing point lock` is `fpl`.

    A heading that Lineside does not know keeps its spelling.
    """
    name = keyword(re.sub(r"\s*(\(m\)|\[m\])|[*:]$", "", heading, flags=re.IGNORECASE)).replace("-", "_")
    if name in ("chainage_(km)", "chainage_[km]", "chainage_km"):
        return "chainage_km"
    return name if name in COLUMNS or name in FIELDS else _TITLED.get(letters(heading), heading)


class Meaning(NamedTuple):
    rank: int
    column: str

    @property
    def slot(self) -> str:
        """The column, whatever its unit."""
        return re.sub("_(k?m|mm)$", "", self.column)


def _in_unit(column: str, unit: str) -> str:
    """Blank if it cannot have that unit."""
    if not unit or (column, unit) == ("chainage_km", "km"):
        return column
    if column in CHAINAGES:
        return f"chainage_{unit}" if unit != "mm" else ""
    if column in ("offset", "accuracy") and unit == "mm":
        return f"{column}_mm"
    return column if unit == "m" and column in ("easting", "northing", "offset", "accuracy") else ""


def _without(heading: str, word: str) -> set[str]:
    return {heading.removeprefix(word), heading.removesuffix(word)} - {heading}


@lru_cache(maxsize=1024)
def _meanings(heading: str, survey: bool) -> tuple[Meaning, ...]:
    text = _GRID.sub(" ", unicodedata.normalize("NFKC", heading).casefold())
    parts = _UNIT.fullmatch(text)
    stem, unit = (letters(parts[1]), "km" if "k" in parts[2] else parts[2]) if parts else (letters(text), "")
    unit, own = "m" if unit.startswith("met") else unit, column_name(heading)
    usual = {name: name for name in COLUMNS} | _USUAL | (_OF_SURVEYS if survey else {})

    def named(word: str) -> str:
        column = usual.get(word) or {"kilometrage": "chainage", "line": "track"}.get(word) or _TITLED.get(word, "")
        return _in_unit(column, unit)

    found = []
    if own in (*ITEM_COLUMNS, *FIELDS):
        found.append(Meaning(OWN, _in_unit(own, unit) or own))
    elif column := usual.get(letters(text)) or _in_unit(usual.get(stem, ""), unit):
        found.append(Meaning(USUAL, column))
    else:
        words, rank = (_MEASURED, MEASURED) if survey else (_DESIGNED, USUAL)
        for word in sorted(words):
            rests = {rest for full in (stem, letters(text)) for rest in _without(full, word)}
            # The type of a survey, or the name of a site, is not an item's.
            columns = (name for name in map(named, rests) if name in _MEASURES or word not in _ALSO_NOUNS)
            found += (Meaning(rank, name) for name in sorted(columns) if name not in ("", "id", "point"))
    for name, fallbacks in _FALLBACKS.items():
        if stem in fallbacks and _in_unit(name, unit):
            found.append(Meaning(FALLBACK + fallbacks.index(stem), _in_unit(name, unit)))
    return tuple(found)


class Heading(NamedTuple):
    """`rank` is None if it means no column. `rival` is another heading that means the same one as surely."""

    label: str
    column: str
    rank: int | None = None
    rival: str = ""


class ItemLayout(Layout):
    """Each column goes to the heading that means it most surely. Any other heading keeps its spelling."""

    reads_looks = True

    def __init__(self, mapping: TableMap, survey: bool) -> None:
        super().__init__(column_name, {"id"} if survey else REQUIRED)
        self.mapping, self.survey = mapping, survey

    def reads(self, title: str) -> bool | None:
        return {READ: True, IGNORE: False}.get(self.mapping.get("sheet", title))

    def columns(self, cells: dict[int, str]) -> dict[int, str]:
        headings = self.headings(cells)
        return {n: each.column for n, each in headings.items()} if not self.lacks(headings) else {}

    def lacks(self, headings: dict[int, Heading]) -> str:
        """What it would need to be a heading. A title may well have one of these words in it, so it needs several."""
        ranks = {each.column: each.rank for each in headings.values() if each.rank is not None}
        placed = bool(ranks.keys() & {*CHAINAGES, "easting", "northing", "latitude", "longitude"})
        if self.survey:
            return "a position" if not placed else "" if ranks.keys() & {"id", "point", "type"} else "an id"
        if absent := sorted(REQUIRED - ranks.keys()):
            return " and ".join(f"the {name}" for name in absent)
        return "" if placed or max(ranks["id"], ranks["type"]) < FALLBACK else "a position"

    def headings(self, cells: dict[int, str]) -> dict[int, Heading]:
        labels, seen = dict[int, str](), set[str]()
        for n, cell in cells.items():
            labels[n] = f"{cell} in column {n + 1}" if cell.casefold() in seen else cell
            seen.add(cell.casefold())
        claims = sorted(
            (meaning.rank, n, meaning)
            for n, cell in list(cells.items())[: MOST_COLUMNS + 1]
            for meaning in self._claims(labels[n], cell)
        )
        found: dict[int, Heading] = {}
        holders: dict[str, int] = {}
        for rank, n, meaning in claims:
            # Such a heading as `code` or `name` is a column of one type, unless the table has no type or id without it.
            gives_way = n not in found or (found[n].rank == OWN and found[n].column in FIELDS)
            if meaning.slot not in holders and gives_way:
                found[n], holders[meaning.slot] = Heading(labels[n], meaning.column, rank), n
            elif n not in found and (holder := found[holders[meaning.slot]]).rank == rank:
                found[n] = Heading(labels[n], f"{labels[n]} (other)", None, holder.label)
        if len(lone := [holders[name] for name in ("easting", "northing") if name in holders]) == 1:
            # Without the other, N or X is something else.
            found = {n: each for n, each in found.items() if n not in lone or each.rank != USUAL}
        in_km = PAST_THE_KM not in holders and any(each.column == "chainage_km" for each in found.values())
        known = {*ITEM_COLUMNS, *FIELDS, PAST_THE_KM, *(SURVEY_COLUMNS if self.survey else ())}
        for n in sorted(labels.keys() - found.keys()):
            label, is_free = labels[n], not self.mapping.get("column", labels[n])
            if in_km and is_free and (label == "+" or letters(label) in _PAST):
                found[n], in_km = Heading(label, PAST_THE_KM, USUAL), False
            else:
                found[n] = Heading(label, f"{label} (other)" if label in known else label)
        return dict(sorted(found.items()))

    def _claims(self, label: str, cell: str) -> tuple[Meaning, ...]:
        told = self.mapping.get("column", label)
        if told == IGNORE or len(cell) > LONGEST_HEADING:
            return ()
        if told and (self.survey or told not in SURVEY_COLUMNS):
            return (Meaning(MAPPED, told),)
        return _meanings(cell, self.survey)


class AnyHeading(ItemLayout):
    """For a table that nothing else knows. It starts at its first row of words, or else its first with figures."""

    def __init__(self, mapping: TableMap, survey: bool, has_heading: bool) -> None:
        super().__init__(mapping, survey)
        self.has_heading = has_heading

    def columns(self, cells: dict[int, str]) -> dict[int, str]:
        has_figures = any(re.fullmatch(r"-?\d[\d.,+]*", cell) for cell in cells.values())
        if len(cells) < 2 or has_figures == self.has_heading:
            return {}
        return {n: each.column for n, each in self.headings(cells if self.has_heading else numbered(cells)).items()}


def numbered(cells: dict[int, str]) -> dict[int, str]:
    """The headings of a table that has none."""
    return {n: f"column {n + 1}" for n in range(min(max(cells), MOST_COLUMNS) + 1)}
