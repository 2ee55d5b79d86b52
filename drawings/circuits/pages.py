"""The sheets of a master record: which there are, how each looks, and what is found on it."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from shapely.errors import ShapelyError

from designer.correlation.sheets.book import Book
from designer.correlation.sheets.sheet import Sheet
from designer.correlation.sheets.wiring import Wiring
from designer.errors import InputError
from designer.storage.files import read_bytes
from drawings.circuits.drawn import Drawn
from drawings.circuits.pdf_reading import read_pdf
from drawings.circuits.targets import wiring_of
from drawings.comparing.books.pages import page_count
from drawings.comparing.plates.files import Plates
from drawings.comparing.plates.plate import Matrix, Plate
from drawings.readers.dxf.document import DWG_REFUSAL, is_dwg
from drawings.readers.underlay import suffix_of

_LETTERS_ACROSS = 250
"""Of a sheet's diagonal, where its lettering cannot be measured. That is 2 mm on A3."""
_BLANK = (3307.0, 2339.0)


@dataclass(frozen=True)
class OpenPage:
    plate: Plate
    wiring: Wiring


def through(matrix: Matrix) -> Callable[[complex], complex]:
    (a, b, c), (d, e, f), _ = matrix.tolist()
    across, up, origin = complex(a, d), complex(b, e), complex(c, f)
    return lambda point: origin + across * point.real + up * point.imag


def sheet_pages(path: Path) -> list[int]:
    """None for a record that is no drawing, such as interlocking data."""
    content = read_bytes(path)
    if is_dwg(content):
        raise InputError(DWG_REFUSAL, path)
    if suffix_of(content) != ".dxf":
        return list(range(1, page_count(path) + 1))
    if path.suffix.lower() == ".dxf":
        from drawings.circuits.dxf_sheets import dxf_pages

        return dxf_pages(path)
    if path.suffix.lower() in (".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp"):
        raise InputError("it is damaged, or is not the kind of file that its name says", path)
    return []


def open_page(book: Book, sheet: Sheet) -> OpenPage:
    """What was found when the sheet was first marked is not looked for again."""
    try:
        path = book.file(sheet.master)
        plate = Plates().plate(path, sheet.page)
        return OpenPage(plate, sheet.wiring or _found(path, sheet.page, plate))
    except InputError as error:
        raise InputError(error.cause, sheet.title) from error


def plates_of(book: Book, sheets: Sequence[Sheet]) -> Iterator[Plate]:
    """One that cannot be read is blank, and says why."""
    plates, files = Plates(), dict[str, Path]()
    for sheet in sheets:
        try:
            if sheet.master.digest not in files:
                files[sheet.master.digest] = book.file(sheet.master)
            yield plates.plate(files[sheet.master.digest], sheet.page)
        except InputError as error:
            yield Plate(_BLANK, fault=error.cause)


def _found(path: Path, page: int, plate: Plate) -> Wiring:
    to_pixels, suffix = through(plate.to_pixels), suffix_of(read_bytes(path))
    size = float(f"{math.hypot(*plate.size) / _LETTERS_ACROSS / abs(to_pixels(1) - to_pixels(0)):.4g}")
    if plate.fault:
        return Wiring(size, (), f"This page is not shown: {plate.fault.rstrip('.')}.")
    if suffix not in (".pdf", ".dxf"):
        return Wiring(size, (), "This is a scan, so no wires or terminals can be found on it.")
    try:
        return wiring_of(_drawn(path, page, suffix), size)
    except InputError as error:
        return Wiring(size, (), f"Its lines and text cannot be read: {error.cause}.")
    except (ShapelyError, ValueError, OverflowError):  # From coordinates that are no numbers, or are beyond reason.
        return Wiring(size, (), "Its lines and text cannot be followed.")


def _drawn(path: Path, page: int, suffix: str) -> Drawn:
    if suffix == ".dxf":
        from drawings.circuits.dxf_sheets import dxf_drawn

        return dxf_drawn(path, page)
    return read_pdf(path, page)
