import math

import pytest

from tests.support.layouts import (
    ANGLE,
    crossover,
    item,
    loop,
    results,
    siding,
    straight,
    track,
    worst,
)

NSW = item("L", "location", kind="signalled", state="NSW", interlocking="CBI", split_detection_reference="SFS 4")
EMERGENCY = {"operation": "ground-frame", "emergency": True, "both_ways_lock": True, "clips": 1, "padlock": "XL"}
SIGNAL = item("3", "signal", "Main", 3900, "down")


def points(**facts):
    return item("1", "points", "Main", 4000, **facts)


def ends(**facts):
    return item("101A", "points", "Down", 100, **facts), item("101B", "points", "Up", 145, **facts)


def frame(distance=4000, line="Main", **facts):
    return item("F", "ground-frame", line, distance, **{"frame_type": "ground-frame", **facts})


@pytest.mark.parametrize(("angle", "right", "wrong"), [(ANGLE, "LHSNC", "RHSNC"), (-ANGLE, "RHSNC", "LHSNC")])
@pytest.mark.parametrize("main", [straight("Main", 0, 400), straight("Main", 400, 0)])
def test_the_closed_switch_is_on_the_branchs_side(main, angle, right, wrong):
    def hand(given):
        return worst("points-hand", (main, track("B", 200, angle, 100)), item("1", "points", "B", 0, hand=given))

    assert (hand(right), hand(wrong), hand(None)) == ("pass", "error", "not-checked")


def test_an_84m_machine_is_told_its_standard_sheets():
    (finding,) = results("points-hand", siding(), points(hand="LHSNC", machine="Westinghouse 84M"))
    assert "W18 part 1/2 for detection and W17 part 2/2" in finding.message


@pytest.mark.parametrize(
    ("facts", "readers", "severity"),
    [
        ({"fpl": True, "detected": True}, [SIGNAL], "pass"),
        ({"fpl": False, "detected": True}, [SIGNAL], "error"),
        ({"fpl": True, "detected": False}, [SIGNAL], "error"),
        ({"fpl": True}, [SIGNAL], "not-checked"),
        ({"fpl": False}, [item("4", "signal", "Main", 3900, "up")], "info"),
    ],
)
def test_facing_points_are_locked_and_detected(facts, readers, severity):
    assert worst("points-detection", siding(), points(operation="mechanical", **facts), *readers) == severity


@pytest.mark.parametrize(
    ("facts", "severity"),
    [
        ({}, "pass"),
        ({"clips": 1}, "error"),
        ({"spiked": False}, "error"),
        ({"padlock": "SL"}, "error"),
        ({"detected": False}, "error"),
        ({"detected": False, "reference": "RA-1"}, "warning"),
    ],
)
def test_points_not_in_service_are_secured(facts, severity):
    secured = {"out_of_service": True, "clips": 2, "spiked": True, "padlock": "XL", "detected": True}
    assert worst("points-not-in-service", siding(), NSW, points(**{**secured, **facts})) == severity


@pytest.mark.parametrize(
    ("way", "reference", "severity"),
    [
        ("up", "A-1", "info"),
        ("up", "no", "error"),
        ("up", "TBC", "error"),
        ("down", "A-1", "error"),
        ("up", None, "error"),
    ],
)
def test_a_lockslide_comes_out_only_of_trailing_points_with_approval(way, reference, severity):
    assert (
        worst(
            "lockslide",
            siding(),
            points(lockslide_removed=True, reference=reference),
            item("3", "signal", "Main", 3900, way),
        )
        == severity
    )


def test_which_points_need_a_clipping_sign():
    by_frame, sign = points(operation="ground-frame"), item("S", "clip-points-sign", "Main", 3995, "down")
    assert worst("clip-sign", siding(), by_frame, frame(3900)) is None
    assert (
        worst("clip-sign", siding(), by_frame, frame(3899.999))
        == worst("clip-sign", siding(), points(lockslide_removed=True))
        == "warning"
    )
    assert worst("clip-sign", siding(), by_frame, frame(3899), sign) == "pass"


@pytest.mark.parametrize(
    ("size", "drives", "severity"),
    [
        ("Tangential 1200:24", 2, "pass"),
        ("Tangential 1200:24", 1, "error"),
        ("tangential 300:9", 1, "pass"),
        ("Tangential 300:9", 0, "error"),
        ("Tangential 500:12", None, "not-checked"),
        ("Tangential 250:10.5", 0, None),
    ],
)
def test_back_drives(size, drives, severity):
    assert worst("back-drive", siding(), points(size=size, back_drives=drives)) == severity


def test_a_frame_exists_and_has_a_fitting_release():
    by_frame, orders = points(operation="ground-frame"), item("L", "location", kind="siding", state="SA")
    assert worst("frame-release", siding(), orders, by_frame, frame(release="operators-key")) == "pass"
    assert worst("frame-release", siding(), orders, by_frame, frame(release="guards-key")) == "error"
    assert worst("frame-release", siding(), by_frame) == "error"
    assert worst("frame-release", siding(), by_frame, frame()) == "not-checked"
    for distance, severity in ((4100, "pass"), (4100.001, "error")):
        assert (
            worst(
                "frame-release",
                siding(),
                by_frame,
                frame(release="releasing-switch"),
                item("R", "releasing-switch", "Main", distance),
            )
            == severity
        )
    for lock, severity in (("HLM", "pass"), ("S", "error")):
        assert worst("frame-release", siding(), orders, points(operation="switch-stand", padlock=lock)) == severity


@pytest.mark.parametrize(
    ("size", "kind", "trap", "limit"),
    [
        ("Tangential 500:15", "elevated", None, 95),
        ("Tangential 300:9", "ground-frame", None, 95),
        ("60 kg 1 in 9 6100", "elevated", None, 180),
        ("47 kg", "elevated", None, 280),
        ("Tangential 250:10.5", "ground-frame", "catch-points", 95),
        ("53 kg other", "elevated", "catch-points", 215),
        ("53 kg other", "ground-frame", "derailer", 140),
    ],
)
def test_rodding_tables_1_and_2(size, kind, trap, limit):
    rows = [points(operation="ground-frame", size=size), *([item("C", trap, "Siding", 60, "up")] if trap else [])]
    for run, severity in ((limit, "pass"), (limit + 0.001, "error")):
        (finding,) = results(
            "rodding-distance", siding(), *rows, frame(4000 - run + (60 if trap else 0), frame_type=kind)
        )
        assert (finding.severity, finding.required) == (severity, limit)


@pytest.mark.parametrize(("size", "limit"), [("60 kg 1 in 8.25 6100", 90), ("60 kg 1 in 9 6100", 85), ("47 kg", 125)])
def test_rodding_table_3(size, limit):
    for run, severity in ((limit, "pass"), (limit + 0.001, "error")):
        placed = frame(100 + 45 * math.hypot(1, 0.1) - run, "Down")
        assert worst("rodding-distance", crossover(), *ends(operation="ground-frame", size=size), placed) == severity


@pytest.mark.parametrize(
    ("size", "kind"),
    [
        ("Tangential 800:15", "elevated"),
        ("Tangential 500:12", "ground-frame"),
        ("53 kg other", "single-lever"),
        ("47 kg", "single-lever"),
    ],
)
def test_a_blank_in_the_tables_is_not_permitted_however_close(size, kind):
    (finding,) = results(
        "rodding-distance", siding(), points(operation="ground-frame", size=size), frame(frame_type=kind)
    )
    assert (finding.severity, "does not permit" in finding.message) == ("error", True)


def test_the_tables_footnotes():
    light, off_main = points(operation="ground-frame", size="47 kg"), item("U", "line", "Main", 10, use="branch")
    for run, more, severity in (
        (25, [], "pass"),
        (25.001, [], "error"),
        (10, [item("D", "derailer", "Siding", 60, "up")], "pass"),
        (10.001, [item("D", "derailer", "Siding", 60, "up")], "error"),
    ):
        assert (
            worst("rodding-distance", siding(), light, off_main, frame(4000 - run, frame_type="single-lever"), *more)
            == severity
        )
    for claw, severity in ((True, "pass"), (False, "error")):
        assert (
            worst(
                "rodding-distance",
                crossover(),
                *ends(operation="ground-frame", size="Tangential 250:8.25", claw_lock=claw),
                frame(100, "Down"),
            )
            == severity
        )
    assert worst("rodding-distance", siding(), points(operation="ground-frame", size="Ours"), frame()) == "not-checked"


@pytest.mark.parametrize(
    ("facts", "hut", "severity"),
    [({}, 1, "pass"), ({"levers": 2}, 1, "error"), ({"release": "guards-key"}, 1, "error"), ({}, 0, "error")],
)
def test_an_emergency_crossover_with_a_mechanical_frame(facts, hut, severity):
    rows = (
        frame(110, "Down", **{"levers": 3, "release": "annett-key", **facts}),
        *[item("H", "traffic-hut", "Down", 120)] * hut,
    )
    assert worst("emergency-crossover", crossover(), NSW, *ends(**EMERGENCY), *rows) == severity


@pytest.mark.parametrize(
    ("facts", "state", "severity"),
    [
        ({"padlock": "S"}, "VIC", "pass"),
        *(({column: None}, "NSW", "not-checked") for column in ("both_ways_lock", "clips", "padlock")),
        *((wrong, "NSW", "error") for wrong in ({"both_ways_lock": False}, {"clips": 0}, {"padlock": "S"})),
        ({}, None, "not-checked"),
        ({"padlock": "SL"}, None, "error"),
    ],
)
def test_an_emergency_crossover_says_how_it_is_secured(facts, state, severity):
    rows = frame(110, "Down", levers=3, release="annett-key"), item("H", "traffic-hut", "Down", 120)
    place = NSW.with_details(state=state)
    assert worst("emergency-crossover", crossover(), place, *ends(**EMERGENCY | facts), *rows) == severity


@pytest.mark.parametrize(
    ("kind", "emergency", "severity"),
    [("signalled", True, None), ("signalled", False, None), ("junction", True, None), ("junction", False, "error")],
)
def test_the_signs_of_a_both_ways_lock_are_for_train_order_junctions(kind, emergency, severity):
    locked = ends(**EMERGENCY | {"emergency": emergency})
    assert worst("both-ways-lock", crossover(), NSW.with_details(kind=kind), *locked) == severity


@pytest.mark.parametrize(("other", "severity"), [(True, "pass"), (False, "warning"), (None, "warning")])
def test_the_ends_of_a_set_go_out_of_service_together(other, severity):
    one, two = ends(out_of_service=True, spiked=True, clips=2, padlock="XL", detected=True)
    assert worst("points-not-in-service", crossover(), NSW, one, two.with_details(out_of_service=other)) == severity


def test_an_emergency_crossover_with_an_electric_frame():
    places = [("Down", 80, "down"), ("Down", 10, "down"), ("Up", 200, "up"), ("Up", 500, "up")]
    rows = [item(f"{kind}{n}", kind, *at) for n, at in enumerate(places) for kind in ("signal", "notice-board")]
    rows = [
        NSW,
        *ends(emergency=True, clips=1, padlock="XL"),
        frame(110, "Down", frame_type="electric"),
        *(r.with_details(a_light=True) if r.type == "signal" else r for r in rows),
    ]
    assert worst("emergency-crossover", crossover(), *rows) == "pass"
    assert worst("emergency-crossover", crossover(), *rows[:-1]) == "error"
    assert worst("emergency-crossover", crossover(), *rows, rows[4].with_details(a_light=False)) == "error"
    for column in ("clips", "padlock"):
        assert worst("emergency-crossover", crossover(), *rows, rows[1].with_details(**{column: None})) == "not-checked"


def key(end, warding="W1", **facts):
    return item(f"K{end}", "eol", "Down", 120, points=end, warding=warding, **facts)


@pytest.mark.parametrize(
    ("keys", "severity"),
    [
        ([key("101A"), key("101B")], "pass"),
        ([key("101", key_type="ESML")], "pass"),
        ([], "error"),
        ([key("101A")], "error"),
        ([key("101A", key_type="ESML"), key("101B", key_type="ESML")], "error"),
        ([key("101A"), key("101B", "W2")], "error"),
    ],
)
def test_one_crank_handle_for_a_set_or_one_key_for_each_end(keys, severity):
    assert worst("emergency-keys", crossover(), NSW, *ends(), *keys) == severity


def test_wardings_are_not_repeated_and_other_states_need_none():
    separate = item("1", "points", "Down", 100), item("2", "points", "Up", 145)
    assert worst("emergency-keys", crossover(), NSW, *separate, key("1"), key("2")) == "error"
    assert worst("emergency-keys", crossover(), NSW.with_details(state="VIC"), *separate) is None


@pytest.mark.parametrize(
    ("walk", "speed", "severity"), [(50, 36, "pass"), (20, 36, "pass"), (19.9, 36, "error"), (50, None, "not-checked")]
)
def test_the_train_reaches_the_points_before_the_key_can(walk, speed, severity):
    # 100 m at 10 m/s is 10 s, in which a walker covers 20 m.
    signal = SIGNAL.with_details(train_speed=speed and float(speed))
    assert worst("key-walking-time", siding(), points(), signal, item("K", "eol", "Main", 4000 + walk)) == severity
    assert worst("key-walking-time", siding(), points(), signal, item("K", "eol", "Main", 4001, walk=walk)) == severity


def test_split_detection_is_only_for_a_double_ended_crossover_on_a_cbi():
    assert worst("split-detection-scope", crossover(), NSW, *ends(split_detection=True)) == "pass"
    assert (
        worst("split-detection-scope", crossover(), NSW.with_details(interlocking="relay"), *ends(split_detection=True))
        == "error"
    )
    assert worst("split-detection-scope", crossover(), ends(split_detection=True)[0]) == "error"
    assert worst("split-detection-scope", siding(), points(split_detection=True)) == "error"
    both_ends_of_a_loop = (
        item(f"1{end}", "points", "Main", at, split_detection=True) for end, at in (("A", 100), ("B", 250))
    )
    assert worst("split-detection-scope", loop(100, 250, 400), *both_ends_of_a_loop) == "error"


@pytest.mark.parametrize(
    ("second", "severity"),
    [
        (key("101B", "W2", cabinet="C"), "pass"),
        (key("101B", cabinet="C"), "error"),
        (key("101B", "W2", cabinet="D"), "error"),
        (key("101", "W2", cabinet="C"), "error"),
        (key("101B", "W2"), "not-checked"),
    ],
)
def test_split_ends_have_separate_keys_in_one_cabinet(second, severity):
    assert (
        worst("split-detection-keys", crossover(), NSW, *ends(split_detection=True), key("101A", cabinet="C"), second)
        == severity
    )


@pytest.mark.parametrize(
    ("letters", "severity"), [("AB", "pass"), ("AC", "error"), ("ACBD", "pass"), ("ABCD", "error")]
)
def test_the_names_of_split_ends(letters, severity):
    places = [("points", "Down", 100), ("points", "Up", 145), ("swing-nose", "Down", 115), ("swing-nose", "Up", 130)]
    rows = [item(f"101{letter}", *place, split_detection=True) for letter, place in zip(letters, places, strict=False)]
    assert worst("points-end-names", crossover(), *rows) == severity
