"""The rules, run again on the site as it was surveyed."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from designer.correlation.survey import Match, accepted, tolerance
from designer.model.numbers import metres
from designer.model.track import Position
from designer.railway.design import Design
from designer.rules.checking.finding import SEVERITIES, Finding
from designer.rules.checking.report import Report, check

_JUDGED = ("pass", "error", "warning")


def site_report(design: Design, matches: Sequence[Match]) -> Report:
    """The track is still the design's, so points stay even if the survey missed them."""
    names = {name.casefold() for name in design.items}
    usable = [
        match
        for match in matches
        if not (match.status == "missing" and design.items[match.id].type == "points")
        and not (match.status == "unexpected" and (match.found is None or match.id.casefold() in names))
    ]
    site = Design(accepted(design.project, usable))
    blur = {match.id: match.accuracy for match in usable if match.accuracy and match.found}
    shifted = [_by_key(_shifted(site, blur, way)) for way in (1, -1) if blur]
    relaid = {
        match.id
        for match in usable
        if match.found and match.found.type == "points" and (match.distance or 0) > tolerance("points") + match.accuracy
    }
    own, results = _by_key(site), []
    for key, finding in own.items():
        doubt = sum(blur.get(name, 0.0) for name in set(finding.items))
        close = finding.margin is not None and -doubt <= finding.margin < doubt
        # A failure that is only named differently at one extreme is still a failure.
        turns = any(other[key].severity != finding.severity for other in shifted if key in other)
        if finding.severity in _JUDGED and (close or turns):
            results.append(_unjudged(finding, "The survey is too coarse to decide this. As measured:"))
        elif finding.severity == "pass" and (moved := relaid.intersection(finding.items)):
            results.append(_unjudged(finding, f"Points {min(moved)} are not where the track is drawn. As drawn:"))
        else:
            results.append(finding)
    lurking = {k: f for other in shifted for k, f in other.items() if k not in own and f.severity in _JUDGED[1:]}
    results += [_unjudged(f, "The survey is too coarse to rule this out:") for f in lurking.values()]
    unseen = {match.id for match in matches if match.status == "missing"}
    results += [
        _unjudged(finding, "The survey leaves this out. As designed:")
        for key, finding in _by_key(design).items()
        if key not in own and finding.severity in _JUDGED[1:] and unseen.intersection(finding.items)
    ]
    results += _unconfirmed(matches, {match.id for match in usable})
    results.sort(key=lambda finding: SEVERITIES.index(finding.severity))
    return Report(tuple(f for f in results if f.severity != "pass"), tuple(f for f in results if f.severity == "pass"))


def _by_key(design: Design) -> dict[str, Finding]:
    report = check(design)
    return {finding.key: finding for finding in (*report.findings, *report.passed)}


def _shifted(site: Design, blur: dict[str, float], way: int) -> Design:
    items = (site.items[name] for name in blur)
    return Design(
        site.project.with_items(
            i.at(Position(i.track, min(max(i.distance + way * blur[i.id], 0.0), site.index.length(i.track))))
            for i in items
        )
    )


def _unjudged(finding: Finding, reason: str) -> Finding:
    return replace(finding, severity="not-checked", message=f"{reason} {finding.message}", cure=None)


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
            yield Finding("not-checked", message, (match.id,), rule="survey", clause="ESI-05-14 §2")


def discrepancies(
    design: Design, matches: Sequence[Match], report: Report, taken: Sequence[Match]
) -> list[tuple[str, str]]:
    """For the job record: each difference, and each error that only the site has, with any resolution."""
    known = {finding.key for finding in check(design).errors}
    different = (match for match in matches if match.status != "agrees" or match in taken)
    found = [(match.words, "The design now shows the site." * (match in taken)) for match in different]
    return found + [(f"As surveyed: {error.message}", "") for error in report.errors if error.key not in known]
