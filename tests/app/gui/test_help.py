import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import resources
from app.gui.manual.window import HelpWindow


@pytest.fixture
def reader(start, qtbot):
    user = start()
    user.key("F1")
    window = user.window.findChild(HelpWindow)
    qtbot.waitUntil(window.isActiveWindow)
    return user, window


def press(keys, modifiers=Qt.KeyboardModifier.NoModifier):
    QTest.keyClick(QApplication.focusWidget(), keys, modifiers)


def click_link(page, words):
    found = page.document().find(words)
    found.setPosition(found.selectionStart() + 2)
    page.setTextCursor(found)
    page.ensureCursorVisible()
    QTest.mouseClick(page.viewport(), Qt.MouseButton.LeftButton, pos=page.cursorRect().center())


def top_line(page):
    return page.cursorForPosition(QPoint(40, 20)).block().text()


def test_links_lead_to_pages_headings_and_data_and_back_returns(reader):
    user, window = reader
    page = window.page
    assert (page.toPlainText().splitlines()[0], window.back.isEnabled()) == ("The manual", False)
    click_link(page, "Tutorial")
    click_link(page, "readiness review")
    assert (window.contents.currentItem().text(), top_line(page)) == ("Print", "Readiness")
    user.push(window.back)
    assert (page.path.name, page.verticalScrollBar().value() > 500) == ("tutorial.md", True)
    click_link(page, "correlated")
    click_link(page, "Surveys")
    click_link(page, "correlation.toml")
    assert page.toPlainText() == (resources.FOLDER / "correlation.toml").read_text(encoding="utf-8")
    for _ in range(4):
        press(Qt.Key.Key_Left, Qt.KeyboardModifier.AltModifier)
    assert (page.path.name, window.back.isEnabled()) == ("README.md", False)


def test_every_page_is_listed_and_fits_the_width(reader):
    user, window = reader
    assert set(window.paths) == set(resources.manual().glob("*.md"))
    for row, path in enumerate(window.paths):
        at = window.contents.visualItemRect(window.contents.item(row)).center()
        QTest.mouseClick(window.contents.viewport(), Qt.MouseButton.LeftButton, pos=at)
        user.settle()
        assert window.page.path == path
        assert window.page.toPlainText().startswith(window.contents.item(row).text())
        assert window.page.horizontalScrollBar().maximum() == 0, path.name


def test_pictures_are_shown_and_follow_the_width(reader):
    user, window = reader
    user.menu("Tutorial")
    heights = []
    for width in (1100, 700):
        window.resize(width, 700)
        user.settle()
        block = window.page.document().find("\ufffc").block()
        heights.append(window.page.document().documentLayout().blockBoundingRect(block).height())
    assert heights[0] > 1.5 * heights[1] > 250


def test_find_goes_on_through_the_pages_and_says_when_there_is_nothing(reader):
    _, window = reader
    press(Qt.Key.Key_F, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(QApplication.focusWidget(), "LINESIDE_home")
    press(Qt.Key.Key_Return)
    assert (window.page.path.name, window.page.textCursor().selectedText()) == ("design.md", "LINESIDE_HOME")
    assert window.page.viewport().rect().contains(window.page.cursorRect())
    QTest.keyClicks(window.search, "-zzz\r")
    assert window.status.text() == "'LINESIDE_home-zzz' is not in the manual."


def test_the_menu_opens_a_heading_in_the_one_window(reader):
    user, window = reader
    press(Qt.Key.Key_Escape)
    assert not window.isVisible()
    user.menu("Mouse and keys")
    assert user.window.findChildren(HelpWindow) == [window]
    assert (window.isVisible(), top_line(window.page)) == (True, "Mouse and keys")
