"""Small vector books, and a given comparison of them, for testing how any result is shown."""

import ezdxf
from reportlab.pdfgen.canvas import Canvas

from designer.correlation.changes import Change, Comparison, Gap, Sheet

PIXELS = 200 / 72
SIZE = (600, 400)
SQUARE = (300, 100, 320, 120)
"""In points from the bottom left."""


def pixels(box):
    left, low, right, high = box
    return left * PIXELS, (SIZE[1] - high) * PIXELS, right * PIXELS, (SIZE[1] - low) * PIXELS


def book(path, pages=1, square=False, terminal="A6"):
    """Each page has rows of contacts, a blue block at 50, 50 and a hairline at x = 200. The first may have `SQUARE`."""
    canvas = Canvas(str(path), SIZE, invariant=True)
    for page in range(pages):
        for row in range(6):
            y = 180 + 30 * row + 3 * page
            canvas.line(40, y, 400 + 19 * row - 40 * page, y)
            canvas.drawString(60 + 31 * row, y + 4, f"{page + 1}{row}NWKR" if row or page else terminal)
        if square and not page:
            canvas.rect(*SQUARE[:2], 20, 20, stroke=0, fill=1)
        canvas.setFillColorRGB(0, 0, 1)
        canvas.rect(40, 40, 20, 20, stroke=0, fill=1)
        canvas.setLineWidth(0.05)
        canvas.line(200, 40, 200, 60)
        canvas.showPage()
    canvas.save()
    return path


def change(kind, box, **more):
    left, top, right, bottom = box = pixels(box)
    return Change(kind, f"square {kind}", ((left + right) / 2, (top + bottom) / 2), box, **more)


REMOVED = change("removed", SQUARE)
DOUBT = change("changed", (400, 100, 420, 120), old="8", new="B", doubtful=True)
GAP = Gap("A picture", "it is too coarse to read", pixels((500, 40, 560, 100)))


def comparing_as(monkeypatch, *sheets):
    monkeypatch.setattr("drawings.comparing.review.compare_files", lambda *_: Comparison(sheets))


def unsure_pair(folder, monkeypatch):
    """Page 1 loses its square and has a doubt, page 2 is the same, and page 3 has a gap."""
    first, same, last = (
        Sheet((REMOVED, DOUBT)),
        Sheet((), old_page=2, new_page=2),
        Sheet((), old_page=3, new_page=3, gaps=(GAP,)),
    )
    comparing_as(monkeypatch, first, same, last)
    return book(folder / "old.pdf", 3, square=True), book(folder / "new.pdf", 3)


def folders(parent):
    """a.pdf has A6 changed to A8, b.pdf is damaged in the new, and c.dxf is only in the new."""
    old, new = parent / "Rev A", parent / "Rev B"
    for folder, terminal in ((old, "A6"), (new, "A8")):
        folder.mkdir()
        book(folder / "a.pdf", terminal=terminal)
        (folder / "b.pdf").write_bytes(b"%PDF-1.4 cut short " + terminal.encode())
    drawing = ezdxf.new()
    drawing.modelspace().add_circle((0, 0), 50)
    drawing.saveas(new / "c.dxf")
    return old, new
