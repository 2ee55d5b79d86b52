"""The plate of any page of a file, read when it is first wanted."""

from functools import lru_cache
from pathlib import Path

import numpy as np
from PIL import ImageOps

from designer.errors import InputError
from designer.storage.files import read_bytes
from drawings.comparing.books.pages import picture
from drawings.comparing.plates.pdf_parts import page_sizes
from drawings.comparing.plates.plate import PIXELS_A_POINT, PicturePlate, Plate, VectorPlate
from drawings.readers import underlay
from drawings.readers.pdf_file import RefusedError

_FILES_HELD = 4


class Plates:
    """It holds the last few files, so that turning the pages of a book reads it once."""

    def __init__(self) -> None:
        self._opened = lru_cache(_FILES_HELD)(_opened)

    def plate(self, path: Path, page: int) -> Plate:
        content, sizes = self._opened(path)
        suffix = underlay.suffix_of(content)
        if suffix == ".dxf":
            from drawings.comparing.plates.dxf_plate import dxf_plate

            return dxf_plate(path, page)
        if suffix != ".pdf":
            return _scan(path, content, page)
        if page > len(sizes) or not min(sizes[page - 1]) > 0:
            raise InputError("this page is damaged", path, f"page {page}")
        width, height = sizes[page - 1]
        unit = min(PIXELS_A_POINT, underlay.LONGEST_SIDE / max(width, height))
        return VectorPlate((width * unit, height * unit), pdf=content, page=page, pixels_a_point=unit, name=str(path))


def _opened(path: Path) -> tuple[bytes, list[tuple[float, float]]]:
    content = read_bytes(path)
    try:
        return content, page_sizes(content) if underlay.suffix_of(content) == ".pdf" else []
    except RefusedError as error:
        raise InputError(str(error), path) from error


def _scan(path: Path, content: bytes, page: int) -> PicturePlate:
    with underlay.opened(content, str(path), page) as image:
        coloured = image.mode in ("RGB", "P", "CMYK", "YCbCr") and not image.has_transparency_data
        pixels = np.asarray(ImageOps.exif_transpose(image).convert("RGB")) if coloured else picture(path, page).pixels
    return PicturePlate((pixels.shape[1], pixels.shape[0]), pixels=pixels)
