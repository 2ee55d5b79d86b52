import pytest

from tests.support.layouts import ANGLE, item, junction, severities, straight, track


def test_a_near_miss_is_a_warning():
    assert severities("track-connection", (straight("Main", 0, 400), track("B", 100 + 0.1j, ANGLE, 99))) == ["warning"]
    assert severities("track-connection", junction()) == []


def test_an_empty_project_is_not_checked():
    assert severities("track-connection", ()) == ["not-checked"]


@pytest.mark.parametrize(
    ("distance", "found"),
    [
        (100, ["pass"]),
        (102, ["pass"]),
        (102.001, ["warning"]),
        (199.999, ["warning"]),
        (200.001, ["error", "not-checked"]),
    ],
)
def test_points_stand_within_2_m_of_their_toe_and_name_a_turnout_within_100_m(distance, found):
    assert severities("points-name", junction(), item("101", "points", "Main", distance)) == found


def test_two_items_cannot_name_one_turnout():
    both = (item("101", "points", "Main", 100), item("102", "points", "Branch", 5))
    assert severities("points-name", junction(), *both) == ["error", "pass"]
