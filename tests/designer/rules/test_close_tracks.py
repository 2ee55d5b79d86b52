"""Tracks that foul where they do not meet, and things that would hide part of a layout from the rules."""

import math
from itertools import pairwise

import pytest

from designer.geometry.curves import Pose, element_from
from designer.model.track import Cant, Level, Track
from tests.support.layouts import CENTRES, MGA, crossover, item, loop, results, siding, straight, track, worst


def pinched(centres):
    """Beside a straight at 6 m, but at `centres` from 400 to 600."""
    corners = [6j, 300 + 6j, 400 + centres * 1j, 600 + centres * 1j, 700 + 6j, 1000 + 6j]
    runs = pairwise(corners)
    elements = (element_from(Pose(MGA + a, math.atan2((b - a).imag, (b - a).real)), abs(b - a)) for a, b in runs)
    return straight("Down", 0, 1000), Track("Up", tuple(elements))


@pytest.mark.parametrize(("centres", "result"), [(4.0, None), (CENTRES + 0.001, None), (CENTRES - 0.002, "error")])
def test_tracks_may_close_to_the_limit_and_no_further(centres, result):
    assert worst("close-tracks", pinched(centres)) == result


def test_a_pinch_is_one_finding_with_its_length():
    (finding,) = results("close-tracks", pinched(3.0))
    assert -finding.figures[0] == pytest.approx(200 + 2 * 100 * (CENTRES - 3) / 3, abs=0.2)


def test_a_crossover_does_not_excuse_a_pinch():
    assert worst("close-tracks", (*pinched(3.0), straight("Link", 450, 480 + 3j))) == "error"


@pytest.mark.parametrize("tracks", [loop(), crossover(), (straight("A", 0, 400), straight("B", -20j, 400 + 20j))])
def test_tracks_that_meet_may_foul(tracks):
    assert worst("close-tracks", tracks) is None


@pytest.mark.parametrize(("short", "result"), [(0, None), (30, None), (30.1, "not-checked")])
def test_a_buffer_stop_stands_at_the_end_of_its_track(short, result):
    tracks = siding()
    assert worst("track-connection", tracks, item("BS", "buffer-stop", "Siding", tracks[1].length - short)) == result


@pytest.mark.parametrize(("level", "result"), [(10.5, None), (10.6, None), (10.61, "not-checked")])
def test_a_lone_level_is_held_against_the_profile(level, result):
    main = straight("Main", 0, 1000, profile=(Level(0.0, 10.0), Level(1000.0, 11.0)))
    assert worst("runaway", [main], item("RL", "level", "Main", 500, level=level)) == result


@pytest.mark.parametrize(
    ("outer_cant", "inner_cant", "spare", "result"),
    [
        (150, 0, 0.005, "not-checked"),
        (150, 0, 0.150 / 1.505 * 4.3 - 0.002, "not-checked"),
        (150, 0, 0.150 / 1.505 * 4.3 + 0.002, None),
        (150, 150, 0.005, None),
        (0, 150, 0.005, None),
    ],
)
def test_cant_that_leans_a_vehicle_toward_the_next_track_needs_the_engineer(outer_cant, inner_cant, spare, result):
    centres = CENTRES + spare
    outer = track("Outer", 0, 0, (400, 1 / 800), cant=(Cant(0.0, outer_cant),))
    inner = track("Inner", centres * 1j, 0, (400, 1 / (800 - centres)), cant=(Cant(0.0, inner_cant),))
    assert worst("cant-clearance", [outer, inner]) == result
