"""The marked-up correlation copy: the new drawing with numbered clouds, and a legend."""

import io
from pathlib import Path

import cv2
import numpy as np
from PIL import Image
from reportlab.lib.pagesizes import A3, landscape
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from designer.errors import InputError
from drawings.comparing.overlay import Frame, Overlay, Page
from drawings.comparing.review import Review
from drawings.pdfium import joined
from drawings.plans.composing.fonts import pdf_font, wrap
from forms import paper
from forms.markup_clouds import (
    CAUTION,
    HEADINGS,
    SIGNERS,
    TITLE,
    cloud,
    curves,
    file_rows,
    legend_rows,
    tag_place,
    tally,
)
from forms.markup_dxf import markup_dxf

_MARGIN = 20 * mm
_TAG = 5.5 * mm
_RED = (0.82, 0.0, 0.0)
_GHOST = (255, 150, 150)


def require_target(path: Path, *inputs: Path) -> None:
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError("this is one of the files compared; choose another name for the mark-up", path)
    if path.suffix.lower() not in (".pdf", ".dxf"):
        raise InputError("the name must end in .pdf or .dxf", path)


def rendered_markup(review: Review, path: Path) -> bytes:
    require_target(path, review.old, review.new)
    review.require_unchanged()
    return markup_dxf(review) if path.suffix.lower() == ".dxf" else markup_pdf(review)


def markup_pdf(review: Review) -> bytes:
    overlay, drawn = Overlay(review), io.BytesIO()
    canvas = Canvas(drawn, invariant=True, initialFontName=pdf_font())
    canvas.setTitle(TITLE)
    canvas.setAuthor("")
    canvas.setCreator("Lineside")
    for number, page in enumerate(overlay.pages, 1):
        caption = f"{TITLE}, sheet {number} of {len(overlay.pages)}. {page.title}."
        _draw_page(canvas, page, overlay.frame(page), f"{caption} Old: {review.old.name}. New: {review.new.name}.")
    canvas.save()
    return joined(drawn.getvalue(), _legend(review))


def _legend(review: Review) -> bytes:
    story = [
        paper.title(f"{TITLE}: legend"),
        paper.table(None, file_rows(review), (14, 113, 140)),
        paper.words(tally(review), bold=True),
        *map(paper.words, review.notes),
    ]
    if review.entries:
        story.append(paper.table(HEADINGS, legend_rows(review), (11, 11, 17, 68, 58, 58, 44)))
    signers = [[role, "", "", ""] for role in SIGNERS]
    story += paper.heading("Sign-off", 40)
    story.append(paper.table(("", "Name", "Signature", "Date"), signers, (50, 87, 90, 40), writing=True))
    return paper.document(f"Legend: {review.old.name} against {review.new.name}", CAUTION, story, wide=True)


def _image(page: Page, frame: Frame) -> Image.Image:
    """The new picture, and inside the clouds whatever only the old one drew."""
    clouded = np.zeros(frame.new.shape, bool)
    for entry in page.entries:
        left, top, right, bottom = map(round, frame.box(entry))
        clouded[top : bottom + 1, left : right + 1] = True
    colour = np.dstack([frame.new] * 3)
    colour[clouded & (frame.old < 160) & (cv2.erode(frame.new, np.ones((3, 3), np.uint8)) > 200)] = _GHOST
    return Image.fromarray(colour)


def _draw_page(canvas: Canvas, page: Page, frame: Frame, caption: str) -> None:
    rows, columns = frame.new.shape
    width, height = landscape(A3) if columns >= rows else A3
    scale = min((width - 2 * _MARGIN) / columns, (height - 2 * _MARGIN) / rows)
    x, y = (width - columns * scale) / 2, (height - rows * scale) / 2
    canvas.setPageSize((width, height))
    canvas.drawImage(ImageReader(_image(page, frame)), x, y, columns * scale, rows * scale)
    canvas.setFont(pdf_font(), 9)
    for line, text in enumerate(wrap(caption, width - 2 * _MARGIN, 9)):
        canvas.drawString(_MARGIN, height - 9 * mm - 11 * line, text)
    canvas.drawString(_MARGIN, 8 * mm, f"Not to scale. Pale red is drawn only in the old file. {CAUTION}")
    canvas.setStrokeColorRGB(*_RED)
    canvas.setLineWidth(0.8)
    taken: list[complex] = []
    for entry in page.entries:
        left, top, right, bottom = (side * scale for side in frame.box(entry))
        points = cloud((x + left, height - y - bottom, x + right, height - y - top), 3 * mm)
        outline = canvas.beginPath()
        outline.moveTo(points[0].real, points[0].imag)
        for curve in curves(points):
            outline.curveTo(*(part for point in curve for part in (point.real, point.imag)))
        canvas.drawPath(outline)
        tag = tag_place(points[0], _TAG, taken, 1j if points[0].imag < height * 0.75 else -1j)
        canvas.line(points[0].real, points[0].imag, tag.real, tag.imag)
    canvas.setFont(pdf_font(True), 7)
    for entry, tag in zip(page.entries, taken, strict=True):
        canvas.setFillColorRGB(1, 1, 1)
        canvas.circle(tag.real, tag.imag, _TAG / 2, fill=1)
        canvas.setFillColorRGB(*_RED)
        canvas.drawCentredString(tag.real, tag.imag - 2.5, str(entry.number))
    canvas.showPage()
