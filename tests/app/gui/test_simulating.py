from PySide6.QtWidgets import QComboBox, QLineEdit, QMessageBox

from drawings.examples import example
from tests.support.storing import save


def touch(user, name):
    """Clicks an item's symbol."""
    user.go(name)
    (box,) = (box for marker, box in user.canvas.composition.symbols if marker.item == name)
    user.click(user.canvas.view.grid(complex(*(box[:2] + box[2:]) / 2)))


def press(user, text):
    user.push(user.window.simulate.buttons[text])


def test_a_run_is_worked_on_the_panel_recorded_and_replayed(start, lineside, tmp_path):
    user = start(example("junction"))
    panel = user.window.simulate
    user.key("F5")
    touch(user, "3")
    touch(user, "7")
    press(user, "Why at stop?")
    assert "101 is not detected reverse" in panel.log.toPlainText()
    for _ in range(4):
        user.push(panel.step)
    assert panel.about.text() == "Signal 3: caution"
    press(user, "Expect this")
    assert "route" in {stroke.layer for stroke in user.canvas.overlays["simulation"].strokes}

    touch(user, "101")
    press(user, "Call normal")
    assert "refused: route 3B is set" in panel.log.toPlainText()
    for text, aspect in (("Fail", "stop"), ("Repair", "caution"), ("Key out", "stop"), ("Key in", "caution")):
        press(user, text)
        assert panel.run.simulation.shows("signal", "3") == aspect

    user.go("Main 186240")
    user.click(("Main", 240))
    user.answering(lambda: press(user, "Add train…"), lambda dialog: None)
    user.choose(panel.speed, "×100")
    user.push(panel.go)
    user.qtbot.waitUntil(lambda: panel.run.simulation.trains.all["Train1"].waiting == "7")
    user.push(panel.go)
    assert (panel.run.clock.isActive(), panel.run.simulation.is_occupied("6T")) == (False, True)

    user.choose(panel.timeline.picker, "3AT")
    assert "3AT" in panel.timeline.traces.bits
    assert [value for _, value in panel.run.history["3AT"]] == [True, False, True]
    assert not panel.timeline.traces.grab().isNull()

    user.answering(lambda: user.push(panel.save), tmp_path / "run.txt")
    save(user.document.project, tmp_path / "p.lineside")
    outcome = lineside("simulate", tmp_path / "p.lineside", tmp_path / "run.txt", "--json")
    assert (outcome.status, outcome.json["expectations"], outcome.json["seconds"]) == (
        0,
        1,
        panel.run.simulation.seconds,
    )
    history = panel.run.history
    user.answering(lambda: user.push(panel.replay), tmp_path / "run.txt")
    user.qtbot.waitUntil(lambda: "replay has ended" in panel.log.toPlainText())
    assert panel.run.history == history


def test_a_door_and_a_button_work_self_restoring_points(start):
    user = start(example("worked-points"))
    user.key("F5")
    touch(user, "41")
    press(user, "Open door")
    press(user, "Press button")
    user.window.simulate.run.advance(34)
    assert "indicator yellow" in user.window.simulate.about.text()


def test_a_split_detection_failure_pops_up_and_an_edit_ends_the_run(start):
    user = start(example("double-line"))
    panel = user.window.simulate
    user.key("F5")
    touch(user, "101C")
    press(user, "Fail")
    user.push(panel.step)
    (box,) = panel.findChildren(QMessageBox)
    assert "adjacent line" in box.text()
    box.close()
    user.canvas.setFocus()
    user.key("Del")
    assert (panel.live, user.canvas.overlays, panel.save.isEnabled()) == (False, {}, True)


def test_a_control_table_row_lights_its_route_and_can_be_changed_removed_and_added(start):
    user = start(example("junction"))
    user.show_panel("Control tables")
    panel = user.window.tables

    def column(number):
        return [panel.model.index(row, number).data() for row in range(panel.model.rowCount())]

    user.click_cell(panel.view, 0)
    assert {"Route 3A", "6T is foul"} <= {placed.lines[0] for placed in user.canvas.composition.labels}

    def special(dialog):
        for name, text in (("Route name", "3M"), ("Also needs clear", "7T"), ("Remarks", "As before")):
            user.fill(dialog.findChild(QLineEdit, name), text, enter=False)

    user.answering(lambda: user.push(panel.change), special)
    assert (column(0)[0], column(11)[0]) == ("3M", "Also clear 7T. As before")
    user.click_cell(panel.view, 3)
    user.push(panel.remove)
    assert column(0) == ["3M", "3B", "4"]

    def restore(dialog):
        for name, text in (("Entry", "6"), ("Exit", "2")):
            user.choose(dialog.findChild(QComboBox, name), text)

    user.answering(lambda: user.push(panel.add), restore)
    user.answering(
        lambda: user.push(panel.settings),
        lambda d: user.fill(d.findChild(QLineEdit, "Approach locking, s"), "90", enter=False),
    )
    assert (column(0), column(9)[0]) == (["3M", "3B", "4", "6"], "1T, 2T; 90 s")
    user.choose(panel.part, "Clearance points")
    assert column(5) == ["3B, 6", "3M, 4"]
