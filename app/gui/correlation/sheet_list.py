"""Beside a sheet: its conflicts, its notes and differences, and what is not yet ticked."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QScroller

from app.gui.correlation.photo_picker import thumbnail
from app.gui.qt.widgets import named
from designer.correlation.sheets.sheet import Sheet
from designer.correlation.sheets.wiring import Target
from drawings.circuits.symbols import numbered

_MOST = 100
_PHOTO = 56


class SheetList(QListWidget):
    chosen = Signal(complex)
    """A place on the sheet."""

    def __init__(self) -> None:
        super().__init__()
        named(self, "On this sheet")
        self.setFixedWidth(250)
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setIconSize(self.iconSize().scaled(_PHOTO, _PHOTO, Qt.AspectRatioMode.IgnoreAspectRatio))
        QScroller.grabGesture(self.viewport(), QScroller.ScrollerGestureType.TouchGesture)
        self._places: dict[int, complex] = {}
        self._icons: dict[str, QIcon] = {}
        for signal in (self.itemClicked, self.itemActivated):
            signal.connect(self._choose)

    def _choose(self, item: QListWidgetItem) -> None:
        if self.row(item) in self._places:
            self.chosen.emit(self._places[self.row(item)])

    def show_sheet(self, sheet: Sheet, unticked: Sequence[Target], uncounted: Sequence[Target]) -> None:
        scrolled, numbers = self.verticalScrollBar().value(), numbered(sheet)
        self.clear()
        self._places = {}
        self._heading("Conflicts: withdraw the wrong mark", len(sheet.conflicts))
        for marks in sheet.conflicts:
            at = next(mark.at for mark in marks if not mark.area)
            self._line("\n".join(f"{mark.by}: {mark.words}" for mark in marks), at)
        self._heading(f"Notes and differences: {len(numbers)}", len(numbers) or not unticked)
        for mark in (mark for mark in sheet.marks if mark.id in numbers):
            item = self._line(f"N{numbers[mark.id]}  {mark.words}. {mark.by}", mark.at)
            if photos := sheet.journal.photos(sheet.subject_of(mark)):
                if mark.id not in self._icons:
                    self._icons[mark.id] = QIcon(thumbnail(photos[0], _PHOTO))
                item.setIcon(self._icons[mark.id])
        for heading, targets in (("Not ticked", unticked), ("Ticked, but not counted", uncounted)):
            self._heading(f"{heading}: {len(targets)}", len(targets))
            for target in targets[:_MOST]:
                self._line(target.title[0].upper() + target.title[1:], target.at)
            self._heading(f"And {len(targets) - _MOST} more", len(targets) > _MOST)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _heading(self, text: str, wanted: int) -> None:
        if wanted:
            item, font = QListWidgetItem(text, self), self.font()
            font.setBold(True)
            item.setFont(font)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)

    def _line(self, text: str, at: complex) -> QListWidgetItem:
        self._places[self.count()] = at
        return QListWidgetItem(text, self)
