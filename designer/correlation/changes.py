"""What differs between an old and a new drawing or project."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Point = tuple[float, float]
Affine = tuple[tuple[float, float, float], tuple[float, float, float]]
"""Two rows: x' = a x + b y + c, and y' = d x + e y + f."""
Box = tuple[float, float, float, float]
Result = Literal["same", "different", "incomplete"]
Status = Literal["same", "changed", "incomplete", "added", "removed", "replaced", "reordered"]
IDENTITY: Affine = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0))


@dataclass(frozen=True)
class Change:
    """Coordinates are the new file's own: drawing units in a DXF, easting and northing in a project, and pixels from
    the top left of a scan or a rendered PDF page. `box` is least x, least y, greatest x, greatest y.

    A saved decision is found by the label, or by `filed_as` where the label has since been reworded. A
    `doubtful` difference was seen, but is too faint to call.
    """

    kind: Literal["added", "removed", "moved", "changed"]
    label: str
    at: Point
    box: Box
    old: str = ""
    new: str = ""
    filed_as: str = ""
    doubtful: bool = False
    fate: Literal["replaced", "reordered"] | None = None
    """What befell its whole sheet, if that is what it tells."""


@dataclass(frozen=True)
class Gap:
    """Something that was not compared, and cannot be shown identical. With no `box`, its place is the whole sheet."""

    what: str
    reason: str
    box: Box | None = None

    def __str__(self) -> str:
        return f"{self.what}: {self.reason}"


@dataclass(frozen=True)
class Sheet:
    """One page against another, counted from 1. A page that only one file has is None in the other, and one change.

    A DXF's first page is its model space, and its layouts follow. `name` is a layout's, a file's or a sheet's number.
    Where folders are compared, `old_file` and `new_file` hold the two pages, which count within their own files.
    For a photo, `perspective` is g and h of a third row of `old_to_new`: x' and y' are divided by g x + h y + 1.
    """

    changes: tuple[Change, ...]
    old_to_new: Affine = IDENTITY
    old_page: int | None = 1
    new_page: int | None = 1
    gaps: tuple[Gap, ...] = ()
    name: str = ""
    old_file: Path | None = None
    new_file: Path | None = None
    perspective: Point = (0.0, 0.0)

    @property
    def result(self) -> Result:
        return Comparison((self,)).result

    @property
    def status(self) -> Status:
        """What became of it, in one word. A sheet that is replaced or reordered may be incomplete as well."""
        if not self.has_both:
            return "incomplete" if not self.changes else "added" if self.old_page is None else "removed"
        if fates := [change.fate for change in self.changes if change.fate]:
            return fates[-1]
        return "changed" if self.result == "different" else self.result

    @property
    def standing(self) -> str:
        """Its status, which never hides that it is also changed or incomplete."""
        changed = self.has_both and any(not (change.fate or change.doubtful) for change in self.changes)
        return ", ".join(
            dict.fromkeys([self.status, *["changed"] * changed, *["incomplete"] * (self.result == "incomplete")])
        )

    @property
    def has_both(self) -> bool:
        return self.old_page is not None and self.new_page is not None


@dataclass(frozen=True)
class Comparison:
    """`notes` says how the two were registered."""

    sheets: tuple[Sheet, ...]
    notes: tuple[str, ...] = ()

    @property
    def changes(self) -> list[Change]:
        return [change for sheet in self.sheets for change in sheet.changes]

    @property
    def gaps(self) -> list[Gap]:
        return [gap for sheet in self.sheets for gap in sheet.gaps]

    @property
    def complete(self) -> bool:
        return not self.gaps and not any(change.doubtful for change in self.changes)

    @property
    def result(self) -> Result:
        """A gap hides no change that was found, but it does mean that the list may not be whole."""
        if self.gaps:
            return "incomplete"
        if any(not change.doubtful for change in self.changes):
            return "different"
        return "same" if self.complete else "incomplete"
