"""Faults of our own logic that random traffic found, each cut down to a few steps."""

import pytest

from benchmarks.trial_trains import stopped_short
from designer.interlocking.simulation.field import Simulation
from designer.interlocking.simulation.scenario import run_scenario
from designer.interlocking.tables.control_tables import control_tables
from designer.proving.proof import prove
from designer.railway.design import Design
from drawings.examples import example
from tests.support.layouts import design, straight
from tests.support.signalling import fork, sections, signal


def failures(layout, *steps):
    return run_scenario(Simulation(control_tables(layout)), "\n".join(steps)).failures


def starting_signal_outside_the_home(*more, kind="signal"):
    """Up trains come in from open line as far as 2, which is 500 m inside the down signal 3."""
    signals = *signal("1", "Main", 1000, kind=kind), *signal("2", "Main", 1500, "up"), *signal("3", "Main", 2000)
    beyond = signal("D", "Main", 3000, "up", role="distant")
    named = sections("Main", AT=500, BT=1200, CT=1800, DT=2500, ET=3500)
    return design([straight("Main", 0, 6000)], *signals, *beyond, *named, *more)


@pytest.mark.parametrize("kind", ["signal", "shunt-signal"])
def test_a_route_that_ends_outside_the_home_waits_for_a_train_that_is_coming_from_open_line(kind):
    layout = starting_signal_outside_the_home(kind=kind)
    trains = "train In Main 6000 up 100 30", "train Out Main 850 down 100 60"
    assert failures(layout, *trains, "set 1 3", "expect signal 1 stop", "wait 900") == []
    assert failures(layout, "set 1 3", "expect signal 1 proceed") == []


def test_it_need_not_wait_where_an_outer_signal_would_stop_that_train():
    layout = starting_signal_outside_the_home(*signal("4", "Main", 4000, "up"))
    assert failures(layout, "train In Main 6000 up 100 30", "set 1 3", "expect signal 1 proceed") == []


def test_a_call_on_clears_the_running_shunts_on_its_way():
    layout = fork(*signal("51", "Main", 1980, kind="shunt-signal"), home={"call_on": True})
    assert any(route.kind == "call-on" for route in control_tables(layout).routes)
    assert list(stopped_short(control_tables(layout))) == []
    assert prove(layout).proved


@pytest.mark.parametrize("steps", [["call 47 normal"], ["door-open 47", "press 47"]])
def test_motor_points_under_train_orders_are_held_for_a_train_that_is_leaving_the_loop(steps):
    start = "call 47 reverse", "wait 5", 'train A "Yarran Loop" 3800 down 30 80', "wait 25"
    ending = "wait 5", "expect points 47 reverse", "wait 20"
    assert failures(Design(example("worked-points")), *start, *steps, *ending) == []
