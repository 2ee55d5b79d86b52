"""Checking a project again after each edit, redoing only what the edit could change."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from designer.cancellation import cancellable
from designer.model.project import Project, Waiver
from designer.railway.design import Design
from designer.railway.reads import Changes, Reads, carry_over, recorded
from designer.rules.checking.finding import SEVERITIES, Finding
from designer.rules.checking.registry import CHECKS, Check, Subjects
from designer.rules.checking.report import REPORTS, Report, rank, told_apart, waived
from designer.rules.checking.waivers import unused, waivable


@dataclass(eq=False, slots=True)
class _Result:
    """Of one check on one subject."""

    check: Check
    subject: Any
    findings: list[Finding]
    reads: Reads


class _Ledger:
    """Findings in the order of the report, kept so as they come and go."""

    def __init__(self, waivers: tuple[Waiver, ...]) -> None:
        self.waivers, self._waiver_of = waivers, {waiver.key: waiver for waiver in waivers}
        self._alike: dict[str, list[Finding]] = {}
        self._listed: dict[str, list[Finding]] = {}
        self._open: Counter[str] = Counter()
        self._ranks: list[Any] = []
        self._findings: list[Finding] = []

    def update(self, gone: list[Finding], come: list[Finding]) -> None:
        for finding in gone:
            self._alike[finding.key].remove(finding)
        for finding in come:
            self._alike.setdefault(finding.key, []).append(finding)
        for key in {finding.key: None for finding in (*gone, *come)}:
            before, now = self._listed.pop(key, []), told_apart(self._alike[key])
            if now:
                self._listed[key] = now
            else:
                del self._alike[key]
            self._open.subtract(finding.key for finding in before if waivable(finding))
            self._open.update(finding.key for finding in now if waivable(finding))
            for finding in waived(before, self._waiver_of):
                place = bisect_left(self._ranks, rank(finding))
                del self._ranks[place], self._findings[place]
            for finding in waived(now, self._waiver_of):
                place = bisect_left(self._ranks, order := rank(finding))
                self._ranks.insert(place, order)
                self._findings.insert(place, finding)

    def report(self) -> Report:
        first_pass = bisect_left(self._ranks, (SEVERITIES.index("pass"),))
        findings = self._findings[:first_pass]
        for key, waiver in self._waiver_of.items():
            if not self._open[key]:
                insort(findings, unused(waiver), key=rank)
        return Report(tuple(findings), tuple(self._findings[first_pass:]))


class Checker:
    """Gives what `check` gives. Use it from one thread at a time; the designs that it returns may go to any."""

    def __init__(self) -> None:
        self._forget()

    def _forget(self) -> None:
        self._design: Design | None = None
        self._subjects: dict[Subjects[Any], tuple[Any, Reads]] = {}
        self._results: dict[tuple[Subjects[Any], Hashable], list[_Result]] = {}
        self._readers: dict[Hashable, dict[_Result, tuple[float, float]]] = {}
        self._ledger = _Ledger(())

    def check(self, project: Project) -> tuple[Design, Report]:
        if self._design is None or self._design.project is not project:
            try:
                self._advance(Design(project))
            except BaseException:
                self._forget()
                raise
        assert self._design
        return self._design, REPORTS[self._design]

    def _advance(self, design: Design) -> None:
        earlier, project, changes = self._design, design.project, Changes()
        same_track = earlier and earlier.project.tracks == project.tracks and earlier.laid == design.laid
        if earlier and same_track and earlier.limits == design.limits:
            changes = design.follow(earlier)
            carry_over(earlier, design, changes)
        else:
            self._forget()
        stale = {
            result
            for key, distances in changes.items()
            for result, (low, high) in self._readers.get(key, {}).items()
            if low <= distances[-1] and distances[0] <= high and distances[bisect_left(distances, low)] <= high
        }
        gone: list[Finding] = []
        for subjects in cancellable(CHECKS):
            if subjects not in self._subjects or changes.touch(self._subjects[subjects][1]):
                self._list(design, subjects, stale, gone)
        come: list[Finding] = []
        for result in cancellable(stale):
            gone += self._drop(result)
            result.findings, result.reads = recorded(result.check.apply, design, result.subject)
            for key, stretch in result.reads.items():
                self._readers.setdefault(key, {})[result] = stretch
            come += result.findings
        if self._ledger.waivers != project.waivers:
            self._ledger, gone = _Ledger(project.waivers), []
            come = [finding for results in self._results.values() for each in results for finding in each.findings]
        self._ledger.update(gone, come)
        self._design, REPORTS[design] = design, self._ledger.report()

    def _list(self, design: Design, subjects: Subjects[Any], stale: set[_Result], gone: list[Finding]) -> None:
        """List the subjects again. The results of any that are new or changed are stale."""
        before = self._subjects[subjects][0] if subjects in self._subjects else {}
        now, _ = self._subjects[subjects] = recorded(subjects, design)
        for key in before.keys() - now.keys():
            for result in self._results.pop((subjects, key)):
                stale.discard(result)
                gone += self._drop(result)
        for key, subject in now.items():
            if key not in before:
                self._results[subjects, key] = [_Result(each, subject, [], {}) for each in CHECKS[subjects]]
                stale.update(self._results[subjects, key])
            elif subject is not before[key]:
                for result in self._results[subjects, key]:
                    result.subject = subject
                if subject != before[key]:
                    stale.update(self._results[subjects, key])

    def _drop(self, result: _Result) -> list[Finding]:
        for key in result.reads:
            del self._readers[key][result]
        return result.findings
