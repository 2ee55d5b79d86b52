"""What the window shows when no project is open."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from app.gui.files.open_and_save import recent_files
from app.gui.qt.context_menus import Offer, offer_on_rows
from app.gui.qt.widgets import button, label, named
from drawings.examples import EXAMPLES


class StartPage(QWidget):
    file_chosen = Signal(Path)
    example_chosen = Signal(str)

    def __init__(self, beginnings: Mapping[str, Callable[[], object]]) -> None:
        super().__init__()
        self.buttons = {text: button(text, act) for text, act in beginnings.items()}
        self.recent = self._list("Recent projects", lambda name: self.file_chosen.emit(Path(name)))
        self.examples = self._list("Examples", self.example_chosen.emit)
        self._fill(self.examples, ((f"{e['title']}\n{e['about']}", name) for name, e in EXAMPLES.items()))

        name = label("Lineside")
        name.setStyleSheet("font-size: 26pt; font-weight: bold")
        grid, column = QGridLayout(self), QVBoxLayout()
        grid.setContentsMargins(48, 28, 48, 36)
        grid.setHorizontalSpacing(28)
        column.setSpacing(6)
        grid.addWidget(name, 0, 0, 1, 3)
        grid.addWidget(
            label("Signal design to scale. Drop a project, LandXML or DXF here, or start below.\n"), 1, 0, 1, 3
        )
        for each in self.buttons.values():
            each.setMinimumHeight(32)
            column.addWidget(each)
        column.addStretch()
        grid.addLayout(column, 3, 0)
        for place, title in enumerate(("Start", "Recent projects", "Examples")):
            heading = label(title)
            heading.setStyleSheet("font-weight: bold")
            grid.addWidget(heading, 2, place)
            grid.setColumnStretch(place, 3 if place else 2)
        grid.addWidget(self.recent, 3, 1)
        grid.addWidget(self.examples, 3, 2)

    def _list(self, name: str, act: Callable[[str], None]) -> QListWidget:
        widget = named(QListWidget(), name)
        widget.setWordWrap(True)
        widget.setSpacing(4)
        widget.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

        def choose(row: QListWidgetItem) -> None:
            if self.isVisible():
                act(row.data(Qt.ItemDataRole.UserRole))

        widget.itemClicked.connect(choose)
        widget.itemActivated.connect(choose)
        offer_on_rows(widget, lambda: [[Offer("Open", partial(choose, row)) for row in widget.selectedItems()]])
        return widget

    def _fill(self, widget: QListWidget, rows: Iterable[tuple[str, str]]) -> None:
        widget.clear()
        for text, value in rows:
            QListWidgetItem(text, widget).setData(Qt.ItemDataRole.UserRole, value)

    def showEvent(self, event: QShowEvent) -> None:
        self._fill(self.recent, ((f"{path.stem}\n{path.parent}", str(path)) for path in recent_files()))
