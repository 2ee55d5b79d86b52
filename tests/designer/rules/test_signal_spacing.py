"""Signal spacing, against a table that stops in speed² / 10 metres on any grade: 1000 m from 100 km/h."""

import random

import pytest
from msgspec.structs import replace

from designer.interlocking.tables.timings import stopping
from designer.model.brakes import BrakeTable
from designer.proving.proof import prove
from designer.railway.design import Design
from designer.rules.checking.checker import Checker
from designer.rules.checking.report import check
from tests.support.layouts import item, loop, project, straight

SPEEDS = (20.0, 40.0, 100.0, 120.0)
TABLE = BrakeTable("T", SPEEDS, (-20.0, 20.0), tuple((speed**2 / 10,) * 2 for speed in SPEEDS), length=200.0)
RAILCAR = replace(TABLE, name="R", distances=tuple((speed**2 / 40,) * 2 for speed in SPEEDS))
"""It stops in 250 m from 100 km/h."""
LINE = (straight("Main", 0, 9000),)


def running(tracks, *items, speed=100, aspects=None, trains="T"):
    flat = [item(f"R{t.name}{at}", "level", t.name, at, level=50) for t in tracks for at in (0, t.length)]
    limits = [item("V", "speed", "Main", 0, speed=speed)] if speed else []
    given = item("S", "settings", trains=trains, aspects=aspects)
    return replace(project(tracks, *flat, given, *limits, *items), brakes=(TABLE, RAILCAR))


def judged(tracks, *items, rule="signal-spacing", **facts):
    report = check(Design(running(tracks, *items, **facts)))
    return sorted(f.severity for f in (*report.findings, *report.passed) if f.rule == rule and "X" in f.items)


def typed(tracks, *items, distance=1000, **facts):
    """With nothing but a typed distance."""
    place = item("L", "location", kind="signalled", braking_distance=distance)
    return judged(tracks, place, *items, speed=None, trains=None, **facts)


def sign(name, kind, at, location="", way="down"):
    return item(name, kind, "Main", at, None if kind in ("buffer-stop", "baulk") else way, location)


def warning(kind, at, name="W", location=""):
    return sign(name, kind, at, location) if kind == "landmark" else signal(name, at, location=location, role=kind)


def signal(name, at, on="Main", location="", **facts):
    return item(name, "signal", on, at, "down", location, **facts)


@pytest.mark.parametrize("facts", [{}, {"role": "distant"}])
@pytest.mark.parametrize(("apart", "severity"), [(1500, "pass"), (1000, "pass"), (999.99, "error")])
def test_the_warning_is_a_braking_distance_before_the_stop(facts, apart, severity):
    assert judged(LINE, signal("W", 6000 - apart, **facts), signal("X", 6000)) == [severity]


@pytest.mark.parametrize(("aspects", "severity"), [("three", "error"), ("four", "pass"), ("five", "not-checked")])
def test_with_four_aspects_the_warning_starts_two_signals_back(aspects, severity):
    assert judged(LINE, signal("V1", 5000), signal("W", 5500), signal("X", 6000), aspects=aspects) == [severity]


def test_a_signal_that_nothing_warns_of_is_an_error_unless_its_approach_is_not_drawn():
    assert [judged(LINE, signal("X", at)) for at in (6000, 500)] == [["error"], ["not-checked"]]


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
@pytest.mark.parametrize(("at", "found"), [(8000, ["pass"]), (8000.01, ["error"]), (None, ["error"])])
def test_a_route_that_ends_at_a_stop_sign_or_a_buffer_stop_is_judged_too(end, at, found):
    assert judged(LINE, end, *([signal("W", at)] if at else [])) == found


STOPS = [
    "signal",
    "stop-sign",
    "buffer-stop",
    "baulk",
    "main-line-indicator",
    "light-indicator",
    "yard-limit",
    "end-atms",
]


@pytest.mark.parametrize("how", [judged, typed])
@pytest.mark.parametrize("stop", STOPS)
@pytest.mark.parametrize("kind", ["landmark", "distant"])
def test_every_warning_is_measured_to_whatever_it_stands_before(how, stop, kind):
    found = [how(LINE, warning(kind, 9000 - apart), sign("X", stop, 9000)) for apart in (1500, 1000, 999.99, 0.5)]
    assert found == [["pass"], ["pass"], ["error"], ["error"]]


def test_a_landmark_outside_a_yard_is_for_the_indicator_inside_it():
    assert (
        judged(LINE, warning("landmark", 4900), sign("X", "yard-limit", 5000), sign("I", "light-indicator", 6000)) == []
    )


@pytest.mark.parametrize("other", ["main-line-indicator", "stop-sign"])
def test_a_landmark_for_something_else_does_not_hide_one_that_is_too_near(other):
    earlier = warning("landmark", 3000, "W0"), sign("I", other, 4500)
    assert judged(LINE, *earlier, warning("landmark", 5900), signal("X", 6000)) == ["error"]


@pytest.mark.parametrize("kind", ["landmark", "distant"])
def test_a_warning_with_nothing_ahead_of_it_is_not_checked(kind):
    assert judged(LINE, warning(kind, 5000, "X"), signal("H", 4000)) == ["not-checked"]


def test_a_landmark_with_no_braking_distance_is_not_checked():
    assert typed(LINE, warning("landmark", 5000), sign("X", "stop-sign", 6000), distance=None) == ["not-checked"]


@pytest.mark.parametrize(("at", "found"), [(1800, []), (1800.01, ["error"])])
def test_a_signal_more_than_a_train_from_a_buffer_stop_needs_its_warning(at, found):
    assert judged(LINE, sign("B", "buffer-stop", 3000), signal("X", 3000 + at)) == found


@pytest.mark.parametrize(
    ("figure", "at", "severity"), [(1500, 4500, "pass"), (1500, 4500.01, "error"), (500, 5001, "error")]
)
def test_the_longer_of_the_typed_and_worked_distances_governs(figure, at, severity):
    place = item("L", "location", kind="signalled", braking_distance=figure)
    items = place, signal("W", at), signal("X", 6000)
    assert judged(LINE, *items) == [severity]
    assert judged(LINE, *items, rule="braking-distance") == ["warning"] * (figure < 1000)


def test_a_typed_distance_is_for_the_running_line():
    limits = item("VL", "speed", "Loop", 1, speed=40), item("VM", "speed", "Main", 4900, "down", speed=40)
    signals = signal("W", 4100), signal("L1", 900, "Loop"), signal("X", 5200)
    assert typed(loop(), *signals) == ["not-checked", "pass"]
    assert judged(loop(), item("L", "location", braking_distance=1000), *limits, *signals) == ["pass", "pass"]


def test_a_typed_distance_that_is_only_guessed_to_apply_does_not_stand_in_for_trains():
    place = item("L", "location", braking_distance=200)
    found = [judged(LINE, place, signal("W", 5700), signal("X", 6000, location=at), trains=None) for at in ("", "L")]
    assert found == [["not-checked"], ["pass"]]


def test_a_starting_signal_at_a_boundary_needs_nothing_drawn_behind_it():
    starter = signal("X", 6000, role="starting")
    assert [typed(LINE, starter, *more) for more in ([sign("B", "begin-tow", 6500)], [])] == [[], ["error"]]


RAILCARS = item("L", "location", "Main", 8900, trains="R")


@pytest.mark.parametrize(
    ("more", "named", "severity"),
    [
        ([], "", "error"),
        ([], "L", "pass"),
        ([item("Other", "location", "Main", 10)], "", "error"),
        ([sign("Y1", "yard-limit", 8000), sign("Y2", "yard-limit", 8950, way="up")], "", "error"),
        ([sign("Y1", "yard-limit", 5000), sign("Y2", "yard-limit", 8950, way="up")], "", "pass"),
    ],
)
def test_a_location_has_its_own_trains_only_where_it_is_known_to_be(more, named, severity):
    items = RAILCARS, *more, signal("W", 5500), signal("X", 6000, location=named)
    assert judged(LINE, *items) == [severity]
    design = Design(running(LINE, *items))
    stop = design.item("X")
    assert stopping(design, stop.course, stop).distance == pytest.approx(250 if severity == "pass" else 1000)


def test_the_nearer_of_two_locations_does_not_hide_the_trains_of_the_other():
    places = RAILCARS, item("Other", "location", "Main", 2000, trains="T")
    assert judged(LINE, *places, signal("W", 5500), signal("X", 6000), trains="R") == ["error"]


@pytest.mark.parametrize("seed", range(3))
def test_a_guessed_location_never_shortens_a_figure_and_findings_follow_each_edit(seed):
    dice, checker = random.Random(seed), Checker()
    for _ in range(15):
        usual = dice.choice(["T", "R", None])
        items = warning(dice.choice(["landmark", "distant"]), 5500), sign("X", dice.choice(STOPS[:6]), 6000)
        places = [
            item(name, "location", "Main", dice.uniform(0, 9000), trains=dice.choice(["T", "R", "Ghost", None]))
            for name in "AB"[: dice.randint(1, 2)]
        ]
        jobs = [running(LINE, *items, *more, trains=usual) for more in ([], places)]
        course = items[0].course._replace(distance=6000.0)
        alone, guessed = (stopping(Design(job), course, items[1]) for job in jobs)
        assert guessed.distance >= alone.distance
        assert guessed.seconds >= alone.seconds
        assert usual != "T" or "error" in judged(LINE, *items, *places)
        assert checker.check(jobs[1])[1] == check(Design(jobs[1]))


@pytest.mark.parametrize("named", ["", "Typo"])
def test_a_location_that_does_not_exist_is_as_good_as_a_blank(named):
    place = item("L", "location", "Main", 6000, kind="signalled", trains="T")
    signals = signal("W", 5500, location=named, role="distant"), signal("X", 6000, location=named)
    assert judged(LINE, place, *signals, trains="R") == ["error"]


@pytest.mark.parametrize("normal", ["Main", "Loop"])
@pytest.mark.parametrize(("fall", "severity"), [(0, "pass"), (18, "error")])
def test_a_tail_may_be_on_either_leg_behind_the_warning(normal, fall, severity):
    """On the level it needs 1000 m. Most of it is still on the loop as it passes the distant."""
    long = replace(TABLE, grades=(-20.0, 0.0), distances=tuple((v**2 / 5, v**2 / 10) for v in SPEEDS), length=900.0)
    more = item("RLoop0", "level", "Loop", 0, level=50 + fall), item("101", "points", "Main", 5000, normal=normal)
    job = running(loop(), *more, signal("W", 5010, role="distant"), signal("X", 6030))
    report = check(Design(replace(job, brakes=(long,))))
    found = [f for f in (*report.findings, *report.passed) if f.rule == "signal-spacing" and "X" in f.items]
    assert [f.severity for f in found] == [severity]


def test_a_yard_limit_sign_with_a_mistyped_location_keeps_the_heavier_train():
    heavy = replace(TABLE, distances=tuple((speed**2 * 0.3,) * 2 for speed in SPEEDS))
    place = item("L", "location", "Main", 7000, kind="siding", system="TMACS", trains="T")
    signs = sign("X", "location-ahead", 3400, "Typo"), sign("Y", "yard-limit", 6000, "Typo")
    report = check(Design(replace(running(LINE, place, *signs, trains="R"), brakes=(heavy, RAILCAR))))
    assert [(f.severity, f.required) for f in report.findings if f.rule == "location-ahead-distance"] == [
        ("error", 3000)
    ]


@pytest.mark.parametrize(("apart", "severity"), [(1000, "not-checked"), (999.99, "error")])
def test_too_near_for_the_lower_limit_is_an_error_though_a_higher_is_unknown(apart, severity):
    lower = item("V2", "speed", "Main", 5500, "down", speed=100)
    assert judged(LINE, lower, warning("distant", 6000 - apart), signal("X", 6000), speed=160) == [severity]


def test_beyond_the_table_a_train_needs_no_less_than_from_its_top_speed_and_nothing_is_proved():
    """From 120 km/h it takes 1440 m, which is 86.4 s. At 0.5 m/s² it would take 1206 m from 125 km/h."""
    joints = (item(f"J{at}", "joint", "Main", at) for at in (4000, 6000))
    design = Design(running(LINE, signal("W", 4000), signal("X", 6000), *joints, speed=125))
    worst = stopping(design, design.item("X").course, design.item("X"))
    assert (worst.distance, worst.seconds) == pytest.approx((1440, 86.4))
    assert any("beyond the table" in reason for reason in prove(design).reasons)
