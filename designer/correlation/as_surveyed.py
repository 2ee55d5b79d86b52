"""The rules, run again on the site as it was surveyed."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from designer.correlation.survey import Match, accepted, tolerance
from designer.model.equipment import Item
from designer.model.numbers import metres
from designer.model.track import DOWN, UP, Position
from designer.railway.design import Design
from designer.rules.checking.finding import SEVERITIES, Finding
from designer.rules.checking.report import Report, check

SURVEY_RULE = "survey"
_FAILURES = ("error", "warning")


def site_report(design: Design, matches: Sequence[Match]) -> Report:
    """Every rule on the items as they were found. A result that the survey cannot support is not checked."""
    usable = _usable(design, matches)
    site = Design(accepted(design.project, usable))
    as_measured = _by_key(site)
    if others := [match.other_shot for match in usable if match.other_shot]:
        # Where an item has a shot on each rail, a rule must hold at both.
        for key, finding in _by_key(Design(site.project.with_items(others))).items():
            if finding.severity in _FAILURES and (key not in as_measured or as_measured[key].severity == "pass"):
                as_measured[key] = finding
    accuracies = {match.id: match.accuracy for match in usable if match.accuracy and match.found}
    # The site again, with every item as far down, and then as far up, as its accuracy allows.
    extremes = [_by_key(_shifted(site, accuracies, way)) for way in (DOWN, UP)] if accuracies else []
    relaid = {match.id for match in usable if _points_have_moved(match)}

    results = [_weighed(finding, accuracies, extremes, relaid) for finding in as_measured.values()]
    results += _only_at_an_extreme(as_measured, extremes)
    results += _hidden_by_missing_items(design, matches, as_measured)
    results += _unconfirmed(matches, {match.id for match in usable})
    results.sort(key=lambda finding: SEVERITIES.index(finding.severity))
    return Report(tuple(f for f in results if f.severity != "pass"), tuple(f for f in results if f.severity == "pass"))


def _usable(design: Design, matches: Sequence[Match]) -> list[Match]:
    """The matches from which the site is built."""
    taken = {name.casefold() for name in design.items}

    def usable(match: Match) -> bool:
        if match.status == "missing":
            # The track is still the design's, so its points stay even if the survey missed them.
            return design.items[match.id].type != "points"
        if match.status == "unexpected":
            return match.found is not None and match.id.casefold() not in taken
        return True

    return list(filter(usable, matches))


def _points_have_moved(match: Match) -> bool:
    is_points = match.found is not None and match.found.type == "points"
    return is_points and (match.distance or 0) > tolerance("points") + match.accuracy


def _weighed(
    finding: Finding, accuracies: dict[str, float], extremes: list[dict[str, Finding]], relaid: set[str]
) -> Finding:
    """The finding, unless the survey's accuracy could turn it, or it passes against points that are elsewhere."""
    if finding.severity not in ("pass", *_FAILURES):
        return finding
    doubt = sum(accuracies.get(name, 0.0) for name in set(finding.items))
    within_doubt = finding.margin is not None and -doubt <= finding.margin < doubt
    # One that is absent at an extreme has only been named differently there, and has not turned.
    turns = any(other[finding.key].severity != finding.severity for other in extremes if finding.key in other)
    if within_doubt or turns:
        return _unjudged(finding, "The survey is too coarse to decide this. As measured:")
    if finding.severity == "pass" and (moved := relaid.intersection(finding.items)):
        return _unjudged(finding, f"Points {min(moved)} are not where the track is drawn. As drawn:")
    return finding


def _only_at_an_extreme(as_measured: dict[str, Finding], extremes: list[dict[str, Finding]]) -> list[Finding]:
    """Failures that would appear if the items stood at the edge of the survey's accuracy."""
    failures = {
        key: finding
        for extreme in extremes
        for key, finding in extreme.items()
        if key not in as_measured and finding.severity in _FAILURES
    }
    return [_unjudged(finding, "The survey is too coarse to rule this out:") for finding in failures.values()]


def _hidden_by_missing_items(
    design: Design, matches: Sequence[Match], as_measured: dict[str, Finding]
) -> Iterator[Finding]:
    """The design's own failures, where they have gone only because the survey left an item out."""
    missing = {match.id for match in matches if match.status == "missing"}
    for key, finding in _by_key(design).items():
        has_gone = finding.severity in _FAILURES and key not in as_measured
        if has_gone and missing.intersection(finding.items):
            yield _unjudged(finding, "The survey leaves this out. As designed:")


def _by_key(design: Design) -> dict[str, Finding]:
    report = check(design)
    return {finding.key: finding for finding in (*report.findings, *report.passed)}


def _shifted(site: Design, accuracies: dict[str, float], way: int) -> Design:
    def shifted(item: Item) -> Item:
        distance = item.distance + way * accuracies[item.id]
        return item.at(Position(item.track, min(max(distance, 0.0), site.index.length(item.track))))

    return Design(site.project.with_items(shifted(site.items[name]) for name in accuracies))


def _unjudged(finding: Finding, doubt: str) -> Finding:
    return replace(finding, severity="not-checked", doubt=doubt)


def _unconfirmed(matches: Sequence[Match], used: set[str]) -> Iterator[Finding]:
    for match in matches:
        message = ""
        if match.status == "unexpected" and match.id not in used:
            message = f"No rule was applied to {match.id}: it needs a type and an id of its own."
        elif match.status == "agrees" and match.found:
            allowed = tolerance(match.found.type)
            if round((match.distance or 0) + match.accuracy, 6) > allowed:
                message = (
                    f"{match.id} was measured to {metres(match.accuracy)}, "
                    f"which cannot confirm its position to {metres(allowed)}."
                )
        if message:
            yield Finding("not-checked", message, (match.id,), rule=SURVEY_RULE, clause="ESI-05-14 §2")
