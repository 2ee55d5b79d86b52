"""Leaving out the changes that lie within a sheet's title block, and saying which they were."""

from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from designer.correlation.changes import Box, Sheet
from designer.errors import InputError
from drawings.comparing.books.leaves import Leaf, Paired
from drawings.comparing.books.pages import picture
from drawings.comparing.titles import title_block

_SIDE = 1600


def _ruled(path: Path, page: int) -> Box | None:
    """The title block of a scan or a DXF, found from the ruled lines in its picture, in the file's own coordinates."""
    try:
        scan = picture(path, page)
    except InputError:
        return None
    scale = min(1.0, _SIDE / max(scan.pixels.shape))
    ink = cv2.resize((scan.pixels < 160).astype("f4"), None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA) > 0.1
    lines = []
    for run, thick in ((1, 41), (3, 1)), ((41, 1), (1, 3)):
        ruled = cv2.morphologyEx(cv2.dilate(ink.view("u1"), np.ones(thick, "u1")), cv2.MORPH_OPEN, np.ones(run, "u1"))
        for x, y, width, height, _ in cv2.connectedComponentsWithStats(ruled)[2][1:].tolist():
            middle, half = complex(x + width / 2, -y - height / 2), (width / 2 if run[0] == 1 else 0.5j * height)
            lines.append((middle - half, middle + half))
    block = title_block(np.array(lines, complex).reshape(-1, 2).T / scale, None)
    if block is None:
        return None
    corners = np.linalg.inv([*scan.to_pixels, (0, 0, 1)])[:2] @ np.array([block[::2], -block[1::2], (1, 1)])
    (left, low), (right, high) = corners.min(axis=1).tolist(), corners.max(axis=1).tolist()
    return left, low, right, high


def without_title_blocks(new: Leaf, paired: Paired) -> Paired:
    sheets, notes = [], list(paired.notes)
    for sheet in paired.sheets:
        if sheet.changes and sheet.old_page and sheet.new_page:
            called = " ".join(filter(None, (new.called, sheet.name)))
            sheet, note = _without(sheet, called, _block(paired.old, sheet.old_page), _block(new, sheet.new_page))
            notes += filter(None, [note])
        sheets.append(sheet)
    return Paired(paired.old, tuple(sheets), tuple(notes))


def _block(leaf: Leaf, page: int) -> Box | None:
    return (
        leaf.summary.title_block if leaf.summary and leaf.is_vector and leaf.kind == "pdf" else _ruled(leaf.path, page)
    )


def _without(sheet: Sheet, called: str, old: Box | None, new: Box | None) -> tuple[Sheet, str]:
    """Only what is within the block on both sheets is left out, so a block that grew cannot hide what it covers."""
    if old is None or new is None:
        return sheet, f"{called}: no title block was found on both sheets, so nothing was ignored."
    corners = np.array(sheet.old_to_new) @ np.array([old[::2], old[1::2], (1, 1)])
    low, high = np.maximum(corners.min(axis=1), new[:2]), np.minimum(corners.max(axis=1), new[2:])
    inside = [change for change in sheet.changes if (change.box[:2] >= low).all() and (change.box[2:] <= high).all()]
    kept = tuple(change for change in sheet.changes if change not in inside)
    told = "; ".join(change.label for change in inside)
    return replace(sheet, changes=kept), f"{called}: ignored in the title block ({len(inside)}): {told}." * bool(inside)
