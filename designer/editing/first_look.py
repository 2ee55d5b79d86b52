"""The findings of a long project just after an edit, from a check of only the place that was edited.

That place is checked as it was and as it is, and the difference is applied to the findings that were known. What the
cut ends of the track do to either check cancels out. It is only a first look: it reports no pass, and the whole
project is checked next.
"""

from bisect import insort
from functools import lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from designer.editing.drawn.carrying import REACH
from designer.editing.neighbourhood import Circle, Identical, Neighbourhood, circle_of, circle_round, neighbourhood
from designer.geometry.centreline import centreline
from designer.model.item_search import replaced
from designer.model.project import Project
from designer.railway.design import Design
from designer.rules.checking.finding import Finding, Shift
from designer.rules.checking.report import Report, check, rank

LARGE = 1500
"""Items. A smaller project is checked whole at once."""
_WIDEST = 20_000.0


class Look(NamedTuple):
    """`design` and `local` are those of the neighbourhood."""

    report: Report
    near: Neighbourhood
    design: Design
    local: Report


def edited_place(before: Project, after: Project, last: Circle | None = None) -> Circle | None:
    """A circle round all that differs, if the project is large and only tracks and items at one place were altered.

    While items alone move, the `last` one is kept as long as it will do, since the check of `before` in it is known.
    """
    rest_is_same = replace(before, tracks=(), items=()) == replace(after, tracks=(), items=())
    counts = [(len(each.tracks), len(each.items)) for each in (before, after)]
    if len(after.items) < LARGE or counts[0] != counts[1] or not rest_is_same:
        return None
    tracks = [pair for pair in zip(before.tracks, after.tracks, strict=True) if pair[0] is not pair[1]]
    differing = [(before.items[place], after.items[place]) for place in replaced(before.items, after.items)]
    if any(old.name != new.name for old, new in tracks) or not all(item.track for pair in differing for item in pair):
        return None
    # As the edit itself found it, so that what it worked out there is used again.
    reshaped = [pair for pair in tracks if pair[0].elements is not pair[1].elements] or tracks
    circles = [circle_of(track) for pair in reshaped for track in pair]
    spots = [
        Circle(centreline(project.track(item.track)).pose(item.distance).point, 0.0)
        for pair in differing
        for project, item in zip((before, after), pair, strict=True)
    ]
    if not circles and not spots:
        return None
    if last and not circles and all(abs(spot.centre - last.centre) + REACH <= last.radius for spot in spots):
        return last
    circle = circle_round(circles or spots).grown(REACH)
    if not all(circle.meets(spot) for spot in spots):
        circle = circle_round([*circles, *spots]).grown(REACH)
    return circle if circle.radius <= _WIDEST else None


@lru_cache(maxsize=4)
def _checked(key: Identical, circle: Circle) -> tuple[Neighbourhood, Design, Report]:
    near = neighbourhood(key.project, circle)
    design = Design(near.project)
    return near, design, check(design)


def first_look(before: Project, known: Report, after: Project, circle: Circle) -> Look:
    (_, _, old), (near, design, new) = (_checked(Identical(project), circle) for project in (before, after))
    was, now = ({(f.key, f.severity, f.message): f for f in report.findings} for report in (old, new))
    come = [_outside(finding, near) for said, finding in now.items() if said not in was]
    gone = {finding.key for finding in come} | {key for key, _, _ in was.keys() - now.keys()}
    rules = {finding.rule for finding in (*old.findings, *come)}
    findings = [each for each in known.findings if each.rule not in rules or each.key not in gone]
    for finding in come:
        insort(findings, finding, key=rank)
    return Look(Report(tuple(findings), ()), near, design, new)


def _outside(finding: Finding, near: Neighbourhood) -> Finding:
    place, datum = (each and near.outside(each) for each in (finding.place, finding.datum))
    cure = finding.cure._replace(to=None) if isinstance(finding.cure, Shift) else finding.cure
    return replace(finding, place=place, datum=datum, cure=cure)
