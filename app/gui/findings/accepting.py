"""Accepting the obvious answer to one finding, or to all that have one. Either is one undo step."""

from functools import partial

from PySide6.QtWidgets import QWidget

from app.gui.document.analysis import Analyst
from app.gui.document.open_project import Document
from app.gui.qt.background import with_progress
from app.gui.qt.prompts import tell
from designer.editing.cures import Accepted, all_cured, cured, remedy_title
from designer.model.project import Project
from designer.rules.checking.finding import Finding

NOT_A_CURE = "That answer alone would not cure it, or would break another rule."
_MOST_LISTED = 6


def accept(parent: QWidget, analyst: Analyst, finding: Finding, tried: Project | None) -> None:
    """`tried` is the cured project, if that has been worked out already."""
    document, design, report = analyst.document, analyst.design, analyst.report
    outcome = [tried] if tried else with_progress(parent, "Trying it…", lambda: [cured(design, report, finding)])
    if outcome and finding.remedy and design.project is document.project:
        if project := outcome[0]:
            document.edit(remedy_title(finding.remedy), lambda: project)
        else:
            document.refused.emit(NOT_A_CURE)


def accept_all(parent: QWidget, document: Document) -> None:
    before = document.project
    outcome = with_progress(parent, "Trying each answer…", partial(all_cured, before))
    if outcome and document.project is before and document.edit("Accept all", lambda: outcome.project):
        done = f"Accepted {len(outcome.made)} answer{'s' * (len(outcome.made) != 1)}."
        document.reported.emit(f"{done} Findings with no obvious answer are left for you.")
        if outcome.left:
            tell(parent, f"{done} {_left(outcome)}")


def _left(outcome: Accepted) -> str:
    lines = [f"• {finding.what}" for finding in outcome.left[:_MOST_LISTED]]
    if len(outcome.left) > _MOST_LISTED:
        lines.append(f"And {len(outcome.left) - _MOST_LISTED} more.")
    return "These were left, since the answer would not cure them or would break another rule:\n\n" + "\n".join(lines)
