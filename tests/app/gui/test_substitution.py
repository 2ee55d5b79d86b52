"""The windows for an existing control table, and for two logics."""

import threading
import time

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from app.gui.control_tables.existing_dialog import ExistingTableDialog
from app.gui.proof.equivalence_dialog import EquivalenceDialog
from designer.interlocking.compiler.assembly import logic_text
from designer.substitution import equivalence
from drawings.examples import example
from drawings.readers.tables.control_map import read_control_map
from tests.support.office_tables import as_csv, office_rows
from tests.support.pdf import pdf_text
from tests.support.user import LEFT


def texts(view):
    rows = map(view.topLevelItem, range(view.topLevelItemCount()))
    return [[row.text(column) for column in range(view.columnCount())] for row in rows]


def against(user, path, rows):
    path.write_bytes(as_csv(rows))
    user.answering(lambda: user.menu("Compare an existing control table"), path)
    return user.window.findChild(ExistingTableDialog)


def test_one_click_adopts_a_condition_with_its_remarks_as_one_step(start, tmp_path):
    user = start(example("junction"))
    before = user.document.project
    rows = office_rows(("3(M)A", "Tracks clear", "3AT 4T 7T, 2T or 101N"), ("3(M)A", "Remarks", "For the <b>crossing"))
    dialog = against(user, tmp_path / "table.csv", rows)
    assert [row[4] for row in texts(dialog.differences)] == ["7T", "2T or 101 N", "For the <b>crossing"]
    assert "special locking always applies" in texts(dialog.differences)[1][-1]
    user.push(dialog.adopters["3A", "7T"])
    (row,) = user.design.all("route")
    assert (row.also_clear, row.remarks) == ("7T", "For the <b>crossing")
    assert [row[4] for row in texts(dialog.differences)] == ["2T or 101 N"]
    assert not dialog.adopt_all.isEnabled()
    user.key("Ctrl+Z")
    assert user.document.project == before
    user.push(dialog.adopt_all)
    assert user.design.all("route")[0].also_clear == "7T"
    user.answering(lambda: user.push(dialog.save), tmp_path / "report.pdf")
    assert "2T or 101 N" in pdf_text((tmp_path / "report.pdf").read_bytes())


def test_it_asks_for_headings_and_names_with_a_preview(start, tmp_path):
    user, rows = start(example("junction")), office_rows(("3(M)A", "Tracks clear", "3AT IB44"))
    rows[0][1] = "Lever"
    dialog = against(user, tmp_path / "table.csv", rows)
    page = dialog.page
    assert page.isVisible()
    assert dialog.status.text().startswith("Nothing is compared yet")
    user.choose(page.boxes["column", "Lever"], "Entry signal")
    assert "Sections: 3AT, IB44" in texts(page.preview)[0][-1]
    assert texts(dialog.unread) == [["Section", "IB44", "row 2, Tracks clear", "No section has this name."]]
    user.choose(page.boxes["section", "IB44"], "4T")
    assert "Sections: 3AT, 4T" in texts(page.preview)[0][-1]
    assert dialog.status.text().startswith("Result: same.")
    user.answering(lambda: user.push(dialog.save_map), tmp_path / "map.csv")
    saved = read_control_map(tmp_path / "map.csv", [])
    assert saved.entries == {("column", "Lever"): "entry", ("section", "IB44"): "4T"}
    dialog.reject()
    user.settle()
    user.qtbot.waitUntil(lambda: user.window.findChild(ExistingTableDialog) is None)
    dialog = against(user, tmp_path / "table.csv", rows)
    user.answering(lambda: user.push(dialog.load_map), tmp_path / "map.csv")
    assert dialog.status.text().startswith("Result: same.")


def test_a_table_that_cannot_be_read_says_why_and_is_read_again(start, tmp_path):
    user, path = start(example("junction")), tmp_path / "table.csv"
    dialog = against(user, path, [["%PDF"]])
    assert "this is a PDF" in dialog.status.text()
    assert not dialog.save.isEnabled()
    path.write_bytes(as_csv(office_rows()))
    user.push(dialog.again)
    assert dialog.status.text().startswith("Result: same.")


def two_logics(user, folder, **sides):
    user.menu("Compare two logics")
    dialog = user.window.findChild(EquivalenceDialog)
    for side, text in sides.items():
        (path := folder / f"{side}.txt").write_text(text)
        user.answering(lambda side=side: user.push(getattr(dialog, side).file), path)
    return dialog


def rename(user, side, row, name):
    view = side.table
    QTest.mouseClick(view.viewport(), LEFT, pos=view.visualRect(view.model().index(row, 2)).center())
    QTest.keyClick(view, Qt.Key.Key_F2)
    editor = next(each for each in view.findChildren(QLineEdit) if each.isVisible())
    QTest.keyClicks(editor, name)
    QTest.keyClick(editor, Qt.Key.Key_Return)
    user.settle()


OLD = "INPUT: 1T, 2T; OUTPUT: 1HR; ASSIGN 1T * 2T TO 1HR;"


def test_two_files_are_compared_by_the_names_that_are_typed(start, tmp_path):
    user = start()
    dialog = two_logics(user, tmp_path, old=OLD, new="INPUT: 1TPR, 2OCC; OUTPUT: 1HR; ASSIGN 1TPR * ~2OCC TO 1HR;")
    assert not dialog.old.own.isEnabled()
    assert dialog.new.table.item(0, 3).text() == "lacks it"
    rename(user, dialog.new, 0, "1t")
    assert dialog.new.table.item(0, 3).text() == "has it"
    user.push(dialog.run)
    assert dialog.status.text().startswith("Result: different. They differ in 1HR.")
    assert "1HR: old" in texts(dialog.history)[-1][-1]
    assert ["1HR", "lost", "2T"] in [row[:3] for row in texts(dialog.conditions)]
    rename(user, dialog.new, 1, "~2T")
    assert (dialog.save.isEnabled(), texts(dialog.history)) == (False, [])
    user.push(dialog.run)
    assert dialog.status.text().startswith("Result: equivalent.")
    user.answering(lambda: user.push(dialog.save), tmp_path / "report.pdf")
    report = pdf_text((tmp_path / "report.pdf").read_bytes())
    assert "Result: equivalent" in report
    assert "1TPR as 1T, 2OCC as ~2T" in report
    user.answering(lambda: user.push(dialog.new.save), tmp_path / "names.csv")
    user.answering(lambda: user.push(dialog.new.file), tmp_path / "new.txt")
    user.answering(lambda: user.push(dialog.new.load), tmp_path / "names.csv")
    assert dialog.new.table.item(1, 2).text() == "~2T"


def test_the_projects_own_logic_is_withdrawn_when_the_project_changes(start, tmp_path):
    user = start(example("junction"))
    dialog = two_logics(user, tmp_path, old=logic_text(user.design))
    user.push(dialog.new.own)
    user.push(dialog.run)
    assert dialog.status.text().startswith("Result: equivalent.")
    signal = user.design.items["3"].with_details(call_on=True)
    user.document.edit("Call-on", lambda: user.document.project.with_items([signal]))
    user.settle()
    assert (dialog.outcome, dialog.run.isEnabled(), dialog.save.isEnabled()) == (None, False, False)


def test_cancel_leaves_the_result_unknown(start, tmp_path, monkeypatch):
    begun = threading.Event()

    def long_search(_, limit):
        begun.set()
        while True:
            limit.check()
            time.sleep(0.005)

    monkeypatch.setattr(equivalence, "_scan_for_scan", long_search)
    user = start()
    dialog = two_logics(user, tmp_path, old=OLD, new=OLD)
    QTest.mouseClick(dialog.run, LEFT)
    user.qtbot.waitUntil(lambda: begun.is_set() and dialog.status.text().startswith("Proving"))
    assert dialog.bar.isVisible()
    user.push(dialog.cancel)
    assert (
        dialog.status.text() == "Result: unknown. Neither a proof nor a difference was found before it was cancelled."
    )
