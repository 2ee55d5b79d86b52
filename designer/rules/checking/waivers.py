"""Waivers. A waived finding stays in every report, and its waiver lapses when it gets worse."""

from msgspec.structs import replace

from designer.model.project import Waiver
from designer.rules.checking.finding import Finding


def waivable(finding: Finding) -> bool:
    return finding.severity not in ("info", "pass") and finding.rule not in ("limit-override", "assumption", "fault")


def holds(waiver: Waiver, finding: Finding) -> bool:
    """A measure that was not recorded with the waiver cannot be held against it."""
    if finding.severity != waiver.severity:
        return False
    if waiver.margin is not None and (finding.margin is None or finding.margin < waiver.margin):
        return False
    if waiver.figures and len(waiver.figures) != len(finding.figures):
        return False
    return all(now >= then for now, then in zip(finding.figures, waiver.figures, strict=False))


def with_waiver(finding: Finding, waiver: Waiver | None) -> Finding:
    if waiver is None or not waivable(finding):
        return finding
    return (
        replace(finding, severity="info", waiver=waiver) if holds(waiver, finding) else replace(finding, lapsed=waiver)
    )


def unused(waiver: Waiver) -> Finding:
    message = f"Waiver {waiver.reference} matches no finding now. It was for {waiver.key}."
    return Finding("info", message, subject=waiver.key, rule="waiver", clause="Lineside")
