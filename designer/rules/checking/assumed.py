"""Each assumption that could change a verdict is one finding, until a person confirms or corrects it."""

from collections.abc import Iterable

from designer.model.assumed import TOPICS
from designer.railway import assumptions
from designer.railway.assumptions import Assumption, unconfirmed
from designer.railway.design import Design
from designer.railway.fittings import of_fittings
from designer.railway.sites import Site
from designer.rules.checking.finding import Finding, Verdicts
from designer.rules.checking.registry import CHECKS, rule
from designer.rules.checking.subjects import every_site
from designer.rules.checking.verdicts import or_exempt


def open_assumptions(design: Design) -> list[Assumption]:
    """As the report gives them, without applying the other rules."""
    found = (
        finding.assumption
        for subjects, checks in CHECKS.items()
        for check in checks
        if check.rule.name == "assumption"
        for subject in subjects(design).values()
        for finding in check.apply(design, subject)
    )
    return sorted(filter(None, found), key=lambda each: TOPICS.index(each.topic))


def until_confirmed(design: Design, found: Iterable[Assumption]) -> Verdicts:
    findings = (
        Finding("not-checked", each.statement, each.items, each.place, cure=each.cure, assumption=each)
        for each in unconfirmed(design, found)
    )
    return or_exempt(findings, "Nothing is assumed that is not confirmed.")


@rule("assumption")
def left_by_imports(design: Design) -> Verdicts:
    """Whatever was guessed or left out, and could change a verdict, has been confirmed."""
    return until_confirmed(design, assumptions.from_imports(design))


@rule("assumption")
def unread_columns(design: Design) -> Verdicts:
    return until_confirmed(design, assumptions.of_columns(design))


@rule("assumption")
def levels(design: Design) -> Verdicts:
    return until_confirmed(design, (*assumptions.of_levels(design), *assumptions.of_steps(design)))


@rule("assumption")
def toes(design: Design) -> Verdicts:
    return until_confirmed(design, assumptions.of_toes(design))


@rule("assumption")
def uses_and_lies(design: Design) -> Verdicts:
    return until_confirmed(design, (*assumptions.of_lines(design), *assumptions.of_lies(design)))


@rule("assumption")
def locations(design: Design) -> Verdicts:
    return until_confirmed(design, (*assumptions.of_locations(design), *assumptions.of_unlocated_points(design)))


@rule("assumption", each=every_site)
def fittings(design: Design, site: Site) -> Verdicts:
    return until_confirmed(design, of_fittings(design, site))
