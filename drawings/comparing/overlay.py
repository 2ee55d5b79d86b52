"""The old and the new page in one frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from designer.correlation.changes import Box
from designer.errors import InputError
from designer.railway.design import Design
from designer.storage.project_file import load
from drawings.comparing.files import kind_of
from drawings.comparing.plates.files import Plates
from drawings.comparing.plates.plate import PIXELS_A_POINT, Matrix, Pixels, Plate, VectorPlate, Window, corners, matrix
from drawings.comparing.review import Found, Review
from drawings.plans.composing.compose import compose
from drawings.plans.composing.marks import Panel, Sheet
from drawings.plans.composing.plan import Plan
from drawings.plans.composing.scheme import scheme
from drawings.plans.composing.view import View, framing
from drawings.plans.scale_plan import scale_plan
from drawings.writers.pdf import pdf_bytes

_PAPER = 400 + 255j
_PIXELS_A_MM = PIXELS_A_POINT * 72 / 25.4
_BLANK = (_PAPER.real * _PIXELS_A_MM, _PAPER.imag * _PIXELS_A_MM)
_DETAIL = 120.0
"""Metres across a detail of a project."""
_MOST_GROWTH = 0.5
"""The frame grows by up to this share of the new page on each side, to hold the old one."""


@dataclass(frozen=True, eq=False)
class Frame:
    """Two plates, measured in the new one's pixels. `across` leads there from the old one's."""

    old: Plate
    new: Plate
    across: Matrix

    @property
    def fault(self) -> str:
        return " ".join(dict.fromkeys(filter(None, (self.old.fault, self.new.fault))))

    @cached_property
    def bounds(self) -> Box:
        left, top, right, bottom = corners(self.old.box, self.across)
        width, height = self.new.size
        most = _MOST_GROWTH * max(width, height)
        beyond = np.clip((-left, -top, right - width, bottom - height), 0, most).round().tolist()
        return -beyond[0], -beyond[1], width + beyond[2], height + beyond[3]

    def box(self, found: Found) -> Box:
        """In pixels, and on the frame."""
        if found.box is None:
            return self.new.box
        low, high = self.bounds[:2] * 2, self.bounds[2:] * 2
        left, top, right, bottom = np.clip(corners(found.box, self.new.to_pixels), low, high).tolist()
        return left, top, right, bottom

    def draw(self, windows: Sequence[Window]) -> list[tuple[Pixels, Pixels]]:
        """The old and the new, in each window."""
        return list(zip(self.old.draw_through(self.across, windows), self.new.draw(windows), strict=True))


@dataclass(frozen=True)
class Page:
    """A sheet, or with a `view`, part of a project's plan."""

    title: str
    sheet: int
    found: Sequence[Found]
    view: View | None = None


class Overlay:
    """The pages of a review, each read when it is wanted. A project has its whole plan, then details of its changes."""

    def __init__(self, review: Review) -> None:
        self.review, self.colours, self._plates = review, scheme(), Plates()
        kinds = [kind_of(path) for path in (review.old, review.new) if not path.is_dir()]
        self.of_projects, self.takes_points = "project" in kinds, len(kinds) == 2 and "picture" in kinds
        self.pages = self._plan_pages() if self.of_projects else self._sheet_pages()

    def page_of(self, found: Found) -> int:
        """The index of the page that shows it best."""
        if not self.of_projects:
            return found.sheet
        return max(index for index, page in enumerate(self.pages) if found in page.found)

    def tag(self, found: Found) -> str:
        return f"{self.colours.of(found.kind).letter}{found.number}"

    @cached_property
    def _plans(self) -> list[Plan]:
        return [scale_plan(Design(load(path))) for path in (self.review.old, self.review.new)]

    def _sheet_pages(self) -> list[Page]:
        found: list[list[Found]] = [[] for _ in self.review.titles]
        for each in self.review.found:
            found[each.sheet].append(each)
        return [Page(title, index, found[index]) for index, title in enumerate(self.review.titles)]

    def _plan_pages(self) -> list[Page]:
        def view(group: list[Found]) -> View:
            ends = [complex(*end) for each in group if each.box for end in (each.box[:2], each.box[2:])]
            return framing(np.array(ends), _PAPER, margin=30, closest=4)

        whole = framing(np.concatenate([plan.outline for plan in self._plans]), _PAPER, margin=15, closest=4)
        groups: list[list[Found]] = []
        for entry in self.review.entries:
            near = next((group for group in groups if view([*group, entry]).scale >= _PAPER.real / _DETAIL), None)
            if near:
                near.append(entry)
            elif view([entry]).scale > 2 * whole.scale:
                groups.append([entry])
        details = [Page(f"Detail {number}", 0, group, view(group)) for number, group in enumerate(groups, 1)]
        return [Page("Whole plan", 0, self.review.found, whole), *details]

    def frame(self, page: Page, with_old: bool = True) -> Frame:
        """A page that cannot be read is blank, with its fault. One that only the old file has is always drawn."""
        if page.view:
            before, after = (_plan_plate(plan, page.view) for plan in self._plans)
            return Frame(before, after, np.eye(3))
        review, sheet = self.review, self.review.comparison.sheets[page.sheet]
        if not (sheet.old_page or sheet.new_page):
            return Frame(Plate(_BLANK), Plate(_BLANK, fault=f"{sheet.name} cannot be shown."), np.eye(3))
        new = self._plate(sheet.new_file or review.new, sheet.new_page)
        old = self._plate(sheet.old_file or review.old, sheet.old_page if with_old or not sheet.new_page else None)
        if type(new) is Plate:
            return Frame(old, Plate(old.size, old.to_pixels, new.fault), np.eye(3))
        if type(old) is Plate:
            return Frame(Plate(new.size, fault=old.fault), new, np.eye(3))
        across = new.to_pixels @ matrix(sheet.old_to_new, sheet.perspective) @ np.linalg.inv(old.to_pixels)
        return Frame(old, new, across)

    def _plate(self, path: Path, page: int | None) -> Plate:
        try:
            return self._plates.plate(path, page) if page else Plate(_BLANK)
        except InputError as error:
            return Plate(_BLANK, fault=f"{path.name} cannot be shown: {error.cause}.")


def _plan_plate(plan: Plan, view: View) -> VectorPlate:
    pdf = pdf_bytes([Sheet(view.size, "", [Panel(0j, view.size, compose(plan, view).marks)])])
    scale, origin, size = view.scale * _PIXELS_A_MM, view.paper(0j) * _PIXELS_A_MM, view.size * _PIXELS_A_MM
    to_pixels = matrix(((scale, 0, origin.real), (0, -scale, size.imag - origin.imag)))
    return VectorPlate((size.real, size.imag), to_pixels, pdf=pdf)
