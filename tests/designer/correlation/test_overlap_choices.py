"""A cell's structure counts, and not only the names in it."""

import io
import random
from functools import cache
from itertools import product

import pytest
from openpyxl import load_workbook

from designer.correlation.existing.choices import Overlap, unmatched
from designer.correlation.existing.needs import Need, swung
from designer.editing.special_locking import with_special_locking
from designer.railway.design import Design
from tests.designer.correlation.test_existing_tables import compared, exported, listed, unread
from tests.support.layouts import item, project, straight, track

NORMAL, REVERSE = "500 m: 21 N, BT, CT", "500 m: 21 R, BT, LT"


@cache
def junction():
    """The overlap of route 1 swings at 21. That of route 3 is DT and ET."""
    signals = [item(name, "signal", "M", at, "down") for name, at in (("1", 1000), ("3", 2000), ("5", 2600))]
    joints = [item(f"J{at}", "joint", "M", at) for at in (1000, 2000, 2300, 2600, 2800)]
    places = {"ZT": 500, "AT": 1500, "BT": 2050, "CT": 2400, "DT": 2700, "ET": 3500}
    sections = [item(name, "section", "M", at) for name, at in places.items()]
    branch = item("JL", "joint", "L", 200), item("LT", "section", "L", 500), item("21", "points", "M", 2100)
    return Design(
        project([straight("M", 0, 4000), track("L", 2100, 0.11, 1500)], *signals, *joints, *sections, *branch)
    )


@cache
def own_rows():
    return tuple(load_workbook(io.BytesIO(exported(junction())))["Routes"].iter_rows(values_only=True))


def with_overlap(route, text, *more):
    """Each of `more` is on a row of its own below."""
    rows = [list(row) for row in own_rows()]
    at, column = next(n for n, row in enumerate(rows) if row[0] == route), rows[0].index("Overlap")
    time = rows[at][column].rpartition("; ")[2]
    rows[at][column] = text.replace("TIME", time)
    rows[at + 1 : at + 1] = [[each if n == column else "" for n in range(len(rows[0]))] for each in more]
    return compared(rows, junction())


@pytest.mark.parametrize(
    "text",
    [
        f"{NORMAL} or {REVERSE}; TIME",
        f"{REVERSE}; TIME\nor {NORMAL}; TIME",
        "500 m: (21N or 21R), BT, (CT w 21N), (LT w 21R); TIME",
    ],
)
def test_the_same_choice_in_any_order_or_notation(text):
    assert with_overlap("1", text).result == "same"


@pytest.mark.parametrize(
    ("route", "text", "theirs", "ours"),
    [
        ("3", "500 m: DT or 500 m: ET", ["500 m: DT", "500 m: ET"], ["500 m: DT, ET"]),
        ("3", "500 m: DT, ET or 500 m: DT", ["500 m: DT"], []),
        ("3", "500 m: DT, ET or 500 m: 21 R, ZT", ["500 m: 21 R, ZT"], []),
        ("3", "500 m: 21 N, DT, ET or 500 m: 21 R", ["500 m: 21 N, DT, ET", "500 m: 21 R"], ["500 m: DT, ET"]),
        ("1", f"{NORMAL} or {REVERSE} or 500 m: 21 R, BT", ["500 m: 21 R, BT"], []),
    ],
)
def test_alternatives_are_not_merged(route, text, theirs, ours):
    found = with_overlap(route, f"{text}; TIME")
    assert (listed(found), found.locks) == ([(route, "overlap", theirs, ours)], [])


@pytest.mark.parametrize(
    ("route", "cells"),
    [
        ("3", ["500 m: DT; TIME", "500 m: ET"]),
        ("3", ["500 m: DT; 500 m: ET; TIME"]),
        ("3", ["DT or 500 m: ET; TIME"]),
        ("3", ["DT, ET 1,500 m; TIME"]),
        ("1", [f"{NORMAL}; TIME or {REVERSE}"]),
    ],
)
def test_what_may_be_a_choice_is_not_compared(route, cells):
    assert unread(with_overlap(route, *cells))


def test_each_overlap_keeps_its_own_length():
    normal, reverse = ([Need("points", "1", lie)] for lie in "NR")
    theirs, ours = ([Overlap(a, normal), Overlap(b, reverse)] for a, b in (("5 m", "3 m"), ("3 m", "5 m")))
    assert unmatched(theirs, ours, whole=False) == (theirs, ours)
    assert unmatched(ours[::-1], ours, whole=False) == ([], [])


@pytest.mark.parametrize("seed", range(12))
def test_points_may_lie_only_as_some_overlap_has_them(seed):
    states = [{("1", one), ("2", two)} for one, two in product("NR", repeat=2)]
    allowed = random.Random(seed).sample(states, 2 + seed % 3)
    needs = swung([[Need("points", *lie) for lie in sorted(state)] for state in allowed], {})
    fixed = [need for need in needs if need.lie in ("N", "R")]
    for state in states:
        assert all({(need.name, need.lie), *need.unless} & state for need in fixed) == (state in allowed)


@pytest.mark.parametrize(
    ("theirs", "result"),
    [
        (["never release by hand"], "same"),
        (["release by hand"], "different"),
        (["Never release by hand", "by hand"], "different"),
    ],
)
def test_part_of_a_remark_is_not_the_remark(theirs, result):
    design = Design(with_special_locking(junction(), [("1", "remarks", "", "Never release by hand")])[0])
    rows = [["Entry", "Exit", "Remarks"], ["1", "3", theirs[0]], *(["", "", each] for each in theirs[1:])]
    assert bool(listed(compared(rows, design), "1")) == (result == "different")
