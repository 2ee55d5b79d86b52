"""The command that compares two drawings, folders or projects. Heavy imports wait until it runs."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.output import Json, print_json, print_notes, print_table, print_written
from designer.correlation.changes import Point
from designer.errors import InputError
from designer.storage.files import write_atomically

if TYPE_CHECKING:
    from drawings.comparing.review import Review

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
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A DXF, PDF, scan or project, or a folder of drawings.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The same, as it is now.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the marked-up copy as .pdf or .dxf.")
    ] = None,
    points: Annotated[
        list[str] | None,
        typer.Option(
            metavar=_POINTS, help="A point in OLD and the same in NEW. Give two to line up a page, or four for a photo."
        ),
    ] = None,
    ignore_title_blocks: Annotated[
        bool, typer.Option("--ignore-title-blocks", help="Leave out what differs only in a title block.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Compare two drawings, folders or projects. Exits 1 unless they are the same, or it writes a file."""
    from app import records
    from drawings.comparing.review import Review

    if output:
        from forms.markup import rendered_markup, require_target

        require_target(output, old, new)
    review = Review(old, new, _picked(points or []), ignore_title_blocks)
    if output:
        write_atomically(output, rendered_markup(review, output))
    if as_json:
        print_json(records.comparison(review) | ({"files": [str(output)]} if output else {}))
    else:
        print_notes(review.notes)
        if output:
            print_written([output], as_json)
        else:
            _print_found(review)
        print(review.verdict, review.tally)
    raise typer.Exit(int(review.comparison.result != "same" and not output))


def _print_found(review: "Review") -> None:
    def line(*parts: str) -> str:
        return " ".join(" | ".join(filter(None, parts)).split())

    sheets, titles = review.comparison.sheets, review.titles
    if len(sheets) > 1:
        print_table(
            ("Sheet", "Status"), ([line(title), sheet.standing] for title, sheet in zip(titles, sheets, strict=True))
        )
        print()
    rows = [
        [
            str(each.number),
            line(titles[each.sheet]),
            each.kind,
            "{:.3f}, {:.3f}".format(*each.at) if each.at else "whole sheet",
            line(each.words, *(f"{side}: {text}" for side, text in each.sides)),
        ]
        for each in review.found
    ]
    if rows:
        print_table(("No.", "Sheet", "Kind", "At", "What"), rows)
