"""A blank is never consent: where some value would be a fault, a blank is not clean unless the manual says why."""

import math
from pathlib import Path

import pytest

from designer.model.catalogue import FIELDS
from designer.rules.checking.checker import Checker
from drawings.examples import example
from tests.support.examples import SMALL_EXAMPLES
from tests.support.layouts import item, loop, results, siding, straight, track, worst

MEANS = {
    **dict.fromkeys(("foul", "calls_points", "both_ways_lock", "emergency", "lockslide_removed"), False),
    **dict.fromkeys(("out_of_service", "spiked", "icaps", "short_overlap", "call_on"), False),
    "operation": "power",
    "key_type": "EOL",
}
"""A blank stands for this value, and may be clean only where this is."""
WORKED_OUT = ("hand", "split_detection", "levers", "rodding", "walk", "approach", "braking_distance", "shown_distance")
"""With a blank, the layout or another cell gives the answer, or there is nothing to compare."""


def complaints(checker, subject):
    return {(f.key, f.severity): f for f in checker.check(subject)[1].findings if f.severity != "info"}


def values(column):
    field = FIELDS[column]
    least = 1.0 if field.least is None else max(float(field.least), 0.0)
    return {"flag": (True, False), "choice": field.choices, "number": (least, 9000.0)}.get(field.kind, ())


def has_a_meaning(each, column):
    return column in WORKED_OUT or (column == "release" and each.frame_type in ("electric", "elevated"))


def consents(whole):
    """Each cell in which a blank raises nothing new, although a value would. Of items that are alike, one is tried."""
    checker, tried = Checker(), set()
    usual = complaints(checker, whole).keys()

    def raised(each, column, value):
        now = complaints(checker, whole.with_items([each.with_details(**{column: value})]))
        return [now[key] for key in now.keys() - usual]

    for each in (each for each in whole.items if each.type not in ("route", "settings")):
        if (like := (each.type, *sorted((k, v if values(k) else "") for k, v in each.details.items()))) in tried:
            continue
        tried.add(like)
        for column in filter(values, each.kind.fields):
            if has_a_meaning(each, column) or (column in each.details and raised(each, column, None)):
                continue
            for value in [MEANS[column]] if column in MEANS else values(column):
                if faults := [f for f in raised(each, column, value) if f.severity != "not-checked"]:
                    yield each.id, column, value, faults[0].message
                    break


@pytest.mark.parametrize("name", SMALL_EXAMPLES)
def test_no_blank_in_an_example_is_cleaner_than_a_value_that_it_could_hide(name):
    assert list(consents(example(name))) == []


def test_nor_in_points_that_are_not_in_service():
    whole = example("crossing-loop")
    points = next(each for each in whole.items if each.type == "points")
    place = next(each for each in whole.items if each.type == "location")
    secured = points.with_details(out_of_service=True, spiked=True, clips=2.0, padlock="XL")
    assert list(consents(whole.with_items([secured, place.with_details(state="NSW")]))) == []


def test_the_manual_gives_the_meaning_of_each_blank():
    manual = (Path(__file__).parents[3] / "docs" / "readings.md").read_text(encoding="utf-8")
    section = manual.split("## Blank cells")[1].split("\n## ")[0]
    assert [column for column in (*MEANS, *WORKED_OUT, "release") if f"`{column}`" not in section] == []


def points(**facts):
    return item("1", "points", "Main", 4000, **facts)


@pytest.mark.parametrize("operation", ["ground-frame", "power"])
@pytest.mark.parametrize(("fpl", "severity"), [(True, "pass"), (False, "warning"), (None, "not-checked")])
def test_points_have_their_lock_before_they_are_in_service(operation, fpl, severity):
    assert worst("points-detection", siding(), points(operation=operation, out_of_service=True, fpl=fpl)) == severity


@pytest.mark.parametrize(("fpl", "severity"), [(True, "pass"), (False, "warning"), (None, "not-checked")])
def test_power_points_in_a_loop_say_whether_they_are_locked(fpl, severity):
    tracks = *loop(), track("Spur", 4300 + 4.5j, 0.1, 200)
    rows = item("L", "location", kind="loop", system="TOW"), item("3", "points", "Spur", 0, operation="power", fpl=fpl)
    assert worst("points-detection", tracks, *rows) == severity


YARD = *siding(), track("Road", 4300 + 4.5j, 0.1, 200)


@pytest.mark.parametrize(
    ("fpl", "signs", "severity"), [(True, 0, None), (False, 0, "warning"), (None, 0, "not-checked"), (None, 1, "pass")]
)
def test_mechanical_points_in_a_siding_have_a_lock_or_a_clip_sign(fpl, signs, severity):
    rows = [item("3", "points", "Road", 0, operation="mechanical", fpl=fpl)]
    assert worst("clip-sign", YARD, *rows, *[item("C", "clip-points-sign", "Road", 0, "down")] * signs) == severity


@pytest.mark.parametrize(
    ("state", "padlock", "severity"),
    [("SA", "SL", "error"), (None, "SL", "not-checked"), (None, "OSL", None), ("NSW", "SL", None)],
)
def test_the_lock_of_a_switch_stand_in_a_siding_depends_on_the_state(state, padlock, severity):
    stand = item("3", "points", "Road", 0, operation="switch-stand", padlock=padlock)
    assert worst("frame-release", YARD, item("L", "location", kind="siding", state=state), stand) == severity


@pytest.mark.parametrize(("kind", "severity"), [("siding", "not-checked"), ("signalled", "pass")])
def test_an_elevated_frame_has_a_release_at_a_train_order_location(kind, severity):
    rows = points(operation="mechanical"), item("F", "ground-frame", "Main", 4005, frame_type="elevated")
    assert worst("frame-release", siding(), item("L", "location", kind=kind), *rows) == severity


@pytest.mark.parametrize(
    ("rate", "facts", "asked"),
    [(10.5, {}, 0), (11.8, {}, 0), (12, {}, 1), (15, {"back_drives": 0}, 1), (15, {"back_drives": 1}, 0)],
)
def test_a_turnout_drawn_as_flat_straights_gives_its_size(rate, facts, asked):
    tracks = straight("Main", 0, 9000), track("Branch", 4000, math.atan(1 / rate), 200)
    assert [f.severity for f in results("back-drive", tracks, points(**facts))] == ["not-checked"] * asked
