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
