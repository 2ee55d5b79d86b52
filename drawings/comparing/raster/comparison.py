"""One page against another, by their ink."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from designer.cancellation import stop_if_cancelled
from designer.correlation.changes import Point, Sheet
from drawings.comparing.raster.changes import changes_in
from drawings.comparing.raster.ink import mapped, scale_of
from drawings.comparing.raster.overlay import overlay
from drawings.comparing.raster.page import Page
from drawings.comparing.raster.registration import register, register_by


@dataclass(frozen=True)
class Match:
    """`differing` counts pixels, and `note` says how the pages were registered."""

    sheet: Sheet
    differing: int
    note: str


def compare_pages(old: Page, new: Page, points: Sequence[tuple[Point, Point]] | None = None) -> Match | None:
    """None if they cannot be registered. `points` are picked in the old file, each with the same point in the new."""
    if points:
        pairs = np.array(points, float)
        fit = register_by(old, new, mapped(old.to_pixels, pairs[:, 0]), mapped(new.to_pixels, pairs[:, 1]))
    else:
        fit = register(old, new)
    stop_if_cancelled()
    if fit is None:
        return None
    to_file = np.linalg.inv(new.to_pixels)
    both = overlay(old.ink, new.ink, fit)
    stop_if_cancelled()
    changes, differing = changes_in(both, to_file)
    (a, b, c), (d, e, f) = (to_file @ fit.matrix @ old.to_pixels)[:2].tolist()
    turn = round(math.degrees(math.atan2(fit.matrix[1, 0], fit.matrix[0, 0])), 1) + 0.0
    note = (
        f"Page {new.number} was registered with old page {old.number} "
        f"{'from picked points' if points else 'automatically'}: "
        f"turned {turn}° clockwise, picture scale {scale_of(fit.matrix):.3f}, {fit.agreement:.0%} of corners agree."
    )
    if any(both.specks):
        note += f" About {sum(both.specks)} dots were taken for speckle and not compared."
    if (coarser := scale_of(both.to_new)) > 1.5:
        note += f" It was compared at {1 / coarser:.0%} of its resolution."
    if any(change.label != "Ink" for change in changes):
        note += " Ink beyond the edge of one sheet is listed as a change."
    return Match(Sheet(tuple(changes), ((a, b, c), (d, e, f)), old.number, new.number), differing, note)
