"""The list of sheets, with what became of each."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QHeaderView, QTreeWidgetItem, QVBoxLayout, QWidget

from app.gui.qt.widgets import label, listing, tip
from drawings.comparing.overlay import Overlay


class SheetList(QWidget):
    turned = Signal(int)

    def __init__(self, overlay: Overlay) -> None:
        super().__init__()
        self.rows = listing("Sheets", "Sheet", "Status")
        self.rows.header().setStretchLastSection(False)
        self.rows.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.rows.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.rows.setColumnHidden(1, overlay.of_projects)
        self._same: list[QTreeWidgetItem] = []
        for page in overlay.pages:
            standing = overlay.review.comparison.sheets[page.sheet].standing
            row = QTreeWidgetItem(self.rows, [page.title, standing])
            row.setToolTip(0, tip(page.title))
            font = row.font(1)
            font.setBold(standing != "same")
            row.setFont(1, font)
            self._same += [row] * (standing == "same")
        self.hide_same = QCheckBox("&Hide those that are the same")
        self.hide_same.setEnabled(bool(self._same))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.rows)
        column.addWidget(label("" if overlay.of_projects else overlay.review.sheet_tally))
        column.addWidget(self.hide_same)
        self.hide_same.setVisible(not overlay.of_projects)
        self.hide_same.toggled.connect(self._hide)
        self.rows.currentItemChanged.connect(lambda: self.turned.emit(self.rows.currentIndex().row()))

    def mark(self, index: int) -> None:
        """Without turning to it."""
        self.blockSignals(True)
        if row := self.rows.topLevelItem(index):
            self.rows.setCurrentItem(row)
        self.blockSignals(False)

    def _hide(self, hidden: bool) -> None:
        for row in self._same:
            row.setHidden(hidden)
