"""After any edit, the findings that are kept up to date equal those of a fresh check."""

import random

import pytest
from msgspec.structs import replace

from benchmarks.corridor import corridor
from designer.editing.items import updated, without_items
from designer.model.catalogue import FIELDS, TYPES
from designer.model.equipment import Item
from designer.model.limits import LIMITS
from designer.model.project import Answer, Override, Waiver
from designer.model.track import Cant
from designer.model.validation import validate
from designer.railway.design import Design
from designer.rules.checking import checker as module
from designer.rules.checking.checker import Checker
from designer.rules.checking.coverage import COVERAGE
from designer.rules.checking.registry import Check
from designer.rules.checking.report import check
from drawings.examples import example
from tests.support.examples import SMALL_EXAMPLES
from tests.support.layouts import WEDGE, item, junction, project


def value(dice, job, name):
    field = FIELDS[name]
    if field.kind == "text":
        return dice.choice(["A", "B", "X", "123", dice.choice(job.items).id, dice.choice(job.tracks).name])
    choices = {"choice": field.choices, "flag": (True, False), "number": (1.0, 60.0, 450.0, 2600.0)}
    return dice.choice(choices[field.kind])


def somewhere(dice, job):
    """Near another item or exactly on it, since that is where findings change."""
    other = dice.choice([each for each in job.items if each.track])
    distance = other.distance + dice.choice([0, 0.001, 3, 50, 500, 3000]) * dice.uniform(-1, 1)
    return other.position._replace(distance=min(max(distance, 0.0), job.track(other.track).length))


def edited(dice, job, report):
    one, places = dice.choice(job.items), [each.id for each in job.items if each.type == "location"]
    joints = [each for each in job.items if each.type == "joint"] or [one]
    new_id, kind = f"{dice.choice('AJTZ')}{dice.randrange(1, 10 ** dice.randint(1, 6))}", dice.choice(list(TYPES))
    match dice.randrange(16):
        case 0 | 1:
            return job.with_items([dice.choice(joints).at(somewhere(dice, job))])
        case 2 | 3:
            return job.with_items([one.at(somewhere(dice, job))])
        case 4:
            return job.with_items([replace(one, direction=dice.choice(["up", "down", None]))])
        case 5:
            return job.with_items([replace(one, location=dice.choice([*places, "", "Elsewhere"]))])
        case 6 | 7 if one.kind.fields:
            name = dice.choice(one.kind.fields)
            return job.with_items([one.with_details(**{name: dice.choice([None, *[value(dice, job, name)] * 3])})])
        case 8 | 9:
            details = {name: value(dice, job, name) for name in TYPES[kind].fields if dice.random() < 0.6}
            new = Item(new_id, kind, direction=dice.choice(["up", "down"]), location=one.location, details=details)
            return job.with_items([new.at(somewhere(dice, job))])
        case 10 if len(job.items) > 8:
            return without_items(job, [one.id])
        case 11 if all(each.id.casefold() != new_id.casefold() for each in job.items):
            return updated(job, one.id, replace(one, id=new_id))
        case 12 if open_findings := [f for f in report.findings if f.severity != "info"]:
            found = dice.choice(open_findings)
            return replace(job, waivers=(*job.waivers, Waiver(found.key, "W1", "Risk", found.severity, found.margin)))
        case 13:
            asked = dice.choice([entry for entry in COVERAGE if entry.question])
            return replace(job, answers=(*job.answers, Answer(asked.id, "no")))
        case 14 if dice.random() < 0.3:
            name = dice.choice(["joint_offset", "running_face_gap", "shunt_overlap", "adjacent"])
            return replace(job, overrides=(Override(name, LIMITS[name].value * dice.uniform(0.8, 1.2), "Trial"),))
        case 15 if dice.random() < 0.3:
            return job.with_tracks([replace(dice.choice(job.tracks), cant=(Cant(0.0, dice.choice([0.0, 40.0])),))])
    return job.with_items([replace(one, type=kind, details={}).at(somewhere(dice, job))])


def follow(name, seed, steps):
    dice, checker = random.Random(f"{name} {seed}"), Checker()
    history = [corridor(3, first=9) if name == "corridor" else example(name)]
    report, changed = checker.check(history[-1])[1], 0
    for step in range(steps):
        job = dice.choice(history) if dice.random() < 0.1 else edited(dice, history[-1], report)
        validate(job)
        history.append(job)
        before, report, fresh = report, checker.check(job)[1], check(Design(job))
        assert report.findings == fresh.findings, step
        assert report.passed == fresh.passed, step
        changed += report != before
    return changed


@pytest.mark.parametrize("name", [*SMALL_EXAMPLES, "corridor"])
def test_findings_after_any_edit_equal_a_fresh_check(name):
    assert follow(name, 0, 50) > 10


def test_a_joint_moved_inside_its_clearance_point_is_an_error_at_once():
    checker, job = Checker(), project(junction(), item("J1", "joint", "Main", 100 + WEDGE + 4))
    assert not checker.check(job)[1].errors
    moved = job.with_items([item("J1", "joint", "Main", 100 + WEDGE - 1)])
    assert [(error.rule, error.measured) for error in checker.check(moved)[1].errors] == [("joint-offset", -1.0)]
    assert not checker.check(job)[1].errors


def test_special_locking_is_in_error_as_soon_as_its_section_is_merged_away():
    checker, job = Checker(), example("junction")
    job = job.with_items([Item("R", "route", details={"entry": "3", "exit": "7", "also_clear": "7T"})])
    assert not [error for error in checker.check(job)[1].errors if "R" in error.items]
    for joint in [each for each in job.items if each.type == "joint"]:
        job = without_items(job, [joint.id])
        assert checker.check(job)[1] == check(Design(job))
    assert [error for error in checker.check(job)[1].errors if "cannot use 7T" in error.message]


def test_moving_a_joint_redoes_no_more_on_a_longer_corridor(monkeypatch):
    applied, apply, counts = [], Check.apply, []
    monkeypatch.setattr(Check, "apply", lambda *arguments: applied.append(1) or apply(*arguments))
    for locations in (4, 12):
        checker, job = Checker(), corridor(locations)
        checker.check(job)
        applied.clear()
        checker.check(job.with_items([replace(job.item("J202"), distance=job.item("J202").distance - 5)]))
        counts.append(len(applied))
    assert 0 < counts[0] == counts[1]


def test_a_fault_in_one_check_leaves_nothing_stale_in_the_next(monkeypatch):
    checker, job = Checker(), example("crossing-loop")
    checker.check(job)
    moved = job.with_items([replace(job.item("J2"), distance=job.item("J2").distance - 10)])
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(module._Ledger, "update", lambda *_: 1 / 0)
        checker.check(moved)
    assert checker.check(moved)[1] == check(Design(moved))
    assert checker.check(moved)[1].errors
