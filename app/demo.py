"""The whole job on a bundled example, written to a folder without harm to anything else that is there."""

import hashlib
from contextlib import suppress
from datetime import date
from pathlib import Path

from designer.correlation.job import Job
from designer.errors import InputError
from designer.model.project import Project
from designer.railway.design import Design
from designer.storage.files import digest, read_bytes, write_atomically
from designer.storage.journal import Journal
from designer.storage.project_folder import ProjectFolder
from designer.storage.register import HEADING, register_rows, require_free, unchanged
from drawings import examples
from drawings.export import rendered
from drawings.issued_plans import Issue
from drawings.writers.spreadsheet import csv_bytes
from forms.catalogue import rendered_form
from forms.check_report import check_report
from forms.package.assembly import package
from forms.package.delivery import deliver

_REGISTER = ".lineside-demo.csv"


def write_demo(example: str, folder: Path) -> tuple[Project, list[Path]]:
    project, inputs = examples.example(example), examples.example_files(example)
    design, path = Design(project), folder / f"{inputs[1].parent.name}.lineside"
    sources = {source.name: read_bytes(source) for source in (*inputs, *examples.scenarios(example))}
    made = {name: rendered(design, Path(name)) for name in ("plan.dxf", "plan.pdf", "plan.svg", "schedule.xlsx")}
    made["ESI0514F-01.pdf"] = rendered_form(design, "ESI0514F-01", Path("form.pdf"), Journal())
    made["check-report.pdf"] = check_report([design], Path("report.pdf"))
    files = sources | made
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}

    earlier = register_rows(folder / _REGISTER)
    ours = unchanged(folder, [*earlier, *([name, "", sha256] for name, sha256 in hashes.items())])
    stored = _already_there(path, project)
    require_free(folder, files if stored else [*files, path.name], ours)
    stored = stored or ProjectFolder(project)
    packaged = deliver(
        package(Job(design, Journal(identity=stored.identity)), Issue(date=date.today().isoformat())),
        folder / "package",
    )
    for name, content in files.items():
        write_atomically(folder / name, content)
    if stored.path is None:
        stored.save_as(path, project)
        hashes[path.name] = digest(path) or ""
    rows = {name: sha256 for name, _, sha256 in earlier} | hashes
    write_atomically(folder / _REGISTER, csv_bytes([HEADING, *([name, "", sha256] for name, sha256 in rows.items())]))
    return project, [*(folder / name for name in sources), path, *(folder / name for name in made), *packaged]


def _already_there(path: Path, project: Project) -> ProjectFolder | None:
    """An earlier demo's project is left as it is, with any job record that has been begun on it."""
    with suppress(InputError):
        if (stored := ProjectFolder.open(path)).project == project:
            return stored
    return None
