"""A DXF's model space or layout as a page of PDF, in its own colours."""

import io
from pathlib import Path

import numpy as np
from ezdxf.addons.drawing.recorder import Player
from ezdxf.layouts import Layout
from reportlab.lib.pagesizes import A0, A3
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from designer.cancellation import cancellable
from drawings.comparing.plates.plate import PIXELS_A_POINT, VectorPlate, matrix
from drawings.comparing.raster.dxf_plot import ready_to_plot, recorded, shapes_of, text_heights
from drawings.plans.composing.fonts import pdf_font
from drawings.readers.dxf.document import open_dxf, refusing_damage
from drawings.readers.dxf.layouts import viewports

_MARGIN = 8 * mm
_LETTERING = 1.8 * mm
"""Smaller lettering gets larger paper."""
_PEN = 0.25 * mm
_PALEST = 0.75
"""Of white. What was drawn for a dark screen is darkened to this."""


def dxf_plate(path: Path, page: int) -> VectorPlate:
    drawing = open_dxf(path)
    with refusing_damage(path):
        layout = ready_to_plot(drawing, path, page)
        return _plotted(recorded(drawing, layout), _lettering(layout, drawing.modelspace()))


def _lettering(layout: Layout, model: Layout) -> float:
    """The height of its smaller text, or 0."""
    heights = text_heights(layout)
    if scales := [viewport.get_scale() for viewport, on in viewports(layout) if on]:
        heights += [height * min(scales) for height in text_heights(model)]
    return float(np.percentile(heights, 20)) if heights else 0.0


def _on_paper(colour: str) -> list[float]:
    rgb = np.frombuffer(bytes.fromhex(colour[1:7]), np.uint8) / 255
    return [0.0] * 3 if rgb.min() > 0.95 else list(rgb * min(_PALEST / max(float(rgb @ (0.3, 0.59, 0.11)), 1e-9), 1))


def _plotted(player: Player, lettering: float) -> VectorPlate:
    box = player.bbox()
    drawn = box.has_data and 0 < max(box.size.x, box.size.y) < np.inf
    low, extent = (np.array(box.extmin), np.array(box.size)) if drawn else (np.zeros(2), np.array([420.0, 297.0]))
    wanted = _LETTERING * extent.max() / lettering if lettering > 0 else 0
    scale = float(np.clip(wanted, A3[1] - 2 * _MARGIN, A0[1] - 2 * _MARGIN) / extent.max())
    width, height = np.maximum(extent * scale + 2 * _MARGIN, A3[1] / 4).tolist()
    x, y = shift = np.array([width, height]) / 2 - (low + extent / 2) * scale
    stream = io.BytesIO()
    canvas = Canvas(stream, (width, height), invariant=True, initialFontName=pdf_font())
    canvas.setLineWidth(min(_PEN, lettering * scale / 9) if lettering > 0 else _PEN)
    canvas.setLineCap(1)
    canvas.setLineJoin(1)
    colour, sag = "", min(0.01, lettering * scale / 400 if lettering > 0 else 1) / scale
    for item, properties in cancellable(player.recordings()):
        if properties.color != colour:
            colour = properties.color
            canvas.setStrokeColorRGB(*_on_paper(colour))
            canvas.setFillColorRGB(*_on_paper(colour))
        for filled, outlines in shapes_of(item, sag):
            placed = ((points * scale + shift).tolist() for points in outlines if len(points) > 1)
            if paths := [
                " l ".join(f"{a:.3f} {b:.3f}" for a, b in each).replace(" l", " m", 1) + " l" for each in placed
            ]:
                canvas.addLiteral("\n".join(paths) + (" f*" if filled else " S"))
    canvas.showPage()
    canvas.save()
    unit = PIXELS_A_POINT
    to_pixels = matrix(((scale * unit, 0, x * unit), (0, -scale * unit, (height - y) * unit)))
    return VectorPlate((width * unit, height * unit), to_pixels, pdf=stream.getvalue())
