from benchmarks.landxml import landxml
from drawings.examples import example
from tests.support.corridors import lead
from tests.support.layouts import straight, track


def imported(start, tmp_path):
    (tmp_path / "loop.xml").write_text(
        landxml(straight("Main", 0, 3000), track("Loop", 1000, 0, *lead(1), 800, *lead(-1)))
    )
    user = start()
    user.answering(lambda: user.window.take_file(tmp_path / "loop.xml"), lambda dialog: None)
    return user, user.window.assumptions


def test_the_list_comes_forward_after_an_import_and_one_click_confirms_it(start, tmp_path):
    user, panel = imported(start, tmp_path)
    assert not panel.visibleRegion().isEmpty()
    assert [each.guess for each in panel.listed] == ["1435 mm", "no cant", "loop"]
    user.push(panel.confirm_all)
    assert (user.report.assumptions, panel.table.rowCount(), panel.confirm_all.isEnabled()) == ([], 0, False)
    user.key("Ctrl+Z")
    assert panel.table.rowCount() == 3


def test_a_row_shows_its_place_and_takes_a_correction(start, tmp_path):
    user, panel = imported(start, tmp_path)
    user.click_cell(panel.table, 0)
    assert abs(user.canvas.view.centre - user.design.index.point(panel.listed[0].place)) < 1
    user.choose(panel.table.cellWidget(2, 2), "siding")
    user.choose(panel.table.cellWidget(0, 2), "1600 mm")
    user.push(panel.table.cellWidget(0, 3))
    assert {each.gauge for each in user.design.project.tracks} == {1.6}
    assert panel.table.cellWidget(1, 2).currentText() == "siding"
    user.push(panel.confirm_all)
    assert ([each.use for each in user.design.all("line")], user.report.assumptions) == (["siding"], [])


def test_selecting_anything_shows_all_that_was_checked_about_it(start):
    user = start(example("junction"))
    user.show_panel("Checks")
    user.go("J3")
    user.click("J3")
    assert "Error: J3 is 4.844 m inside" in user.window.checks.toPlainText()
    user.document.select(["101"])
    user.settle()
    shown = user.window.checks.toPlainText()
    assert "Passed: 101 has a facing point lock" in shown and "trailable-points does not apply" in shown
    user.document.select(tracks=["Branch"])
    user.settle()
    assert "Branch is a branch line" in user.window.checks.toPlainText()
