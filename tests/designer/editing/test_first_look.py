"""The first look at an edit of a long project, against a check of the whole."""

import random

import pytest

from benchmarks.corridor import corridor
from designer.editing.drawn.item_edits import moved_items
from designer.editing.drawn.track_edits import taken_over
from designer.editing.first_look import LARGE, edited_place, first_look
from designer.model.item_search import WHOLE, places_of, places_within, replaced
from designer.model.track import Position
from designer.railway.design import Design
from designer.rules.checking.report import check


@pytest.fixture(scope="module")
def long():
    subject = taken_over(corridor(20), ["Loop 10"]).project
    assert len(subject.items) >= LARGE
    return subject


def shifted(subject, name, by):
    track, distance = subject.item(name).position
    return moved_items(Design(subject), [name], name, Position(track, distance + by)).project


def said(report):
    return sorted((each.severity, each.message) for each in report.findings)


def test_a_run_of_first_looks_ends_with_the_findings_of_a_whole_check(long):
    chance, before, circle = random.Random(4), long, None
    known = first = check(Design(long))
    near = [each.id for each in long.items if each.location == long.item("1001").location and each.type != "points"]
    for name in ["1001", *chance.sample(near, 7)]:
        after = shifted(before, name, chance.choice([-20, 6]))
        if circle := edited_place(before, after, circle):
            known, before = first_look(before, known, after, circle).report, after
            assert said(known) == said(check(Design(after))), name
    assert said(known) != said(first) and known.passed == ()


def test_a_change_that_is_not_at_one_place_gets_no_first_look(long):
    far_apart = shifted(shifted(long, "J102", 1), "J2002", 1)
    assert edited_place(long, far_apart) is None
    assert edited_place(long, long.with_items([long.item("J102").with_details(foul=True)])) is not None


def test_items_are_found_as_a_plain_search_finds_them(long):
    extents = {"Main": (40_000.0, 81_000.0), "Loop 10": WHOLE, "Nowhere": WHOLE}
    for subject in (long, shifted(long, "1001", 25), corridor(2), long):
        plain = [
            place
            for place, each in enumerate(subject.items)
            if each.track in extents and extents[each.track][0] <= each.distance <= extents[each.track][1]
        ]
        assert places_within(subject.items, extents) == plain
        assert places_of(subject.items, ["eol"]) == [n for n, each in enumerate(subject.items) if each.type == "eol"]
    after = shifted(long, "J102", 1)
    assert [after.items[place].id for place in replaced(long.items, after.items)] == ["J102"]
