"""The command that compares two logics. Heavy imports wait until it runs."""

import hashlib
from pathlib import Path
from typing import Annotated

import typer

from app.cli.interlocking import Names, read_logic_file
from app.cli.output import Json, print_json, print_notes, print_table, print_written
from designer.errors import InputError
from designer.storage.files import read_bytes, write_atomically


def equivalent(
    old: Annotated[Path, typer.Argument(metavar="OLD_LOGIC", help="The logic that is being replaced.")],
    new: Annotated[Path, typer.Argument(metavar="NEW_LOGIC", help="Its substitute.")],
    names: Names = None,
    old_names: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A table like --names, for the old logic instead of the new.")
    ] = None,
    seconds: Annotated[float, typer.Option(help="How long to search before the result is unknown.")] = 60.0,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the substitution report as .pdf.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Compare two logics' behaviour. Exits 1 unless they are proved equivalent or it writes a file."""
    from designer.substitution.conditions import changed_conditions
    from designer.substitution.equivalence import compare_logic
    from designer.substitution.histories import changes
    from forms.substitution_report import HISTORY_HEADINGS, history_rows, substitution_report

    given = {"Old logic": old, "New logic": new, "Old names": old_names, "New names": names}
    files = {role: path for role, path in given.items() if path}
    if not seconds > 0:
        raise InputError("--seconds must be more than 0")
    if output and output.suffix.lower() != ".pdf":
        raise InputError("the report is a PDF; end its name with .pdf", output)
    if output and output.resolve() in {path.resolve() for path in files.values()}:
        raise InputError("this is one of the files being compared; choose another name for the report", output)
    notes: list[str] = []
    pair = read_logic_file(old, old_names, notes), read_logic_file(new, names, notes)
    try:
        comparison = compare_logic(*pair, seconds)
    except InputError as error:
        raise InputError(error.cause, f"{old} and {new}") from error
    conditions, parting = changed_conditions(*pair), comparison.parting
    if output:
        sources = [(role, path.name, hashlib.sha256(read_bytes(path)).hexdigest()) for role, path in files.items()]
        write_atomically(output, substitution_report(sources, comparison, conditions, notes))
    if as_json:
        steps, outputs = (changes(parting.history), parting.outputs) if parting else ([], {})
        print_json(
            {
                "result": comparison.result,
                "reason": comparison.reason,
                "history": [{"seconds": at, "inputs": inputs} for at, inputs in steps],
                "shortest": comparison.shortest,
                "outputs": [{"name": name, "old": int(was), "new": int(now)} for name, (was, now) in outputs.items()],
                "conditions": [row._asdict() for row in conditions],
                "notes": notes,
                "files": [str(output)] if output else [],
            }
        )
    else:
        print_notes(notes)
        print(f"Result: {comparison.result}. {comparison.reason}")
        if parting:
            print_table(HISTORY_HEADINGS, history_rows(parting))
        if conditions:
            print_table(("Bit", "Change", "Condition"), (row[:3] for row in conditions))
        if output:
            print_written([output], as_json)
    raise typer.Exit(int(comparison.result != "equivalent" and not output))
