"""A small relay circuit, in millimetres on A3, whose wires and terminals are known by construction."""

from itertools import pairwise

import ezdxf
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from designer.correlation.sheets.marking import Marking
from designer.correlation.sheets.wiring import Target, Wiring
from drawings.plans.composing.fonts import pdf_font

HEIGHT = 2.0
_BORDER = [(10, 10), (410, 10), (410, 287), (10, 287), (10, 10)]
_COIL = [(180, 196), (192, 196), (192, 204), (180, 204), (180, 196)]
LINES = [
    _BORDER,
    [(300, 10), (300, 40), (410, 40)],
    [(300, 25), (410, 25)],
    [(30, 200), (78, 200), (80, 198), (82, 200), (128, 200), (130, 202), (132, 200), (180, 200)],
    _COIL,
    [(192, 200), (220, 200)],
]
TEXTS = [
    ("B50", 22, 199),
    ("1TR", 77, 204),
    ("A1", 73, 195),
    ("A2", 84, 195),
    ("2TR", 127, 204),
    ("A1", 123, 195),
    ("D3", 134, 195),
    ("3HR", 183, 206),
    ("N50", 222, 199),
    ("SHEET ONE", 310, 15),
]
TITLES = {
    *(f"label {name}" for name in ("1TR", "2TR", "3HR")),
    *(f"terminal {name}" for name in ("B50", "1TR A1", "1TR A2", "2TR A1", "2TR D3", "N50")),
    *(f"wire from {ends}" for ends in ("B50 to 1TR A1", "1TR A2 to 2TR A1", "2TR D3", "N50")),
}


def circuit_pdf(path, pages=1):
    canvas = Canvas(str(path), (420 * mm, 297 * mm), invariant=True)
    for _ in range(pages):
        for line in LINES:
            canvas.lines([[value * mm for value in (*a, *b)] for a, b in pairwise(line)])
        canvas.setFont(pdf_font(), HEIGHT * mm / 0.73)
        for text, x, y in TEXTS:
            canvas.drawString(x * mm, y * mm, text)
        canvas.showPage()
    canvas.save()
    return path


def circuit_dxf():
    drawing = ezdxf.new()
    for line in LINES:
        drawing.modelspace().add_lwpolyline(line)
    for text, x, y in TEXTS:
        drawing.modelspace().add_text(text, height=HEIGHT).set_placement((x, y))
    return drawing


WIRE = Target("wire", "from R1 A1", ((100.0, 100.0), (400.0, 100.0)))
TERMINAL = Target("terminal", "R1 A1", ((90.0, 110.0), (120.0, 125.0)), 1)
VECTOR, SCAN = Wiring(15.0, (WIRE, TERMINAL)), Wiring(15.0, (), "This is a scan.")


def marking(job, by="Correlator", wiring=VECTOR, number=0):
    return Marking(job.book, job.book.nominated()[number].key, wiring, by)
