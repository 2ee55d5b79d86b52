"""The command that writes one plan. Heavy imports wait until it runs."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.output import Json, ProjectFile, print_written
from designer.errors import InputError
from designer.storage.files import write_atomically


def plan(
    project: ProjectFile,
    kind: Annotated[str, typer.Argument(metavar="KIND", help="arrangement, bonding, scale or stage.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="A .pdf, .dxf or .svg to write.")],
    paper: Annotated[str, typer.Option(metavar="SIZE", help="A4, A3, A2 or A1.")] = "A3",
    scale: Annotated[int | None, typer.Option(metavar="N", help="Draw a scale or stage plan at 1:N.")] = None,
    against: Annotated[
        Path | None, typer.Option(metavar="PROJECT", help="The earlier revision, for a stage plan.")
    ] = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A DXF with the office's title block and layer names.")
    ] = None,
    date: Annotated[str, typer.Option(metavar="TEXT", help="Without it, the date of the current revision.")] = "",
    job: Annotated[str, typer.Option(metavar="TEXT", help="The job, for the title block.")] = "",
    draft: Annotated[bool, typer.Option("--draft", help="Mark each sheet DRAFT.")] = False,
    as_json: Json = False,
) -> None:
    """Write a plan on titled sheets."""
    from designer.railway.design import Design
    from designer.storage.project_file import load
    from drawings.issued_plans import Issue, rendered_plan

    if output.resolve() in {path.resolve() for path in (project, against, template) if path}:
        raise InputError("the plan is made from this file; choose another name for it", output)
    if kind == "stage" and against is None:
        raise InputError("a stage plan needs the earlier revision: give it with --against")
    design, earlier = Design(load(project)), Design(load(against)) if against else None
    issue = Issue(job, date, draft, paper.upper(), scale, earlier)
    write_atomically(output, rendered_plan(design, kind, output, issue, template))
    print_written([output], as_json)
