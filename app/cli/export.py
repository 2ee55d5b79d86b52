"""Commands that write plans and paperwork. Heavy imports wait until a command runs."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.output import Json, ProjectFile, print_written

Output = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The file to write.")]


def export(project: ProjectFile, output: Output, as_json: Json = False) -> None:
    """Write the plan or the schedule. A plan is .dxf, .pdf or .svg, and a schedule .csv or .xlsx."""
    from app import api

    api.export(api.load(project), output)
    print_written([output], as_json)


def form(
    project: ProjectFile,
    name: Annotated[
        str, typer.Argument(metavar="FORM", help="ESI0514F-01, ESI0514F-02, site-checklist or correlation-copy")
    ],
    output: Output,
    as_json: Json = False,
) -> None:
    """Print a form as a PDF."""
    from app import api

    api.write_form(api.load(project), name, output, job_of=project)
    print_written([output], as_json)
