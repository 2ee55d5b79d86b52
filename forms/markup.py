"""The marked-up correlation copy: the new drawing with numbered clouds, and a legend."""

from pathlib import Path

from designer.errors import InputError
from drawings.comparing.review import Review
from forms.markup_dxf import markup_dxf
from forms.markup_pdf import markup_pdf


def require_target(path: Path, *inputs: Path) -> None:
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError("this is one of the files compared; choose another name for the mark-up", path)
    if any(source.is_dir() and path.resolve().is_relative_to(source.resolve()) for source in inputs):
        raise InputError("this is in a folder that is compared, where it would pass for a sheet; choose another", path)
    if path.suffix.lower() not in (".pdf", ".dxf"):
        raise InputError("the name must end in .pdf or .dxf", path)


def rendered_markup(review: Review, path: Path) -> bytes:
    require_target(path, review.old, review.new)
    review.require_unchanged()
    return markup_dxf(review) if path.suffix.lower() == ".dxf" else markup_pdf(review)
