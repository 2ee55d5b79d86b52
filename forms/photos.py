"""The job record's photos, on paper."""

import io
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path

from PIL import Image, ImageOps
from reportlab import platypus
from reportlab.lib.units import mm

from designer.cancellation import cancellable
from designer.correlation.job import Job
from designer.correlation.sheets.sheet import Sheet
from designer.errors import InputError
from designer.storage.attachments import read_attached
from forms.paper import table, words

Photo = tuple[Path, str]
"""Its file, and its caption."""
_WIDTH, _HEIGHT = 86, 66
_PIXELS = 1000
_FORMATS = ("JPEG", "PNG", "TIFF", "BMP", "WEBP", "GIF")


def sheet_photos(sheets: Iterable[Sheet]) -> list[Photo]:
    return [
        (path, f"{sheet.title}, mark {mark.reference}. {mark.words}. {mark.by}, {mark.time[:10]}")
        for sheet in sheets
        for mark in sheet.marks
        if mark.kind == "note"
        for path in sheet.journal.photos(sheet.subject_of(mark))
    ]


def site_photos(job: Job) -> list[Photo]:
    """Of the checks in walking order, then of any check that the design no longer has, then of the sheets."""
    titles = {each.subject: each.title for each in job.checks}
    found = []
    for subject in dict.fromkeys([*titles, *job.journal.subjects("site/")]):
        title = titles.get(subject, f"A check that is no longer made, {subject.removeprefix('site/')}")
        for entry in job.journal.history(subject):
            said = "; ".join(entry.values[name] for name in ("result", "value", "note") if name in entry.values)
            caption = f"{title}: {said}. {entry.values.get('by', '')}, {entry.time[:10]}"
            caption += ". The check was entered again since" * (entry not in job.journal.current(subject))
            found += [(job.journal.folder / name, caption) for name in entry.files]
    return found + sheet_photos(job.book.nominated())


def photo_table(photos: Sequence[Photo]) -> platypus.Flowable:
    """Two across."""
    cells: list[str | platypus.Flowable] = [
        [_picture(path), platypus.Spacer(0, 3), words(f"{number}. {caption[:600]}")]
        for number, (path, caption) in enumerate(cancellable(photos), 1)
    ]
    cells += [""] * (len(cells) % 2)
    return table(None, list(zip(cells[::2], cells[1::2], strict=True)), [90, 90])


def _picture(path: Path) -> platypus.Flowable:
    try:
        content = read_attached(path)
    except InputError:
        return words("This photo is missing from the job record, or is damaged.", bold=True)
    stream = io.BytesIO()
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content), formats=_FORMATS) as source:
            source.draft("RGB", (_PIXELS, _PIXELS))
            image = ImageOps.exif_transpose(source)
            image = (image.point(lambda value: value / 256) if image.mode == "I;16" else image).convert("RGBA")
        image.thumbnail((_PIXELS, _PIXELS))
        Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB").save(
            stream, "JPEG", quality=85
        )
    except Exception:  # Pillow raises many kinds of error for a damaged file.
        return words(f"This file cannot be printed. It is in the job's folder as {path.name}.", bold=True)
    scale = min(_WIDTH / image.width, _HEIGHT / image.height) * mm
    stream.seek(0)
    return platypus.Image(stream, image.width * scale, image.height * scale)
