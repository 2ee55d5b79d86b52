import re
from pathlib import Path

import pytest

import resources
from designer.editing.decisions import answered, overridden, unwaived, waived
from designer.errors import InputError
from designer.model.catalogue import FIELDS, TYPES
from designer.model.limits import LIMITS
from designer.model.project import Answer
from designer.model.track import Cant
from designer.railway.design import Design
from designer.rules.checking.coverage import COVERAGE, questions
from designer.rules.checking.registry import RULES
from designer.rules.checking.report import check
from designer.storage import project_file
from drawings.plans.composing.symbols import symbol
from tests.support.layouts import ANGLE, WEDGE, item, junction, project, straight, track


def joint(offset):
    return item("J", "joint", "Main", 100 + WEDGE + offset)


def joint_findings(decided):
    """Leaving out what a bare turnout raises."""
    bare = check(Design(project(junction()))).findings
    return [finding for finding in check(Design(decided)).findings if finding not in bare]


def with_waiver():
    original = project(junction(), joint(2))
    return waived(original, check(Design(original)).errors[0], "EW-12", "Bridge deck")


@pytest.mark.parametrize(("offset", "holds"), [(2, True), (3, True), (1.999, False), (-5, False)])
def test_a_waiver_holds_until_the_measurement_gets_worse(offset, holds):
    moved = with_waiver().with_items([joint(offset)])
    report, (finding,) = check(Design(moved)), joint_findings(moved)
    assert (finding.severity, "lapsed" in finding.message) == (("info", False) if holds else ("error", True))
    assert "EW-12" in finding.message
    assert ("1 waived" in report.summary) == holds


def test_a_waiver_does_not_cover_a_result_of_another_kind():
    canted = with_waiver().with_tracks(junction(cant=(Cant(0, 50),)))
    assert not any(finding.waiver for finding in check(Design(canted)).findings)


def test_a_waiver_whose_finding_is_cured_is_still_listed_until_withdrawn():
    cured = with_waiver().with_items([joint(5)])
    (finding,) = joint_findings(cured)
    assert "matches no finding" in finding.message
    assert joint_findings(unwaived(cured, finding.subject)) == []


def test_waiving_one_of_two_like_findings_leaves_the_other():
    original = project((straight("Main", 0, 400), track("Bow", 100 + 0.1j, ANGLE, (200, -2 * ANGLE / 200))))
    first, second = (finding for finding in check(Design(original)).findings if finding.rule == "track-connection")
    after = check(Design(waived(original, first, "EW-1", "Survey"))).findings
    assert [finding.key for finding in after if finding.severity == "warning"] == [second.key]


def test_an_override_changes_the_verdict_shows_itself_and_cannot_be_waived():
    relaxed = overridden(project(junction(), joint(2)), "joint_offset", 2.0, "Captive fleet")
    (finding,) = joint_findings(relaxed)
    assert (finding.rule, finding.severity) == ("limit-override", "warning")
    assert "2 m in place of 3.5 m. Reason: Captive fleet" in finding.message
    with pytest.raises(InputError):
        waived(relaxed, finding, "a", "b")
    assert len(check(Design(overridden(relaxed, "joint_offset", None))).errors) == 1


@pytest.mark.parametrize(
    ("limit", "value", "reason"), [("joint_offset", 3, " "), ("running_face_gap", 2170, "mm"), ("nothing", 1, "x")]
)
def test_a_careless_override_is_refused(limit, value, reason):
    with pytest.raises(InputError):
        overridden(project(junction()), limit, value, reason)


@pytest.mark.parametrize(("answer", "found"), [("yes", []), ("not applicable", []), ("no", ["checklist"])])
def test_an_answer_of_no_is_a_finding(answer, found):
    decided = answered(project(junction()), Answer("correlation-records", answer))
    assert [finding.rule for finding in joint_findings(decided)] == found


def test_decisions_are_saved():
    decided = answered(overridden(with_waiver(), "adjacent", 12, "Site"), Answer("correlation-records", "yes", "Job 7"))
    assert project_file.decode(project_file.encode(decided)) == decided


def test_only_questions_that_apply_are_asked():
    plain, crossing = (
        {e.id for e in questions(Design(project(junction(), *more)))}
        for more in ([], [item("X", "level-crossing", "Main", 9)])
    )
    assert "orders-crossing-stopping" in crossing - plain


def test_the_coverage_table_is_true_to_the_registered_rules():
    named = {name for entry in COVERAGE for name in entry.rules}
    assert named == {name for name, rule in RULES.items() if rule.clause != "Lineside"}
    assert set(resources.table("rules")) == set(RULES)
    for entry in COVERAGE:
        assert not entry.scenario or (resources.FOLDER / "scenarios" / f"{entry.scenario}.txt").is_file(), entry.id
        assert sum(map(bool, (entry.rules or entry.question, entry.scenario, entry.outside))) == 1, entry.id
    for name in named:
        own = [entry.clause for entry in COVERAGE if name in entry.rules]
        standard, _, sections = RULES[name].clause.partition(" §")
        for cited in (f"{standard} §{section}" for section in sections.split(", §")) if sections else (standard,):
            assert any(clause == cited or clause.startswith(f"{cited}.") for clause in own), name


def test_every_condition_of_a_question_can_be_met():
    for word in {word for entry in COVERAGE for word in entry.when}:
        column, _, value = word.partition("=")
        assert value in (FIELDS[column].choices or ("yes", "no")) if value else word in TYPES


def test_every_limit_is_used_every_rule_is_tested_and_every_type_has_a_symbol():
    def text(folder):
        return " ".join(path.read_text(encoding="utf-8") for path in folder.rglob("*.py"))

    source, tests = text(resources.FOLDER.parent / "designer"), text(Path(__file__).parents[1])
    assert [name for name in LIMITS if f'"{name}"' not in source] == []
    assert [name for name in RULES if f'"{name}"' not in tests] == []
    assert all(symbol(kind.symbol) and set(kind.fields) <= set(FIELDS) for kind in TYPES.values())
    assert len({kind.symbol for kind in TYPES.values()}) == len(TYPES)


@pytest.mark.parametrize("standard", ["ESD-08-01", "ESS-06-02", "ESD-05-21", "ESI-05-14", "Arc 9022"])
def test_every_clause_that_says_shall_or_must_is_in_the_table(real_data, standard):
    (path,) = (real_data.parent / "standards").glob(standard.replace(" ", "-") + "*")
    listed = {
        n
        for e in COVERAGE
        if e.clause.startswith(standard)
        for n in re.findall(r"§(\d+(?:\.\d+)*)", e.clause + e.topic)
    }
    current, binding = (0,), set()
    for line in path.read_text(encoding="utf-8").partition("Appendix A - ")[0].splitlines():
        heading = re.fullmatch(r"[#* ]*(\d+(?:\.\d+)*)\.? [^\t.]{3,110}(?:[^.\t])", line)
        number = tuple(map(int, heading[1].split("."))) if heading else ()
        # A numbered list looks like headings, but does not carry on from the last one.
        if (
            number > current
            and number[0] <= current[0] + 1
            and not (standard == "ESI-05-14" and current == (2,) and "Substit" not in line)
        ):
            current = number
        elif re.search(r"\b(shall|must|is to be|are to be)\b", line) and current[0] > 1:
            binding.add(".".join(map(str, current)))
    assert len(binding) > 3
    assert {n for n in binding if not any(each == n or each.startswith(n + ".") for each in listed)} == set()
