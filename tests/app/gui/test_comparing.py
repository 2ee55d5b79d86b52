import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from app.gui.comparison.window import ComparisonWindow, open_comparison
from drawings.comparing.books import comparison as raster
from tests.support.comparisons import circuits, projects, scans, sheet
from tests.support.pdf import pdf_text
from tests.support.user import LEFT, NONE


def compared(user, *answers, to_job=print):
    user.answering(lambda: open_comparison(user.window, to_job), *answers)
    viewer = [each for each in user.window.findChildren(ComparisonWindow) if each.isVisible()][-1]
    viewer.activateWindow()
    user.qtbot.waitUntil(viewer.isActiveWindow)
    return viewer


def spot(pane, pixel):
    point = pane.on_screen(pixel)
    return QPoint(round(point.real), round(point.imag))


def drag(pane, start, end):
    QTest.mousePress(pane, LEFT, NONE, start)
    QTest.mouseMove(pane, end)
    QTest.mouseRelease(pane, LEFT, NONE, end)


def test_changes_are_stepped_through_decided_and_handed_on(start, tmp_path):
    user, files, job = start(), circuits(tmp_path), []
    viewer = compared(user, *files, to_job=job.extend)
    changes = viewer.changes
    user.push(changes.next)
    user.choose(changes.decision, "Old is right")
    QTest.keyClicks(changes.note, "wired as old")
    QTest.keyClick(viewer.pane, Qt.Key.Key_F3)
    assert changes.entry.number == 2 and not changes.next.isEnabled() and changes.note.text() == ""
    user.push(viewer.buttons["Add to job"])
    assert [decision for _, decision in job] == ["Old is right: wired as old", ""]
    user.answering(lambda: user.push(viewer.buttons["Export PDF…"]), tmp_path / "m.pdf")
    assert "wired as old" in pdf_text(tmp_path / "m.pdf")
    viewer.close()
    changes = compared(user, *files).changes
    user.push(changes.next)
    assert (changes.decision.currentText(), changes.note.text()) == ("Old is right", "wired as old")


def test_the_three_views_show_the_added_ring(start, tmp_path):
    user = start()
    viewer = compared(user, *scans(tmp_path))
    pane = viewer.pane

    def ring(where):
        return where.grab().toImage().pixelColor(spot(where, 1027 + 750j)).getRgb()[:3]

    user.push(viewer.changes.next)
    assert viewer.pages.currentText() == "Page 2"
    assert ring(pane)[0] < 60 and ring(pane)[2] > 200
    user.choose(viewer.mode, "Side by side")
    assert min(ring(pane)) > 200 and max(ring(viewer.beside)) < 90
    user.choose(viewer.mode, "Swipe")
    assert min(ring(pane)) > 200
    drag(pane, QPoint(pane.width() // 2, 100), QPoint(30, 100))
    assert max(ring(pane)) < 60
    before, scale = spot(pane, 0j), pane.camera.scale
    drag(pane, QPoint(200, 100), QPoint(240, 130))
    assert spot(pane, 0j) - before == QPoint(40, 30)
    user.push(viewer.buttons["Zoom in"])
    assert pane.camera.scale > scale


def test_points_are_picked_when_registration_fails(start, tmp_path, monkeypatch):
    monkeypatch.setattr(raster, "register", lambda *_: None)
    user, files = start(), (tmp_path / "old.png", tmp_path / "new.png")
    sheet(1).save(files[0])
    sheet(1, True).rotate(180).save(files[1])

    def pick(dialog):
        old, new = dialog.panes
        QTest.mouseClick(old, LEFT, NONE, spot(old, 500 + 500j))
        user.push(dialog.undo)
        for point in (100 + 100j, 1000 + 600j):
            QTest.mouseClick(old, LEFT, NONE, spot(old, point))
            QTest.mouseClick(new, LEFT, NONE, spot(new, 1200 + 850j - point))

    for answers in ((pick,), ()):
        viewer = compared(user, *files, *answers)
        (entry,) = viewer.review.entries
        assert entry.change.at == pytest.approx((150, 100), abs=10)
        viewer.close()


def test_a_project_opens_at_a_detail_and_bad_input_is_explained(start, tmp_path):
    user, files = start(), projects(tmp_path)
    viewer = compared(user, *files)
    user.push(viewer.changes.next)
    assert viewer.pages.currentText() == "Detail 1" and "R1 moved 1.200 m" in viewer.changes.detail.toPlainText()
    user.answering(lambda: open_comparison(user.window, print), files[0], circuits(tmp_path)[1], "OK")
    assert "Export its plan" in user.told[-1]
