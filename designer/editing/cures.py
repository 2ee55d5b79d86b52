"""Accepting the one obvious answer to a finding. The rules have the last word on whether it is made."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from designer.cancellation import cancellable
from designer.editing.items import carried, free_id, turned_round
from designer.model.catalogue import FIELDS, TYPES
from designer.model.equipment import Item
from designer.model.numbers import plain
from designer.model.project import Project
from designer.railway.design import Design
from designer.rules.checking.checker import Checker
from designer.rules.checking.finding import Add, Fill, Finding, Move, Remedy, Turn
from designer.rules.checking.report import Report, check

_MOST_ROUNDS = 10
"""One cure can reveal another, as a frame's letter does its indicator's."""


class Accepted(NamedTuple):
    """`made` are the findings that were cured. `left` have an answer, which would not cure them or would do harm."""

    project: Project
    made: tuple[Finding, ...]
    left: tuple[Finding, ...]


def remedy_title(remedy: Remedy) -> str:
    """As an order, for a button and for the undo history."""
    if isinstance(remedy, Fill):
        field, value = FIELDS[remedy.column], remedy.value if isinstance(remedy.value, str) else plain(remedy.value)
        return f"Set {field.title.lower()} to {value} {field.unit}".strip()
    if isinstance(remedy, Add):
        return f"Add {TYPES[remedy.type].title}"
    return f"Move {remedy.item}" if isinstance(remedy, Move) else f"Turn {remedy.item} round"


def cured(design: Design, report: Report, finding: Finding) -> Project | None:
    """The project after the finding's remedy, if that clears it and does no harm."""
    if finding.remedy is None:
        return None
    project = _remedied(design, [finding.remedy])
    return project if _sound(report, check(Design(project)), [finding]) else None


def all_cured(project: Project) -> Accepted:
    """With every remedy made that clears its finding and does no harm."""
    checker, made = Checker(), dict[Hashable, Finding]()
    design, report = checker.check(project)
    for _ in range(_MOST_ROUNDS):
        before = len(made)
        # A check costs far more than an edit, so all are tried together, and a group is halved only if it fails.
        groups = _in_groups([each for each in report.findings if each.remedy and (each.key, each.remedy) not in made])
        while groups:
            still_open = {each.key: each.remedy for each in report.findings}
            group = [each for each in groups.pop() if still_open.get(each.key) == each.remedy]
            if not group:
                continue
            trial = checker.check(_remedied(design, [each.remedy for each in group if each.remedy]))
            if _sound(report, trial[1], group):
                design, report = trial
                made |= {(each.key, each.remedy): each for each in group}
            elif len(group) > 1:
                groups += [group[len(group) // 2 :], group[: len(group) // 2]]
        if len(made) == before:
            break
    return Accepted(design.project, tuple(made.values()), tuple(each for each in report.findings if each.remedy))


def _in_groups(findings: Sequence[Finding]) -> list[list[Finding]]:
    """To be tried from the last to the first. No two remedies in a group change the same thing.

    A remedy that is measured from an item waits until that item has itself been moved or turned.
    """
    unsettled = {each.remedy.item for each in findings if isinstance(each.remedy, Move | Turn)}
    groups: dict[tuple[bool, int], list[Finding]] = {}
    earlier = Counter[Hashable]()
    for finding in findings:
        remedy = finding.remedy
        target = remedy.item if isinstance(remedy, Move | Fill | Turn) else remedy
        waits = any(name in unsettled for name in finding.items if name != target)
        groups.setdefault((waits, earlier[target]), []).append(finding)
        earlier[target] += 1
    return [groups[order] for order in sorted(groups, reverse=True)]


def _remedied(design: Design, remedies: Sequence[Remedy]) -> Project:
    changed: list[Item] = []
    for remedy in cancellable(remedies):
        if isinstance(remedy, Move):
            changed.append(carried(design, design.items[remedy.item], remedy.to))
        elif isinstance(remedy, Fill):
            changed.append(design.items[remedy.item].with_details(**{remedy.column: remedy.value}))
        elif isinstance(remedy, Add):
            changed.append(_added(design, remedy, changed))
    turned = [remedy.item for remedy in remedies if isinstance(remedy, Turn)]
    project = design.project.with_items(changed)
    return turned_round(project, turned) if turned else project


def _added(design: Design, add: Add, others: Sequence[Item]) -> Item:
    """`others` are being made at the same time."""
    name = free_id((*design.items, *(each.id for each in others)), TYPES[add.type].prefix)
    item = Item(name, add.type, direction=add.direction, location=add.location).at(add.at)
    if add.type != "control-point":
        return item
    signs = (each for each in (*design.all(add.type), *others) if each.type == add.type)
    numbers = (f"N{sign.number.lstrip('0')}" for sign in signs if design.location_id(sign) == design.location_id(item))
    return item.with_details(number=free_id(numbers, "N")[1:])


def _sound(before: Report, after: Report, accepted: Sequence[Finding]) -> bool:
    """Whether those findings have gone, and nothing else has got worse.

    A new item or fact gives the rules more to ask about, so it may bring warnings and doubts, but never an error. A
    move or a turn may bring none of them. No error may turn into a doubt, which would only hide it.

    A points item only says what a turnout already is, so any error that it brings to light was there before.
    """
    if all(isinstance(each.remedy, Add) and each.remedy.type == "points" for each in accepted):
        # By place, since the other unnamed turnouts are numbered afresh.
        return {(f.rule, f.place) for f in accepted}.isdisjoint((f.rule, f.place) for f in after.findings if f.remedy)
    gone, earlier = {each.key for each in accepted}, {each.key: each for each in before.findings}
    tells_more = all(isinstance(each.remedy, Add | Fill) for each in accepted)
    for now in after.findings:
        then = earlier.get(key := now.key)
        if now.severity == "info":
            continue
        if key in gone or (then and then.severity == "error" and _is_hidden_or_worse(then, now)):
            return False
        is_new = then is None or then.severity != now.severity
        if is_new and (now.severity == "error" or not tells_more):
            return False
    return True


def _is_hidden_or_worse(then: Finding, now: Finding) -> bool:
    return now.severity == "not-checked" or (now is not then and (now.margin or 0.0) < (then.margin or 0.0))
