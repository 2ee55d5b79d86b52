"""The list of a DXF underlay's own layers, each with a tick."""

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from app.gui.canvas.underlays import Underlays
from app.gui.qt.widgets import named, tip
from drawings.readers.linework import Linework


class DrawingLayers(QListWidget):
    """A tick is an edit of the project. It applies to every selected row, if its own row is one of them."""

    def __init__(self, underlays: Underlays) -> None:
        super().__init__()
        named(self, "Layers of the underlay")
        self.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._underlays, self._document = underlays, underlays.document
        self._number, self._linework = -1, Linework([], [], {}, None)
        self.itemChanged.connect(self._toggle)

    def show_underlay(self, number: int) -> None:
        """The list is empty unless that underlay is a DXF that has been read."""
        underlay = self._document.project.underlays[number] if number >= 0 else None
        linework = underlay and self._underlays.linework_of(underlay)
        self.blockSignals(True)
        if linework is not self._linework:
            self.clear()
            for name, shown in linework.layers.items() if linework else ():
                row = QListWidgetItem(name, self)
                row.setToolTip(tip(name if shown else f"{name}: off or frozen in the drawing"))
        self._number, self._linework = number, linework or Linework([], [], {}, None)
        on = self._linework.shown_layers(underlay) if underlay else set()
        for row in map(self.item, range(self.count())):
            row.setCheckState(Qt.CheckState.Checked if row.text() in on else Qt.CheckState.Unchecked)
        self.blockSignals(False)

    def _toggle(self, row: QListWidgetItem) -> None:
        project = self._document.project
        underlays, rows = list(project.underlays), self.selectedItems() if row.isSelected() else [row]
        on, names = self._linework.shown_layers(underlays[self._number]), {each.text() for each in rows}
        ticked = row.checkState() == Qt.CheckState.Checked
        underlays[self._number] = self._linework.showing(underlays[self._number], on | names if ticked else on - names)
        title = f"{'Show' if ticked else 'Hide'} underlay layer"
        self._document.edit(title, lambda: replace(project, underlays=tuple(underlays)))
