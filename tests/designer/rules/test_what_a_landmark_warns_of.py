"""A landmark is measured to the first place at which its trains may have to stop (ESD-08-01 §2.18)."""

import pytest

from designer.railway.advance_warnings import warns_of
from tests.support.layouts import ANGLE, design, item, straight, track

LANDMARK, FAR = item("K", "landmark", "Main", 500, "down"), item("T", "stop-sign", "Main", 3900, "down")


def warned(tracks, *items):
    subject = design(tracks, LANDMARK, *items)
    return set(warns_of(subject, subject.item("K")))


@pytest.mark.parametrize(("way", "first"), [("down", "I"), ("up", "T")])
def test_a_colour_light_point_indicator_that_faces_it(way, first):
    assert warned([straight("Main", 0, 4000)], item("I", "point-indicator", "Main", 1500, way), FAR) == {first}


def test_a_stop_sign_in_a_siding_counts_only_straight_ahead():
    sign, use = item("S", "stop-sign", "Siding", 300, "down"), item("U", "line", "Siding", 200, use="siding")
    assert warned([straight("Main", 0, 4000), track("Siding", 2000, ANGLE, 600)], sign, use, FAR) == {"T"}
    assert warned([straight("Main", 0, 2000), track("Siding", 2000, 0, 600)], sign, use) == {"S"}


def test_a_stop_on_one_leg_hides_nothing_on_the_other():
    tracks, sign = (
        [straight("Main", 0, 4000), track("Branch", 2000, ANGLE, 1500)],
        item("Y", "yard-limit", "Branch", 300, "down"),
    )
    use = item("U", "line", "Branch", 200, use="branch")
    assert warned(tracks, sign, use, FAR) == {"T", "Y"}
    assert warned(tracks, sign, use, FAR, item("S", "stop-sign", "Branch", 900, "down")) == {"T", "S"}
