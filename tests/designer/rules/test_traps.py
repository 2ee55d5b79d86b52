import math

import pytest
from msgspec.structs import replace

from designer.model.track import Level
from tests.support.layouts import (
    ANGLE,
    WEDGE,
    item,
    results,
    siding,
    straight,
    track,
    worst,
)

PLACE = item("L", "location", kind="siding", system="TOW", state="NSW")
TRAP = item("C", "catch-points", "Siding", 60, "up")
END = siding()[1].length


def levels(*figures):
    return [item(f"R{n}", "level", "Siding", at, level=float(level)) for n, (at, level) in enumerate(figures)]


def speed(fall, run):
    return 3.6 * math.sqrt(2 * 9.80665 * (fall - run / 1000))


def test_a_wagon_on_an_even_grade_arrives_at_the_speed_that_energy_gives():
    (finding,) = results("runaway", siding(), PLACE, *levels((0, 0), (END, END / 100)))
    assert (finding.severity, finding.unit) == ("error", "km/h")
    assert finding.measured == pytest.approx(speed((END - WEDGE) / 100, END - WEDGE), abs=0.01)
    assert "does not replace ESI-06-05" in finding.message


@pytest.mark.parametrize(("per_mille", "severity"), [(-5, "pass"), (0, "pass"), (1, "pass"), (1.01, "error")])
def test_a_grade_no_steeper_than_the_resistance_starts_nothing(per_mille, severity):
    assert worst("runaway", siding(), PLACE, *levels((0, 0), (END, END * per_mille / 1000))) == severity


@pytest.mark.parametrize(("top", "severity"), [(0.8, "pass"), (1.0, "error")])
def test_a_wagon_can_run_through_a_dip_and_up_to_the_points(top, severity):
    assert (
        worst("runaway", siding(), PLACE, *levels((0, 0), (WEDGE, 0), (200, -2), (WEDGE + 900, top), (END, 0)))
        == severity
    )


def test_an_imported_profile_serves_and_a_short_one_is_not_checked():
    main, line = siding()
    assert worst("runaway", (main, replace(line, profile=(Level(0, 0), Level(END, 9)))), PLACE) == "error"
    assert worst("runaway", siding(), PLACE, TRAP, *levels((0, 0), (END, 9))) == "pass"
    assert worst("runaway", siding(), PLACE, TRAP, *levels((0, 0), (500, -1))) == "not-checked"
    assert worst("runaway", siding(), PLACE) == "warning"


def test_a_siding_beyond_further_points_counts():
    spur = track("Spur", 4200 + 4.5j, ANGLE, 300, profile=(Level(0, 0), Level(300, 6)))
    (finding,) = results("runaway", (*siding(), spur), PLACE, *levels((0, 0), (END, 0)))
    assert finding.measured == pytest.approx(speed(6, 300 + 155 + math.hypot(45, 4.5) - WEDGE), abs=0.01)


@pytest.mark.parametrize(
    ("line", "distance", "way", "severity"),
    [
        ("Siding", 60, "up", "pass"),
        ("Siding", 45.3, "up", "pass"),
        ("Siding", 45.1, "up", "warning"),
        ("Siding", 60, "down", "warning"),
        ("Main", 4060, "up", "error"),
    ],
)
def test_where_a_trap_stands(line, distance, way, severity):
    assert worst("trap-position", siding(), PLACE, item("C", "catch-points", line, distance, way)) == severity


def test_a_trap_on_a_line_of_unknown_use_rests_on_an_assumption_until_that_is_given():
    assert [finding.key for finding in results("assumption", siding(), TRAP)] == ["assumption/use/Siding"]
    assert worst("trap-position", siding(), TRAP, item("U", "line", "Siding", 500, use="siding")) == "pass"
    assert worst("trap-position", siding(), TRAP, item("U", "line", "Siding", 500, use="branch")) == "error"


@pytest.mark.parametrize(("ahead", "severity"), [(80, "pass"), (50, "pass"), (49.999, "warning"), (-10, "pass")])
def test_a_trap_has_room_before_a_hazard(ahead, severity):
    assert (
        worst(
            "trap-hazard",
            siding(),
            item("C", "derailer", "Siding", 200, "up"),
            item("H", "hazard", "Siding", 200 - ahead),
        )
        == severity
    )


def derailer(**facts):
    fitted = {"existing": True, "crowder": True, "ballast_drag": True, "detected": True, "approved_speed": 30}
    return item("D", "derailer", "Siding", 60, "up", **{**fitted, **facts})


@pytest.mark.parametrize(
    ("facts", "severity"),
    [
        ({}, "pass"),
        ({"existing": None}, "error"),
        ({"ballast_drag": False}, "error"),
        ({"crowder": False}, "warning"),
        ({"detected": None}, "not-checked"),
        ({"approved_speed": speed(2, END - 60) + 0.02}, "pass"),
        ({"approved_speed": round(speed(2, END - 60), 2)}, "error"),
    ],
)
def test_a_derailers_fittings_and_speed(facts, severity):
    assert worst("derailer-use", siding(), PLACE, derailer(**facts), *levels((60, 0), (END, 2))) == severity


@pytest.mark.parametrize(
    ("state", "lock", "severity"),
    [
        ("NSW", "SL", "pass"),
        ("VIC", "5PSW", "pass"),
        ("VIC", "XL", "error"),
        ("NSW", None, "not-checked"),
        ("WA", "S", None),
    ],
)
def test_a_derailer_takes_its_states_lock(state, lock, severity):
    assert worst("derailer-lock", siding(), PLACE.with_details(state=state), derailer(padlock=lock)) == severity


@pytest.mark.parametrize(("aside", "severity"), [(40, "pass"), (25, "pass"), (24.999, "warning")])
def test_a_baulk_is_a_wagon_length_from_the_running_line(aside, severity):
    spur = straight("Spur", 100, 300 + aside * 1j)
    assert (
        worst("baulk-clearance", (straight("Main", 0, 900), spur), item("B", "baulk", "Spur", spur.length)) == severity
    )
