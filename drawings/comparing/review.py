"""A comparison as a person goes through it: what was found, numbered, and what was decided on each."""

import dataclasses
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from designer.correlation.changes import Box, Change, Comparison, Gap, Point, Sheet
from designer.errors import InputError
from drawings.comparing.files import Picked, compare_files
from drawings.comparing.naming import in_words
from drawings.comparing.sidecar import Decision, Sidecar, hashes_of

ON_SITE = "Check on site"
DECISIONS = ("New is right", "Old is right", ON_SITE, "Not a real change")
GAP_DECISIONS = ("Same, by eye", "Differs, by eye", ON_SITE, "Not part of the job")
_SAVED_KEY = re.compile(
    r"page (?P<page>\d+): (added|removed|moved|changed) at (?P<x>-?[\d.]+), (?P<y>-?[\d.]+): (?P<label>.*)", re.DOTALL
)
_NEAR_INK = 8.0
"""Pixels."""
_VERDICTS = {
    "same": "Same: nothing differs, and nothing was left unread.",
    "different": "Different: nothing was left unread.",
    "incomplete": "Incomplete: there may be differences that are not listed.",
}


@dataclass(frozen=True)
class _Numbered:
    """Changes are numbered from 1 through all sheets, and then gaps. `sheet` is an index. `key` finds its decision."""

    number: int
    sheet: int
    page: int
    key: str


@dataclass(frozen=True)
class Entry(_Numbered):
    change: Change
    choices = DECISIONS

    @property
    def unsure(self) -> bool:
        return self.change.doubtful

    @property
    def kind(self) -> str:
        return "doubtful" if self.unsure else self.change.kind

    @property
    def words(self) -> str:
        return in_words(self.change)

    @property
    def sides(self) -> list[tuple[str, str]]:
        return [(side, text) for side, text in (("Old", self.change.old), ("New", self.change.new)) if text]

    @property
    def at(self) -> Point:
        return self.change.at

    @property
    def box(self) -> Box:
        return self.change.box


@dataclass(frozen=True)
class Unread(_Numbered):
    """A gap. With no place, it is the whole sheet."""

    gap: Gap
    choices, unsure, kind, sides = GAP_DECISIONS, True, "not compared", ()

    @property
    def words(self) -> str:
        return str(self.gap)

    @property
    def at(self) -> Point | None:
        return self.box and ((self.box[0] + self.box[2]) / 2, (self.box[1] + self.box[3]) / 2)

    @property
    def box(self) -> Box | None:
        return self.gap.box


Found = Entry | Unread


def title_of(sheet: Sheet, old: Path, new: Path) -> str:
    """A file is named from the folder that was compared."""
    if not (sheet.old_page or sheet.new_page):
        return sheet.name
    page, file = sheet.new_page or sheet.old_page or 1, sheet.new_file or sheet.old_file
    place = f"page {page}" if sheet.new_page else f"old page {page}"
    if sheet.old_page and sheet.new_page and sheet.old_page != sheet.new_page:
        place += f", was {sheet.old_page}"
    if file:
        within = file.relative_to(new if sheet.new_file else old)
        named = within.with_suffix("").as_posix() in sheet.name
        name = sheet.name if named else " ".join(filter(None, (within.as_posix(), sheet.name)))
        return name if page == 1 == (sheet.old_page or 1) else f"{name} ({place})"
    return f"{sheet.name} ({place})" if sheet.name else place.capitalize()


def _is_at(change: Change, place: complex, reach: float | None) -> bool:
    """Within `reach` of its box, or with none, at its very middle."""
    if reach is None:
        return abs(complex(*change.at) - place) < 0.002
    left, low, right, high = change.box
    return left - reach <= place.real <= right + reach and low - reach <= place.imag <= high + reach


class Review:
    """Making one compares the files, and writes nothing. Points that were picked before are used again.

    A decision never changes the result, which says only what Lineside itself could tell.
    """

    def __init__(self, old: Path, new: Path, picked: Picked | None = None, ignore_title_blocks: bool = False) -> None:
        self.old, self.new, self.sidecar = old, new, Sidecar(old, new)
        self.names = [path.name or path.resolve().name for path in (old, new)]
        self.picked: Picked = {**self.sidecar.record.picked, **(picked or {})}
        self.ignore_title_blocks = ignore_title_blocks
        self.comparison: Comparison = compare_files(old, new, self.picked, ignore_title_blocks)
        self.entries: list[Entry] = []
        self.gaps: list[Unread] = []
        self._keys: set[str] = set()
        first_gap = len(self.comparison.changes) + 1
        for index, sheet in enumerate(self.comparison.sheets):
            self._number(index, sheet, first_gap)
        self._take_earlier_keys()
        self.found: list[Found] = sorted([*self.entries, *self.gaps], key=lambda each: each.sheet)

    def _number(self, index: int, sheet: Sheet, first_gap: int) -> None:
        page, file = sheet.new_page or sheet.old_page or 1, sheet.new_file or sheet.old_file

        def key(words: str) -> str:
            made = f"{file.name if file else ''} page {page}: {words}".lstrip()
            while made in self._keys:
                made += " (another)"
            self._keys.add(made)
            return made

        for change in sheet.changes:
            words = f"{change.kind} at {change.at[0]:.3f}, {change.at[1]:.3f}: {change.filed_as or change.label}"
            self.entries.append(Entry(len(self.entries) + 1, index, page, key(words), change))
        for gap in sheet.gaps:
            place = " at {:.3f}, {:.3f}".format(*gap.box[:2]) if gap.box else ""
            self.gaps.append(
                Unread(first_gap + len(self.gaps), index, page, key(f"not compared{place}: {gap.what}"), gap)
            )

    def _take_earlier_keys(self) -> None:
        """Version 1 compared every PDF as ink, and worded some changes otherwise. A decision that it saved goes to the
        change that is now found in that place."""
        decided = self.sidecar.record.decisions
        for key in (key for key in decided if key not in self._keys):
            if not (saved := _SAVED_KEY.fullmatch(key)):
                continue
            at, reach = complex(float(saved["x"]), float(saved["y"])), _NEAR_INK if saved["label"] == "Ink" else None
            here = (each for each in self.entries if each.page == int(saved["page"]) and each.key not in decided)
            near = [each for each in here if _is_at(each.change, at, reach)]
            if entry := min(near, key=lambda each: abs(complex(*each.change.at) - at), default=None):
                self.entries[entry.number - 1] = dataclasses.replace(entry, key=key)
                self._keys.add(key)

    @cached_property
    def titles(self) -> list[str]:
        return [title_of(sheet, self.old, self.new) for sheet in self.comparison.sheets]

    @property
    def notes(self) -> list[str]:
        lost = sum(key not in self._keys and bool(str(made)) for key, made in self.sidecar.record.decisions.items())
        unmatched = f"Saved decisions that match no change found now: {lost}. They stay in {self.sidecar.path.name}."
        return [*self.comparison.notes, *[unmatched] * bool(lost)]

    @property
    def verdict(self) -> str:
        return _VERDICTS[self.comparison.result] + " Title blocks were ignored." * self.ignore_title_blocks

    @property
    def tally(self) -> str:
        kinds = Counter(each.kind for each in self.found)
        counts = {
            "Doubtful": kinds["doubtful"],
            "Not compared": len(self.gaps),
            "Undecided": sum(not self.is_settled(each) for each in self.found),
        }
        firm = len(self.entries) - kinds["doubtful"]
        return " ".join([f"Changes: {firm}.", *(f"{name}: {count}." for name, count in counts.items() if count)])

    @property
    def sheet_tally(self) -> str:
        counts = Counter(sheet.status for sheet in self.comparison.sheets)
        return ", ".join(f"{count} {status}" for status, count in counts.most_common()) + "."

    def decision(self, found: Found) -> Decision:
        return self.sidecar.record.decisions.get(found.key, Decision())

    def is_settled(self, found: Found) -> bool:
        """Putting off a gap or a doubt to the site does not settle it."""
        made = self.decision(found).decision
        return bool(made) and not (found.unsure and made == ON_SITE)

    def decide(self, found: Found, decision: Decision) -> None:
        """It is on disk when this returns."""
        self.sidecar.save(self.picked, {found.key: decision})

    def require_unchanged(self) -> None:
        for path, known in zip((self.old, self.new), self.sidecar.hashes, strict=True):
            if hashes_of(path)[1] != known:
                raise InputError("it has changed since it was compared. Compare the files again", path)

    def for_job(self) -> list[tuple[str, str]]:
        """A description of each change and gap, with the decision that settles it or an empty text."""
        rows = []
        for each in self.found:
            made, settled = self.decision(each), self.is_settled(each)
            if isinstance(each, Entry):
                what = f"change {each.number} ({each.kind}): {each.change.label}"
            else:
                what = f"item {each.number} (not compared): {each.gap}"
            parts = ["{} against {}, {}".format(*self.names, what)]
            parts += [f"{side.lower()}: {text}" for side, text in each.sides]
            parts += [f"sheet: {self.titles[each.sheet]}"] * (len(self.titles) > 1)
            if each.unsure:
                parts.append("at: {:.1f}, {:.1f}".format(*each.at) if each.at else "the whole sheet")
            parts += [f"note: {made.note}"] if made.note and not settled else []
            rows.append(("; ".join(parts), str(made) if settled else ""))
        return rows
