"""Our names for an office's signals, points and sections. A name is never taken for one that is merely like it."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from designer.correlation.existing.table import TableMap
from designer.interlocking.tables.control_tables import ControlTables
from designer.interlocking.tables.ways import ROUTE_ENDS
from designer.model.equipment import natural_order

LONGEST_WORD = 100
_NUMBER = r"no\.?|#"
_STRAY_MARK = re.compile(r"^[._-]|[_-]\.?$|[\s.]\.$")
"""At the edge of a name, it may mean "not" or a range. A full stop after one means nothing."""
_TYPE_WORDS = {
    "signal": r"signal|sig\.?",
    "points": r"points|point|pts\.?",
    "section": r"track circuit|track|section|tc",
}


def plain_name(text: str) -> str:
    """Without case, a spreadsheet's extra zeros, or the spaces and marks that do not part two numbers."""
    if len(text) > LONGEST_WORD:
        return text
    text = re.sub(r"^(\d+)\.0+$", r"\1", unicodedata.normalize("NFKC", text).upper())
    if _STRAY_MARK.search(text.strip()):
        return text
    text = re.sub(r"(?<!\d)0+(?=\d)", "", text)
    return re.sub(r"(?<![\d\s._-])[\s._-]+|[\s._-]+(?![\d\s._-])", "", text)


def _spellings(names: Mapping[str, str]) -> dict[str, set[str]]:
    found: dict[str, set[str]] = {}
    for name, ours in names.items():
        found.setdefault(plain_name(name), set()).add(ours)
    return found


def _themselves(names: Iterable[str]) -> dict[str, str]:
    return {name: name for name in names}


class Names:
    """`respelt` gathers those that were recognised in spite of more than case and spacing."""

    def __init__(self, tables: ControlTables, mapping: TableMap) -> None:
        layout, design = tables.layout, tables.design
        ends = [name for route in tables.routes for name in (route.entry, route.exit)]
        self.mapping = mapping
        self.respelt: dict[str, str] = {}
        self._ours = {
            "signal": _themselves([*ends, *(item.id for item in design.all(*ROUTE_ENDS))]),
            "points": {name: end.points for name, end in {**layout.end_of, **layout.ends}.items()}
            | _themselves(layout.points),
            "section": _themselves(section.name for section in design.sections.all),
            "route": _themselves(route.name for route in tables.routes),
        }
        self.split_ends = {end.name for points in layout.points.values() if points.split for end in points.ends}
        self._plain = {kind: _spellings(names) for kind, names in self._ours.items()}

    def choices(self, kind: str) -> list[str]:
        return sorted(set(self._ours[kind].values()), key=natural_order)

    def spelt(self, kind: str, text: str) -> str | None:
        """Ours, if it differs only in case and spacing."""
        found = self._plain[kind].get(plain_name(text), set())
        return self._ours[kind].get(text) or (next(iter(found)) if len(found) == 1 else None)

    def find(self, kind: str, text: str) -> str | None:
        if mapped := self.mapping.get(kind, text):
            return self.spelt(kind, mapped)
        if ours := self.spelt(kind, text):
            return ours
        words = _TYPE_WORDS[kind]
        bare = re.sub(rf"^(?:(?:{words})\s*)?(?:(?:{_NUMBER})\s*)?(?=\d)|^(?:{words})\s+", "", text, flags=re.I)
        bare = re.sub(rf"\s+(?:{words})$", "", bare, flags=re.I)
        if ours := self.spelt(kind, bare) or self._by_custom(kind, bare):
            self.respelt[text] = ours
        return ours

    def split_end(self, text: str) -> str | None:
        """The end that it names, if that is detected apart from the rest of its set."""
        wanted = plain_name(self.mapping.get("points", text) or text)
        return next((end for end in sorted(self.split_ends) if plain_name(end) == wanted), None)

    def _by_custom(self, kind: str, text: str) -> str | None:
        """A section may lack its T or end in TC, and a set of points may name its ends, as 101A/B."""
        if kind == "section" and not _STRAY_MARK.search(text):
            return self.spelt(kind, re.sub(r"(?<=\w)TC$", "", text, flags=re.I) + "T")
        if kind == "points" and (ends := re.fullmatch(r"(.*\d)([A-Z](?:/[A-Z])+)", text, re.I)):
            sets = {self.spelt(kind, ends[1] + letter) for letter in ends[2].split("/")}
            return sets.pop() if len(sets) == 1 else None
        return None
