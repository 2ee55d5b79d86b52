"""The editors that the property panel is made of. Each shows text, and hands back what was typed."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QLineEdit, QTableWidget, QTableWidgetItem

MIXED = "(various)"


class TextField(QLineEdit):
    def __init__(self, apply: Callable[[str], object]) -> None:
        super().__init__()
        self._apply = apply
        self.editingFinished.connect(self._finish)

    def show_text(self, text: str) -> None:
        self.setPlaceholderText(MIXED if text == MIXED else "")
        self.setText("" if text == MIXED else text)
        self.setCursorPosition(0)

    def _finish(self) -> None:
        if self.isModified():
            self.setModified(False)
            self._apply(self.text())


class ChoiceField(QComboBox):
    def __init__(self, options: Callable[[], Sequence[str]], apply: Callable[[str], object]) -> None:
        super().__init__(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._options, self._listed = options, list[str]()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.textActivated.connect(lambda text: text == MIXED or apply(text))

    def show_text(self, text: str) -> None:
        if (options := list(dict.fromkeys([*self._options(), text]))) != self._listed:
            self._listed = options
            self.clear()
            self.addItems(options)
        self.setCurrentText(text)

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling the panel must not change the design.
        event.ignore()


class FiguresTable(QTableWidget):
    """With `growing`, a blank last row takes a new entry, and clearing a row removes it."""

    def __init__(
        self, headings: Sequence[str], apply: Callable[[list[list[str]]], object], growing: bool = True
    ) -> None:
        super().__init__(0, len(headings))
        self._apply, self._growing = apply, growing
        self.setHorizontalHeaderLabels(list(headings))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(22)
        self.itemChanged.connect(self._edited, Qt.ConnectionType.QueuedConnection)

    def show_rows(self, rows: Sequence[Sequence[str]]) -> None:
        rows = [*rows, [""] * self.columnCount()] if self._growing else rows
        self.blockSignals(True)
        self.setRowCount(len(rows))
        for number, row in enumerate(rows):
            for column, text in enumerate(row):
                cell = self.item(number, column)
                if cell is None:
                    self.setItem(number, column, cell := QTableWidgetItem())
                cell.setText(text)
                if column == 0 and not self._growing:
                    cell.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self.blockSignals(False)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + 22 * min(len(rows), 7) + 4)

    def _edited(self) -> None:
        cells = ((self.item(row, column) for column in range(self.columnCount())) for row in range(self.rowCount()))
        rows = [[cell.text().strip() if cell else "" for cell in row] for row in cells]
        if not self._growing or all(all(row) or not any(row) for row in rows):
            self._apply([row for row in rows if any(row)])
