import random

import pytest
from msgspec.structs import replace

from designer.editing.items import turned_round
from designer.editing.tracks import split
from designer.geometry.curves import reversed_element
from designer.model.track import DOWN, UP, Course, Level, Position, Track
from designer.railway.braking import braking_before
from designer.railway.design import Design
from designer.railway.speeds import approach_speed, crossing_approach, line_speed, sighting_needed
from tests.support.braking import graded, line, running, speed
from tests.support.layouts import design, item, loop, project


def speeds(subject, direction, *distances, track="Main"):
    return [line_speed(subject, Course(track, distance, direction)) for distance in distances]


def test_a_speed_holds_from_its_item_for_the_trains_that_it_faces():
    subject = design(line(0), speed(110, 1000, "down"), speed(60, 5000, "down"), speed(80, 7000, "up"))
    assert speeds(subject, DOWN, 999, 1000, 4999, 5000, 20_000) == [None, 110, 110, 60, 60]
    assert speeds(subject, UP, 7001, 7000, 0) == [None, 80, 80]


def test_a_blank_direction_is_both_ways_and_also_covers_trains_that_have_passed_no_speed():
    assert speeds(design(line(0), speed(110)), UP, 0, 9000, 20_000) == [110] * 3
    subject = design(line(0), speed(110, 1000), speed(60, 5000))
    assert speeds(subject, DOWN, 500, 3000, 6000) == [110, 110, 60]
    assert speeds(subject, UP, 6000, 3000, 500) == [60, 60, 110]


def test_only_a_line_speed_that_the_settings_really_give_stands_in():
    assert speeds(design(line(0), item("S", "settings", overlap=300)), DOWN, 10) == [None]
    subject = design(line(0), item("S", "settings", line_speed=90), speed(50, 100, "down"), speed(None, 200, "down"))
    assert speeds(subject, DOWN, 10, 150, 250) == [90, 50, None]


def test_a_speed_carries_into_a_loop_and_the_higher_carries_on_beyond_it():
    assert speeds(design(loop(), speed(110, 0, "down")), DOWN, 500, track="Loop") == [110]
    subject = design(loop(), speed(110, 0, "down"), speed(25, 0, "down", "Loop"))
    assert speeds(subject, DOWN, 500, track="Loop") == [25]
    assert speeds(subject, DOWN, 4500, 6000) == [110, 110]


def test_a_speed_in_the_loop_says_nothing_of_a_main_line_that_has_none():
    assert speeds(design(loop(), speed(25, 100, "down", "Loop")), DOWN, 6000) == [None]


def test_the_approach_speed_is_the_highest_within_reach():
    subject = design(line(0), speed(110, 0, "down"), speed(40, 5000, "down"))
    assert [approach_speed(subject, Course("Main", 6000, DOWN), reach) for reach in (0, 1000, 1001)] == [40, 40, 110]


@pytest.mark.parametrize(("limit_at", "needed"), [(5000, 300), (5100, 300), (5101, 900), (6000, 900)])
def test_a_crossing_takes_a_higher_speed_that_ends_within_its_warning_time(limit_at, needed):
    road = item("LX", "level-crossing", "Main", 6000)
    subject = design(line(0), road, speed(108, 0, "down"), speed(36, limit_at, "down"))
    assert crossing_approach(subject, road, DOWN) == pytest.approx(needed)
    assert crossing_approach(subject, road, UP) is None


@pytest.mark.parametrize(("given_from", "needed"), [(5700, 300), (5701, None)])
def test_a_crossing_needs_a_speed_over_its_whole_approach(given_from, needed):
    road = item("LX", "level-crossing", "Main", 6000)
    assert crossing_approach(design(line(0), road, speed(36, given_from, "down")), road, DOWN) == needed


def test_sighting_follows_its_own_setting():
    subject = design(line(0), speed(72), item("S", "settings", sighting_time=10))
    assert sighting_needed(subject, Course("Main", 900, UP)) == pytest.approx(200)


def test_turning_round_leaves_a_speed_for_both_ways_as_it_is():
    job = project(line(0), speed(80, name="A"), speed(80, 10, "down", name="B"))
    assert [each.direction for each in turned_round(job, ["A", "B"]).items] == [None, "up"]


def turned(job, track):
    way, length = {"up": "down", "down": "up", None: None}, track.length
    items = [
        replace(i, distance=length - i.distance, direction=way[i.direction]) for i in job.items if i.track == track.name
    ]
    levels = tuple(Level(length - each.distance, each.metres) for each in track.profile[::-1])
    elements = tuple(map(reversed_element, track.elements[::-1]))
    return job.with_tracks([Track(track.name, elements, profile=levels)]).with_items(items)


@pytest.mark.parametrize("seed", range(25))
def test_cutting_and_reversing_alignments_changes_no_speed_or_distance(seed):
    dice = random.Random(seed)
    main, side = loop()
    main = graded(main, *((at, dice.uniform(100, 108)) for at in range(0, 9001, 1000)))
    places = [("Main", at) for at in (0, 1500, 4000, 4500, 5000, 7000, 9000)] + [("Loop", 0), ("Loop", 400)]
    limits = [
        speed(dice.choice([25, 60, 80, 100]), at, dice.choice(["up", "down", None]), track)
        for track, at in dice.sample(places, dice.randint(1, 5))
    ]
    spots = [("Main", at) for at in (700, 3900, 4300, 4800, 5200, 8000)] + [("Loop", 200), ("Loop", 800)]
    signals = [item(f"S{n}{way}", "signal", *spot, way) for n, spot in enumerate(spots) for way in ("up", "down")]
    job = whole = running([main, graded(side, dice.uniform(-5, 5))], *limits, *signals)
    for at in sorted(dice.sample([1500, 2200, 4000, 4500, 5000, 6100, 7000], 3), reverse=True):
        job = split(job, Position("Main", at))
    for track in job.tracks:
        job = turned(job, track) if dice.random() < 0.5 else job

    def figures(each):
        subject = Design(each)
        courses = [signal.course for signal in subject.all("signal")]
        return [line_speed(subject, c) or 0 for c in courses] + [
            braking_before(subject, c).distance or 0 for c in courses
        ]

    assert figures(job) == pytest.approx(figures(whole), abs=0.01)
