"""The command that settles assumptions. Heavy imports wait until it runs."""

from typing import Annotated

import typer

from app.cli.output import Json, ProjectFile, print_json, print_notes, print_written
from designer.errors import InputError


def confirm(
    project: ProjectFile,
    keys: Annotated[
        list[str] | None,
        typer.Argument(metavar="[KEY]...", help="An assumption's key from `check`, or its topic, such as gauge."),
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="Every assumption, as it was guessed.")] = False,
    answer: Annotated[
        str, typer.Option("--as", metavar="ANSWER", help="The right gauge, use, profile or lie, in place of the guess.")
    ] = "",
    as_json: Json = False,
) -> None:
    """Accept assumptions as facts, or correct one."""
    from designer.editing.confirming import confirmed
    from designer.railway.design import Design
    from designer.rules.checking.assumed import open_assumptions
    from designer.storage.project_folder import ProjectFolder

    folder = ProjectFolder.open(project)
    found = {each.key: each for each in open_assumptions(Design(folder.project))}
    listing = "".join(f"\n  {key}: {each.statement}" for key, each in found.items()) or " none"
    if every == bool(keys):
        raise InputError(f"give either --all, or keys from among these:{listing}", project)
    chosen = dict(found) if every else {}
    for key in keys or ():
        whole = key if key.startswith("assumption/") else f"assumption/{key}"
        matches = [whole] if whole in found else [each for each in found if each.startswith(f"{whole}/")]
        if len(matches) != 1:
            cure = "What is confirmed already is corrected by editing the track or the item"
            raise InputError(f"{cure}. '{key}' must pick out one of these, which are open:{listing}", project)
        chosen[matches[0]] = found[matches[0]]
    if answer and len(chosen) != 1:
        raise InputError("--as corrects one assumption at a time", project)
    result = folder.project
    for assumption in chosen.values():
        try:
            result = confirmed(result, assumption, answer)
        except InputError as error:
            raise InputError(error.cause, project, assumption.key) from error
    notes = folder.save(result) if chosen else ["Nothing is assumed."]
    if as_json:
        print_json({"files": [str(project)], "confirmed": list(chosen), "notes": notes})
        return
    print_notes(notes)
    for key, assumption in chosen.items():
        print(f"Confirmed {key}: {answer or assumption.guess}")
    print_written([project] if chosen else [], as_json)
