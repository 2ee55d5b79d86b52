"""The marked-up correlation copy as PDF. Each sheet keeps its size and colours, and is vector if its source is."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

from PIL import Image
from reportlab.lib.colors import Color, HexColor, black, white
from reportlab.lib.pagesizes import A3
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from designer.cancellation import cancellable
from designer.correlation.changes import Box
from designer.errors import InputError
from drawings.comparing.overlay import Frame, Overlay, Page
from drawings.comparing.plates.plate import PicturePlate, Plate, VectorPlate, window_of
from drawings.comparing.review import Review
from drawings.plans.composing.fonts import pdf_font, text_width, wrap
from drawings.plans.composing.scheme import Style
from forms import paper
from forms.markup_binding import Binder
from forms.markup_clouds import cloud, curves, hatching, tag_place
from forms.markup_legend import CAUTION, HEADINGS, SIGNERS, TITLE, file_rows, found_rows, sheet_rows
from forms.markup_tracing import Outline, gone_from, old_outlines

_MARGIN = 19 * mm
_NARROWEST = 210 * mm
_ARC = 1.8 * mm
_TEXT, _TAG_TEXT = 8.0, 5.5


def markup_pdf(review: Review) -> bytes:
    overlay, marks, binder = Overlay(review), io.BytesIO(), Binder(TITLE)
    canvas = Canvas(marks, invariant=True, initialFontName=pdf_font())
    for number, page in enumerate(cancellable(overlay.pages), 1):
        _add_page(canvas, binder, overlay, page, f"{TITLE}, sheet {number} of {len(overlay.pages)}")
    canvas.save()
    sheets = review.comparison.sheets
    titles = [f"{page.title}: {sheets[page.sheet].standing}" for page in overlay.pages]
    return binder.bound(marks.getvalue(), _legend(overlay), titles)


@dataclass(frozen=True)
class _Placing:
    """Where a frame lies on its page. `origin` is where the top left of its plate is.

    The unit is `zoom` points, so that the marks on a large sheet can still be read when it is printed on A3.
    """

    scale: float
    origin: complex
    size: complex
    zoom: float

    def point(self, pixel: complex) -> complex:
        return self.origin + pixel.conjugate() * self.scale

    def box(self, box: Box) -> Box:
        low, high = self.point(complex(box[0], box[3])), self.point(complex(box[2], box[1]))
        return low.real, low.imag, high.real, high.imag


def _placing(plate: Plate, boxes: Sequence[Box]) -> _Placing:
    """The page holds the plate, and whatever was found beyond its edge."""
    scale = 1 / plate.pixels_a_point if isinstance(plate, VectorPlate) else (A3[1] - 2 * _MARGIN) / max(plate.size)
    zoom = max(scale * max(plate.size) / A3[1], 1.0)
    scale /= zoom
    left, top, right, bottom = (
        pick(box[side] for box in (plate.box, *boxes)) * scale for side, pick in enumerate((min, min, max, max))
    )
    size = complex(max(right - left + _MARGIN, _NARROWEST), bottom - top + 2 * _MARGIN)
    return _Placing(scale, complex((size.real - right - left) / 2, _MARGIN + bottom), size, zoom)


def _add_page(canvas: Canvas, binder: Binder, overlay: Overlay, page: Page, title: str) -> None:
    review = overlay.review
    sheet = review.comparison.sheets[page.sheet]
    gone = gone_from(page) if sheet.has_both else []
    frame = overlay.frame(page, with_old=bool(gone))
    plate, fault = frame.new if sheet.new_page else frame.old, frame.fault
    placing = _placing(plate, [frame.box(each) for each in page.found])
    canvas.setPageSize((placing.size.real * placing.zoom, placing.size.imag * placing.zoom))
    canvas.scale(placing.zoom, placing.zoom)
    if not (isinstance(plate, VectorPlate) and binder.add(plate, placing.point(1j * plate.size[1]) * placing.zoom)):
        binder.add_plain()
        try:
            _draw_picture(canvas, plate, placing)
        except InputError as error:
            fault = f"This sheet cannot be shown: {error.cause}."
    _draw_gone(canvas, overlay.colours.removed, placing, old_outlines(frame, gone))
    _draw_clouds(canvas, overlay, page, frame, placing)
    heading = f"{title}. {page.title}: {sheet.standing.upper()}. {fault}"
    whole = "Old: {}. New: {}. {}".format(*review.names, review.verdict)
    _draw_captions(canvas, overlay, placing.size, heading, whole)
    canvas.showPage()


def _draw_picture(canvas: Canvas, plate: Plate, placing: _Placing) -> None:
    if type(plate) is Plate:
        return
    pixels = plate.pixels if isinstance(plate, PicturePlate) else plate.draw([window_of(plate.box, 1.0)])[0]
    left, low, right, high = placing.box(plate.box)
    canvas.drawImage(ImageReader(Image.fromarray(pixels)), left, low, right - left, high - low)


def _draw_gone(canvas: Canvas, style: Style, placing: _Placing, shapes: Sequence[Sequence[Outline]]) -> None:
    canvas.setFillColor(Color(*(0.45 + 0.55 * part / 255 for part in style.rgb)))
    canvas.setStrokeColor(Color(*(0.45 + 0.55 * part / 255 for part in style.rgb)))
    canvas.setLineWidth(0.1)
    for outlines in filter(len, shapes):
        path = canvas.beginPath()
        for outline in outlines:
            for step, point in enumerate(map(placing.point, outline)):
                (path.lineTo if step else path.moveTo)(point.real, point.imag)
            path.close()
        canvas.drawPath(path, stroke=1, fill=1, fillMode=0)


def _draw_cloud(canvas: Canvas, box: Box, style: Style, arc: float = _ARC) -> complex:
    """Gives the corner at which to tag it."""
    canvas.setStrokeColor(HexColor(style.colour))
    canvas.setLineWidth(0.2)
    if style.hatched:
        canvas.lines([(a.real, a.imag, b.real, b.imag) for a, b in hatching(box, arc * 1.2)])
    canvas.setLineWidth(0.7)
    canvas.setDash([2.2, 1.6] if style.dashed else [])
    points = cloud(box, arc)
    outline = canvas.beginPath()
    outline.moveTo(points[0].real, points[0].imag)
    for curve in curves(points):
        outline.curveTo(*(part for point in curve for part in (point.real, point.imag)))
    canvas.drawPath(outline)
    canvas.setDash([])
    return points[0]


def _draw_clouds(canvas: Canvas, overlay: Overlay, page: Page, frame: Frame, placing: _Placing) -> None:
    tags, taken = [overlay.tag(each) for each in page.found], list[complex]()
    size = complex(max((text_width(tag, _TAG_TEXT, True) for tag in tags), default=0) + 3, _TAG_TEXT + 2)
    within = (2, _MARGIN - 2 * mm, placing.size.real - 2, placing.size.imag - _MARGIN + 2 * mm)
    for each in cancellable(page.found):
        corner = _draw_cloud(canvas, placing.box(frame.box(each)), overlay.colours.of(each.kind))
        place = tag_place(corner, size, taken, within)
        canvas.setLineWidth(0.4)
        canvas.line(corner.real, corner.imag, place.real, place.imag)
    canvas.setFont(pdf_font(True), _TAG_TEXT)
    for each, tag, place in zip(page.found, tags, taken, strict=True):
        colour, low = HexColor(overlay.colours.of(each.kind).colour), place - size / 2
        canvas.setStrokeColor(colour)
        canvas.setFillColor(white, 0.6)  # So that it hides nothing.
        canvas.roundRect(low.real, low.imag, size.real, size.imag, 3, fill=1)
        canvas.setFillColor(black, 1)
        canvas.drawCentredString(place.real, place.imag - _TAG_TEXT * 0.36, tag)


def _draw_captions(canvas: Canvas, overlay: Overlay, size: complex, heading: str, whole: str) -> None:
    left, room = _MARGIN / 2, size.real - _MARGIN
    canvas.setFillColor(black)
    for text, height, bold in (
        (heading, size.imag - 6.5 * mm, True),
        (whole, size.imag - 10.5 * mm, False),
        (CAUTION, 5 * mm, False),
    ):
        fitting = max(min(_TEXT, _TEXT * room / text_width(text, _TEXT, bold) * 0.98), 4.0)
        canvas.setFont(pdf_font(bold), fitting)
        canvas.drawString(left, height, wrap(text, room, fitting, bold)[0])
    canvas.setFont(pdf_font(), _TEXT)
    for title, style in overlay.colours.key:
        _draw_cloud(canvas, (left + 2, 9.7 * mm, left + 5 * mm, 11.3 * mm), style, 1.4 * mm)
        canvas.drawString(left + 7.5 * mm, 9.5 * mm, words := f"{style.letter}  {title}")
        left += 11 * mm + text_width(words, _TEXT)


def _legend(overlay: Overlay) -> bytes:
    review = overlay.review
    removed = overlay.colours.removed.colour_name
    story = [
        paper.title(f"{TITLE}: legend"),
        paper.table(None, file_rows(review), (14, 93, 160)),
        paper.words(f"{review.verdict} {review.tally}", bold=True),
        paper.words(f"In a cloud, pale {removed} shows what only the old drawing has."),
    ]
    if review.found:
        story.append(paper.table(HEADINGS, found_rows(overlay), (13, 30, 22, 78, 42, 42, 40)))
    if sheets := sheet_rows(review):
        story += [*paper.heading("Sheets"), paper.table(("Sheet", "Status"), sheets, (187, 80))]
    if review.notes:
        story += [*paper.heading("Notes"), *map(paper.words, review.notes)]
    signers = [[role, "", "", ""] for role in SIGNERS]
    story += paper.heading("Sign-off", 40)
    story.append(paper.table(("", "Name", "Signature", "Date"), signers, (50, 87, 90, 40), writing=True))
    return paper.document("Legend: {} against {}".format(*review.names), CAUTION, story, wide=True)
