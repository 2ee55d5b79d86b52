"""Rules that look for what should be there, or hold what is said against what is laid."""

import pytest

from designer.model.catalogue import FIELDS
from designer.railway.design import Design
from designer.railway.levels import levels_on_its_line
from designer.rules.checking.report import check
from tests.support.layouts import WEDGE, item, loop, project, results, siding, straight, worst

LINE = (straight("Main", 0, 30_000),)
SIDING = item("U", "line", "Siding", 500, use="siding")
LEVELS = item("R1", "level", "Siding", 0, level=100), item("R2", "level", "Siding", siding()[1].length, level=105)


def place(kind, system="TOW", name="L", **facts):
    return item(name, "location", kind=kind, system=system, **facts)


@pytest.mark.parametrize(
    ("tracks", "row", "severity"),
    [
        (loop(), place("loop"), "pass"),
        (loop(), place("block"), "error"),
        (loop(), place(None), "not-checked"),
        (loop(), place("loop", None), "not-checked"),
        (loop(), place("signalled", None), "not-checked"),
        (siding(), place("siding"), "pass"),
        (LINE, place("block"), "pass"),
        (LINE, place("junction"), "not-checked"),
    ],
)
def test_a_locations_kind_is_true_of_its_track(tracks, row, severity):
    assert worst("location-kind", tracks, row) == severity


def test_a_siding_location_has_no_crossing_loop():
    assert worst("location-kind", loop(), place("siding"), item("U", "line", "Loop", 500, use="loop")) == "error"


def test_points_inside_a_yard_cannot_be_passed_off_as_signalled():
    signs = [item(f"Y{at}", "yard-limit", "Main", at, way, "L") for at, way in ((3000, "down"), (6000, "up"))]
    others = item("T", "location", kind="signalled"), item("1", "points", "Main", 4000, location="T")
    assert (
        "inside the yard limits of L" in results("location-kind", siding(), place("siding"), *signs, *others)[0].message
    )


@pytest.mark.parametrize(("use", "severity"), [("siding", "pass"), ("loop", "not-checked"), (None, "not-checked")])
def test_a_dead_end_is_no_crossing_loop(use, severity):
    assert worst("line-use", siding(), item("U", "line", "Siding", 500, use=use)) == severity


def test_one_piece_of_track_has_one_use():
    assert worst("line-use", siding(), SIDING, item("V", "line", "Siding", 600, use="branch")) == "error"


@pytest.mark.parametrize(("room", "severity"), [(100, "pass"), (100.01, "warning"), (300 - WEDGE + 0.01, "error")])
def test_a_trap_does_nothing_for_a_wagon_between_it_and_the_points(room, severity):
    assert (
        worst("runaway", siding(), SIDING, *LEVELS, item("C", "catch-points", "Siding", WEDGE + room, "up")) == severity
    )


@pytest.mark.parametrize(("trapped", "severity"), [(False, "error"), (True, "pass")])
def test_a_siding_that_carries_on_from_the_end_of_a_main_line_is_trapped_too(trapped, severity):
    tracks = straight("Main", 0, 5000), straight("Yard", 5000, 5600)
    said = [item("M", "line", "Main", 9, use="main"), item("Y", "line", "Yard", 9, use="siding")]
    levels = [item(f"R{at}", "level", "Yard", at, level=100 + at / 100) for at in (0, 600)]
    assert (
        worst("runaway", tracks, *said, *levels, *[item("C", "catch-points", "Yard", 30, "up")] * trapped) == severity
    )


@pytest.mark.parametrize(("beyond", "severity"), [(20, "warning"), (499.99, "warning"), (500, "pass"), (501, None)])
def test_no_trap_stands_in_for_the_overlap_of_a_main_route(beyond, severity):
    signals = item("2", "signal", "Loop", 990, "up"), item("4", "signal", "Loop", 100 + beyond, "up")
    assert worst("trap-overlap", loop(), *signals, item("C", "catch-points", "Loop", 100, "up")) == severity


def test_a_shunt_route_may_end_at_a_trap():
    signals = item("2", "shunt-signal", "Loop", 990, "up"), item("4", "signal", "Loop", 120, "up")
    assert worst("trap-overlap", loop(), *signals, item("C", "catch-points", "Loop", 100, "up")) is None


@pytest.mark.parametrize(("named", "severity"), [((4500, 4800), "pass"), ((4500,), "error"), ((), "error")])
def test_the_main_line_between_motorised_points_is_detected_throughout(named, severity):
    points = [item(f"{at}", "points", "Main", at, operation="power") for at in (4000, 5000)]
    joints = [item(f"J{at}", "joint", "Main", at) for at in (4060, 4700, 4940)]
    sections = [item(f"T{at}", "section", "Main", at) for at in (4010, 4990, *named)]
    assert worst("main-line-detection", loop(), place("loop"), *points, *joints, *sections) == severity


@pytest.mark.parametrize(
    ("guard", "severity"),
    [
        ([], "warning"),
        ([item("T", "section", "Main", 5010)], "pass"),
        ([item("C", "derailer", "Main", 4900, "down")], "pass"),
        ([item("C", "derailer", "Main", 4899.99, "down")], "warning"),
    ],
)
def test_the_entry_to_atms_is_guarded(guard, severity):
    assert worst("atms-entry", LINE, item("B", "begin-atms", "Main", 5000, "down"), *guard) == severity


def block(name, at, system):
    signs = [item(f"{name}{way}", "yard-limit", "Main", at + gap, way, name) for gap, way in ((0, "down"), (500, "up"))]
    return [place("block", system, name), *signs]


@pytest.mark.parametrize(("system", "severity"), [("TOW", None), ("ATMS", "error")])
def test_a_change_of_system_between_two_locations_is_signed(system, severity):
    assert worst("boundary-signs", LINE, *block("A", 3000, "TOW"), *block("B", 25_000, system)) == severity


@pytest.mark.parametrize(("before", "severity"), [(1500, "pass"), (1499.999, "error")])
def test_the_landmark_of_a_home_signal_is_at_braking_distance(before, severity):
    home = [item(kind, kind, "Main", 9000, "down") for kind in ("signal", "end-tow")]
    items = [
        *home,
        item("LM", "landmark", "Main", 9000 - before, "down"),
        place("signalled", None, braking_distance=1500),
    ]
    assert [f.severity for f in results("boundary-signs", LINE, *items) if "LM" in f.items] == [severity]


@pytest.mark.parametrize(("gap", "severity"), [(300, "pass"), (299.999, "error"), (400, None)])
def test_a_distant_signal_keeps_away_from_a_yard_limit_sign(gap, severity):
    items = (
        item("Y", "yard-limit", "Main", 5000, "down"),
        item("D", "signal", "Main", 5000 + gap, "down", role="distant"),
    )
    assert worst("repeater-read-through", LINE, *items) == severity


@pytest.mark.parametrize(("gap", "severity"), [(5, "pass"), (100, "pass"), (100.01, "warning")])
def test_a_sign_with_nothing_to_serve_is_queried(gap, severity):
    items = item("C", "catch-points", "Siding", 100, "up"), item("S", "trap-sign", "Siding", 100 + gap, "up")
    assert worst("stray-sign", siding(), *items) == severity


@pytest.mark.parametrize(("gap", "severity"), [(5, "pass"), (100, "pass"), (100.01, "info")])
def test_name_boards_are_suggested_where_there_is_a_loop_and_a_siding(gap, severity):
    tracks = (*loop(), straight("Siding", 5200, 5500 - 30j))
    items = [place("loop"), item("U", "line", "Siding", 99, use="siding"), item("F", "ground-frame", "Main", 3990)]
    assert worst("name-boards", tracks, *items, item("B", "name-board", "Main", 3990 - gap)) == severity


@pytest.mark.parametrize(("detected", "severity"), [(True, "pass"), (False, "error"), (None, "not-checked")])
def test_the_end_of_a_crossover_that_traps_a_siding_is_detected(detected, severity):
    tracks = straight("Main", 0, 9000), straight("Link", 4000, 4045 + 4.5j), straight("Yard", 3900 + 4.5j, 4500 + 4.5j)
    facts = {"operation": "ground-frame", "fpl": True}
    ends = (
        item("1A", "points", "Main", 4000, detected=True, **facts),
        item("1B", "points", "Yard", 145, detected=detected, **facts),
    )
    others = (
        place("siding"),
        item("U", "line", "Yard", 300, use="siding"),
        item("A", "main-line-indicator", "Main", 3980, "down"),
    )
    assert worst("points-detection", tracks, *ends, *others) == severity


@pytest.mark.parametrize(
    ("reader", "how", "severity"),
    [("main-line-indicator", "ground-frame", "error"), ("signal", "power", "error"), ("signal", "mechanical", "pass")],
)
def test_trailing_points_are_detected_unless_they_are_mechanical_under_a_signal(reader, how, severity):
    points = item("1", "points", "Main", 4000, operation=how, fpl=True, detected=False)
    assert (
        worst("points-detection", siding(), place("siding"), points, item("A", reader, "Main", 4100, "up")) == severity
    )


@pytest.mark.parametrize(
    ("before", "found"), [(6, ["pass"]), (300, ["pass"]), (300.001, ["warning"]), (None, ["not-checked"])]
)
def test_the_section_over_motorised_points_ends_before_their_toe_too(before, found):
    joints = [item("J", "joint", "Main", 4000 - before)] if before else []
    judged = results("track-locking-extent", siding(), place("siding"), item("1", "points", "Main", 4000), *joints)
    assert [each.severity for each in judged if "J" in each.items or each.subject == "toe"] == found


@pytest.mark.parametrize(("at", "severity"), [(4050, "pass"), (8900, "error")])
def test_a_key_safe_is_at_its_location(at, severity):
    items = item("F", "ground-frame", "Main", 4005, release="master-key"), item("S", "key-safe", "Main", at)
    assert worst("key-safe", siding(), place("siding", stabling=True), *items) == severity


@pytest.mark.parametrize(("figure", "found"), [(4045, []), (4060, ["error"])])
def test_one_post_is_clear_of_the_clearance_points_on_both_legs(figure, found):
    items = (
        item("P", "clearance-post", "Loop", 45),
        item("E", "clearance-point", "Main", figure, other_track="Loop", reference="T1"),
    )
    assert [f.severity for f in results("clearance-posts", loop(), place("loop"), *items) if "P" in f.items] == found


@pytest.mark.parametrize(("grade", "severity"), [(0.005, "pass"), (0.03, "warning")])
def test_less_room_is_allowed_below_a_trap_on_a_steep_grade(grade, severity):
    """Over 90 m, a fall of 3% less 0.1% gives 25.8 km/h, and one of 0.5% gives 9.6 km/h."""
    levels = [
        item(f"R{n}", "level", "Siding", at, level=100 + grade * at) for n, at in enumerate((0, siding()[1].length))
    ]
    assert (
        worst("runaway", siding(), SIDING, *levels, item("C", "catch-points", "Siding", WEDGE + 90, "up")) == severity
    )


def test_a_shunt_limit_sign_stands_clear():
    assert worst("stand-clear", siding(), item("S", "shunt-limit", "Main", 4020, "down")) == "error"


@pytest.mark.parametrize("system", ["TOW", "ATMS"])
@pytest.mark.parametrize(
    ("track", "at", "found"),
    [("Main", 4000 + WEDGE + 29.9, []), ("Main", 4000 + WEDGE + 30.1, ["error"]), ("Main", 3900, ["error"])],
)
def test_a_post_in_the_right_place_excuses_none_in_the_wrong_one(system, track, at, found):
    posts = item("Right", "clearance-post", "Loop", WEDGE + 1), item("P", "clearance-post", track, at)
    judged = results("clearance-posts", loop(), place("loop", system), *posts)
    assert [each.severity for each in judged if "P" in each.items] == found


@pytest.mark.parametrize("kind", ["junction", "terminus", "boundary"])
def test_no_location_without_a_loop_has_a_post(kind):
    assert (
        worst("clearance-posts", siding(), place(kind), SIDING, item("P", "clearance-post", "Main", 4050)) == "warning"
    )


@pytest.mark.parametrize("normal", ["Main", "Siding"])
@pytest.mark.parametrize(("track", "at"), [("Main", 3999), ("Main", 4001), ("Siding", 1)])
def test_what_stands_by_a_toe_is_found_on_every_leg(normal, track, at):
    items = item("1", "points", "Main", 4000, normal=normal), item("B", "local-control", track, at)
    design = Design(project(siding(), *items))
    assert [seen.distance for seen in design.around(design.turnout_of["1"].toe, 5, "local-control")] == [1]


@pytest.mark.parametrize(("switches", "found"), [(1, ["warning", "warning"]), (2, [])])
def test_each_frame_has_a_releasing_switch_of_its_own(switches, found):
    frames = [item(f"F{at}", "ground-frame", "Main", at, points="1", release="releasing-switch") for at in (4005, 4060)]
    beside = [item(f"S{n}", "releasing-switch", "Main", 4030 + n) for n in range(switches)]
    points = item("1", "points", "Main", 4000, operation="ground-frame")
    judged = results("frame-release", siding(), points, *frames, *beside)
    assert [each.severity for each in judged if each.subject == "shared"] == found


@pytest.mark.parametrize(("text", "value"), [("2 km", 2000), ("2.500 KM", 2500), ("2000 m", 2000)])
def test_a_distance_may_be_written_in_kilometres(text, value):
    assert FIELDS["shown_distance"].parse(text) == value


def test_a_design_is_judged_alike_after_many_others_have_been():
    first = Design(project(siding(), SIDING, *LEVELS))
    before = levels_on_its_line(first, LEVELS[0])
    for length in range(9000, 9010):
        check(Design(project(loop(length=length))))
    assert (before, levels_on_its_line(first, LEVELS[0])) == (2, 2)
