"""Sheets as PDF."""

import io
from collections.abc import Iterable, Sequence

from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from designer.cancellation import cancellable
from drawings.plans.composing.fonts import pdf_font
from drawings.plans.composing.marks import Circle, Mark, Path, Sheet
from drawings.plans.composing.plan import printed


def pdf_bytes(sheets: Sequence[Sheet]) -> bytes:
    stream = io.BytesIO()
    canvas = Canvas(stream, invariant=True, initialFontName=pdf_font())
    canvas.setTitle(sheets[0].title)
    canvas.setAuthor("")
    canvas.setCreator("Lineside")
    for sheet in cancellable(sheets):
        canvas.setPageSize((sheet.size.real * mm, sheet.size.imag * mm))
        for panel in sheet.panels:
            draw_marks(canvas, panel.marks, panel.corner, panel.size)
        canvas.showPage()
    canvas.save()
    return stream.getvalue()


def draw_marks(canvas: Canvas, marks: Iterable[Mark], corner: complex, size: complex) -> None:
    canvas.saveState()
    canvas.scale(mm, mm)
    canvas.translate(corner.real, corner.imag)
    frame = canvas.beginPath()
    frame.rect(-0.2, -0.2, size.real + 0.4, size.imag + 0.4)
    canvas.clipPath(frame, stroke=0)
    canvas.setLineJoin(1)
    current = None
    for mark in marks:
        if mark.layer != current:
            current, layer = mark.layer, printed(mark.layer)
            canvas.setStrokeColor(HexColor(layer.colour))
            canvas.setFillColor(HexColor(layer.colour))
            canvas.setLineWidth(layer.width)
            canvas.setDash([3, 1] if layer.dashed else [])
        if isinstance(mark, Path):
            shape = canvas.beginPath()
            shape.moveTo(mark.points[0].real, mark.points[0].imag)
            for point in mark.points[1:].tolist():
                shape.lineTo(point.real, point.imag)
            canvas.drawPath(shape, stroke=not mark.filled, fill=mark.filled)
        elif isinstance(mark, Circle):
            canvas.circle(mark.centre.real, mark.centre.imag, mark.radius, stroke=not mark.filled, fill=mark.filled)
        else:
            canvas.setFont(pdf_font(mark.bold), mark.size)
            write = {"left": canvas.drawString, "centre": canvas.drawCentredString, "right": canvas.drawRightString}
            write[mark.align](mark.at.real, mark.at.imag, mark.text)
    canvas.restoreState()
