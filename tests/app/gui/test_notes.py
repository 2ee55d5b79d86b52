"""Notes, leaders and dimensions in the window."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPlainTextEdit

from designer.model.notes import ToItem
from drawings.plans.composing.marks import Text
from tests.support.layouts import WEDGE, item, junction, project, straight
from tests.support.user import LEFT, NONE

JUNCTION = project(
    junction(), item("101", "points", "Main", 100), item("J1", "joint", "Main", 80), item("J2", "joint", "Main", 150)
)


def typing(words):
    return lambda dialog: QTest.keyClicks(dialog.findChild(QPlainTextEdit), words)


def written(user):
    return [mark.text for mark in user.canvas.composition.marks if isinstance(mark, Text) and mark.layer == "note"]


def beside(user, distance, aside):
    return user.design.index.centrelines["Main"].pose(distance).beside(aside)


@pytest.fixture
def user(start):
    user = start(JUNCTION)
    user.go("Main 115")
    user.wheel(("Main", 115), -3)
    return user


def dimension(user, first, second):
    user.key("I")
    user.click(first)
    user.click(second)
    user.click(beside(user, 115, -9))
    user.key("V")


def test_a_note_is_written_moved_edited_and_deleted_each_in_one_step(user):
    user.key("N")
    user.answering(lambda: user.click(beside(user, 100, -12)), typing("Cable route"))
    assert written(user) == ["Cable route"]
    user.key("V")
    user.drag(beside(user, 100, -12), beside(user, 120, -14))
    note = user.document.project.note("N1")
    assert abs(complex(note.easting, note.northing) - beside(user, 120, -14)) < 0.3

    at = user.pixel(beside(user, 120, -14))
    user.answering(lambda: QTest.mouseDClick(user.canvas.viewport(), LEFT, NONE, at), typing("Pit"))
    assert written(user) == ["Pit"]
    user.answering(lambda: user.menu("Edit note"), typing("Pits"))
    user.key("Del")
    for expected in ([], ["Pits"], ["Pit"], ["Cable route"], ["Cable route"]):
        assert written(user) == expected
        user.key("Ctrl+Z")
    assert user.document.project == JUNCTION


def test_an_empty_note_is_refused_in_its_dialog(user):
    def leave_blank(dialog):
        user.push(dialog.ok)
        assert dialog.fault.text() == "A note needs some text."
        typing("Now")(dialog)

    user.key("N")
    user.answering(lambda: user.click(beside(user, 100, -12)), leave_blank)
    assert written(user) == ["Now"]


def test_a_dimension_follows_its_joint_and_shows_no_figure_once_that_is_deleted(user):
    dimension(user, "J1", "J2")
    assert written(user) == ["70.00 m along Main"]
    user.drag("J2", ("Main", 145))
    assert written(user) == [f"{user.design.items['J2'].distance - 80:.2f} m along Main"] != ["70.00 m along Main"]
    user.key("Del")
    assert written(user) == ["No figure: J2 is gone"]
    user.key("Ctrl+Z")
    assert "along Main" in written(user)[0]


def test_a_dimension_ties_to_a_toe_and_a_clearance_point(user):
    dimension(user, ("Main", 100), ("Main", 100 + WEDGE))
    note = user.document.project.note("N1")
    assert (note.start.tie, note.end.tie) == (ToItem("101"), ToItem("101", "through"))
    assert float(written(user)[0].split()[0]) == pytest.approx(WEDGE, abs=0.001)


def test_an_end_is_dragged_to_another_item_and_the_line_to_the_other_side(user):
    dimension(user, "J1", "J2")
    user.click(beside(user, 90, -9))
    user.drag("J2", ("Main", 100))
    assert (written(user), user.design.items["J2"].distance) == (["20.00 m along Main"], 150)
    user.drag(beside(user, 84, -9), beside(user, 84, 11))
    assert user.document.project.note("N1").offset == pytest.approx(11, abs=0.3)


def test_a_typed_place_is_taken_exactly_even_beside_an_item(user):
    user.key("I")
    for place in ("J1", "Main 149.9"):
        user.key("Space")
        user.type(place)
    user.click(beside(user, 115, -9))
    assert written(user) == ["69.90 m along Main"]


def test_track_centres_are_measured_square(start):
    user = start(project([straight("Main", 0, 200), straight("Loop", 4.5j + 0.37, 4.5j + 200)]))
    user.go("Main 100")
    user.key("I")
    for place in (("Main", 100), ("Loop", 99.3), ("Loop", 110)):
        user.click(place)
    assert written(user) == ["4.50 m straight"]


def test_a_leader_goes_with_its_item(user):
    user.key("L")
    user.click("J1")
    user.answering(lambda: user.click(beside(user, 90, -12)), typing("Renew"))
    user.key("Esc")
    user.drag("J1", ("Main", 90))
    (drawn,) = (note.annotation for note in user.canvas.composition.notes)
    assert drawn.ends[0] == user.design.index.point(user.design.items["J1"].position)
    assert abs(drawn.at - beside(user, 100, -12)) < 1


def test_a_cut_note_can_be_pasted(user):
    user.key("N")
    user.answering(lambda: user.click(beside(user, 100, -12)), typing("Cable route"))
    user.key("V")
    user.key("Ctrl+X")
    assert written(user) == []
    user.point_at(beside(user, 130, -12))
    user.key("Ctrl+V")
    assert abs(user.canvas.composition.notes[0].annotation.at - beside(user, 130, -12)) < 0.3


def test_the_place_of_a_right_click_is_selected_unless_it_already_is(user):
    dimension(user, "J1", "J2")
    canvas, document = user.canvas, user.document

    def select_at(point):
        canvas.select_at(canvas.port.pixel(point))
        return set(document.selection.items), set(document.selection.tracks), set(document.selection.notes)

    document.select(["J1", "J2"])
    assert select_at(beside(user, 80, 0)) == ({"J1", "J2"}, set(), set())
    assert select_at(beside(user, 90, -9)) == (set(), set(), {"N1"})
    assert select_at(beside(user, 90, 0)) == (set(), {"Main"}, set())
    assert select_at(beside(user, 90, -15)) == (set(), set(), set())
