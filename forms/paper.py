"""The look of Lineside's A4 paperwork. Everything that passes through here is text, never markup."""

import io
from collections.abc import Sequence
from functools import cache
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, Flowable, Paragraph, SimpleDocTemplate, Table

from designer.cancellation import cancellable, stop_if_cancelled
from drawings.plans.composing.fonts import pdf_font, printable, text_width, wrap
from drawings.plans.composing.marks import Mark
from drawings.writers.pdf import draw_marks

MARGIN = 15.0
TICK_BOX = "☐"
_SHADE = colors.HexColor("#e8ebee")
_WRITING_ROOM = 8.0
_LINES_A_PAGE = 35


@cache
def _style(size: float, bold: bool = False, before: float = 0, after: float = 0) -> ParagraphStyle:
    name = pdf_font(bold)
    return ParagraphStyle(
        "", fontName=name, bulletFontName=name, fontSize=size, leading=size * 1.25, spaceBefore=before, spaceAfter=after
    )


def _paragraph(text: str, style: ParagraphStyle) -> Paragraph:
    return Paragraph("<br/>".join(escape(printable(line)) for line in text.split("\n")), style)


def title(text: str) -> Flowable:
    return _paragraph(text, _style(15, True, after=4))


def heading(text: str, room: float = 32) -> list[Flowable]:
    """It starts a new page unless `room` millimetres are left."""
    return [CondPageBreak(room * mm), _paragraph(text, _style(11, True, before=10, after=4))]


def words(text: str, bold: bool = False) -> Flowable:
    return _paragraph(text, _style(8.5, bold, after=4))


def table(
    headings: Sequence[str] | None,
    rows: Sequence[Sequence[str | Flowable]],
    widths: Sequence[float],
    blank_rows: int = 0,
    writing: bool = False,
) -> Flowable:
    """Headings repeat on each page. `widths` are millimetres. With `writing`, each row has room for a pen."""
    body = [*rows, *([[""] * len(widths)] * blank_rows)]
    cells = [
        [_paragraph(cell, _style(8)) if isinstance(cell, str) else cell for cell in row] for row in cancellable(body)
    ]
    heights = [_WRITING_ROOM * mm if writing else 0] * len(cells)
    style = [
        ("FONTNAME", (0, 0), (-1, -1), pdf_font()),
        ("GRID", (0, 0), (-1, -1), 0.4, colors.black),
        ("VALIGN", (0, 0), (-1, -1), "MIDDLE" if writing else "TOP"),
        ("LEFTPADDING", (0, 0), (-1, -1), 3),
        ("RIGHTPADDING", (0, 0), (-1, -1), 3),
    ]
    if headings:
        cells.insert(0, [_paragraph(text, _style(8, True)) for text in headings])
        heights.insert(0, 0)
        style.append(("BACKGROUND", (0, 0), (-1, 0), _SHADE))
    tall = any(_may_be_tall(cell, width) for row in body for cell, width in zip(row, widths, strict=True))
    return Table(
        cells,
        [width * mm for width in widths],
        style=style,
        repeatRows=int(bool(headings)),
        minRowHeights=heights,
        splitInRow=int(tall),
        spaceAfter=4,
    )


def _may_be_tall(cell: str | Flowable, width: float) -> bool:
    """Whether it might not fit on a page, even were every character the widest."""
    return isinstance(cell, str) and len(printable(cell)) * 3 / (width - 2) + cell.count("\n") > _LINES_A_PAGE


class Illustration(Flowable):  # type: ignore[misc]
    """Plan marks, in a space of `size` millimetres."""

    def __init__(self, marks: Sequence[Mark], size: complex) -> None:
        super().__init__()
        self.marks, self.size = marks, size

    def wrap(self, *_: float) -> tuple[float, float]:
        return self.size.real * mm, self.size.imag * mm

    def draw(self) -> None:
        draw_marks(self.canv, self.marks, 0, self.size)


class Blank(Flowable):  # type: ignore[misc]
    """A field that can be typed into in a PDF reader. `name` is its tooltip."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name

    def wrap(self, width: float, _: float) -> tuple[float, float]:
        self.width, self.height = width, 5.5 * mm
        return self.width, self.height

    def draw(self) -> None:
        form, clear = self.canv.acroForm, colors.transparent
        form.textfield(
            name=f"field{len(form.fields) + 1}",
            tooltip=self.name,
            width=self.width,
            height=self.height,
            relative=True,
            fontSize=8,
            maxlen=0,
            borderWidth=0,
            borderColor=clear,
            fillColor=clear,
            textColor=colors.black,
        )


def document(name: str, footer: str, story: Sequence[Flowable], wide: bool = False, gauge: str = "") -> bytes:
    """Each page carries `name`, `gauge`, `footer` and its number of the whole."""
    size = landscape(A4) if wide else A4
    width = size[0] / mm - 2 * MARGIN

    class NumberedCanvas(Canvas):  # type: ignore[misc]
        def save(self) -> None:
            # The page count is known only now, so every page refers to it as a form.
            self.beginForm("pages")
            self.setFont(pdf_font(), 7.5)
            self.drawString(0, 0, str(self.getPageNumber() - 1))
            self.endForm()
            super().save()

    def decorate(canvas: Canvas, _: object) -> None:
        stop_if_cancelled()
        canvas.setFont(pdf_font(), 7.5)
        note = wrap(gauge, width * mm / 2, 7.5)[0] if gauge else ""
        canvas.drawRightString((MARGIN + width) * mm, size[1] - 10 * mm, note)
        canvas.drawString(MARGIN * mm, size[1] - 10 * mm, wrap(name, (width - 3) * mm - text_width(note, 7.5), 7.5)[0])
        canvas.drawString(MARGIN * mm, 9 * mm, wrap(footer, (width - 25) * mm, 7.5)[0])
        right = (MARGIN + width - 5) * mm
        canvas.drawRightString(right - 2, 9 * mm, f"Page {canvas.getPageNumber()} of")
        canvas.saveState()
        canvas.translate(right, 9 * mm)
        canvas.doForm("pages")
        canvas.restoreState()

    stream = io.BytesIO()
    # The template's frame has 6 points of padding of its own.
    margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), MARGIN * mm - 6)
    template = SimpleDocTemplate(
        stream,
        pagesize=size,
        title=name,
        author="",
        creator="Lineside",
        invariant=True,
        initialFontName=pdf_font(),
        **margins,
    )
    template.build(list(story), onFirstPage=decorate, onLaterPages=decorate, canvasmaker=NumberedCanvas)
    return stream.getvalue()
