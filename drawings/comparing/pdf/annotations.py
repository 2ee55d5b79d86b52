"""A page's comments and form fields, read from the file's own objects, since PDFium draws only some kinds."""

import re
from typing import Any

import numpy as np

from drawings.comparing.pdf.content import Array, Comment, Word, transformed
from drawings.comparing.pdf.inks import colour_name
from drawings.comparing.pdf.structure import Digests, entry, inherited, members

LINK, FIELD, TEXT_BOX = "link", "form field", "text box"
APPEARANCE = "appearance"
_KINDS = {
    "/Text": "note",
    "/FreeText": TEXT_BOX,
    "/Widget": FIELD,
    "/Link": LINK,
    "/Square": "rectangle comment",
    "/Ink": "freehand comment",
    "/StrikeOut": "strike-out",
    "/Highlight": "highlight",
    "/Stamp": "stamp",
    "/FileAttachment": "attached file",
    "/Redact": "redaction mark",
}
_SHAPES = "/L", "/Vertices", "/InkList", "/QuadPoints", "/CL"
_SETTINGS = {
    "author": ("/T",),
    "subject": ("/Subj",),
    "icon": ("/Name",),
    "state": ("/State",),
    "tick": ("/AS",),
    "opacity": ("/CA",),
    "border": ("/Border",),
    "border width": ("/BS", "/W"),
    "border style": ("/BS", "/S"),
    "cloud": ("/BE", "/S"),
    "line ends": ("/LE",),
    "lettering": ("/DA",),
    "overlay text": ("/OverlayText",),
    "caption": ("/MK", "/CA"),
    "layer": ("/OC", "/Name"),
}
_USUAL = {"opacity": "1", "border": "0, 0, 1", "border width": "1", "border style": "S", "line ends": "None, None"}
"""What leaving a setting out means."""
_ENCLOSED = {"file": ("/FS", "/EF", "/F"), "sound": ("/Sound",), "model": ("/3DD",), "film": ("/Movie",)}
_HIDDEN, _PRINT, _NO_VIEW = 2, 4, 32
_SHX = "AutoCAD SHX Text"


def annotations_of(page: Any, to_page: Array, black: int) -> tuple[list[Comment], list[Word]]:
    """AutoCAD draws its own fonts as strokes, and says what they read in comments. Those are given as words."""
    comments, words, digests = [], [], Digests()
    listed = entry(page, "/Annots")
    for number, member in enumerate(listed if isinstance(listed, list) else ()):
        note = None if member is None else member.get_object()
        if not isinstance(note, dict) or entry(note, "/Subtype") == "/Popup":
            continue
        x, y = np.sort(np.reshape((_numbers(entry(note, "/Rect")) + [0.0] * 4)[:4], (2, 2)), axis=0).T
        corners = transformed(to_page, x[[0, 1, 1, 0]] + 1j * y[[0, 0, 1, 1]])
        if entry(note, "/T") == _SHX and (text := _said(entry(note, "/Contents"))):
            words.append(_word(text, corners, black))
        else:
            shape = np.array([value for key in _SHAPES for value in _numbers(entry(note, key))])
            points = transformed(to_page, shape[: len(shape) // 2 * 2].view(complex))
            comments.append(_comment(note, (*corners.tolist(), *points.tolist()), digests)._replace(number=number))
    return comments, words


def only_prints(comment: Comment) -> bool:
    return comment.settings["visibility"] == "hidden" and comment.settings["printing"] == "on"


def _word(text: str, corners: Array, ink: int) -> Word:
    left, right, low, high = corners.real.min(), corners.real.max(), corners.imag.min(), corners.imag.max()
    wide, tall = max(float(right - left), 1e-3), max(float(high - low), 1e-3)
    if len(text) > 2 and tall > wide:
        return Word(text, complex(right - 0.15 * wide, low), 1j, 0.7 * wide, tall, ink, unseen=True)
    return Word(text, complex(left, low + 0.15 * tall), 1, 0.7 * tall, wide, ink, unseen=True)


def _comment(note: Any, points: tuple[complex, ...], digests: Digests) -> Comment:
    subtype = str(entry(note, "/Subtype") or "/")
    kind = _KINDS.get(subtype, f"{subtype[1:].lower()} comment".strip())
    settings = {name: _said(entry(note, *keys)) for name, keys in _SETTINGS.items()}
    settings |= {name: "" for name, usual in _USUAL.items() if settings[name] == usual}
    settings |= {name: _colour(entry(note, key)) for name, key in (("colour", "/C"), ("fill", "/IC"))}
    for name, keys in {**_ENCLOSED, APPEARANCE: ("/AP", "/N")}.items():
        settings[name] = digests.of(held, unpacked=True).hex()[:8] if (held := entry(note, *keys)) is not None else ""
    flags = int((_numbers([entry(note, "/F")]) or [0])[0])
    hidden = flags & (_HIDDEN | _NO_VIEW)
    prints = flags & (_HIDDEN | _PRINT) == _PRINT and (kind != LINK or settings[APPEARANCE])
    settings["printing"] = "on" if prints else "off"
    settings["visibility"] = "hidden" if hidden else "shown"
    name, words = "", _said(entry(note, "/Contents")) or _said(re.sub("<[^>]*>", " ", _said(entry(note, "/RC"))))
    if kind == FIELD:
        name, settings["author"] = ".".join(map(_said, reversed(inherited(note, "/T")))), ""
        value = next(iter(inherited(note, "/V")), None)
        signer = f"signed {_said(entry(value, '/Name'))} {_said(entry(value, '/M'))}"
        words = _said(signer if isinstance(value, dict) and "/ByteRange" in value else value)
    elif kind == LINK:
        words = _said(entry(note, "/A", "/URI") or entry(note, "/A", "/F"))
    elif file := entry(note, "/FS"):
        name = _said(entry(file, "/UF") or entry(file, "/F") or file)
    return Comment(kind, name, words, points, settings, bool(settings[APPEARANCE]) and not hidden)


def _numbers(array: Any) -> list[float]:
    values = [member.get_object() for member in array if member is not None] if isinstance(array, list) else []
    return [
        number
        for value in values
        for number in ([min(max(float(value), -1e7), 1e7)] if isinstance(value, int | float) else _numbers(value))
    ]


def _said(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_said, members(value)))
    if isinstance(value, int | float):
        return f"{float(value):.3g}"
    if hasattr(value, "get_data"):
        value = value.get_data()
    if isinstance(value, bytes):
        value = value.decode("utf-16" if value.startswith(b"\xfe\xff") else "latin-1", "replace")
    if not isinstance(value, str):
        return ""
    text = value[1:] if type(value).__name__ == "NameObject" else value
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _colour(array: Any) -> str:
    parts = np.clip(_numbers(array), 0, 1)
    if len(parts) == 4:
        parts = (1 - parts[:3]) * (1 - parts[3])
    return colour_name(tuple(round(255 * part) for part in np.resize(parts, 3)), exactly=True) if len(parts) else ""
