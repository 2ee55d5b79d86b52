"""Putting differing marks into words."""

import cmath
import math
from collections import Counter
from collections.abc import Sequence
from typing import Literal

from designer.correlation.changes import Change
from drawings.comparing.vector.drawing import VectorDrawing
from drawings.comparing.vector.marks import Mark, bounds
from drawings.comparing.vector.moves import Move

MOST_NAMED = 6


def change(
    kind: Literal["added", "removed", "moved", "changed"], label: str, marks: Sequence[Mark], old: str, new: str
) -> Change:
    left, bottom, right, top = box = bounds(marks)
    if all(mark.pen.hidden for mark in marks):
        label += " (on a hidden layer)"
    return Change(kind, label, ((left + right) / 2, (bottom + top) / 2), box, old, new)


def texts(marks: Sequence[Mark]) -> list[str]:
    """In reading order."""
    ordered = sorted((m for m in marks if m.text), key=lambda m: (-(m.centre / m.direction).imag, m.centre.real))
    return list(dict.fromkeys(mark.text for mark in ordered))


def content(marks: Sequence[Mark]) -> str:
    return "; ".join(texts(marks))


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more


def describe(marks: Sequence[Mark], picture: VectorDrawing) -> str:
    """Symbols by name, other strokes by kind, and then the text on them."""
    symbols = {mark.block: mark.name for mark in marks if mark.block is not None}
    attributes = [m for number in symbols for m in picture.blocks[number] if m.tag]
    words = listed([f"'{text}'" for text in texts([*marks, *attributes])])
    if len(symbols) > 3:
        names = [f"{len(symbols)} blocks"]
    else:
        names = sorted({"block" if name.startswith("*") else name for name in symbols.values()})
    kinds = Counter(mark.kind for mark in marks if mark.block is None and not mark.text)
    names += [kind if number == 1 else f"{number} {kind}s" for kind, number in sorted(kinds.items())]
    return f"{', '.join(names) or 'text'} {words}".strip()


def moved(move: Move, picture: VectorDrawing) -> Change:
    left, bottom, right, top = bounds(move.old)
    start = complex(left + right, bottom + top) / 2
    distance, turn = abs(move.by(start) - start), math.degrees(cmath.phase(move.by.factor))
    far = f"{distance:.3g} mm" if picture.on_paper else f"{distance:.4g} from {start.real:.3f}, {start.imag:.3f}"
    how = [f"moved {far}"] if distance > picture.tolerance else []
    how += [f"turned {turn:.3g}°"] if abs(turn) > 0.01 else []
    label = f"{describe(move.new, picture)} {' and '.join(how) or 'moved'}"
    return change("moved", label, move.new, content(move.old), content(move.new))


def contrasted(before: str, after: str) -> tuple[str, str]:
    """Two looks, without the parts that they share."""
    olds, news = before.split(", "), after.split(", ")
    old, new = (", ".join(part for part in ours if part not in theirs) for ours, theirs in ((olds, news), (news, olds)))
    return (old, new) if old and new else (before, after)


def reworded(old: Mark, new: Mark) -> Change:
    subject = f"{new.name} {new.tag}".strip() if new.tag else "text"
    if old.text == new.text:
        label = f"{subject} '{new.text}' changed height from {old.size:.4g} to {new.size:.4g}"
    else:
        label = f"{subject} '{old.text}' changed to '{new.text}'"
    return change("changed", label, [old, new], old.text, new.text)
