"""Where the rest of a job lies, given its project file."""

import os
from datetime import datetime
from itertools import count
from pathlib import Path

from designer.storage.project_file import SUFFIX

RECORD = "job"
"""The job record's folder, within the project's."""


def home_of(path: Path) -> Path:
    """The project file that the folder lies beside. For a link, that is the real file, unless the link has a folder."""
    follow = os.path.islink(path) and not os.path.lexists(path.with_name(f"{path.stem}.files"))  # noqa: PTH114
    return Path(os.path.realpath(path)) if follow else path


def folder_of(project_path: Path) -> Path:
    """`job.files` for `job.lineside`. A project with another ending, such as `job.rev2`, must not share that."""
    path = home_of(project_path)
    by_stem, by_name = path.with_name(f"{path.stem}.files"), path.with_name(f"{path.name}.files")
    if path.suffix.lower() == SUFFIX:
        return by_stem
    # Version 1 went by the stem whatever the ending.
    stored_so = all(map(os.path.lexists, (path, by_stem)))
    claimed = any(map(os.path.lexists, (by_name, path.with_suffix(SUFFIX))))
    return by_stem if stored_so and not claimed else by_name


def aside(path: Path) -> Path:
    """An unused name for a job that another is replacing, such as `job (replaced 2026-03-02 1405).lineside`."""
    stem = f"{path.stem[:150]} (replaced {datetime.now():%Y-%m-%d %H%M}"
    names = (path.with_name(f"{stem}{f' {number}' if number > 1 else ''}){SUFFIX}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name) and not os.path.lexists(folder_of(name)))
