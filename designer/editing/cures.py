"""Moves that cure findings."""

from designer.editing.items import carried
from designer.model.project import Project
from designer.railway.design import Design
from designer.rules.checking.finding import Finding
from designer.rules.checking.report import Report, check


def cured(design: Design, report: Report, finding: Finding) -> Project | None:
    """The project after the finding's move, if that clears it and brings no new error or doubt."""
    if finding.move is None:
        return None
    project = design.project.with_items([carried(design, design.items[finding.move.item], finding.move.to)])
    allowed = {(other.key, other.severity) for other in report.findings if other.key != finding.key}
    after = check(Design(project)).findings
    return project if all((f.key, f.severity) in allowed for f in after if f.severity != "info") else None
