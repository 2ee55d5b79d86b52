"""Comparing one DXF with another, by what is drawn."""

import cmath
import math
from pathlib import Path

from designer.correlation.changes import Comparison, Sheet
from designer.errors import InputError
from drawings.comparing.vector.differences import Differences
from drawings.comparing.vector.drawing import VectorDrawing
from drawings.comparing.vector.dxf_reader import Reading, read
from drawings.comparing.vector.marks import Similarity, placed
from drawings.comparing.vector.registration import register
from drawings.comparing.vector.wording import listed
from drawings.readers.dxf.document import UNITS, collector_paused, naming

LEAST_SHARE = 0.25
"""Of the smaller drawing, that must agree for a registration to be believed."""
LEAST_AGREEING = 4
"""Any stroke can be laid on any other, so a few that agree prove nothing unless they agree where they stand."""


def compare_dxf(old: Path, new: Path) -> Comparison:
    """Model space against model space. Raises InputError if the two cannot be laid on one another."""
    with naming(new), collector_paused():
        return _compared(read(old), read(new))


def _compared(before: Reading, after: Reading) -> Comparison:
    picture = after.picture
    fit = register(before.picture, picture)
    laid = before.picture if fit == Similarity() else VectorDrawing(placed(before.picture.marks, fit))
    laid.tolerance = picture.tolerance
    differences = Differences(laid, picture)
    totals = len(laid.marks), len(picture.marks)
    share = max(agreeing / total for agreeing, total in zip(differences.agreeing, totals, strict=True))
    few = min(differences.agreeing) < LEAST_AGREEING and fit != Similarity()
    if share < LEAST_SHARE or few:
        cause = f"it could not be registered with {before.path.name}: too little agrees at any shift, turn or scale"
        raise InputError(f"{cause}. Check that they are the same drawing", after.path)
    changes = differences.changes()
    factor, shift = complex(fit.factor), complex(fit.shift)
    notes = [
        f"Registered at scale {abs(factor):.6g}, turned {round(math.degrees(cmath.phase(factor)), 4) + 0:g}° and "
        f"shifted {shift.real:.3f}, {shift.imag:.3f}. Of {totals[0]} old strokes and texts, {differences.agreeing[0]} "
        f"agree within {picture.tolerance:.2g} drawing units.",
        *_unit_notes(before, after, abs(factor)),
        *before.notes,
        *after.notes,
        *_paper_notes(before, after),
        *differences.notes,
        "Not compared: heights (z), line weights and widths, fonts, colours and sizes within a text, hatch spacing, "
        "and invisible entities.",
    ]
    affine = (factor.real, -factor.imag, shift.real), (factor.imag, factor.real, shift.imag)
    return Comparison((Sheet(tuple(changes), affine),), tuple(dict.fromkeys(notes)))


def _unit_notes(old: Reading, new: Reading, scale: float) -> list[str]:
    if not old.unit or not new.unit or math.isclose(UNITS[old.unit] / UNITS[new.unit], scale, rel_tol=1e-5):
        return []
    return [f"The stated units ({old.unit}, then {new.unit}) do not explain that scale. Check which is to scale."]


def _paper_notes(old: Reading, new: Reading) -> list[str]:
    return [
        f"Paper space text only in {one.path.name}: {listed(sorted(one.paper_texts - other.paper_texts))}."
        for one, other in ((old, new), (new, old))
        if one.paper_texts - other.paper_texts
    ]
