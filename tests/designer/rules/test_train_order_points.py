import pytest

from tests.support.layouts import (
    WEDGE,
    item,
    junction,
    loop,
    siding,
    straight,
    worst,
)

PLACE = item("L", "location", kind="siding", system="TOW")
ATMS = item("L", "location", kind="loop", system="ATMS")
ICAPS = item("L", "location", kind="loop", system="TOW", icaps=True)
MPI = item("M", "mechanical-point-indicator", "Main", 4000)
TRAP = item("C", "catch-points", "Siding", 60, "up")


def points(operation="ground-frame", **facts):
    return item("1", "points", "Main", 4000, operation=operation, **facts)


def mli(distance=3900, name="A", direction="down", **facts):
    return item(name, "main-line-indicator", "Main", distance, direction, **facts)


def within(limit, severity="error"):
    return pytest.mark.parametrize(
        ("distance", "severity"), [(0, "pass"), (limit, "pass"), (limit + 0.001, severity), (limit + 500, severity)]
    )


@within(10)
def test_mechanical_points_have_their_indicator_at_them(distance, severity):
    indicator = item("M", "mechanical-point-indicator", "Main", 4000 - distance)
    assert worst("points-indicator", siding(), PLACE, points(), indicator) == severity


@pytest.mark.parametrize(
    ("second", "severity"), [(3992, "pass"), (3996, "pass"), (3996.01, "warning"), (4001, "warning")]
)
def test_each_of_two_close_toes_has_the_indicator_that_is_nearest_to_it(second, severity):
    tracks = *siding(), straight("Spur", 3992, 3792 - 20j)
    rows = item("2", "points", "Main", 3992, operation="ground-frame"), item("N", MPI.type, "Main", second)
    assert worst("points-indicator", tracks, PLACE, points(), MPI, *rows) == severity


def test_a_main_line_indicator_stands_in_for_it_only_if_it_reads_over_the_points():
    assert worst("points-indicator", siding(), PLACE, points(), mli()) == "pass"
    assert worst("points-indicator", siding(), PLACE, points(), mli(direction="up")) == "error"
    assert worst("points-indicator", siding(), PLACE) == "not-checked"


@pytest.mark.parametrize(
    ("more", "severity"),
    [
        ([TRAP], "pass"),
        ([], "error"),
        ([item("C", "derailer", "Siding", 300, "up")], "pass"),
        ([item("C", "derailer", "Siding", 300.01, "up")], "error"),
        ([item("C", "catch-points", "Siding", 60, "down")], "error"),
        ([points("trailable")], None),
        ([TRAP, points(both_ways_lock=True)], "error"),
    ],
)
def test_indicated_points_are_protected_from_a_run_through(more, severity):
    assert worst("run-through-protection", siding(), PLACE, points(), MPI, *more) == severity


@within(10)
def test_a_trap_has_its_sign(distance, severity):
    assert worst("trap-sign", siding(), PLACE, TRAP, item("S", "trap-sign", "Siding", 60 + distance, "up")) == severity


@pytest.mark.parametrize(("speed", "severity"), [(15, "pass"), (25, "pass"), (25.1, "error"), (None, "not-checked")])
def test_trailable_points(speed, severity):
    sign, trailable = item("S", "trailable-points-sign", "Siding", 50, "up"), points("trailable", trailing_speed=speed)
    assert worst("trailable-points", siding(), trailable, MPI, sign) == severity
    assert (
        worst("trailable-points", siding(), trailable, MPI)
        == worst("trailable-points", siding(), trailable, sign)
        == "error"
    )


def test_a_both_ways_lock_needs_every_one_of_its_signs_or_a_light():
    boards = [
        item(f"B{n}", "check-points-sign", *at)
        for n, at in enumerate((("Main", 3700, "down"), ("Main", 4300, "up"), ("Siding", 300, "up")))
    ]
    needed, locked = [MPI, item("P", "points-setting-indicator", "Main", 4010), *boards], points(both_ways_lock=True)
    assert (
        worst("both-ways-lock", siding(), locked, *needed) == worst("both-ways-lock", siding(), locked, mli()) == "pass"
    )
    for missing in needed:
        assert worst("both-ways-lock", siding(), locked, *(each for each in needed if each is not missing)) == "error"


@pytest.mark.parametrize(
    ("before", "proves", "severity"),
    [(300, True, "pass"), (300, False, "error"), (300, None, "not-checked"), (300.001, False, None)],
)
def test_a_nearby_home_signal_or_crossing_indicator_proves_the_frame(before, proves, severity):
    home = item("H", "signal", "Main", 4000 - before, "down", role="home", proves_frame=proves)
    crossing = mli(4000 - before, "X", proves_frame=proves), item("LX", "level-crossing", "Main", 3750)
    assert (
        worst("frame-read-through", siding(), MPI, home)
        == worst("frame-read-through", siding(), MPI, *crossing)
        == severity
    )


def test_indicators_come_at_both_ends_and_are_required_at_motor_points():
    place = item("L", "location", kind="loop", system="TOW")
    assert worst("indicator-provision", loop(), place, mli(), mli(5100, "B", "up")) == "pass"
    assert (
        worst("indicator-provision", loop(), place, mli())
        == worst("indicator-provision", loop(), place, points("power"))
        == "error"
    )
    assert worst("indicator-provision", loop(), place, points()) is None


@pytest.mark.parametrize(("before", "severity"), [(100, "pass"), (3000, "pass"), (3000.001, "error")])
def test_facing_points_lie_within_3_km_of_an_indicator(before, severity):
    assert worst("indicator-reach", siding(), PLACE, mli(4000 - before)) == severity


@pytest.mark.parametrize(
    ("indicator", "severity"),
    [
        (mli(name="MLI-B"), "pass"),
        (mli(name="M1", letter="b"), "pass"),
        (mli(), "error"),
        (mli(name="M1"), "not-checked"),
    ],
)
def test_an_indicator_is_named_for_the_first_frame_beyond_it(indicator, severity):
    frames = item("F1", "ground-frame", "Main", 4005, letter="B"), item("F2", "ground-frame", "Main", 4500, letter="A")
    assert worst("indicator-name", siding(), indicator, *frames) == severity


@pytest.mark.parametrize(
    ("distance", "way", "severity"),
    [(3000, "down", "pass"), (3899, "down", "pass"), (3901, "down", "error"), (3000, "up", "error")],
)
def test_a_repeater_comes_before_its_indicator(distance, way, severity):
    assert worst("repeater-order", siding(), mli(), item("R", "repeater", "Main", distance, way)) == severity


@within(100)
def test_motor_points_have_a_control_box_and_trailing_indicators(distance, severity):
    lights = item("P1", "point-indicator", "Main", 4050, "up"), item("P2", "point-indicator", "Siding", 50, "up")
    box = item("B", "local-control", "Main", 4000 - distance)
    assert worst("motor-points", siding(), PLACE, points("power"), box, *lights) == severity
    assert worst("motor-points", siding(), PLACE, points("power"), box, lights[0]) == "error"


def locking(beyond, **facts):
    joints = item("J1", "joint", "Main", 4000 + WEDGE + beyond, **facts), item("J2", "joint", "Siding", WEDGE + 4)
    return PLACE, points("power"), item("AT", "section", "Main", 4010), *joints


@pytest.mark.parametrize(("beyond", "severity"), [(4, "pass"), (0, "pass"), (-0.001, "warning")])
def test_the_section_over_power_points_reaches_the_clearance_point(beyond, severity):
    assert worst("track-locking", siding(), *locking(beyond, foul=True)) == severity
    assert worst("track-locking", siding(), points("power")) == "not-checked"


@pytest.mark.parametrize(("beyond", "severity"), [(4, "pass"), (13.5, "pass"), (13.501, "warning")])
def test_it_goes_little_further_at_a_train_order_location(beyond, severity):
    assert worst("track-locking-extent", siding(), *locking(beyond), item("JT", "joint", "Main", 3994)) == severity


def light(distance=3900, name="A", direction="down", **facts):
    return item(name, "light-indicator", "Main", distance, direction, **facts)


@pytest.mark.parametrize("place", [ATMS, ICAPS])
def test_each_end_has_exactly_one_light_indicator(place):
    both = light(), light(5100, "B", "up")
    assert worst("light-indicators", loop(), place, *both) == "pass"
    assert (
        worst("light-indicators", loop(), place, both[0])
        == worst("light-indicators", loop(), place, *both, light(3000, "C"))
        == "error"
    )


@within(300)
def test_a_light_indicator_is_within_300_m_of_its_points(distance, severity):
    assert worst("light-indicator-distance", loop(), light(4000 - distance)) == severity


@pytest.mark.parametrize(
    ("sighting", "severity"), [(3000, "pass"), (2500, "pass"), (2499, "warning"), (None, "not-checked")]
)
def test_a_light_indicator_is_seen_from_2500_m_or_repeated(sighting, severity):
    assert worst("light-indicator-sighting", loop(), light(sighting_distance=sighting)) == severity
    repeater = item("R", "light-indicator-repeater", "Main", 2000, "down")
    assert worst("light-indicator-sighting", loop(), light(sighting_distance=sighting), repeater) == "pass"


@pytest.mark.parametrize(
    ("before", "length", "severity"),
    [
        (2000, 3000, "pass"),
        (2000, 6000, "pass"),
        (1999.999, 4000, "error"),
        (2000, 2999, "error"),
        (2000, 6001, "error"),
        (2000, None, "not-checked"),
    ],
)
def test_the_icaps_strike_in(before, length, severity):
    assert (
        worst("icaps-strike-in", siding(), ICAPS, item("S", "strike-in", "Main", 4000 - before, "down", length=length))
        == severity
    )
    assert worst("icaps-strike-in", siding(), ICAPS) == "error"


@pytest.mark.parametrize(
    ("end", "calls", "severity"),
    [(150, True, "pass"), (180, True, "pass"), (180.001, True, "error"), (150, None, "error")],
)
def test_approach_sections_on_both_lines_stay_inside_the_yard_limits(end, calls, severity):
    rows = [item("L", "location", kind="junction")]
    for name, toe, far, flag in (("Main", 100, 150, calls), ("Branch", 0, end, True)):
        rows += [item(f"{name}{n}", "joint", name, toe + at) for n, at in enumerate((45, far))]
        rows += [
            item(f"{name}T", "section", name, toe + 90, calls_points=flag),
            item(f"{name}Y", "yard-limit", name, toe + 180, "up"),
        ]
    assert worst("junction-approach", junction(), *rows) == severity


def control_points():
    places = [
        ("Main", 4040, "up"),
        ("Loop", 40, "up"),
        ("Main", 4960, "down"),
        ("Loop", 960, "down"),
        ("Main", 3000, "down"),
    ]
    return [item(f"C{n}", "control-point", *place, number=str(n)) for n, place in enumerate(places)]


@within(1)
def test_under_atms_a_yard_limit_carries_a_control_point(distance, severity):
    assert (
        worst(
            "control-points", loop(), ATMS, item("Y", "yard-limit", "Main", 3000 - distance, "down"), *control_points()
        )
        == severity
    )


def test_each_road_has_a_control_point_with_its_own_number():
    assert worst("control-points", loop(), ATMS, *control_points()[1:]) == "error"
    for number in ("1", None):
        assert (
            worst("control-points", loop(), ATMS, *control_points(), control_points()[0].with_details(number=number))
            == "error"
        )


@pytest.mark.parametrize(("apart", "severity"), [(800, "pass"), (1, "pass"), (0.999, "error"), (-50, "error")])
def test_mapped_track_lies_outside_atms_territory(apart, severity):
    entry = item("B", "begin-atms", "Main", 2000, "down"), item("M", "begin-mapped-track", "Main", 2000 - apart, "down")
    leaving = item("E", "end-atms", "Main", 2000, "up"), item("M", "end-mapped-track", "Main", 2000 - apart, "up")
    assert worst("mapped-track", loop(), *entry) == worst("mapped-track", loop(), *leaving) == severity


def crossing(distance, *more, approach=200, train=600):
    signs = item("SL", "shunt-limit", "Main", 3700, "up"), item("YL", "yard-limit", "Main", 3000, "down")
    road = item("LX", "level-crossing", "Main", distance, protection="type-f", approach=approach)
    return worst(
        "level-crossing", siding(), PLACE.with_details(train_length=train and float(train)), *signs, road, *more
    )


@pytest.mark.parametrize(
    ("distance", "severity"),
    [
        (2400, "pass"),
        (2400.001, "warning"),
        (3199.999, "warning"),
        (3200, "pass"),
        (3500, "pass"),
        (3500.001, "error"),
        (3800, "error"),
    ],
)
def test_neither_a_waiting_train_nor_a_shunt_works_the_crossing(distance, severity):
    assert crossing(distance) == severity


def test_an_indicator_on_each_shunted_side_controls_the_crossing():
    inner, outer = mli(3850, "X", "up"), mli(3750, "Y")
    assert (
        crossing(3600, mli(3650, "X", "up")) == crossing(3800, inner, outer) == crossing(2900, mli(2850, "X")) == "pass"
    )
    assert crossing(3800, inner) == crossing(3600, mli(3550, "X")) == "error"
    assert crossing(2400, train=None) == crossing(2400, approach=None) == "not-checked"


def self_restoring(zone=400, code="123"):
    rows = [
        points("self-restoring-colour"),
        item("I", "srp-indicator", "Main", 4002),
        item("B", "local-control", "Main", 4010),
    ]
    rows.append(item("R", "radio-code-sign", "Main", 4005, code=code))
    for n, (line, toe, way, read) in enumerate(
        (("Main", 4000, -1, "down"), ("Main", 4000, 1, "up"), ("Siding", 0, 1, "up"))
    ):
        rows += [
            item(f"S{n}", "srp-speed-sign", line, toe + way * zone, read),
            item(f"N{n}", "no-standing-sign", line, toe + way * 50, read),
        ]
        rows += [
            item(f"P{n}{m}", "srp-post", line, toe + way * (60 + 40 * m), letter="ABCDEF"[2 * n + m]) for m in (0, 1)
        ]
    return rows


@pytest.mark.parametrize(("zone", "severity"), [(450, "pass"), (400, "pass"), (399.999, "error")])
def test_the_speed_zone_is_signed_400_m_out(zone, severity):
    assert worst("srp-speed-signs", siding(), *self_restoring(zone)) == severity


@pytest.mark.parametrize(
    ("code", "severity"), [("007", "pass"), ("12", "error"), ("1234", "error"), (None, "not-checked")]
)
def test_the_radio_code_has_three_digits(code, severity):
    assert worst("srp-equipment", siding(), *self_restoring(code=code)) == severity


@pytest.mark.parametrize("missing", ["I", "B", "N2", "P01"])
def test_self_restoring_points_need_all_their_equipment(missing):
    assert worst("srp-equipment", siding(), *(row for row in self_restoring() if row.id != missing)) == "error"
