"""Signal spacing, against a table that stops in speed² / 10 metres on any grade: 1000 m from 100 km/h."""

import pytest
from msgspec.structs import replace

from designer.model.brakes import BrakeTable
from designer.railway.design import Design
from designer.rules.checking.report import check
from tests.support.layouts import item, loop, project, straight

SPEEDS = (20.0, 40.0, 100.0, 120.0)
TABLE = BrakeTable("T", SPEEDS, (-20.0, 20.0), tuple((speed**2 / 10,) * 2 for speed in SPEEDS), length=200.0)
LINE = (straight("Main", 0, 9000),)


def judged(tracks, *items, speed=100, aspects=None, trains="T"):
    flat = [item(f"R{t.name}{at}", "level", t.name, at, level=50) for t in tracks for at in (0, t.length)]
    given = item("S", "settings", trains=trains, aspects=aspects), item("V", "speed", "Main", 0, speed=speed)
    report = check(Design(replace(project(tracks, *flat, *given, *items), brakes=(TABLE,))))
    found = (each for each in (*report.findings, *report.passed) if each.rule == "signal-spacing" and "X" in each.items)
    return sorted(each.severity for each in found)


def signal(name, at, on="Main", **facts):
    return item(name, "signal", on, at, "down", **facts)


@pytest.mark.parametrize("facts", [{}, {"role": "distant"}])
@pytest.mark.parametrize(("apart", "severity"), [(1500, "pass"), (1000, "pass"), (999.99, "error")])
def test_the_warning_is_a_braking_distance_before_the_stop(facts, apart, severity):
    assert judged(LINE, signal("W", 6000 - apart, **facts), signal("X", 6000)) == [severity]


@pytest.mark.parametrize(("aspects", "severity"), [("three", "error"), ("four", "pass"), ("five", "not-checked")])
def test_with_four_aspects_the_warning_starts_two_signals_back(aspects, severity):
    assert judged(LINE, signal("V1", 5000), signal("W", 5500), signal("X", 6000), aspects=aspects) == [severity]


def test_a_signal_that_nothing_warns_of_is_an_error_unless_its_approach_is_not_drawn():
    assert [judged(LINE, signal("X", at)) for at in (6000, 500)] == [["error"], ["info"]]


@pytest.mark.parametrize("facts", [{"speed": 130}, {"trains": None}, {"trains": "T, Other"}])
def test_without_a_braking_distance_it_is_not_checked(facts):
    assert judged(LINE, signal("W", 3000), signal("X", 6000), **facts) == ["not-checked"]


@pytest.mark.parametrize(("from_loop", "found"), [(40, ["pass", "pass"]), (100, ["error", "pass"])])
def test_each_approach_is_judged_at_its_own_speed(from_loop, found):
    limits = item("VL", "speed", "Loop", 1, speed=from_loop), item("VM", "speed", "Main", 4900, "down", speed=from_loop)
    signals = signal("W", 4100), signal("L", 900, "Loop"), signal("X", 5200)
    assert judged(loop(), *limits, *signals) == found


def test_a_three_aspect_signal_behind_a_four_aspect_one_gives_no_warning():
    assert judged(LINE, signal("V1", 5000), signal("W", 5500, aspects="four"), signal("X", 6000)) == ["error"]


def test_a_four_aspect_signal_behind_a_three_aspect_one_does():
    assert judged(LINE, signal("V1", 5000, aspects="four"), signal("W", 5500), signal("X", 6000)) == ["pass"]


def test_the_outer_of_two_distants_is_the_first_warning():
    assert judged(LINE, signal("V1", 5000, role="distant"), signal("W", 5700, role="distant"), signal("X", 6000)) == [
        "pass"
    ]


@pytest.mark.parametrize("end", [item("X", "stop-sign", "Main", 9000, "down"), item("X", "buffer-stop", "Main", 9000)])
@pytest.mark.parametrize(("at", "found"), [(8000, ["pass"]), (8000.01, ["error"]), (None, [])])
def test_a_route_that_ends_at_a_stop_sign_or_a_buffer_stop_is_judged_too(end, at, found):
    assert judged(LINE, end, *([signal("W", at)] if at else [])) == found
