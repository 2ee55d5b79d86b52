"""Waivers. A waived finding stays in every report, and its waiver lapses when it gets worse."""

from msgspec.structs import replace

from designer.model.project import Waiver
from designer.rules.checking.finding import Finding


def waivable(finding: Finding) -> bool:
    return finding.severity not in ("info", "pass") and finding.rule != "limit-override"


def holds(waiver: Waiver, finding: Finding) -> bool:
    if finding.severity != waiver.severity or (finding.margin is None) != (waiver.margin is None):
        return False
    return finding.margin is None or waiver.margin is None or finding.margin >= waiver.margin


def with_waiver(finding: Finding, waiver: Waiver | None) -> Finding:
    if waiver is None or not waivable(finding):
        return finding
    return (
        replace(finding, severity="info", waiver=waiver) if holds(waiver, finding) else replace(finding, lapsed=waiver)
    )


def unused(waiver: Waiver) -> Finding:
    message = f"Waiver {waiver.reference} matches no finding now. It was for {waiver.key}."
    return Finding("info", message, subject=waiver.key, rule="waiver", clause="Lineside")
