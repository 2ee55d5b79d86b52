"""The toolbar's search box, and its choice of true or straightened view."""

import numpy as np
from PySide6.QtWidgets import QComboBox, QLineEdit

from app.gui.canvas.canvas import Canvas
from app.gui.qt.prompts import sentence
from designer.editing.search import search
from designer.editing.shapes import handles
from designer.errors import InputError
from designer.model.equipment import Item

_STRETCHES = (0, 5, 10, 20, 50)


class SearchBox(QLineEdit):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__(placeholderText="Find id or chainage", clearButtonEnabled=True)
        self.canvas, self.document = canvas, canvas.document
        self.setToolTip("J12, Loop, 412+350 or Loop 412+350 (Ctrl+F)")
        self.setFixedWidth(150)
        self.returnPressed.connect(self._go)
        self.document.opened.connect(self.clear)

    def begin(self) -> None:
        self.setFocus()
        self.selectAll()

    def _go(self) -> None:
        design = self.document.design
        try:
            found = search(design, self.text())
        except InputError as error:
            self.document.refused.emit(sentence(error))
            return
        if isinstance(found, str):
            self.document.select(tracks=[found])
            points = handles(design.index.tracks[found])
        elif isinstance(found, Item):
            self.document.select([found.id])
            members = design.locations[found.id].members if found.type == "location" else ()
            points = [design.index.point(item.position) for item in (found, *members) if item.track]
        else:
            points = [design.index.point(found)]
        if points:
            self.canvas.frame(np.array(points))
        self.canvas.setFocus()


class StretchBox(QComboBox):
    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.setAccessibleName("View")
        self.canvas, self.analyst = canvas, canvas.analyst
        self.addItems([f"Straightened ×{stretch}" if stretch else "True scale" for stretch in _STRETCHES])
        self.setToolTip("Straighten along the selected track, or the longest, and stretch across it (G)")
        self.activated.connect(self._choose)
        self.analyst.started.connect(lambda: self.setCurrentIndex(_STRETCHES.index(round(self.analyst.stretch))))

    def toggle(self) -> None:
        self._choose(0 if self.currentIndex() else _STRETCHES.index(20))

    def _choose(self, number: int) -> None:
        self.analyst.straighten(_STRETCHES[number], min(self.canvas.document.selection.tracks, default=""))
        self.canvas.setFocus()
