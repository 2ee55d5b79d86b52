"""The command that runs a whole example. Heavy imports wait until it runs."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from app.cli.output import Json, print_finding, print_written
from designer.storage.files import read_bytes, write_atomically


def demo(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to fill.")] = Path("demo"),
    example: Annotated[str, typer.Option(help="Which bundled example.")] = "junction",
    as_json: Json = False,
) -> None:
    """Run the whole job on a bundled example."""
    from app import api
    from designer.correlation.job import Job
    from designer.railway.design import Design
    from designer.rules.checking.report import check
    from drawings import examples
    from drawings.issued_plans import Issue
    from forms.check_report import check_report
    from forms.package.assembly import package
    from forms.package.delivery import deliver

    project, inputs = examples.example(example), examples.example_files(example)
    sources = [*inputs, *examples.scenarios(example)]
    written = [output / source.name for source in sources]
    for source, copy in zip(sources, written, strict=True):
        write_atomically(copy, read_bytes(source))
    written.append(output / f"{inputs[1].parent.name}.lineside")
    api.save(project, written[-1])
    for name in ("plan.dxf", "plan.pdf", "plan.svg", "schedule.xlsx"):
        written.append(output / name)
        api.export(project, written[-1])
    written.append(output / "ESI0514F-01.pdf")
    api.write_form(project, "ESI0514F-01", written[-1])
    written.append(output / "check-report.pdf")
    write_atomically(written[-1], check_report([Design(project)], written[-1]))
    written += deliver(package(Job(Design(project)), Issue(date=date.today().isoformat())), output / "package")
    if not as_json:
        report = check(Design(project))
        for finding in report.findings:
            print_finding(finding.severity, f"{finding.message} ({finding.rule}, {finding.clause})")
        print(f"{project.name}: {report.summary}")
    print_written(written, as_json)
