import random

import numpy as np
import pytest
from msgspec.structs import replace

from designer.model.track import DOWN, UP, Course
from designer.railway.braking import braking_before, stopping_distance, trains
from designer.railway.design import Design
from drawings.readers.tables.brake_table import read_brake_tables
from tests.support.braking import GRAVITY, closed_form, graded, line, railway, running, speed, train
from tests.support.layouts import item, loop, siding, straight

STOP = Course("Main", 10_000, DOWN)


def worked(tracks, *items, trains=None, at=STOP):
    return braking_before(railway(tracks, *items, trains=trains), at)


@pytest.mark.parametrize("grade", [-25, -10, 0, 5, 25])
@pytest.mark.parametrize("limit", [10, 60, 120])
def test_on_an_even_grade_it_is_the_table(grade, limit):
    subject = railway(line(grade, length=40_000), speed(limit), trains=[train(delay=8)])
    for way in (DOWN, UP):
        found = braking_before(subject, Course("Main", 20_000, way)).distance
        assert found == pytest.approx(closed_form(limit, grade * way, delay=8), abs=0.002)


@pytest.mark.parametrize("name", ["brake_tables.csv", "ESD-05-03_brake_tables.xlsx"])
def test_the_published_figures(real_data, name):
    tables = {each.name: each for each in read_brake_tables(real_data / "brake-tables" / name, [])}
    assert len(tables) == 8
    lengths = {"GW40": 1500, "GW16": 680, "GW30": 1200, "GW50": 1800} if name.endswith("xlsx") else {}
    assert {each.name: each.length for each in tables.values() if each.length} == lengths
    found = [worked(line(grade), speed(110), trains=[tables["GW40"]]).distance for grade in (0, -10, 10)]
    assert found == [2025, 2599, 1640]


def test_between_the_rows_and_columns_it_is_interpolated():
    corners = [closed_form(limit, grade) for limit in (70, 80) for grade in (-10, -5)]
    assert worked(line(-7.5), speed(75)).distance == pytest.approx(sum(corners) / 4, abs=0.002)


def test_a_speed_below_the_table_takes_its_lowest_row():
    assert worked(line(0), speed(5)).distance == pytest.approx(closed_form(10), abs=0.002)


def driven(levels, length, limit, start, rate, delay):
    """Where a train stops that starts to brake at `start`, by stepping Newton's law through time."""
    distances, heights = np.array(levels).T
    front, now, ticks = start, limit / 3.6, 0
    while now > 0:
        ahead, behind = np.interp([front, front - length], distances, heights)
        slowing = 0.1 * (rate * (ticks >= 10 * delay) + GRAVITY * (ahead - behind) / length)
        front, now, ticks = front + 0.1 * max(now - slowing / 2, 0), now - slowing, ticks + 1
    return front


@pytest.mark.parametrize("seed", range(20))
def test_over_any_profile_a_train_that_brakes_there_stops_just_short(seed):
    dice, levels = random.Random(seed), [(0.0, 500.0)]
    while levels[-1][0] < 20_000:
        run = dice.uniform(200, 1500)
        levels.append((levels[-1][0] + run, levels[-1][1] + run * dice.uniform(-0.014, 0.014)))
    length, limit, delay = dice.choice([100.0, 700.0, 1800.0]), dice.choice([60, 80, 110]), dice.choice([0, 6])
    distance = worked(line(*levels), speed(limit), trains=[train(length=length, rate=0.4, delay=delay)]).distance
    overrun = driven(levels, length, limit, 10_000 - distance, 0.4, delay) - 10_000
    assert -0.05 * distance < overrun < 0.002 * distance


def test_a_long_train_still_feels_the_fall_that_its_front_has_left():
    levels = (0, 660), (8000, 500), (20_000, 500)
    short, long = (worked(line(*levels), speed(110), trains=[train(length=n)]).distance for n in (50.0, 1800.0))
    assert short == pytest.approx(closed_form(110), abs=0.002)
    assert long > short + 250


def test_the_worst_train_governs_and_a_location_may_name_its_own():
    tables = [train("Railcar", 60.0, 0.9), train("Coal", None, 0.3)]
    place = item("L", "location", trains="railcar", train_length=700)
    subject = railway(line(0), speed(100), place, item("M", "location", train_length=700), trains=tables)
    everywhere, own = braking_before(subject, STOP), braking_before(subject, STOP, subject.location("L"))
    assert (everywhere.train, everywhere.distance) == ("Coal", pytest.approx(closed_form(100), abs=0.002))
    assert (own.train, own.distance) == ("Railcar", pytest.approx(closed_form(100, rate=0.9), abs=0.002))
    assert [each.length for each in trains(subject, subject.location("M"))] == [60, 700]


@pytest.mark.parametrize(("short_by", "governing"), [(1, 110), (-1, 40)])
def test_a_higher_limit_counts_if_braking_from_it_would_start_before_it_ends(short_by, governing):
    found = worked(line(0), speed(110, 0, "down"), speed(40, 10_000 - closed_form(110) + short_by, "down"))
    assert (found.speed, found.distance) == (governing, pytest.approx(closed_form(governing), abs=0.002))


def test_a_limit_beyond_the_table_matters_only_while_it_is_near():
    bound = closed_form(120) * (160 / 120) ** 3
    assert worked(line(0), speed(160, 0, "down"), speed(80, 10_000 - bound - 1, "down")).speed == 80
    for back in (1000, closed_form(120) + 1, closed_form(160), bound - 1):
        assert "160 km/h is beyond" in worked(line(0), speed(160, 0, "down"), speed(80, 10_000 - back, "down")).reason


@pytest.mark.parametrize("seed", range(10))
def test_a_shorter_table_never_gives_a_shorter_distance(seed):
    dice = random.Random(seed)
    for _ in range(12):
        whole = train(length=dice.choice([100.0, 1000.0]), rate=dice.uniform(0.3, 0.6), delay=dice.choice([0, 8]))
        rows, steepest, blank = dice.randint(5, 12), dice.choice([0, 0, 3, 5]), dice.choice([0, 0, 4])
        cells = tuple(
            tuple(None if row > 5 and column < blank else cell for column, cell in enumerate(figures[steepest:]))
            for row, figures in enumerate(whole.distances[:rows])
        )
        cut = replace(whole, speeds=whole.speeds[:rows], grades=whole.grades[steepest:], distances=cells)
        change = dice.uniform(7000, 9500)
        tracks = line((0, 500 + change * dice.uniform(-0.01, 0.02)), (change, 500), (20_000, 500))
        limits = speed(dice.choice([90, 120]), 0, "down"), speed(40, dice.uniform(6000, 9800), "down")
        full, short = (worked(tracks, *limits, trains=[each]).distance for each in (whole, cut))
        assert short is None or short >= full - 0.01


def test_a_train_runs_no_faster_than_its_top_speed():
    assert worked(line(0), speed(160), trains=[train(top_speed=80.0)]).speed == 80


def test_the_worst_approach_governs():
    main, side = loop()
    humped = graded(side, (0, 500), (500, 510), (side.length, 500))
    at, light = Course("Main", 5100, DOWN), [train(length=20.0)]
    found = worked([graded(main, 0), humped], speed(50), trains=light, at=at)
    by_way = {each.via: each.distance for each in found.calculations}
    assert by_way[("Main",)] == pytest.approx(closed_form(50), abs=0.002)
    assert found.distance == by_way["Loop", "Main"] > 1.5 * closed_form(50)
    assert "no levels behind Loop" in worked([graded(main, 0), side], speed(50), at=at).reason


def test_a_short_dead_end_casts_no_doubt_but_an_open_one_does():
    main, side = siding()
    tracks, at = [graded(main, 0), side], Course("Main", 3900, UP)
    assert worked(tracks, speed(110), at=at).distance is None
    closed = worked(tracks, speed(110), item("BS", "buffer-stop", "Siding", side.length), at=at)
    assert closed.distance == pytest.approx(closed_form(110), abs=0.002)


def test_a_train_from_a_buffer_stop_needs_no_more_than_the_road():
    assert worked(line(0), speed(110), item("BS", "buffer-stop", "Main", 9500)).distance == 500


@pytest.mark.parametrize(
    ("tracks", "limits", "tables", "reason"),
    [
        (line(0), [speed(120.001)], None, "beyond the table of Goods"),
        (line(-25.1), [speed(40)], None, "no figure for 40 km/h on 1 in 39.8 falling"),
        (line(25.1), [speed(40)], None, "no figure for 40 km/h on 1 in 39.8 rising"),
        ([straight("Main", 0, 20_000)], [speed(80)], None, "no levels behind Main 10+000"),
        (line((8500, 0), (20_000, 0)), [speed(80)], None, "no levels behind Main 8+500"),
        (line(0), [], None, "no line speed is given"),
        (line(0), [speed(80, 9500, "down")], None, "no line speed is given for trains that approach it on Main"),
        (line((0, 9), (8500, 0), (20_000, 0)), [speed(80)], [train(length=None)], "the length of Goods is not given"),
    ],
)
def test_what_cannot_be_worked_out_has_no_distance_and_says_why(tracks, limits, tables, reason):
    found = worked(tracks, *limits, trains=tables)
    assert found.distance is None
    assert reason in found.reason


@pytest.mark.parametrize(("spare", "known"), [(1, True), (-15, False)])
def test_the_track_must_reach_under_the_tail(spare, known):
    found = worked(line(0), speed(80), at=Course("Main", closed_form(80) + 1000 + spare, DOWN))
    assert (found.distance is not None) == known


def test_a_blank_in_the_table_is_never_bridged():
    whole = train()
    holed = replace(whole, distances=(*whole.distances[:-1], (None, None, *whole.distances[-1][2:])))
    assert worked(line(-15), speed(120), trains=[holed]).distance == pytest.approx(closed_form(120, -15), abs=0.002)
    assert worked(line(-16), speed(120), trains=[holed]).distance is None


def test_one_unknown_train_leaves_the_whole_unknown():
    job = running(line(0), speed(80))
    found = braking_before(Design(job.with_items([job.item("SET").with_details(trains="Goods, Ghost")])), STOP)
    assert (found.distance, found.reason) == (None, "no brake table has the train Ghost")


def test_typed_levels_serve_as_a_profile_along_given_legs():
    levels = item("A", "level", "Main", 0, level=300), item("B", "level", "Main", 20_000, level=100)
    subject = railway([straight("Main", 0, 20_000)], *levels)
    far, near = (list(subject.network.line(STOP.turned(), reach)) for reach in (5000, 1500))
    assert stopping_distance(subject, train(), far, 80) == pytest.approx(closed_form(80, -10), abs=0.002)
    assert stopping_distance(subject, train(), near, 80) is None


@pytest.mark.parametrize(("spare", "top", "known"), [(1, None, True), (-1, None, False), (-1, 40.0, True)])
def test_a_stretch_with_no_speed_counts_unless_the_highest_speed_could_not_matter(spare, top, known):
    limits = speed(40, 10_000 - closed_form(110) - spare, "down"), speed(110, 15_000, "down")
    found = worked(line(0), *limits, trains=[train(top_speed=top)])
    assert (found.distance is not None, "no line speed" in found.reason) == (known, not known)
    assert found.worst_known.distance == pytest.approx(closed_form(40), abs=0.002)


def test_a_limit_beyond_the_table_leaves_the_highest_that_is_known():
    found = worked(line(0), speed(100, 0, "down"), speed(160, 9300, "down"), speed(40, 9600, "down"))
    assert (found.distance, found.speed, found.worst_known.speed) == (None, 160, 120)
    assert found.worst_known.distance == pytest.approx(closed_form(120), abs=0.002)
