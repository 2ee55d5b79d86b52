"""A person at the window. Everything goes through mouse and key events."""

import time

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLineEdit,
    QListView,
    QMessageBox,
    QProgressDialog,
)

from app.gui.qt.background import Worker
from app.gui.qt.menus import action_name
from designer.model.track import Position

LEFT, RIGHT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton, Qt.KeyboardModifier.NoModifier


def show_without_blocking(monkeypatch):
    """So that a test can go on to work the large dialogs that the menus open."""
    for feature in ("correlation", "printing"):
        monkeypatch.setattr(f"app.gui.{feature}.actions.run_dialog", lambda dialog: dialog.show())


class User:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.canvas, self.document = qtbot, window, window.canvas, window.document
        self.told = []

    @property
    def design(self):
        return self.document.design

    @property
    def report(self):
        self.settle()
        return self.window.analyst.report

    def settle(self):
        deadline = time.monotonic() + 30
        QApplication.processEvents()
        while any(worker.busy for worker in self.window.findChildren(Worker)):
            assert time.monotonic() < deadline
            time.sleep(0.002)
            QApplication.processEvents()
        QApplication.processEvents()

    def focus(self):
        if popup := QApplication.activePopupWidget():
            return popup.focusWidget() or popup
        if QApplication.activeModalWidget() is None and QApplication.activeWindow() is not self.window:
            self.window.activateWindow()
            QApplication.processEvents()
        return QApplication.focusWidget() or self.window

    def key(self, keys):
        combination = QKeySequence(keys)[0]
        QTest.keyClick(self.focus(), combination.key(), combination.keyboardModifiers())
        self.settle()

    def type(self, text, enter=True):
        for character in text:
            QTest.keyClicks(self.focus(), character)
        if enter:
            self.key("Return")

    def fill(self, edit, text, enter=True):
        self.focus()
        QTest.mouseClick(edit, LEFT)
        edit.selectAll()
        QTest.keyClick(edit, Qt.Key.Key_Delete)
        QTest.keyClicks(edit, text)
        if enter:
            QTest.keyClick(edit, Qt.Key.Key_Return)
        self.settle()

    def choose(self, combo, text):
        for _ in range(combo.count()):
            if combo.currentText() != text:
                QTest.keyClick(combo, Qt.Key.Key_Down if combo.findText(text) > combo.currentIndex() else Qt.Key.Key_Up)
        assert combo.currentText() == text
        self.settle()

    def push(self, button):
        assert button.isVisible() and button.isEnabled()
        QTest.mouseClick(button, LEFT)
        self.settle()

    def menu(self, name):
        action = self.window.menus.named[name]
        assert action.isEnabled()
        action.trigger()
        self.settle()

    def show_panel(self, name):
        self.window.docks.bring_forward(name)
        self.settle()

    def click_cell(self, view, row, column=0, modifiers=NONE):
        self.focus()
        index = view.model().index(row, column)
        view.scrollTo(index)
        QTest.mouseClick(view.viewport(), LEFT, modifiers, view.visualRect(index).center())
        self.settle()

    def right_click(self, place, aside=0.0):
        """Gives the words in the menu that opens."""
        QTest.mouseClick(self.canvas.viewport(), RIGHT, NONE, self.pixel(place, aside))
        return self._offered()

    def right_click_cell(self, view, row, column=0):
        self.focus()
        index = view.model().index(row, column)
        view.scrollTo(index)
        at = view.viewport().mapTo(self.window, view.visualRect(index).center())
        # Through the window, which is what turns a click into a request for a menu.
        QTest.mouseClick(self.window.windowHandle(), RIGHT, NONE, at)
        return self._offered()

    def _offered(self):
        self.settle()
        menu = QApplication.activePopupWidget()
        return [action_name(each.text()) for each in menu.actions() if each.text()] if menu else []

    def pick(self, name):
        """From the menu that is open."""
        menu = QApplication.activePopupWidget()
        (action,) = (each for each in menu.actions() if action_name(each.text()) == name)
        QTest.mouseClick(menu, LEFT, NONE, menu.actionGeometry(action).center())
        self.settle()

    def go(self, place):
        self.key("Ctrl+F")
        self.type(place)

    def pixel(self, place, aside=0.0):
        """A place is a grid point, an item's id, or a track and distance. `aside` is metres to the left."""
        if isinstance(place, str):
            place = self.design.items[place].position
        point = self.design.index.pose(Position(*place)).beside(aside) if isinstance(place, tuple) else place
        pixel = self.canvas.port.pixel(point)
        at = QPoint(round(pixel.real), round(pixel.imag))
        assert self.canvas.rect().contains(at)
        return at

    def point_at(self, place, aside=0.0):
        QTest.mouseMove(self.canvas.viewport(), self.pixel(place, aside))
        self.settle()
        return self.canvas.tool.sketch.words

    def click(self, place, aside=0.0, modifiers=NONE):
        self.point_at(place, aside)
        QTest.mouseClick(self.canvas.viewport(), LEFT, modifiers, self.pixel(place, aside))
        self.settle()

    def drag(self, start, end, button=LEFT, midway=lambda: None):
        first, last, port = self.pixel(start), self.pixel(end), self.canvas.viewport()
        QTest.mousePress(port, button, NONE, first)
        for step in (0.5, 1.0):
            QTest.mouseMove(port, first + (last - first) * step)
            self.settle()
        midway()
        QTest.mouseRelease(port, button, NONE, last)
        self.settle()

    def wheel(self, place, clicks):
        at = QPointF(self.pixel(place))
        event = QWheelEvent(
            at,
            at,
            QPoint(),
            QPoint(0, 120 * clicks),
            Qt.MouseButton.NoButton,
            NONE,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(self.canvas.viewport(), event)
        self.settle()

    def answering(self, act, *answers):
        """Does `act`, and gives each dialog that then opens its answer: a button's text, a path or a function."""
        waiting, faults, seen = list(answers), [], []

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog is None or dialog in seen or (isinstance(dialog, QProgressDialog) and waiting[:1] != ["Cancel"]):
                return
            seen.append(dialog)
            try:
                assert waiting, f"an unexpected dialog: {dialog.text() if isinstance(dialog, QMessageBox) else dialog}"
                self._answer(dialog, waiting.pop(0))
            except BaseException as error:
                faults.append(error)
                dialog.reject()

        timer = QTimer(interval=10)
        timer.timeout.connect(look)
        timer.start()
        try:
            act()
            self.qtbot.waitUntil(
                lambda: bool(faults) or not (waiting or QApplication.activeModalWidget()), timeout=10_000
            )
        finally:
            timer.stop()
        if faults:
            raise faults[0]
        self.settle()

    def _answer(self, dialog, answer):
        if isinstance(dialog, QMessageBox):
            self.told.append(dialog.text())
        if callable(answer):
            self.settle()
            answer(dialog)
            self.settle()
            self.push(dialog.ok)
            assert not dialog.isVisible(), dialog.fault.text()
        elif isinstance(dialog, QFileDialog):
            edit = dialog.findChild(QLineEdit, "fileNameEdit")
            # A file that the dialog has selected in its list would be taken in place of the typed name.
            dialog.findChild(QListView, "listView").clearSelection()
            edit.setText(str(answer))
            QTest.keyClick(edit, Qt.Key.Key_Return)
        else:
            QTest.mouseClick(next(b for b in dialog.findChildren(QAbstractButton) if b.text() == answer), LEFT)
