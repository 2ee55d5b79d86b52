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
_SHORT = 24


def in_words(change: Change) -> str:
    """The lettering is never altered, and a label of any other form is kept."""
    label, old, new = change.label, change.old, change.new
    if label.lower() == f"text '{old}' changed to '{new}'".lower() and max(len(old), len(new)) <= _SHORT:
        return f"{old} to {new}" if " to " not in f" {old} {new} " else f"'{old}' to '{new}'"
    if label == "Ink":
        return f"Linework or lettering {change.kind}"
    if not (drawn := _DRAWN.fullmatch(label)):
        return label
    strokes, words, rest = drawn["strokes"], drawn["words"], drawn["rest"] or f" {change.kind}"
    if words:
        return f"{words}{' with linework' * bool(strokes)}{rest}"
    subject = "linework" if strokes and "," in strokes else strokes or "lettering"
    return subject.capitalize() + rest
