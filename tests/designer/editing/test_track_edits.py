import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from designer.editing import track_data
from designer.editing.drawn.track_edits import taken_over, with_handle_at
from designer.editing.shapes import handles, parallel, typed
from designer.editing.tracks import extended, renamed, split, trimmed, with_new_track, without_tracks
from designer.editing.turnouts import with_crossover, with_diamond, with_turnout
from designer.errors import InputError
from designer.geometry.centreline import Centreline, centreline
from designer.geometry.curves import Pose, end_of, wrapped
from designer.geometry.measuring import face_gap
from designer.model.track import DOWN, UP, Cant, Course, Equation, Level, Position
from designer.model.turnout_sizes import NOMINAL, TurnoutSize
from designer.railway.design import Design
from designer.storage.own_turnouts import add_own_size, own_sizes
from tests.support.layouts import GAP, HALF, WEDGE, design, item, junction, project, straight, track

SHAPES = (300, (80, 0, 1 / 600), (300, 1 / 600), (80, 1 / 600, 0), 300)
FIGURES = {
    "equations": (Equation(500.0, 9000.0),),
    "cant": (Cant(300, 0), Cant(380, 80)),
    "profile": (Level(0, 5), Level(1060, 15.6)),
}
CURVY = project(
    [track("Main", 0, 0.3, *SHAPES, start_chainage=1000.0, **FIGURES)],
    item("A", "joint", "Main", 100),
    item("B", "joint", "Main", 700),
)
DRAWN = taken_over(CURVY, ["Main"]).project
SIZE = NOMINAL["Tangential 300:12"]


def ground(subject):
    """Each item's point, chainage and cant."""
    found = Design(subject)
    return [
        x
        for i in subject.items
        for x in (found.index.point(i.position), found.chainage(i.position), subject.track(i.track).cant_at(i.distance))
    ]


def assert_smooth(elements):
    for first, second in pairwise(elements):
        assert abs(end_of(first).point - second.start) < 0.001
        assert abs(wrapped(end_of(first).heading - second.heading)) < 0.001


@given(st.floats(1, 1059))
def test_splitting_moves_nothing(distance):
    halves = split(CURVY, Position("Main", distance))
    assert ground(halves) == pytest.approx(ground(CURVY), abs=1e-5)
    assert len(Design(halves).network.joins) == 1
    assert halves.tracks[1].profile[0].metres == pytest.approx(5 + distance / 100)


def test_extending_or_trimming_the_start_moves_nothing():
    longer = extended(
        CURVY, Course("Main", 0, UP), [typed("arc", Design(CURVY).index.pose(Course("Main", 0, UP)), 50, 1 / 400)]
    )
    assert longer.tracks[0].start_chainage == 950
    assert_smooth(longer.tracks[0].elements)
    for changed in (longer, trimmed(CURVY, Course("Main", 60, UP))):
        assert ground(changed) == pytest.approx(ground(CURVY), abs=1e-5)


def test_trimming_keeps_equipment_at_the_new_end():
    assert trimmed(CURVY, Course("Main", 400, DOWN)).item("B").position == ("Main", pytest.approx(400))


@given(st.floats(-12, 12))
def test_a_parallel_track_keeps_its_centres_through_transitions(offset):
    line, beside = centreline(CURVY.tracks[0]), Centreline(parallel(CURVY.tracks[0], 50, 1000, offset))
    offsets = [line.foot(point)[1].imag for point in beside.at(np.linspace(0, beside.length, 60))[0].tolist()]
    assert offsets == pytest.approx([offset] * 60, abs=0.0001)


@pytest.mark.parametrize("offset", [4.5, -4.5])
def test_a_parallel_has_no_gap_at_a_corner(offset):
    bent = project([straight("A", 0, 100)]).tracks[0].elements + straight("B", 100, 200 + 10j).elements
    beside = with_new_track(
        project([]), "P", parallel(with_new_track(project([]), "T", bent).tracks[0], 0, 200, offset)
    )
    assert Design(beside).network.near_misses == []


@given(st.integers(0, 5), st.complex_numbers(max_magnitude=4))
def test_a_dragged_handle_follows_and_the_track_stays_smooth(number, shift):
    main = CURVY.tracks[0]
    target = handles(main)[number] + shift
    after = with_handle_at(DRAWN, "Main", number, target).project
    assert min(abs(point - target) for point in handles(after.tracks[0])) < 1e-6
    assert_smooth(after.tracks[0].elements)
    assert [each.track for each in after.items] == ["Main", "Main"]


@pytest.mark.parametrize("shape", ["clothoid", "cubic parabola"])
@pytest.mark.parametrize(("first", "last"), [(0, 1 / 300), (-1 / 300, 0), (1 / 800, 1 / 300)])
def test_a_typed_transition_has_its_length_and_radii(shape, first, last):
    line = Centreline([typed(shape, Pose(5 + 5j, 1.0, first), 70, last)])
    assert (line.length, line.pose(0).point, line.pose(0).heading) == pytest.approx((70, 5 + 5j, 1.0))
    assert (line.pose(0).curvature, line.pose(70).curvature) == pytest.approx((first, last), abs=1e-8)


def test_a_turnout_on_the_straight_has_the_clearance_point_of_its_nominal_geometry():
    done = Design(with_turnout(design([straight("Main", 0, 400)]), Course("Main", 100, DOWN), -1, SIZE, "x", None))
    # Past the arc the branch is straight, and meets the main line's axis at the arc's tangent point.
    apex, angle = 300 * math.tan(SIZE.angle / 2), SIZE.angle
    expected = 100 + apex + (GAP + HALF + HALF * math.cos(angle)) / math.sin(angle)
    (turnout,) = done.network.turnouts
    assert done.clearance_on(turnout, turnout.through)[0].chainage == pytest.approx(expected, abs=0.0005)
    assert (done.network.hand(turnout), done.turnout_ids[turnout]) == (-1, "101")


@given(st.floats(250, 800), st.sampled_from([DOWN, UP]), st.sampled_from([1, -1]), st.sampled_from(list(NOMINAL)))
def test_turnouts_and_crossovers_drop_onto_any_curve(toe, direction, hand, name):
    single = Design(with_turnout(Design(CURVY), Course("Main", toe, direction), hand, NOMINAL[name], name))
    assert_smooth(single.project.tracks[1].elements)
    assert [(t.through.direction, single.network.hand(t)) for t in single.network.turnouts] == [(direction, hand)]
    double = Design(with_new_track(CURVY, "Up", parallel(CURVY.tracks[0], 0, 1060, 4.2 * hand * direction)))
    crossed = Design(with_crossover(double, Course("Main", toe, direction), hand, NOMINAL[name], name))
    assert_smooth(crossed.project.tracks[2].elements)
    assert (len(crossed.network.crossovers), crossed.network.near_misses) == (1, [])
    assert sorted(crossed.turnout_ids.values()) == ["101A", "101B"]


@given(st.floats(150, 330), st.floats(700, 900))
def test_turnouts_join_a_parallel_track_into_a_loop(first, last):
    done = with_new_track(CURVY, "Loop", parallel(CURVY.tracks[0], 350, 690, 4.5))
    for toe, hand in ((Course("Main", first, DOWN), 1), (Course("Main", last, UP), -1)):
        done = with_turnout(Design(done), toe, hand, SIZE, "x")
    assert [track.name for track in done.tracks] == ["Main", "Loop"]
    assert_smooth(done.tracks[1].elements)
    assert [turnout.toe.distance for turnout in Design(done).network.turnouts] == pytest.approx(
        [first, last], abs=0.001
    )


def test_a_diamond_gets_clear_on_all_four_legs():
    done = Design(with_diamond(Design(CURVY), Position("Main", 150), 1, 8.25))
    assert (len(done.network.diamonds), [point.status for point in done.clearances.points]) == (1, ["computed"] * 4)


def test_edits_with_no_room_are_refused():
    with pytest.raises(InputError, match="ahead of the toe"):
        with_turnout(Design(CURVY), Course("Main", 20, UP), 1, SIZE, "x")
    with pytest.raises(InputError, match="alongside"):
        with_crossover(Design(CURVY), Course("Main", 200, UP), 1, SIZE, "x")
    with pytest.raises(InputError, match="too near"):
        split(CURVY, Position("Main", 0.01))


def test_renaming_or_deleting_a_track_takes_its_equipment():
    subject = project(
        junction(),
        item("E", "clearance-point", "Main", 140, other_track="Branch"),
        item("J", "joint", "Branch", 9),
        item("L", "location", "Branch", 1),
    )
    after = renamed(subject, "Branch", "Spur")
    assert (after.item("E").other_track, after.item("J").track) == ("Spur", "Spur")
    assert [each.id for each in without_tracks(subject, ["Branch"]).items] == ["E", "L"]


def test_a_tracks_figures_are_edited_as_typed_rows():
    rows = track_data.element_rows(CURVY.tracks[0])
    rows[2][1:] = ["250", "-700"]
    after = track_data.with_element_rows(DRAWN, "Main", rows).project.tracks[0]
    assert (after.length, after.elements[2].curvature) == pytest.approx((1010, -1 / 700))
    assert_smooth(after.elements)
    assert track_data.with_cant_rows(CURVY, "Main", [["9+010", "55"]]).project.tracks[0].cant == (Cant(510, 55),)
    assert track_data.with_equation_rows(CURVY, "Main", [["1200", "3000"]]).tracks[0].equations == (
        Equation(200, 3000),
    )


def test_the_gap_between_running_faces_is_2170_at_the_clearance_point():
    index = design(junction()).index
    gaps = [face_gap(index, place).gap for place in (Position("Branch", WEDGE), Position("Main", 100 + WEDGE))]
    assert gaps == pytest.approx([GAP, GAP])


def test_own_sizes_are_kept(tmp_path):
    for name in ('Yard "A"', "Tāne"):
        add_own_size(tmp_path / "t.toml", name, TurnoutSize(160, 6))
    assert own_sizes(tmp_path / "t.toml") == dict.fromkeys(('Yard "A"', "Tāne"), TurnoutSize(160, 6))
