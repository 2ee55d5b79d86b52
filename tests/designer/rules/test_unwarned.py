"""A branch trails in at 7000, between a sign and what it warns of at 8000."""

import math

import pytest

from designer.editing.placement import propose
from designer.railway.design import Design
from designer.rules.checking.report import check
from tests.support.layouts import design, item, straight, track

BLOCK = (
    item("W", "location", "Main", 8250, kind="block", system="TOW", braking_distance=2500),
    item("Y1", "yard-limit", "Main", 8000, "down", "W"),
    item("Y2", "yard-limit", "Main", 8500, "up", "W"),
    item("A1", "location-ahead", "Main", 5500, "down", "W"),
    item("A2", "location-ahead", "Main", 11_000, "up", "W"),
)


def junction(*items, length=6000, use="branch", toe=7000):
    tracks = straight("Main", 0, 16_000), track("B", toe, math.pi, (60, 1 / 300), length - 60)
    return design(tracks, item("U", "line", "B", 500, use=use), *items)


def found(subject, rule="location-ahead-distance"):
    return [(each.severity, each.items[0]) for each in check(subject).findings if each.rule == rule]


@pytest.mark.parametrize(
    ("layout", "expected"),
    [
        ({}, [("error", "Y1")]),
        ({"length": 1500}, [("error", "Y1")]),
        ({"length": 1499}, [("not-checked", "Y1")]),
        ({"use": "siding"}, []),
        ({"toe": 5501}, [("error", "Y1")]),
        ({"toe": 5499}, []),
    ],
)
def test_a_running_line_that_joins_after_the_sign_needs_its_own(layout, expected):
    assert found(junction(*BLOCK, **layout)) == expected


@pytest.mark.parametrize(("at", "expected"), [(1500, []), (1499.99, [("error", "A3")])])
def test_its_own_is_held_to_the_distance(at, expected):
    assert found(junction(*BLOCK, item("A3", "location-ahead", "B", at, "up", "W"))) == expected


def test_placement_adds_it_or_says_that_it_did_not():
    bare = junction(*BLOCK)
    signs = [each for each in propose(bare, "W").items if each.type == "location-ahead"]
    assert [(s.track, s.distance, s.direction) for s in signs] == [("B", pytest.approx(1500, abs=0.002), "up")]
    assert found(Design(bare.project.with_items(signs))) == []
    assert any("for trains from B to Y1" in each for each in propose(junction(*BLOCK, length=1499), "W").problems)


def test_so_does_one_that_joins_after_a_landmark():
    terminus = (
        item("W", "location", kind="terminus", system="TOW", braking_distance=2500),
        item("S", "stop-sign", "Main", 8000, "down"),
        item("E", "end-tow", "Main", 8000, "down"),
        item("L1", "landmark", "Main", 5500, "down"),
    )
    assert found(junction(*terminus), "terminus-landmark") == [("error", "S")]
    assert found(junction(*terminus, item("L2", "landmark", "B", 1500, "up")), "terminus-landmark") == []


@pytest.mark.parametrize(("short_by", "expected"), [(None, ["not-checked"]), (0.01, ["warning"]), (0, [])])
def test_a_repeater_on_one_line_does_not_excuse_sighting_from_another(short_by, expected):
    seen = None if short_by is None else junction().limits["light_indicator_sighting"].value - short_by
    lights = (
        item("LI", "light-indicator", "Main", 7100, "down", sighting_distance=seen),
        item("R1", "light-indicator-repeater", "Main", 6800, "down"),
    )
    assert found(junction(*lights), "light-indicator-sighting") == [(severity, "LI") for severity in expected]
    both = junction(*lights, item("R2", "light-indicator-repeater", "B", 200, "up"))
    assert found(both, "light-indicator-sighting") == []


@pytest.mark.parametrize("kind", ["stop-sign", "main-line-indicator", "light-indicator"])
@pytest.mark.parametrize(
    ("layout", "on_branch", "expected"),
    [
        ({}, None, ["error"]),
        ({"length": 1500}, None, ["error"]),
        ({"length": 1499}, None, ["not-checked"]),
        ({"use": "siding"}, None, []),
        ({"toe": 5499}, None, []),
        ({}, ("landmark", "B", 1500, "up"), []),
        ({}, ("landmark", "B", 1500, "down"), ["error"]),
        ({}, ("stop-sign", "B", 200, "up"), []),
        ({"length": 800}, ("buffer-stop", "B", 800), []),
    ],
)
def test_so_does_one_that_leads_to_an_indicator_or_an_ordinary_stop_sign(kind, layout, on_branch, expected):
    items = [
        item("W", "location", kind="siding", system="TOW", braking_distance=2500),
        item("X", kind, "Main", 8000, "down", "W"),
        item("L1", "landmark", "Main", 5500, "down", "W"),
        *([item("O", *on_branch)] if on_branch else []),
    ]
    assert [
        severity for severity, name in found(junction(*items, **layout), "signal-spacing") if name == "X"
    ] == expected


PLACE = item("W", "location", kind="siding", system="TOW", braking_distance=2500)
LANDMARK = item("L1", "landmark", "Main", 5500, "down", "W")


def spacing_of_x(subject):
    return [severity for severity, name in found(subject, "signal-spacing") if name == "X"]


@pytest.mark.parametrize("kind", ["buffer-stop", "baulk", "yard-limit", "end-atms"])
def test_so_does_one_that_leads_to_any_other_stopping_place(kind):
    stop = item("X", kind, "Main", 8000, *([] if kind in ("buffer-stop", "baulk") else ["down"]))
    assert spacing_of_x(junction(PLACE, LANDMARK, stop)) == ["error"]
    assert spacing_of_x(junction(PLACE, LANDMARK, stop, toe=5499)) == []
    assert spacing_of_x(junction(PLACE, LANDMARK, stop, item("L2", "landmark", "B", 1500, "up"))) == []


@pytest.mark.parametrize(("at", "expected"), [(8000, []), (5000, [("warning", "L1")])])
def test_a_landmark_serves_a_buffer_stop_ahead_of_it(at, expected):
    assert found(junction(PLACE, LANDMARK, item("X", "buffer-stop", "Main", at)), "stray-sign") == expected


def with_loop(start, *items, use="loop", branch=False):
    """The loop is 4.5 m from the main line. The branch trails into it, 500 m along."""
    arc, bend = 300 * math.acos(1 - 2.25 / 300), 1 / 300
    loop = track("P", start, 0, (arc, bend), (arc, -bend), 900, (arc, -bend), (arc, bend))
    tracks = [straight("Main", 0, 16_000), loop]
    if branch:
        tracks.append(track("B", start + 500 + 4.5j, math.pi, (60, -bend), 6000))
        items = (*items, item("UB", "line", "B", 900, use="branch"))
    return design(tracks, item("U", "line", "P", 700, use=use), *items)


@pytest.mark.parametrize("use", ["loop", "siding"])
def test_a_branch_that_joins_through_other_track_needs_its_own(use):
    items = PLACE, LANDMARK, item("X", "stop-sign", "Main", 8000, "down")
    assert spacing_of_x(with_loop(6000, *items, use=use)) == []
    assert spacing_of_x(with_loop(6000, *items, use=use, branch=True)) == ["error"]
    assert spacing_of_x(with_loop(6000, *items, item("L2", "landmark", "B", 1500, "up"), use=use, branch=True)) == []
    assert found(with_loop(6000, *BLOCK, use=use, branch=True)) == [("error", "Y1")]


@pytest.mark.parametrize(("start", "expected"), [(4800, ["not-checked"]), (5499, ["not-checked"]), (5501, [])])
def test_trains_through_a_loop_miss_a_warning_between_its_ends(start, expected):
    assert spacing_of_x(with_loop(start, PLACE, LANDMARK, item("X", "stop-sign", "Main", 8000, "down"))) == expected
    assert found(with_loop(start, *BLOCK)) == [(severity, "Y1") for severity in expected]
