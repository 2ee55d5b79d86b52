"""The old and the new picture in one frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np
from numpy.typing import NDArray

from designer.correlation.changes import Affine, Point
from designer.railway.design import Design
from designer.storage.project_file import load
from drawings.comparing.books.pages import picture
from drawings.comparing.files import kind_of
from drawings.comparing.review import Entry, Review
from drawings.pdfium import page_image
from drawings.plans.composing.compose import compose
from drawings.plans.composing.marks import Panel, Sheet
from drawings.plans.composing.plan import Plan
from drawings.plans.composing.view import View, framing
from drawings.plans.scale_plan import scale_plan
from drawings.writers.pdf import pdf_bytes

Pixels = NDArray[np.uint8]
Box = tuple[float, float, float, float]
_PAPER = 300 + 190j
_PIXELS_A_MM = 9.0
_DETAIL = 120.0
"""Metres across a detail of a project."""
_MOST_GROWTH = 0.5
"""The frame grows by up to this share of the new picture on each side, to hold the old one."""


def matrix(affine: Affine) -> NDArray[np.float64]:
    return np.array([*affine, (0.0, 0.0, 1.0)])


def corners(box: Box, through: NDArray[np.float64]) -> Box:
    """The box that holds this one after a transformation."""
    xs, ys, _ = through @ np.array([(x, y, 1.0) for x in box[::2] for y in box[1::2]]).T
    return float(xs.min()), float(ys.min()), float(xs.max()), float(ys.max())


def own_point(to_pixels: Affine, pixel: Point) -> Point:
    x, y, _ = np.linalg.solve(matrix(to_pixels), (*pixel, 1.0))
    return float(x), float(y)


@dataclass(frozen=True)
class Frame:
    """Two grey pictures of one size. `to_pixels` takes the coordinates of changes."""

    old: Pixels
    new: Pixels
    to_pixels: NDArray[np.float64]

    def box(self, entry: Entry) -> Box:
        """In pixels, and on the picture."""
        height, width = self.new.shape
        left, top, right, bottom = np.clip(corners(entry.change.box, self.to_pixels), 0, (width, height) * 2).tolist()
        return left, top, right, bottom

    def blended(self) -> Pixels:
        """Red, green and blue. Ink that is only old is red, only new is blue, and in both is dark."""
        green = cv2.addWeighted(self.old, 0.4, np.minimum(self.old, self.new), 0.6, 0)
        return np.dstack([self.new, green, self.old]).astype(np.uint8)


@dataclass(frozen=True)
class Page:
    """A sheet, or with a `view`, part of a project's plan."""

    title: str
    sheet: int
    entries: Sequence[Entry]
    view: View | None = None


class Overlay:
    """The pages of a review. A project has its whole plan, then details that hold its changes."""

    def __init__(self, review: Review) -> None:
        self.review = review
        self.pages = self._plan_pages() if kind_of(review.new) == "project" else self._sheet_pages()

    def page_of(self, entry: Entry) -> int:
        """The index of the page that shows it best."""
        return max(index for index, page in enumerate(self.pages) if entry in page.entries)

    @cached_property
    def _plans(self) -> list[Plan]:
        return [scale_plan(Design(load(path))) for path in (self.review.old, self.review.new)]

    def _sheet_pages(self) -> list[Page]:
        pages = []
        for index, sheet in enumerate(self.review.comparison.sheets):
            title = f"Page {sheet.new_page}"
            if sheet.new_page is None:
                title = f"Old page {sheet.old_page} (removed)"
            elif sheet.old_page != sheet.new_page:
                title += f" (old page {sheet.old_page})" if sheet.old_page else " (added)"
            pages.append(Page(title, index, [entry for entry in self.review.entries if entry.sheet == index]))
        return pages

    def _plan_pages(self) -> list[Page]:
        def view(entries: list[Entry]) -> View:
            ends = [complex(*box) for entry in entries for box in (entry.change.box[:2], entry.change.box[2:])]
            return framing(np.array(ends), _PAPER, margin=30, closest=4)

        whole = framing(np.concatenate([plan.outline for plan in self._plans]), _PAPER, margin=15, closest=4)
        groups: list[list[Entry]] = []
        for entry in self.review.entries:
            near = next((group for group in groups if view([*group, entry]).scale >= _PAPER.real / _DETAIL), None)
            if near:
                near.append(entry)
            elif view([entry]).scale > 2 * whole.scale:
                groups.append([entry])
        details = [Page(f"Detail {number}", 0, group, view(group)) for number, group in enumerate(groups, 1)]
        return [Page("Whole plan", 0, self.review.entries, whole), *details]

    def frame(self, page: Page) -> Frame:
        if page.view:
            return _plan_frame(self._plans, page.view)
        review, sheet = self.review, self.review.comparison.sheets[page.sheet]
        if sheet.old_page is None or sheet.new_page is None:
            only = picture(review.new, sheet.new_page) if sheet.new_page else picture(review.old, sheet.old_page or 1)
            blank = np.full_like(only.pixels, 255)
            pair = (blank, only.pixels) if sheet.new_page else (only.pixels, blank)
            return Frame(*pair, matrix(only.to_pixels))
        old, new = picture(review.old, sheet.old_page), picture(review.new, sheet.new_page)
        across = matrix(new.to_pixels) @ matrix(sheet.old_to_new) @ np.linalg.inv(matrix(old.to_pixels))
        height, width = new.pixels.shape
        reach = corners((0, 0, old.pixels.shape[1], old.pixels.shape[0]), across)
        beyond = (-reach[0], -reach[1], reach[2] - width, reach[3] - height)
        left, top, right, bottom = np.clip(beyond, 0, _MOST_GROWTH * max(width, height)).round().astype(int).tolist()
        shift = matrix(((1, 0, left), (0, 1, top)))
        padded = np.pad(new.pixels, ((top, bottom), (left, right)), constant_values=255)
        return Frame(_warped(old.pixels, shift @ across, padded.shape), padded, shift @ matrix(new.to_pixels))


def _warped(pixels: Pixels, through: NDArray[np.float64], shape: tuple[int, ...]) -> Pixels:
    shrink = abs(np.linalg.det(through)) ** -0.5
    # Thin lines would fall between the samples of a picture that shrinks.
    source = cv2.erode(pixels, np.ones((min(round(shrink), 15),) * 2, np.uint8)) if shrink > 1.5 else pixels
    return np.asarray(cv2.warpAffine(source, through[:2], (shape[1], shape[0]), borderValue=(255,)), np.uint8)


def _plan_frame(plans: list[Plan], view: View) -> Frame:
    sheets = [Sheet(view.size, "", [Panel(0j, view.size, compose(plan, view).marks)]) for plan in plans]
    pdf = pdf_bytes(sheets)
    old, new = (np.array(page_image(pdf, index, _PIXELS_A_MM * 25.4 / 72).convert("L")) for index in (0, 1))
    scale, origin = view.scale * _PIXELS_A_MM, view.paper(0j) * _PIXELS_A_MM
    return Frame(old, new, matrix(((scale, 0, origin.real), (0, -scale, view.size.imag * _PIXELS_A_MM - origin.imag))))
