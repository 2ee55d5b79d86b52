"""The units that a title, a footnote or a comment gives to a table's figures."""

import re
from typing import NamedTuple

_FOREIGN = r"feet|foot|ft|miles|yards|yds|chains|links|inches|imperial|cm|centimet(?:re|er)s"
_UNIT = rf"(kms?|kilomet(?:re|er)s|mm|millimet(?:re|er)s|m|met(?:re|er)s|{_FOREIGN})\b(?! ?(?:/|per\b))"
_STATED = re.compile(rf"(?:\b(?:in|are|units?|is)\W+(?:(?:decimal|us|survey|international) )*|[(\[=:] ?){_UNIT}")
_BESIDE = re.compile(rf"\b(?:chainages?|distances?|offsets?|coordinates)\W+{_UNIT}")
_ALONE = re.compile(rf"^\W*{_UNIT}\W*$")
_SUBJECTS = {
    "chainage": r"chainage|kilomet\w?rage|\bch\b|station|position|location",
    "offset": r"offset",
    "coordinates": r"coord|easting|northing",
    "other": r"level|height|\brls?\b|elevation|speed|gauge|\bcant\b|accura|precision",
}
_LONGEST = 1000


class Stated(NamedTuple):
    """`subject` is chainage, offset, coordinates or other, or blank for all. `unit` is km, m, mm or as written."""

    subject: str
    unit: str


def stated_units(text: str) -> tuple[list[Stated], bool]:
    """And whether it says nothing else."""
    found, start, text = list[Stated](), 0, text[:_LONGEST].casefold()
    ends = {each.end(): each[1] for pattern in (_STATED, _BESIDE, _ALONE) for each in pattern.finditer(text)}
    for end, word in sorted(ends.items()):
        unit = "km" if word[0] == "k" else "mm" if word.startswith(("mm", "milli")) else word
        subjects = [name for name, pattern in _SUBJECTS.items() if re.search(pattern, text[start:end])]
        found += (Stated(subject, "m" if unit.startswith("met") else unit) for subject in subjects or [""])
        start = end
    plain = rf"notes?|all|and|in|are|is|units?|distances?|dimensions?|({'|'.join(_SUBJECTS.values())})\w*|{_UNIT}"
    return found, bool(found) and all(re.fullmatch(plain, word) for word in re.findall(r"\w+", text))
