"""Putting a PDF's page, untouched, under a page of marks."""

import io
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from pypdf import PageObject, PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
    PdfObject,
    RectangleObject,
)

from designer.correlation.changes import Box
from drawings.comparing.plates.plate import Matrix, VectorPlate, corners, matrix

_SHOWN = ("/Contents", "/Resources", "/Annots", "/Group", "/MediaBox", "/CropBox", "/Rotate", "/UserUnit", "/Type")


class Binder:
    """A user's page keeps its coordinates, so that its comments and form fields stay where they are."""

    def __init__(self, title: str) -> None:
        self._writer = PdfWriter()
        self._writer.add_metadata({"/Title": title, "/Creator": "Lineside"})
        self._reader = lru_cache(2)(_read)
        self._pages: list[tuple[PageObject, tuple[PdfObject, Box, Matrix] | None, complex]] = []
        self._sources: list[PdfReader] = []

    def add(self, plate: VectorPlate, corner: complex) -> bool:
        """Whether it could be copied. `corner` is where its bottom left lies on its page of marks, in points."""
        try:
            reader = self._reader(plate.pdf)
            source = reader.pages[plate.page - 1]
            shown, turn = _shown(source), source.rotation
            content = _content(source)
            page = self._writer.add_page(source, [key for key in source if key not in _SHOWN])
            self._keep_catalogue(reader)
        except Exception:  # pypdf raises many kinds of error for a damaged or locked file.
            while len(self._writer.pages) > len(self._pages):
                self._writer.remove_page(len(self._pages))
            return False
        self._pages.append((page, (self._form(content, page, shown), shown, _upright(shown, turn)), corner))
        return True

    def add_plain(self) -> None:
        """A page that is only its marks."""
        self._pages.append((self._writer.add_blank_page(1, 1), None, 0j))

    def _keep_catalogue(self, reader: PdfReader) -> None:
        """Which layers are off, and how form fields are lettered."""
        if reader in self._sources:
            return
        self._sources.append(reader)  # pypdf knows a reader by its id, so each must outlive the copy.
        for key in map(NameObject, ("/OCProperties", "/AcroForm")):
            if key not in reader.root_object:
                continue
            own = reader.root_object[key].clone(self._writer, ignore_fields=("/P", "/XFA")).get_object()
            if key in self._writer.root_object:
                _join(self._writer.root_object[key], own)
            else:
                self._writer.root_object[key] = own

    def _form(self, content: bytes, page: PageObject, box: Box) -> PdfObject:
        form = DecodedStreamObject()
        form.set_data(content)
        form[NameObject("/Type")], form[NameObject("/Subtype")] = NameObject("/XObject"), NameObject("/Form")
        form[NameObject("/BBox")] = ArrayObject(map(FloatObject, box))
        if "/Resources" in page:
            form[NameObject("/Resources")] = page.raw_get("/Resources")
        return self._writer._add_object(form.flate_encode())

    def bound(self, marks: bytes, legend: bytes, titles: Sequence[str]) -> bytes:
        """`marks` has a page for each that was added. Each gets a bookmark."""
        for (page, under, corner), over in zip(self._pages, _read(marks).pages, strict=True):
            box, holder = _shown(over), PageObject()
            holder[NameObject("/Resources")] = over["/Resources"].clone(self._writer)
            forms = {NameObject("/Marks"): self._form(_content(over), holder, box)}
            placing = np.eye(3)
            if under:
                forms[NameObject("/Drawing")] = under[0]
                placing = under[2] @ matrix(((1, 0, -corner.real), (0, 1, -corner.imag)))
            steps = DecodedStreamObject()
            numbers = " ".join(f"{value:.4f}" for value in placing[:2].T.flat)
            steps.set_data(f"{'q /Drawing Do Q ' * bool(under)}q {numbers} cm /Marks Do Q".encode())
            page[NameObject("/Contents")] = self._writer._add_object(steps)
            page[NameObject("/Resources")] = DictionaryObject({NameObject("/XObject"): DictionaryObject(forms)})
            page.mediabox = page.cropbox = RectangleObject(corners(box, placing))
            page[NameObject("/Rotate")] = NumberObject(page.rotation % 360)
        for page in _read(legend).pages:
            self._writer.add_page(page)
        for number, title in enumerate([*titles, "Legend"]):
            self._writer.add_outline_item(title=title, page_number=number)
        self._writer.compress_identical_objects()
        stream = io.BytesIO()
        self._writer.write(stream)
        return stream.getvalue()


def _read(pdf: bytes) -> PdfReader:
    return PdfReader(io.BytesIO(pdf))


def _content(page: PageObject) -> bytes:
    """Its steps of drawing, unparsed."""
    found: Any = page["/Contents"] if "/Contents" in page else []  # noqa: SIM401 - only this form follows a reference.
    return b"\n".join(each.get_object().get_data() for each in (found if isinstance(found, list) else [found]))


def _join(kept: PdfObject, more: PdfObject | None) -> None:
    if isinstance(kept, list) and isinstance(more, list):
        kept.extend(more)
    elif isinstance(kept, dict) and isinstance(more, dict):
        for key in more:
            if key in kept:
                _join(kept[key], more[key])
            else:
                kept[key] = more[key]


def _shown(page: PageObject) -> Box:
    media, crop = (np.sort(np.array(box, float).reshape(2, 2), axis=0) for box in (page.mediabox, page.cropbox))
    (left, low), (right, high) = np.maximum(media[0], crop[0]).tolist(), np.minimum(media[1], crop[1]).tolist()
    return left, low, right, high


def _upright(box: Box, turn: int) -> Matrix:
    """From the page as it is shown, with its origin at the bottom left, to its own coordinates."""
    left, low, right, high = box
    turned = {
        90: ((0, -1, right), (1, 0, low)),
        180: ((-1, 0, right), (0, -1, high)),
        270: ((0, 1, left), (-1, 0, high)),
    }
    return matrix(turned.get(turn % 360, ((1, 0, left), (0, 1, low))))
