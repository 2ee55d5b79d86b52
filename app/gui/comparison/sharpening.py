"""Drawing again, in the background, the part of a page that is in view."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Signal

from app.gui.comparison.pane import Layer, Pane
from app.gui.qt.background import Worker
from designer.correlation.changes import Box
from designer.errors import InputError
from drawings.comparing.plates.plate import Pixels, Window, window_of

Draw = Callable[[Window], Sequence[Pixels]]
"""A picture for each layer."""
_FIRST_LOOK = 1800
"""Pixels along the longer side of a whole page."""


def first_look(box: Box) -> Window:
    return window_of(box, _FIRST_LOOK / max(box[2] - box[0], box[3] - box[1]))


class Sharpener(QObject):
    """While one view is being drawn, only the latest of those that follow it waits."""

    failed = Signal(str)

    def __init__(self, owner: QObject, pane: Pane) -> None:
        super().__init__(owner)
        self._pane, self._worker = pane, Worker(owner)
        self._shown: tuple[Sequence[Layer], Draw] | None = None
        self._asked: Window | None = None
        self._worker.done.connect(self._arrived)
        pane.camera.moved.connect(self._ask)

    def show(self, layers: Sequence[Layer], draw: Draw) -> None:
        self._worker.cancel()
        self._shown, self._asked = (layers, draw), None

    def _ask(self) -> None:
        if self._shown is None:
            return
        (layers, draw), seen = self._shown, self._pane.seen
        whole, scale = layers[0].box, self._pane.camera.scale * self._pane.devicePixelRatioF()
        box = max(seen[0], whole[0]), max(seen[1], whole[1]), min(seen[2], whole[2]), min(seen[3], whole[3])
        window = window_of(box, scale)
        if scale > layers[0].fineness and box[0] < box[2] and box[1] < box[3] and window != self._asked:
            self._asked = window
            self._worker.submit(lambda: (box, list(zip(layers, draw(window), strict=True))))

    def _arrived(self, _: int, result: tuple[Box, list[tuple[Layer, Pixels]]] | Exception) -> None:
        if isinstance(result, InputError):
            self.failed.emit(f"This part cannot be drawn more sharply: {result.cause}.")
        elif isinstance(result, Exception):
            raise result
        else:
            for layer, pixels in result[1]:
                layer.sharpen(result[0], pixels)
            self._pane.camera.redrawn.emit()
