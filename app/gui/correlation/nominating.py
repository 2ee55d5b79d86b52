"""Nominating a master record, with its sheets if it is a drawing."""

import hashlib
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.gui.qt.background import with_progress
from app.gui.qt.prompts import ask, sentence, tell
from designer.correlation.job import Job
from designer.errors import InputError
from designer.storage.files import read_bytes


def nominate(parent: QWidget, job: Job, path: Path) -> str:
    """Its subject, unless the person thought better of it."""
    from drawings.circuits.pages import sheet_pages

    nominated = job.basis(f"record/{path.name}")
    if nominated not in ("", hashlib.sha256(read_bytes(path)).hexdigest()):
        question = f"This {path.name} is not the one that was nominated. Marks on that one will not count for it."
        if ask(parent, question, "Keep the nominated one", "Nominate this one", "Cancel") != "Nominate this one":
            return ""
    try:
        pages = with_progress(parent, f"Reading {path.name}", lambda: sheet_pages(path))
    except InputError as error:
        cure = "Nominate a copy that Lineside can open, or set Mark up on site to no."
        tell(parent, f"{sentence(error)} It is nominated, but its sheets cannot be marked up in Lineside. {cure}")
        pages = []
    return "" if pages is None else job.nominate(path, pages)
