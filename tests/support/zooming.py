"""The wheel and a drag, on any picture that zooms."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication


def wheel(widget, at, clicks):
    still = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(widget, QWheelEvent(QPointF(at), QPointF(at), QPoint(), QPoint(0, 120 * clicks), *still))


def drag(widget, at, by):
    QTest.mousePress(widget, Qt.MouseButton.LeftButton, pos=at)
    QTest.mouseMove(widget, at + by)
    QTest.mouseRelease(widget, Qt.MouseButton.LeftButton, pos=at + by)
