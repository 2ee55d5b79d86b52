"""The design check report, as PDF and XLSX: what failed, what was not checked, what passed, and what was covered."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from reportlab.platypus import Flowable, PageBreak

from designer.errors import InputError
from designer.model.limits import LIMITS
from designer.model.numbers import plain
from designer.railway.design import Design
from designer.rules.checking.coverage import COVERAGE, questions
from designer.rules.checking.finding import Finding
from designer.rules.checking.report import Report, check
from drawings.plans.composing.compose import compose
from drawings.plans.composing.finding_marks import finding_plan, numbered
from drawings.plans.composing.plan import Plan
from drawings.plans.composing.view import along, framing
from drawings.plans.scale_plan import scale_plan
from drawings.writers.spreadsheet import Cell, xlsx_bytes
from forms.paper import Illustration, document, heading, table, title, words

_PICTURE = 118 + 52j
_SCOPE = (
    "Lineside aids a competent designer, and this report does not replace independent verification. A clause is "
    "covered only as the coverage table says; simulated means in Lineside's own logic, and says nothing of any real "
    "interlocking. What could not be judged is listed as not checked, and is not a pass."
)


def check_report(designs: Sequence[Design], path: Path) -> bytes:
    reports = [(design, check(design)) for design in designs]
    if path.suffix.lower() == ".xlsx":
        return xlsx_bytes(_sheets(reports))
    if path.suffix.lower() != ".pdf":
        raise InputError("a report's name must end in .pdf or .xlsx", path)
    story = [part for design, report in reports for part in (*_story(design, report), PageBreak())]
    story += [*heading("Coverage of the standards"), table(_COVERAGE, _coverage_rows(), [36, 52, 18, 74])]
    name = ", ".join(_name(design) for design in designs)
    overridden = " This project overrides limits." if any(design.project.overrides for design in designs) else ""
    return document(
        f"Design check: {name}",
        f"Not checked is not a pass.{overridden}",
        story,
        gauge=". ".join(dict.fromkeys(design.project.gauge_note for design in designs)),
    )


_COVERAGE = ["Clause", "Requirement", "Cover", "By what, or why not"]
_WAIVERS = ["Reference", "Reason", "Finding", "State"]
_OVERRIDES = ["Limit", "Clause", "Standard", "This project", "Reason"]
_CHECKLIST = ["Clause", "Question", "Answer", "Note"]
_ASSUMED = ["Assumed figure", "Value"]


def _name(design: Design) -> str:
    return design.project.name or "Untitled"


def _coverage_rows() -> list[list[str]]:
    return [[entry.clause, entry.topic, entry.status.capitalize(), entry.how] for entry in COVERAGE]


def _waiver_rows(design: Design, report: Report) -> list[list[str]]:
    states = {finding.key: "In force" if finding.waiver else "LAPSED" for finding in report.findings}
    return [[w.reference, w.reason, w.key, states.get(w.key, "No such finding now")] for w in design.project.waivers]


def _override_rows(design: Design) -> list[list[str]]:
    limits = ((LIMITS[override.limit], override) for override in design.project.overrides)
    return [
        [limit.title, limit.clause, f"{plain(limit.value)} {limit.unit}", f"{plain(o.value)} {limit.unit}", o.reason]
        for limit, o in limits
    ]


def _checklist_rows(design: Design) -> list[list[str]]:
    answers = {answer.question: (answer.answer, answer.note) for answer in design.project.answers}
    rows = ((entry, *answers.get(entry.id, ("", ""))) for entry in questions(design))
    return [
        [entry.clause, f"{entry.topic}. {entry.question}", answer.capitalize() or "Unanswered", note]
        for entry, answer, note in rows
    ]


def _assumed_rows(design: Design) -> list[list[str]]:
    return [[limit.title, f"{plain(limit.value)} {limit.unit}"] for limit in design.limits.values() if not limit.clause]


def _margin(finding: Finding) -> str:
    return "" if finding.margin is None else f"{plain(finding.margin, 3)} {finding.unit}"


def _story(design: Design, report: Report) -> Iterator[Flowable]:
    checklist = _checklist_rows(design)
    unanswered = sum(row[2] == "Unanswered" for row in checklist)
    yield title(f"Design check: {_name(design)}")
    yield words(f"{report.summary}. Questions unanswered: {unanswered} of {len(checklist)}.", bold=True)
    yield words(_SCOPE)
    if design.project.overrides:
        yield from heading("Limits that this project overrides")
        yield table(_OVERRIDES, _override_rows(design), [58, 28, 20, 22, 52])

    plan, tags = scale_plan(design, report), {finding.key: tag for tag, finding in numbered(report)}
    for name, severities in (
        ("Errors", ("error",)),
        ("Warnings", ("warning",)),
        ("Not checked", ("not-checked",)),
        ("Waived, and notes", ("info",)),
    ):
        findings = [finding for finding in report.findings if finding.severity in severities]
        yield from heading(f"{name}: {len(findings)}", 70 if findings else 12)
        if findings:
            yield table(
                None,
                [[_describe(design, f, tags.get(f.key, "")), _picture(design, plan, f)] for f in findings],
                [60, 120],
            )
    if design.project.waivers:
        yield from heading("Waivers")
        yield table(_WAIVERS, _waiver_rows(design, report), [28, 66, 62, 24])
    yield from heading(f"Passed: {len(report.passed)}")
    if report.passed:
        rows = [[f.rule, f.clause, f.message, _margin(f)] for f in report.passed]
        yield table(["Rule", "Clause", "Result", "Margin"], rows, [34, 30, 92, 24])
    yield from heading("Questions for the designer")
    yield table(_CHECKLIST, checklist, [30, 92, 22, 36])
    yield from heading("Figures that the standards do not give")
    yield table(_ASSUMED, _assumed_rows(design), [140, 40])


def _describe(design: Design, finding: Finding, tag: str) -> str:
    place = f"\n{design.where(finding.place)}" if finding.place else ""
    return f"{tag} {finding.rule}\n{finding.clause}{place}\n\n{finding.message}".lstrip()


def _picture(design: Design, plan: Plan, finding: Finding) -> Flowable | str:
    if finding.place is None:
        return ""
    tangent = design.index.pose(finding.place).tangent
    points = np.array([design.index.point(place) for place in (finding.place, finding.datum) if place])
    view = framing(points, _PICTURE, along(tangent), margin=16, closest=4.0)
    return Illustration(compose(plan, view, stress=finding_plan(design, finding)).marks, _PICTURE)


def _sheets(reports: Sequence[tuple[Design, Report]]) -> dict[str, list[list[Cell]]]:
    columns: list[Cell] = ["Project", "Result", "Rule", "Clause", "Items", "Track", "Chainage", "Message"]
    columns += ["Measured", "Required", "Margin", "Unit", "Key"]
    headings: dict[str, Sequence[Cell]] = {"Findings": columns[1:], "Not checked": columns[1:], "Passed": columns[1:]}
    headings |= {"Waivers": _WAIVERS, "Overrides": _OVERRIDES, "Checklist": _CHECKLIST, "Assumed": _ASSUMED}
    sheets: dict[str, list[list[Cell]]] = {"Summary": [["Project", "Result", "Overridden limits", "Scope"]]}
    sheets |= {name: [["Project", *row]] for name, row in headings.items()}
    for design, report in reports:
        name = _name(design)
        sheets["Summary"].append([name, report.summary, len(design.project.overrides), _SCOPE])
        for f in (*report.findings, *report.passed):
            place: list[Cell] = [f.place.track, round(design.chainage(f.place), 3)] if f.place else [None, None]
            figures: list[Cell] = [f.measured, f.required, f.margin, None if f.measured is None else f.unit]
            row = [name, f.severity, f.rule, f.clause, ", ".join(f.items), *place, f.message, *figures, f.key]
            sheets[{"pass": "Passed", "not-checked": "Not checked"}.get(f.severity, "Findings")].append(row)
        for sheet, rows in (
            ("Waivers", _waiver_rows(design, report)),
            ("Overrides", _override_rows(design)),
            ("Checklist", _checklist_rows(design)),
            ("Assumed", _assumed_rows(design)),
        ):
            sheets[sheet] += [[name, *row] for row in rows]
    sheets["Coverage"] = [[*row] for row in (_COVERAGE, *_coverage_rows())]
    return sheets
