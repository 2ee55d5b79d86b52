"""The searchable palette of equipment."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from app.gui.canvas.painting import symbol_icon
from app.gui.qt.theme import Theme
from app.gui.qt.widgets import named
from designer.model.catalogue import TYPES


class PalettePanel(QWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.filter = QLineEdit(placeholderText="Search equipment", clearButtonEnabled=True)
        self.filter.setToolTip("Enter takes the first match")
        self.tree = named(QTreeWidget(), "Equipment types")
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(8)
        self.tree.setIconSize(QSize(24, 24))
        self.rows: dict[str, QTreeWidgetItem] = {}
        groups: dict[str, QTreeWidgetItem] = {}
        for name, kind in TYPES.items():
            if kind.group == "Interlocking":
                continue  # These are made from the control tables.
            if kind.group not in groups:
                groups[kind.group] = QTreeWidgetItem(self.tree, [kind.group])
                groups[kind.group].setFlags(Qt.ItemFlag.ItemIsEnabled)
            row = self.rows[name] = QTreeWidgetItem(groups[kind.group], [kind.title])
            row.setData(0, Qt.ItemDataRole.UserRole, name)
            row.setToolTip(0, f"{kind.title}: “{name}” in a schedule")
        self.tree.expandAll()
        self.filter.textChanged.connect(self._narrow)
        self.filter.returnPressed.connect(self._take_first)
        self.tree.itemClicked.connect(self._take)
        self.tree.itemActivated.connect(self._take)
        column = QVBoxLayout(self)
        column.setContentsMargins(2, 2, 2, 2)
        column.addWidget(self.filter)
        column.addWidget(self.tree)

    def set_theme(self, theme: Theme) -> None:
        for name, row in self.rows.items():
            row.setIcon(0, symbol_icon(TYPES[name].symbol, theme))

    def _narrow(self, text: str) -> None:
        for name, row in self.rows.items():
            words = f"{name} {TYPES[name].title} {TYPES[name].prefix}".casefold()
            row.setHidden(not all(word in words for word in text.casefold().split()))
        for group in map(self.tree.topLevelItem, range(self.tree.topLevelItemCount())):
            if group:
                group.setHidden(all(row.isHidden() for row in self.rows.values() if row.parent() is group))

    def _take_first(self) -> None:
        for row in self.rows.values():
            if not row.isHidden():
                self.tree.setCurrentItem(row)
                self._take(row)
                return

    def _take(self, row: QTreeWidgetItem) -> None:
        if name := row.data(0, Qt.ItemDataRole.UserRole):
            self.chosen.emit(name)
