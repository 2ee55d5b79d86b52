"""The command that runs a whole example. Heavy imports wait until it runs."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.output import Json, print_finding, print_written


def demo(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to fill.")] = Path("demo"),
    example: Annotated[str, typer.Option(help="Which bundled example.")] = "junction",
    as_json: Json = False,
) -> None:
    """Run the whole job on a bundled example."""
    from app.demo import write_demo
    from designer.railway.design import Design
    from designer.rules.checking.report import check

    project, written = write_demo(example, output)
    if not as_json:
        report = check(Design(project))
        for finding in report.findings:
            print_finding(finding.severity, f"{finding.message} ({finding.rule}, {finding.clause})")
        print(f"{project.name}: {report.summary}")
    print_written(written, as_json)
