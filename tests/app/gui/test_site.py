import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCalendarWidget, QComboBox, QLineEdit, QPushButton, QTableView

from app.gui.correlation.job_record import JobRecord
from app.gui.correlation.site_mode import SiteMode
from app.gui.qt.form_dialog import FormDialog
from designer.correlation import topics
from designer.correlation.merge import merge
from tests.support.circuit_sheets import circuit_pdf
from tests.support.jobs import ROLES, complete, job_at
from tests.support.pdf import pdf_text
from tests.support.storing import journal_of, save
from tests.support.user import LEFT, NONE, show_without_blocking


@pytest.fixture
def user(start, tmp_path):
    save(project := job_at(None).design.project, tmp_path / "a.lineside")
    return start(project, tmp_path / "a.lineside")


@pytest.fixture
def opened(user, monkeypatch, qtbot):
    """Opens a dialog from the menu without blocking, so that the test can go on to work it."""
    show_without_blocking(monkeypatch)

    def call(name, kind):
        user.menu(name)
        dialog = user.window.findChildren(kind)[-1]
        dialog.resize(1366, 728)
        dialog.activateWindow()
        qtbot.waitUntil(dialog.isActiveWindow)
        assert (dialog.width(), dialog.height()) == (1366, 728)
        return dialog

    return call


def keys(text):
    """To whatever has the focus."""
    for character in text:
        key = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(character, character)
        QTest.keyClick(QApplication.focusWidget(), key)


def fill_in(record, subject, text):
    record.activateWindow()
    QApplication.processEvents()
    next(iter(record.rows[subject].fields.values())).setFocus(Qt.FocusReason.TabFocusReason)
    keys(text)


def point(pixel):
    return QPoint(round(pixel.real), round(pixel.imag))


def test_a_dialog_starts_in_its_first_field_and_no_typing_reaches_cancel(user):
    dialog, got = FormDialog(user.window, "Sign"), []
    dialog.add("Browse", QPushButton()).setAutoDefault(False)
    dialog.text("Unused").setEnabled(False)
    name, level = dialog.text("Name"), dialog.text("Competency")

    def answer(_):
        keys("A Designer\tLevel 2")
        for _ in range(5):
            keys("\t")
            got.append(QApplication.focusWidget())

    user.answering(lambda: dialog.ask(lambda: got.append((name.text(), level.text()))), answer)
    assert got[0] is dialog.ok
    assert (got[1:5].index(name), got[-1]) == (1, ("A Designer", "Level 2"))


def test_a_whole_job_is_typed_into_one_form_walked_and_signed(user, opened, tmp_path):
    (tmp_path / "data.ml2").write_text("a master record")
    (tmp_path / "t.csv").write_text("rack,terminal,wires\nR1,A1,2\nR1,A2,0")
    Image.new("RGB", (8, 6)).save(tmp_path / "photo.png")
    record = opened("Job record", JobRecord)
    keys("J-42\tA Designer\t" + "y\t\t\t" * 7 + "y\t" * 7 + "Old wiring\t")
    assert journal_of(tmp_path / "a.lineside").values("job") == {"number": "J-42", "designer": "A Designer"}
    user.answering(lambda: user.push(record.buttons["Nominate record…"]), tmp_path / "data.ml2")
    assert record.focusWidget().objectName() == "Revision"
    fill_in(record, "record/data.ml2", "\tC\t2/1/2026\tn\t")
    assert journal_of(tmp_path / "a.lineside").values("record/data.ml2")["booked_out"] == "2026-01-02"
    user.answering(lambda: user.push(record.buttons["Terminal list…"]), tmp_path / "t.csv", "OK")
    user.push(record.buttons["Close"])

    site = opened("Site mode", SiteMode)
    keys(ROLES[0])
    walk = site.walk
    for each in walk.checks:
        assert walk.heading.text() == each.title
        if each.subject == "site/wires/R1/A2":
            user.fill(walk.value, "1")
            user.push(walk.results["agrees"])
            assert "the list has 0" in walk.fault.text()
            user.answering(lambda: user.push(walk.photo), tmp_path / "photo.png")
            user.answering(lambda: user.push(walk.skip), "Go back")
            user.push(walk.results["differs"])
        else:
            user.fill(walk.value, "" if each.expected is None else str(each.expected))
            user.push(walk.results["agrees"])
        assert journal_of(tmp_path / "a.lineside").values(each.subject)["by"] == ROLES[0]
    user.push(site.leave)
    assert len(journal_of(tmp_path / "a.lineside").photos("site/wires/R1/A2")) == 1

    record = opened("Job record", JobRecord)
    assert "Terminal R1 A2" in record.open_items.toPlainText()
    fill_in(record, record.job.discrepancies()[0].subject, f"\tSpare core drawn in\t{ROLES[0]}\t{ROLES[1]}\t")
    for topic, role in zip(topics.CONFIRMATIONS, ROLES, strict=True):
        fill_in(record, topic.subject, f"{role}\tLevel 2\t2026-01-05\t")
        assert record.status.text().startswith("DRAFT")
        keys(" ")
    assert record.status.text() == "Complete and signed."
    user.answering(lambda: user.push(record.buttons["Print form…"]), tmp_path / "form.pdf")
    text = pdf_text(tmp_path / "form.pdf")
    assert ("DRAFT" in text, "J-42" in text, "Spare core drawn in" in text) == (False, True, True)
    user.push(record.buttons["Close"])

    user.answering(lambda: user.menu("Save as"), tmp_path / "b.lineside")
    record = opened("Job record", JobRecord)
    assert record.status.text() == "Complete and signed."
    user.answering(lambda: user.push(record.rows["sign/site"].button), "Withdraw")
    assert record.open_items.toPlainText() == "Site correlation: not signed"
    fill_in(record, "job", "J-43\t")
    stale = record.rows["sign/verifier"]
    assert (stale.fields["name"].text(), "Name: Verifier" in stale.remark.text()) == ("", True)


def test_the_form_picks_dates_settles_conflicts_and_never_drops_what_it_refused(user, opened, tmp_path):
    job = job_at(tmp_path / "a.lineside")
    job.enter(topics.BOOKING, {"booked_in": "after Easter", "closed": "2026-03-10"})
    user.answering(lambda: user.menu("Save as"), tmp_path / "b.lineside")
    job.enter(topics.JOB, {"number": "J-1", "designer": "One"})
    (other := job_at(tmp_path / "b.lineside")).enter(topics.JOB, {"number": "J-1", "designer": "Two"})
    merge(other, tmp_path / "a.lineside")
    record = opened("Job record", JobRecord)
    row = record.rows["job"]
    assert ("Designer: One" in row.remark.text(), "Designer: Two" in row.remark.text()) == (True, True)
    keys("\tTwo\t ")
    assert record.job.journal.values("job") == {"number": "J-1", "designer": "Two"}

    fill_in(record, "booking", "\t")
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Down)
    days = QApplication.activePopupWidget().findChild(QCalendarWidget).findChild(QTableView)
    for key in (Qt.Key.Key_Right, Qt.Key.Key_Return):
        QTest.keyClick(days, key)
    assert record.job.journal.values("booking") == {"booked_in": "after Easter", "closed": "2026-03-11"}
    fill_in(record, "booking", "31/2/2026\t")
    assert "is not a date" in record.rows["booking"].remark.text()
    user.answering(lambda: user.push(record.buttons["Close"]), "Go back")
    assert record.isVisible()
    user.answering(lambda: user.push(record.buttons["Close"]), "Discard it")


def test_the_map_goes_to_a_check_and_shows_its_state_and_the_worker_is_remembered(user, opened):
    site = opened("Site mode", SiteMode)
    walk, last = site.walk, max(site.walk.map.places)
    user.push(walk.results["missing"])
    assert "who is working" in walk.fault.text()
    keys("A Correlator")
    visited = set()
    for _ in walk.map.places:
        QTest.mouseClick(walk.map, LEFT, NONE, point(walk.map.pixel(last)))
        visited.add(walk.number)
        if walk.number == last:
            break
    assert (walk.heading.text(), 0 in visited) == (walk.checks[last].title, False)
    user.push(walk.results["missing"])
    assert (walk.map.states[last], walk.map.states[0]) == ("differs", "to do")
    user.push(site.leave)
    assert opened("Site mode", SiteMode).by.text() == "A Correlator"


def test_a_sheet_is_marked_up_by_mouse_and_finger_declared_done_and_printed(user, opened, tmp_path):
    site = opened("Site mode", SiteMode)
    keys("A Correlator")
    user.push(site.tabs["Sheets"])
    page, view = site.sheets, site.sheets.view
    assert "No sheet" in view.message
    user.answering(lambda: user.push(page.add), circuit_pdf(tmp_path / "book.pdf"))
    assert page.state.text() == "Not ticked: 4 wires, 6 terminals, 3 labels."
    places = {each.title: each.at for each in page.found.targets}

    def at(title, aside=0j):
        return point(view.pixel(places[title]) + aside)

    def tap(tool, title, *answers):
        user.push(page.tools[tool])
        user.answering(lambda: QTest.mouseClick(view, LEFT, NONE, at(title)), *answers)

    def on_disk():
        return [mark.words for mark in job_at(tmp_path / "a.lineside").book.sheets()[0].marks]

    def touch(starts, ends):
        fingers = QTest.touchEvent(site.windowHandle(), screen, False)
        for step, points in ((fingers.press, starts), (fingers.move, ends), (fingers.release, ends)):
            for finger, each in enumerate(points):
                step(finger, view.mapTo(site, each))
            fingers.commit()
        user.settle()

    screen, scale, wire = QTest.createTouchDevice(), view.scale, "wire from B50 to 1TR A1"
    touch([at("label 1TR", -40), at("label 1TR", 40)], [at("label 1TR", -80), at("label 1TR", 80)])
    part, picture = view.pictures[-1]
    assert (view.scale / scale, picture.width() / part.width()) == pytest.approx((2, view.scale), rel=0.01)
    touch([at(wire, -9j)], [at(wire, 3 - 6j)])
    assert on_disk() == [f"Ticked {wire}"]
    tap("Withdraw", wire)
    tap("Strike out", wire, lambda _: keys("Not there"))
    tap("Count", "terminal 1TR A2", lambda dialog: user.push(dialog.findChild(QPushButton, "Wires on site 2")))
    tap("Note or photo", "label 1TR", lambda _: keys("Old base"))
    assert on_disk() == [
        f"Struck out {wire}: Not there",
        "2 wires counted at terminal 1TR A2, but the drawing shows 1 wire",
        "Note at label 1TR: Old base",
    ]
    assert len(job_at(tmp_path / "a.lineside").discrepancies()) == 2
    user.push(page.declare)
    assert "not ticked: 3 wires, 5 terminals, 3 labels" in page.fault.text()

    fit = view.zoom_buttons["Fit"]
    touch(*[[fit.mapTo(view, fit.rect().center())]] * 2)
    assert view.scale == scale
    user.push(page.tools["Tick area"])
    QTest.mousePress(view, LEFT, NONE, at("terminal B50", -20 - 30j))
    QTest.mouseMove(view, at("terminal N50", 20 + 30j))
    QTest.mouseRelease(view, LEFT, NONE, at("terminal N50", 20 + 30j))
    assert page.state.text().startswith("Not declared done")
    user.answering(lambda: user.push(page.declare), "It is done")
    assert page.picker.currentText() == "1 of 1, 5 to count: book.pdf"
    user.answering(lambda: user.push(page.print), tmp_path / "copy.pdf")
    assert "Declared done by A Correlator" in pdf_text(tmp_path / "copy.pdf")


def test_a_scan_says_so_and_is_counted_against_the_terminal_list(user, opened, tmp_path):
    Image.new("L", (1200, 800), 255).save(tmp_path / "scan.png")
    job = job_at(tmp_path / "a.lineside")
    job.nominate(tmp_path / "scan.png", [1])
    job.set_terminals([("R1", "A1", 2)])
    site = opened("Site mode", SiteMode)
    keys("A Correlator")
    user.push(site.tabs["Sheets"])
    page = site.sheets
    assert "This is a scan" in page.state.text()

    def count(dialog):
        keys("1")
        assert dialog.findChild(QLineEdit, "The drawing shows").text() == ""
        user.choose(dialog.findChild(QComboBox), "R1 A1: 2")

    user.push(page.tools["Count"])
    user.answering(lambda: QTest.mouseClick(page.view, LEFT, NONE, point(page.view.pixel(300 + 200j))), count)
    assert page.sheet.marks[0].at == pytest.approx(300 + 200j, abs=2)
    assert "terminal list gives R1 A1 2 wires" in page.job.discrepancies()[0].title
    user.push(page.tools["Withdraw"])
    user.answering(lambda: QTest.mouseClick(page.view, LEFT, NONE, point(page.view.pixel(305 + 200j))), lambda _: None)
    assert page.state.text().startswith("Nothing is ticked")


def test_a_second_terminal_list_asks_before_any_terminal_is_dropped(user, opened, tmp_path):
    job_at(tmp_path / "a.lineside").set_terminals([("R1", "A1", 2)])
    (tmp_path / "t.csv").write_text("rack,terminal,wires\nR2,X1,2")
    record = opened("Job record", JobRecord)
    for answers, total in ((["Cancel"], 1), (["Add to the list", "OK"], 2), (["Replace the list", "OK"], 1)):
        user.answering(lambda: user.push(record.buttons["Terminal list…"]), tmp_path / "t.csv", *answers)
        assert f"0 of {total} terminals counted" in record.open_items.toPlainText()


def test_the_job_record_fits_a_small_screen_with_room_for_a_title(user, tmp_path):
    complete(job := job_at(tmp_path / "a.lineside"), tmp_path)
    record = JobRecord(None, job, print)
    record.show()
    record.resize(800, 560)
    QApplication.processEvents()
    title = record.rows["record/plan.txt"].fields["title"]
    assert title.width() >= title.fontMetrics().horizontalAdvance("Location 12 circuits")
    assert record.page.horizontalScrollBar().maximum() == 0
    record.close()
