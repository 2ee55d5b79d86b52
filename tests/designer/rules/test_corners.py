"""Corners that no train could take, and the sketches and tracings that stay quiet."""

import cmath
import math
import random
import re
from itertools import pairwise

import pytest

from designer.editing.drawn.laying_out import backward
from designer.editing.drawn.revision import revised
from designer.editing.tracks import split
from designer.geometry.curves import Pose, element_from, end_of
from designer.geometry.fitting import chord_arc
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


def chords(radius, chord, count):
    """Of an arc, between long straights."""
    turn = math.degrees(2 * math.asin(chord / 2 / radius))
    return cornered("Main", 0, 0, (0, 900), (turn / 2, chord), *[(turn, chord)] * (count - 1), (turn / 2, 900))


@pytest.mark.parametrize("chord", [0.05, 1, 3, 5.1, 8])
@pytest.mark.parametrize(("radius", "severity"), [(200, None), (50.1, None), (49.8, "warning"), (30, "warning")])
def test_an_arc_that_is_drawn_as_chords_is_judged_as_the_arc(radius, chord, severity):
    assert worst("track-corner", [chords(radius, chord, round(46 / chord))]) == severity


def test_the_chords_of_one_curve_are_named_once_by_its_radius_and_middle():
    (finding,) = results("track-corner", [chords(30, 1, 46)])
    assert finding.message.startswith("Main has a curve of radius 30 m at Main 0+923.000, which")


@pytest.mark.parametrize(("radius", "severity"), [(50, None), (49.9, "warning")])
def test_an_arc_that_is_drawn_in_short_pieces(radius, severity):
    assert worst("track-corner", [track("Main", 0, 0, 500, *[(1, 1 / radius)] * 20, 500)]) == severity


@limit(10)
def test_slight_corners_add_up_in_a_traced_line(degrees, severity):
    main = cornered("Main", 0, 0, (0, 900), (1, 50), *[(degrees / 8, 0.05)] * 7, (degrees / 8, 900))
    assert worst("track-corner", [main]) == severity


@limit(2)
@pytest.mark.parametrize("curvature", [0, 1 / 2000])
def test_slight_corners_add_up_where_a_lone_corner_would_count(curvature, degrees, severity):
    main = cornered("Main", 0, 0, (0, 900, curvature), (degrees / 2, 0.2), (degrees / 2, 900))
    assert worst("track-corner", [main]) == severity


@pytest.mark.parametrize("at", [100, 900, 900.1, 900.125])
@pytest.mark.parametrize("turned", [False, True])
def test_corners_add_up_across_a_join_whichever_way_each_track_runs(at, turned):
    main = cornered("Main", 0, 0, (0, 900), *[(1.9, 0.05)] * 7, (1.9, 900))
    one, other = split(project([main]), Position("Main", at)).tracks
    other = Track(other.name, tuple(backward(other.elements))) if turned else other
    (finding,) = results("track-corner", [one, other])
    assert finding.message.count(" at ") == 1 and "a corner of 15.2°" in finding.message


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("radius", "severity"), [(5000, None), (150, None), (30, "warning")])
def test_jitter_neither_makes_a_tight_curve_nor_hides_one(radius, severity, seed):
    chance, length = random.Random(seed), min(5 * radius, 400)
    step, jitter = chance.choice([(0.5, 0.01), (1, 0.02), (2, 0.04), (5, 0.1)])
    points = [
        MGA + cmath.rect(radius + chance.uniform(-jitter, jitter), n * step / radius) for n in range(int(length / step))
    ]
    assert worst("track-corner", [Track("Main", tuple(chord_arc(*ends) for ends in pairwise(points)))]) == severity


def test_a_revision_names_the_sharpest_corners_in_order_of_chainage():
    before = project([straight("Main", 0, 5000)])
    main = cornered("Main", 0, 0, (0, 500), *[(d, 500) for d in (1.01, -1.03, 0.2, 1.02, -1.04, -0.3, 3)], (0, 1000))
    (note,) = [note for note in revised(before, [main]).notes if "now has" in note]
    assert re.findall(r"Main (\d\+\d+)", note) == ["0+500", "1+000", "2+000", "2+500", "3+500"]
    assert note.endswith(" and 2 more.")
    curved = revised(before, [chords(30, 1, 10)])
    assert "Main now has a curve of radius 30 m at Main 0+905.000." in curved.notes
    assert revised(curved.project, [chords(30, 1, 10)]).notes == ("Nothing has moved.",)
