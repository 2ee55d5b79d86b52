import cmath

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from designer.model.track import Cant
from tests.support.layouts import ANGLE, WEDGE, crossover, item, junction, results, severities, straight, track

RULE = "joint-offset"
POINT = 100 + WEDGE
CANTED = junction(cant=(Cant(0, 60), Cant(400, 60)))


def joint(distance, on="Main", kind="joint", **details):
    return item("J", kind, on, distance, **details)


@pytest.mark.parametrize("kind", ["joint", "axle-counter"])
@pytest.mark.parametrize(
    ("offset", "severity"), [(20, "pass"), (3.5, "pass"), (3.499, "error"), (0, "error"), (-10, "error")]
)
def test_a_joint_needs_three_and_a_half_metres(kind, offset, severity):
    for on, point in (("Main", POINT), ("Branch", WEDGE)):
        (finding,) = results(RULE, junction(), joint(point + offset, on, kind))
        assert (finding.severity, finding.measured, finding.required) == (severity, offset, 3.5)
        assert finding.clause == "ESI-05-14 §6"


def test_the_finding_says_what_by_how_much_and_the_way_out():
    (finding,) = results(RULE, junction(), joint(POINT + 2.84), item("101A", "points", "Main", 101))
    assert finding.items == ("J", "101A")
    assert finding.message == (
        "J is 2.84 m beyond the clearance point of 101A; 3.50 m is required. "
        "Move it 0.66 m toward Down, or declare it foul."
    )


@pytest.mark.parametrize("before", [0, 0.5, 2, 30])
def test_a_joint_before_the_toe_is_not_foul(before):
    assert results(RULE, junction(), joint(100 - before)) == []


def test_a_joint_just_past_the_toe_is_foul():
    assert severities(RULE, junction(), joint(100.5)) == ["error"]


def test_a_declared_foul_joint_is_listed_but_is_no_error():
    assert severities(RULE, junction(), joint(POINT - 5, foul=True)) == ["info"]
    assert severities(RULE, junction(), joint(POINT - 5, foul=False)) == ["error"]


def test_a_second_joint_within_the_overhang_is_not_hidden_by_the_first():
    found = results(RULE, junction(), joint(POINT + 1, foul=True), item("K", "joint", "Main", POINT + 3))
    assert [(finding.items[0], finding.severity) for finding in found] == [("K", "error"), ("J", "info")]


def test_a_joint_past_a_further_turnout_is_measured_through_it():
    siding = track("Siding", POINT + 1, -ANGLE, 100)
    found = results(RULE, (*junction(), siding), joint(2, "Siding"))
    assert {finding.severity for finding in found} == {"error"}
    assert sorted(finding.measured for finding in found) == pytest.approx([2 - WEDGE, 3.0], abs=0.001)


def test_a_joint_past_a_join_is_measured_through_it():
    tracks = (straight("Main", 0, POINT + 1), straight("Next", 400, POINT + 1), junction()[1])
    (finding,) = results(RULE, tracks, joint(tracks[1].length - 1.5, "Next"))
    assert (finding.severity, finding.measured) == ("error", 2.5)
    assert "toward Up" in finding.message


def test_a_joint_is_inside_a_clearance_point_that_lies_on_the_next_track():
    branch = (track("B1", 100, ANGLE, 10), track("B2", 100 + cmath.rect(10, ANGLE), ANGLE, 100))
    (finding,) = results(RULE, (straight("Main", 0, 400), *branch), joint(6, "B1"))
    assert finding.measured == pytest.approx(6 - WEDGE, abs=0.001)


def test_the_joint_in_a_crossover_is_foul_by_construction():
    assert severities(RULE, crossover(), joint(22.6, "Link")) == ["info"]


def test_a_crossover_with_room_for_its_joint_gets_no_such_pardon():
    assert severities(RULE, crossover(12), joint(60, "Link")) == ["pass", "pass"]
    assert "error" in severities(RULE, crossover(12), joint(30, "Link"))


def test_the_main_line_joints_of_a_crossover_are_still_checked():
    assert severities(RULE, crossover(), joint(POINT, "Down")) == ["error"]


def test_tracks_that_never_get_clear():
    tracks = (straight("Main", 0, 400), track("Stub", 100, ANGLE, 20))
    assert severities(RULE, tracks, joint(15, "Stub")) == ["error"]
    assert severities(RULE, tracks, joint(135)) == ["not-checked"]
    assert severities("never-clear", tracks) == ["not-checked"] * 2
    assert severities("never-clear", junction()) == []


@pytest.mark.parametrize("offset", [-5, 2, 40])
def test_on_cant_the_point_and_its_joint_are_not_checked(offset):
    (finding,) = results(RULE, CANTED, joint(POINT + offset))
    assert (finding.severity, finding.measured) == ("not-checked", None)
    assert severities("cant-clearance", CANTED) == ["not-checked"] * 2


def figure(distance, **details):
    return item("E", "clearance-point", "Main", distance, **{"other_track": "Branch", "reference": "TE-7", **details})


@pytest.mark.parametrize(("distance", "severity"), [(145.5, "pass"), (145.499, "error"), (140, "error")])
def test_the_track_engineers_figure_replaces_the_flat_one(distance, severity):
    (finding,) = results(RULE, CANTED, joint(distance), figure(142))
    assert (finding.severity, finding.measured) == (severity, pytest.approx(distance - 142))
    assert severities("cant-clearance", CANTED, figure(142)) == ["not-checked", "info"]


def test_a_figure_inside_the_flat_point_is_queried():
    assert "warning" in severities("cant-clearance", CANTED, figure(POINT - 1))


@pytest.mark.parametrize(
    "faulty", [figure(142, reference=""), figure(390), figure(50), figure(142, other_track="Main")]
)
def test_a_figure_that_cannot_be_used_is_an_error_and_settles_nothing(faulty):
    assert severities("cant-clearance", CANTED, faulty) == ["error", "not-checked", "not-checked"]


@given(st.floats(100.01, POINT + 3.49))
def test_the_cure_passes(distance):
    (finding,) = results(RULE, junction(), joint(distance))
    (cured,) = results(RULE, junction(), joint(finding.move.to.distance))
    assert cured.severity == "pass"
    assert 3.5 <= cured.measured <= 3.501
    assert cured.key == finding.key


def test_a_finding_holds_its_statement_and_its_cure_apart():
    """An id that reads like part of a message must not change how the rest is worded."""
    name = "J; Move it."
    at = joint(100 + WEDGE + 2.5)
    (finding,) = results(RULE, junction(), replace(at, id=name))
    assert finding.what.startswith(f"{name} is 2.50 m beyond the clearance point of")
    assert finding.what.endswith("; 3.50 m is required.")
    assert finding.way_out == "Move it 1.00 m toward Down, or declare it foul."
    assert finding.message == f"{finding.what} {finding.way_out}"
