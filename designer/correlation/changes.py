"""What differs between an old and a new drawing or project."""

from dataclasses import dataclass
from typing import Literal

Point = tuple[float, float]
Affine = tuple[tuple[float, float, float], tuple[float, float, float]]
"""Two rows: x' = a x + b y + c, and y' = d x + e y + f."""
IDENTITY: Affine = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0))


@dataclass(frozen=True)
class Change:
    """Coordinates are the new file's own: drawing units in a DXF, easting and northing in a project, and pixels from
    the top left of a scan or a rendered PDF page. `box` is least x, least y, greatest x, greatest y.

    A saved decision is found by the label, or by `filed_as` where the label has since been reworded.
    """

    kind: Literal["added", "removed", "moved", "changed"]
    label: str
    at: Point
    box: tuple[float, float, float, float]
    old: str = ""
    new: str = ""
    filed_as: str = ""


@dataclass(frozen=True)
class Sheet:
    """One page against another, counted from 1. A page that only one file has is None in the other, and one change."""

    changes: tuple[Change, ...]
    old_to_new: Affine = IDENTITY
    old_page: int | None = 1
    new_page: int | None = 1


@dataclass(frozen=True)
class Comparison:
    """`notes` says how the two were registered, and what was not compared."""

    sheets: tuple[Sheet, ...]
    notes: tuple[str, ...] = ()

    @property
    def changes(self) -> list[Change]:
        return [change for sheet in self.sheets for change in sheet.changes]
