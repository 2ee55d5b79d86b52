"""A sign that is one too many, or is turned round, is not excused by a partner that lies far off."""

from functools import cache

import pytest
from msgspec.structs import replace

from designer.railway.design import Design
from designer.rules.checking.checker import Checker
from designer.rules.checking.report import check
from drawings.examples import example
from tests.support.corridors import compliant
from tests.support.layouts import item, loop, severities, siding, worst

OPPOSITE = {"up": "down", "down": "up"}
PLACE = item("L", "location", kind="loop", system="TOW")
SIGNS = (
    item("LA1", "location-ahead", "Main", 500, "down"),
    item("YL1", "yard-limit", "Main", 3000, "down"),
    item("SL1", "shunt-limit", "Main", 3700, "up"),
    item("SL2", "shunt-limit", "Main", 5300, "down"),
    item("YL2", "yard-limit", "Main", 5800, "up"),
    item("LA2", "location-ahead", "Main", 8300, "up"),
)
bundled = cache(example)


def raised(report):
    return {(f.rule, f.severity) for f in report.findings if f.severity != "info"}


def with_copy(name, original, moved=0.0, turned=False):
    job = bundled(name)
    old = job.item(original)
    way = OPPOSITE[old.direction] if turned else old.direction
    return raised(check(Design(job.with_items([replace(old, id="Z", distance=old.distance + moved, direction=way)]))))


@pytest.mark.parametrize("system", ["TOW", "ATMS"])
@pytest.mark.parametrize(("at", "way"), [(1000, "down"), (3100, "down"), (3900, "down"), (5700, "up"), (8000, "up")])
def test_a_further_shunt_limit_sign_may_not_face_arriving_trains(system, at, way):
    place = PLACE.with_details(system=system)
    assert worst("location-signs", loop(), place, *SIGNS) == "pass"
    assert worst("location-signs", loop(), place, *SIGNS, item("Z", "shunt-limit", "Main", at, way)) == "error"


def test_a_second_shunt_limit_sign_at_one_end_is_a_warning():
    assert worst("location-signs", loop(), PLACE, *SIGNS, item("Z", "shunt-limit", "Main", 3800, "up")) == "warning"


@pytest.mark.parametrize(("at", "severity"), [(2999.99, "error"), (3000.01, "pass")])
def test_a_shunt_limit_sign_is_not_measured_through_the_yard_from_outside(at, severity):
    assert worst("yard-limit-overlap", loop(), PLACE, *SIGNS, item("Z", "shunt-limit", "Main", at, "down")) == severity


@pytest.mark.parametrize(
    ("kind", "facts", "reach"),
    [
        ("point-indicator", {}, 300),
        ("trailable-points-sign", {"operation": "trailable"}, 300),
        ("no-standing-sign", {"operation": "self-restoring-white"}, 400),
        ("srp-speed-sign", {"operation": "self-restoring-colour"}, 3000),
        ("check-points-sign", {"both_ways_lock": True}, 3900),
    ],
)
def test_a_sign_for_points_has_its_own_kind_ahead(kind, facts, reach):
    def said(before, way, **details):
        points = item("1", "points", "Main", 4000, **details)
        return worst("stray-sign", siding(), points, item("Z", kind, "Main", 4000 - before, way))

    assert said(reach, "down", **facts) == said(0, "down", **facts) == "pass"
    assert said(50, "up", **facts) == "warning"
    assert said(50, "down") == ("warning" if facts else "pass")
    assert said(reach + 0.01, "down", **facts) == ("pass" if kind == "check-points-sign" else "warning")


def test_a_light_indicator_inside_a_loop_is_not_at_a_trailing_end():
    light = item("A", "light-indicator", "Main", 4250, "up")
    assert worst("light-indicator-distance", loop(), PLACE, light) == "not-checked"
    assert worst("light-indicator-distance", siding(), PLACE, light) == "pass"


@pytest.mark.parametrize(
    ("at", "way", "severity"),
    [(3000, "up", "pass"), (3100, "up", "error"), (2000, "up", "error"), (3100, "down", "warning")],
)
def test_a_further_yard_limit_sign_is_only_the_back_of_the_first(at, way, severity):
    place, extra = PLACE.with_details(system="ATMS"), item("Z", "yard-limit", "Main", at, way)
    assert worst("location-signs", loop(), place, *SIGNS, extra) == severity


@pytest.mark.parametrize(
    ("kind", "suits"), [("control-point", {"system": "ATMS"}), ("shunt-signal", {"kind": "signalled"})]
)
def test_equipment_of_another_system_is_a_warning(kind, suits):
    extra = item("Z", kind, "Main", 3500, "down")
    assert severities("stray-sign", loop(), PLACE, extra) == ["warning"]
    assert severities("stray-sign", loop(), PLACE.with_details(**suits), extra) == []


def test_a_strike_in_is_met_on_the_way_to_an_icaps_location():
    assert with_copy("icaps", "SI1", turned=True) == {("icaps-strike-in", "warning")}
    assert with_copy("icaps", "SI1", moved=2300) == {("icaps-strike-in", "warning")}
    assert severities("icaps-strike-in", loop(), PLACE, item("Z", "strike-in", "Main", 2000, "down")) == ["warning"]


def test_mapped_track_signs_stand_outside_atms_territory():
    assert with_copy("atms", "BMT1", moved=100) == set()
    assert with_copy("atms", "BMT1", turned=True) == {("mapped-track", "warning")}
    assert with_copy("atms", "BMT1", moved=1500) == with_copy("atms", "EMT1", moved=1500) == {("mapped-track", "error")}


@pytest.mark.parametrize(("at", "found"), [(8000, False), (8000.01, True)])
def test_a_do_not_pass_sign_leads_to_a_begin_sign(at, found):
    signs = item("DNP", "authority-sign", "Main", 2000, "down"), item("B", "begin-tow", "Main", at, "down")
    job = replace(bundled("boundary"), tracks=loop(), items=signs)
    assert any("DNP" in f.items and f.rule == "boundary-signs" for f in check(Design(job)).findings) == found


def test_a_do_not_pass_sign_shows_that_a_whole_boundary_is_missing():
    job = bundled("boundary")
    bare = replace(job, items=tuple(each for each in job.items if each.id not in ("BTO1", "ETO1", "NAME1")))
    assert ("boundary-signs", "error") in raised(check(Design(bare)))
    assert with_copy("boundary", "DNP1", turned=True) == {("boundary-signs", "error")}


@pytest.mark.parametrize("name", ["crossing-loop", "icaps", "worked-points", 2, 5])
def test_no_turned_copy_of_a_sign_or_indicator_is_clean(name):
    """A Yard Limit sign, a trap's sign or a name plate may have two faces. Control Points may face either way."""
    job, checker = bundled(name) if isinstance(name, str) else compliant(name), Checker()
    spared = ("yard-limit", "trap-sign", "location-name", "control-point")
    signs = [each for each in job.items if each.direction and each.kind.place == "lineside" and each.type not in spared]
    assert signs
    assert not raised(checker.check(job)[1])
    for sign in signs:
        copy = replace(sign, id="Z", direction=OPPOSITE[sign.direction])
        assert raised(checker.check(job.with_items([copy]))[1]), sign.id


@pytest.mark.parametrize(
    ("shown", "severity"),
    [
        *((text, "pass") for text in ("4.200", "4.2", "4,200", "4200", "4+200", "4.2 km")),
        *((text, "error") for text in ("4.300", "42.00", "4.2 m", "4")),
        ("soon", "not-checked"),
    ],
)
def test_a_kilometrage_may_be_shown_in_kilometres(shown, severity):
    assert (
        worst("sign-face", loop(), item("KM", "kilometrage-sign", "Main", 4200, "down", kilometrage=shown)) == severity
    )
