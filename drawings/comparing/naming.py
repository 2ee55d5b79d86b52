"""A change as a designer would say it: the lettering first, and no talk of ink or of how many arcs were drawn."""

import re

from designer.correlation.changes import Change

_STROKE = r"(?:\d+ )?(?:line|arc|circle|curve|spline|ellipse|polyline|fill|point|stroke|shape)s?"
_QUOTED = r"'[^']*'(?:, '[^']*')*(?: and \d+ more)?"
_DRAWN = re.compile(
    rf"(?:(?P<strokes>{_STROKE}(?:, {_STROKE})*)|[Tt]ext)(?: (?P<words>{_QUOTED}))?"
    r"(?P<rest> (?:added|removed|moved|turned|changed|redrawn)\b.*)?",
    re.DOTALL,
)
_SAID = re.compile(r"\b(added|removed|appears|clears|is new|is gone)\b")
_SHORT = 24


def in_words(change: Change) -> str:
    """The lettering is never altered. A label of any other form is kept, with its kind if it does not say that."""
    label, old, new = change.label, change.old, change.new
    reworded = f"ext '{old}' changed to '{new}'"
    if label[1:].startswith(reworded) and label[0] in "Tt":
        plain = max(len(old), len(new)) <= _SHORT and " to " not in f" {old} {new} "
        return (f"{old} to {new}" if plain else f"'{old}' to '{new}'") + label[1 + len(reworded) :]
    if label == "Ink":
        return f"Linework or lettering {change.kind}"
    if not (drawn := _DRAWN.fullmatch(label)):
        unsaid = change.kind in ("added", "removed") and not _SAID.search(label)
        return f"{label} {change.kind}" if unsaid else label
    strokes, words, rest = drawn["strokes"], drawn["words"], drawn["rest"] or f" {change.kind}"
    if words:
        return f"{words}{' with linework' * bool(strokes)}{rest}"
    subject = "linework" if strokes and "," in strokes else strokes or "lettering"
    return subject.capitalize() + rest
