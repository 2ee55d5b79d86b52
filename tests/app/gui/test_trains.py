import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from tests.support.braking import closed_form, line, running, speed, table_csv, train
from tests.support.layouts import item, project

MENU = "Trains and brake tables"


def tick(user, dialog, row):
    user.click_cell(dialog.trains, row)
    QTest.keyClick(dialog.trains, Qt.Key.Key_Space)


def test_a_table_is_imported_and_its_train_nominated_in_one_step_that_can_be_undone(start, tmp_path, monkeypatch):
    good, bad = tmp_path / "good.csv", tmp_path / "bad.csv"
    good.write_text(table_csv(train(), train("Railcar", rate=0.9)), encoding="utf-8")
    bad.write_text("train,speed,grade,distance\nA,fast,Level,10\n")
    chosen = iter([bad, good])
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(next(chosen)), ""))
    signs = item("YL", "yard-limit", "Main", 9000, "down"), item("LA", "location-ahead", "Main", 6900, "down")
    user = start(project(line(-10), speed(120), item("L", "location", kind="siding", system="TOW"), *signs))

    def fill(dialog):
        user.push(dialog.importing)
        assert "row 2" in dialog.fault.text()
        user.push(dialog.importing)
        assert "have no length" in dialog.notes.toPlainText()
        tick(user, dialog, 0)
        user.fill(dialog.fields["Goods"][0], "0", enter=False)
        user.push(dialog.ok)
        assert "length of Goods must be from 1" in dialog.fault.text()
        user.fill(dialog.fields["Goods"][0], "1500", enter=False)

    user.answering(lambda: user.menu(MENU), fill)
    assert [(each.name, each.length) for each in user.document.project.brakes] == [("Goods", 1500), ("Railcar", None)]
    (error,) = (each for each in user.report.errors if each.rule == "location-ahead-distance")
    assert error.required == pytest.approx(closed_form(120, -10), abs=0.002)
    user.key("Ctrl+Z")
    assert user.document.project.brakes == ()


def test_a_removed_train_stays_nominated_until_it_is_unticked(start):
    user = start(running(line(0), trains=[train(), train("Railcar")]))

    def remove(dialog):
        assert not dialog.removing.isEnabled()
        user.click_cell(dialog.trains, 0, 3)
        user.push(dialog.removing)

    user.answering(lambda: user.menu(MENU), remove)
    assert [each.rule for each in user.report.errors] == ["nominated-trains"]
    user.answering(lambda: user.menu(MENU), lambda dialog: tick(user, dialog, 2))
    assert (user.document.project.item("SET").trains, list(user.report.errors)) == ("Railcar", [])
