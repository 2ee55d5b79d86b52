"""Findings that have one obvious answer, and findings that ask for a fact."""

import re

import pytest
from msgspec.structs import replace

from designer.editing.cures import all_cured, cured
from designer.editing.items import turned_round, without_items
from designer.railway.design import Design
from designer.rules.checking.finding import Fact, Fill
from designer.rules.checking.report import check
from drawings.examples import example
from tests.support.corridors import compliant
from tests.support.examples import SMALL_EXAMPLES
from tests.support.layouts import WEDGE, item, junction, loop, project, results


def findings(of):
    return check(Design(of)).findings


def accepted(of, rule):
    """With the answer to the rule's first finding that has one."""
    design = Design(of)
    return cured(design, check(design), next(each for each in findings(of) if each.rule == rule and each.remedy))


def blanked(of, name, column):
    return of.with_items([of.item(name).with_details(**{column: None})])


@pytest.mark.parametrize("given", [None, "RHSNC"])
def test_a_branch_to_the_left_takes_a_left_hand_machine(given):
    before = project(junction(), item("101", "points", "Main", 100, operation="power", hand=given))
    assert accepted(before, "points-hand").item("101").hand == "LHSNC"


@pytest.mark.parametrize("given", [None, 0])
def test_a_turnout_takes_the_back_drives_of_its_size(given):
    before = project(junction(), item("101", "points", "Main", 100, size="800m - 1 in 15", back_drives=given))
    (finding,) = (each for each in findings(before) if each.rule == "back-drive")
    needed = accepted(before, "back-drive").item("101").back_drives
    assert needed > 0 and f"at least {needed:.0f}" in finding.message


@pytest.mark.parametrize(
    ("given", "wanted"), [("...", "ABC"), ("B.D", "BCD"), ("A.B", "ACB"), ("AAC", "ABC"), ("HI.", "HJK")]
)
def test_frames_are_lettered_from_the_up_end_and_keep_the_letters_that_they_have(given, wanted):
    # Their ids run the other way, so that only their places can give the order.
    frames = [
        item(f"GF{3 - n}", "ground-frame", "Main", 4000 + 300 * n, letter=letter.strip(".") or None)
        for n, letter in enumerate(given)
    ]
    after = all_cured(project(loop(), *frames)).project
    assert "".join(after.item(frame.id).letter for frame in frames) == wanted


def test_signs_come_to_show_the_true_figures():
    before = project(
        loop(),
        item("Here", "location", kind="block", system="TOW"),
        item("LA1", "location-ahead", "Main", 400, "down", shown_distance=2000),
        item("YL1", "yard-limit", "Main", 3000, "down"),
        item("KM1", "kilometrage-sign", "Main", 1250.2, "down"),
    )
    after = all_cured(before).project
    assert (after.item("LA1").shown_distance, after.item("KM1").kilometrage) == (2600, "1+250")


def test_a_missing_clearance_post_goes_at_the_clearance_point():
    before = project(loop(), item("Here", "location", kind="loop", system="TOW"))
    posts = Design(accepted(before, "clearance-posts")).all("clearance-post")
    assert [min(post.distance, before.tracks[1].length - post.distance) for post in posts] == [
        pytest.approx(WEDGE, abs=0.002)
    ]


def test_a_missing_sign_goes_on_its_post_and_one_that_faces_away_is_turned():
    whole = example("atms")
    signs = Design(whole).all("control-point")
    outcome = all_cured(without_items(whole, [sign.id for sign in signs]))
    added = Design(outcome.project).all("control-point")
    for limit in Design(whole).all("yard-limit"):
        assert limit.course in [sign.course for sign in added]
    assert len(added) == len(signs) and not check(Design(outcome.project)).errors
    name = Design(whole).all("yard-limit")[0].id
    assert all_cured(turned_round(whole, [name])).project == whole


def test_an_answer_that_brings_an_error_is_left_and_the_others_are_made():
    # LA1 is too near, but shows its true distance, which would be false once it was moved.
    before = project(
        junction(length=6000),
        item("J1", "joint", "Branch", 10),
        item("LA1", "location-ahead", "Main", 2000, "down", shown_distance=1000),
        item("YL1", "yard-limit", "Main", 3000, "down"),
    )
    outcome = all_cured(before)
    assert outcome.project.item("J1").distance == pytest.approx(WEDGE + 3.5, abs=0.002)
    assert outcome.project.item("LA1") == before.item("LA1")
    assert [each.rule for each in outcome.left] == ["location-ahead-distance"]
    assert accepted(before, "location-ahead-distance") is None


@pytest.mark.parametrize("seed", range(4))
def test_accepting_all_brings_no_new_error_and_states_no_fact_about_the_site(seed):
    whole = compliant(seed)
    gone = [each.id for each in whole.items if each.type in ("clearance-post", "trap-sign", "control-point")]
    kept = ("kind", "system", "operation", "size", "points", "use")
    bare = (replace(each, details={k: v for k, v in each.details.items() if k in kept}) for each in whole.items)
    before = without_items(whole.with_items(bare), gone)
    outcome = all_cured(before)
    errors = [{each.key for each in check(Design(of)).errors} for of in (before, outcome.project)]
    assert outcome.made and errors[1] < errors[0]
    filled = {column for each in outcome.project.items for column in each.details} - set(kept)
    assert filled <= {"letter", "hand", "back_drives", "number"}
    assert all_cured(outcome.project).made == ()


@pytest.mark.parametrize("name", SMALL_EXAMPLES)
def test_each_blank_that_leaves_something_unchecked_is_asked_for_by_its_own_field(name):
    whole = example(name)
    known = {each.key for each in findings(whole)}
    one_of_each = {(each.type, column): each for each in whole.items for column in each.details}
    for (_, column), each in one_of_each.items():
        new = [f for f in findings(blanked(whole, each.id, column)) if f.key not in known and not f.assumption]
        # A blank operation is read as power, and is listed among the assumptions.
        if unchecked := [f for f in new if f.severity == "not-checked" and column != "operation"]:
            assert Fact(each.id, column) in [f.asks for f in unchecked], unchecked[0].message
        assert all(
            f.remedy.column in ("letter", "hand", "back_drives", "kilometrage")
            for f in new
            if isinstance(f.remedy, Fill)
        )


def test_a_signal_that_is_met_by_two_paths_is_named_once():
    (finding,) = results(
        "key-walking-time",
        loop(),
        item("101", "points", "Main", 5000, operation="power"),
        item("EOL1", "eol", "Main", 5020, points="101"),
        item("MLI2", "main-line-indicator", "Main", 3980, "down"),
    )
    assert re.findall(r"MLI\d", finding.message) == ["MLI2"]


def test_a_lone_sign_is_not_told_to_face_away_from_itself():
    found = {f.key: f for f in results("control-boundary", loop(), item("BC1", "begin-control", "Main", 1000, "down"))}
    lone = found["control-boundary/BC1/BC1"]
    assert (lone.message, lone.remedy) == ("BC1 has no Begin Control sign at its back. Add one.", None)


def test_every_unnamed_turnout_gets_its_points_though_each_renumbers_the_rest():
    bare = project(loop(), item("J", "joint", "Main", 100))
    assert len(Design(all_cured(bare).project).points_of) == 2
    design = Design(bare)
    first = next(each for each in check(design).findings if each.rule == "points-name" and each.remedy)
    assert cured(design, check(design), first) is not None
