"""Commands that waive a finding or override a limit. Heavy imports wait until a command runs."""

from typing import Annotated

import typer

from app.cli.output import Json, ProjectFile, print_notes, print_written
from designer.errors import InputError

Reason = Annotated[str, typer.Option(help="Why, in words that a checker will read.")]


def waive(
    project: ProjectFile,
    key: Annotated[
        str, typer.Argument(help="The finding's key from `check --json`, or enough of its start to tell it.")
    ],
    reference: Annotated[str, typer.Option(help="The engineering waiver's number.")] = "",
    reason: Reason = "",
    remove: Annotated[bool, typer.Option("--remove", help="Withdraw the waiver instead.")] = False,
    as_json: Json = False,
) -> None:
    """Waive a finding. It stays in reports, and the waiver lapses if it gets worse."""
    from designer.editing.decisions import unwaived, waived
    from designer.railway.design import Design
    from designer.rules.checking.report import check
    from designer.storage.project_folder import ProjectFolder

    folder = ProjectFolder.open(project)
    design = Design(folder.project)
    findings = {finding.key: finding for finding in check(design).findings if finding.severity != "info"}
    keys = [waiver.key for waiver in design.project.waivers] if remove else list(findings)
    matches = [key] if key in keys else [each for each in keys if each.startswith(f"{key}/")]
    if len(matches) != 1:
        listing = "".join(f"\n  {each}" for each in matches or keys) or " none"
        raise InputError(f"'{key}' must pick out one of these:{listing}", project)
    if remove:
        print_notes(folder.save(unwaived(design.project, matches[0])))
    else:
        print_notes(folder.save(waived(design.project, findings[matches[0]], reference, reason)))
    print_written([project], as_json)


def override(
    project: ProjectFile,
    limit: Annotated[str, typer.Argument(help="A name from `lineside rules --limits`.")],
    value: Annotated[float | None, typer.Argument(help="Leave it out to go back to the standard's.")] = None,
    reason: Reason = "",
    as_json: Json = False,
) -> None:
    """Override a limit for one project. Every report then says so."""
    from designer.editing.decisions import overridden
    from designer.storage.project_folder import ProjectFolder

    folder = ProjectFolder.open(project)
    print_notes(folder.save(overridden(folder.project, limit, value, reason)))
    print_written([project], as_json)
