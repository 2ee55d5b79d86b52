"""One sheet of the correlation copy on paper: its marks, with a heading above and the legend below."""

from collections.abc import Iterable

from PIL import Image
from reportlab.lib.colors import HexColor, black, white
from reportlab.lib.pagesizes import A3
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from designer.correlation.sheets.sheet import Sheet
from designer.errors import InputError
from drawings.circuits.pages import through
from drawings.circuits.symbols import Badge, Symbol, Symbols
from drawings.comparing.plates.plate import PicturePlate, Plate, VectorPlate, window_of
from drawings.plans.composing.fonts import CAP_HEIGHT, pdf_font, text_width, wrap
from forms.markup_binding import Binder
from forms.record_cells import sheet_state

_SIDE, _ABOVE, _BELOW = 8 * mm, 17 * mm, 28 * mm
_NARROWEST = 297 * mm
_TEXT = 8.0
_SMALLEST = 1.3 * mm
_KEY_COLUMNS = 5


def add_sheet(canvas: Canvas, binder: Binder, sheet: Sheet, plate: Plate, heading: str, verifier: str) -> None:
    """A PDF's page keeps its size and stays vector."""
    scale = 1 / plate.pixels_a_point if isinstance(plate, VectorPlate) else (A3[1] - 2 * _SIDE) / max(plate.size)
    across, down = plate.size[0] * scale, plate.size[1] * scale
    width, height = max(across + 2 * _SIDE, _NARROWEST), down + _ABOVE + _BELOW
    corner, fault = complex((width - across) / 2, _BELOW), plate.fault
    canvas.setPageSize((width, height))
    if not (isinstance(plate, VectorPlate) and binder.add(plate, corner)):
        binder.add_plain()
        try:
            if not fault:
                pixels = plate.pixels if isinstance(plate, PicturePlate) else plate.draw([window_of(plate.box, 1.0)])[0]
                canvas.drawImage(ImageReader(Image.fromarray(pixels)), corner.real, corner.imag, across, down)
        except InputError as error:
            fault = error.cause
    if sheet.wiring and not fault:
        to_pixels = through(plate.to_pixels)
        size = max(1.2 * sheet.wiring.size * abs(to_pixels(1) - to_pixels(0)) * scale, _SMALLEST)
        symbols = Symbols(lambda point: to_pixels(point) * scale, size)
        _draw(canvas, symbols.of(sheet, sheet.wiring), corner + 1j * down)
    marked = f"Marked by {', '.join(sheet.markers)}." if sheet.markers else "Nobody has marked it."
    shown = f"IT CANNOT BE SHOWN: {fault}. " * bool(fault)
    _line(canvas, f"{heading}: {sheet.title}. {shown}{sheet_state(sheet)}.", width, height - 8 * mm, bold=True)
    _line(canvas, f"{marked} SHA-256 {sheet.master.digest}", width, height - 12.5 * mm)
    for number, (meaning, key) in enumerate(Symbols(complex, 2 * mm).legend()):
        row, column = divmod(number, _KEY_COLUMNS)
        at = complex(_SIDE + 4 * mm + column * 57 * mm, (22 - 6.5 * row) * mm)
        _draw(canvas, key, at)
        canvas.setFont(pdf_font(), 6.5)
        canvas.drawString(at.real + 5 * mm, at.imag - 2, meaning)
    _line(canvas, verifier, width, 7 * mm)
    canvas.showPage()


def _line(canvas: Canvas, text: str, width: float, height: float, bold: bool = False) -> None:
    room = width - 2 * _SIDE
    size = max(min(_TEXT, 0.98 * _TEXT * room / text_width(text, _TEXT, bold)), 4.0)
    canvas.setFont(pdf_font(bold), size)
    canvas.drawString(_SIDE, height, wrap(text, room, size, bold)[0])


def _draw(canvas: Canvas, symbols: Iterable[Symbol], origin: complex) -> None:
    """They run down from `origin`, and the page runs up."""
    canvas.saveState()
    canvas.setLineJoin(1)
    for symbol in symbols:
        canvas.setStrokeColor(HexColor(symbol.colour))
        canvas.setBlendMode("Darken" if not isinstance(symbol, Badge) and symbol.wash else "Normal")
        if isinstance(symbol, Badge):
            at, half = origin + symbol.at.conjugate(), symbol.half
            canvas.setDash([])
            canvas.setLineWidth(0.1 * symbol.size)
            canvas.setFillColor(white)
            low, radius = at - half, half.imag * (1 if symbol.round else 0.05)
            canvas.roundRect(low.real, low.imag, 2 * half.real, 2 * half.imag, radius, fill=1)
            canvas.setFillColor(HexColor(symbol.colour))
            canvas.setFont(pdf_font(True), symbol.size)
            canvas.drawCentredString(at.real, at.imag - CAP_HEIGHT * symbol.size / 2, symbol.text)
            continue
        canvas.setLineWidth(symbol.width)
        canvas.setDash([3 * symbol.width, 2 * symbol.width] if symbol.dashed else [])
        path = canvas.beginPath()
        for step, point in enumerate(origin + point.conjugate() for point in symbol.points):
            (path.lineTo if step else path.moveTo)(point.real, point.imag)
        canvas.drawPath(path)
    canvas.restoreState()
    canvas.setFillColor(black)
