"""Levels belong to the ground, however it is drawn and whichever way the points lie."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest

from designer.geometry.curves import Pose, element_from
from designer.model.track import DOWN, UP, Course, Position, Track
from designer.railway.braking import braking_before, stopping_distance
from designer.railway.design import Design
from designer.railway.runaway import runaway
from tests.support.braking import GRAVITY, closed_form, graded, railway, speed, train
from tests.support.layouts import ANGLE, MGA, item, results, straight, track

TOE, END, LONG = 8000, 16_000, 6000
MAIN = straight("M", 0, END)
BRANCH = track("B", TOE, math.pi - ANGLE, LONG)
"""Down trains on M trail through its toe."""
LIES = (
    [],
    [item("101", "points", "M", TOE, normal="B")],
    [item("U1", "line", "B", 100, use="main"), item("U2", "line", "M", 100, use="branch")],
)
SPEEDS = speed(100, 10, track="M"), speed(100, LONG - 10, track="B")


def levels(on, *figures):
    return [item(f"R{on}{at}", "level", on, at, level=float(height)) for at, height in figures]


def before(at, tracks, *items):
    return braking_before(railway(tracks, *SPEEDS, *items), Course("M", at, DOWN))


@pytest.mark.parametrize("lie", LIES)
@pytest.mark.parametrize("own", [[(0, 200), (7900, 121), (END, 40)], [(0, 200), (END, 40)], []])
def test_a_line_keeps_its_levels_or_its_profile_past_a_branch(lie, own):
    main = MAIN if own else graded(MAIN, -10)
    found = before(14_000, [main, BRANCH], *levels("M", *own), *levels("B", (3000, 120), (LONG, 120)), *lie)
    assert found.distance == pytest.approx(closed_form(100, -10), abs=0.002)


@pytest.mark.parametrize("lie", LIES)
def test_a_branch_runs_evenly_to_the_level_of_its_toe(lie):
    given = *levels("M", (0, 200), (END, 40)), *levels("B", (3000, 180))
    subject = railway([MAIN, BRANCH], *given, *lie)
    legs = [subject.network.leg(Course("B", 0, DOWN), 0.0, 3000, None, leaving=True)]
    assert stopping_distance(subject, train(), legs, 60) == pytest.approx(closed_form(60, -20), abs=0.002)
    head = 60 - 3000 * subject.limits["rolling_resistance"].value / 1000
    assert runaway(subject, legs, 0.0).speed == pytest.approx(3.6 * math.sqrt(2 * GRAVITY * head), abs=0.05)


@pytest.mark.parametrize(("height", "known"), [(125, True), (125.01, False)])
def test_a_branch_on_another_datum_is_not_joined_to_its_toe(height, known):
    subject = railway([MAIN, BRANCH], *levels("M", (0, 200), (END, 40)), *levels("B", (100, height), (LONG, height)))
    legs = [subject.network.leg(Course("B", 0, DOWN), 0.0, LONG, None, leaving=True)]
    assert bool(runaway(subject, legs, 0.0).unlevelled) != known


def test_levels_replace_a_profile_only_between_them():
    given = [graded(MAIN, -10)], *levels("M", (0, 50), (5000, 50))
    found = [braking_before(railway(*given, SPEEDS[0]), Course("M", at, DOWN)).distance for at in (5000, 14_000)]
    assert found == pytest.approx([closed_form(100), closed_form(100, -10)], abs=0.002)


@pytest.mark.parametrize(("more", "found"), [([], ["not-checked"]), ([(TOE, 120)], [])])
def test_a_toe_to_which_a_straighter_branch_gives_another_level_is_reported(more, found):
    tracks = track("M", 0, 0.0, TOE, (60, 1 / 300), 2000), straight("B", TOE, END)
    given = *levels("M", (0, 200), (10_000, 100), *more), *levels("B", (3000, 160), (LONG, 160))
    assert [each.severity for each in results("braking-distance", tracks, *given)] == found


@pytest.mark.parametrize("lie", LIES[:2])
def test_a_normal_lie_does_not_give_a_line_the_speed_of_its_branch(lie):
    subject = railway([graded(MAIN, 0), graded(BRANCH, 0)], speed(40, LONG - 10, "up", "B"), *lie).project
    subject = subject.with_items([subject.item("SET").with_details(line_speed=100.0)])
    found = braking_before(Design(subject), Course("M", 14_000, DOWN))
    assert found.distance == pytest.approx(closed_form(100), abs=0.002)


def ground(line, at):
    return MGA + (at if line == "M" else TOE + at * complex(-math.cos(ANGLE), math.sin(ANGLE)))


def drawn(dice):
    """The same two lines in other pieces and directions, and how to find a course on them."""
    pieces = [
        (line, *dice.sample(ends, 2))
        for line, length, toe in (("M", END, [TOE] * dice.randint(0, 1)), ("B", LONG, []))
        for ends in pairwise(sorted({0, length, *toe, *dice.sample(range(150, length, 300), dice.randint(0, 3))}))
    ]
    tracks = []
    for number, (line, first, last) in enumerate(pieces):
        start, chord = ground(line, first), ground(line, last) - ground(line, first)
        tracks.append(Track(f"T{number}", (element_from(Pose(start, np.angle(chord)), abs(last - first)),)))

    def course(line, at, way=DOWN):
        holding = [(n, a, b) for n, (on, a, b) in enumerate(pieces) if on == line and min(a, b) <= at <= max(a, b)]
        number, first, last = dice.choice(holding)
        return Course(f"T{number}", abs(at - first), way if last > first else -way)

    return dice.sample(tracks, len(tracks)), course


@pytest.mark.parametrize("seed", range(25))
def test_no_lie_use_cut_or_direction_changes_a_distance(seed):
    """Each is held to the worse of its two paths, laid out as plain track with an imported profile."""
    dice = random.Random(seed)
    places = sorted({0, END, *dice.sample([2000, 5000, 7900, TOE, 8100, 11_000], dice.randint(0, 3))})
    main = [(at, 100 + 40 * math.sin(at / 3000 + seed)) for at in places]
    toe = np.interp(TOE, *zip(*main, strict=True))
    branch = [(at, toe + at * dice.uniform(-0.002, 0.002)) for at in (dice.choice([50, 3000]), LONG)]
    by_branch = [*((TOE - at, height) for at, height in branch[::-1]), (TOE, toe), *(p for p in main if p[0] > TOE)]
    stops = [(8500, DOWN), (9500, DOWN), (14_000, DOWN), (7000, UP)]

    def plain(profile, at, way):
        return braking_before(railway([graded(MAIN, *profile)], SPEEDS[0]), Course("M", at, way)).distance

    expected = [max(plain(path, *stop) for path in (main, by_branch)[: 1 + (stop[1] == DOWN)]) for stop in stops]
    for _ in range(3):
        tracks, course = drawn(dice)

        def at(name, kind, line, distance, course=course, **facts):
            return item(name, kind, *Position(*course(line, distance)[:2]), **facts)

        items = [
            *(
                at(f"R{on}{d}", "level", on, d, level=float(h))
                for on, own in (("M", main), ("B", branch))
                for d, h in own
            ),
            *(at(f"V{on}{d}", "speed", on, d, speed=100) for on, d in (("M", 10), ("M", END - 10), ("B", LONG - 10))),
            at("101", "points", "M", TOE, normal=dice.choice([None, course("B", 1).track, course("M", TOE - 1).track])),
            *(at(f"U{on}", "line", on, 100, use=dice.choice([None, "main", "branch", "loop"])) for on in "MB"),
        ]
        subject = railway(tracks, *items)
        found = [braking_before(subject, course("M", *stop)).distance for stop in stops]
        assert found == pytest.approx(expected, abs=0.01)
