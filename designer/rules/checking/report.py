"""Applying every rule to a design."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from weakref import WeakKeyDictionary

from msgspec.structs import replace

from designer.cancellation import cancellable
from designer.model.assumed import TOPICS
from designer.model.equipment import natural_order
from designer.model.project import Waiver
from designer.railway.assumptions import Assumption
from designer.railway.design import Design
from designer.rules.checking.finding import SEVERITIES, Finding
from designer.rules.checking.registry import CHECKS
from designer.rules.checking.waivers import unused, waivable, with_waiver


class Report:
    """`findings` are worst first. `passed` are the checks that were made and met."""

    def __init__(self, findings: tuple[Finding, ...], passed: tuple[Finding, ...], in_order: bool = True) -> None:
        self.findings, self._passed, self._in_order = findings, passed, in_order

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Report) and (self.findings, self.passed) == (other.findings, other.passed)

    @cached_property
    def passed(self) -> tuple[Finding, ...]:
        """There are tens of thousands, which are mostly only counted, so they are put in order on demand."""
        return self._passed if self._in_order else tuple(sorted(self._passed, key=rank))

    def of_rule(self, name: str) -> list[Finding]:
        """Its findings and then its passes."""
        return sorted((each for each in (*self.findings, *self._passed) if each.rule == name), key=rank)

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    @property
    def complete(self) -> bool:
        """Whether nothing is not checked."""
        return all(finding.severity != "not-checked" for finding in self.findings)

    @property
    def assumptions(self) -> list[Assumption]:
        """Those that are open, in the order in which to settle them."""
        found = (finding.assumption for finding in self.findings if finding.assumption)
        return sorted(found, key=lambda each: TOPICS.index(each.topic))

    @property
    def summary(self) -> str:
        counts = Counter(finding.severity for finding in self.findings)
        waived = sum(finding.waiver is not None for finding in self.findings)
        errors, warnings = counts["error"], counts["warning"]
        return (
            f"{errors} error{'s' * (errors != 1)}, {warnings} warning{'s' * (warnings != 1)}, "
            f"{counts['not-checked']} not checked, {len(self._passed)} passed" + f", {waived} waived" * bool(waived)
        )


REPORTS: WeakKeyDictionary[Design, Report] = WeakKeyDictionary()


def told_apart(alike: list[Finding]) -> list[Finding]:
    """Findings with one key, less any repeats, and numbered so that a waiver of one is never a waiver of another."""
    if len(alike) < 2:
        return list(alike)
    ordered = sorted(set(alike), key=lambda f: (f.place or (), f.datum or (), f.clause, f.message, repr(f)))
    return [ordered[0], *(replace(f, subject=f"{f.subject}#{n}") for n, f in enumerate(ordered[1:], 2))]


def rank(finding: Finding) -> tuple[int, tuple[tuple[str, ...], str], str]:
    return SEVERITIES.index(finding.severity), natural_order(finding.key), finding.message


def waived(findings: Iterable[Finding], waivers: dict[str, Waiver]) -> list[Finding]:
    return [with_waiver(finding, waivers.get(finding.key)) if waivers else finding for finding in findings]


def check(design: Design) -> Report:
    if design not in REPORTS:
        REPORTS[design] = _report(design)
    return REPORTS[design]


def _report(design: Design) -> Report:
    by_key: dict[str, list[Finding]] = {}
    for subjects, checks in CHECKS.items():
        for subject in cancellable(subjects(design).values()):
            for each in checks:
                for finding in each.apply(design, subject):
                    by_key.setdefault(finding.key, []).append(finding)
    results = [finding for alike in by_key.values() for finding in (alike if len(alike) == 1 else told_apart(alike))]
    if waivers := {waiver.key: waiver for waiver in design.project.waivers}:
        open_keys = {finding.key for finding in results if waivable(finding)}
        results = waived(results, waivers) + [unused(waiver) for key, waiver in waivers.items() if key not in open_keys]
    return Report(
        findings=tuple(sorted((finding for finding in results if finding.severity != "pass"), key=rank)),
        passed=tuple(finding for finding in results if finding.severity == "pass"),
        in_order=False,
    )
