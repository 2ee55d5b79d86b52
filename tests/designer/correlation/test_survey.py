import pytest
from hypothesis import given
from hypothesis import strategies as st

from designer.correlation.as_surveyed import site_report
from designer.correlation.survey import Observation, accepted, matches
from designer.errors import InputError
from designer.railway.design import Design
from tests.support.layouts import WEDGE, design, item, junction

LIMIT = 100 + WEDGE + 3.5


def seen(name, distance, type_name="", track="Main", accuracy=0.0, **more):
    return Observation(item(name, type_name, track, distance, **more), accuracy)


def statuses(subject, *survey, told=None):
    return {match.id: match.status for match in matches(subject, survey, told)}


def offset_results(subject, *survey):
    report = site_report(subject, matches(subject, survey))
    return [f.severity for f in (*report.findings, *report.passed) if f.rule == "joint-offset"]


@pytest.mark.parametrize(
    ("type_name", "shift", "status"),
    [
        ("joint", 0.1, "agrees"),
        ("joint", -0.101, "moved"),
        ("signal", 1.0, "agrees"),
        ("signal", 1.001, "moved"),
        ("yard-limit", -2.0, "agrees"),
        ("yard-limit", 2.001, "moved"),
    ],
)
def test_each_type_has_its_tolerance(type_name, shift, status):
    (match,) = matches(design(junction(), item("A", type_name, "Main", 300)), [seen("a", 300 + shift)])
    assert (match.id, match.status, match.distance) == ("A", status, abs(shift))


def test_missing_unexpected_and_differing_items_are_told_apart():
    subject = design(
        junction(),
        item("J1", "joint", "Main", 20),
        item("3", "signal", "Main", 50, "down"),
        item("1T", "section", "Main", 10),
    )
    survey = (seen("3", 50, direction="up"), seen("X", 300, "joint"))
    assert statuses(subject, *survey) == {"J1": "missing", "3": "differs", "X": "unexpected"}


def test_a_joint_on_the_other_track_has_moved_however_near_it_is():
    assert statuses(design(junction(), item("J", "joint", "Main", 100.5)), seen("J", 0.5, track="Branch")) == {
        "J": "moved"
    }


def test_without_an_id_the_only_near_item_of_its_type_is_taken():
    subject = design(junction(), item("J1", "joint", "Main", 300), item("3", "signal", "Main", 301, "down"))
    assert statuses(subject, seen("P7", 302, "joint")) == {"J1": "moved", "3": "missing"}


def test_an_ambiguous_match_is_asked_about_and_the_answer_is_used():
    subject, survey = (
        design(junction(), *(item(f"J{n}", "joint", "Main", 300 + 9 * n) for n in (1, 2))),
        seen("P", 310, "joint"),
    )
    assert [match.candidates for match in matches(subject, [survey])] == [(), (), ("J1", "J2")]
    assert statuses(subject, survey, told={"p": "J2"}) == {"J1": "missing", "J2": "moved"}
    assert statuses(subject, survey, told={"P": ""})["P"] == "unexpected"
    with pytest.raises(InputError, match="no item 'J9'"):
        statuses(subject, survey, told={"P": "J9"})


def test_five_centimetres_across_the_limit_agrees_but_is_an_error():
    subject = design(junction(), item("J", "joint", "Main", LIMIT + 0.02))
    assert statuses(subject, seen("J", LIMIT - 0.03)) == {"J": "agrees"}
    assert [offset_results(subject, seen("J", LIMIT + d)) for d in (-0.03, 0, 0.02)] == [["error"], ["pass"], ["pass"]]


@given(st.integers(-3000, 3000), st.integers(1, 2000))
def test_a_verdict_is_given_only_if_it_holds_across_the_whole_accuracy(beyond, accuracy):
    subject = design(junction(), item("J", "joint", "Main", LIMIT + 1))
    expected = "pass" if beyond - accuracy >= 0 else "error" if beyond + accuracy < 0 else "not-checked"
    assert offset_results(subject, seen("J", LIMIT + beyond / 1000, accuracy=accuracy / 1000)) == [expected]


def test_an_error_does_not_vanish_when_its_item_is_left_out_of_the_survey():
    assert offset_results(design(junction(), item("J", "joint", "Main", LIMIT - 1))) == ["not-checked"]


def test_a_coarse_agreement_says_that_it_confirms_nothing():
    subject = design(junction(), item("J", "joint", "Main", 300))
    report = site_report(subject, matches(subject, [seen("J", 302, accuracy=5)]))
    assert [f.severity for f in report.findings if f.rule == "survey"] == ["not-checked"]


def test_points_that_are_not_where_the_track_is_drawn_pass_no_joint():
    subject = design(junction(), item("J", "joint", "Main", LIMIT + 1), item("101", "points", "Main", 100))
    assert offset_results(subject, seen("J", LIMIT + 1), seen("101", 100.5)) == ["pass"]
    assert offset_results(subject, seen("J", LIMIT + 1), seen("101", 103)) == ["not-checked"]


def test_once_all_is_accepted_the_survey_agrees():
    subject = design(junction(), item("J1", "joint", "Main", 20, foul=True), item("J2", "joint", "Main", 390))
    survey = [seen("J1", 25), seen("S", 200, "signal", direction="up")]
    updated = Design(accepted(subject.project, matches(subject, survey)))
    assert statuses(updated, *survey) == {"J1": "agrees", "S": "agrees"}
    assert updated.items["J1"].foul
