"""Changing one's mind about a layout, with the mouse and keys."""

import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit

from benchmarks.landxml import landxml
from designer.editing.tracks import translated
from designer.geometry.curves import end_of
from designer.model.track import Position
from drawings.examples import example
from tests.support.curved_loop import curved_loop_with_siding
from tests.support.soundness import faults


def toe(user, name):
    return user.design.turnout_of[name].toe


def clearance(user, name):
    turnout = user.design.turnout_of[name]
    return user.design.clearance_on(turnout, turnout.through)[1]


def across(user, track, host):
    point = user.design.index.point(Position(track, user.design.index.length(track) / 2))
    return user.design.index.centrelines[host].foot(point)[1].imag


def select_track(user, name):
    user.go(name)
    assert user.document.selection.tracks == {name}


def test_every_ordinary_change_to_a_curved_loop_with_a_siding_ends_with_no_error(start):
    user = start(first := curved_loop_with_siding())
    fields = user.window.properties
    assert user.report.errors == []

    def is_sound():
        return (list(faults(user.document.project)), user.report.errors) == ([], [])

    was, seen = toe(user, "101"), []
    user.go("101")
    user.wheel("101", -2)
    user.drag("101", ("Main", was.distance - 30), midway=lambda: seen.append(user.canvas.analysis.design))
    assert toe(user, "101").distance == pytest.approx(was.distance - 30, abs=0.3)
    assert seen[0].turnout_of["101"].toe == toe(user, "101")
    assert is_sound()

    select_track(user, "Main")
    user.fill(fields.fields["radius"], "-1200")
    assert end_of(user.document.project.track("Main").elements[1]).curvature == pytest.approx(-1 / 1200)
    assert is_sound()

    was = toe(user, "102")
    select_track(user, "Loop")
    user.fill(fields.fields["length"], str(float(fields.fields["length"].text()) + 250))
    assert toe(user, "102").distance == pytest.approx(was.distance + 250, abs=0.001)
    assert is_sound()

    user.fill(fields.fields["centres"], "5.5")
    assert (across(user, "Loop", "Main"), across(user, "Siding", "Loop")) == pytest.approx((5.5, 4.5), abs=0.001)
    assert is_sound()

    user.go("102")
    before = clearance(user, "102")
    user.choose(fields.fields["size"], "Tangential 250:10.5")
    assert clearance(user, "102") < before - 3
    assert is_sound()

    user.go("103")
    user.key("Del")
    assert (list(user.design.index.tracks), len(user.design.network.turnouts)) == (["Main", "Loop"], 2)
    assert "Deleted too: Siding" in user.window.notice.text()
    assert is_sound()

    while user.document.history.canUndo():
        user.key("Ctrl+Z")
    assert user.document.project == first


def test_a_drag_that_cannot_fit_says_why_and_changes_nothing(start):
    user = start(first := curved_loop_with_siding())
    user.go("101")
    user.wheel("101", -13)
    said = []
    user.drag(
        "101", ("Main", toe(user, "101").distance + 330), midway=lambda: said.append(user.canvas.tool.sketch.words)
    )
    assert "Siding does not fit" in said[0]
    assert "Siding does not fit" in user.window.notice.text()
    assert (user.document.project, user.document.draft, user.document.history.count()) == (first, None, 0)


def test_dragging_a_loop_sideways_changes_its_centres_and_h_its_side(start):
    user = start(curved_loop_with_siding())
    user.go("Loop 100+150")
    place = ("Loop", 150.0)
    user.click(place)
    user.drag(place, user.design.index.pose(Position(*place)).beside(1.5))
    assert across(user, "Loop", "Main") == pytest.approx(6.0, abs=0.1)
    user.key("H")
    assert (across(user, "Loop", "Main"), across(user, "Siding", "Loop")) == pytest.approx((-6.0, -4.5), abs=0.1)
    assert list(faults(user.document.project)) == []


@pytest.mark.parametrize("answer", ["Cancel", "Take over"])
def test_imported_track_moves_only_once_it_is_taken_over(start, answer):
    user = start(first := example("crossing-loop"))
    name = user.design.all("points")[0].id
    was = toe(user, name)
    user.go(name)
    user.wheel(name, -2)
    user.answering(lambda: user.drag(name, (was.track, was.distance - 20)), answer)
    assert "Loop is locked" in user.told[0]
    if answer == "Cancel":
        assert user.document.project == first
    else:
        assert toe(user, name).distance == pytest.approx(was.distance - 20, abs=0.3)
        assert [track.taken_over for track in user.document.project.tracks] == [False, True]
        assert "taken-over" in [finding.rule for finding in user.report.findings]
        user.key("Ctrl+Z")
        assert user.document.project == first


def test_the_menu_on_a_track_offers_what_suits_it(start):
    user = start(example("crossing-loop"))
    user.go("Loop")
    offered = user.right_click(("Loop", 400))
    assert "Take over" in offered and "Other hand" not in offered
    user.pick("Take over")
    offered = user.right_click(("Loop", 400))
    assert "Take over" not in offered and "Other hand" in offered
    user.pick("Make freehand")
    assert "centres" not in user.window.properties.fields


def test_a_revised_alignment_is_shown_before_it_is_taken_in(start, tmp_path):
    user = start(first := example("junction"))
    moved = [replace(translated(track, 0.2j), intent=None) for track in first.tracks]
    (tmp_path / "revised.xml").write_text(landxml(*moved))

    def review(dialog):
        assert "The toe of 101 moved 0.20 m" in dialog.findChild(QPlainTextEdit).toPlainText()
        assert not dialog.findChild(QCheckBox).isChecked()

    user.answering(lambda: user.menu("Import revised alignment"), tmp_path / "revised.xml", lambda _: None, review)
    assert [item.id for item in user.document.project.items] == [item.id for item in first.items]
    assert user.document.project.tracks[0].elements[0].start == pytest.approx(moved[0].elements[0].start, abs=1e-4)


@pytest.mark.parametrize("straightened", [False, True])
def test_the_track_stays_in_sight_when_a_new_radius_swings_it_away(start, straightened):
    user = start(curved_loop_with_siding())
    select_track(user, "Main")
    if straightened:
        user.key("G")
    user.wheel("102", 14)
    user.fill(user.window.properties.fields["radius"], "-1200")
    assert len(user.canvas.analysis.outline.segments(user.canvas.view))
