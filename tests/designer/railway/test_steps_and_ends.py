"""Where pieces of track disagree, in level or in the direction of chainage, neither is followed in silence."""

import pytest
from msgspec.structs import replace

from designer.editing.confirming import all_confirmed
from designer.model.track import Level
from designer.railway.assumptions import under_braking
from designer.railway.design import Design
from designer.rules.checking.assumed import open_assumptions
from tests.support.braking import running
from tests.support.layouts import item, junction, project, severities, straight


def levelled(track, *levels):
    ends = levels if len(levels) > 1 else ((0, *levels), (track.length, *levels))
    return replace(track, profile=tuple(Level(*each) for each in ends))


def asked(subject, words):
    return [each.statement for each in open_assumptions(Design(subject)) if words in each.subject]


@pytest.mark.parametrize(("step", "count"), [(0, 0), (0.1, 0), (0.101, 1), (-4, 1)])
@pytest.mark.parametrize("ends", [(3000, 5000), (5000, 3000)])
@pytest.mark.parametrize("typed", [False, True])
def test_a_step_at_a_join(step, count, ends, typed):
    first, second = levelled(straight("A", 0, 3000), (0, 70), (3000, 100)), straight("B", *ends)
    levels = [item(f"L{at}", "level", "B", at, level=100 + step) for at in (0, 2000) if typed]
    subject = running([first, second if typed else levelled(second, 100 + step)], *levels)
    found = asked(subject, "step")
    assert ["100.000 m at A 3+000" in each and f"{100 + step:.3f} m at B" in each for each in found] == [True] * count
    assert len(under_braking(Design(subject))) == count
    assert not asked(all_confirmed(subject), "step")


@pytest.mark.parametrize(("height", "use", "count"), [(100, "siding", 0), (104, "siding", 1), (104, "branch", 0)])
def test_a_step_at_a_toe_counts_where_something_rests_on_it(height, use, count):
    main, branch = junction()
    uses = item("M", "line", main.name, 50, use="main"), item("U", "line", branch.name, 100, use=use)
    assert len(asked(project([levelled(main, 100), levelled(branch, height)], *uses), "step")) == count


def test_a_step_where_typed_levels_take_over_from_a_profile_is_asked_again_when_it_changes():
    main = levelled(straight("A", 0, 3000), (0, 100), (1000, 100))
    at = {h: [item(f"L{d}", "level", "A", d, level=h) for d in (1000, 3000)] for h in (100.0, 104.0, 105.0)}
    assert not asked(running([main], *at[100]), "step")
    assert asked(subject := running([main], *at[104]), "step")
    assert asked(all_confirmed(subject).with_items(at[105]), "step")


def frames(letters, second):
    places = ("A", 1000), second
    found = (item(x, "ground-frame", *at, location="X", letter=x) for x, at in zip(letters, places, strict=True))
    return item("X", "location", kind="loop"), *found


OPPOSED = [straight("A", 0, 3000), straight("B", 20_000, 3000)]


@pytest.mark.parametrize(("letters", "warned"), [("AB", False), ("BA", True)])
def test_the_up_end_follows_the_chainage_at_the_frames(letters, warned):
    items = frames(letters, ("A", 2999))
    assert ("warning" in severities("frame-letter", OPPOSED, *items)) == warned
    assert not asked(project(OPPOSED, *items), "Up end")


@pytest.mark.parametrize(("second", "at", "count"), [(OPPOSED[1], 16_999, 1), (straight("B", 3000, 20_000), 1, 0)])
def test_frames_on_opposed_chainages_rest_on_an_assumption(second, at, count):
    subject = project([OPPOSED[0], second], *frames("BA", ("B", at)))
    assert len(asked(subject, "Up end")) == count
    assert not asked(all_confirmed(subject), "Up end")
