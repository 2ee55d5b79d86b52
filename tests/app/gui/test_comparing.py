import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from app.gui.comparison.window import ComparisonWindow, open_comparison
from designer.correlation.changes import Sheet
from drawings.comparing.plates.files import Plates
from drawings.comparing.raster import comparison as raster
from tests.support.comparisons import circuits, projects, scans, sheet
from tests.support.pdf import pdf_text
from tests.support.reviews import GAP, PIXELS, SIZE, book, comparing_as, folders, unsure_pair
from tests.support.user import LEFT, NONE


def compared(user, *answers, to_job=print):
    user.answering(lambda: open_comparison(user.window, to_job), *answers)
    return shown(user)


def shown(user):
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
    user.push(changes.decisions[1])
    QTest.keyClicks(changes.note, "wired as old")
    QTest.keyClick(viewer.pane, Qt.Key.Key_F3)
    assert changes.current.number == 2 and not changes.next.isEnabled() and changes.note.text() == ""
    user.push(viewer.buttons["Add to job"])
    assert [decision for _, decision in job] == ["Old is right: wired as old", ""]
    user.answering(lambda: user.push(viewer.buttons["Export PDF…"]), tmp_path / "m.pdf")
    assert "wired as old" in pdf_text(tmp_path / "m.pdf")
    viewer.close()
    changes = compared(user, *files).changes
    user.push(changes.next)
    assert [each.text() for each in changes.decisions if each.isChecked()] == ["Old is right"]
    assert changes.note.text() == "wired as old"


def test_the_three_views_show_the_added_ring(start, tmp_path):
    user = start()
    viewer = compared(user, *scans(tmp_path))
    pane = viewer.pane

    def ring(where):
        return where.grab().toImage().pixelColor(spot(where, 1027 + 750j)).getRgb()[:3]

    user.push(viewer.changes.next)
    assert viewer.sheets.rows.currentItem().text(0) == "Page 2"
    assert ring(pane)[0] > 180 and max(ring(pane)[1:]) < 60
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
        for point in (100 + 100j, 1000 + 100j, 1000 + 600j, 100 + 600j):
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
    assert viewer.sheets.rows.currentItem().text(0) == "Detail 1"
    assert "R1 moved 1.200 m" in viewer.changes.detail.toPlainText()
    user.answering(lambda: open_comparison(user.window, print), files[0], circuits(tmp_path)[1], "OK")
    assert "Export its plan" in user.told[-1]


def test_gaps_and_doubts_are_shown_at_their_places_and_settled_in_a_click(start, tmp_path, monkeypatch):
    user, job = start(), []
    viewer = compared(user, *unsure_pair(tmp_path, monkeypatch), to_job=job.extend)
    changes, pane, rows = viewer.changes, viewer.pane, viewer.sheets.rows
    assert viewer.banner.text().startswith("Incomplete") and "Undecided: 3" in viewer.banner.text()
    assert [rows.topLevelItem(row).text(1) for row in range(3)] == ["changed", "same", "incomplete"]
    user.push(changes.next_unsure)
    assert "Doubtful" in changes.detail.toPlainText()
    user.push(changes.decisions[3])
    QTest.keyClick(pane, Qt.Key.Key_F4)
    user.settle()
    assert rows.currentItem().text(0) == "Page 3" and GAP.reason in changes.detail.toPlainText()
    assert pane.camera.centre == pytest.approx(complex(530, SIZE[1] - 70) * PIXELS)
    user.push(changes.decisions[0])
    assert not changes.next_unsure.isEnabled() and viewer.banner.text().startswith("Incomplete")
    user.push(viewer.buttons["Add to job"])
    assert [resolution for _, resolution in job] == ["", "Not a real change", "Same, by eye"]
    user.push(changes.decisions[0])
    assert changes.next_unsure.isEnabled() and "Undecided: 2" in viewer.banner.text()


def test_a_hairline_is_sharp_at_a_hundred_times(start, tmp_path, monkeypatch):
    comparing_as(monkeypatch, Sheet(()))
    user = start()
    viewer = compared(user, book(tmp_path / "a.pdf"), book(tmp_path / "b.pdf"))
    pane, middle = viewer.pane, complex(200, SIZE[1] - 50) * PIXELS
    user.choose(viewer.mode, "Swipe")
    pane.zoom(100 / pane.camera.scale, pane.on_screen(middle))
    user.settle()
    picture, at = pane.grab().toImage(), spot(pane, middle)
    shades = [picture.pixelColor(at.x() + step, at.y()).red() for step in range(-30, 30)]
    assert sum(shade < 20 for shade in shades) == pytest.approx(0.05 * PIXELS * 100, abs=1.5)
    assert sum(20 <= shade < 235 for shade in shades) <= 2


def test_only_the_sheet_in_view_of_a_long_book_is_read(start, tmp_path, monkeypatch):
    comparing_as(monkeypatch, *(Sheet((), old_page=n, new_page=n, gaps=(GAP,) * (n == 150)) for n in range(1, 201)))
    user, read, plate = start(), [], Plates.plate
    monkeypatch.setattr(Plates, "plate", lambda self, path, page: read.append(page) or plate(self, path, page))
    viewer = compared(user, *[book(tmp_path / "a.pdf", 200)] * 2)
    user.click_cell(viewer.sheets.rows, 199)
    assert read == [150, 150, 200, 200]
    QTest.keyClick(viewer.sheets.hide_same, Qt.Key.Key_Space)
    assert [row for row in range(200) if not viewer.sheets.rows.topLevelItem(row).isHidden()] == [149]


def test_two_folders_are_chosen_and_compared_again_without_title_blocks(start, tmp_path):
    user = start()
    user.answering(lambda: user.menu("Compare folders"), *folders(tmp_path))
    viewer = shown(user)
    rows = viewer.sheets.rows
    assert sorted(rows.topLevelItem(row).text(1) for row in range(3)) == ["added", "changed", "incomplete"]
    user.push(viewer.changes.next_unsure)
    assert "b.pdf cannot be shown" in viewer.status.text()
    user.answering(lambda: QTest.keyClick(viewer.title_blocks, Qt.Key.Key_Space))
    assert "Title blocks were ignored" in shown(user).banner.text()
