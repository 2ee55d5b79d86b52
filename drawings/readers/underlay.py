"""A DXF, PDF or scan, read for tracing over."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageOps

from designer.errors import InputError
from designer.geometry.curves import Points
from drawings.readers.linework import Linework
from drawings.readers.pdf_file import RefusedError, count_pages, draw_page

LONGEST_SIDE = 8000
"""Pixels. A larger picture is shown reduced."""
MOST_PIXELS = 170_000_000
MOST_ACROSS = 200_000
_FORMATS = ("PNG", "JPEG", "TIFF", "BMP")


@dataclass(frozen=True)
class Bitmap:
    """Its own coordinates run right and up from its bottom left corner to `size`, whatever the pixels."""

    image: Image.Image
    size: complex

    @property
    def outline(self) -> Points:
        return np.array([0, self.size.real, self.size, 1j * self.size.imag, 0])


def suffix_of(content: bytes) -> str:
    if b"%PDF" in content[:1024]:
        return ".pdf"
    for start, suffix in (
        (b"\x89PNG", ".png"),
        (b"\xff\xd8", ".jpg"),
        (b"II*", ".tif"),
        (b"MM\0*", ".tif"),
        (b"BM", ".bmp"),
    ):
        if content.startswith(start):
            return suffix
    return ".dxf"


def page_count(content: bytes, name: str) -> int:
    try:
        return count_pages(content) if suffix_of(content) == ".pdf" else 1
    except RefusedError as error:
        raise InputError(str(error), name) from error


def read_underlay(content: bytes, name: str, page: int = 1) -> Bitmap | Linework:
    suffix = suffix_of(content)
    if suffix == ".dxf":
        from drawings.readers.dxf_underlay import read_linework

        return read_linework(content, name)
    return _pdf_page(content, name, page) if suffix == ".pdf" else _scan(content, name)


def _pdf_page(content: bytes, name: str, number: int) -> Bitmap:
    if number < 1:
        raise InputError(f"it has no page {number}", name)
    try:
        page = draw_page(content, number, LONGEST_SIDE, MOST_PIXELS)
    except RefusedError as error:
        raise InputError(str(error), name, f"page {number}") from error
    return Bitmap(Image.frombytes("RGB", page.pixels, page.rgb), page.size)


@contextmanager
def opened(content: bytes, name: str, page: int = 1) -> Iterator[Image.Image]:
    """A scan whose size has been checked. Its pixels are unpacked when they are first used, within the context."""
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content), formats=_FORMATS) as image:
            if page > 1:
                image.seek(page - 1)
            if image.width * image.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            if max(image.size) > MOST_ACROSS:
                raise InputError(f"it is more than {MOST_ACROSS:,} pixels long", name)
            yield image
    except InputError:
        raise
    except Image.DecompressionBombError as error:
        raise InputError(f"it has more than {MOST_PIXELS // 1_000_000} million pixels", name) from error
    except MemoryError as error:
        raise InputError("there is not enough memory to open this picture", name) from error
    except Exception as error:  # Pillow raises many kinds of error for a damaged file.
        raise InputError("the picture is damaged", name) from error


def _scan(content: bytes, name: str) -> Bitmap:
    with opened(content, name) as source:
        image = ImageOps.exif_transpose(source)
        size = complex(*image.size)
        if image.mode.startswith("I"):
            image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
        image = image.convert("RGBA" if image.has_transparency_data else "L" if image.mode in ("1", "L") else "RGB")
        image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
        return Bitmap(image, size)
