"""Corners that no train could take, and the sketches and tracings that stay quiet."""

import math
import random

import pytest

from designer.editing.tracks import split
from designer.geometry.curves import Pose, element_from, end_of
from designer.model.track import Position, Track
from tests.support.layouts import MGA, item, loop, project, results, straight, track, worst


def cornered(name, start, heading, *parts):
    """Each part is a turn in degrees, a length and perhaps a curvature."""
    pose, elements = Pose(MGA + start, heading), []
    for degrees, *shape in parts:
        elements.append(element_from(Pose(pose.point, pose.heading + math.radians(degrees)), *shape))
        pose = end_of(elements[-1])
    return Track(name, tuple(elements))


def limit(degrees):
    return pytest.mark.parametrize(
        ("degrees", "severity"), [(degrees, None), (degrees + 0.01, "warning"), (-degrees - 0.01, "warning")]
    )


@limit(10)
def test_the_ramp_of_a_sketched_siding(degrees, severity):
    siding = cornered("Siding", 1000, math.copysign(0.1, degrees), (0, 45), (degrees, 300, 1 / 5000))
    assert worst("track-corner", (straight("Main", 0, 3000), siding)) == severity


@limit(10)
def test_the_legs_of_a_turnout(degrees, severity):
    assert worst("track-corner", (straight("Main", 0, 3000), track("B", 1000, math.radians(degrees), 300))) == severity


@limit(10)
def test_the_chords_of_a_traced_main_line(degrees, severity):
    assert worst("track-corner", [cornered("Main", 0, 0, (0, 900), *[(degrees, 50)] * 4, (degrees, 900))]) == severity


@limit(2)
def test_a_lone_corner_in_a_main_line(degrees, severity):
    assert worst("track-corner", [cornered("Main", 0, 0, (0, 2000), (degrees, 2000))]) == severity


@limit(2)
def test_a_siding_that_is_drawn_with_true_curves(degrees, severity):
    siding = cornered("Siding", 1000, 0, (0, 36, 1 / 300), (0, 36, -1 / 300), (0, 100), (degrees, 20), (-degrees, 200))
    assert worst("track-corner", (straight("Main", 0, 3000), siding)) == severity


@pytest.mark.parametrize(("use", "severity"), [("siding", None), ("branch", "warning")])
def test_a_sketched_siding_may_bend_where_a_running_line_may_not(use, severity):
    tracks = straight("Main", 0, 3000), cornered("B", 1000, 0.1, (0, 400), (5, 400))
    assert worst("track-corner", tracks, item("U", "line", "B", 100, use=use)) == severity


@pytest.mark.parametrize(("radius", "severity"), [(50, None), (49.9, "warning"), (5, "warning")])
def test_a_corner_that_is_rounded_off_is_still_too_tight(radius, severity):
    assert worst("track-corner", [track("Main", 0, 0, 500, (radius / 4, 1 / radius), 500)]) == severity


def test_a_sketched_loop_is_quiet_and_a_near_miss_is_not_reported_twice():
    steep = [cornered("Main", 0, 0, (0, 500), (31, 500))]
    assert (worst("track-corner", loop()), worst("track-corner", steep)) == (None, None)
    assert worst("track-connection", steep) == "warning"


@pytest.mark.parametrize("seed", range(8))
def test_a_corner_is_found_however_its_track_is_cut(seed):
    chance = random.Random(seed)
    degrees, at = round(chance.uniform(2.1, 29.9), 1), chance.randrange(400, 900)
    whole = project([cornered("Main", 0, chance.uniform(-3, 3), (0, at, 1 / 2000), (degrees, 900))])
    for each in (whole, split(whole, Position("Main", at)), split(whole, Position("Main", at - 100))):
        (finding,) = results("track-corner", each.tracks)
        assert f"corner of {degrees}° at" in finding.message and f"0+{at}.000" in finding.message
