"""The command that compares two drawings or projects. Heavy imports wait until it runs."""

import re
from pathlib import Path
from typing import Annotated

import typer

from app.cli.output import Json, print_json, print_notes, print_table, print_written
from designer.correlation.changes import Point
from designer.errors import InputError
from designer.storage.files import write_atomically

_NUMBER = r"([-+]?\d{1,12}(?:\.\d*)?)"
_PAIR = re.compile(rf"(?:([1-9]\d{{0,5}}):)?{_NUMBER},{_NUMBER}={_NUMBER},{_NUMBER}")
_POINTS = "[PAGE:]X,Y=X,Y"


def _picked(texts: list[str]) -> dict[int, list[tuple[Point, Point]]]:
    picked: dict[int, list[tuple[Point, Point]]] = {}
    for text in texts:
        if not (match := _PAIR.fullmatch(text.replace(" ", ""))):
            raise InputError(f"'{text}' is not {_POINTS}: a point in OLD, then in NEW", place="--points")
        a, b, c, d = map(float, match.groups()[1:])
        picked.setdefault(int(match[1] or 1), []).append(((a, b), (c, d)))
    for page, pairs in picked.items():
        if len(pairs) < 2:
            raise InputError(f"page {page} needs at least two pairs", place="--points")
    return picked


def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A DXF, PDF, scan or project.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The same, as it is now.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the marked-up copy as .pdf or .dxf.")
    ] = None,
    points: Annotated[
        list[str] | None,
        typer.Option(metavar=_POINTS, help="A point in OLD and the same in NEW. Give two or more to line up a page."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Compare two drawings or projects. Exits 1 if they differ, unless it writes a file."""
    from drawings.comparing.review import Review

    if output:
        from forms.markup import rendered_markup, require_target

        require_target(output, old, new)
    review = Review(old, new, _picked(points or []))
    if output:
        write_atomically(output, rendered_markup(review, output))
    if as_json:
        changes = [
            {
                "number": entry.number,
                "page": entry.page,
                **{key: value for key, value in vars(entry.change).items() if key != "filed_as"},
                "decision": review.decision(entry).decision,
                "note": review.decision(entry).note,
            }
            for entry in review.entries
        ]
        print_json({"changes": changes, "notes": review.notes, **({"files": [str(output)]} if output else {})})
    else:
        print_notes(review.notes)
        if output:
            print_written([output], as_json)
        elif review.entries:
            rows = []
            for entry in review.entries:
                change = entry.change
                sides = (f"{side}: {text}" for side, text in (("Old", change.old), ("New", change.new)) if text)
                told = " ".join(" | ".join((change.label, *sides)).split())
                rows.append(
                    [str(entry.number), str(entry.page), change.kind, "{:.3f}, {:.3f}".format(*change.at), told]
                )
            print_table(("No.", "Page", "Kind", "At", "Change"), rows)
        print(f"Changes: {len(review.entries)}.")
    raise typer.Exit(int(bool(review.entries) and not output))
