import pytest

from tests.support.layouts import item, loop, results, severities


def indicator(distance, direction="down"):
    return item("A", "main-line-indicator", "Main", distance, direction)


@pytest.mark.parametrize(
    ("before", "severity"), [(0, "pass"), (120, "pass"), (300, "pass"), (300.001, "error"), (-5, "error")]
)
def test_an_indicator_stands_within_300_m_before_its_facing_points(before, severity):
    for placed in (indicator(4000 - before), indicator(5000 + before, "up")):
        (finding,) = results("indicator-distance", loop(), placed)
        assert (finding.severity, finding.measured) == (severity, before)


def test_trailing_points_are_not_facing_points():
    (finding,) = results("indicator-distance", loop(), indicator(4900))
    assert "only trailing points" in finding.message
    assert severities("indicator-distance", loop(), indicator(5500)) == ["not-checked"]


def test_an_indicator_without_a_direction_is_not_checked():
    assert severities("indicator-distance", loop(), indicator(3900, None)) == ["not-checked"]


@pytest.mark.parametrize(("apart", "severity"), [(450, "pass"), (300, "pass"), (299.999, "error"), (0, "error")])
@pytest.mark.parametrize("side", [1, -1])
def test_a_repeater_keeps_300_m_from_a_yard_limit_on_either_side(apart, severity, side):
    signs = (item("YL", "yard-limit", "Main", 3000, "down"), item("R", "repeater", "Main", 3000 + side * apart, "down"))
    (finding,) = results("repeater-read-through", loop(), *signs)
    assert (finding.severity, finding.measured) == (severity, apart)


def test_a_repeater_with_no_yard_limit_is_not_checked():
    assert severities("repeater-read-through", loop(), item("R", "repeater", "Main", 10, "down")) == ["not-checked"]
