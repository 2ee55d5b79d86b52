"""Lining up two pages by points that a person picks on both."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QHBoxLayout, QWidget

from app.gui.comparison.pane import Camera, Layer, Pane
from app.gui.comparison.sharpening import Sharpener, first_look
from app.gui.qt.background import with_progress
from app.gui.qt.form_dialog import FormDialog
from app.gui.qt.widgets import button, label
from designer.correlation.changes import Point
from designer.errors import InputError
from drawings.comparing.plates.files import Plates
from drawings.comparing.plates.plate import Pixels, Plate, Window, own_point

_HOW = (
    "Click a sharp point on the old drawing, then the same point on the new. Pick two or more pairs, far apart. "
    "For a photo taken at an angle, pick four, such as the corners of the border. The wheel zooms, and dragging pans."
)


def _drawn(plate: Plate, window: Window) -> list[Pixels]:
    return plate.draw([window])


class PickingDialog(FormDialog):
    def __init__(self, parent: QWidget, plates: list[Plate], layers: list[Layer], why: str) -> None:
        super().__init__(parent, "Pick matching points", f"{why}\n{_HOW}".strip(), "Compare")
        self.plates, self.count = plates, label(wrap=False)
        self.panes = [Pane(name, Camera(self)) for name in ("Old", "New")]
        self._order: list[Pane] = []
        self.undo = button("Undo point", self._undo)
        self.undo.setAutoDefault(False)
        both = QWidget()
        row, below = QHBoxLayout(both), QHBoxLayout()
        row.setContentsMargins(0, 0, 0, 0)
        for pane, plate, layer in zip(self.panes, plates, layers, strict=True):
            pane.layers = [layer]
            Sharpener(self, pane).show([layer], partial(_drawn, plate))
            pane.clicked.connect(partial(self._pin, pane))
            pane.fit()
            row.addWidget(pane)
        self.insert(both)
        below.addWidget(self.count, 1)
        below.addWidget(self.undo)
        self.column.insertLayout(self.column.indexOf(self.fault), below)
        self.resize(1100, 680)
        self._refresh()

    def _pin(self, pane: Pane, x: float, y: float) -> None:
        pane.pins.append(complex(x, y))
        self._order.append(pane)
        self._refresh()

    def _undo(self) -> None:
        self._order.pop().pins.pop()
        self._refresh()

    def _refresh(self) -> None:
        self.count.setText("Points on the old: {}. On the new: {}.".format(*(len(pane.pins) for pane in self.panes)))
        self.undo.setEnabled(bool(self._order))
        for pane in self.panes:
            pane.update()

    def pairs(self) -> list[tuple[Point, Point]]:
        old, new = (
            [own_point(shown.to_pixels, (pin.real, pin.imag)) for pin in pane.pins]
            for pane, shown in zip(self.panes, self.plates, strict=True)
        )
        if len(old) != len(new) or len(old) < 2:
            raise InputError("pick the same two or more points on each drawing")
        return list(zip(old, new, strict=True))


def pick_points(
    parent: QWidget, old: Path, new: Path, pages: tuple[int, int], why: str = ""
) -> list[tuple[Point, Point]] | None:
    """Pairs in each file's own coordinates, or None if the person gave up."""

    def read() -> tuple[list[Plate], list[Layer]]:
        plates = [Plates().plate(path, page) for path, page in zip((old, new), pages, strict=True)]
        named = zip(plates, ("Old", "New"), strict=True)
        return plates, [Layer(_drawn(plate, first_look(plate.box))[0], name, plate.box) for plate, name in named]

    shown = with_progress(parent, "Reading the pages…", read)
    if shown is None:
        return None
    dialog = PickingDialog(parent, *shown, why)
    pairs: list[tuple[Point, Point]] = []
    return pairs if dialog.ask(lambda: pairs.extend(dialog.pairs())) else None
