"""Waivers, overridden limits and answers to the checklist."""

from msgspec.structs import replace

from designer.errors import InputError
from designer.model.keywords import choose, says_nothing
from designer.model.limits import LIMITS
from designer.model.project import Answer, Override, Project, Waiver
from designer.rules.checking.finding import Finding
from designer.rules.checking.waivers import waivable


def waived(project: Project, finding: Finding, reference: str, reason: str) -> Project:
    if finding.assumption:
        raise InputError("an assumption is not waived; confirm it, or correct it")
    if not waivable(finding) or finding.severity in ("info", "pass"):
        raise InputError("only an error, a warning or something not checked can be waived, and never an override")
    if not reference.strip() or not reason.strip():
        raise InputError("a waiver needs both a reference and a reason")
    if placeholder := next((text for text in (reference, reason) if says_nothing(text)), None):
        raise InputError(f"'{placeholder.strip()}' is neither a reference nor a reason; a waiver needs real ones")
    reference, reason = " ".join(reference.split()), " ".join(reason.split())
    # As they will be read back from the file, since a signature holds a hash of them.
    margin, figures = None if finding.margin is None else float(finding.margin), tuple(map(float, finding.figures))
    waiver = Waiver(finding.key, reference, reason, finding.severity, margin, figures)
    others = (other for other in project.waivers if other.key != waiver.key)
    return replace(project, waivers=tuple(sorted((*others, waiver), key=lambda each: each.key)))


def unwaived(project: Project, key: str) -> Project:
    if all(waiver.key != key for waiver in project.waivers):
        raise InputError(f"there is no waiver for {key}")
    return replace(project, waivers=tuple(waiver for waiver in project.waivers if waiver.key != key))


def overridden(project: Project, limit: str, value: float | None, reason: str = "") -> Project:
    """With no value, the standard's own applies again."""
    name = choose(limit, LIMITS, "limit")
    overrides = [override for override in project.overrides if override.limit != name]
    if value is not None:
        if says_nothing(reason):
            raise InputError(f"overriding {name} needs a reason")
        if not LIMITS[name].value / 10 <= value <= LIMITS[name].value * 10:
            raise InputError(f"{name} is in {LIMITS[name].unit}, and must be within ten times {LIMITS[name].value:g}")
        overrides.append(Override(name, float(value), " ".join(reason.split())))
    return replace(project, overrides=tuple(sorted(overrides, key=lambda override: override.limit)))


def answered(project: Project, answer: Answer) -> Project:
    answers = [other for other in project.answers if other.question != answer.question]
    answers += [answer] if answer.answer or answer.note else []
    return replace(project, answers=tuple(sorted(answers, key=lambda each: each.question)))
