"""What must hold of any design, tried on generated lines of several locations."""

import random
from collections import Counter

import pytest
from msgspec.structs import replace

from designer.editing.tracks import renamed, split
from designer.geometry.curves import reversed_element
from designer.model.track import Position, Track
from designer.railway.design import Design
from designer.railway.lines import line_at
from designer.rules.checking.checker import Checker
from designer.rules.checking.report import check
from tests.support.corridors import compliant, placed

SEEDS = range(7)


def complaints(project, checker=None):
    report = checker.check(project)[1] if checker else check(Design(project))
    return [finding for finding in report.findings if finding.severity != "info"]


def pushed(each, metres):
    """The way that its trains run."""
    return replace(each, distance=each.distance + metres * each.course.direction)


FAULTS = [
    ("points", lambda each: each.with_details(fpl=False)),
    ("points", lambda each: each.with_details(size="800m - 1 in 15", back_drives=0.0)),
    ("location-ahead", lambda each: pushed(each, 1)),
    ("shunt-limit", lambda each: pushed(each, 1)),
    ("main-line-indicator", lambda each: pushed(each, -400)),
    ("light-indicator", lambda each: pushed(each, -400)),
    ("catch-points", lambda each: replace(each, direction="up" if each.direction == "down" else "down")),
    ("ground-frame", lambda each: each.with_details(release="annett-key")),
    ("ground-frame", lambda each: each.with_details(letter="O")),
    ("control-point", lambda each: each.with_details(number=None)),
]


def broken(seed):
    """Designs that each have one fault, with the item that is at fault."""
    whole, chance = compliant(seed), random.Random(seed)
    for type_name, damage in FAULTS:
        candidates = [each for each in whole.items if each.type == type_name]
        for each in chance.sample(candidates, len(candidates)):
            if check(Design(faulty := whole.with_items([damage(each)]))).errors:
                yield faulty, each
                break


@pytest.mark.parametrize("seed", [*range(21), 32, 87])
def test_placing_and_then_checking_gives_no_error(seed):
    whole, problems = placed(seed)
    assert (problems, [finding.message for finding in check(Design(whole)).errors]) == ([], [])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_compliant_design_is_quiet(seed):
    assert [finding.message for finding in complaints(compliant(seed))] == []


def without(project, *names):
    return replace(project, items=tuple(each for each in project.items if each.id not in names))


@pytest.mark.parametrize("seed", SEEDS)
def test_deleting_any_required_item_raises_a_finding(seed):
    whole, checker = compliant(seed), Checker()
    posts = [each for each in whole.items if each.type == "clearance-post"]
    index = Design(whole).index
    # No clause asks for a buffer stop, or for joints at hand points. One of the two posts at an end is enough.
    groups = [[each.id] for each in whole.items if each.type not in ("joint", "buffer-stop", "clearance-post")]
    # A second road has the first one's level at its toe.
    groups = [group for group in groups if not group[0].endswith("two RL0")]
    groups += [
        [p.id for p in posts if abs(index.point(p.position) - index.point(each.position)) < 40] for each in posts
    ]
    assert [group for group in groups if not complaints(without(whole, *group), checker)] == []


def deletions(project, culprit):
    """Each item of the culprit's location but itself, each value of those, and each whole column."""
    near = [each for each in project.items if culprit.location in (each.location, each.id)]
    for each in near:
        if each.id != culprit.id:
            yield each.id, without(project, each.id)
        for column in each.details:
            yield (each.id, column), project.with_items([each.with_details(**{column: None})])
        for column, blank in (("direction", None), ("location", "")):
            if getattr(each, column):
                yield (each.id, column), project.with_items([replace(each, **{column: blank})])
    for column in {column for each in near for column in each.details}:
        yield column, project.with_items(each.with_details(**{column: None}) for each in project.items)
    yield "direction", project.with_items(replace(each, direction=None) for each in project.items)
    yield "location", project.with_items(replace(each, location="") for each in project.items)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_deletion_hides_an_error(seed):
    faulty_designs, checker = list(broken(seed)), Checker()
    assert len(faulty_designs) >= 3
    for faulty, culprit in random.Random(seed).sample(faulty_designs, 3):
        # The size is what calls for a back-drive, so deleting it removes the offence.
        kept = (each for each in deletions(faulty, culprit) if each[0] not in ("size", (culprit.id, "size")))
        assert [gone for gone, rest in kept if not complaints(rest, checker)] == [], culprit.id


def verdicts(project, names=None):
    """Leaving out the words, and the passes that only name a line."""
    report, old = check(Design(project)), {new: name for name, new in (names or {}).items()}
    return Counter(
        (
            f.rule,
            f.severity,
            tuple(sorted(old.get(name, name) for name in f.items)),
            f.measured and round(f.measured, 1),
        )
        for f in (*report.findings, *report.passed)
        if f.items or f.severity != "pass"
    )


def cut(project, chance):
    for _ in range(6):
        track = chance.choice([track for track in project.tracks if track.length > 20])
        project = split(project, Position(track.name, chance.uniform(0.02, 0.98) * track.length))
    for turnout in chance.sample(Design(project).network.turnouts, 2):
        track, distance, way = chance.choice(turnout.legs)
        near_the_toe = distance + way * chance.choice([0, chance.uniform(-60, 60), chance.uniform(0.5, 6)])
        if 0.5 < near_the_toe < project.track(track).length - 0.5:
            project = split(project, Position(track, near_the_toe))
    return project


def turned(project, name):
    track = project.track(name)
    other_way = {"up": "down", "down": "up", None: None}
    items = (each for each in project.items if each.track == name)
    moved = (replace(i, distance=track.length - i.distance, direction=other_way[i.direction]) for i in items)
    elements = tuple(map(reversed_element, track.elements[::-1]))
    return project.with_tracks([Track(name, elements)]).with_items(moved)


def redrawn(project, chance):
    """A running line keeps its direction beside a frame, since its chainage there says which end is Sydney's."""
    project = cut(project, chance)
    laid = Design(project)
    feet = (
        foot for frame in laid.all("ground-frame") for foot in laid.index.near(laid.index.point(frame.position), 30)
    )
    kept = {foot.position.track for foot in feet if line_at(laid, foot.position).running}
    for track in project.tracks:
        if track.name not in kept and chance.random() < 0.5:
            project = turned(project, track.name)
    for track in project.tracks:
        project = renamed(project, track.name, f"{chance.getrandbits(32):x}")
    return replace(project, tracks=tuple(chance.sample(project.tracks, len(project.tracks))))


@pytest.mark.parametrize("seed", SEEDS)
def test_cutting_joining_reversing_renaming_and_reordering_tracks_changes_no_verdict(seed):
    """Joining is cutting, read the other way."""
    chance = random.Random(seed)
    for whole in (compliant(seed), *(faulty for faulty, _ in broken(seed))):
        whole = replace(whole, confirmations=())
        before, after = verdicts(whole), verdicts(redrawn(whole, chance))
        assert (before - after, after - before) == (Counter(), Counter())


@pytest.mark.parametrize("seed", SEEDS)
def test_renaming_items_changes_no_verdict(seed):
    chance = random.Random(seed)
    for whole in (compliant(seed), *(faulty for faulty, _ in broken(seed))):
        # The names of points say which are one set, and other items name them and their location.
        names = {i.id: f"N{chance.getrandbits(32)}" for i in whole.items if i.type not in ("points", "location")}
        others = replace(whole, items=()).with_items(replace(i, id=names.get(i.id, i.id)) for i in whole.items)
        before, after = verdicts(whole), verdicts(others, names)
        assert (before - after, after - before) == (Counter(), Counter())
