"""Which layers are shown, and the project's underlays."""

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from app.gui.canvas.canvas import Canvas
from app.gui.qt.widgets import button, label, named
from app.gui.underlays.drawing_layers import DrawingLayers
from drawings.plans.composing.plan import LAYERS

_ALWAYS_SHOWN = ("sheet", "error")
_MOST_ROWS = 3


class LayersPanel(QWidget):
    placing = Signal(int)

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas, self.document = canvas, canvas.document
        self.layers, self.underlays = named(QListWidget(), "Layers"), named(QListWidget(), "Underlays")
        for name, layer in LAYERS.items():
            if name not in _ALWAYS_SHOWN and not layer.live:
                row = QListWidgetItem(layer.title, self.layers)
                row.setData(Qt.ItemDataRole.UserRole, name)
                row.setCheckState(Qt.CheckState.Checked)
        self.layers.itemChanged.connect(self._toggle)
        self.place = button(
            "Place", lambda: self.placing.emit(self.underlays.currentRow()), "Place it by two known points"
        )
        self.remove = button("Remove", self._remove, "Take this underlay out of the project")
        column, row_of_buttons = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(2, 2, 2, 2)
        column.addWidget(self.layers, 4)
        column.setSpacing(2)
        row_of_buttons.addWidget(label("Underlays"), 1)
        row_of_buttons.addWidget(self.place)
        row_of_buttons.addWidget(self.remove)
        column.addLayout(row_of_buttons)
        self.drawing_layers = DrawingLayers(canvas.underlays)
        column.addWidget(self.underlays)
        column.addWidget(self.drawing_layers, 4)
        self.underlays.currentRowChanged.connect(self._list_drawing_layers)
        canvas.underlays.changed.connect(self._list_drawing_layers)
        self.document.changed.connect(self._list_underlays)
        self._list_underlays()

    def _toggle(self, row: QListWidgetItem) -> None:
        name, hidden = row.data(Qt.ItemDataRole.UserRole), self.canvas.hidden
        (hidden.discard if row.checkState() == Qt.CheckState.Checked else hidden.add)(name)
        self.canvas.redraw()

    def _list_underlays(self) -> None:
        names, current = [underlay.name for underlay in self.document.project.underlays], self.underlays.currentRow()
        self.underlays.blockSignals(True)
        self.underlays.clear()
        self.underlays.addItems(names)
        self.underlays.setCurrentRow(current if 0 <= current < len(names) else len(names) - 1)
        self.underlays.blockSignals(False)
        self.underlays.setVisible(bool(names))
        if names:
            self.underlays.setFixedHeight(min(len(names), _MOST_ROWS) * self.underlays.sizeHintForRow(0) + 4)
        self._list_drawing_layers()
        for action in (self.place, self.remove):
            action.setEnabled(bool(names))

    def _list_drawing_layers(self) -> None:
        self.drawing_layers.show_underlay(self.underlays.currentRow())
        self.drawing_layers.setVisible(self.drawing_layers.count() > 0)

    def _remove(self) -> None:
        project, number = self.document.project, self.underlays.currentRow()
        kept = project.underlays[:number] + project.underlays[number + 1 :]
        self.document.edit("Remove underlay", lambda: replace(project, underlays=kept))
