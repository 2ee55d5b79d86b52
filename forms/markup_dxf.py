"""The marked-up correlation copy as DXF. The new drawing is kept, and a scan or PDF is traced."""

import io
import textwrap
from collections.abc import Iterator

import cv2
import ezdxf
import numpy as np
from ezdxf import bbox
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import Modelspace

from designer.cancellation import cancellable
from designer.railway.design import Design
from designer.storage.project_file import load
from drawings.comparing.files import kind_of
from drawings.comparing.overlay import Box, Overlay
from drawings.comparing.review import Entry, Review
from drawings.plans.scale_plan import scale_plan
from drawings.readers.dxf.document import open_dxf, refusing_damage
from drawings.writers.dxf import dxf_bytes, literal
from forms.markup_clouds import BULGE, CAUTION, SIGNERS, TITLE, cloud, file_rows, legend_rows, tag_place, tally

CLOUDS, LEGEND, TRACED = "LS-MARKUP-CLOUDS", "LS-MARKUP-LEGEND", "LS-MARKUP-TRACED"
_STYLE = "LS-MARKUP"
_LINE = 100
_ROWS = 120


def markup_dxf(review: Review) -> bytes:
    kind = kind_of(review.new)
    if kind == "project":
        drawing = ezdxf.read(io.StringIO(dxf_bytes(scale_plan(Design(load(review.new)))).decode(), newline=None))
    else:
        drawing = open_dxf(review.new) if kind == "dxf" else ezdxf.new("R2013", units=0)
    with refusing_damage(review.new):
        drawing.audit()
        for name, colour in ((CLOUDS, 1), (LEGEND, 7)):
            if name not in drawing.layers:
                drawing.layers.add(name, color=colour)
        if _STYLE not in drawing.styles:
            drawing.styles.add(_STYLE, font="arial.ttf")
    if kind == "picture":
        boxes = list(_trace(drawing, review))
    else:
        boxes = [(e, e.change.box) for e in review.entries if review.comparison.sheets[e.sheet].new_page]

    space = drawing.modelspace()
    with refusing_damage(review.new):
        extent = bbox.extents(space, fast=True)
    extent.extend([corner for _, box in boxes for corner in (box[:2], box[2:])])
    if not extent.has_data:
        extent.extend([(0, 0)])
    span = max(extent.size.x, extent.size.y if kind != "picture" else 0) or 100.0
    size = 0.8 if kind == "project" else span / 300
    taken: list[complex] = []
    for entry, box in boxes:
        points = cloud(box, size * 1.5)
        space.add_polyline2d([(p.real, p.imag, BULGE) for p in points], "xyb", close=True, dxfattribs={"layer": CLOUDS})
        tag = tag_place(points[0], size * 3, taken)
        rim = tag + (points[0] - tag) / abs(points[0] - tag) * size * 1.5
        space.add_line((points[0].real, points[0].imag), (rim.real, rim.imag), dxfattribs={"layer": CLOUDS})
        space.add_circle((tag.real, tag.imag), size * 1.5, dxfattribs={"layer": CLOUDS})
        _write(space, CLOUDS, str(entry.number), tag, size, TextEntityAlignment.MIDDLE_CENTER)
    corner = complex(extent.extmax.x + 10 * size, extent.extmax.y)
    for number, line in enumerate(_legend(review)):
        column, row = divmod(number, _ROWS)
        if line:
            at = corner + size * complex(column * _LINE, -1.8 * row)
            _write(space, LEGEND, line, at, size, TextEntityAlignment.LEFT)
    stream = io.StringIO()
    with refusing_damage(review.new):
        drawing.write(stream)
        return bytes(drawing.encode(stream.getvalue()))


def _write(space: Modelspace, layer: str, text: str, at: complex, size: float, align: TextEntityAlignment) -> None:
    entity = space.add_text(literal(text), height=size, dxfattribs={"layer": layer, "style": _STYLE})
    entity.set_placement((at.real, at.imag), align=align)


def _legend(review: Review) -> Iterator[str]:
    lines = [TITLE, *(text for side, name, digest in file_rows(review) for text in (f"{side}: {name}", digest))]
    lines += [tally(review), *review.notes, ""]
    for number, page, kind, label, old, new, decision in legend_rows(review):
        lines.append(f"{number}. Page {page}, {kind}: {label}")
        lines += [f"{name}: {text}" for name, text in (("Old", old), ("New", new)) if text]
        lines += [f"Decision: {decision}", ""]
    lines += [text for role in SIGNERS for text in (f"{role}: {'_' * 24} Signature: {'_' * 18} Date: {'_' * 10}", "")]
    for line in [*lines, CAUTION]:
        yield from textwrap.wrap(line, _LINE) or [""]


def _trace(drawing: Drawing, review: Review) -> Iterator[tuple[Entry, Box]]:
    """Outlines the ink of each page below the last, a unit to a pixel, and gives each change's box there."""
    drawing.layers.add(TRACED)
    overlay, space, drop = Overlay(review), drawing.modelspace(), 0.0
    for page in cancellable(overlay.pages):
        frame = overlay.frame(page)
        rows, columns = frame.new.shape
        _write(space, LEGEND, page.title, complex(0, columns / 100 - drop), columns / 100, TextEntityAlignment.LEFT)
        ink = cv2.threshold(frame.new, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
        edge = np.array([(0, 0), (columns, 0), (columns, rows), (0, rows)])
        outlines = cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
        for outline in (edge, *(cv2.approxPolyDP(each, 0.7, True)[:, 0] for each in outlines if len(each) > 4)):
            points = [(x, -y - drop) for x, y in outline.tolist()]
            space.add_lwpolyline(points, close=True, dxfattribs={"layer": TRACED})
        for entry in page.entries:
            left, top, right, bottom = frame.box(entry)
            yield entry, (left, -bottom - drop, right, -top - drop)
        drop += rows + columns / 20
