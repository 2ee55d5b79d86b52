"""Trains alone, with the aspects and the blades in the test's hands. Distances are v²/2a, or read from a table."""

import math
import random

import pytest
from msgspec.structs import replace

from designer.interlocking.simulation.trains import Trains
from designer.interlocking.tables.layout import Layout
from designer.model.brakes import BrakeTable
from designer.model.track import Course, Level
from designer.railway.design import Design
from drawings.examples import example
from tests.support.layouts import item, junction, project, straight

LINE = (straight("Main", 0, 9000),)
SIGNAL = item("S", "signal", "Main", 5000, "down")


class Railway:
    """The clock of the simulation, with no interlocking."""

    def __init__(self, made, *clear):
        self.clear, self.shunt, self.lies, self.incidents, self.events = set(clear), set(), {}, [], 0
        layout = Layout(Design(made))
        self.trains = Trains(
            layout, lambda end: self.lies.get(end, "N"), self.clear.__contains__, self.incidents.append
        )
        self.trains.on_sight = self.shunt.__contains__

    def add(self, nose, speed, name="A", length=100, track="Main", way=1):
        assert self.trains.add(name, Course(track, nose - way * length, way), length, speed)
        self.trains.look()
        return self.trains.all[name]

    def wait(self, seconds):
        left = round(seconds * 1000)
        self.trains.look()
        while left:
            due = self.trains.until_next()
            step = left if due is None else min(left, max(math.ceil(due * 1000), 1))
            self.trains.run(step / 1000)
            self.trains.look()
            self.trains.watch()
            left, self.events = left - step, self.events + 1


def place(train):
    return pytest.approx(train.head.distance, abs=0.1)


def test_a_train_brakes_evenly_to_a_signal_at_stop_in_a_few_events_and_leaves_at_once():
    railway = Railway(project(LINE, SIGNAL))
    train = railway.add(1000, 20)
    railway.wait(180)
    assert (place(train), train.velocity) == (4600, pytest.approx(20, abs=0.01))
    railway.wait(20)
    assert (place(train), train.velocity) == (4900, pytest.approx(10, abs=0.01))
    railway.wait(100)
    assert (place(train), train.waiting, train.moving) == (5000, "S", False)
    assert railway.events < 10
    railway.clear.add("S")
    railway.wait(10)
    assert (place(train), train.passed, railway.trains.overruns) == (5200, 1, [])


@pytest.mark.parametrize(("short", "overrun"), [(420, 0), (400, 0), (399, 1), (100, 300)])
def test_a_signal_that_goes_back_too_late_is_overrun_and_the_train_stays(short, overrun):
    railway = Railway(project(LINE, SIGNAL), "S")
    train = railway.add(5000 - short, 20)
    railway.clear.clear()
    railway.wait(100)
    assert (place(train), train.stranded, railway.incidents) == (5000 + overrun, bool(overrun), [])
    assert railway.trains.overruns == [f"A could not stop at S, and has overrun it by {overrun} m."] * bool(overrun)
    railway.clear.add("S")
    railway.wait(10)
    assert train.moving == (not overrun)


def test_it_carries_on_if_the_signal_clears_again_before_it_is_passed():
    railway = Railway(project(LINE, SIGNAL), "S")
    train = railway.add(4900, 20)
    railway.clear.clear()
    railway.wait(2)
    assert train.velocity == pytest.approx(19)
    railway.clear.add("S")
    railway.wait(60)
    assert (train.moving, train.passed, railway.trains.overruns) == (True, 1, [])


def test_a_signal_just_inside_a_section_is_not_overrun_by_the_train_that_puts_it_back():
    railway = Railway(project(LINE, SIGNAL, item("J", "joint", "Main", 4980), item("T", "section", "Main", 6000)))
    railway.trains.proceed = lambda _: "T" not in railway.trains.occupied()
    train = railway.add(3000, 20)
    railway.wait(150)
    assert (place(train), railway.trains.overruns) == (6000, [])


def test_a_train_that_is_placed_too_near_starts_at_the_speed_from_which_it_can_stop():
    railway = Railway(project(LINE, SIGNAL, item("SET", "settings", deceleration=0.8)))
    train = railway.add(4960, 30)
    assert train.velocity == pytest.approx(8)
    railway.wait(11)
    assert (train.waiting, railway.trains.overruns) == ("S", [])


@pytest.mark.parametrize(
    ("thing", "stops"),
    [
        (item("X", "stop-sign", "Main", 5000, "down"), 5000),
        (item("X", "stop-sign", "Main", 5000, "up"), 9000),
        (item("X", "buffer-stop", "Main", 5000), 5000),
        (item("X", "signal", "Main", 5000, "down", role="distant"), 9000),
    ],
)
def test_what_stops_a_train(thing, stops):
    railway = Railway(project(LINE, thing))
    train = railway.add(4000, 20)
    railway.wait(50)
    assert train.velocity == pytest.approx(10 if stops == 5000 else 20, abs=0.01)
    railway.wait(500)
    assert (place(train), railway.incidents) == (stops, [])


def test_points_that_turn_a_train_toward_a_buffer_stop_too_late_wreck_it():
    railway = Railway(project(junction(2000, 4000), item("BS", "buffer-stop", "Branch", 190)))
    railway.add(1900, 20)
    railway.lies["T1"] = "R"
    railway.wait(60)
    assert railway.incidents == ["A has collided with BS."]


def test_an_overrun_goes_over_whatever_lies_there():
    railway = Railway(project(junction(2000, 4000), item("S", "signal", "Main", 1900, "down")), "S")
    railway.add(1800, 20)
    railway.clear.clear()
    railway.lies["T1"] = ""
    railway.wait(60)
    assert railway.incidents == ["A has derailed at T1."]


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("lie", "NR")
def test_an_open_trap_derails_a_train_either_way(way, lie):
    railway = Railway(project(LINE, item("C", "catch-points", "Main", 5000, "down")))
    railway.lies["C"] = lie
    railway.add(5000 - 500 * way, 10, way=way)
    railway.wait(100)
    assert railway.incidents == ["A has been derailed by C."] * (lie == "N")


def test_a_line_speed_is_met_by_the_nose_and_left_by_the_tail():
    boards = [item(f"V{at}", "speed", "Main", at, "down", speed=v) for at, v in ((0, 72), (3000, 36), (4000, 144))]
    railway = Railway(project(LINE, *boards))
    train = railway.add(700, 30)
    assert train.velocity == pytest.approx(20)
    railway.wait(120)
    assert (place(train), train.velocity) == (3000, pytest.approx(10, abs=0.01))
    railway.wait(109)
    assert train.velocity == pytest.approx(10)
    railway.wait(2)
    assert train.velocity == pytest.approx(30)


def braked(fall, nominated="Light, Heavy"):
    """Heavy needs 1000 m from 72 km/h on the level, and 1600 m on 1 in 100 falling."""
    tables = tuple(
        BrakeTable(name, (36, 72), (-10, 0), ((500 * share, 300 * share), (1600 * share, 1000 * share)), length=100)
        for name, share in (("Light", 0.5), ("Heavy", 1.0))
    )
    line = straight("Main", 0, 9000, profile=(Level(0, 100), Level(9000, 100 - fall * 9000)))
    return replace(project([line], SIGNAL, item("SET", "settings", trains=nominated)), brakes=tables)


@pytest.mark.parametrize(
    ("made", "distance"), [(braked(0), 1000), (braked(0.01), 1600), (braked(0, "Light"), 500), (braked(0.02), 400)]
)
def test_the_worst_nominated_table_governs_and_beyond_the_table_the_setting_does(made, distance):
    railway = Railway(made)
    train = railway.add(1000, 20)
    railway.wait((4000 - distance) / 20 - 0.5)
    assert not train.braking
    railway.wait(distance / 10 + 0.6)
    assert (train.waiting, railway.trains.overruns) == ("S", [])

    railway = Railway(made, "S")
    train = railway.add(4900, 20)
    railway.clear.clear()
    railway.wait(300)
    assert train.head.distance == pytest.approx(4900 + distance, abs=1)


def test_by_a_table_a_train_that_is_placed_too_near_starts_at_the_tables_speed():
    assert Railway(braked(0)).add(4700, 20).velocity == pytest.approx(10, abs=0.3)


@pytest.mark.parametrize("on_sight", [True, False])
def test_only_a_driver_on_sight_sees_a_train_ahead(on_sight):
    railway = Railway(project(LINE, SIGNAL), "S")
    railway.shunt |= {"S"} if on_sight else set()
    railway.add(5700, 0, "B")
    train = railway.add(3000, 20)
    railway.wait(140)
    assert railway.incidents == ["A and B have collided."] * (not on_sight)
    if on_sight:
        assert train.velocity == pytest.approx(25 / 3.6)
        railway.wait(200)
        assert (place(train), railway.incidents) == (5590, [])
        del railway.trains.all["B"]
        railway.wait(3)
        assert train.moving


@pytest.mark.parametrize(("shunting", "stops"), [(True, 5020), (False, 9000)])
def test_only_a_shunt_move_stops_at_a_limit_of_shunt(shunting, stops):
    things = item("S", "shunt-signal", "Main", 5000, "down"), item("L", "shunting-limit", "Main", 5020, "down")
    railway = Railway(project(LINE, *things), "S")
    railway.shunt |= {"S"} if shunting else set()
    train = railway.add(3000, 20)
    railway.wait(400)
    assert (place(train), railway.trains.overruns) == (stops, [])


def test_a_train_on_sight_follows_a_slower_one_however_the_clock_is_stepped():
    def after(steps):
        railway = Railway(project(LINE, SIGNAL), "S")
        railway.shunt.add("S")
        ahead, train = railway.add(5200, 2, "B"), railway.add(4900, 20)
        for _ in range(steps):
            railway.wait(300 / steps)
        assert railway.incidents == []
        assert 10 <= ahead.head.distance - 100 - train.head.distance < 25
        return place(train)

    assert after(1).expected == after(1000)


def test_the_clock_does_not_jump_over_a_meeting():
    railway = Railway(project(LINE))
    railway.add(1000, 30, length=20)
    railway.add(8000, 30, "B", length=20, way=-1)
    railway.wait(300)
    assert railway.incidents == ["B and A have collided."]


def test_a_short_train_strikes_one_that_stands_just_foul():
    railway = Railway(project(junction(2000, 4000)))
    railway.add(33, 0, "B", track="Branch", way=-1)
    railway.add(3000, 30, length=10, way=-1)
    railway.wait(100)
    assert railway.incidents == ["A and B have collided."]


@pytest.mark.parametrize(
    ("track", "nose", "way", "clear", "waits"),
    [
        ("Belah", 2000, 1, (), "41"),
        ("Belah", 2000, 1, ("41",), ""),
        ("Belah Branch", 1500, -1, ("41",), "41"),
        ("Wilga Branch", 1500, -1, (), "45"),
    ],
)
def test_a_train_waits_at_self_restoring_points_and_under_orders_at_trailing_blades(track, nose, way, clear, waits):
    railway = Railway(example("worked-points"), *clear)
    train = railway.add(nose, 15, track=track, way=way)
    railway.wait(200)
    assert (train.waiting, railway.incidents, "41PT" in railway.trains.occupied()) == (waits, [], False)


@pytest.mark.parametrize("seed", range(20))
def test_a_train_keeps_to_every_speed_and_overruns_no_signal_that_does_not_go_back(seed):
    chance = random.Random(seed)
    signals = [item(f"S{at}", "signal", "Main", at, "down") for at in sorted(chance.sample(range(900, 8000), 8))]
    limits = {at: chance.choice([20, 40, 72]) for at in sorted(chance.sample(range(900, 8000), 5))}
    boards = [item(f"V{at}", "speed", "Main", at, "down", speed=speed) for at, speed in limits.items()]
    made = braked(0) if seed % 2 else project(LINE, SIGNAL)
    levels = tuple(Level(at, 100 - at * 0.004 + chance.uniform(-1, 1)) for at in range(0, 9001, 600))
    made = replace(made, tracks=(straight("Main", 0, 9000, profile=levels),)).with_items([*signals, *boards])
    railway = Railway(made, "S")
    train = railway.add(500, 20)
    while not train.stranded:
        railway.wait(chance.uniform(0, 20))
        passed = [speed for at, speed in limits.items() if at < train.nose + 400]
        assert train.velocity * 3.6 <= (passed or [72])[-1] + 0.01
        railway.clear |= {chance.choice(signals).id} if chance.random() < 0.3 else set()
    assert (place(train), train.passed, railway.trains.overruns) == (9000, 9, [])
