"""A crossing is not passed on a track that it leaves out, or on an approach that nothing confirms."""

import pytest

from designer.editing.tracks import split
from designer.model.track import Position
from tests.support.layouts import item, loop, project, results, severities, siding, straight

MAIN = straight("Main", 0, 9000)


def road(name="LX", track="Main", at=4500, protection="type-f", approach=450):
    return item(name, "level-crossing", track, at, protection=protection, approach=approach)


@pytest.mark.parametrize(("centres", "found"), [(4.5, ["not-checked"]), (20, ["not-checked"]), (20.01, [])])
def test_a_track_beside_a_crossing_needs_its_own(centres, found):
    tracks = MAIN, straight("Up", centres * 1j, 9000 + centres * 1j)
    assert severities("crossed-tracks", tracks, road()) == found
    assert severities("crossed-tracks", tracks, road(protection="passive")) == []


@pytest.mark.parametrize(("skew", "count"), [(0, 0), (30, 0), (30.01, 2)])
def test_a_road_may_cross_at_an_angle(skew, count):
    tracks = MAIN, straight("Up", 4.5j, 9000 + 4.5j)
    assert severities("crossed-tracks", tracks, road(), road("LX2", "Up", 4500 + skew)) == ["not-checked"] * count


def test_track_that_ends_short_of_the_road_or_carries_on_the_line_is_not_beside_it():
    assert severities("crossed-tracks", (MAIN, straight("Spur", 4000 + 4.5j, 4495 + 4.5j)), road()) == []
    for cut in (4500, 4505):
        job = split(project([MAIN], road()), Position("Main", cut))
        assert severities("crossed-tracks", job.tracks, *job.items) == []


def test_an_indicator_for_the_track_that_is_left_out_is_not_an_error():
    indicator = item("XL", "main-line-indicator", "Loop", 480, "down", letter="X")
    assert severities("indicator-name", loop(), road(), indicator) == ["not-checked"]
    assert severities("indicator-distance", loop(), road(), indicator) == []
    assert severities("indicator-name", loop(), road(), road("LX2", "Loop", 500), indicator) == ["pass"]
    assert severities("indicator-name", loop(), road(at=4400), indicator) == ["error"]


@pytest.mark.parametrize(("approach", "found"), [(50, ["not-checked"]), (333.332, ["not-checked"]), (333.333, [])])
def test_with_no_speeds_an_approach_must_at_least_suit_a_slow_train(approach, found):
    """30 s at 40 km/h is 333.333 m."""
    assert severities("crossing-approach", [MAIN], road(approach=approach)) == found


@pytest.mark.parametrize(("clear", "asked"), [(449, False), (451, True), (1333.332, True), (1333.333, False)])
def test_with_no_speeds_a_pass_may_not_rest_on_a_typed_approach(clear, asked):
    """30 s at 160 km/h is 1333.333 m. Inside the typed 450 m, §6.3 is already an error."""
    place = item("L", "location", kind="siding", system="TOW", train_length=600)
    signs = item("SL", "shunt-limit", "Main", 3700, "up"), item("YL", "yard-limit", "Main", 500, "down")
    found = results("crossing-approach", siding(), place, *signs, road(at=3700 - clear))
    assert [finding.severity for finding in found] == ["not-checked"] * asked
