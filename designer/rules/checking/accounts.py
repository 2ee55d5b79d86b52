"""All that was checked about one thing: its findings, its passes, and the rules that do not apply to it."""

from typing import NamedTuple

from designer.geometry.network import Turnout
from designer.model.equipment import Item
from designer.model.location import Location
from designer.railway.design import Design
from designer.railway.lines import Line
from designer.railway.point_sets import PointSet
from designer.railway.protection import Connection
from designer.railway.sites import Site
from designer.rules.checking.finding import Exempt, Finding
from designer.rules.checking.registry import CHECKS
from designer.rules.checking.report import Report


class Account(NamedTuple):
    findings: tuple[Finding, ...]
    exempt: tuple[Exempt, ...]


def _names(design: Design, subject: object) -> tuple[str, ...]:
    """The items and turnouts that a rule's subject stands for."""
    match subject:
        case Item() | Location() | Site():
            return (subject.id,)
        case PointSet():
            return tuple(end.id for end in (*subject.ends, *subject.noses))
        case Turnout():
            return (design.turnout_ids[subject],)
        case Connection(turnout=Turnout() as turnout):
            return (design.turnout_ids[turnout],)
    return ()


def account(design: Design, report: Report, names: frozenset[str], tracks: frozenset[str] = frozenset()) -> Account:
    """Of these items, turnouts and tracks. A track stands for all that lies on it, and a location for all its own."""
    named = names.union(item.id for name in names if design.has(name) for item in design.location(name).members)

    def is_about(finding: Finding) -> bool:
        return not named.isdisjoint(finding.items) or (finding.place is not None and finding.place.track in tracks)

    def is_chosen(subject: object) -> bool:
        if isinstance(subject, Line):
            return any(leg.start.track in tracks for leg in subject.legs)
        return not names.isdisjoint(_names(design, subject))

    findings = tuple(filter(is_about, (*report.findings, *report.passed)))
    exempt = [
        said
        for subjects, checks in CHECKS.items()
        for subject in filter(is_chosen, subjects(design).values())
        for check in checks
        for said in check.account(design, subject)
        if isinstance(said, Exempt)
    ]
    judged = {finding.rule for finding in findings if not names.isdisjoint(finding.items)}
    unjudged = [each for each in dict.fromkeys(exempt) if each.rule not in judged]
    return Account(findings, tuple(sorted(unjudged, key=lambda each: each.rule)))
