"""`routes --against`, which compares an existing control table. It is imported only when that runs."""

from pathlib import Path
from typing import Any

from app.cli.output import print_json, print_notes, print_table, print_written
from designer.correlation.existing.comparison import Difference, Extra, TableComparison
from designer.correlation.existing.table import TableMap
from designer.editing.special_locking import with_special_locking
from designer.errors import InputError
from designer.railway.design import Design
from designer.storage.files import read_bytes, write_atomically
from designer.storage.project_file import load
from designer.storage.project_folder import ProjectFolder
from drawings.readers.tables.control_map import read_control_map
from drawings.readers.tables.control_table import read_control_table
from forms import existing_table as printed

_ONLY_WORDS = "Remarks alone lock nothing. Read them, and add them to the route with any locking that they describe."


def _condition(difference: Difference, extra: Extra) -> dict[str, str]:
    return {"entry": difference.entry, "exit": difference.exit, "column": difference.column, "condition": extra.text}


def _record(comparison: TableComparison) -> dict[str, Any]:
    return {
        "result": comparison.result,
        "matched": comparison.matched,
        "differences": [
            each._asdict() | {"only_existing": [extra.text for extra in each.only_existing]}
            for each in comparison.differences
        ],
        "not_compared": [each._asdict() for each in comparison.not_compared],
        "ignored": [each._asdict() for each in comparison.table.left_out],
        "absent": comparison.absent,
    }


def against(project: Path, path: Path, map_path: Path | None, adopt: bool, output: Path | None, as_json: bool) -> int:
    """The exit status. After adopting, it reports what still differs."""
    if output and output.resolve() in {each.resolve() for each in (project, path, map_path) if each}:
        raise InputError("this is one of the files being compared; choose another name for the report", output)
    if output and output.suffix.lower() not in (".pdf", ".xlsx"):
        raise InputError("the name must end in .pdf or .xlsx", output)
    notes: list[str] = []
    folder = ProjectFolder.open(project) if adopt else None
    design = Design(folder.project if folder else load(project))
    mapping = read_control_map(map_path, notes) if map_path else TableMap()
    table = read_control_table(read_bytes(path), path, mapping)
    if not table.rows and not {"entry", "exit"} <= set(table.headings.values()):
        seen = f" Its headings seem to be: {', '.join(table.headings)[:400]}." if table.headings else ""
        raise InputError(f"no row has headings for both entry and exit.{seen} Name those two with --map", path)
    comparison = printed.compared_with(design, table, mapping)
    adopted, refused, files = [], [], []
    if folder:
        changed, refusals = with_special_locking(design, comparison.locks)
        for difference, extra in comparison.extras:
            if extra.lock and extra.lock.text and extra.lock.route not in refusals:
                adopted.append(_condition(difference, extra))
        if changed != design.project:
            notes += folder.save(changed)
            design, files = Design(changed), [project]
            comparison = printed.compared_with(design, table, mapping)
        for difference, extra in comparison.extras:
            why = extra.why_not or refusals.get(difference.route, _ONLY_WORDS)
            refused.append(_condition(difference, extra) | {"reason": why})
    if output:
        write_atomically(output, printed.rendered_comparison(design, path.name, comparison, output))
        files.append(output)
    notes += printed.notes(comparison)
    if as_json:
        done = {"adopted": adopted, "not_adopted": refused, "notes": notes, "files": [str(each) for each in files]}
        print_json(_record(comparison) | done)
    else:
        print_notes(notes)
        for each in (*adopted, *refused):
            what = f"{each['condition']} for {each['entry']} to {each['exit']}"
            print(f"Did not adopt {what}. {each['reason']}" if "reason" in each else f"Adopted {what}.")
        if comparison.differences:
            print_table(printed.DIFFERENCE_HEADINGS, printed.difference_rows(comparison))
        if comparison.not_compared:
            print_table(printed.UNREAD_HEADINGS, map(printed.unread_row, comparison.not_compared))
        print(printed.summary(comparison))
        if files:
            print_written(files, as_json)
    return int(comparison.result != "same" and not output)
