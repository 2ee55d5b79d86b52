"""Accepting a finding's answer, giving the fact that it asks for, and keeping new errors in view."""

import threading

from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from designer.editing import cures
from drawings.examples import example
from tests.support.layouts import WEDGE, item, junction, project
from tests.support.user import LEFT, NONE

MOTORISED = project(
    junction(),
    item("101", "points", "Main", 100, operation="power", hand="RHSNC"),
    item("J1", "joint", "Branch", 10),
)


def choose(user, rule):
    panel = user.window.findings
    row = next(row for row, each in enumerate(panel.model.findings) if each.rule == rule)
    user.click_cell(panel.view, row, 2)
    return panel


def in_view(view, row):
    return view.viewport().rect().contains(view.visualRect(view.model().index(row, 2)).center())


def test_the_button_says_what_it_will_do_and_does_it_in_one_step(start):
    user = start(MOTORISED)
    panel = choose(user, "points-hand")
    assert panel.fix.text() == "Set hand to LHSNC"
    user.push(panel.fix)
    assert user.design.items["101"].hand == "LHSNC"
    user.key("Ctrl+Z")
    assert user.document.project == MOTORISED


def test_accept_all_is_one_step_and_is_worked_out_off_the_windows_thread(start, monkeypatch):
    user, threads, real = start(MOTORISED), set(), cures._sound
    monkeypatch.setattr(cures, "_sound", lambda *given: threads.add(threading.current_thread()) or real(*given))
    user.push(user.window.findings.accept_all)
    assert user.design.items["101"].hand == "LHSNC" and user.design.items["J1"].distance == round(WEDGE + 3.5, 3)
    assert threads and threading.main_thread() not in threads
    assert user.window.notice.text().startswith("Accepted 2 answers.")
    assert not user.window.findings.accept_all.isEnabled() and not user.window.menus.named["Accept all"].isEnabled()
    user.key("Ctrl+Z")
    assert user.document.project == MOTORISED


def test_an_answer_that_would_break_another_rule_is_refused_and_accept_all_says_so(start):
    signs = (
        item("LA1", "location-ahead", "Main", 2000, "down", shown_distance=1000),
        item("YL1", "yard-limit", "Main", 3000, "down"),
    )
    user = start(project(junction(length=6000), *signs))
    panel = choose(user, "location-ahead-distance")
    assert not panel.fix.isEnabled() and "would break another rule" in panel.detail.toPlainText()
    user.answering(lambda: user.push(panel.accept_all), "OK")
    assert "LA1 is 1000.00 m beyond Yard Limit sign YL1" in user.told[0]
    assert user.design.items["LA1"] == signs[0]


def test_a_finding_about_a_missing_fact_opens_that_field_of_the_item_that_holds_it(start):
    whole = example("crossing-loop")
    user = start(whole.with_items([whole.item("Wattle Flat").with_details(braking_distance=None)]))
    user.show_panel("Layers")
    panel = choose(user, "location-ahead-distance")
    assert "Wattle Flat" not in panel.current.items and not panel.fix.isVisible()
    user.push(panel.give)
    user.type("1500")
    assert user.design.items["Wattle Flat"].braking_distance == 1500
    assert "location-ahead-distance" not in {each.rule for each in user.report.findings}


def test_a_double_click_opens_a_field_that_is_out_of_sight_and_answers_nothing(start):
    before = project(junction(), item("101", "points", "Main", 100, operation="ground-frame", out_of_service=True))
    user = start(before)
    view, findings = user.window.findings.view, user.window.findings.model.findings
    row = next(row for row, each in enumerate(findings) if each.subject == "spiked")
    user.click_cell(view, row, 2)
    QTest.mouseDClick(view.viewport(), LEFT, NONE, view.visualRect(view.model().index(row, 2)).center())
    user.settle()
    field = user.window.properties.fields["spiked"]
    assert field.hasFocus() and not field.visibleRegion().isEmpty() and user.document.project == before


def test_a_new_error_scrolls_into_view_and_another_edit_leaves_the_list_alone(start):
    foul = [item(f"J{n}", "joint", "Branch", 2 + n) for n in range(1, 25)]
    user = start(project(junction(), *foul, item("K1", "joint", "Main", 300)))
    view = user.window.findings.view
    user.go("K1")
    user.fill(user.window.properties.fields["chainage"], "120")
    row = next(row for row, each in enumerate(user.report.findings) if "K1" in each.items)
    assert row >= len(foul) and in_view(view, row) and not in_view(view, 0)
    view.scrollToTop()
    user.fill(user.window.properties.fields["chainage"], "121")
    assert in_view(view, 0)


def test_a_finding_that_is_picked_on_the_plan_is_chosen_in_the_list(start):
    foul = [item(f"J{n}", "joint", "Branch", 2 + n) for n in range(1, 20)]
    user = start(project(junction(), *foul, item("K1", "joint", "Main", 135)))
    user.go("K1")
    user.key("Esc")
    panel, canvas, looking, at = user.window.findings, user.canvas, user.canvas.view, user.pixel("K1")
    near = (complex(at.x() + x, at.y() + y) for x in range(-30, 30, 2) for y in range(-30, 30, 2))
    flag = next(pixel for pixel in near if any("K1" in each.items for each in canvas.findings_at(pixel)))
    QTest.mouseClick(canvas.viewport(), LEFT, NONE, QPoint(round(flag.real), round(flag.imag)))
    user.settle()
    (chosen,) = panel.view.selectionModel().selectedRows()
    assert "K1" in panel.model.findings[chosen.row()].items and "K1" in panel.detail.toPlainText()
    assert in_view(panel.view, chosen.row()) and canvas.view == looking


def test_the_description_waits_rather_than_open_under_the_second_click_of_a_double_click(start):
    user = start(project(junction(), *(item(f"J{n}", "joint", "Branch", 2 + n) for n in range(1, 30))))
    panel, view = user.window.findings, user.window.findings.view
    low = QPoint(60, view.viewport().height() - view.rowHeight(0))
    row = view.indexAt(low).row()
    QTest.mouseClick(view.viewport(), LEFT, NONE, low)
    assert panel.detail.isVisible() is False and view.indexAt(low).row() == row
    QTest.qWait(QApplication.doubleClickInterval() + 200)
    assert panel.detail.isVisible() and in_view(view, row)
