"""Any page of a DXF, PDF or scan, as pixels."""

from contextlib import suppress
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageOps

from designer.errors import InputError
from designer.storage.files import read_bytes
from drawings.comparing.raster.page import ScannedPage
from drawings.readers import underlay

MOST_PAGES = 1000


def page_count(path: Path) -> int:
    content = read_bytes(path)
    if underlay.suffix_of(content) != ".tif":
        count = underlay.page_count(content, str(path))
    else:
        with underlay.opened(content, str(path)) as image, suppress(EOFError):
            for count in range(1, MOST_PAGES + 2):
                image.seek(count)
    if count > MOST_PAGES:
        raise InputError(f"it has more than {MOST_PAGES:,} pages", path)
    return count


def picture(path: Path, page: int = 1) -> ScannedPage:
    """A DXF counts as one page, but its layouts can be had as the pages after it."""
    content = read_bytes(path)
    suffix = underlay.suffix_of(content)
    if suffix == ".pdf":
        rendered = underlay.read_underlay(content, str(path), page)
        assert isinstance(rendered, underlay.Bitmap)
        return scan_of(rendered.image)
    if suffix == ".dxf":
        from drawings.comparing.raster.dxf_plot import plot

        return ScannedPage(*plot(path, page))
    if not 1 <= page <= page_count(path):
        raise InputError(f"it has no page {page}", path)
    with underlay.opened(content, str(path), page) as image:
        return scan_of(ImageOps.exif_transpose(image))


def scan_of(image: Image.Image) -> ScannedPage:
    if image.mode.startswith(("I", "F")):
        values = np.nan_to_num(np.asarray(image, np.float32)).clip(0)
        return ScannedPage(np.asarray(values * (255 / (float(values.max()) or 1)), np.uint8))
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    if image.mode in ("1", "L"):
        return ScannedPage(np.array(image.convert("L")))
    colour = np.asarray(image.convert("RGB"))
    red, green, blue = cv2.split(colour)
    # The darkest channel, so that yellow and cyan lines count as ink.
    darkest = np.asarray(np.minimum(np.minimum(red, green), blue), np.uint8)
    grey = np.array_equal(red, green) and np.array_equal(green, blue)
    return ScannedPage(darkest, colour=None if grey else colour)
