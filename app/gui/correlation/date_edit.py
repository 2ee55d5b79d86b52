"""A date that is typed or picked from a calendar, and may be left blank."""

from contextlib import suppress
from datetime import datetime

from PySide6.QtCore import QDate, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QCalendarWidget, QLineEdit, QMenu, QToolButton, QWidgetAction

from designer.errors import InputError

_SPELLINGS = ("%Y-%m-%d", "%d/%m/%Y", "%d/%m/%y", "%d.%m.%Y", "%d-%m-%Y", "%d %b %Y", "%d %B %Y")
_BUTTON = 22


def iso_date(text: str) -> str:
    """The day comes before the month, as in Australia."""
    for spelling in _SPELLINGS:
        with suppress(ValueError):
            return datetime.strptime(text.strip(), spelling).date().isoformat()
    raise InputError(f"'{text.strip()}' is not a date. Type one as 2026-01-31 or 31/1/2026, or pick it")


class DateEdit(QLineEdit):
    """Its button and the Down key open the calendar."""

    picked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setPlaceholderText("yyyy-mm-dd")
        self.setTextMargins(0, 0, _BUTTON, 0)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("yyyy-mm-dd") + _BUTTON + 14)
        self.opener = QToolButton(self)
        self.opener.setArrowType(Qt.ArrowType.DownArrow)
        self.opener.setAccessibleName("Calendar")
        self.opener.setToolTip("Pick from a calendar (Down)")
        self.opener.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.opener.setCursor(Qt.CursorShape.ArrowCursor)
        self.opener.clicked.connect(self._open)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.opener.setGeometry(self.width() - _BUTTON, 0, _BUTTON, self.height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down:
            self._open()
        else:
            super().keyPressEvent(event)

    def _open(self) -> None:
        menu, calendar = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        calendar.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        with suppress(InputError):
            calendar.setSelectedDate(QDate.fromString(iso_date(self.text()), Qt.DateFormat.ISODate))
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        for chosen in (calendar.clicked, calendar.activated):
            chosen.connect(self._take)
            chosen.connect(menu.close)
        menu.popup(self.mapToGlobal(QPoint(0, self.height())))
        calendar.setFocus()

    def _take(self, date: QDate) -> None:
        self.setText(date.toString(Qt.DateFormat.ISODate))
        self.picked.emit()
