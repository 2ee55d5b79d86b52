from functools import partial

from PySide6.QtCore import Qt

from app.gui.proof import dialog as proving
from designer.proving.proof import Proof, Property
from drawings.examples import example


def begun(user):
    user.window.menus.named["Prove the interlocking"].trigger()
    return user.window.findChild(proving.ProofDialog)


def test_a_proof_runs_and_lists_its_results(start, qtbot):
    dialog = begun(start(example("junction")))
    qtbot.waitUntil(lambda: dialog.proof is not None, timeout=60_000)
    assert "Violated: 0. Unknown: 0." in dialog.status.text()
    assert dialog.results.topLevelItem(0).text(0) == "proved"
    assert dialog.save.isEnabled()


def test_cancel_stops_the_work_and_leaves_the_rest_unknown(start, qtbot):
    dialog = begun(start(example("double-line")))
    dialog.cancel.click()
    qtbot.waitUntil(lambda: dialog.proof is not None, timeout=20_000)
    assert dialog.status.text().startswith("Cancelled.")
    assert dialog.results.topLevelItem(0).text(0) == "unknown"


def test_a_violation_replays_on_the_panel(start, qtbot, monkeypatch):
    found = Proof((Property("Made up", "", "violated", "# Made up\noccupy 6T\n"),), ())
    monkeypatch.setattr(proving, "prove", lambda *_, **__: found)
    user = start(example("junction"))
    window, dialog = user.window, begun(user)
    qtbot.waitUntil(lambda: dialog.proof is not None)
    dialog.results.setCurrentItem(dialog.results.topLevelItem(0))
    dialog.replay.click()
    qtbot.waitUntil(partial(window.simulate.run.simulation.is_occupied, "6T"))
    assert window.simulate.diagram.isVisible()
    assert window.simulate.diagram.run is window.simulate.run


def test_an_unknown_property_says_what_to_settle(start, qtbot):
    project = example("junction")
    points = next(each for each in project.items if each.id == "101")
    dialog = begun(start(project.with_items([points.with_details(detected=False)])))
    qtbot.waitUntil(lambda: dialog.proof is not None, timeout=60_000)
    first = dialog.results.topLevelItem(0)
    place = dialog.results.visualItemRect(first).center()
    qtbot.mouseClick(dialog.results.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert (first.text(0), dialog.replay.isEnabled()) == ("unknown", False)
    assert "101 has no detection" in dialog.detail.toPlainText()
