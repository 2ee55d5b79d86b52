"""Parts of a PDF's page at any scale. A child process draws them, under the limits of `readers/pdf_file.py`."""

import json
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from drawings.readers.pdf_file import MOST_MEMORY, RefusedError, awaited, limit_memory, start

Part = tuple[float, float, float, float, int, int]
"""Left, top, right and bottom in points from the page's top left corner, then the pixels across and down."""


def page_sizes(content: bytes) -> list[tuple[float, float]]:
    """In points, as each is shown. A page that cannot be read has no size."""
    return [(width, height) for width, height in _asked(content, 0, [])[0]]


def draw_parts(content: bytes, number: int, parts: Sequence[Part]) -> memoryview:
    """The red, green and blue of each part in turn, with comments and form fields."""
    return _asked(content, number, parts)[1]


def _asked(content: bytes, number: int, parts: Sequence[Part]) -> tuple[Any, memoryview]:
    child = start("-m", __name__, MOST_MEMORY, number)
    output = awaited(child, json.dumps(parts).encode() + b"\n" + content)
    if child.returncode:
        raise RefusedError("it is damaged, has a password, or takes too much memory to draw")
    end = output.index(b"\n")
    return json.loads(output[:end]), memoryview(output)[end + 1 :]


def _serve(memory: int, number: int) -> None:
    limit_memory(memory)
    import pypdfium2
    from pypdfium2 import raw

    parts, out = json.loads(sys.stdin.buffer.readline()), sys.stdout.buffer
    document = pypdfium2.PdfDocument(sys.stdin.buffer.read())
    sizes = [(0.0, 0.0)] * (0 if number else len(document))
    for index in range(len(sizes)):
        with suppress(pypdfium2.PdfiumError):
            sizes[index] = document.get_page_size(index)
    out.write(json.dumps(sizes).encode() + b"\n")
    if not parts:
        return
    document.init_forms()
    page, flags = document[number - 1], raw.FPDF_ANNOT | raw.FPDF_REVERSE_BYTE_ORDER
    width, height = page.get_size()
    for left, top, right, bottom, across, down in parts:
        bitmap = pypdfium2.PdfBitmap.new_native(across, down, raw.FPDFBitmap_BGR, rev_byteorder=True)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, across, down)
        x, y = across / (right - left), down / (bottom - top)
        placing, clip = raw.FS_MATRIX(x, 0, 0, y, -left * x, -top * y), raw.FS_RECTF(0, 0, across, down)
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap, page, placing, clip, flags)
        if document.formenv:  # Form fields are drawn apart, and only to the nearest pixel.
            raw.FPDF_SetFormFieldHighlightAlpha(document.formenv, 0)
            place = map(round, (-left * x, -top * y, width * x, height * y))
            raw.FPDF_FFLDraw(document.formenv, bitmap, page, *place, 0, flags)
        out.write(bitmap.buffer)


if __name__ == "__main__":
    _serve(*map(int, sys.argv[1:]))
