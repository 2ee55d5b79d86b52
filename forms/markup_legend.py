"""The words of the marked-up correlation copy, whatever its format."""

from drawings.comparing.overlay import Overlay
from drawings.comparing.review import Review

TITLE = "Marked-up correlation copy"
CAUTION = "Lineside found these differences. They stand unverified until a person independent of the mark-up signs."
HEADINGS = ("No.", "Sheet", "Kind", "What", "Old", "New", "Decision")
SIGNERS = ("Marked up by", "Independently verified by")


def found_rows(overlay: Overlay) -> list[list[str]]:
    review = overlay.review
    return [
        [
            overlay.tag(each),
            review.titles[each.sheet],
            each.kind,
            each.words,
            *(dict(each.sides).get(side, "") for side in ("Old", "New")),
            str(review.decision(each)),
        ]
        for each in review.found
    ]


def file_rows(review: Review) -> list[list[str]]:
    files = zip(("Old", "New"), (review.old, review.new), review.sidecar.file_hashes, strict=True)
    return [
        [side, name, f"SHA-256 {digest}" + " of its files' hashes and names" * path.is_dir()]
        for (side, path, digest), name in zip(files, review.names, strict=True)
    ]


def sheet_rows(review: Review) -> list[list[str]]:
    """None for a single sheet."""
    rows = zip(review.titles, review.comparison.sheets, strict=True)
    return [[title, sheet.standing] for title, sheet in rows] if len(review.titles) > 1 else []


def key_lines(overlay: Overlay) -> list[str]:
    return [f"{style.letter}: {title.lower()} ({style.words})" for title, style in overlay.colours.key]
