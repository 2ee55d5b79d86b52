import pytest

from tests.support.layouts import (
    item,
    junction,
    results,
    straight,
    worst,
)

LINE = [straight("Main", 0, 9000)]


def on_line(name, kind, distance, direction="down", location="", **facts):
    return item(name, kind, "Main", distance, direction, location, **facts)


def boundary(starter=5600, begin=5000):
    return [
        on_line("E", "end-tow", 5000),
        on_line("N", "location-name", 5000),
        on_line("B", "begin-tow", begin, "up"),
        on_line("H", "signal", 5000, role="home"),
        on_line("LM", "landmark", 3000),
        item("Town", "location", kind="signalled", braking_distance=2000),
        on_line("D", "authority-sign", starter, "up"),
        on_line("S", "signal", starter, "up", role="starting"),
    ]


@pytest.mark.parametrize(("begin", "severity"), [(5000, "pass"), (5010, "pass"), (5010.001, "error")])
def test_begin_and_end_signs_are_adjacent(begin, severity):
    assert worst("boundary-signs", LINE, *boundary(begin=begin)) == severity


@pytest.mark.parametrize("missing", ["E", "N", "B", "H", "LM", "D"])
def test_each_part_of_a_boundary_is_needed(missing):
    assert worst("boundary-signs", LINE, *(row for row in boundary() if row.id != missing)) == "error"


def test_a_begin_sign_faces_the_other_way():
    assert "opposite way" in results("boundary-signs", LINE, *boundary(), on_line("B", "begin-tow", 5000))[0].message


@pytest.mark.parametrize(("starter", "severity"), [(5600, "pass"), (5500, "pass"), (5499.999, "warning"), (5005, None)])
def test_the_overlap_to_a_dedicated_starting_signal(starter, severity):
    assert worst("boundary-distance", LINE, *boundary(starter)) == severity


@pytest.mark.parametrize(("before", "severity"), [(2400, "pass"), (2000, "pass"), (1999.999, "error")])
def test_the_yard_limit_is_2_km_outside_the_home_signal(before, severity):
    outer = (
        item("L", "location", kind="boundary"),
        on_line("Y1", "yard-limit", 5000 - before),
        on_line("Y2", "yard-limit", 5000, "up"),
        on_line("N2", "location-name", 5000, "up"),
    )
    assert worst("boundary-distance", LINE, *boundary(), *outer) == severity


@pytest.mark.parametrize(
    ("before", "braking", "severity"),
    [
        (2000, 1500, "pass"),
        (1500, 1500, "pass"),
        (1499.999, 1500, "error"),
        (2000, None, "not-checked"),
        (-10, 1500, "error"),
    ],
)
def test_a_landmark_is_braking_distance_before_the_stop_sign(before, braking, severity):
    signs = on_line("S", "stop-sign", 5000), on_line("E", "end-tow", 5000), on_line("LM", "landmark", 5000 - before)
    assert worst("terminus-landmark", LINE, item("L", "location", braking_distance=braking), *signs) == severity


def control(distance, train=100):
    rows = [item("J", "location", kind="junction", train_length=train), item("1", "points", "Main", 100)]
    rows += [item("A", "advisory-sign", "Main", 105), item("Y", "yard-limit", "Branch", 60, "up")]
    kinds = ("begin-control", "end-control", "location-name")
    return rows + [item(f"{kind}-{way}", kind, "Branch", distance, way) for kind in kinds for way in ("up", "down")]


@pytest.mark.parametrize(("distance", "severity"), [(190, "pass"), (160, "pass"), (159.999, "error"), (50, "error")])
def test_a_control_boundary_is_a_train_length_outside_the_junction(distance, severity):
    assert worst("control-boundary", junction(), *control(distance)) == severity


@pytest.mark.parametrize("missing", ["A", "end-control-up", "begin-control-down", "location-name-up"])
def test_a_control_boundary_needs_all_its_signs(missing):
    assert worst("control-boundary", junction(), *(row for row in control(190) if row.id != missing)) == "error"
    assert worst("control-boundary", junction(), *control(190, None)) == "not-checked"


def yard_outside(braking_distance=1500):
    """ESD-08-01 §8.3, with no landmark."""
    return [
        *(row for row in boundary() if row.id not in ("LM", "H")),
        on_line("H", "signal", 5000, location="Town", role="home"),
        item("North", "location", kind="boundary", braking_distance=braking_distance),
        on_line("Y1", "yard-limit", 2000, location="North"),
        on_line("Y2", "yard-limit", 5000, "up", "North"),
    ]


@pytest.mark.parametrize(("kind", "facts"), [("landmark", {}), ("signal", {"role": "distant"})])
@pytest.mark.parametrize(
    ("north", "at", "severity"), [(1500, 3000, "pass"), (1500, 3000.001, "error"), (2100, 3000, "error")]
)
@pytest.mark.parametrize(("rule", "stop"), [("boundary-signs", "signal"), ("terminus-landmark", "stop-sign")])
def test_a_warning_inside_the_yard_is_measured_too(kind, facts, north, at, severity, rule, stop):
    rows = [row for row in yard_outside(north) if row.id != "H"]
    rows += [on_line("H", stop, 5000, location="Town"), on_line("W", kind, at, location="North", **facts)]
    assert [each.severity for each in results(rule, LINE, *rows) if "W" in each.items] == [severity]
    assert not results("signal-spacing", LINE, *rows)


def test_a_home_signal_inside_a_yard_needs_no_warning():
    assert worst("boundary-signs", LINE, *yard_outside()) == "pass"
    assert not results("signal-spacing", LINE, *yard_outside())


@pytest.mark.parametrize(
    ("role", "named", "found"), [("distant", "Town", 0), ("distant", "Other", 1), ("home", "Town", 1)]
)
def test_a_distant_may_name_the_location_of_its_home_signal(role, named, found):
    rows = *yard_outside(), item("Other", "location"), on_line("W", "signal", 3000, location=named, role=role)
    assert sum("W" in each.items for each in results("location-kind", LINE, *rows)) == found


@pytest.mark.parametrize(("role", "severity"), [(None, "not-checked"), ("starting", "error")])
def test_a_second_way_out_is_not_excused_by_a_blank_role(role, severity):
    second = item("S2", "signal", "Branch", 150, "up", role=role)
    assert worst("boundary-signs", junction(5300, 9000), *boundary(), second) == severity
