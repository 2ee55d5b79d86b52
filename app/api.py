"""The Python API for scripts. It is listed in `docs/scripting.md`; every other module is internal.

Results are the same dictionaries that the commands print with `--json`.
"""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from app import records
from designer.errors import InputError
from designer.model.project import Project
from designer.railway.design import Design
from designer.rules.checking import report
from designer.storage import project_file
from designer.storage.files import write_atomically

__all__ = ["InputError", "check", "clearance_points", "export", "import_project", "load", "save", "write_form"]

_Name = str | PathLike[str]


def import_project(
    tracks: _Name, equipment: _Name | None = None, *, layers: Sequence[str] = (), name: str = ""
) -> Project:
    """A project from LandXML or DXF, and a schedule. What had to be assumed is raised as warnings.

    Without a `name` for its title blocks, it takes that of the track file.
    """
    import warnings

    from drawings.readers import project_import

    project, notes = project_import.import_project(
        Path(tracks), Path(equipment) if equipment else None, layers=layers, name=name
    )
    for note in notes:
        warnings.warn(note, stacklevel=2)
    return project


def load(path: _Name) -> Project:
    return project_file.load(Path(path))


def save(project: Project, path: _Name) -> None:
    project_file.save(project, Path(path))


def clearance_points(project: Project) -> list[dict[str, Any]]:
    return records.clearance_points(Design(project))


def check(project: Project) -> list[dict[str, Any]]:
    design = Design(project)
    return [records.finding(design, finding) for finding in report.check(design).findings]


def export(project: Project, path: _Name) -> None:
    from drawings import export

    export.export(Design(project), Path(path))


def write_form(project: Project, name: str, path: _Name, *, job_of: _Name | None = None) -> None:
    """`job_of` is the project file whose job record fills it in."""
    from forms.catalogue import rendered_form

    write_atomically(Path(path), rendered_form(Design(project), name, Path(path), Path(job_of) if job_of else None))
