"""Every subject gets a verdict or a reason, and a waiver covers no more than it was given for."""

import pytest
from msgspec.structs import replace

from designer.editing.decisions import waived
from designer.errors import InputError
from designer.model.track import Cant
from designer.railway.design import Design
from designer.rules.checking import registry
from designer.rules.checking.accounts import account
from designer.rules.checking.registry import CHECKS, RULES, Check, silence
from designer.rules.checking.report import check
from designer.rules.checking.subjects import every_point_set, every_points_end, every_turnout
from drawings.examples import example
from tests.support.layouts import WEDGE, item, junction, loop, project, worst


def test_a_rule_that_says_nothing_is_reported(monkeypatch):
    monkeypatch.setattr(registry, "silence", silence)
    (finding,) = Check(RULES["runaway"], lambda design, subject: iter(())).apply(None, item("C1", "derailer"))
    assert (finding.severity, finding.rule, "no verdict on C1" in finding.message) == ("not-checked", "runaway", True)


def test_points_are_accounted_for_by_every_rule_for_their_kind():
    design = Design(example("crossing-loop"))
    found = account(design, check(design), frozenset({design.all("points")[0].id}))
    kinds = every_points_end, every_point_set, every_turnout
    assert {each.rule for each in (*found.findings, *found.exempt)} >= {c.rule.name for k in kinds for c in CHECKS[k]}
    assert all(each.reason for each in found.exempt)


def engineer(inside, **fields):
    figure = item("E", "clearance-point", "Main", 100 + WEDGE - inside, other_track="Branch", reference="TE-1")
    return project(junction(**fields), figure)


@pytest.mark.parametrize(
    ("inside", "cant", "severity"),
    [
        (0, 0, "info"),
        (0.001, 0, "warning"),
        (2, 0, "warning"),
        (2.001, 0, "error"),
        (10, 60, "warning"),
        (10.001, 60, "error"),
    ],
)
def test_an_engineers_figure_cannot_lie_far_inside_the_computed_point(inside, cant, severity):
    findings = check(Design(engineer(inside, cant=(Cant(0, cant),)))).findings
    assert [f.severity for f in findings if f.rule == "cant-clearance" and "E" in f.items] == [severity]


def canted_joint(offset, cant=60):
    return project(junction(cant=(Cant(0, cant),)), item("J", "joint", "Main", 100 + WEDGE + offset))


@pytest.mark.parametrize(
    ("rule", "given", "better", "worse"),
    [
        ("cant-clearance", engineer(0.05), engineer(0.04), engineer(0.051)),
        ("cant-clearance", engineer(0.05), engineer(0.05), engineer(30)),
        ("joint-offset", canted_joint(5), canted_joint(6), canted_joint(4.999)),
        ("joint-offset", canted_joint(5), canted_joint(5, cant=50), canted_joint(5, cant=61)),
    ],
)
def test_a_waiver_lapses_on_any_worsening(rule, given, better, worse):
    finding = next(each for each in check(Design(given)).findings if each.rule == rule)
    waivers = waived(given, finding, "EW-1", "Surveyed").waivers

    def holds(changed):
        return any(each.waiver for each in check(Design(replace(changed, waivers=waivers))).findings)

    assert (holds(given), holds(better), holds(worse)) == (True, True, False)


def test_a_waiver_of_version_1_still_matches_a_finding_that_has_gained_a_margin():
    finding = next(each for each in check(Design(engineer(0.05))).findings if each.rule == "cant-clearance")
    old = replace(waived(engineer(0.05), finding, "EW-1", "Surveyed").waivers[0], margin=None)
    assert any(each.waiver for each in check(Design(replace(engineer(0.05), waivers=(old,)))).findings)


@pytest.mark.parametrize("words", ["n/a", "N.A.", "TBC", "no", "?", "-", "to be advised"])
def test_a_stand_in_is_no_reference(words):
    finding = check(Design(canted_joint(5))).findings[-1]
    with pytest.raises(InputError, match="neither a reference nor a reason"):
        waived(canted_joint(5), finding, words, "The cant is unknown until the survey")


def test_an_assumption_cannot_be_waived():
    finding = next(each for each in check(Design(project(junction()))).findings if each.assumption)
    with pytest.raises(InputError, match="confirm it"):
        waived(project(junction()), finding, "EW-1", "Agreed")


def test_a_size_that_is_not_known_is_not_checked():
    assert worst("back-drive", junction(), item("1", "points", "Main", 100, size="the big one")) == "not-checked"


def test_a_waiver_of_an_undetected_main_line_lapses_as_more_of_it_is_undetected():
    def detected_to(joint):
        points = [item(f"{at}", "points", "Main", at, operation="power") for at in (4000, 5000)]
        limits = item("J1", "joint", "Main", joint), item("J2", "joint", "Main", 4940)
        sections = [item(f"T{at}", "section", "Main", at) for at in (4010, 4990)]
        return project(loop(), item("L", "location", kind="loop", system="TOW"), *points, *limits, *sections)

    finding = next(each for each in check(Design(detected_to(4900))).errors if each.rule == "main-line-detection")
    waivers = waived(detected_to(4900), finding, "EW-1", "Agreed").waivers
    reports = (check(Design(replace(detected_to(joint), waivers=waivers))) for joint in (4910, 4900, 4899))
    assert [any(each.waiver for each in report.findings) for report in reports] == [True, True, False]
