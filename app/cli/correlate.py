"""Commands for the design against the site. Heavy imports wait until a command runs."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.output import Json, ProjectFile, print_finding, print_json, print_notes
from designer.errors import InputError


def correlate(
    project: ProjectFile,
    survey: Annotated[Path, typer.Argument(metavar="SURVEY", help="A CSV, XLSX or GPX file.")],
    match: Annotated[
        list[str] | None,
        typer.Option(metavar="SURVEYED=DESIGNED", help="Say which item is which. Nothing after = means it is new."),
    ] = None,
    accuracy: Annotated[float | None, typer.Option(metavar="METRES", help="For rows that give none.")] = None,
    zone: Annotated[int | None, typer.Option(help="The project's MGA zone, for latitude and longitude.")] = None,
    datum: Annotated[str | None, typer.Option(help="GDA2020 or GDA94.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Of a CSV file, if it is guessed wrongly.")] = None,
    as_json: Json = False,
) -> None:
    """Compare the design with a survey. Exits 1 if they differ, or if the site as surveyed has an error."""
    from msgspec.structs import replace

    from app import records
    from designer.correlation.as_surveyed import site_report
    from designer.correlation.survey import matches
    from designer.model.grid import grid_of
    from designer.railway.design import Design
    from designer.storage.project_file import load
    from drawings.readers.tables.survey import read_survey

    subject, notes = load(project), list[str]()
    if (zone is None) != (datum is None):
        raise InputError("give both --zone and --datum")
    if any("=" not in each for each in match or ()):
        raise InputError("write a match as --match SURVEYED=DESIGNED")
    design = Design(replace(subject, grid=grid_of(datum, zone)) if datum and zone is not None else subject)
    told = {each.partition("=")[0]: each.partition("=")[2] for each in match or ()}
    found = matches(design, read_survey(survey, design, notes, accuracy, encoding), told)
    report, different = site_report(design, found), [each for each in found if each.status != "agrees"]
    if as_json:
        findings = [records.finding(design, finding) for finding in report.findings]
        print_json({"items": [records.match(each) for each in found], "findings": findings, "notes": notes})
    else:
        print_notes(notes + ["Answer each question with --match."] * any(each.candidates for each in found))
        for each in different:
            print_finding(each.status, each.words)
        for finding in report.findings:
            print_finding(finding.severity, f"{finding.message} ({finding.rule}, {finding.clause})")
        print(f"{len(found) - len(different)} of {len(found)} items agree. As surveyed: {report.summary}")
    raise typer.Exit(int(bool(different or report.errors)))
