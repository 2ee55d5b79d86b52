"""Whether a cell that could not be compared might say that the site differs from the design."""

import re
from contextlib import suppress

import resources
from designer.correlation.observation import FIGURES, tolerance
from designer.correlation.standing import greatest_offset
from designer.errors import InputError
from designer.model.catalogue import FIELDS
from designer.model.chainage import parse_chainage
from designer.model.equipment import Item
from designer.model.keywords import keyword, says_nothing
from designer.railway.design import Design

_WORDING = resources.table("wording")
_ALARM = re.compile(rf"(\w+ )?({'|'.join(_WORDING['alarms'])})\b( .*)?")
_NOUGHT = re.compile(r"[-+]?0([.,]0\d*)? ?m?")
_OF_THE_DESIGN = re.compile(
    r"\b(chain\w*|ch|kms?|kilomet\w+|position|easting|northing|track|line|road|direction|dir|facing|hand|side|offset"
    r"|foul\w*|type|delta|diff\w*|error|shift|move\w*|variance|deviation|present|found|exists?|installed)\b"
)


def is_remark(heading: str) -> bool:
    word = " ".join(re.findall(r"[a-z]+", re.sub(r"[(\[].*", "", heading.casefold())))
    if not set(word.split()).isdisjoint(_WORDING["instrument"]):
        return True
    return word in _WORDING["remarks"] or word.removesuffix("s") in _WORDING["remarks"]


def might_contradict(design: Design, item: Item, heading: str, cell: str) -> bool:
    """A cell that says just what the design does is no cause for doubt, whatever it is."""
    word, words = keyword(cell), " ".join(re.findall(r"[a-z0-9]+", cell.casefold()))
    if _ALARM.fullmatch(words) and not words.startswith(("not foul", "not moved", "no ")):
        return True
    if is_remark(heading) or heading == "direction":
        return False
    if heading == "location":
        return bool(item.location) or _place_in(design, item, cell) is False
    if word in (keyword(item.track), item.direction, item.type, keyword(item.id)) or _NOUGHT.fullmatch(cell):
        return False
    if heading in FIELDS and FIELDS[heading].kind != "text":
        return not says_nothing(cell)
    if (is_here := _place_in(design, item, cell)) is not None:
        return not is_here
    other_words = (*map(keyword, design.index.names), *("up", "down", "dn") * bool(item.direction))
    if word in other_words or word in ("rhsnc", "lhsnc"):
        return word != keyword(item.cell("hand")) and (word, item.direction) != ("dn", "down")
    if _OF_THE_DESIGN.search(" ".join(re.findall(r"[a-z]+", heading.casefold()))):
        return words not in ("", "n a", "na")
    return any(key.casefold() == heading.casefold() for key in item.details)


def _place_in(design: Design, item: Item, cell: str) -> bool | None:
    """Whether it is the item's chainage or one of its coordinates. None if it is nothing like them."""
    with suppress(InputError):
        figure, chainage = parse_chainage(cell, "."), design.chainage(item.position)
        point = design.index.point(item.position)
        along = min(abs(figure - chainage), abs(figure * 1000 - chainage))
        on_grid = min((abs(figure - each) for each in (point.real, point.imag) if abs(each) > 1e4), default=along)
        if along <= FIGURES["nearness"]:
            return round(along, 3) <= tolerance(item.type)
        if on_grid <= FIGURES["nearness"]:
            return on_grid <= greatest_offset(item)
    return None
