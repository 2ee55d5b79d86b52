import random

import pytest
from msgspec.structs import replace

from designer.editing.placement import propose
from designer.editing.templates import TITLES, Template, with_template
from designer.model.project import Project
from designer.model.track import Cant
from designer.model.turnout_sizes import NOMINAL
from designer.railway.design import Design
from designer.rules.checking.report import check
from drawings.examples import EXAMPLES, example
from tests.support.layouts import ANGLE, design, item, loop, straight, track


def placed(bare, name="L"):
    proposal = propose(bare, name)
    return Design(bare.project.with_items(proposal.items)), proposal


def random_location(seed):
    chance = random.Random(seed)
    kind, braking = chance.choice(["block", "siding", "loop", "loop", "junction"]), chance.uniform(800, 3000)
    facts = {"system": chance.choice(["TOW", "TOW", "ATMS"]), "state": chance.choice(["NSW", "VIC", None])}
    facts["icaps"] = (facts["system"] == "TOW" and kind == "loop" and chance.random() < 0.3) or None
    if kind == "junction":
        tracks = straight("Main", 0, 9000), track("Branch", 4400, 0, (40, chance.choice([1, -1]) / 300), 4400)
    else:
        shape = Template(
            kind,
            "L",
            chance.uniform(0, 5e5),
            chance.uniform(300, 1500),
            chance.uniform(4, 7),
            chance.choice(list(NOMINAL)),
            chance.choice([0, 2500, -1800]),
            3000,
        )
        tracks = with_template(Project(), shape).tracks
    bare = design(tracks, item("L", "location", kind=kind, braking_distance=braking, **facts))
    how = (
        chance.choice([None, "power", "trailable", "self-restoring-colour"])
        if facts["system"] == "TOW" and not facts["icaps"]
        else None
    )
    turnouts = bare.network.turnouts[: 1 if how != "power" else None] if how else []
    return Design(
        bare.project.with_items(item(f"{n + 1}", "points", *t.toe, operation=how) for n, t in enumerate(turnouts))
    )


@pytest.mark.parametrize("seed", range(40))
def test_placement_on_a_random_location_yields_no_errors_and_is_then_complete(seed):
    done, proposal = placed(random_location(seed))
    assert proposal.problems == ()
    assert len(proposal.items) >= 4
    assert [finding.message for finding in check(done).errors] == []
    assert propose(done, "L").items == ()


# How far to push each type the way that its trains run, to pass its limit, and the rule that must then object.
PUSHES = {
    "yard-limit": (0.002, {"yard-limit-overlap"}),
    "shunt-limit": (0.002, {"yard-limit-overlap"}),
    "location-ahead": (0.002, {"location-ahead-distance"}),
    "main-line-indicator": (-281, {"indicator-distance"}),
    "light-indicator": (-281, {"light-indicator-distance"}),
    "strike-in": (0.002, {"icaps-strike-in"}),
    "srp-speed-sign": (0.002, {"srp-speed-signs"}),
    "control-point": (1.5, {"stand-clear", "control-points"}),
    "point-indicator": (9, {"stand-clear"}),
    "trap-sign": (-4.1, {"trap-sign"}),
}


@pytest.mark.parametrize("seed", range(12))
def test_moving_any_one_placed_item_past_its_limit_raises_its_rule(seed):
    done, proposal = placed(random_location(seed))
    tried = 0
    for each in proposal.items:
        passes = [f for f in check(done).passed if f.items[:1] == (each.id,) and f.datum and f.margin is not None]
        passes = [finding for finding in passes if finding.rule != "trap-hazard"]
        if each.type in PUSHES and not (each.type == "yard-limit" and done.location_of(each).system == "ATMS"):
            shift, rules = PUSHES[each.type][0] * each.course.direction, PUSHES[each.type][1]
        elif (
            each.type in ("joint", "clearance-post", "catch-points", "mechanical-point-indicator", "local-control")
            and passes
        ):
            tightest = min(passes, key=lambda finding: finding.margin)
            outward = 1 if each.distance > tightest.datum.distance else -1
            shift, rules = (tightest.margin + 0.002) * outward * (1 if tightest.at_most else -1), {tightest.rule}
        else:
            continue
        moved = done.project.with_items([replace(each, distance=each.distance + shift)])
        assert rules & {
            f.rule for f in check(Design(moved)).findings if each.id in f.items and f.margin and f.margin < 0
        }, each
        tried += 1
    assert tried >= 2


LOOP = item("L", "location", kind="loop", system="TOW", braking_distance=1000)


def test_what_is_there_is_kept_and_built_around():
    own = item("Mine", "yard-limit", "Main", 3350, "down"), item("J", "joint", "Main", 4050)
    done, proposal = placed(design(loop(), LOOP, *own))
    assert all(done.items[each.id] == each for each in own)
    assert {(each.type, each.distance) for each in proposal.items} >= {("shunt-limit", 3850), ("location-ahead", 850)}
    assert len(done.all("yard-limit")) == 2
    assert check(done).errors == []


def test_it_says_when_the_line_is_too_short():
    done, proposal = placed(design(loop(1500, 2500, 9000), LOOP))
    assert [each.distance for each in done.all("location-ahead")] == [5800]
    (problem,) = proposal.problems
    assert "no room for the Location Ahead sign" in problem


def test_it_says_when_an_existing_sign_leaves_no_room():
    _, proposal = placed(design(loop(), LOOP, item("Mine", "yard-limit", "Main", 3700, "down")))
    assert "no room for the Shunt Limit sign" in proposal.problems[0]


def test_it_does_not_guess_at_a_clearance_point_on_cant():
    main, line = loop()
    done, proposal = placed(design((replace(main, cant=(Cant(0, 60),)), line), LOOP))
    assert done.all("clearance-post") == []
    assert "track engineer" in proposal.problems[0]


def test_joints_keep_clear_of_a_second_turnout():
    tracks = (*loop(), track("Spur", 4030, -ANGLE, 300))
    done, _ = placed(design(tracks, LOOP))
    assert [finding.message for finding in check(done).errors] == []


@pytest.mark.parametrize("kind", TITLES)
@pytest.mark.parametrize(("radius", "system"), [(0, "TOW"), (-1500, "ATMS")])
def test_a_template_is_compliant_even_beside_another(kind, radius, system):
    first = with_template(Project(), Template("loop", "First"))
    both = Design(with_template(first, Template(kind, "Second", 7000, radius=radius, system=system)))
    assert [f.message for f in check(both).findings if f.severity in ("error", "warning")] == []
    assert len(both.network.turnouts) == 2 + {"block": 0, "siding": 1}.get(kind, 2)


@pytest.mark.parametrize("name", sorted(set(EXAMPLES) - {"foul-joints"}))
def test_only_the_junction_example_has_a_finding(name):
    findings = [
        finding.key.split("/")[:2] for finding in check(Design(example(name))).findings if finding.severity != "info"
    ]
    assert findings == ([["joint-offset", "J3"], ["track-locking", "J3"]] if name == "junction" else [])
