import pytest

from tests.support.layouts import item, loop, results, severities, straight

LINE = [straight("Main", 0, 9000)]


def place(**details):
    return item("L", "location", **{"kind": "siding", "system": "TOW", "braking_distance": 1000, **details})


def yard_limit(distance, direction="down", name="YL", **more):
    return item(name, "yard-limit", "Main", distance, direction, **more)


SHUNT_LIMIT = item("SL", "shunt-limit", "Main", 3900, "up")


@pytest.mark.parametrize(("overlap", "severity"), [(800, "pass"), (500, "pass"), (499.999, "error"), (-40, "error")])
def test_the_yard_limit_stands_500_m_beyond_the_shunt_limit(overlap, severity):
    (finding,) = results("yard-limit-overlap", LINE, place(), SHUNT_LIMIT, yard_limit(3900 - overlap))
    assert (finding.severity, finding.measured, finding.required) == (severity, overlap, 500)


def test_the_far_ends_yard_limit_is_not_taken_for_a_missing_one():
    far = (item("SL2", "shunt-limit", "Main", 5100, "down"), yard_limit(5700, "up"))
    assert severities("yard-limit-overlap", LINE, place(), SHUNT_LIMIT, *far) == ["not-checked", "pass"]


def test_another_locations_yard_limit_does_not_count():
    signs = (item("SL", "shunt-limit", "Main", 3900, "up", "L"), yard_limit(3000, location="M"))
    assert set(severities("yard-limit-overlap", LINE, place(), item("M", "location"), *signs)) == {"not-checked"}


@pytest.mark.parametrize("sign", [yard_limit(3000, None), yard_limit(3000, "up")])
def test_a_sign_with_no_direction_or_the_wrong_one_never_passes(sign):
    assert set(severities("yard-limit-overlap", LINE, place(), SHUNT_LIMIT, sign)) == {"not-checked"}


@pytest.mark.parametrize(("apart", "severity"), [(600, "pass"), (500, "pass"), (499.999, "error"), (-500, "error")])
def test_a_plain_block_location_has_its_yard_limits_500_m_apart(apart, severity):
    signs = (yard_limit(3000), yard_limit(3000 + apart, "up", "YL2"))
    assert severities("yard-limit-overlap", LINE, place(kind="block"), *signs) == [severity]


def ahead(distance, **details):
    signs = (item("LA", "location-ahead", "Main", 3400 - distance, "down"), yard_limit(3400))
    return results("location-ahead-distance", loop(), place(**details), *signs)


@pytest.mark.parametrize(
    ("details", "required"),
    [
        ({}, 2000),
        ({"kind": "block"}, 2000),
        ({"kind": "loop"}, 2500),
        ({"kind": "loop", "location_ahead_reason": "Agreed at sighting"}, 2000),
        ({"system": "ATMS", "location_ahead_reason": "Does not apply"}, 2500),
        ({"kind": "loop", "braking_distance": 2800}, 2800),
    ],
)
def test_location_ahead_takes_the_greatest_distance_that_applies(details, required):
    for distance, severity in ((required + 100, "pass"), (required, "pass"), (required - 0.001, "error")):
        (finding,) = (each for each in ahead(distance, **details) if each.severity != "info")
        assert (finding.severity, finding.required) == (severity, required)


def test_without_a_braking_distance_only_the_minimum_is_checked():
    assert [finding.severity for finding in ahead(2100, braking_distance=None)] == ["not-checked", "pass"]
    assert [finding.severity for finding in ahead(1900, braking_distance=None)] == ["error", "not-checked"]


def test_without_a_kind_a_distance_that_might_be_short_is_not_checked():
    assert "not-checked" in [finding.severity for finding in ahead(2400, kind="")]
    assert [finding.severity for finding in ahead(2500, kind="")] == ["pass"]


def test_a_missing_location_ahead_sign_is_not_a_pass():
    assert severities("location-ahead-distance", LINE, place(), yard_limit(3400)) == ["not-checked"]
