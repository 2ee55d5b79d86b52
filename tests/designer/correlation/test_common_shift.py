import cmath
import random

import pytest

from designer.correlation.survey import Observation
from designer.correlation.survey_result import Survey, correlated
from designer.model.track import Arc, Line, Track
from tests.support.layouts import design, item

STRAIGHT, CURVE = Line(312_400, 6_391_800, 0.35, 1500), Arc(312_400, 6_391_800, 0.35, 1500, 0.001)
PLACES = (100, 300, 420, 600, 780, 900, 1100, 1400)
# From MGA94 to MGA2020 in the Hunter Valley is about 1.5 m to the north-north-east.
DATUM = 0.5 + 1.42j


def joints(element):
    return design((Track("Main", (element,)),), *(item(f"J{at}", "joint", "Main", at) for at in PLACES))


def by_chainage(errors):
    return Survey("s", [Observation(item(f"J{at}", "", "Main", at + errors(at))) for at in PLACES])


def by_coordinates(subject, change, moves, chance):
    def shot(at):
        pose = subject.index.centrelines["Main"].pose(at + moves.get(at, 0))
        point = change(pose.beside(chance.choice((-0.7175, 0.7175)))) + cmath.rect(0.01, chance.uniform(0, 7))
        found = item(f"J{at}", "", "Main", subject.index.centrelines["Main"].foot(point)[0])
        return Observation(found, point=point, has_chainage=False, has_track=False)

    return Survey("s", [shot(at) for at in PLACES])


def wrong(found):
    return [match.id for match in found.different]


@pytest.mark.parametrize("element", [STRAIGHT, CURVE])
@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("datum", lambda point: point - DATUM),
        ("datum", lambda point: point + DATUM),
        ("shift", lambda point: point + 2.5 - 0.4j),
        ("scale", lambda point: point + 0.0006 * (point - complex(312_400, 6_391_800))),
    ],
)
def test_it_is_named_once_and_hides_no_item_that_has_moved(element, kind, change):
    subject = joints(element)
    for seed in range(3):
        chance = random.Random(seed)
        at, move = chance.choice(PLACES), chance.choice((-1, 1)) * chance.uniform(0.2, 1.5)
        survey = by_coordinates(subject, change, {at: move}, chance)
        before, after = correlated(subject, survey), correlated(subject, survey, apply=True)
        assert [(shift.kind, shift.others) for shift in before.shifts] == [(kind, (f"J{at}",))]
        assert set(wrong(before)) <= {f"J{at}"} and wrong(after) == [f"J{at}"]
        assert after.different[0].distance == pytest.approx(abs(move), abs=0.04)


def test_an_item_that_moved_against_the_shift_seems_to_agree_but_is_named():
    subject, survey = joints(STRAIGHT), by_chainage(lambda at: 0 if at == 600 else 2)
    found = correlated(subject, survey)
    assert found.result == "different" and [resolution for _, resolution in found.discrepancies()] == [""]
    assert "7 of 8 items" in found.discrepancies()[0][0] and "do not share it: J600" in found.discrepancies()[0][0]
    assert wrong(correlated(subject, survey, apply=True)) == ["J600"]


def test_a_shift_that_was_applied_is_on_the_record():
    found = correlated(joints(STRAIGHT), by_chainage(lambda at: -0.0004 * at), apply=True)
    ((words, resolution),) = found.discrepancies()
    assert (found.result, "400 mm in a km shorter" in words, "taken out" in resolution) == ("same", True, True)


@pytest.mark.parametrize(("count", "is_common"), [(1, False), (4, False), (5, True)])
def test_more_than_half_must_share_it(count, is_common):
    survey = by_chainage(lambda at: 2.0 * (at in PLACES[::2][:count] or (count == 5 and at == 300)))
    assert bool(correlated(joints(STRAIGHT), survey).shifts) == is_common


def test_signals_that_are_in_place_lend_no_weight_to_joints_that_moved():
    signals = [item(f"S{at}", "signal", "Main", at, "down") for at in PLACES]
    subject = design(
        (Track("Main", (STRAIGHT,)),), *signals, *(item(f"J{at}", "joint", "Main", at) for at in PLACES[:3])
    )
    seen = [*map(Observation, signals), *by_chainage(lambda _: 0.5).observations[:3]]
    assert correlated(subject, Survey("s", seen), apply=True).shifts == []


def test_a_scale_is_not_drawn_through_one_far_place():
    places = (100, 110, 120, 130, 1400, 1402)
    subject = design((Track("Main", (STRAIGHT,)),), *(item(f"J{at}", "joint", "Main", at) for at in places))
    seen = [Observation(item(f"J{at}", "", "Main", at + 0.5 * (at > 1000))) for at in places]
    assert wrong(correlated(subject, Survey("s", seen), apply=True)) == ["J1400", "J1402"]


def test_items_that_moved_at_random_share_nothing():
    for seed in range(10):
        chance = random.Random(seed)
        assert correlated(joints(STRAIGHT), by_chainage(lambda _, c=chance: c.uniform(-3, 3))).shifts == []
