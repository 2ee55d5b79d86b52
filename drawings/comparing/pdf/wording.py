"""Finishing a PDF's changes: naming what each is beside, and giving its place in the page's pixels."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from designer.correlation.changes import Box, Change
from drawings.comparing.pdf.content import UNREADABLE, Array, Content
from drawings.comparing.pdf.places import around

Kind = Literal["added", "removed", "moved", "changed"]
_UNREADABLE = re.compile(f"[{chr(UNREADABLE)}-{chr(UNREADABLE + 0xFFFF)}]")
_NAME = re.compile(r"(?=.*\d)(?=.*[A-Z])[A-Z\d_ ()-]{2,12}")
_PLAIN = re.compile(r"[^\s,]{1,24}")
_DOTS = re.compile(r"(\d+ )?points? (?:added|removed)")
_MANY = 20
_NEARBY = 8
"""Heights of the word."""


def change_in(box: Array, kind: Kind, label: str, old: str = "", new: str = "", doubtful: bool = False) -> Change:
    left, low, right, high = map(float, box)
    middle = (left + right) / 2, (low + high) / 2
    return Change(kind, label, middle, (left, low, right, high), old, new, doubtful=doubtful)


def is_unreadable(text: str) -> bool:
    return not text.isascii() and bool(_UNREADABLE.search(text))


def in_pixels(box: Sequence[float], pixels: float) -> Box:
    return box[0] * pixels, 0 - box[3] * pixels, box[2] * pixels, 0 - box[1] * pixels


def dots_together(changes: Sequence[Change]) -> tuple[list[Change], list[Change]]:
    """The other changes, and one for all the dots that came or went, if they are so many as to bury the rest."""
    dots = [(change, int(found[1] or 1)) for change in changes if (found := _DOTS.fullmatch(change.label))]
    if len(dots) < _MANY:
        return list(changes), []
    counts = Counter[Kind]()
    for change, count in dots:
        counts[change.kind] += count
    label = " and ".join(f"{count:,} {'dot' if count == 1 else 'dots'} {kind}" for kind, count in counts.items())
    box, kind = around(np.array([change.box for change, _ in dots])), "changed" if len(counts) > 1 else dots[0][0].kind
    others = [change for change in changes if not _DOTS.fullmatch(change.label)]
    return others, [change_in(box, kind, f"{label}, in {len(dots):,} places")]


def with_landmarks(changes: Sequence[Change], page: Content) -> list[Change]:
    """Each named by a word near it. One that is like a name is preferred, and more so if the sheet has it only once, or
    if it is written just before the words that changed, as a symbol's name is before its values."""
    if not changes:
        return []
    texts, heights = [word.text for word in page.words], np.array([word.height for word in page.words])
    uses, named = Counter(texts), np.array([bool(_NAME.fullmatch(text)) for text in texts], bool)
    costs = np.array([1.0 if uses[text] == 1 else 2.0 for text in texts]) * np.where(named, 1, 4)
    done = []
    for change in changes:
        box = np.array(change.box)
        gaps = np.maximum(np.maximum(page.word_boxes[:, :2] - box[2:], box[:2] - page.word_boxes[:, 2:]), 0)
        far = np.hypot(*gaps.T) / heights
        for index in np.flatnonzero(far == 0).tolist():
            if index and texts[index] == change.new and named[index - 1] and uses[texts[index - 1]] == 1:
                far[index - 1] = far[index - 1] / 20 - 0.9 if far[index - 1] <= 3 * _NEARBY else np.inf
        close = np.flatnonzero(far <= _NEARBY)
        ranked = (texts[index] for index in close[np.argsort((far[close] + 1) * costs[close], kind="stable")])
        name = next((t for t in ranked if f"'{t}'" not in change.label and not is_unreadable(t) and len(t) < 40), None)
        done.append(replace(change, label=f"{change.label}, beside '{name}'") if name else change)
    return done


def finished(changes: Sequence[Change], pixels: float) -> list[Change]:
    """From the top of the page down."""
    done = []
    for change in changes:
        label = change.label + " (its font does not say which letters these are)" * is_unreadable(change.label)
        if _PLAIN.fullmatch(change.old) and _PLAIN.fullmatch(change.new):
            label = label.replace(f"text '{change.old}' changed to '{change.new}'", f"{change.old} to {change.new}", 1)
        label, old, new = (_UNREADABLE.sub("?", text) for text in (label, change.old, change.new))
        at = change.at[0] * pixels, 0 - change.at[1] * pixels
        done.append(replace(change, label=label, old=old, new=new, at=at, box=in_pixels(change.box, pixels)))
    return sorted(done, key=lambda change: (round(change.at[1]), change.at[0], change.label))
